"""The law that an analysis finds."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from ..arrays import Floats
from ..formula.result import Formula, Regime
from ..notice import Notice
from ..sample import Variable
from ..settings import Settings
from .model import Model
from .parts import Group, Need, Rival, Scale

Verdict = Literal["clear", "ambiguous", "no_law"]


@dataclass(frozen=True)
class Law:
    """Plain numbers and text only: all that prediction needs, and no rows.

    summary: the verdict in a sentence or two of plain text.
    model: the fitted function. Its groups are `groups`, in order. With no law it is a constant.
    ranges: for each group, the lowest and highest of `model.log_groups` among the rows used.
    input_ranges: for each input, its lowest and highest SI value.
    formulas: closed forms, shortest first, each more accurate than the one before.
    outliers: numbers of the data rows that the fit set aside, from 1.
    """

    inputs: tuple[Variable, ...]
    output: Variable
    rows_used: int
    scale: Scale
    groups: tuple[Group, ...]
    model: Model
    ranges: tuple[tuple[float, float], ...]
    input_ranges: tuple[tuple[float, float], ...]
    verdict: Verdict
    summary: str
    rivals: tuple[Rival, ...]
    r2: float
    r2_of: Literal["output", "log"]
    formulas: tuple[Formula, ...]
    regimes: tuple[Regime, ...]
    needs: tuple[Need, ...]
    outliers: tuple[int, ...]
    notices: tuple[Notice, ...]
    settings: Settings
    digest: str

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dimlearn discover`."""
        from .document import describe

        return describe(self)

    def predict(self, table: Any, *, units: Mapping[str, str] | None = None) -> Floats:
        """The output for each row of a file or DataFrame, in the output's own unit."""
        from .prediction import predicted_values

        return predicted_values(self, table, units)

    def save(self, path: str | PathLike[str]) -> None:
        from .storage import save

        save(self, path)
