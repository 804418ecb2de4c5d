"""Find the dimensionless groups, and the law, behind a table of measurements."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

# In an editable install this file stays in the checkout, two folders below `core`.
if not Path(__file__).with_name("core").is_dir():
    __path__.append(str(Path(__file__).resolve().parents[2]))

from . import core
from .core import __all__ as __all__
from .core import __version__ as __version__

if TYPE_CHECKING:
    from .core import *  # noqa: F403


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(core, name)


def __dir__() -> list[str]:
    return [*__all__, "core"]
