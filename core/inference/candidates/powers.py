"""Scales that are a simple one times estimated powers of simple groups, as in Nu/Pr^0.4."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from .. import rules
from ..model.fit import LinkFit
from .lattice import expected_misfit
from .space import Space

_BEAM, _MOST_POWERS, _PROPOSED = 6, 5, 2


@dataclass(frozen=True, eq=False)
class Powers:
    """scale: (inputs,), with the estimated powers of the (any, inputs) `groups` in it.

    misfit: the rise that is expected over the fit whose scale is wholly free.
    """

    scale: Floats
    groups: Floats
    price: float
    misfit: float


def propose_powers(space: Space, fit: LinkFit) -> list[Powers]:
    """The best few, by a beam search in the quadratic form of a fit whose scale is free."""
    data, prices = space.data, space.prices
    groups, group_prices = prices.simple_groups
    scales, scale_prices = prices.simple_scales
    logged = ~groups[:, data.linear].any(axis=1)
    groups, costs = groups[logged], group_prices[logged] + rules.ESTIMATE_PRICE
    sizes, axes = np.linalg.eigh(fit.posterior.covariance)
    to_errors = fit.across.T @ axes / np.sqrt(np.maximum(sizes, 1e-20))
    gaps = (fit.model.shift - (scales - data.reference) @ data.from_exponents) @ to_errors
    ways = groups @ data.from_exponents
    beside = np.linalg.norm(ways @ fit.across.T, axis=1) > 1e-6 * np.linalg.norm(ways, axis=1)
    ways = ways @ to_errors * beside[:, None]

    found, beam = list[Powers](), list[tuple[int, ...]]([()])
    for _ in range(min(len(fit.across), _MOST_POWERS) if len(groups) else 0):
        options: dict[tuple[int, ...], tuple[float, int, float]] = {}
        for chosen in beam:
            misfits = expected_misfit(_left(gaps, ways, chosen), fit.response)
            totals = misfits + scale_prices + (costs + costs[list(chosen)].sum())[:, None]
            for added in np.argsort(totals.min(axis=1).round(6), kind="stable")[:_BEAM].tolist():
                if np.isfinite(totals[added, scale := int(totals[added].round(6).argmin())]):
                    option = totals[added, scale], scale, misfits[added, scale]
                    options[tuple(sorted((*chosen, added)))] = option
        beam = sorted(options, key=lambda each: round(options[each][0], 6))[:_BEAM]
        for chosen in beam[:1]:
            (total, scale, misfit), own = options[chosen], list(chosen)
            powers = np.linalg.lstsq(ways[own].T, gaps[scale], rcond=None)[0]
            exponents = scales[scale] + powers @ groups[own]
            found.append(Powers(exponents, groups[own], total - misfit, misfit))
    return sorted(found, key=lambda each: each.price + each.misfit)[:_PROPOSED]


def _left(gaps: Floats, ways: Floats, chosen: tuple[int, ...]) -> Floats:
    """(ways, gaps) the square of what stays of each gap beside the chosen ways and one more.

    It is infinite for a way that adds nothing to the chosen ones.
    """
    axes = np.linalg.qr(ways[list(chosen)].T)[0]
    gaps, rest = gaps - gaps @ axes @ axes.T, ways - ways @ axes @ axes.T
    lengths = np.sum(rest**2, axis=1)
    new = lengths > 1e-12 * np.sum(ways**2, axis=1)
    left = np.sum(gaps**2, axis=1) - (rest @ gaps.T) ** 2 / np.where(new, lengths, 1.0)[:, None]
    return np.where(new[:, None], np.abs(left), np.inf)
