"""The forms that may be listed, each with its standing, and the few that are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.criterion import RIVAL_MARGIN
from ..law.formulas import FittedConstant, FormulaKind
from .adequacy import Judge, Standing
from .forms import Form, Term, is_usual, length, monomials, price
from .pieces import Pieces
from .polishing import FormFit, Parameters, polished, values_of
from .snapping import rounded
from .starts import constant, power_times, thresholds
from .target import Target
from .unseen import left_out

_MOST_JUDGED, _MOST_BESIDE = 12, 2
# A form is long above this price, and so much more for each group.
_LONG, _LONG_FOR_A_GROUP = 65, 15
# The rows show a threshold where their distance from it varies this many times.
_FALL = 10


@dataclass(frozen=True, eq=False)
class Candidate:
    form: Form | Pieces
    kind: FormulaKind
    length: int
    standing: Standing

    @property
    def is_power_law(self) -> bool:
        return not (isinstance(self.form, Pieces) or self.form[1:] or self.form[0].factors)


def candidate_of(
    form: Form | Pieces, judge: Judge, kind: FormulaKind = "form", target: Target | None = None
) -> Candidate:
    """`target` has the judge's rows in other groups."""
    own = target or judge.target
    if isinstance(form, Pieces):
        (values, jacobian), size, paid = form.evaluate(own), form.length, form.length
        jacobian = jacobian * (1.0 if own.logarithmic else own.weights * values)
    else:
        parameters, size, paid = Parameters(form, own), length(form), price(form)
        values, slopes = parameters.evaluate(parameters.values)
        jacobian = parameters.jacobian(values, slopes, parameters.free)
    values = values * (own.weights / judge.target.weights)
    long = kind == "form" and paid > _LONG + _LONG_FOR_A_GROUP * own.groups
    standing = judge.standing(values, jacobian, paid, long=long)
    return Candidate(form, kind, round(size), standing)


def searched(found: Sequence[FormFit], judge: Judge) -> Iterator[Candidate]:
    """The forms that could lead or be listed, fitted again to all rows."""
    best = sorted(found, key=lambda fit: fit.score)[:_MOST_JUDGED]
    closest = sorted(found, key=lambda fit: fit.score - 0.8 * fit.price)[: _MOST_JUDGED // 4]
    for form in dict.fromkeys(fit.form for fit in best + closest):
        if _is_printable(form, judge.target):
            yield candidate_of(polished(form, judge.target, 3).form, judge)


def _is_printable(form: Form, target: Target) -> bool:
    """Not if one of its powers would overflow."""
    sizes = np.abs(target.design).max(axis=1)
    for group in target.signs:  # Near zero it has a large logarithm, but its powers only vanish.
        sizes[1 + group] = abs(target.design[1 + group].max())
    reach = np.abs([part.values for part in monomials(form)]) * sizes
    return bool(max(reach[:, 0].max(), reach[:, 1:].sum(axis=1).max()) <= 650)


def power_law(
    target: Target, symbols: Sequence[str]
) -> tuple[Form, tuple[FittedConstant, ...]] | None:
    """C Re^a Pr^b, and its constants with their intervals; None if the output changes sign."""
    if target.one_signed() is None or not (form := rounded(power_times(None, target), target)):
        return None
    parameters = Parameters(form, target)
    values, free = parameters.descend(parameters.values, parameters.free)[0], parameters.free
    total, slopes = parameters.evaluate(values)
    jacobian = parameters.jacobian(total, slopes, free)
    residuals = target.levelled(target.residuals(total))
    halves = left_out(target.levelled(jacobian), residuals, target.series).half_widths
    first, constants = form[0].monomial, []
    for place, half in zip(np.flatnonzero(free[0]).tolist(), halves, strict=True):
        # The interval is that of the best fit, and holds the value as it is printed.
        ends = np.array([values[0, place] - half, values[0, place] + half, first.values[place]])
        ends = ends if place else first.sign * np.exp(ends)
        interval = (float(ends.min()), float(ends.max())) if np.isfinite(ends).all() else None
        name = f"exponent of {symbols[place - 1]}" if place else "coefficient"
        constants.append(FittedConstant(name, float(f"{ends[-1]:.13g}"), interval))
    return form, tuple(constants)


def thresholded(judge: Judge) -> list[Candidate]:
    """At most one: a power of the distance from a threshold at which the curve is zero."""
    target, found = judge.target, []
    for start in thresholds(target):
        form = polished(start, target).form
        (factor,) = form[0].factors
        ends = values_of((Term(constant(target).monomial, (factor._replace(power=1.0),)),), target)
        if factor.power > 0 and ends.min() < ends.max() / _FALL and _is_printable(form, target):
            found.append(candidate_of(form, judge, "threshold"))
    near = (each for each in found if each.standing.near)
    return sorted(near, key=lambda each: each.standing.score)[:1]


def leader_of(candidates: Sequence[Candidate]) -> Candidate | None:
    """Of the forms near the curve, the best; or a power law, unless the best is clearly better.

    Where none is near, the closest for its length.
    """
    ours = [each for each in candidates if each.kind != "blend" and each.standing.score < np.inf]
    near = sorted((each for each in ours if each.standing.near), key=lambda c: c.standing.score)
    rivals = (each for each in near if each.standing.rivals(near[0].standing))
    closest = min(ours, key=lambda each: each.standing.misfit + each.length, default=None)
    return min(rivals, key=lambda each: not each.is_power_law, default=closest)


def beside(leader: Candidate, candidates: Sequence[Candidate]) -> list[Candidate]:
    """The usual forms that fit clearly better than all shorter ones: a few on either side."""
    front, best = [], np.inf
    for each in sorted(candidates, key=lambda each: (each.length, each.standing.score)):
        is_listed = each.length != leader.length and _is_worth_listing(each)
        if each is leader or (is_listed and each.standing.misfit < best - RIVAL_MARGIN):
            front.append(each)
            best = min(best, each.standing.misfit)
    place = front.index(leader)
    return front[:place][-_MOST_BESIDE:] + front[place + 1 :][:_MOST_BESIDE]


def _is_worth_listing(candidate: Candidate) -> bool:
    if isinstance(form := candidate.form, Pieces) or candidate.kind != "form":
        return False
    return is_usual(form) and not all(term.is_constant for term in form)
