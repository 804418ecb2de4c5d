"""Putting a choice together as a law."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.arrays import Flags
from ...base.notation import listed
from ...base.notice import Notice
from ...base.sample import Sample
from ...formula.fitting import fit_formulas
from ...formula.regimes import find_regimes
from ...formula.target import without_factors
from ...law.extent import cloud_of, ranges_of
from ...law.model import Model
from ...law.numbers import Compared
from ...law.parts import (
    Correction,
    Error,
    Group,
    Need,
    Origin,
    Rival,
    Scale,
    UnknownConstant,
    labels_of,
)
from ...law.result import Law
from ...law.summary import has_effect
from ...law.values import used_inputs
from ...preparation.computed import computed_columns
from ...search.whitening import SEARCH_ROWS, WhitenedData
from ..candidates.candidate import Candidate
from ..candidates.count import fit_constant
from ..candidates.estimate import estimate_groups, estimate_scale
from ..candidates.trends import Trend, further_groups
from ..checks.diagnosis import extreme_values, outliers
from ..checks.verdict import judge
from ..choice import Choice
from ..model.link import for_prediction, with_groups
from .boundaries import find_boundaries
from .closing import Closed, close, closed_product, with_constant_inputs
from .export import model_of
from .maps import validate_classes
from .needs import input_needs
from .numbers import Answer, law_text, numbers_of
from .origins import (
    base_labels,
    difference_notices,
    origin_for_a_constant,
    origins_of,
    wanted_origin,
)
from .reporting import arranged, correction_of, group_of, scale_of_answer
from .validation import (
    Validation,
    compared_error,
    effect_size,
    rival_scores,
    series_offset,
    validate,
    validate_constant,
)


def assemble(
    choice: Choice, known: tuple[Origin, ...] = (), onset: Law | None = None
) -> tuple[Law, Validation]:
    """`known` are the origins that the fit took as given. `onset` is the law of the zeros."""
    data, space = choice.data, choice.leader.space
    answer = arranged(choice.leader)
    if not choice.lawful:
        validation = validate_classes(data, None) if data.classes else validate_constant(data)
        scale = scale_of_answer(data, replace(answer, scale=data.reference, scale_exact=True), None)
        law = _bare(choice, validation, Closed((), scale, validation.model, ()))
        return judge(law, choice, validation, None), validation
    groups, scale = _parts(answer, choice.leader)
    answer = replace(answer, fit=for_prediction(answer.fit))
    validation = (validate_classes if data.classes else validate)(data, answer)
    origins = (*origins_of(data, answer), *known)
    closed = _closed(data, groups, scale, validation.model, labels_of(origins))
    law = _with_table(_bare(choice, validation, closed, origins), choice, validation)
    trends = further_groups(space, choice.leader.fit.settled)
    corrections = (_correction(answer, closed, each) for each in trends)
    needs = input_needs(answer, trends, validation.outlying, validation.r2)
    # A constant that only cancels a dimension, or places the threshold, is in the law too.
    written = used_inputs(replace(law, onset=onset))
    needs = tuple(
        Need(each.name, True, each.r2_without) if used and not each.needed else each
        for each, used in zip(needs, written, strict=True)
    )
    law = replace(law, needs=needs, corrections=tuple(each for each in corrections if each))
    law = judge(law, choice, validation, onset)
    law = replace(law, cloud=cloud_of(law, data.whole.logs()[~validation.outlying]))
    if law.scale.exact:
        law = replace(law, scale=replace(law.scale, interval={}))

    remarks = (
        *_unused_numbers(law),
        *difference_notices(data, answer, law.model, origins),
        wanted_origin(data, answer.fit) or origin_for_a_constant(choice),
        _slight(needs, law.corrections, validation.error, law.output.unit),
        _spare(needs, validation.error, law.output.unit),
    )
    law = replace(law, notices=(*law.notices, *filter(None, remarks)))
    if not data.classes:
        law = _with_formulas(law, choice.leader, closed, validation.outlying)
    return law, validation


def _bare(
    choice: Choice, validation: Validation, closed: Closed, origins: tuple[Origin, ...] = ()
) -> Law:
    """The law with its error, and as yet without a verdict."""
    data, whole, design = choice.data, choice.data.whole, choice.leader.space.design
    model, error, classes = closed.model, validation.error, validation.classes
    fit = choice.leader.fit if choice.lawful else fit_constant(data, choice.leader.fit.response)
    series = design.series_of(series_offset(data, fit.settled, error) if design.factors else 0.0)
    if classes:
        found = find_boundaries(data.given, model, design.take(data.positions))
        classes = replace(classes, boundaries=found)
    outlier_rows = tuple(whole.rows[validation.outlying].tolist())
    notices = (
        *(each for each in whole.notices if not _is_moot(each, whole, model)),
        _missing(closed.constants),
        *(() if classes else computed_columns(whole)),
        extreme_values(validation),
        outliers(outlier_rows),
        _subsampled(data),
    )
    return Law(
        inputs=whole.inputs,
        output=whole.output,
        rows_used=len(whole.y),
        scale=closed.scale,
        groups=closed.groups,
        model=model,
        ranges=ranges_of(model.log_groups(whole.logs())[~validation.outlying]),
        input_ranges=ranges_of(whole.x),
        verdict="ambiguous",
        summary="",
        rivals=(),
        r2=validation.r2,
        r2_of="log" if model.link.logarithmic else "output",
        formulas=(),
        regimes=(),
        needs=(),
        outliers=outlier_rows,
        notices=tuple(filter(None, notices)),
        settings=choice.leader.space.settings,
        digest=whole.digest(),
        error=error,
        series=series,
        unknown_constants=closed.constants,
        lifted=data.basis.lifted,
        origins=origins,
        classes=classes,
    )


def _is_moot(notice: Notice, sample: Sample, model: Model) -> bool:
    """Whether it doubts a temperature that is a fluid's, or is only subtracted from another."""
    parts = [part for part in model.all_differences if part.base is not None]
    alone = np.any([model.scale, *model.groups], axis=0)
    places = [p.place for p in parts] + [p.base for p in parts if not alone[p.base]]
    names = [(*sample.names, sample.output.name)[place or 0] for place in places]
    names += [source.name for each in sample.inputs if each.lookup for source in each.sources]
    return notice.code == "temperature_assumed" and notice.variable in names


