"""What a table cannot decide, and what a law leaves unexplained."""

from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc

from ...algebra.spans import beside, orthonormal
from ...base.arrays import Flags, Floats
from ...base.notation import listed
from ...base.notice import Notice
from ...names.governing import dimensionless
from ...search.whitening import WhitenedData, constant_groups
from .. import rules
from ..candidates.candidate import Candidate
from ..candidates.count import fit_constant
from ..describe.validation import Validation

_ROWS_NAMED = 40


def tied_inputs(data: WhitenedData, outlying: Flags) -> Notice | None:
    """Names the variables of the groups that never vary among the rows that the law fits."""
    logs = data.logs[~outlying]
    still = (
        constant_groups(data.basis, logs)
        if outlying.any()
        else data.to_exponents[data.constant_directions]
    )
    # A group of declared constants alone is a plain number, which nobody could vary.
    still, declared = orthonormal(still), _declared(data)
    mixes, sizes, _ = np.linalg.svd(still * ~declared, full_matrices=False)
    if not len(still := mixes.T[sizes > 1e-3] @ still):
        return None
    weights = np.linalg.norm(still, axis=0)
    involved = weights > 0.02 * weights.max()
    constant = logs.std(axis=0) < 1e-3 * logs.std(axis=0).max()
    causes = []
    if tied := names_of(data, involved & ~constant):
        causes.append(f"{listed(tied)} {'vary only together' if tied[1:] else 'hardly varies'}")
    if fixed := names_of(data, involved & constant):
        causes.append(f"{listed(fixed)} never {'vary' if fixed[1:] else 'varies'}")
    count = len(still)
    effect = (
        "a dimensionless group keeps one value, and any power of it"
        if count == 1
        else f"{count} dimensionless groups keep their values, and any powers of them"
    )
    where = "Outside the outliers," if count > data.constant_directions.sum() else "In this table"
    return Notice(
        "tied_inputs",
        f"{where} {', and '.join(causes)}, so {effect} can be added to the answer. To decide, vary "
        f"{listed(names_of(data, involved & ~declared))} independently of the others, or leave "
        "out those that cannot matter.",
    )


def untested_constants(answer: Candidate) -> Notice | None:
    """Where the declared constants form a group by themselves, the data cannot place them."""
    declared = _declared(answer.data)
    if not len(groups := dimensionless(answer.data.sample.inputs, declared)):
        return None
    involved = np.abs(groups).sum(axis=0) > 0
    if not involved[answer.used].any():
        return None
    return Notice(
        "constants_untested",
        f"The constants {listed(names_of(answer.data, involved))} form a dimensionless number by "
        "themselves, so the table cannot test their powers. The law holds for the values given.",
    )


def _declared(data: WhitenedData) -> Flags:
    return np.array([each.constant is not None for each in data.sample.inputs])


def thin_support(data: WhitenedData, answer: Candidate) -> Notice | None:
    """A group that varies in only a handful of rows could be fitting their errors.

    If it is not one of the law's, those rows alone have ruled out its powers.
    """
    if len(data.z) < rules.MANY_ROWS or data.constant_directions.any():
        return None
    for values in (data.z @ answer.fit.model.span.T, data.z):
        if not values.size:
            continue
        values = np.linalg.qr(values)[0]
        order = np.argsort(np.sum(values**2, axis=1))
        rest = values[order[: -rules.HANDFUL]]
        if np.linalg.svd(rest - rest.mean(axis=0), compute_uv=False)[-1] < rules.HELD_SHARE:
            rows = np.sort(data.sample.rows[order[-rules.HANDFUL :]])
            return Notice(
                "thin_support",
                f"One of the groups hardly varies outside data rows {listed(rows)}. Check those "
                "rows, and add more like them.",
            )
    return None


def few_levels(answer: Candidate) -> Notice | None:
    """What takes too few values to test a part of the law that the dimensions leave free.

    With an unknown constant, a curve through a few levels can stand in for any variable. And
    some fraction fits the step between any two values.
    """
    data = answer.data
    parts = [(group, rules.FEW_VALUES) for group in answer.groups if answer.constants]
    dimensions = np.array(data.basis.matrix, dtype=float).reshape(-1, len(answer.scale)).T
    free = np.abs(beside(dimensions, dimensions[data.sample.fixed()])).sum(axis=1) < 1e-6
    parts += [(each, 2) for each in np.eye(len(free))[free & (answer.scale % 1 != 0)]]
    for product, most in parts:
        levels = len(np.unique(np.round(data.logs @ product, 6)))
        if 1 < levels <= most:
            names = names_of(data, product != 0)
            return Notice(
                "thin_support",
                f"{'The group of ' if names[1:] else ''}{listed(names)} takes only {levels} "
                "values, and other laws could pass through those. Something unrecorded may differ "
                "between them. Record what else changed, or add more values.",
            )
    return None


