"""Find the dimensionless groups, and the law, behind a table of measurements."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import Cancelled, InputError

if TYPE_CHECKING:
    from .basis import find_basis
    from .filtering import filter_groups
    from .generation import generate
    from .law.storage import load
    from .pipeline import analyse, discover
    from .preparation import prepare
    from .search import search_groups
    from .settings import Settings

__version__ = "0.1.0"

__all__ = [
    "Cancelled",
    "InputError",
    "Settings",
    "analyse",
    "discover",
    "filter_groups",
    "find_basis",
    "generate",
    "load",
    "prepare",
    "search_groups",
]

# Names load on first use, so that `--help` and `predict` do not wait for stages they never run.
_HOMES = {
    "Settings": ".settings",
    "analyse": ".pipeline",
    "discover": ".pipeline",
    "filter_groups": ".filtering",
    "find_basis": ".basis",
    "generate": ".generation",
    "load": ".law.storage",
    "prepare": ".preparation",
    "search_groups": ".search",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return list(__all__)