def _with_formulas(law: Law, leader: Candidate, closed: Closed, outlying: Flags) -> Law:
    data, series = leader.data, leader.space.design.series
    kept = data.positions[~outlying[data.positions]][:SEARCH_ROWS]
    fitted = without_factors(data.whole.take(kept), law.model)
    regimes, codes = find_regimes(fitted, law.model), None if series is None else series[kept]
    written = with_constant_inputs(fitted, closed)
    formulas = fit_formulas(*written, regimes, codes, law.numbers)
    return replace(law, formulas=formulas, regimes=regimes)


def _with_table(law: Law, choice: Choice, validation: Validation) -> Law:
    """The law with its rivals, its governing numbers and the comparison table."""
    whole = choice.data.whole
    others = (arranged(row.law) for row in choice.table[1:])
    answers = [rival_of(each, validation.outlying, law.origins) for each in others]
    rivals = tuple(each for each, row in zip(answers, choice.table[1:], strict=True) if row.rival)
    numbers = numbers_of(whole, law, rivals, law.settings.numbers)
    candidates = []
    for answer, row in zip(list[Answer]([law, *answers]), choice.table, strict=True):
        # With other differences, the same exponents are other numbers.
        is_alike = answer.scale.labels == law.scale.labels
        own = numbers if is_alike else numbers_of(whole, answer, (), None)
        text, parts = law_text(whole, answer, own), (answer.groups, answer.scale)
        figures = compared_error(row.law, validation.outlying), row.score, row.standard_error
        candidates.append(Compared(text, *parts, *figures, row.rival))
    return replace(law, rivals=rivals, numbers=numbers, candidates=tuple(candidates))


def rival_of(law: Candidate, outlying: Flags, origins: tuple[Origin, ...]) -> Rival:
    """A candidate in the user's variables, with its errors."""
    data, (r2, error) = law.data, rival_scores(law, outlying)
    counted = {(*data.whole.names, data.whole.output.name)[p.place] for p in data.whole.differences}
    labels = labels_of(each for each in origins if each.name in counted)
    pairs = zip(law.groups, law.exact, strict=True)
    groups = tuple(group_of(data, exponents, exact, None) for exponents, exact in pairs)
    closed = _closed(data, groups, scale_of_answer(data, law, None), model_of(data, law), labels)
    return Rival(closed.groups, closed.scale, r2, closed.model, error, closed.constants)


