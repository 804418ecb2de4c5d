"""A curve with regimes as a piecewise power law, and as a smooth blend of those pieces."""

from itertools import combinations, pairwise
from math import exp, log
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from .adequacy import SYSTEMATIC
from .forms import TERM_PRICE, Factor, Form, Monomial, Term, length, monomial
from .polishing import polished
from .simple_values import FREE_CONSTANT, constants_near
from .snapping import rounded, significant, snapped
from .starts import power_times
from .target import Target

_TRIED_ENDS, _FEWEST_ROWS = 14, 3
_BOUND_PRICE = FREE_CONSTANT + TERM_PRICE
_SHARPNESS = (2.0, 4.0, 8.0, 16.0, 32.0)


class Pieces(NamedTuple):
    """Each of `parts` holds up to its entry of `bounds`, a value of Π; the last has none.

    length: their price. A part that only joins two others is fixed by its bounds, and has none.
    """

    parts: tuple[Monomial, ...]
    bounds: tuple[float, ...]
    length: float = 0.0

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


def pieces_of(spans: Floats, target: Target, *, again: bool = True) -> Pieces | None:
    """A power law for each of the (any, 2) spans of log Π, snapped by itself.

    They are joined without a jump. None where the joints would overlap.
    """
    stretches = [_rows_within(low, high, target) for low, high in spans]
    if min(each.rows for each in stretches) < _FEWEST_ROWS:
        return None
    laws = list(map(_piece, stretches))
    parts, bounds, own = laws[:1], list[float](), spans.copy()
    for i, (left, right) in enumerate(pairwise(laws)):
        rows = _rows_within(spans[i].mean(), spans[i + 1].mean(), target)
        joint = _joined(left, right, spans[i, 1], spans[i + 1, 0], rows)
        parts, bounds = [*parts, *joint.parts[1:]], [*bounds, *joint.bounds]
        own[i, 1], own[i + 1, 0] = log(joint.bounds[0]), log(joint.bounds[-1])
    if again:  # A span can reach into a transition, whose rows have tilted its law.
        return pieces_of(own.clip(spans[:, :1], spans[:, 1:]), target, again=False)
    price = sum(length((Term(law),)) for law in laws) + _BOUND_PRICE * len(bounds)
    return Pieces(tuple(parts), tuple(bounds), price) if bounds == sorted(bounds) else None


def _rows_within(low: float, high: float, target: Target) -> Target:
    return target.take((target.design[1] >= low - 1e-9) & (target.design[1] <= high + 1e-9))


def _piece(rows: Target) -> Monomial:
    """Whole values are taken where they move the piece by no more than a systematic error."""
    fit, x = polished(power_times(None, rows), rows), rows.design[1]
    sign, (size, slope), _ = fit.form[0].monomial
    allowed = min(SYSTEMATIC, 2 * fit.misfit**0.5)
    if abs(slope - round(slope)) * x.std() > allowed:
        part = snapped(fit, rows).form[0].monomial
    else:
        size += (slope - round(slope)) * x.mean()
        whole = [each.logarithm for each in constants_near(size, allowed) if each.is_whole]
        part = monomial([round(slope)], (*whole, size)[0], sign, free=not whole)
    return (rounded((Term(part),), rows) or fit.form)[0].monomial


def _joined(left: Monomial, right: Monomial, end: float, start: float, rows: Target) -> Pieces:
    """The two laws, meeting where they cross or by a third between them, whichever fits better.

    end, start: log Π where the stretch of `left` ends, and where that of `right` starts.
    """
    (size, slope), (next_size, next_slope) = left.values, right.values
    first, last = rows.design[1].min(), rows.design[1].max()
    crossing = np.clip(np.divide(next_size - size, slope - next_slope), first, last)
    options = [Pieces((left, right), (significant(exp(crossing), 3),))]
    margin = (last - first) / 8
    tried = np.linspace(max(end - margin, first), min(start + margin, last), _TRIED_ENDS)
    places = sorted({significant(exp(each), 2 + (margin < 0.2)) for each in tried})
    for low, high in combinations(places, 2):
        bottom, top = size + slope * log(low), next_size + next_slope * log(high)
        power = significant((top - bottom) / log(high / low), 3)
        if abs(front := bottom - power * log(low)) < 600:
            joint = monomial([power], log(significant(exp(front), 3)), left.sign, free=False)
            options.append(Pieces((left, joint, right), (low, high), _BOUND_PRICE))
    scores = [rows.rows * log(rows.misfit(p.evaluate(rows)[0])) + p.length for p in options]
    return options[int(np.argmin(scores))]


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
        return (Term(pieces.parts[0], tuple(factors)),)

    reach = np.abs(target.design[1]).max() + np.ptp(target.design[1])
    fits = [polished(form(m), target) for m in _SHARPNESS if m * reach < 600 or m == _SHARPNESS[0]]
    return min(fits, key=lambda fit: fit.misfit).form
