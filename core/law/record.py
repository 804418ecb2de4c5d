"""The data of a law. Prediction, planning and storage work on this alone."""

from dataclasses import dataclass
from typing import Literal

from ..base.notice import Notice
from ..base.sample import Variable
from ..settings import Settings
from .classes import Classes
from .correlations import Correlation
from .formulas import Formula, Regime
from .model import Matrix, Model
from .numbers import Compared, Numbers
from .parts import Correction, Error, Group, Need, Origin, Rival, Scale, Series, UnknownConstant

Verdict = Literal["clear", "ambiguous", "no_law"]


@dataclass(frozen=True)
class LawRecord:
    """Plain numbers and text only: all that prediction needs, and no rows.

    summary: the verdict in a sentence or two of plain text.
    model: the fitted function. Its groups are `groups`, in order. With no law it is a constant.
    ranges: for each group, the lowest and highest of `model.log_groups`, outliers aside.
    input_ranges: for each input, its lowest and highest SI value.
    formulas: closed forms, shortest first, and then the user's own.
    outliers: numbers of the data rows that the fit set aside, from 1.
    error: None in a law of format 1. series: None there, and where the rows are independent.
    lifted: it was found with the dimensions lifted, so its gamma is over the inputs that vary.
    classes: None unless the output is an outcome.
    onset: for an output with zeros, the law of where it is zero. This one is then for the rest.
    cloud: bounds within which the rows lie, outliers aside. Each has weights on the logarithms of
        the groups (or of a power law's numbers), and then the lowest and highest such sum.
    numbers, candidates: None and empty where there is no law, and before format 4.
    compared: the typed and the published correlations.
    ours: beside those, the figures of the fitted curve and then of the headline.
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
    error: Error | None = None
    series: Series | None = None
    corrections: tuple[Correction, ...] = ()
    unknown_constants: tuple[UnknownConstant, ...] = ()
    lifted: bool = False
    origins: tuple[Origin, ...] = ()
    classes: Classes | None = None
    onset: "LawRecord | None" = None
    numbers: Numbers | None = None
    candidates: tuple[Compared, ...] = ()
    cloud: Matrix = ()
    compared: tuple[Correlation, ...] = ()
    ours: tuple[Correlation, ...] = ()

    @property
    def threshold(self) -> "LawRecord | None":
        """The `onset`, if any group tells where the output is zero."""
        return self.onset if self.onset and self.onset.verdict != "no_law" else None

    @property
    def output_label(self) -> str:
        """The output's name, or its difference from its origin, such as T-T0."""
        return self.scale.labels.get(self.output.name, self.output.name)
