"""Move a form's values to simple ones where the data allows, and round the others."""

from math import exp, log

import numpy as np

from ..base.arrays import Flags, Floats
from .forms import Form, Term, reference_powers
from .polishing import FormFit, Parameters, balanced, polished, scored
from .simple_values import EXPONENT_PRICES, FREE_CONSTANT, FREE_EXPONENT, constants_near
from .target import Target

# The rise in χ² that a simple value may cost: 2.7 standard deviations.
_LARGEST_RISE = 7.3
# Beyond this, a constant is not a floating-point number.
_LARGEST_LOGARITHM = 650
_EXPONENTS = np.array(list(EXPONENT_PRICES))
_EXPONENT_PRICES = np.array(list(EXPONENT_PRICES.values()))


def snapped(fit: FormFit, target: Target) -> FormFit:
    """Snap one value at a time, exponents first, and fit the others again after each."""
    parameters = Parameters(fit.form, target)
    values, free, misfit = parameters.values, parameters.free, fit.misfit
    evidence = target.evidence
    untried = free.copy()
    while untried.any():
        covariance = covariance_of(parameters, values, free) * misfit * target.rows / evidence
        moves = _moves(parameters, values, free, untried, covariance)
        # All the moves at once are quick; one alone is safe where the misfit is far from quadratic.
        for trial, trial_free in moves[-1:] + moves[:-1][:1]:
            trial, trial_misfit = parameters.descend(trial, trial_free, 6)
            allowed = _LARGEST_RISE + 2 * (free.sum() - trial_free.sum() - 1)
            if evidence * log(trial_misfit / misfit) < allowed:
                values, free, misfit = trial, trial_free, trial_misfit
                break
        if not moves:
            break
        untried &= free & moves[0][1]
    return scored(parameters.rebuilt(values, free), misfit, target)


def pruned(fit: FormFit, target: Target) -> FormFit:
    """The form without the terms and factors that do not pay for their length."""
    parameters = Parameters(fit.form, target)
    slopes = parameters.evaluate(parameters.values)
    moves = parameters.centring(parameters.free)
    jacobian = moves @ parameters.jacobian(*slopes, parameters.free)
    variances = np.zeros(parameters.free.shape)
    variances[parameters.free] = _inverse_normal(jacobian).diagonal() * fit.misfit
    # A coefficient that is known to within a quarter cannot be zero.
    doubtful = iter(variances[:, 0] > 0.06)
    shorter = []
    for i, (first, factors) in enumerate(fit.form):
        before, after = fit.form[:i], fit.form[i + 1 :]
        if next(doubtful) and len(fit.form) > 1:
            shorter.append(before + after)
        for j, factor in enumerate(factors):
            if sum(next(doubtful) for _ in factor.arguments):
                shorter.append((*before, Term(first, factors[:j] + factors[j + 1 :]), *after))
    fits = (polished(balanced(form, target), target, 4) for form in shorter)
    best = min(fits, key=lambda each: each.score, default=fit)
    return pruned(best, target) if best.score < fit.score else fit


def _inverse_normal(jacobian: Floats) -> Floats:
    normal = jacobian @ jacobian.T
    sizes = np.sqrt(normal.diagonal()) + 1e-100
    normal = normal / sizes / sizes[:, None] + 1e-13 * np.eye(len(sizes))
    if not np.isfinite(normal).all():
        return normal * np.nan
    return np.linalg.inv(normal) / sizes / sizes[:, None]


def covariance_of(parameters: Parameters, values: Floats, free: Flags) -> Floats:
    """Of the free values, for residuals of unit variance."""
    moves = parameters.centring(free)
    jacobian = moves @ parameters.jacobian(*parameters.evaluate(values), free)
    return moves.T @ _inverse_normal(jacobian) @ moves


def _moves(
    parameters: Parameters, values: Floats, free: Flags, untried: Flags, covariance: Floats
) -> list[tuple[Floats, Flags]]:
    """The values and free flags after each further snap, as far as the covariance foresees them."""
    rows, columns = np.nonzero(free)
    is_exponent = (columns > 0) | (rows >= parameters.monomials)
    current, still_free = values[free], np.ones(len(rows), dtype=bool)
    moves = []
    while choice := _best_snap(current, covariance, still_free, untried[free], is_exponent):
        i, simple = choice
        pull = np.where(still_free, covariance[i] / covariance[i, i], 0.0)
        current = current + pull * (simple - current[i])
        covariance = covariance - pull[:, None] * covariance[i]
        current[i], still_free[i] = simple, False
        moved, moved_free = values.copy(), free.copy()
        moved[free], moved_free[free] = current, still_free
        moves.append((moved, moved_free))
    return moves


def _best_snap(
    values: Floats, covariance: Floats, free: Flags, untried: Flags, is_exponent: Flags
) -> tuple[int, float] | None:
    """The value that gains most by being simple, and that simple value.

    The more precisely a value is known, the less likely it is to lie near a simple one by chance.
    """
    variances = covariance.diagonal()
    # Beside an empirical exponent, a constant such as π/2 would be a coincidence.
    is_empirical = (free & is_exponent).any()
    candidates = free & untried & (variances > 0)
    places = np.flatnonzero(candidates & is_exponent)
    if len(places):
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
        worth = max(FREE_CONSTANT - 3, -4 - log(spread))
        for constant in constants_near(value, min((_LARGEST_RISE * spread) ** 0.5, 0.3)):
            gain = worth - constant.price - (value - constant.logarithm) ** 2 / spread
            if gain > best_gain and not (is_empirical and (constant.pi_power or constant.root)):
                best, best_gain = (i, constant.logarithm), gain
    return best


def rounded(form: Form, target: Target) -> FormFit:
    """The form fitted to the target, with its free values at as few digits as keep its accuracy."""
    parameters = Parameters(form, target)
    values, best = parameters.descend(parameters.values, parameters.free)
    constants = parameters.free.copy()
    constants[:, 1:] = constants[parameters.monomials :] = False
    exponents = parameters.free & ~constants
    if not (best < np.inf and (np.abs(values[constants]) < _LARGEST_LOGARITHM).all()):
        return scored(form, np.inf, target)
    middle, misfit = target.design.mean(axis=1), best
    for digits in range(3, 16) if exponents.any() else ():
        trial = values.copy()
        trial[exponents] = [significant(value, digits) for value in values[exponents]]
        trial[constants] -= ((trial - values) @ middle)[constants[:, 0]]
        trial, misfit = parameters.descend(trial, constants, 4)
        if misfit <= 1.01 * best:
            values = trial
            break
    # What is printed of b Π^p as (Π/Π₀)^p is Π₀.
    powers = reference_powers(parameters.rebuilt(values, parameters.free))
    roots = [-(power or -1.0) for power, free in zip(powers, constants[:, 0], strict=False) if free]
    if (np.abs(values[constants] / roots) > _LARGEST_LOGARITHM).any():
        return scored(form, np.inf, target)
    for digits in range(3, 16):
        trial = values.copy()
        trial[constants] = [
            root * log(significant(exp(value / root), digits))
            for value, root in zip(values[constants], roots, strict=True)
        ]
        misfit = target.misfit(parameters.evaluate(trial)[0])
        if misfit <= 1.02 * best:
            break
    return scored(parameters.rebuilt(trial, parameters.free), misfit, target)


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
