"""Files that are damaged, on which a parser may fail in any way."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """Turn whatever the parser within raises into an InputError with this message."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a reader written in Rust is no Exception.
        raise InputError(message) from error
