"""Studies: many independent analyses, gathered into a table and a figure."""

from typing import TYPE_CHECKING

from ..base.lazy import lazy_names
from .catalogue import STUDIES

if TYPE_CHECKING:
    from .advice import advise
    from .experiment import would_find
    from .result import Findings
    from .stability import check_stability
    from .stage import run_study

__all__ = ["STUDIES", "Findings", "advise", "check_stability", "run_study", "would_find"]

# Names load on first use, so that the studies can be listed without NumPy.
_HOMES = {
    "Findings": ".result",
    "advise": ".advice",
    "check_stability": ".stability",
    "run_study": ".stage",
    "would_find": ".experiment",
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return list(__all__)
