"""A quick look at the laws that the cheapest groups and scales make, by polynomial regression."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...algebra.spans import beside
from ...base.arrays import Floats
from ...search.whitening import WhitenedData
from .. import rules
from .candidate import Candidate

_GROUPS, _ROWS, _BEAM, _DEEPEST, _DEGREE = 24, 400, 6, 4, 4


@dataclass(frozen=True, eq=False)
class PlainLaw:
    """lead: by how much it is expected to score above the law that it was set against."""

    groups: Floats
    scale: Floats
    lead: float


def plain_laws(leader: Candidate) -> list[PlainLaw]:
    """The laws of cheap groups that a beam search finds, the most promising first.

    Each is scored as a candidate is, but with a polynomial for its link. So is the `leader`.
    """
    data, prices, fixed = leader.data, leader.space.prices, leader.space.settings.groups
    groups, group_prices = (each[:_GROUPS] for each in prices.simple_groups)
    scales, scale_prices = prices.simple_scales
    regression = _Regression(data, np.vstack([groups, leader.groups]), [*scales, leader.scale])
    facts = leader.fit.response.facts
    own = np.arange(len(leader.groups))[None] + len(groups)
    bar = (
        facts * regression.misfits(own)[0, -1]
        + leader.exponent_price
        + rules.GROUP_PRICE * own.size
    )
    laws, beam = [], list[tuple[int, ...]]([()])
    for count in range(min(fixed or _DEEPEST, data.size) + 1):
        sets = _wider(groups, beam) if count else np.zeros((1, 0), dtype=int)
        if not len(sets):
            break
        scores = facts * regression.misfits(sets)[:, :-1] + scale_prices
        scores += (group_prices[sets].sum(axis=1) + rules.GROUP_PRICE * count)[:, None]
        best = np.argsort(scores.min(axis=1).round(6), kind="stable")[:_BEAM]
        beam = [tuple(sets[i]) for i in best]
        if fixed in (None, count) and (count or data.free_scale or data.sample.output.dimension):
            for i in best:
                scale = scales[scores[i].round(6).argmin()]
                laws.append(PlainLaw(groups[sets[i]], scale, float(scores[i].min() - bar)))
    return sorted(laws, key=lambda law: law.lead)


def _wider(groups: Floats, beam: list[tuple[int, ...]]) -> np.ndarray:
    """(sets, places) each set of the beam with one more group; each span once, at its cheapest."""
    sets = {
        tuple(sorted((*chosen, int(added))))
        for chosen in beam
        for added in np.flatnonzero(np.abs(beside(groups, groups[list(chosen)])).sum(axis=1) > 1e-6)
    }
    if not sets:
        return np.zeros((0, 0), dtype=int)
    places = np.array(sorted(sets, key=lambda each: (sum(each), each)))
    probe = np.sqrt(np.arange(groups.shape[1]) + np.pi)
    keys = np.sum((probe @ np.linalg.qr(groups[places].mT)[0]) ** 2, axis=1).round(8)
    return places[np.sort(np.unique(keys, return_index=True)[1])]


class _Regression:
    """Least squares of the scaled output on each group's powers and the products of two groups."""

    def __init__(self, data: WhitenedData, groups: Floats, scales: list[Floats]) -> None:
        logs, y = data.logs[:_ROWS] - data.centre, data.sample.y[:_ROWS]
        values = groups @ logs.T
        values /= values.std(axis=1, keepdims=True) + 1e-12
        self._count, self._rows = len(groups), len(y)
        self._pairs = np.zeros((len(groups), len(groups)), dtype=int)
        first, second = np.triu_indices(len(groups), 1)
        self._pairs[first, second] = _DEGREE * len(groups) + np.arange(len(first))
        powers = [values**degree for degree in range(1, _DEGREE + 1)]
        features = np.vstack([*powers, values[first] * values[second]])
        features -= features.mean(axis=1, keepdims=True)
        log_scales = (np.array(scales) @ logs.T).clip(-100, 100)[:, None]
        if data.classes:
            targets, self._units = data.members[:, :_ROWS] + 0 * log_scales, np.zeros(len(scales))
        elif data.one_signed:
            targets, self._units = np.log(np.abs(y)) - log_scales, np.zeros(len(scales))
        else:
            targets = y / np.abs(y).max() / np.exp(log_scales)
            self._units = 2 * log_scales.mean(axis=(1, 2))
        targets = targets - targets.mean(axis=2, keepdims=True)
        self._normal, self._moments = features @ features.T, np.tensordot(features, targets, (1, 2))
        self._totals = np.sum(targets**2, axis=(1, 2))

    def misfits(self, sets: np.ndarray) -> Floats:
        """(sets, scales) the log mean square of each, with Akaike's correction."""
        columns = [sets + degree * self._count for degree in range(_DEGREE)]
        columns += [self._pairs[a, b][:, None] for a, b in combinations(sets.T, 2)]
        chosen = np.hstack(columns)
        size = chosen.shape[1]
        normal = self._normal[chosen[:, :, None], chosen[:, None]] + 1e-3 * np.eye(size)
        moments = self._moments[chosen]
        columns_of_all = moments.reshape(*chosen.shape, moments.shape[2] * moments.shape[3])
        solved = np.linalg.solve(normal, columns_of_all)
        left = self._totals - np.sum(moments * solved.reshape(moments.shape), axis=(1, 3))
        spare = max(1 - (size + 1) / self._rows, 0.01)
        squares = np.maximum(left, 1e-6 * self._totals.min() + 1e-300) / spare**2
        return np.log(squares) + self._units
