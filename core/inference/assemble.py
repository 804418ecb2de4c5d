"""Putting a solution together as a law."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Flags
from ..base.notation import listed
from ..base.notice import Notice
from ..base.sample import Sample
from ..formula.fitting import fit_formulas
from ..formula.regimes import find_regimes
from ..law.model import Model
from ..law.parts import Group, Need, Rival, Scale
from ..law.result import Law
from ..preparation.computed import computed_columns
from ..search.whitening import SEARCH_ROWS, WhitenedData
from ..settings import Settings
from .candidate import Candidate
from .diagnosis import extreme_values, outliers
from .estimate import estimate_groups, estimate_scale, widened
from .export import model_of
from .groups import with_groups
from .link import for_prediction
from .needs import input_needs
from .reporting import arranged, group_of, scale_of_answer
from .solve import Solution
from .validation import Validation, frame_score, validate, validate_constant
from .verdict import judge


def assemble(solution: Solution, settings: Settings) -> tuple[Law, Validation]:
    data, seed = solution.data, settings.seed
    whole = data.basis.sample
    if solution.lawful:
        solution = replace(solution, answer=arranged(data, solution.answer))
        groups, scale = _parts(solution)
        answer = replace(solution.answer, fit=for_prediction(solution.answer.fit, seed))
        validation = validate(data, answer, seed)
        needs = input_needs(data, answer, validation.outlying, validation.r2, seed)
    else:
        validation = validate_constant(data, seed)
        groups, needs = (), ()
        scale = scale_of_answer(data, solution.answer, None)
    model, outlying = validation.model, validation.outlying
    judgement = judge(solution, validation, groups, scale, settings.method == "exact")
    fitted = data.sample.take(np.flatnonzero(~outlying[data.positions])).thinned(SEARCH_ROWS, seed)
    outlier_rows = tuple(whole.rows[outlying].tolist())
    notices = (
        *whole.notices,
        *judgement.notices,
        *computed_columns(whole),
        extreme_values(validation),
        outliers(outlier_rows),
        _spare(needs),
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
        rivals=tuple(rival_of(data, arranged(data, r), outlying, seed) for r in solution.rivals),
        r2=validation.r2,
        r2_of="log" if model.link.logarithmic else "output",
        formulas=fit_formulas(fitted, model, groups, scale) if solution.lawful else (),
        regimes=find_regimes(fitted, model) if len(groups) == 1 else (),
        needs=needs,
        outliers=outlier_rows,
        notices=tuple(notice for notice in notices if notice),
        settings=settings,
        digest=whole.digest(),
    )
    return law, validation


def rival_of(data: WhitenedData, answer: Candidate, outlying: Flags, seed: int) -> Rival:
    answer = replace(answer, fit=for_prediction(answer.fit, seed))
    pairs = zip(answer.groups, answer.exact, strict=True)
    return Rival(
        groups=tuple(group_of(data, exponents, exact, None) for exponents, exact in pairs),
        scale=scale_of_answer(data, answer, None),
        r2=frame_score(data, answer, outlying, seed),
        model=model_of(data, answer),
    )


def _parts(solution: Solution) -> tuple[tuple[Group, ...], Scale]:
    data, answer, evidence = solution.data, solution.answer, solution.evidence
    free = solution.free
    if free.groups != len(answer.groups):
        free = replace(answer.fit, fit_span=True, fit_scale=data.free_scale)
    estimates = estimate_groups(data, free, evidence, answer.groups)
    if evidence.in_series and all(answer.exact):
        estimates = [widened(*each) for each in zip(estimates, answer.groups, strict=True)]
    groups = tuple(
        group_of(data, *each) for each in zip(answer.groups, answer.exact, estimates, strict=True)
    )
    estimate = None
    if not answer.scale_exact:
        loose = replace(answer.fit, fit_scale=True)
        held = with_groups(data, loose, answer.groups)
        estimate = estimate_scale(data, held, evidence, answer.groups, answer.scale)
    return groups, scale_of_answer(data, answer, estimate)


def _group_ranges(model: Model, sample: Sample) -> tuple[tuple[float, float], ...]:
    values = model.log_groups(sample.logs())
    return tuple(zip(values.min(axis=0).tolist(), values.max(axis=0).tolist(), strict=True))


def _spare(needs: tuple[Need, ...]) -> Notice | None:
    names = [need.name for need in needs if not need.needed]
    return Notice("inputs_not_needed", f"The law does not need {listed(names)}.") if names else None


def _subsampled(data: WhitenedData) -> Notice | None:
    fitted, rows = len(data.positions), len(data.basis.sample.y)
    parts = []
    if fitted + len(data.copies) < rows:
        parts.append(
            f"The law was found on {fitted:,} rows drawn at random, and scored on all {rows:,}."
        )
    if len(data.copies):
        parts.append(f"{len(data.copies):,} rows repeat another in full, and were counted once.")
    return Notice("rows_fitted", " ".join(parts)) if parts else None
