"""The clean numbers that an analysis works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Literal

import numpy as np

from .arrays import Flags, Floats, Integers, frozen
from .difference import OUTPUT, Difference
from .dimension import Dimension
from .notation import name_text
from .notice import Notice

Entry = Literal["log", "magnitude", "linear", "difference"]

_FEWEST_FOR_STRAYS, _VAST, _NINES = 10, 1e12, (-99, -999, -9999, -99999)


@dataclass(frozen=True)
class Grid:
    """A property of one fluid in one phase, which a law keeps so as not to depend on CoolProp.

    `name` is the table's for the fluid, and `code` CoolProp's. `kelvins` and `pascals` are the ends
    of two geometric series. `values` has `width` temperatures for each pressure, and None for gaps.
    """

    name: str
    code: str
    phase: str
    kelvins: tuple[float, float]
    pascals: tuple[float, float]
    width: int
    values: tuple[float | None, ...] = field(repr=False)


@dataclass(frozen=True)
class Lookup:
    """How a fluid's property is found. The text `column` names the fluid, or else `fluid` does."""

    symbol: str
    column: str
    fluid: str | None
    grids: tuple[Grid, ...]


@dataclass(frozen=True)
class Variable:
    """An input or the output, with all that is needed to read it again from a new table.

    SI value = value in `unit` × `factor` + `offset`. `unit` is "" where only a dimension was given.
    `entry` says how an input enters a group: by its logarithm, by that of its magnitude, or (a
    dimensionless input that is zero or changes sign) as it is, in a group of its own. A
    `difference` may take any value: the law has an origin for it, or a way with its sign.
    `constant` is the SI value of an input that is not a column. A derived column has a
    `definition`, which names its `sources`. `zero` is the tiny SI value that stands in for 0, where
    an input has rows at 0: the law is fitted to reach its limit there.
    An output that is an outcome has `classes`, and its values are places among those. `numbers`
    has each class's value in `unit`, where the column holds numbers.
    A fluid's property has a `lookup`, and its `sources` are the temperature and the pressure.
    """

    name: str
    dimension: Dimension
    unit: str = ""
    factor: float = 1.0
    offset: float = 0.0
    entry: Entry = "log"
    constant: float | None = None
    definition: str | None = None
    sources: tuple["Variable", ...] = ()
    zero: float = 0.0
    classes: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()
    lookup: Lookup | None = None

    @property
    def logged(self) -> bool:
        """Whether a law is given its logarithm, so that it cannot be zero or change sign."""
        return self.entry in ("log", "magnitude")


def all_variables(inputs: Sequence[Variable]) -> dict[str, Variable]:
    """The inputs, and all that they are computed from, by name."""
    found: dict[str, Variable] = {}
    for variable in inputs:
        found = all_variables(variable.sources) | found | {variable.name: variable}
    return found


def log_inputs(inputs: Sequence[Variable], x: Floats) -> Floats:
    """(rows, inputs) natural logarithms of SI magnitudes; one not `logged` stays as it is."""
    logs = np.array(x, dtype=float)
    logged = np.array([variable.logged for variable in inputs], dtype=bool)
    if any(variable.zero for variable in inputs):
        logs = np.where(logs == 0, [variable.zero for variable in inputs], logs)
    return np.log(np.abs(logs), out=logs, where=logged)


@dataclass(frozen=True, eq=False)
class Label:
    """A column that sorts the rows into sets. codes: (rows,) places in `values`, which is sorted.

    text: it holds words, and so may be a category. Numbers, such as a run's, only name series.
    """

    name: str
    values: tuple[str, ...]
    codes: Integers
    text: bool = True


def as_counted(variables: Sequence[Variable], parts: Sequence[Difference]) -> list[Variable]:
    """The variables, where one that counts from another has that difference as its definition."""
    counted = list(variables)
    for part in (each for each in parts if each.base is not None):
        names = [name_text(variables[place or 0].name) for place in (part.place, part.base)]
        text = "-".join(names[::-1] if part.side == "below" else names)
        counted[part.place] = replace(variables[part.place], definition=text)
    return counted


