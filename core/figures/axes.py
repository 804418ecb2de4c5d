"""Axes for a table's columns, for groups, and for the scaled output."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.sample import Sample, Variable
from ..law.parts import Rival
from ..law.record import LawRecord
from ..law.symbols import axes_of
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


def at_zeros(sample: Sample, exponents: Mapping[str, float]) -> Floats:
    """(rows,) 1; but 0, infinity or NaN where an input at zero makes the product so.

    The fit has a tiny value in the place of such a zero. This factor takes it out of a plot.
    """
    powers = [exponents.get(each.name, 0.0) if each.zero else 0.0 for each in sample.inputs]
    with np.errstate(all="ignore"):
        return np.prod(np.where(sample.x == 0, 0.0, 1.0) ** np.array(powers), axis=1)


def log_axis(title: Title, logs: Floats, *, signed: bool = False) -> Axis:
    """A group's values from its column of log groups, which holds a `signed` group's as they are."""
    if signed:
        return Axis(logs, title)
    if np.abs(logs).max() > _LARGEST_LOG:
        return Axis(logs / np.log(10), title.between("log₁₀ of ", ""))
    return Axis(np.exp(logs), title)


def group_axis(answer: Answer, sample: Sample, index: int, grid: Floats | None = None) -> Axis:
    """One of an answer's groups: at the rows, or else at the logarithms in `grid`."""
    logs, exponents = (
        answer.model.log_groups(sample.logs())[:, index],
        answer.groups[index].exponents,
    )
    axis = log_axis(
        number_title(answer, axes_of(answer)[index]),
        logs if grid is None else np.append(grid, logs),  # The rows decide how it is shown.
        signed=index in answer.model.signed_groups(sample.inputs),
    )
    if grid is not None:
        return replace(axis, values=axis.values[: len(grid)])
    values = axis.values * at_zeros(sample, exponents)
    return Axis(values, axis.title, errors=_errors(answer, sample, exponents, values))


def scaled_axis(answer: Answer, sample: Sample) -> Axis:
    """The output over its scale, and over the factors of its categories."""
    model, logs, name = answer.model, sample.logs(), sample.output.name
    inverse, factors = (
        {n: -e for n, e in answer.scale.exponents.items()},
        model.factors(sample.labels),
    )
    values = model.scaled(logs, sample.y, factors) * at_zeros(sample, inverse)
    errors = _errors(answer, sample, inverse, values)
    if name in sample.uncertainties:
        own = sample.uncertainties[name] / np.abs(factors * model.scale_values(logs))
        errors = own if errors is None else np.hypot(own, errors)
    title = product_title(
        {answer.scale.labels.get(n, n): e for n, e in {name: 1, **inverse}.items()}
    )
    if isinstance(answer, LawRecord) and answer.numbers and answer.numbers.scaled:
        title = number_title(answer, answer.numbers.scaled)
    return Axis(values, title.between("", factors_text(answer, "/")), errors=errors)


def factors_text(answer: Answer, sign: str) -> str:
    return "".join(f" {sign} factor({each.name})" for each in answer.model.categories)


def _errors(
    answer: Answer, sample: Sample, exponents: Mapping[str, float], values: Floats
) -> Floats | None:
    """(rows,) of the `values` of a product of inputs; None if none has a stated uncertainty."""
    origins = {e.name: e.value for e in answer.origins} if isinstance(answer, LawRecord) else {}
    with np.errstate(all="ignore"):
        shares = [
            exponents[name] * sample.uncertainties[name] / (column - origins.get(name, 0.0))
            for name, column in zip(sample.names, sample.x.T, strict=True)
            if name in exponents and name in sample.uncertainties
        ]
        errors = np.abs(values) * np.linalg.norm(shares, axis=0)
    return np.nan_to_num(errors, posinf=0.0) if shares else None