def narrow_groups(answer: Candidate) -> Notice | None:
    """Over a narrow range every curve is straight, so several groups act as their product."""
    data, fit = answer.data, answer.fit
    if not answer.wholly_exact or answer.space.settings.groups is not None:
        return None
    others = dimensionless(data.sample.inputs, np.abs(answer.groups).sum(axis=0) > 0)
    others = others[np.abs(beside(others, answer.groups)).sum(axis=1) > 1e-6]
    others = others[others[:, ~_declared(data)].any(axis=1)]
    if data.basis.kind == "unit" or data.basis.lifted or not len(others):
        return None
    logs, constant = data.logs - data.centre, fit_constant(data, fit.response)
    swings = beside(others @ logs.T, answer.groups @ logs.T).std(axis=1)
    signal = (constant.error + np.mean(constant.posterior.shared**2)) / fit.error
    if fit.response.distinct * signal * swings.min() ** 2 > rules.VISIBLE_BEND:
        return None
    names = listed(names_of(data, (others[swings.argmin()] != 0) & ~_declared(data)))
    return Notice("undecided", f"To decide, vary {names} over a wider range.")


def deciding_inputs(data: WhitenedData, answer: Candidate, rivals: Sequence[Candidate]) -> Notice:
    """Names the variables in which the rivals differ from the answer."""
    differing = np.zeros(len(data.reference), dtype=bool)
    for rival in rivals[:3]:
        ours, theirs = sorted((answer.groups, rival.groups), key=len)
        for vector in (*theirs, rival.scale - answer.scale):
            differing |= np.abs(_sparsest_difference(vector, ours)) > 1e-6
    names = names_of(data, differing & ~_declared(data)) or names_of(data, ~_declared(data))
    return Notice(
        "undecided",
        f"To decide, vary {listed(names)} over a wider range"
        f"{' and independently of each other' if names[1:] else ''}, or add "
        + ("more series." if answer.fit.response.held else "rows with less noise."),
    )


def _sparsest_difference(vector: Floats, groups: Floats) -> Floats:
    for group in groups:
        powers = [0.0, *(vector[group != 0] / group[group != 0])]
        options = [vector - power * group for power in powers]
        vector = min(options, key=lambda option: np.count_nonzero(np.abs(option) > 1e-6))
    return vector


def unexplained(data: WhitenedData, validation: Validation) -> Notice | None:
    """Repeated rows show the noise by itself; what the law misses beyond that is something else."""
    if data.classes:
        return _overlap(validation)
    if validation.explained >= rules.WELL_EXPLAINED:
        return None
    opening = f"{min(1 - validation.explained, 1):.0%} of the output's variation stays unexplained."
    rows = data.positions[~validation.outlying[data.positions]]
    whole = data.whole
    observed, predicted = ((each - whole.origin)[rows] for each in (whole.y, validation.predicted))
    if validation.model.link.logarithmic:
        observed, predicted = np.log(np.abs(observed)), np.log(np.abs(predicted))
    replicates = np.unique(whole.x[rows], axis=0, return_inverse=True)[1].ravel()
    counts = np.bincount(replicates)
    repeats = len(rows) - len(counts)
    if repeats < 3:
        return Notice(
            "unexplained",
            f"{opening} The cause is noise or a missing variable. Repeat a few runs to tell "
            "which: noise makes the repeats differ as much.",
        )
    noise = (
        np.sum((observed - (np.bincount(replicates, observed) / counts)[replicates]) ** 2) / repeats
    )
    error = np.mean((observed - predicted) ** 2)
    ratio = error / max(noise, 1e-12 * error)
    if ratio > 2 and fdtrc(len(counts), repeats, ratio) < 0.01:
        return Notice(
            "missing_variable",
            f"{opening} Repeated rows agree far better than that, so the cause is not noise but "
            "a missing variable. Add what else changed between the runs.",
        )
    return Notice(
        "noisy",
        f"{opening} Repeated rows differ about as much, so the cause is noise, not a missing "
        "variable (unless it changes between repeats).",
    )


def _overlap(validation: Validation) -> Notice | None:
    """A blurred boundary always leaves some rows wrong, so a map is allowed to leave more."""
    if validation.explained >= rules.WELL_MAPPED:
        return None
    return Notice(
        "unexplained",
        "The classes overlap widely. Either chance decides the outcome, or a variable is missing. "
        "Repeat a few runs to tell which: chance makes the repeats differ as much.",
    )


def extreme_values(validation: Validation) -> Notice | None:
    if not validation.r2 < rules.WELL_EXPLAINED <= validation.explained:
        return None
    return Notice(
        "extreme_values",
        "R² is low only because a few very large outputs, as near a pole, are predicted poorly. "
        "The other rows follow the law closely.",
    )


def outliers(rows: Sequence[int]) -> Notice | None:
    if not rows:
        return None
    more = [f"{len(rows) - _ROWS_NAMED} more"] if len(rows) > _ROWS_NAMED else []
    subject = "Data rows {} lie" if rows[1:] else "Data row {} lies"
    return Notice(
        "outliers",
        f"{subject.format(listed([*rows[:_ROWS_NAMED], *more]))} far from the law, and had next to "
        "no weight in the fit. Check for mistyped values, or for a regime of their own.",
    )


def names_of(data: WhitenedData, chosen: Flags) -> list[str]:
    return [name for name, i in zip(data.whole.names, data.places, strict=True) if chosen[i]]
