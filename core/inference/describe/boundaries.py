"""Where the classes of a map meet: thresholds of one group, and power laws in several."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from scipy.special import expit, stdtrit

from ...base.arrays import Flags, Floats, Integers
from ...base.sample import Sample
from ...law.classes import Boundary
from ...law.model import Link, Model
from ...names import name_group
from ..model.design import Design

# The rows nearest to a threshold decide it. Its places and its blurs are tried on a grid.
_NEAREST, _PLACES, _BLURS = 300, 81, np.geomspace(1e-4, 1, 17)
# Two classes meet if so many pairs of neighbouring rows lie one in each.
_FEWEST_PAIRS = 4
_SIMPLE = np.array(
    [0, 1, -1, 2, -2, 1 / 2, -1 / 2, 3, -3, 3 / 2, -3 / 2, 1 / 3, -1 / 3, 2 / 3, -2 / 3]
)


def find_boundaries(sample: Sample, model: Model, design: Design) -> tuple[Boundary, ...]:
    """`design` is that of the sample's rows."""
    logs, codes, link = model.log_groups(sample.logs()), sample.y.astype(int), model.link
    signed, names = model.signed_groups(sample.inputs), sample.output.classes
    assert link.logits is not None
    series = [each.codes for each in design.factors if each.levels > 2]
    lines = _thresholds(link, logs, codes) if logs.shape[1] == 1 else _lines(link, logs, codes)
    boundaries = []
    for below, above, powers, rows, start in lines if logs.size else ():
        own = [each[rows] for each in series]
        ends = _placed(logs[rows] @ powers, codes[rows] == above, start, link.logits.stray, own)
        if not powers[signed].any():
            ends = np.exp(ends.clip(-690, 690))
        elif np.count_nonzero(powers) > 1:
            continue  # A group that changes sign has no powers.
        value, low, high = ends.tolist()
        name = (
            _name(sample, powers @ np.array(model.groups)) if np.count_nonzero(powers) > 1 else None
        )
        sides = names[below], names[above]
        boundaries.append(Boundary(*sides, (*powers.tolist(),), value, (low, high), name))
    return tuple(boundaries)


def _name(sample: Sample, exponents: Floats) -> str | None:
    """Only that of the very product: its inverse has the name too, but not the value."""
    if not np.allclose(exponents, exponents.round()):
        return None
    whole = {name: round(e) for name, e in zip(sample.names, exponents, strict=True) if round(e)}
    named = name_group(whole, sample.inputs)
    return named.name if named and named.sign > 0 else None


def switches(link: Link, values: Floats) -> tuple[Floats, Integers]:
    """The places at which the class changes along one group, and the class of each stretch."""
    grid = np.union1d(values, np.linspace(values.min(), values.max(), 400))
    classes = link(grid[:, None]).astype(int)
    at = np.flatnonzero(np.diff(classes))
    return (grid[at] + grid[at + 1]) / 2, classes[np.append(0, at + 1)]


_Line = tuple[int, int, Floats, Flags, float]


def _thresholds(link: Link, logs: Floats, codes: Integers) -> Iterator[_Line]:
    x = logs[:, 0]
    places, classes = switches(link, x)
    ends = np.concatenate([[-np.inf], (places[1:] + places[:-1]) / 2, [np.inf]])
    for i, place in enumerate(places):
        rows = np.isin(codes, classes[i : i + 2]) & (x > ends[i]) & (x < ends[i + 1])
        if rows.any() and np.ptp(x[rows]):
            yield classes[i], classes[i + 1], np.ones(1), rows, place


