"""Move a form's values to simple ones where the data allows, and round the others."""

from math import exp, log

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.criterion import row_facts
from .forms import Form, monomials, reference_power
from .polishing import FormFit, Parameters, scored
from .simple_values import EXPONENT_PRICES, FREE_EXPONENT, constants_near
from .target import EXACT, Target

# The rise in χ² that a simple value may cost: 2.7 standard deviations.
_LARGEST_RISE = 7.3
# A constant other than a whole number, such as π or 1/13, needs rows that give it to this share.
_PINNED = 0.003
# Beyond this, a constant is not a floating-point number.
_LARGEST_LOGARITHM = 650
_EXPONENTS, _EXPONENT_PRICES = np.transpose(list(EXPONENT_PRICES.items()))


def snapped(fit: FormFit, target: Target) -> FormFit:
    """Snap one value at a time, exponents first, and fit the others again after each."""
    parameters = Parameters(fit.form, target)
    values, free, misfit = parameters.values, parameters.free, fit.misfit
    untried, is_exponent = free.copy(), parameters.is_exponent
    facts = row_facts(target.rows, in_series=False)
    while untried.any():
        covariance = parameters.covariance(values, free) * misfit * target.rows / facts
        snap = _best_snap(values[free], covariance.diagonal(), untried[free], is_exponent[free])
        if snap is None:
            break
        i, simple = snap
        place = tuple(np.argwhere(free)[i])
        trial, trial_free = values.copy(), free.copy()
        trial[free] += covariance[i] / covariance[i, i] * (simple - values[place])
        trial[place], trial_free[place], untried[place] = simple, False, False
        trial, trial_misfit = parameters.descend(trial, trial_free, 6)
        if facts * log(trial_misfit / misfit) < _LARGEST_RISE:
            values, free, misfit = trial, trial_free, trial_misfit
    return scored(parameters.rebuilt(values, free), misfit, target)


def _best_snap(
    values: Floats, variances: Floats, untried: Flags, is_exponent: Flags
) -> tuple[int, float] | None:
    """The place of the value that gains most by being simple, and that simple value.

    The more precisely a value is known, the less likely it is to lie near a simple one by chance.
    """
    candidates = untried & (variances > 0)
    if len(places := np.flatnonzero(candidates & is_exponent)):
        variance = variances[places, None]
        rises = (values[places, None] - _EXPONENTS) ** 2 / variance
        gains = np.maximum(FREE_EXPONENT, 2 - np.log(variance)) - _EXPONENT_PRICES - rises
        gains[rises > _LARGEST_RISE] = 0
        place, simple = divmod(int(gains.argmax()), len(_EXPONENTS))
        if gains[place, simple] > 0:
            return int(places[place]), float(_EXPONENTS[simple])
    best, best_gain = None, 0.0
    for i in np.flatnonzero(candidates & ~is_exponent).tolist():
        value, spread = float(values[i]), float(variances[i])
        worth = -3 - log(spread)
        # Beside another empirical number, a constant such as π/2 would be a coincidence.
        is_pinned = spread < EXACT or (len(values) == 1 and spread < _PINNED**2)
        for constant in constants_near(value, min((_LARGEST_RISE * spread) ** 0.5, 0.3)):
            gain = worth - constant.price - (value - constant.logarithm) ** 2 / spread
            if gain > best_gain and (is_pinned or constant.is_whole):
                best, best_gain = (i, constant.logarithm), gain
    return best


def rounded(form: Form, target: Target) -> Form | None:
    """The form fitted to the target, with its free values at as few digits as keep its accuracy.

    None if it cannot be evaluated or printed.
    """
    parameters = Parameters(form, target)
    values, best = parameters.descend(parameters.values, parameters.free)
    exponents = parameters.free & parameters.is_exponent
    constants = parameters.free & ~parameters.is_exponent
    for digits in range(3, 16):
        trial = values.copy()
        trial[exponents] = [significant(value, digits) for value in values[exponents]]
        trial[constants] -= ((trial - values) @ target.design.mean(axis=1))[constants[:, 0]]
        trial, misfit = parameters.descend(trial, constants, 4)
        if misfit <= 1.01 * best:
            break
    # What is printed of an argument b Π^p as (Π/Π₀)^p is Π₀.
    roots, form = np.ones(values.shape), parameters.rebuilt(trial, parameters.free)
    for row, part in enumerate(monomials(form)):
        if all(part is not term.monomial for term in form):
            roots[row] = -reference_power(part) or 1.0
    printed = trial[constants] / roots[constants]
    if not (best < np.inf and (np.abs(printed) < _LARGEST_LOGARITHM).all()):
        return None
    for digits in range(3, 16):
        trial[constants] = roots[constants] * [log(significant(exp(v), digits)) for v in printed]
        if target.misfit(parameters.evaluate(trial)[0]) <= 1.02 * best:
            break
    return parameters.rebuilt(trial, parameters.free)


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
