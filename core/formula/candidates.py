"""The forms that may be listed, each with its standing, and the few that are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..law.formulas import FormulaKind
from .adequacy import WORTH, Judge, Standing, is_long
from .forms import (
    TERM_PRICE,
    Form,
    Term,
    free_count,
    is_usual,
    length,
    monomial,
    monomials,
    upright,
    with_decimals,
)
from .nested import thresholds
from .pieces import Pieces
from .polishing import FormFit, Parameters, polished, values_of
from .snapping import pruned, snapped
from .target import MOST_EVIDENCE, Target

_MOST_JUDGED, _MOST_USUAL = 14, 4
_MOST_BESIDE = 2
# A constant such as π or 1/13 stands only if the rows give it to this share.
_PINNED = 0.003
# From this relative uncertainty on, a coefficient may be simple by chance.
_SURE = 0.007
# The rows show a threshold where their distance from it varies this many times.
_FALL = 10
_NOISELESS = 1e-5
# A form that is none of the usual ones pays this much more, and again for each term after its
# third: it must have a sixth less error.
_UNUSUAL = 12.0


@dataclass(frozen=True, eq=False)
class Candidate:
    form: Form | Pieces
    kind: FormulaKind
    length: int
    misfit: float
    standing: Standing


def candidate_of(
    form: Form | Pieces, judge: Judge, kind: FormulaKind = "form", target: Target | None = None
) -> Candidate:
    """`target` has the judge's rows in other groups."""
    own = target or judge.target
    if isinstance(form, Pieces):
        (values, jacobian), size = form.evaluate(own), form.length
        jacobian = jacobian * (1.0 if own.logarithmic else own.weights * values)
    else:
        parameters, size = Parameters(form, own), length(form)
        values, slopes = parameters.evaluate(parameters.values)
        moves = parameters.centring(parameters.free)
        jacobian = moves @ parameters.jacobian(values, slopes, parameters.free)
    misfit = own.misfit(values)
    if target:
        values = values * own.weights / judge.target.weights
    long = kind == "form" and is_long(size, own)
    standing = judge.standing(values, jacobian, size, long=long)
    return Candidate(form, kind, round(size), misfit, standing)


def searched(found: Sequence[FormFit], judge: Judge) -> Iterator[Candidate]:
    """The forms that could lead or be listed, as found and with every simple value that will do."""
    target = judge.target
    rough = replace(target.thinned(MOST_EVIDENCE), independent=min(WORTH, target.independent))
    forms: dict[Form, None] = {}
    for place, fit in enumerate(_promising(found, rough)):
        forms[fit.form] = None
        if place < _MOST_JUDGED // 2 and fit.misfit > _NOISELESS**2:
            forms[snapped(pruned(polished(fit.form, rough, 0), rough), rough).form] = None
    for form in dict.fromkeys(map(upright, forms)):
        if _is_printable(form, target):
            candidate = _judged(polished(form, target, 4), judge)
            if candidate.standing.near or not is_long(candidate.length, target):
                yield candidate


def _judged(fit: FormFit, judge: Judge) -> Candidate:
    """A term's simple coefficient saves length only as far as the rows tell it from any other."""
    target, form = judge.target, fit.form
    candidate = candidate_of(form, judge)
    doubt = np.clip(np.log(fit.misfit / target.evidence / _SURE**2) / 2, 0, 1)
    loose = tuple(Term(m._replace(free=(True, *m.free[1:])), factors) for m, factors in form)
    price = float(doubt * (length(loose) - fit.length))
    unusual = 0.0 if is_usual(form) else _UNUSUAL * max(len(form) - 2, 1)
    standing = replace(candidate.standing, price=candidate.standing.price + price + unusual)
    if not _is_pinned(fit, candidate, target):
        form = with_decimals(loose if doubt > 0.5 else form)
    fit = fit if form is fit.form else polished(form, target)
    return Candidate(fit.form, "form", round(candidate.length + price), fit.misfit, standing)