@dataclass(frozen=True, eq=False)
class Bounds:
    """All the rows. sides: (rows,) −1 where the output lies below its value, 1 above, else 0."""

    sample: "Sample"
    sides: Integers


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows in use, finite and in SI.

    x: (rows, inputs). y: (rows,). rows: each one's number among the table's data rows, from 1.
    series: the inputs or `labels` that tell the series apart; None to recognise them.
    uncertainties: (rows,) standard uncertainties in SI, by the name of an input or the output.
    unknown_constants: a law may need constants that are not among the inputs.
    plain: the user has no units, so any product of the inputs may be a group or the scale.
    differences: for each `difference` input, and for an output with an origin, how it is taken.
        The inference may add variables that count from another input.
    bounds: where further rows hold only a bound of the output.
    """

    inputs: tuple[Variable, ...]
    output: Variable
    x: Floats
    y: Floats
    rows: Integers
    notices: tuple[Notice, ...] = ()
    labels: tuple[Label, ...] = ()
    series: tuple[str, ...] | None = None
    uncertainties: Mapping[str, Floats] = field(default_factory=dict)
    unknown_constants: bool = False
    plain: bool = False
    differences: tuple[Difference, ...] = ()
    bounds: Bounds | None = None

    def __post_init__(self) -> None:
        codes = (label.codes for label in self.labels)
        for array in (self.x, self.y, self.rows, *codes, *self.uncertainties.values()):
            frozen(array)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.inputs)

    def logs(self) -> Floats:
        return log_inputs(self.inputs, self.x)

    def column(self, place: int) -> Floats:
        """(rows,) the values of an input, or of the OUTPUT."""
        return self.y if place == OUTPUT else self.x[:, place]

    def differenced(self) -> "Sample":
        """With each difference in the place of its variable, and by magnitude for an input."""
        if not self.differences:
            return self
        *inputs, output = as_counted((*self.inputs, self.output), self.differences)
        x, y = np.array(self.x), (self.y - self.origin) * self.signs()
        for part in self.differences:
            if part.place != OUTPUT:
                inputs[part.place] = replace(inputs[part.place], entry="log")
                x[:, part.place] = part.magnitudes(part.column(self.x))
        return replace(self, inputs=tuple(inputs), output=output, x=x, y=y, differences=())

    @property
    def origin(self) -> Floats | float:
        """That of the output in SI: one value, or (rows,) those of its base."""
        part = next((p for p in self.differences if p.place == OUTPUT), Difference(OUTPUT))
        return part.origin if part.base is None else self.x[:, part.base]

    def signs(self) -> Floats | float:
        """(rows,) those of the difference with which the output changes its sign; else 1."""
        return next((p.signs(p.column(self.x)) for p in self.differences if p.odd), 1.0)

    def fixed(self) -> Flags:
        """(inputs,) true for those that have one value in all rows, as a law takes them."""
        x = self.differenced().x if any(p.base is not None for p in self.differences) else self.x
        return x.min(axis=0) == x.max(axis=0)

    def strays(self) -> Flags:
        """(rows,) true for an output that no curve through the others reaches.

        That is a lone zero, one with the wrong sign that is large or all nines, or a vast one.
        """
        y, none = self.y, np.zeros(len(self.y), dtype=bool)
        if self.output.classes or len(y) < _FEWEST_FOR_STRAYS:
            return none
        middle, own = np.median(y), (y - self.output.offset) / self.output.factor
        other = np.sign(y) != np.sign(middle)
        odd = (y == 0) & self.x.all(axis=1) | (np.abs(y) > abs(middle))
        odd |= np.isin(own.clip(-1e9, 0).round(6), _NINES)
        vast = np.abs(y) / _VAST > np.partition(np.abs(y), -2)[-2]
        return vast | (other & odd if other.sum() == 1 else none)

    def row_name(self, names: Sequence[str], row: int) -> str:
        """A row's values in some inputs and labels, such as "fluid = air, d = 2 cm"."""
        words = {each.name: each.values[each.codes[row]] or "(blank)" for each in self.labels}
        for each, value in zip(self.inputs, self.x[row], strict=True):
            unit = "" if each.unit in ("1", "-") else each.unit
            words[each.name] = f"{(value - each.offset) / each.factor:.4g} {unit}".strip()
        return ", ".join(f"{name} = {words[name]}" for name in names)

    def take(self, positions: Integers) -> "Sample":
        return replace(
            self,
            x=self.x[positions],
            y=self.y[positions],
            rows=self.rows[positions],
            labels=tuple(replace(each, codes=each.codes[positions]) for each in self.labels),
            uncertainties={name: each[positions] for name, each in self.uncertainties.items()},
        )

    def draw(self, limit: int, seed: int = 0) -> Integers:
        """The positions of at most `limit` rows, drawn at random and kept in order."""
        if len(self.y) <= limit:
            return np.arange(len(self.y))
        return np.sort(np.random.default_rng(seed).choice(len(self.y), limit, replace=False))

    def thinned(self, limit: int, seed: int = 0) -> "Sample":
        return self if len(self.y) <= limit else self.take(self.draw(limit, seed))

    def digest(self) -> str:
        digest = sha256("\0".join((*self.names, self.output.name)).encode())
        codes = (label.codes for label in self.labels)
        for array in (self.x, self.y, *codes, *self.uncertainties.values()):
            digest.update(np.ascontiguousarray(array, dtype="<f8").data)
        return digest.hexdigest()
