"""Putting a selection together as a law."""

from dataclasses import replace

from ..base.arrays import Flags
from ..base.notation import listed
from ..base.notice import Notice
from ..base.sample import Sample
from ..formula.fitting import fit_formulas
from ..formula.regimes import find_regimes
from ..formula.target import without_factors
from ..law.classes import share_text
from ..law.formulas import Formula
from ..law.model import Model
from ..law.parts import (
    Correction,
    Error,
    Group,
    Need,
    Origin,
    Rival,
    Scale,
    UnknownConstant,
    accuracy_text,
    labels_of,
)
from ..law.result import Law
from ..preparation.computed import computed_columns
from ..search.whitening import SEARCH_ROWS, WhitenedData
from ..settings import Settings
from .candidate import Candidate
from .classes.boundaries import find_boundaries
from .classes.scoring import validate_classes
from .closing import Closed, close, closed_product, with_constant_inputs
from .design import Design
from .diagnosis import extreme_values, outliers
from .estimate import estimate_groups, estimate_scale
from .export import model_of
from .groups import with_groups
from .link import for_prediction
from .needs import input_needs
from .origins import difference_notices, origins_of, wanted_origin
from .reporting import arranged, correction_of, group_of, scale_of_answer
from .selection import Selection
from .validation import (
    Validation,
    effect_size,
    rival_scores,
    series_offset,
    validate,
    validate_constant,
)
from .verdict import judge


def assemble(
    selection: Selection,
    design: Design,
    settings: Settings,
    known: tuple[Origin, ...] = (),
    letter: str = "C",
) -> tuple[Law, Validation]:
    """`design` is that of the whole sample. `known` are the origins that the fit took as given.

    The names of unknown constants start with `letter`.
    """
    data, whole = selection.data, selection.data.whole
    answer = selection.leader
    groups: tuple[Group, ...] = ()
    needs: tuple[Need, ...] = ()
    origins: tuple[Origin, ...] = ()
    remarks: list[Notice | None] = []
    if selection.lawful:
        selection = replace(selection, leader=arranged(data, answer))
        groups, scale = _parts(selection)
        answer = replace(selection.leader, fit=for_prediction(answer.fit))
        validation = (validate_classes if data.classes else validate)(data, answer)
        needs = input_needs(selection, answer, validation.outlying, validation.r2)
        origins = (*origins_of(data, answer), *known)
        remarks += [*difference_notices(data, answer, origins), wanted_origin(data, answer.fit)]
    else:
        validation = validate_classes(data, None) if data.classes else validate_constant(data)
        scale = scale_of_answer(data, answer, None)
    closed = _closed(data, groups, scale, validation.model, selection.lawful, letter)
    labels = labels_of(origins)
    groups = tuple(replace(each, labels=labels) for each in closed.groups)
    scale, model = replace(closed.scale, labels=labels), closed.model
    outlying, error = validation.outlying, validation.error
    series = design.series_of(
        series_offset(data, answer.fit.settled, error) if design.factors else 0.0
    )
    accuracy, classes = accuracy_text(error, series, whole.output.unit), validation.classes
    if classes:
        found = find_boundaries(data.given, model, design.take(data.positions))
        classes = replace(classes, boundaries=found)
        accuracy += f", and always guessing the commonest class for {share_text(classes.commonest)}"
    judgement = judge(
        selection, validation, groups, scale, origins, accuracy, settings.method == "exact"
    )
    scale = replace(scale, interval={}) if scale.exact else scale
    corrections = tuple(
        correction_of(data, each.exponents, effect_size(data, answer.fit, each.changes))
        for each in selection.corrections
    )
    if data.basis.lifted:
        products = (closed_product(whole, each.exponents, closed.constants) for each in corrections)
        pairs = zip(corrections, products, strict=True)
        corrections = tuple(replace(each, exponents=product) for each, product in pairs if product)
    kept = data.positions[~outlying[data.positions]][:SEARCH_ROWS]
    fitted = without_factors(whole.take(kept), model)
    regimes = () if classes else find_regimes(fitted, model)
    formulas: tuple[Formula, ...] = ()
    if selection.lawful and not classes:
        codes = None if design.series is None else design.series[kept]
        written = with_constant_inputs(fitted, closed)
        formulas = fit_formulas(*written, groups, scale, regimes, codes)
    outlier_rows = tuple(whole.rows[outlying].tolist())
    notices = (
        *whole.notices,
        _missing(closed.constants),
        *judgement.notices,
        *remarks,
        *(() if classes else computed_columns(whole)),
        extreme_values(validation),
        outliers(outlier_rows),
        _slight(needs, corrections, error, whole.output.unit),
        _spare(needs, error, whole.output.unit),
        _subsampled(data),
    )
    law = Law(
        inputs=whole.inputs,
        output=whole.output,
        rows_used=len(whole.y),
        scale=scale,
        groups=groups,
        model=model,
        ranges=_group_ranges(model, whole),
        input_ranges=tuple(zip(whole.x.min(0).tolist(), whole.x.max(0).tolist(), strict=True)),
        verdict=judgement.verdict,
        summary=judgement.summary,
        rivals=tuple(
            rival_of(data, arranged(data, each), outlying, labels) for each in selection.rivals
        ),
        r2=validation.r2,
        r2_of="log" if model.link.logarithmic else "output",
        formulas=formulas,
        regimes=regimes,
        needs=needs,
        outliers=outlier_rows,
        notices=tuple(notice for notice in notices if notice),
        settings=settings,
        digest=whole.digest(),
        error=error,
        series=series,
        corrections=tuple(replace(each, labels=labels) for each in corrections),
        unknown_constants=closed.constants,
        lifted=data.basis.lifted,
        origins=origins,
        classes=classes,
    )
    return law, validation


