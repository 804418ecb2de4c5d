"""The power-law correlation, C Re^a Pr^b, with intervals on its constants."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..law.formulas import FittedConstant
from ..law.numbers import Numbers
from .forms import Form
from .polishing import Parameters
from .products import power_times
from .snapping import rounded
from .target import Target
from .unseen import left_out


def in_governing(numbers: Numbers) -> Numbers:
    """With each governing number as a group, so that a power law gives each an exponent."""
    output = numbers.output
    scaled = replace(output, parts={output.symbol: 1}) if output.is_plain else output
    return replace(numbers, scaled=scaled, groups=numbers.governing)


def is_determined(target: Target) -> bool:
    """Whether the rows can give an exponent for each of the target's groups."""
    count = len(target.design)
    return bool(np.linalg.matrix_rank(target.design, 1e-6) == count <= target.rows / 3)


def power_law(
    target: Target, symbols: Sequence[str]
) -> tuple[Form, tuple[FittedConstant, ...]] | None:
    """The form and its constants; None for an output that changes sign."""
    if target.one_signed() is None or not (form := rounded(power_times((), target), target)):
        return None
    parameters = Parameters(form, target)
    values, free = parameters.descend(parameters.values, parameters.free)[0], parameters.free
    total, slopes = parameters.evaluate(values)
    jacobian = parameters.jacobian(total, slopes, free)
    residuals = target.levelled(target.residuals(total))
    halves = left_out(target.levelled(jacobian), residuals, target.series).half_widths
    first, constants = form[0].monomial, []
    for place, half in zip(np.flatnonzero(free[0]).tolist(), halves, strict=True):
        # The interval is that of the best fit, and holds the value as it is printed.
        ends = np.array([0.0, -half, half]) + values[0, place]
        ends = np.append(ends, first.values[place])
        ends = ends if place else first.sign * np.exp(ends)
        interval = (float(ends.min()), float(ends.max())) if np.isfinite(ends).all() else None
        name = f"exponent of {symbols[place - 1]}" if place else "coefficient"
        constants.append(FittedConstant(name, float(f"{ends[-1]:.13g}"), interval))
    return form, tuple(constants)
