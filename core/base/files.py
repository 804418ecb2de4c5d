"""Write a file whole, or not at all."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from ..errors import InputError


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """A failure leaves any earlier file as it was. A link and the file's permissions are kept."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{path} is a folder or a device. Choose the name of a file.")
    if is_read_only(target):
        raise InputError(f"{path} is read-only. Choose another path, or allow it to be written.")
    draft = draft_beside(target)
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
        remedy = "Free some space, or choose another" if is_full(error) else "Choose another"
        raise InputError(f"{path} cannot be written: {cause}. {remedy} path.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def draft_beside(target: Path) -> Path:
    return target.with_name(f".dimlearn-{secrets.token_hex(8)}.tmp")


def is_read_only(path: Path) -> bool:
    """By its own mode too, which a rename or an administrator would pass over."""
    return os.path.isfile(path) and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222)


def is_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