def rival_of(
    data: WhitenedData, rival: Candidate, outlying: Flags, labels: dict[str, str]
) -> Rival:
    rival = replace(rival, fit=for_prediction(rival.fit))
    pairs = zip(rival.groups, rival.exact, strict=True)
    scores = validate_classes(data, rival) if data.classes else None
    r2, error = (scores.r2, scores.error) if scores else rival_scores(data, rival, outlying)
    groups = tuple(group_of(data, exponents, exact, None) for exponents, exact in pairs)
    closed = _closed(data, groups, scale_of_answer(data, rival, None), model_of(data, rival), True)
    groups = tuple(replace(each, labels=labels) for each in closed.groups)
    return Rival(
        groups, replace(closed.scale, labels=labels), r2, closed.model, error, closed.constants
    )


def _closed(
    data: WhitenedData,
    groups: tuple[Group, ...],
    scale: Scale,
    model: Model,
    lawful: bool,
    letter: str = "C",
) -> Closed:
    if data.basis.lifted and lawful:
        return close(data.whole, groups, scale, model, letter)
    return Closed(groups, scale, model, ())


def _missing(constants: tuple[UnknownConstant, ...]) -> Notice | None:
    if not constants:
        return None
    count = "One constant is" if len(constants) == 1 else f"{len(constants)} constants are"
    return Notice(
        "unknown_constants",
        f"{count} missing from the table: {'; and '.join(each.text for each in constants)}. "
        f"The law holds only while {'they stay' if constants[1:] else 'it stays'} as in the table.",
    )


def _parts(selection: Selection) -> tuple[tuple[Group, ...], Scale]:
    """With their estimates and intervals."""
    data, answer = selection.data, selection.leader
    estimates = estimate_groups(data, selection.free, answer.groups)
    groups = tuple(
        group_of(data, *each) for each in zip(answer.groups, answer.exact, estimates, strict=True)
    )
    estimate = None
    if data.free_scale:
        held = with_groups(data, replace(answer.fit, fit_scale=True), answer.groups)
        estimate = estimate_scale(data, held.preferred, answer.groups, answer.scale)
    return groups, scale_of_answer(data, answer, estimate)


def _group_ranges(model: Model, sample: Sample) -> tuple[tuple[float, float], ...]:
    values = model.log_groups(sample.logs())
    return tuple(zip(values.min(axis=0).tolist(), values.max(axis=0).tolist(), strict=True))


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
    if fitted + len(data.copies) < rows:
        parts.append(
            f"The law was found on {fitted:,} rows drawn at random, and scored on all {rows:,}."
        )
    if len(data.copies):
        many = f"{len(data.copies):,} rows repeat another in full, and were counted once."
        parts.append(many if data.copies[1:].size else "One row repeats another, and counts once.")
    return Notice("rows_fitted", " ".join(parts)) if parts else None
