"""Scoring an answer on rows that its fit did not see, and naming the rows that it set aside."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from ..base.arrays import Flags, Floats, Integers, frozen
from ..base.sample import Sample
from ..law.model import Model
from ..search.whitening import WhitenedData
from .candidate import Candidate
from .export import constant_model, model_of, scaled
from .fit import capped_error, constant_error, refine, spread
from .noise import output_from

_FOLDS = 5
_CHUNK = 50_000
# An outlier misses by this many standard deviations, and by far more than the link's own error.
_OUTLYING, _FLOORS = 5.5, 25.0
# It also stands out from its neighbours: where they all miss, the link is at fault, not the rows.
_NEIGHBOURS, _ABOVE_NEIGHBOURS = 9, 6.0


@dataclass(frozen=True, eq=False)
class Validation:
    """`predicted` (in SI) and `outlying` have one entry for each row of the whole sample.

    explained: R², unless a few huge values of a signed output, as near a pole, make that too low.
    """

    model: Model
    predicted: Floats
    outlying: Flags
    r2: float
    explained: float


def validate(data: WhitenedData, answer: Candidate, seed: int) -> Validation:
    whole, response = data.basis.sample, answer.fit.response
    model = model_of(data, answer)
    predicted, misses = _misses(model, whole)
    sigma = capped_error(answer.fit.unseen, 1e-15) ** 0.5
    limit = max(_OUTLYING * spread(answer.fit.unseen), _FLOORS * response.floor)
    outlying = ~(np.abs(misses) * sigma <= limit)
    suspects = np.flatnonzero(outlying)
    around = _scatter_around(data, answer, np.abs(misses[data.positions]), suspects)
    outlying[suspects] = ~(np.abs(misses[suspects]) <= _ABOVE_NEIGHBOURS * around)

    unseen = cross_residuals(data, answer, seed)
    predicted[data.positions] = output_from(data, response, unseen)
    misses[data.positions] = unseen / sigma
    scored = ~outlying
    scored[data.copies] = False
    ordered = np.sort(np.abs(misses[scored]))
    reach = float(ordered[min(ceil(0.95 * (len(ordered) + 1)), len(ordered)) - 1])
    r2 = r_squared(whole.y[scored], predicted[scored], response.logarithmic)
    bulk = 1 - capped_error(unseen, 0.0) / constant_error(response) if response.signed else r2
    return Validation(
        model=replace(model, scatter=scaled(response.shape, sigma, reach)),
        predicted=frozen(predicted),
        outlying=frozen(outlying),
        r2=r2,
        explained=bulk if bulk > 0.99 else r2,
    )


def validate_constant(data: WhitenedData, seed: int) -> Validation:
    """The score of a constant, for a table that holds no law."""
    whole, y = data.basis.sample, data.sample.y
    model = constant_model(whole.y, len(whole.inputs))
    predicted = np.full(len(whole.y), model.link.level)
    folds = data.folds(_FOLDS, seed)
    others = (y.sum() - np.bincount(folds, y)) / np.maximum(len(y) - np.bincount(folds), 1)
    predicted[data.positions] = others[folds]
    outlying = np.zeros(len(whole.y), dtype=bool)
    r2 = r_squared(whole.y, predicted, logarithmic=False)
    return Validation(model, frozen(predicted), frozen(outlying), r2, r2)


def cross_residuals(data: WhitenedData, answer: Candidate, seed: int) -> Floats:
    """Each data row's residual under a fit to the other folds. Inexact exponents are refitted."""
    response, folds = answer.fit.response, data.folds(_FOLDS, seed)
    fit_span, fit_scale = not all(answer.exact), not answer.scale_exact
    residuals = np.zeros(response.rows)
    for fold in np.unique(folds):
        seen, unseen = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
        fit = refine(
            response.take(seen), answer.fit.model, fit_span=fit_span, fit_scale=fit_scale, steps=10
        )
        residuals[unseen] = response.values[unseen] - fit.model.predict(response.take(unseen))
    return residuals


def frame_score(data: WhitenedData, answer: Candidate, outlying: Flags, seed: int) -> float:
    """The held-out R² on the data's rows, with the given rows of the whole sample left aside."""
    response, kept = answer.fit.response, ~outlying[data.positions]
    predicted = output_from(data, response, cross_residuals(data, answer, seed))
    return r_squared(data.sample.y[kept], predicted[kept], response.logarithmic)


def r_squared(observed: Floats, predicted: Floats, logarithmic: bool) -> float:
    with np.errstate(all="ignore"):
        if logarithmic:
            observed, predicted = np.log(np.abs(observed)), np.log(np.abs(predicted))
        size = np.abs(observed).max() or 1.0
        r2 = 1 - np.mean(((observed - predicted) / size) ** 2) / np.var(observed / size)
    return float(max(r2, -1e6)) if np.isfinite(r2) else 0.0


def _scatter_around(
    data: WhitenedData, answer: Candidate, misses: Floats, rows: Integers
) -> Floats:
    """For rows of the whole sample, the typical miss of the data's rows with similar groups."""
    if not len(answer.groups) or len(misses) <= 2 * _NEIGHBOURS:
        return np.zeros(len(rows))
    axes = (answer.fit.model.span @ data.to_exponents).T
    step = -(-len(misses) // 2000)
    known, misses = (data.logs[::step] - data.centre) @ axes, misses[::step]
    typical = [np.zeros(0)]
    for start in range(0, len(rows), 2000):
        asked = (data.basis.sample.take(rows[start : start + 2000]).logs() - data.centre) @ axes
        distances = np.sum(known**2, axis=1) - 2 * asked @ known.T
        nearest = np.argpartition(distances, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
        typical.append(np.median(misses[nearest], axis=1))
    return np.concatenate(typical)


def _misses(model: Model, sample: Sample) -> tuple[Floats, Floats]:
    """Each row's prediction, and its residual in standard deviations, in bounded memory."""
    predicted, misses = np.empty((2, len(sample.y)))
    for start in range(0, len(sample.y), _CHUNK):
        rows = np.arange(start, min(start + _CHUNK, len(sample.y)))
        part = sample.take(rows)
        logs = part.logs()
        with np.errstate(all="ignore"):
            predicted[rows] = values = model.predict(logs)
            if model.link.logarithmic:
                misses[rows] = np.log(part.y / values) / model.scatter.relative
            else:
                misses[rows] = (part.y - values) / model.scatter.sigma(logs, values)
    return predicted, misses
