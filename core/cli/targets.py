"""Check the files that a command will write before it does any work."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError


def check_targets(targets: Iterable[Path | None], sources: Iterable[Path | None] = ()) -> None:
    """Each target must be writable, and be none of the `sources` or other targets."""
    taken = {os.path.realpath(path) for path in sources if path}
    for path in filter(None, targets):
        real = os.path.realpath(path)
        if real in taken:
            raise _refusal(path, "this command already reads or writes that file")
        taken.add(real)
        if os.path.isdir(real):
            raise _refusal(path, "it is a folder")
        if os.path.exists(real) and not (os.path.isfile(real) and os.access(real, os.W_OK)):
            raise _refusal(path, "it is read-only, or not an ordinary file")
        if not os.path.isdir(os.path.dirname(real)):
            raise _refusal(path, f"there is no folder {path.parent}")
        try:
            tempfile.TemporaryFile(dir=os.path.dirname(real)).close()
        except OSError as error:
            raise _refusal(path, str(error.strerror).lower()) from None


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(f"{path} cannot be written: {cause}. Choose another path.")
