"""Giving a ridge its units, and more of them while they help."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from .refine import Fit, refine, spread
from .ridge import Chart, Ridge, bare_ridge
from .target import Target

_CANDIDATES = 48
_MOST_UNITS = 48
_PARAMETERS_PER_ROW = 0.7


def most_units(target: Target, groups: int) -> int:
    """The units that the rows can pay for. With more, a fit could pass through the noise."""
    others = (groups + 1) * (len(target.z) - groups + 1) + groups * target.signed
    affordable = int((_PARAMETERS_PER_ROW * target.distinct - others) / (groups + 2))
    return min(affordable, 8 + 10 * groups, _MOST_UNITS) if groups else 0


def first_units(target: Target, groups: int) -> int:
    return min(1 + 3 * groups, max(most_units(target, groups), 1)) if groups else 0


def fresh_fit(
    target: Target,
    span: Floats,
    trend: Floats,
    random: np.random.Generator,
    *,
    turn: bool,
    slide: bool,
    steps: int,
) -> Fit:
    """A new link on `span`. `trend` is a first guess at the power law that the output follows."""
    ridge = bare_ridge(span, trend * slide, trend)
    ridge = with_units(target, ridge, first_units(target, len(span)), random)
    return refine(target, ridge, turn=turn, slide=slide, steps=steps)


def with_units(target: Target, ridge: Ridge, count: int, random: np.random.Generator) -> Ridge:
    """Add `count` units, chosen greedily among random ones, and solve for all the heights."""
    chart = Chart(target, ridge, turn=False, slide=False)
    predicted = chart.predict(chart.start)
    gain = chart.gain
    u = np.vstack([ridge.span @ target.z, np.ones(target.rows)])
    residuals = target.values - predicted
    centred = residuals - (np.median(residuals) if target.logarithmic else 0)
    root_weights = (1 + (centred / (4 * spread(centred) + target.floor)) ** 2) ** -0.3

    pool = _random_units(u, np.abs(centred) * root_weights, _CANDIDATES + count, random)
    weights = np.hstack([ridge.weights, pool])
    columns = np.vstack([u, np.tanh(weights.T @ u)]) * (gain * root_weights)
    held = len(u) + ridge.units
    normal = columns @ columns.T
    penalty = (0.3 * spread(centred) / target.size) ** 2 + 1e-10 * normal.trace() / len(normal)
    normal[np.diag_indices_from(normal)] += penalty
    moments = columns @ (residuals * root_weights)

    chosen = list(range(held))
    explained = np.linalg.solve(normal[:held, :held], normal[:held]).T
    rest, left = normal - explained @ normal[:held], moments - explained @ moments[:held]
    for _ in range(count):
        merit = left**2 / np.maximum(rest.diagonal(), penalty)
        merit[chosen] = -1
        best = int(merit.argmax())
        share = rest[best] / max(rest[best, best], penalty)
        rest, left = rest - np.outer(share, rest[best]), left - share * left[best]
        chosen.append(best)
    change = np.linalg.solve(normal[np.ix_(chosen, chosen)], moments[chosen])
    linear = change[: ridge.groups]
    return replace(
        ridge,
        tilt=ridge.tilt + linear * (not target.signed),
        slopes=ridge.slopes + linear * target.signed,
        level=ridge.level + float(change[ridge.groups]),
        weights=weights[:, np.array(chosen[len(u) :], dtype=int) - len(u)],
        gentle=ridge.gentle and not count,
        heights=np.append(ridge.heights, np.zeros(count)) + change[len(u) :],
    )


def _random_units(u: Floats, misfit: Floats, count: int, random: np.random.Generator) -> Floats:
    """(groups + 1, count) weights of units that bend near the rows that are fitted worst."""
    directions = random.standard_normal((len(u) - 1, count))
    directions *= np.exp(
        random.uniform(-0.9, 1.2 + 1.3 / max(len(u) - 1, 1) ** 2, count)
    ) / np.linalg.norm(directions, axis=0).clip(1e-9)
    odds = np.cumsum(misfit**2 + 1e-300)
    rows = np.searchsorted(odds, random.uniform(0, odds[-1], count)).clip(max=len(odds) - 1)
    biases = random.normal(0, 0.5, count) - np.sum(directions * u[:-1, rows], axis=0)
    return np.vstack([directions, biases])


def calmed(fit: Fit, random: np.random.Generator, slack: float = 1.0) -> Fit:
    """Prefer a gentle link if it does as well: one that chases noise pulls the groups along."""
    target, ridge = fit.target, fit.ridge
    if not fit.groups or fit.freedom < 0.02 * target.rows or fit.error < (0.02 * target.size) ** 2:
        return fit
    units = 1 + 3 * fit.groups
    start = replace(
        ridge,
        weights=random.normal(0, 0.5, (fit.groups + 1, units)),
        heights=np.zeros(units),
        gentle=True,
    )
    gentle = refine(target, with_units(target, start, 0, random), turn=fit.turn, slide=fit.slide)
    if gentle.freedom > _PARAMETERS_PER_ROW * target.distinct:
        return fit
    return gentle if gentle.guarded_error < slack * fit.guarded_error else fit


def for_prediction(fit: Fit, seed: int) -> Fit:
    """The last polish. A gentle link gets some slack, since it strays less beyond the rows."""
    random = np.random.default_rng([seed, 7])
    return _mended(calmed(fit.pooled(), random, slack=1.15), random)


def _mended(fit: Fit, random: np.random.Generator) -> Fit:
    """On almost noise-free rows the robust loss can give up on a hard corner. Try it once more."""
    target = fit.target
    reach = 10 * target.floor

    def abandoned(one: Fit) -> int:
        return int((np.abs(one.residuals) > reach).sum())

    if not fit.groups or spread(fit.residuals) > reach / 5 or not abandoned(fit):
        return fit
    lenient = replace(target, floor=3 * reach)
    ridge = refine(lenient, fit.ridge, turn=fit.turn, slide=fit.slide).ridge
    other = grown(refine(target, ridge, turn=fit.turn, slide=fit.slide, steps=60), random)
    return other if abandoned(other) < abandoned(fit) and other.error < 1.5 * fit.error else fit


def grown(fit: Fit, random: np.random.Generator) -> Fit:
    """Add units while the held-out error falls: a stiff link makes an extra group look useful."""
    target = fit.target
    most = most_units(target, fit.groups)
    while fit.groups and not fit.perfect and fit.ridge.units < most:
        count = min(max(3, fit.ridge.units // 2), most - fit.ridge.units)
        ridge = with_units(target, fit.ridge, count, random)
        larger = refine(target, ridge, turn=fit.turn, slide=fit.slide)
        ratio = larger.guarded_error / fit.guarded_error
        if ratio < 1 - 2 / target.rows:
            fit = larger
        if ratio > 0.93:
            break
    return fit
