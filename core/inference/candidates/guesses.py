"""First guesses at unknown origins, and the ways in which a difference can enter a law.

The side of the rows on which an origin lies cannot be found by small steps. So each side gets a
few quick fits, without an ensemble, and the most promising get a whole search.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from ...algebra.basis import first_basis, lifted_basis, may_lift
from ...base.arrays import Floats
from ...base.difference import OUTPUT, Difference, difference_of
from ...base.sample import Sample
from ...search.whitening import whiten
from ...settings import Settings
from .. import rules
from ..model.coordinates import fitted_differences
from ..model.design import Design
from ..model.fit import LinkFit, refine
from ..model.link import MISFIT, fresh_fit, widened
from ..model.neurons import can_fit
from ..model.response import first_response
from .prices import Prices
from .starts import Starts

# Where an origin is first put: beyond the rows by these shares of their range, and among them at
# these quantiles.
_BEYOND, _AMONG = (0.02, 0.5), (0.25, 0.5, 0.75)
_STEPS, _MOST_GROUPS, _ROWS = 12, 2, 300
# A second side is searched too if its quick fit scores less than this above the first's.
_CLOSE = 80.0


@dataclass(frozen=True, eq=False)
class _Guess:
    """`sample` has the origins at which the fit ended."""

    sample: Sample
    fit: LinkFit

    @property
    def score(self) -> float:
        return self.fit.misfit + rules.GROUP_PRICE * self.fit.groups


def guesses(sample: Sample, design: Design, settings: Settings) -> list[Sample]:
    """The sample with each set of differences that is worth a search."""
    best = [sample]
    unknown = [part.place for part in sample.differences if part.unknown]
    # The output comes first, and again after the inputs, since each guess helps the next.
    for place in sorted(unknown) + [OUTPUT] * (OUTPUT in unknown and len(unknown) > 1):
        tried = [
            _tried(with_difference(best[0], each), design, settings)
            for each in _starts(best[0], place)
        ]
        leader = _promising(tried, place)
        best = [each.sample for each in leader] if place != OUTPUT else _moved(best, leader[0])
    return [other for each in best for other in _with_signs(each)]


def quick_score(sample: Sample, design: Design, settings: Settings) -> float:
    """The score of a few quick fits, with the better way to take an input that changes sign."""
    return min(_tried(each, design, settings).score for each in _with_signs(sample))


def with_output_origin(sample: Sample, origin: float = 0.0, *, unknown: bool = True) -> Sample:
    return with_difference(sample, Difference(OUTPUT, origin, unknown=unknown))


def with_difference(sample: Sample, new: Difference) -> Sample:
    others = (part for part in sample.differences if part.place != new.place)
    return replace(sample, differences=tuple(sorted((*others, new), key=attrgetter("place"))))


def _moved(samples: list[Sample], guess: _Guess) -> list[Sample]:
    return [
        guess.sample,
        *(with_output_origin(each, float(guess.sample.origin)) for each in samples[1:]),
    ]


def _with_signs(sample: Sample) -> Iterator[Sample]:
    """An input that changes sign may act by its magnitude, or keep its sign in a group."""
    given = (p for p in sample.differences if p.place != OUTPUT and not (p.unknown or p.odd))
    if (part := next((p for p in given if p.side == "either"), None)) is None:
        yield sample
        return
    values = part.column(sample.x)
    # An output that counts from another column has a sign of its own; a fitted origin may move.
    rise = sample.y - sample.origin if np.ndim(sample.origin) or not sample.origin else 0 * sample.y
    odd = _agreement(part.signs(values), rise) > 1 - rules.LEVEL_WIDTH
    yield with_difference(sample, replace(part, odd=odd))
    signed = difference_of(part.place, values, side="signed")
    yield with_difference(sample, replace(signed, base=part.base))


def _agreement(signs: Floats, y: Floats) -> float:
    """1 where an output of both signs has these signs, or their opposites; 0 by chance."""
    if not (y.min() < 0 < y.max() and signs.min() < signs.max()):
        return 0.0
    return float(abs(np.mean(np.sign(y[signs > 0])) - np.mean(np.sign(y[signs < 0]))) / 2)


def _starts(sample: Sample, place: int) -> Iterator[Difference]:
    values = sample.column(place)
    low, high = float(values.min()), float(values.max())
    if place == OUTPUT:
        margin = _BEYOND[0] * (high - low)
        for origin in (low - margin, high + margin, float(np.median(values))):
            yield Difference(OUTPUT, origin, unknown=True)
        return
    # Values that span decades may have their origin much nearer than any share of their range.
    for origin in {low - share * (high - low) for share in _BEYOND} | ({0.0} if low > 0 else set()):
        yield difference_of(place, values, origin, "above", unknown=True)
    for share in _BEYOND:
        yield difference_of(place, values, high + share * (high - low), "below", unknown=True)
    others = [part for part in sample.differences if part.place != place]
    if any(p.side == "signed" or p.odd or not (p.unknown or p.place == OUTPUT) for p in others):
        return  # One difference at most may change its sign.
    for origin in np.quantile(values, _AMONG):
        yield difference_of(place, values, origin, "signed", unknown=True)
    if not any(part.place == OUTPUT for part in others):
        order = np.argsort(values, kind="stable")
        signs = np.sign(sample.y[order])
        cut = int(np.abs(np.cumsum(signs - signs.mean()))[:-1].argmax())
        turn = difference_of(place, values, values[order[cut : cut + 2]].mean(), unknown=True)
        if _agreement(turn.signs(values), sample.y) > 1 - rules.LEVEL_WIDTH:
            yield replace(turn, odd=True)


def _tried(sample: Sample, design: Design, settings: Settings) -> _Guess:
    lifts = may_lift(sample, settings)
    basis = lifted_basis(sample, settings.scale) if lifts else first_basis(sample, settings)
    data = whiten(basis, settings, rows=_ROWS)
    categories = replace(design, factors=(), main=0).take(data.positions)
    starts, response, free = Starts(Prices(data)), first_response(data, categories), data.free_scale
    fits = [starts.ground(response)]
    for groups in range(1, min(_MOST_GROUPS, data.size) + 1):
        if fits[-1].perfect or not can_fit(response, groups):
            break
        # An origin that has run away with too few groups would not come back.
        ways = starts.ways(fits[-1])
        trials = [
            fresh_fit(response, way[None], data.trend, fit_span=True, fit_scale=free, steps=_STEPS)
            if groups == 1
            else refine(response, widened(fits[-1], way), fit_span=True, fit_scale=free, steps=8)
            for way in ways
        ]
        fits.append(min(trials, key=MISFIT).refitted())
    best = min((_Guess(sample, fit) for fit in fits), key=attrgetter("score"))
    for part in fitted_differences(data, best.fit.model.origins):
        sample = with_difference(sample, _settled(sample, part)) if part.unknown else sample
    return _Guess(sample, best.fit)


def _settled(sample: Sample, part: Difference) -> Difference:
    """A signed difference whose origin has left the rows has one sign after all."""
    if part.place == OUTPUT:
        return part
    values, side = sample.x[:, part.place], part.side
    if side == "signed" and not values.min() <= part.origin <= values.max():
        side = "above" if part.origin < values.min() else "below"
    settled = difference_of(part.place, values, part.origin, side, unknown=True)
    return replace(settled, odd=part.odd)


def _promising(tried: list[_Guess], place: int) -> list[_Guess]:
    """The best guess, and the best on another side if its error is not much larger."""

    def side(guess: _Guess) -> str:
        return next(part.side for part in guess.sample.differences if part.place == place)

    first, *others = sorted(tried, key=attrgetter("score"))
    close = [each for each in others if side(each) != side(first)]
    return [first, *(each for each in close[:1] if each.score < first.score + _CLOSE)]
