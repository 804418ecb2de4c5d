"""The stretches in which a one-group curve is a power law: straight on logarithmic axes."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.sample import Sample
from ..law.formulas import Regime
from ..law.model import Model

_CUTS = 64
_FEWEST_ROWS = 6
# Shares of the range of log Π: the shortest stretch, and the least that all must cover together.
_SHORTEST, _COVERED = 0.1, 0.6
# Stretches of a decade or more may have a longer transition between them.
_COVERED_BY_DECADES = 0.4
# Along a stretch the slope may drift by a share of the curve's range of slopes, tried in turn,
_DRIFTS = (0.12, 0.05, 0.02)
# and by this share of what sets the stretch apart from a neighbour.
_DRIFT_TO_CONTRAST = 0.3


class _Lines(NamedTuple):
    """Straight lines through rows `start` to `stop`, as arrays or for one line.

    drift: how much the slope of a parabola through those rows changes from end to end.
    """

    start: Integers
    stop: Integers
    width: Floats
    slope: Floats
    intercept: Floats
    scatter: Floats
    drift: Floats
    drift_error: Floats


def find_regimes(sample: Sample, model: Model) -> tuple[Regime, ...]:
    """Power-law stretches and the transitions between them, by rising Π.

    There are none unless the law has one group and at least two distinct stretches.
    """
    if len(model.groups) != 1 or model.signed_groups(sample.inputs):
        return ()
    logs = sample.logs()
    x, z = model.log_groups(logs)[:, 0], model.scaled(logs, sample.y)
    sign = np.sign(np.median(z))
    order = np.argsort(x)
    order = order[sign * z[order] > 0]
    if len(order) < max(3 * _FEWEST_ROWS, 0.95 * len(z)) or np.abs(x).max() > 700:
        return ()
    x, y = x[order], np.log(sign * z[order])
    with np.errstate(all="ignore"):
        stretches = _stretches(x, y)
    if any(abs(stretch.intercept) > 700 for stretch in stretches):
        return ()
    regimes: list[Regime] = []
    for i, stretch in enumerate(stretches):
        low, high = np.exp(x[[stretch.start, stretch.stop - 1]]).tolist()
        if regimes:
            between = int(stretch.start - stretches[i - 1].stop)
            regimes.append(Regime("transition", regimes[-1].high, low, between))
        rows, coefficient = int(stretch.stop - stretch.start), sign * np.exp(stretch.intercept)
        regimes.append(
            Regime("power_law", low, high, rows, float(stretch.slope), float(coefficient))
        )
    return tuple(regimes)


def _noise(x: Floats, y: Floats) -> float:
    """The scatter of each row about the chord between its neighbours, robustly."""
    share = np.nan_to_num((x[1:-1] - x[:-2]) / (x[2:] - x[:-2]), nan=0.5)
    away = y[1:-1] - (1 - share) * y[:-2] - share * y[2:]
    return float(1.48 * np.median(np.abs(away) / np.sqrt(1 + share**2 + (1 - share) ** 2)))


def _lines(x: Floats, y: Floats, noise: float) -> _Lines:
    """A line for every pair of cuts that are far enough apart, from running sums."""
    marks = np.concatenate([np.linspace(x[0], x[-1], _CUTS // 2), x[:: 2 * len(x) // _CUTS + 1]])
    cuts = np.unique(np.append(np.searchsorted(x, marks), len(x)))
    first, last = np.triu_indices(len(cuts), 1)
    start, stop = cuts[first], cuts[last]
    width = x[stop - 1] - x[start]
    kept = (stop - start >= _FEWEST_ROWS) & (width >= _SHORTEST * np.ptp(x))
    start, stop, width = start[kept], stop[kept], width[kept]

    u, v = x - x.mean(), y - y.mean()
    sums = np.cumsum([u, u**2, u**3, u**4, v, u * v, u**2 * v, v**2], axis=1)
    sums = np.pad(sums, ((0, 0), (1, 0)))
    rows = stop - start
    u1, u2, u3, u4, v1, uv, u2v, v2 = (sums[:, stop] - sums[:, start]) / rows
    spread, skew = u2 - u1**2, u3 - u1 * u2
    slope = (uv - u1 * v1) / spread
    bend_spread = u4 - u2**2 - skew**2 / spread
    bend = (u2v - u2 * v1 - slope * skew) / bend_spread
    # Two levels of the group lie on a line whatever the curve.
    bend[~(bend_spread > 1e-4 * width**4)] = np.nan
    return _Lines(
        start=start,
        stop=stop,
        width=width,
        slope=slope,
        intercept=v1 + y.mean() - slope * (u1 + x.mean()),
        scatter=np.sqrt(np.abs(v2 - v1**2 - slope**2 * spread)),
        drift=np.abs(2 * bend * width),
        drift_error=2 * width * noise / np.sqrt(rows * bend_spread),
    )


def _stretches(x: Floats, y: Floats) -> list[_Lines]:
    noise = _noise(x, y)
    lines = _lines(x, y, noise)
    long = (lines.width > np.ptp(x) / 5) & (lines.drift_error < np.inf)
    for drift in _DRIFTS if long.any() else ():
        stretches = _distinct(_straight(lines, drift * float(np.ptp(lines.slope[long])), noise), x)
        covered = sum(stretch.width for stretch in stretches) / np.ptp(x)
        are_decades = all(stretch.width > np.log(10) for stretch in stretches)
        enough = _COVERED_BY_DECADES if are_decades else _COVERED
        if len(stretches) > 1 and covered >= enough and _beat_a_bend(stretches, x, y):
            return stretches
    return []


def _beat_a_bend(stretches: list[_Lines], x: Floats, y: Floats) -> bool:
    """Whether the lines follow their rows clearly better than one cubic through all rows."""
    cubic = np.polynomial.Polynomial.fit(x, y, 3)
    rows = np.concatenate(
        [np.arange(int(stretch.start), int(stretch.stop)) for stretch in stretches]
    )
    squares = sum((each.stop - each.start) * each.scatter**2 for each in stretches)
    return bool(np.sum((y - cubic(x))[rows] ** 2) > squares * (1 + 30 / len(rows)))


def _straight(lines: _Lines, tolerance: float, noise: float) -> list[_Lines]:
    """Stretches that do not overlap, taking the longest first; by rising Π."""
    straight = lines.drift < tolerance + lines.drift_error
    straight &= lines.scatter < np.hypot(1.6 * noise, tolerance * lines.width / 20)
    stretches = []
    while straight.any():
        i = int(np.where(straight, lines.width, 0).argmax())
        stretches.append(_Lines(*(column[i] for column in lines)))
        straight &= (lines.stop <= lines.start[i]) | (lines.start >= lines.stop[i])
    return sorted(stretches, key=lambda stretch: int(stretch.start))


def _distinct(stretches: list[_Lines], x: Floats) -> list[_Lines]:
    """Of two neighbours that are only pieces of one gentle bend, the shorter goes.

    So does a short stretch that only leads from one slope to the next.
    """
    for i, (left, right) in enumerate(pairwise(stretches)):
        turn, between = right.slope - left.slope, (x[left.stop - 1] + x[right.start]) / 2
        jump = right.intercept - left.intercept + turn * between
        contrast = max(abs(turn), abs(jump) / min(left.width, right.width))
        drift = max(max(each.drift, each.drift_error) for each in (left, right))
        if drift > _DRIFT_TO_CONTRAST * contrast or contrast < 0.02:
            shorter = i + int(right.width < left.width)
            return _distinct(stretches[:shorter] + stretches[shorter + 1 :], x)
    for i in range(1, len(stretches) - 1):
        left, middle, right = stretches[i - 1 : i + 2]
        on_the_way = (middle.slope - left.slope) * (right.slope - middle.slope) > 0
        if on_the_way and middle.width < min(left.width, right.width):
            return _distinct(stretches[:i] + stretches[i + 1 :], x)
    return stretches
