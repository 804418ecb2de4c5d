"""The forms that may be listed, each with its standing, and the few that are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.criterion import RIVAL_MARGIN
from ..law.formulas import FormulaKind
from .adequacy import Judge, Standing
from .forms import Form, Term, is_power_law, is_usual, length, monomial, monomials, price
from .pieces import Pieces
from .polishing import FormFit, Parameters, polished, values_of
from .products import thresholds
from .target import Target

_MOST_JUDGED = 8
_MOST_BESIDE = 2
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
        return not isinstance(self.form, Pieces) and is_power_law(self.form)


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
    long = kind == "form" and paid > 50 + 25 * own.groups
    standing = judge.standing(values, jacobian, paid, long=long)
    return Candidate(form, kind, round(size), standing)


def searched(found: Sequence[FormFit], judge: Judge) -> Iterator[Candidate]:
    """The forms that could lead or be listed, fitted again to all rows."""
    forms = list(dict.fromkeys(fit.form for fit in sorted(found, key=lambda fit: fit.score)))
    closest = [fit.form for fit in sorted(found, key=lambda fit: fit.score - 0.8 * fit.price)]
    for form in dict.fromkeys([*forms[:_MOST_JUDGED], *closest[: _MOST_JUDGED // 2]]):
        if _is_printable(form, judge.target):
            yield candidate_of(polished(form, judge.target, 4).form, judge)


def _is_printable(form: Form, target: Target) -> bool:
    """Not if one of its powers would overflow."""
    # A `linear` input near zero has a large logarithm, but its powers only vanish.
    sizes = [
        abs(row.max()) if i - 1 in target.signs else np.abs(row).max()
        for i, row in enumerate(target.design)
    ]
    reach = np.abs([part.values for part in monomials(form)]) * sizes
    return bool(max(reach[:, 0].max(), reach[:, 1:].sum(axis=1).max()) <= 650)


def threshold_law(judge: Judge) -> Candidate | None:
    """For one group: a power of the distance from a threshold at which the curve is zero."""
    target, found = judge.target, []
    for start in thresholds(target) if target.groups == 1 else ():
        form = polished(start, target).form
        (factor,) = form[0].factors
        ends = values_of((Term(monomial([0.0]), (factor._replace(power=1.0),)),), target)
        if factor.power > 0 and ends.min() < ends.max() / _FALL and _is_printable(form, target):
            found.append(candidate_of(form, judge, "threshold"))
    near = (each for each in found if each.standing.near)
    return min(near, key=lambda each: each.standing.score, default=None)


def leader_of(candidates: Sequence[Candidate]) -> Candidate | None:
    """Of the forms near the curve, the best; or a power law, unless the best is clearly better."""
    ours = [each for each in candidates if each.kind != "blend" and each.standing.score < np.inf]
    ours = [each for each in ours if each.standing.near] or ours
    ours.sort(key=lambda each: each.standing.score)
    rivals = (each for each in ours if each.standing.rivals(ours[0].standing))
    return min(rivals, key=lambda each: not each.is_power_law, default=None)


def beside(leader: Candidate, candidates: Sequence[Candidate]) -> list[Candidate]:
    """The usual forms that fit clearly better than all shorter ones: a few on either side."""
    front, best = [], np.inf
    for each in sorted(candidates, key=lambda each: (each.length, each.standing.score)):
        form = each.form
        is_listed = each.kind == "form" and not isinstance(form, Pieces) and is_usual(form)
        is_listed = is_listed and each.length != leader.length and not all(t.is_constant for t in form)
        if each is leader or (is_listed and each.standing.misfit < best - RIVAL_MARGIN):
            front.append(each)
            best = min(best, each.standing.misfit)
    place = front.index(leader)
    return front[:place][-_MOST_BESIDE:] + front[place + 1 :][:_MOST_BESIDE]