def _closed(
    data: WhitenedData,
    groups: tuple[Group, ...],
    scale: Scale,
    model: Model,
    labels: dict[str, str],
) -> Closed:
    labels = labels | base_labels(data.whole, model)
    groups = tuple(replace(each, labels=labels) for each in groups)
    scale = replace(scale, labels=labels)
    if data.basis.lifted:
        return close(data.whole, groups, scale, model)
    return Closed(groups, scale, model, ())


def _correction(answer: Candidate, closed: Closed, trend: Trend) -> Correction | None:
    """None for one that would need a further unknown constant."""
    data = answer.data
    found = correction_of(data, trend.exponents, effect_size(data, answer.fit, trend.changes))
    exponents: dict[str, int | float] | None = found.exponents
    if data.basis.lifted:
        exponents = closed_product(data.whole, found.exponents, closed.constants)
    return replace(found, exponents=exponents, labels=closed.scale.labels) if exponents else None


def _missing(constants: tuple[UnknownConstant, ...]) -> Notice | None:
    if not constants:
        return None
    count = "One constant is" if len(constants) == 1 else f"{len(constants)} constants are"
    return Notice(
        "unknown_constants",
        f"{count} missing from the table: {'; and '.join(each.text for each in constants)}. "
        f"The law holds only while {'they stay' if constants[1:] else 'it stays'} as in the table.",
    )


def _parts(answer: Candidate, leader: Candidate) -> tuple[tuple[Group, ...], Scale]:
    """With their estimates and intervals. `answer` is the `leader`, arranged."""
    data = answer.data
    estimates = estimate_groups(data, leader.freed, answer.groups)
    groups = tuple(
        group_of(data, *each) for each in zip(answer.groups, answer.exact, estimates, strict=True)
    )
    estimate = None
    if data.free_scale:
        held = with_groups(data, replace(answer.fit, fit_scale=True), answer.groups)
        estimate = estimate_scale(data, held, answer.groups, answer.scale)
    return groups, scale_of_answer(data, answer, estimate)


def _unused_numbers(law: Law) -> Iterator[Notice]:
    """What became of each of the user's numbers that does not stand in the law."""
    assert law.numbers
    numbers = law.numbers
    for each in numbers.idle:
        effect = "a slight effect" if has_effect(law, each) else "no measurable effect"
        message = f"{each.symbol} has {effect} in this table, and the law does without it."
        yield Notice("number_idle", message)
    kept = [each for each in (numbers.output, *numbers.governing, *numbers.idle) if each.own]
    if len(kept) < len(law.settings.numbers or ()):
        message = (
            "One of your numbers does not fit the unknown constants of this law, and is not used."
        )
        yield Notice("number_idle", message)


def _slight(
    needs: tuple[Need, ...], corrections: tuple[Correction, ...], error: Error, unit: str
) -> Notice | None:
    effects = [f"{each.name} ({error.text(each.effect, unit)})" for each in needs if each.effect]
    if not effects:
        return None
    return Notice(
        "small_effect",
        f"The leading law does without the measurable effect of {listed(effects)}."
        + " See the corrections." * bool(corrections),
    )


def _spare(needs: tuple[Need, ...], error: Error, unit: str) -> Notice | None:
    spare = [need for need in needs if not need.needed]
    if not spare:
        return None
    message = f"The law does not need {listed(need.name for need in spare)}."
    if bounds := [f"{error.text(n.bound, unit)} for {n.name}" for n in spare if n.bound]:
        message += f" Any effect within the table's range is below {listed(bounds)}."
    if untested := [need.name for need in spare if not need.bound]:
        message += f" The table does not vary {listed(untested)} enough to give a bound."
    return Notice("inputs_not_needed", message)


def _subsampled(data: WhitenedData) -> Notice | None:
    fitted, rows = len(data.positions), len(data.whole.y)
    parts = []
    if fitted + len(data.copies) + data.whole.strays().sum() < rows:
        parts.append(
            f"The law was found on {fitted:,} rows drawn at random, and scored on all {rows:,}."
        )
    if len(data.copies):
        many = f"{len(data.copies):,} rows repeat another in full, and were counted once."
        parts.append(many if data.copies[1:].size else "One row repeats another, and counts once.")
    return Notice("rows_fitted", " ".join(parts)) if parts else None
