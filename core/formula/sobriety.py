"""Whether a form claims a pole, an oscillation or a steep term that its rows do not show."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from .forms import Factor, Form, Term, has_low_powers, is_usual, monomials
from .polishing import term_values, values_of
from .target import Target

_BEYOND = np.log(3)
_STEPS = np.linspace(-1, 1, 13)
# A curve whose logarithm bends this much towards the last row shows a zero or a pole ahead.
_PLUNGE = 0.25
_CANCELLING = 4
# A power is steep above this, if it also changes its term by more than e^25 along the data.
_STEEP, _STEEP_SPAN = 4, 25


def is_sober(form: Form, target: Target) -> bool:
    """A ratio of linear terms may have its pole, as the lens equation has."""
    is_ratio = len(form) == 1 and [factor.power for factor in form[0].factors] == [-1]
    if is_ratio and is_usual(form) and has_low_powers(form):
        return True
    waves = (f for term in form for f in term.factors if f.shape in ("sin", "cos", "tan"))
    return (
        all(_is_shown(wave, target) for wave in waves)
        and not _is_steep(form, target)
        and not _cancels(form, target)
        and all(
            _goes_on(form, target, group, side)
            for group in range(target.groups)
            for side in (1, -1)
            if group not in target.signs
        )
    )


def _is_shown(wave: Factor, target: Target) -> bool:
    """The function of an angle is, and so is one that runs through half a period."""
    first = wave.arguments[0]
    if any(first.values[1 + group] == 1 for group in target.angles) and not first.free[0]:
        return True
    return bool(np.ptp(values_of(tuple(map(Term, wave.arguments)), target)) > np.pi)


def _cancels(form: Form, target: Target) -> bool:
    """Whether the typical value is a small difference of large terms, which soon part ways."""
    terms = term_values(form, target)
    return bool(np.median(np.abs(terms).sum(axis=0) / np.abs(terms.sum(axis=0))) > _CANCELLING)


def _is_steep(form: Form, target: Target) -> bool:
    powers = np.abs([part.values[1:] for part in monomials(form)])
    spans = np.ptp(np.maximum(target.design[1:], target.design[1:].max(1, keepdims=True) - 50), 1)
    is_power_law = len(form) == 1 and not form[0].factors
    # (1 − x/n)^n with a large n is an exponential in disguise, with a zero that no row shows.
    if any(abs(factor.power) > 2 * _STEEP for term in form for factor in term.factors):
        return True
    return not is_power_law and bool(((powers > _STEEP) & (powers * spans > _STEEP_SPAN)).any())


def _goes_on(form: Form, target: Target, group: int, side: int) -> bool:
    """Whether, past the last row, it bends no more than its bend before that row announces."""
    logs = target.design[1 + group]
    row, reach = int(np.argmax(side * logs)), min(_BEYOND, float(np.ptp(logs)) / 2)
    design = np.repeat(target.design[:, [row]], len(_STEPS), axis=1)
    design[1 + group] += side * reach * _STEPS
    signs = {other: np.full(len(_STEPS), each[row]) for other, each in target.signs.items()}
    values = values_of(form, replace(target, design=design, signs=signs, z=_STEPS))
    middle = len(_STEPS) // 2
    if _bend(np.log(np.abs(values[: middle + 1]))) > _PLUNGE:
        return True
    if not np.isfinite(values[middle:]).all():
        return False
    curves = [values / np.abs(target.z).std()]
    if (values * values[middle] > 0).all():
        curves.append(np.log(np.abs(values)))
    return any(_bend(each[middle - 1 :]) < 0.1 + 6 * _bend(each[: middle + 1]) for each in curves)


def _bend(curve: Floats) -> float:
    return float(np.nansum(np.abs(np.diff(curve, 2))))