def _lines(link: Link, logs: Floats, codes: Integers) -> Iterator[_Line]:
    """The boundaries that a straight line draws about as well as the link does."""
    chances = link.probabilities(logs)
    ranked, spreads = np.argsort(-chances, axis=1), logs.std(axis=0) + 1e-12
    points = (logs - logs.mean(axis=0)) / spreads
    from scipy.spatial import KDTree  # Slow to import, and needed only here.

    near = ranked[KDTree(points).query(points, min(7, len(points)))[1], 0]
    for first, second in combinations(range(chances.shape[1]), 2):
        meeting = ((ranked[:, 0] == first)[:, None] & (near == second)).sum()
        rows = np.isin(codes, (first, second)) & np.isin(ranked[:, 0], (first, second))
        wanted = codes[rows] == second
        if meeting < _FEWEST_PAIRS or min(wanted.sum(), (~wanted).sum()) < _FEWEST_PAIRS:
            continue
        design = np.column_stack([points[rows], np.ones(len(wanted))])
        slopes, covariance = _logistic(design, wanted)
        missed = np.sum(ranked[rows, 0] != codes[rows])
        if np.sum((design @ slopes > 0) != wanted) > missed + 1 + np.sqrt(missed):
            continue
        main = int(np.abs(slopes[:-1]).argmax())
        ratios = slopes[:-1] / slopes[main]
        moves = np.eye(len(slopes))[:-1] - np.outer(ratios, np.eye(len(slopes))[main])
        errors = np.sqrt(np.sum(moves @ covariance * moves, axis=1).clip(0)) / abs(slopes[main])
        sizes = spreads[main] / spreads
        powers = np.array(
            [_power(*each) for each in zip(ratios * sizes, errors * sizes, strict=True)]
        )
        pair = (first, second) if slopes[main] > 0 else (second, first)
        start = float(np.mean((logs[rows] @ powers)[np.argsort(np.abs(design @ slopes))[:4]]))
        yield *pair, powers, rows, start


def _logistic(design: Floats, wanted: Flags) -> tuple[Floats, Floats]:
    """Coefficients under a wide prior, which holds them where a line parts the rows cleanly."""
    slopes, prior = np.zeros(design.shape[1]), np.eye(design.shape[1]) / 30**2
    for _ in range(25):
        chances = expit(design @ slopes)
        covariance = np.linalg.inv(design.T * (chances * (1 - chances)) @ design + prior)
        slopes = slopes + 0.7 * covariance @ (design.T @ (wanted - chances) - prior @ slopes)
    return slopes, covariance


def _power(estimate: float, error: float) -> float:
    near = np.abs(_SIMPLE - estimate) <= 2 * error + 1e-9
    return float(_SIMPLE[near.argmax()] if near.any() else f"{estimate:.2g}")


def _placed(
    x: Floats, above: Flags, start: float, stray: float, series: Sequence[Integers]
) -> Floats:
    """A threshold and the ends of its interval, from its posterior under a logistic blur.

    Where no row is on the wrong side, that is the gap between the classes. The series' offsets
    show in how the threshold moves as each is left out.
    """
    rows = np.argsort(np.abs(x - start), kind="stable")[:_NEAREST]
    x, signs, span = x[rows], np.where(above[rows], 1.0, -1.0), np.ptp(x[rows]) or 1.0
    low, high = x.min(), x.max()
    for _ in range(3):  # Each grid covers what the one before found likely.
        places = np.linspace(low, high, _PLACES)
        margins = (signs * (x - places[:, None]))[:, None] / (span * _BLURS[:, None])
        terms = np.log((1 - stray) * expit(margins) + stray / 2)
        shares = _posterior(terms.sum(axis=2))
        likely = np.flatnonzero(shares > 1e-4 * shares.max())
        low, high = places[max(likely[0] - 1, 0)], places[min(likely[-1] + 1, _PLACES - 1)]
    ends = np.interp([0.5, 0.025, 0.975], np.cumsum(shares) - shares / 2, places)
    for codes in series:
        members = codes[rows] == np.unique(codes[rows])[:, None]
        if (count := len(members)) > 2:
            means = [_posterior(each) @ places for each in np.moveaxis(terms @ ~members.T, 2, 0)]
            reach = stdtrit(count - 1, 0.975) * np.std(means) * np.sqrt(count - 1)
            ends[1:] = min(ends[1], ends[0] - reach), max(ends[2], ends[0] + reach)
    return ends


def _posterior(log_likelihoods: Floats) -> Floats:
    """(places,) from (places, blurs)."""
    shares = np.exp(log_likelihoods - log_likelihoods.max()).sum(axis=1)
    return shares / shares.sum()
