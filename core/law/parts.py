"""The parts of a law."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from math import exp, floor, log10
from typing import Any, Literal

from ..base.dimension import Dimension
from ..base.notation import listed
from ..base.sample import Variable
from .classes import share_text
from .model import Model


@dataclass(frozen=True)
class _Product:
    """`labels` has what is written for an input that counts from an origin, such as p-p0."""

    exponents: dict[str, int | float]
    labels: dict[str, str] = field(default_factory=dict, kw_only=True)

    @property
    def written(self) -> dict[str, int | float]:
        """The exponents by what is written for each input."""
        return {self.labels.get(name, name): power for name, power in self.exponents.items()}


@dataclass(frozen=True)
class Group(_Product):
    """A governing group. The fields are the JSON's; see docs/api.md."""

    exact: bool
    name: str | None
    gamma: tuple[int | float, ...]
    estimate: dict[str, float] = field(default_factory=dict)
    interval: dict[str, tuple[float, float]] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return {
            "exponents": dict(self.exponents),
            "exact": self.exact,
            "name": self.name,
            "gamma": list(self.gamma),
            "estimate": dict(self.estimate),
            "interval": {name: list(ends) for name, ends in self.interval.items()},
        }


@dataclass(frozen=True)
class Scale(_Product):
    """The product of inputs that divides the output; no exponents for a dimensionless output."""

    exact: bool = True
    interval: dict[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Error:
    """Root mean squares on unseen `rows` and `series`, and the least that any law could reach.

    A `relative` one is that of the natural logarithm; an `absolute` one is in the output's unit.
    For an outcome they are no roots, but the `share` of the rows that get a wrong class.
    """

    kind: Literal["relative", "absolute", "share"]
    rows: float
    series: float | None = None
    floor: float | None = None

    @property
    def typical(self) -> float:
        """The one to expect of a new measurement."""
        return self.rows if self.series is None else self.series

    def text(self, size: float, unit: str) -> str:
        """An error or an effect of this kind in words, such as "4 %" or "0.1 N"."""
        if self.kind == "share":
            return f"{share_text(min(size, 1.0))} of the rows"
        if self.kind == "absolute":
            return f"{_rounded(size)} {unit if unit != '1' else ''}".strip()
        return (
            f"{_rounded(100 * size)} %"
            if size < 0.6
            else f"a factor of {_rounded(exp(min(size, 99)))}"
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON has only root mean squares, so a wrong class counts as a miss of 1."""
        if self.kind != "share":
            return asdict(self)
        return asdict(Error("absolute", self.rows**0.5, self.series and self.series**0.5))


def accuracy_text(error: Error, series: "Series | None", unit: str) -> str:
    """Such as "typically within 4 % on a new pipe"."""
    unseen = series.noun if series and error.series is not None else "row"
    if error.kind == "share":
        rows = "new rows" if unseen == "row" else f"the rows of a new {unseen}"
        return f"right for {share_text(1 - error.typical)} of {rows}"
    return f"typically within {error.text(error.typical, unit)} on a new {unseen}"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.7g}"


@dataclass(frozen=True)
class Series:
    """by: the columns that tell them apart. offset: what the law leaves between them, as in Error.

    noun: what one of them is called, where a text column names them.
    """

    by: tuple[str, ...]
    count: int
    offset: float = 0.0
    noun: str = "series"

    @property
    def text(self) -> str:
        return f"{self.count:,} series, by {listed(self.by)}"

    def to_dict(self) -> dict[str, Any]:
        return {"by": list(self.by), "count": self.count, "offset": self.offset}


@dataclass(frozen=True)
class Correction(_Product):
    """A further group that the data supports. `effect` is what it accounts for, as in Error."""

    name: str | None
    effect: float

    def to_dict(self) -> dict[str, Any]:
        return {"exponents": dict(self.exponents), "name": self.name, "effect": self.effect}


@dataclass(frozen=True)
class Origin:
    """The value, with its 95 % interval in SI, from which the variable `name` counts.

    symbol: what it is called. above: it lies above the rows, so they are subtracted from it.
    """

    name: str
    symbol: str
    value: float
    interval: tuple[float, float]
    above: bool = False

    def text(self, variable: Variable) -> str:
        """In the variable's own unit, such as "20.01 °C (19.95 to 20.07)"."""
        value, low, high = (
            (each - variable.offset) / variable.factor for each in (self.value, *self.interval)
        )
        places = 1 - floor(log10(max(abs(high - low), 1e-9 * abs(value), 1e-300)))
        value_text, *ends = (f"{round(each, places) + 0.0:.10g}" for each in (value, low, high))
        unit = "" if variable.unit in ("", "1", "-") else f" {variable.unit}"
        return f"{value_text}{unit} ({' to '.join(ends)})"

    def sentence(self, variable: Variable) -> str:
        text = f"{self.name} counts from {self.symbol} = {self.text(variable)}."
        return text + " It may have no origin but zero." * (self.interval[0] < 0 < self.interval[1])

    def to_dict(self) -> dict[str, Any]:
        return {"value": self.value, "interval": list(self.interval)}


def labels_of(origins: Iterable[Origin]) -> dict[str, str]:
    return {
        each.name: f"{each.symbol}-{each.name}" if each.above else f"{each.name}-{each.symbol}"
        for each in origins
    }


@dataclass(frozen=True)
class UnknownConstant:
    """A constant that a law needs and the table lacks. `unit` is its SI unit.

    value: in SI, up to a pure number that the data cannot give; None where the data has none.
    reference: the SI value for which the law's curve and formulas are written.
    """

    name: str
    dimension: Dimension
    unit: str
    value: float | None
    could_be: tuple[str, ...]
    reference: float

    @property
    def text(self) -> str:
        kinds = f" ({listed(self.could_be, 'or')})" if self.could_be else ""
        size = f"for which formulas take {self.reference:.3g}, though the data gives "
        size += "no value" if self.value is None else "it only times an unknown pure number"
        return f"{self.name} in {self.unit}{kinds}, {size}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "dimensions": self.dimension.to_dict(),
            "value": self.value,
            "could_be": list(self.could_be),
        }


@dataclass(frozen=True)
class Rival:
    """Another answer that the data does not rule out."""

    groups: tuple[Group, ...]
    scale: Scale
    r2: float
    model: Model
    error: Error | None = None
    unknown_constants: tuple[UnknownConstant, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "groups": [group.to_dict() for group in self.groups],
            "output_scale": dict(self.scale.exponents),
            "r2": self.r2,
            "error": self.error and self.error.to_dict(),
            "unknown_constants": [each.to_dict() for each in self.unknown_constants],
        }


@dataclass(frozen=True)
class Need:
    """Whether the law or a correction uses an input, and the held-out R² without it.

    `r2_without` is None where the other inputs cannot give the output's dimension. For an
    input outside the leading law, `effect` is its measurable effect and `bound` the most that
    an unmeasurable one can be, as in Error. Both are None where the data has no say.
    """

    name: str
    needed: bool
    r2_without: float | None
    effect: float | None = None
    bound: float | None = None
