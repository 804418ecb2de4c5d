"""Find the dimensionless groups, and the law, behind a table of measurements."""

from typing import TYPE_CHECKING

from .base.lazy import lazy_names
from .errors import Cancelled, InputError

if TYPE_CHECKING:
    from .algebra.basis import find_basis
    from .filtering import filter_groups
    from .generation import generate
    from .pipeline import analyse, discover
    from .planning.buckingham import find_groups
    from .preparation import prepare
    from .saving.law_file import load
    from .search import search_groups
    from .settings import Settings
    from .several import discover_each

__version__ = "0.4.0"

__all__ = [
    "Cancelled",
    "InputError",
    "Settings",
    "analyse",
    "discover",
    "discover_each",
    "filter_groups",
    "find_basis",
    "find_groups",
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
    "discover_each": ".several",
    "filter_groups": ".filtering",
    "find_basis": ".algebra.basis",
    "find_groups": ".planning.buckingham",
    "generate": ".generation",
    "load": ".saving.law_file",
    "prepare": ".preparation",
    "search_groups": ".search",
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return list(__all__)
