"""Check the files that a command will write before it does any work."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..base.files import draft_beside, is_read_only
from ..errors import InputError


def check_targets(targets: Iterable[Path | None], sources: Iterable[Path | None] = ()) -> None:
    """Each target must be writable, and be none of the `sources` or other targets."""
    taken = {os.path.realpath(os.path.expanduser(path)) for path in sources if path}
    for path in filter(None, targets):
        real = os.path.realpath(os.path.expanduser(path))
        if real in taken:
            raise _refusal(path, "this command already reads or writes that file")
        taken.add(real)
        if os.path.isdir(real):
            raise _refusal(path, "it is a folder")
        if os.path.exists(real) and (not os.path.isfile(real) or is_read_only(Path(real))):
            raise _refusal(path, "it is read-only, or not an ordinary file")
        if not os.path.isdir(os.path.dirname(real)):
            raise _refusal(path, f"there is no folder {path.parent}")
        try:  # On Windows, tempfile would try name after name in a forbidden folder.
            (draft := draft_beside(Path(real))).touch(exist_ok=False)
            draft.unlink()
        except OSError as error:
            raise _refusal(path, str(error.strerror).lower()) from None


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(f"{path} cannot be written: {cause}. Choose another path.")
