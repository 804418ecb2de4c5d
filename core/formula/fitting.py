"""Closed forms for a fitted law: the headline, and the forms listed beside it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.formulas import Formula, Piece, Regime
from ..law.model import Model
from ..law.parts import Group, Scale
from .adequacy import Judge, link_misfits
from .candidates import Candidate, beside, candidate_of, leader_of, searched, threshold_law
from .digits import with_digits, with_short_origins
from .expression import Writer, piece_of
from .forms import Form
from .pieces import Pieces, blend_of, pieces_of
from .polishing import values_of
from .power_law import PowerLaw, power_law
from .printing import TextPrinter
from .search import search_forms
from .snapping import rounded
from .target import Target, target_of
from .writing import written


def fit_formulas(
    sample: Sample,
    model: Model,
    groups: Sequence[Group],
    scale: Scale,
    regimes: Sequence[Regime] = (),
    series: Integers | None = None,
) -> tuple[Formula, ...]:
    """Shortest first. The headline is the first that is adequate.

    `sample` has no outliers, and its output is divided by the factors of the categories.
    The exponents of `groups` and `scale` are those of `model`. `series` has each row's number.
    """
    if not sample.y.any():
        return ()
    with np.errstate(all="ignore"):
        target = target_of(sample, model, series)
        seen, goal = link_misfits(sample, model, target)
        if model.origin or any(part.origin for part in model.differences):
            model = with_short_origins(sample, model, seen**0.5)
            target = target_of(sample, model, series)
        judge = Judge(target, seen, goal)
        exact = scale.exact and all(group.exact for group in groups) and _is_simple(model)
        candidates = list(searched(search_forms(target, seen), judge))
        if pieces := pieces_of(regimes, target):
            candidates.append(candidate_of(pieces, judge, "piecewise"))
            candidates.append(candidate_of(blend_of(pieces, target), judge, "blend"))
        if power := power_law(sample, model, target, exact=exact):
            if not exact and power.regrouped:  # It says the same in fewer decimals.
                candidates = [each for each in candidates if not _is_power_law(each)]
            candidates.append(candidate_of(power.form, judge, "power_law", power.target))
        if (leader := leader_of(candidates)) is None:
            return ()
        listed = [leader, *beside(leader, candidates)]
        listed += [each for each in candidates if each.kind != "form" and each is not leader]
        if (threshold := threshold_law(judge)) and _has_better_shape(threshold, leader, target):
            listed.append(threshold)
        if not exact:
            model, target = _with_short_exponents(sample, model, listed, target)
        formulas = [_formula(each, leader, sample, model, target, power) for each in listed]
    return _merged([each for each in formulas if each])


def _has_better_shape(threshold: Candidate, leader: Candidate, target: Target) -> bool:
    if threshold.misfit < 0.97 * leader.misfit:
        return True
    if leader.kind == "power_law":  # It may be written in other groups than the target's.
        return False
    # The offsets of the series can drown a difference between shapes.
    values = (_values(each.form, target) for each in (threshold, leader))
    ours, theirs = (target.levelled(each).misfit(each) for each in values)
    return ours < 0.97 * theirs


def _is_power_law(candidate: Candidate) -> bool:
    form = candidate.form
    return not isinstance(form, Pieces) and len(form) == 1 and not form[0].factors


def _merged(formulas: list[Formula]) -> tuple[Formula, ...]:
    """By length, and each text once: a form that is the power law takes its intervals."""
    by_text: dict[str, Formula] = {}
    for each in formulas:
        first = by_text.setdefault(each.text, each)
        if each.constants:
            by_text[each.text] = replace(first, kind=each.kind, constants=each.constants)
    return tuple(sorted(by_text.values(), key=lambda each: each.length))


def _formula(
    candidate: Candidate,
    leader: Candidate,
    sample: Sample,
    model: Model,
    target: Target,
    power: PowerLaw | None,
) -> Formula | None:
    form, own_model, own = candidate.form, model, target
    is_regrouped = False
    if power and candidate.kind == "power_law" and power.regrouped:
        own_model, own, is_regrouped = power.model, power.target, True
    elif not isinstance(form, Pieces):
        rows = target.levelled(values_of(form, target)) if candidate.kind == "threshold" else target
        if (fit := rounded(form, rows)).misfit == np.inf:
            return None
        form = fit.form
    writer = Writer(sample, own_model)
    full = writer.in_variables(form)
    formula = written(
        sample,
        model,
        target,
        (full, full if is_regrouped else writer.in_groups(form)),
        _values(form, own) * own_model.scale_values(sample.logs()),
        kind=candidate.kind,
        length=candidate.length,
        adequate=candidate.standing.near
        and leader.standing.near
        and (candidate is leader or candidate.length > leader.length),
    )
    if isinstance(form, Pieces):
        low, high = formula.ranges[0]
        texts = (TextPrinter(1).doprint(piece_of(part)) for part in form.parts)
        ends = pairwise((low, *form.bounds, high))
        return replace(
            formula, pieces=tuple(Piece(t, *e) for t, e in zip(texts, ends, strict=True))
        )
    if power and candidate.kind == "power_law":
        return replace(formula, constants=power.constants)
    return formula


def _values(form: Form | Pieces, target: Target) -> Floats:
    return form.evaluate(target)[0] if isinstance(form, Pieces) else values_of(form, target)


def _is_simple(model: Model) -> bool:
    rows = (model.scale, *model.groups)
    return all(value % 1 == 0 or simple_fraction(value) for row in rows for value in row)


def _with_short_exponents(
    sample: Sample, model: Model, listed: Sequence[Candidate], target: Target
) -> tuple[Model, Target]:
    """The model with estimated exponents at the fewest digits that keep the best form accurate."""
    own = (each for each in listed if each.kind != "power_law")
    if (most_accurate := min(own, key=lambda each: each.misfit, default=None)) is None:
        return model, target
    best = most_accurate.form
    allowed = 1.01 * target.misfit(_values(best, target))
    for digits in range(4, 14):
        short = with_digits(model, digits)
        short_target = target_of(sample, short, target.series)
        ratio = target.z / short_target.z
        if target.misfit(_values(best, short_target) * ratio) <= allowed:
            break
    return short, replace(short_target, weights=target.weights * ratio)
