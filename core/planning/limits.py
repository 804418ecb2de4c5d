"""Bounds on the runs, such as "Re > 4000": the user's, and those that the table implies."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.difference import NEAR_ZERO
from ..base.dimension import Dimension
from ..base.notation import listed
from ..base.sample import log_inputs
from ..errors import InputError
from ..law.numbers import Number
from ..law.result import Law
from ..law.symbols import axes_of
from ..law.values import number_values
from ..preparation.arithmetic import dimension_of, evaluate
from ..preparation.expression import Node, parse_expression

Limits = str | Sequence[str] | Mapping[str, tuple[Any, Any]]
# A bound that the user did not ask for is dropped if it leaves fewer runs than this.
_ENOUGH = 20
_OPEN = (None, np.inf, -np.inf)


def numbers_of(law: Law) -> tuple[Number, ...]:
    """The governing numbers; for a law of an earlier format, its groups."""
    if law.numbers:
        return law.numbers.governing
    signed = law.model.signed_groups(law.inputs)
    ranges = (ends if i in signed else tuple(np.exp(ends)) for i, ends in enumerate(law.ranges))
    return tuple(replace(each, range=ends) for each, ends in zip(axes_of(law), ranges, strict=True))


def within_limits(law: Law, limits: Limits, x: Floats) -> Flags:
    """(runs,) true for those of the (runs, inputs) SI values that keep to all the limits.

    Unless a limit says otherwise, a governing number keeps near the range that it had in the table.
    """
    pairs = _inequalities(limits)
    met = {f"{low} < {high}": _holds(law, low, high, x) for low, high in pairs}
    allowed = np.isfinite(x).all(axis=1) & np.all(list(met.values()), axis=0)
    if not allowed.any():
        for name in list(met):  # Those that are left conflict, and each of them is needed for it.
            if not np.all([met[n] for n in met if n != name], axis=0).any():
                del met[name]
        raise InputError(
            f"No run within the ranges and the levels keeps to {listed(met)}. Ease a limit, or "
            "widen the ranges or the levels."
        )
    for part in law.model.differences:
        if part.base is not None and part.side in ("above", "below"):
            # Nor does a difference fall below the smallest that was seen.
            inside = allowed & (part.of(part.column(x)) >= part.least / NEAR_ZERO)
            allowed = inside if inside.any() else allowed
    for number in (each for each in numbers_of(law) if each.range):
        values = number_values(law, law.inputs, number, x)
        low, high = _usual_range(law, number, x)
        names = {number.symbol, number.definition}
        inside = (values >= low) | any(larger in names for _, larger in pairs)
        inside &= (values <= high) | any(smaller in names for smaller, _ in pairs)
        if np.sum(allowed & inside) >= _ENOUGH:
            allowed &= inside
    return allowed


def _usual_range(law: Law, number: Number, x: Floats) -> Floats:
    """The number's range in the table, widened by as much as the runs widen its inputs' ranges."""
    ends = np.array(number.range)
    if ends[0] <= 0:
        return np.array([-np.inf, np.inf])
    seen = law.model.magnitudes(log_inputs(law.inputs, np.array(law.input_ranges).T))
    logs = law.model.magnitudes(log_inputs(law.inputs, x))
    powers = np.array([number.exponents.get(each.name, 0) for each in law.inputs])
    beyond = (logs - logs.clip(seen.min(axis=0), seen.max(axis=0))) * powers
    below, above = np.nanmin(beyond, axis=0).clip(max=0), np.nanmax(beyond, axis=0).clip(min=0)
    return ends * np.exp([below.sum() - 1e-9, above.sum() + 1e-9])


def _inequalities(limits: Limits) -> list[tuple[str, str]]:
    """The smaller and the larger side of each."""
    pairs: list[tuple[Any, Any]] = []
    if isinstance(limits, Mapping):
        for name, ends in limits.items():
            if isinstance(ends, str) or np.shape(ends) != (2,):
                raise InputError(f"The limit of {name} is {ends!r}. Write it like (4000, None).")
            pairs += [(ends[0], name), (name, ends[1])]
    else:
        for text in map(str, np.ravel(limits)):
            rising, falling = re.split("<=?|≤", text), re.split(">=?|≥", text)
            if (len(rising) > 1) == (len(falling) > 1):
                raise InputError(f"The limit '{text}' cannot be read. Write it like Re > 4000.")
            pairs += [*pairwise(rising), *pairwise(reversed(falling))]
    return [(str(a).strip(), str(b).strip()) for a, b in pairs if {a, b}.isdisjoint(_OPEN)]


def _holds(law: Law, smaller: str, larger: str, x: Floats) -> Flags:
    """(runs,) whether one expression is at most another. The output stands for its prediction."""
    variables = [*law.inputs, law.output]
    columns = [*x.T, law.model.predict(log_inputs(law.inputs, x))]
    values = {each.name: column for each, column in zip(variables, columns, strict=True)}
    values |= {
        n.symbol: number_values(law, law.inputs, n, x)
        for n in numbers_of(law)
        if n.symbol != n.definition
    }
    dimensions = dict.fromkeys(values, Dimension()) | {v.name: v.dimension for v in variables}
    low, high = (_side(side, values) for side in (smaller, larger))
    text = f"{smaller} < {larger}"
    if dimension_of(low, dimensions, text) != dimension_of(high, dimensions, text):
        raise InputError(f"The sides of {text} differ in their units. Write a value like 5 [mm].")
    return evaluate(low, values, len(x)) <= evaluate(high, values, len(x))


def _side(text: str, names: Collection[str]) -> Node:
    """An expression, or else a quantity such as 5 mm."""
    try:
        return parse_expression(text, names)
    except InputError:
        return parse_expression(re.sub(r"^([-+\d.eE]+) +([^\W\d].*)", r"\1 [\2]", text), names)
