"""A curve with regimes as a piecewise power law, and as a smooth blend of those pieces."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import exp, log
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..law.formulas import Regime
from .adequacy import SYSTEMATIC
from .forms import TERM_PRICE, Factor, Form, Monomial, Term, length, monomial
from .polishing import polished
from .simple_values import FREE_CONSTANT, constants_near
from .snapping import rounded, significant, snapped
from .target import Target

_TRIED_ENDS = 14
_FEWEST_ROWS = 6
_SHARPNESS = (2.0, 4.0, 8.0, 16.0, 32.0)


class Pieces(NamedTuple):
    """Each of `parts` holds up to its entry of `bounds`, a value of Π; the last has none."""

    parts: tuple[Monomial, ...]
    bounds: tuple[float, ...]

    @property
    def length(self) -> float:
        own = sum(length((Term(part),)) for part in self.parts if not _only_joins(part))
        return own + (FREE_CONSTANT + TERM_PRICE) * len(self.bounds)

    def evaluate(self, target: Target) -> tuple[Floats, Floats]:
        """The (rows,) values, and the (free values, rows) derivatives of their logarithms."""
        places = np.searchsorted(np.log(self.bounds), target.design[1], side="right")
        logs = np.sum(np.array([part.values for part in self.parts])[places] * target.design.T, 1)
        slopes = [
            target.design[column] * (places == number)
            for number, part in enumerate(self.parts)
            for column in np.flatnonzero(part.free)
        ]
        return self.parts[0].sign * np.exp(logs), np.reshape(slopes, (-1, target.rows))


class _Joint(Monomial):
    """The power law from the end of one piece to the start of the next. Its bounds fix it."""


def _only_joins(part: Monomial) -> bool:
    return isinstance(part, _Joint)


def pieces_of(regimes: Sequence[Regime], target: Target) -> Pieces | None:
    """The regimes' power laws, each snapped by itself, and joined without a jump."""
    stretches = [each for each in regimes if each.slope is not None]
    if len(stretches) < 2 or target.one_signed() is None:
        return None
    if (first := _pieces(stretches, target)) is None:
        return None
    # A stretch can reach into a transition, whose rows would tilt its law.
    spans = zip(first.parts, pairwise((0.0, *first.bounds, np.inf)), strict=True)
    own = (ends for part, ends in spans if not _only_joins(part))
    trimmed = [
        replace(each, low=max(each.low, low), high=min(each.high, high))
        for each, (low, high) in zip(stretches, own, strict=True)
    ]
    if trimmed == stretches or any(_rows_of(each, target).rows < _FEWEST_ROWS for each in trimmed):
        return first
    return _pieces(trimmed, target) or first


def _rows_of(stretch: Regime, target: Target) -> Target:
    x = target.design[1]
    return target.take((x >= log(stretch.low) - 1e-9) & (x <= log(stretch.high) + 1e-9))


def _pieces(stretches: Sequence[Regime], target: Target) -> Pieces | None:
    laws = [_piece(stretch, target) for stretch in stretches]
    parts = [laws[0]]
    bounds: list[float] = []
    for (left, right), ends in zip(pairwise(laws), pairwise(stretches), strict=True):
        joint = _joined(left, right, ends, target, log(bounds[-1]) if bounds else -np.inf)
        if joint is None:
            return None
        parts += joint.parts[1:]
        bounds += joint.bounds
    return Pieces(tuple(parts), tuple(bounds))


def _piece(stretch: Regime, target: Target) -> Monomial:
    """Whole values are taken where they move the piece by no more than a systematic error."""
    assert stretch.coefficient is not None and stretch.slope is not None
    own = _rows_of(stretch, target)
    x, values = own.design[1], (log(abs(stretch.coefficient)), stretch.slope)
    part = Monomial(np.sign(stretch.coefficient).item(), values, (True, True))
    fit = polished((Term(part),), own)
    allowed = min(SYSTEMATIC, 2 * fit.misfit**0.5)
    size, slope = fit.form[0].monomial.values
    if abs(slope - round(slope)) * x.std() > allowed:
        part = snapped(fit, own).form[0].monomial
        return rounded((Term(part._replace(free=(True, part.free[1]))),), own).form[0].monomial
    size += (slope - round(slope)) * x.mean()
    whole = [
        each
        for each in constants_near(size, allowed)
        if each.ratio.denominator == 1 and not (each.pi_power or each.root)
    ]
    part = monomial(
        [round(slope)], whole[0].logarithm if whole else size, part.sign, free=not whole
    )
    return rounded((Term(part),), own).form[0].monomial


def _joined(
    left: Monomial, right: Monomial, ends: tuple[Regime, Regime], target: Target, start: float
) -> Pieces | None:
    """The two laws, meeting where they cross or by a third between them, whichever fits better."""
    lows, highs = np.log([(each.low, each.high) for each in ends]).T
    first, last = max((lows[0] + highs[0]) / 2, start + 0.01), (lows[1] + highs[1]) / 2
    own = target.take((target.design[1] >= first) & (target.design[1] <= last))
    options = []
    turn = left.values[1] - right.values[1]
    if turn and first < (crossing := (right.values[0] - left.values[0]) / turn) < last:
        options.append(Pieces((left, right), (significant(exp(crossing), 3),)))
    margin = (last - first) / 8
    tried = np.linspace(max(highs[0] - margin, first), min(lows[1] + margin, last), _TRIED_ENDS)
    places = sorted({significant(exp(each), 2 + (margin < 0.2)) for each in tried})
    for low, high in ((a, b) for a, b in product(places, repeat=2) if a < b):
        rise = _log_at(right, high) - _log_at(left, low)
        slope = significant(rise / log(high / low), 3)
        size = _log_at(left, low) - slope * log(low)
        if abs(size) < 600:
            values = (log(significant(exp(size), 3)), slope)
            options.append(
                Pieces((left, _Joint(left.sign, values, (True, True)), right), (low, high))
            )

    def score(option: Pieces) -> float:
        return own.evidence * log(own.misfit(option.evaluate(own)[0])) + option.length

    return min(options, key=score, default=None) if own.rows else None


def _log_at(part: Monomial, value: float) -> float:
    return part.values[0] + part.values[1] * log(value)


def blend_of(pieces: Pieces, target: Target) -> Form:
    """The first piece, times (1 + (Π/Π₀)^m)^(change of slope / m) for each bound Π₀."""

    def form(sharpness: float) -> Form:
        factors = (
            Factor(
                "1+u",
                (monomial([sharpness], -sharpness * log(bound)),),
                significant((after.values[1] - before.values[1]) / sharpness, 4),
            )
            for (before, after), bound in zip(pairwise(pieces.parts), pieces.bounds, strict=True)
        )
        return (Term(Monomial(*pieces.parts[0]), tuple(factors)),)

    reach = np.abs(target.design[1]).max() + np.ptp(target.design[1])
    fits = [polished(form(m), target) for m in _SHARPNESS if m * reach < 600 or m == _SHARPNESS[0]]
    least = min(fit.misfit for fit in fits)
    return next(fit.form for fit in fits if fit.misfit <= 1.1 * least)
