"""Axes for a table's columns, for groups, and for the scaled output."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.difference import Difference
from ..base.sample import Sample, Variable
from ..law.parts import Rival
from ..law.record import LawRecord
from ..law.symbols import axes_of, in_numbers
from .titles import Title, number_title, product_title, variable_title
from .view import Axis

Answer = LawRecord | Rival
# Beyond e^±230 = 1e±100 a browser's plotting arithmetic is no longer safe.
_LARGEST_LOG = 230


def variable_axis(variable: Variable, si: Floats) -> Axis:
    """SI values of a variable, shown in the unit that the user gave."""
    values = (si - variable.offset) / variable.factor
    return Axis(values, variable_title(variable), variable.classes)


def column_axis(sample: Sample, name: str) -> Axis:
    place = (*sample.names, sample.output.name).index(name)
    variable, errors = (*sample.inputs, sample.output)[place], sample.uncertainties.get(name)
    axis = variable_axis(variable, (*sample.x.T, sample.y)[place])
    return axis if errors is None else replace(axis, errors=errors / abs(variable.factor))


def log_axis(title: Title, logs: Floats, *, signed: bool = False) -> Axis:
    """A group's values from its column of log groups, which has a `signed` group's as they are."""
    if not signed and np.abs(logs).max() > _LARGEST_LOG:
        return Axis(logs / np.log(10), title.between("log10 of ", ""))
    return Axis(logs if signed else np.exp(logs), title)


def with_zeros(axis: Axis, sample: Sample, exponents: Mapping[str, float]) -> Axis:
    """The axis of a product, which is 0, infinite or NaN in the rows where an input is zero.

    The fit has a tiny value in the place of such a zero, and so has the axis that is given.
    """
    powers = [exponents.get(each.name, 0.0) if each.zero else 0.0 for each in sample.inputs]
    with np.errstate(all="ignore"):
        factors = np.prod(np.where(sample.x == 0, 0.0, 1.0) ** np.array(powers), axis=1)
        return replace(axis, values=axis.values * factors)


class Coordinates:
    """A sample in the numbers of an answer. `logs` is (rows, groups), as in `Model.log_groups`."""

    def __init__(self, answer: Answer, sample: Sample) -> None:
        self.answer, self.sample = in_numbers(answer), sample
        self.model, self.numbers = self.answer.model, axes_of(self.answer)
        self.logs = self.model.log_groups(sample.logs())
        self.signed = self.model.signed_groups(sample.inputs)

    def group(self, index: int) -> Axis:
        title = number_title(self.answer, self.numbers[index])
        axis = log_axis(title, self.logs[:, index], signed=index in self.signed)
        return self._of_product(axis, self.numbers[index].exponents)

    def along(self, index: int, logs: Floats) -> Floats:
        """Where other logarithms of a group lie on its axis."""
        both = np.append(logs, self.logs[:, index])  # The rows decide how the axis shows them.
        return log_axis(Title(""), both, signed=index in self.signed).values[: len(logs)]

    def heights(self, si: Floats) -> Floats:
        """(rows,) outputs in SI over their scale, and over the factors of their categories."""
        return self.model.scaled(self.sample.logs(), si, self.model.factors(self.sample.labels))

    def scaled(self) -> Axis:
        answer, name, y = self.answer, self.sample.output.name, self.sample.y
        powers = {name: 1} | {each: -power for each, power in answer.scale.exponents.items()}
        title = product_title({answer.scale.labels.get(n, n): e for n, e in powers.items()})
        if isinstance(answer, LawRecord) and answer.numbers and answer.numbers.scaled:
            title = number_title(answer, answer.numbers.scaled)
        axis = Axis(self.heights(y), title.between("", self._factors("/")))
        if name in self.sample.uncertainties:
            errors = self.heights(y + self.sample.uncertainties[name]) - axis.values
            axis = replace(axis, errors=np.abs(errors))
        return self._of_product(axis, powers)

    def scale(self) -> Axis:
        """What the output is divided by."""
        sizes = self.model.scale_values(self.sample.logs()) * self.model.factors(self.sample.labels)
        title = product_title(self.answer.scale.written).between("", self._factors("×") + " [SI]")
        return self._of_product(Axis(sizes, title), self.answer.scale.exponents)

    def _factors(self, sign: str) -> str:
        return "".join(f" {sign} factor({each.name})" for each in self.model.categories)

    def _of_product(self, axis: Axis, exponents: Mapping[str, float]) -> Axis:
        """With its rows at zero, and with the errors that the inputs' uncertainties add."""
        parts = {each.place: each for each in self.model.differences}
        errors = 0.0 if axis.errors is None else axis.errors
        for place, name in enumerate(self.sample.names):
            if name in exponents and name in self.sample.uncertainties:
                part = parts.get(place, Difference(place))
                sizes = part.of(part.column(self.sample.x))
                own = self.sample.uncertainties[name] / np.where(sizes == 0, np.inf, sizes)
                errors = np.hypot(errors, exponents[name] * own * axis.values)
                axis = replace(axis, errors=errors)
        return with_zeros(axis, self.sample, exponents)
