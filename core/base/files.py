"""Write a file whole, or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from ..errors import InputError


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """A failure leaves any earlier file as it was. A link and the file's permissions are kept."""
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{path} is a folder or a device. Choose the name of a file.")
    draft = target.with_name(f".dimlearn-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(f"{path} cannot be written: {cause}. Choose another path.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