def _promising(found: Sequence[FormFit], target: Target) -> list[FormFit]:
    """Those that few others beat in both length and error, the likeliest to lead first."""
    fits = list({fit.form: fit for fit in found}.values())
    lengths, misfits = np.array([(fit.length, fit.misfit) for fit in fits]).reshape(-1, 2).T
    beaten = ((lengths[:, None] >= lengths) & (misfits[:, None] > 1.02 * misfits)).sum(axis=1)
    hopes = target.evidence * np.log(misfits) + lengths - [3 * free_count(f.form) for f in fits]
    order = np.argsort(hopes, kind="stable")
    usual = [i for i in order if is_usual(fits[i].form)][:_MOST_USUAL]
    kept = (i for rank, i in enumerate(order) if rank < _MOST_JUDGED or i in usual or not beaten[i])
    return [fits[i] for i in kept]


def _is_pinned(fit: FormFit, candidate: Candidate, target: Target) -> bool:
    """In an empirical formula, a constant such as π or 1/13 would claim a meaning that it lacks."""
    if not candidate.standing.near or fit.misfit < _NOISELESS**2:
        return candidate.standing.near
    free = polished(with_decimals(fit.form), target)
    agrees = target.evidence * np.log(fit.misfit / free.misfit) < 4 + 2 * free_count(free.form)
    return bool(agrees and not free_count(fit.form) and fit.misfit < _PINNED**2 * target.evidence)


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
    for form in thresholds(target) if target.groups == 1 else ():
        (_, (factor,)) = (fit := _polished_within(form, target)).form[0]
        ends = values_of((Term(monomial([0.0]), (factor._replace(power=1.0),)),), target)
        if factor.power > 0 and ends.min() < ends.max() / _FALL and _is_printable(fit.form, target):
            found.append(candidate_of(fit.form, judge, "threshold"))
    near = (each for each in found if each.standing.near)
    return min(near, key=lambda each: each.standing.score, default=None)


def _polished_within(form: Form, target: Target) -> FormFit:
    """Few series come near a threshold, so their offsets would pass for a part of its power."""
    fit = polished(form, target)
    for _ in range(0 if target.series is None else 6):
        fit = polished(fit.form, target.levelled(values_of(fit.form, target)), 3)
    return fit


def leader_of(candidates: Sequence[Candidate]) -> Candidate | None:
    """Of the forms near the link's accuracy, the simplest that transfers as well as the best."""
    ours = [each for each in candidates if each.kind != "blend" and each.misfit < np.inf]
    ours.sort(key=lambda each: (not each.standing.near, each.standing.score))
    if not ours:
        return None
    best = ours[0].standing
    for each in ours:
        if each.kind == "power_law" and _gives_way(ours[0], each):
            return each
    as_good = (
        each
        for each in ours
        if each.standing.near
        and each.standing.price < best.price - TERM_PRICE
        and not best.surely_beats(each.standing)
    )
    return next(as_good, ours[0])


def _gives_way(best: Candidate, power_law: Candidate) -> bool:
    """Whether the best form fails to be clearly better than the power law.

    One with at most a coefficient to fit need only be about as accurate.
    """
    form = best.form
    if isinstance(form, Pieces) or not (form[1:] or form[0].factors):
        return False
    if not power_law.standing.near or best.standing.surely_beats(power_law.standing):
        return False
    return free_count(form) > 1 or power_law.standing.surely_beats(best.standing)


def beside(leader: Candidate, candidates: Sequence[Candidate]) -> list[Candidate]:
    """The usual forms that are the best for their length: a few shorter, and a few longer."""
    front: list[Candidate] = []
    for each in sorted((*candidates, leader), key=lambda each: (each.length, each.misfit)):
        usual = not isinstance(each.form, Pieces) and is_usual(each.form)
        worthy = usual and each.kind == "form" and each.length != leader.length
        if each is leader or (worthy and (not front or each.misfit < 0.92 * front[-1].misfit)):
            front.append(each)
    place = front.index(leader)
    shorter = [
        each for each in front[:place] if each.misfit > 1.06 * leader.misfit and _varies(each)
    ]
    longer = [each for each in front[place + 1 :] if each.length < leader.length + 25]
    return [
        each
        for side in (shorter, longer)
        for each in sorted(side, key=lambda each: each.standing.score)[:_MOST_BESIDE]
    ]


def _varies(candidate: Candidate) -> bool:
    form = candidate.form
    return isinstance(form, Pieces) or not all(term.is_constant for term in form)
