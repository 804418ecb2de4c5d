"""Scoring a law on rows and series that its fit did not see, and naming the rows it set aside."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from scipy.special import stdtrit

from ...base.arrays import Flags, Floats, Integers, frozen
from ...base.sample import Sample
from ...law.classes import Classes
from ...law.model import Model
from ...law.parts import Error
from ...search.whitening import WhitenedData
from .. import rules
from ..candidates.candidate import Candidate
from ..model.fit import LinkFit
from ..model.floor import floor_share
from ..model.noise import output_from
from ..model.points import curve_of
from ..model.residuals import capped_error, spread
from .export import constant_model, model_of, scaled

_FOLDS = 5
_CHUNK = 50_000
_NEIGHBOURS = 9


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
    error: Error
    classes: Classes | None = None


def validate(data: WhitenedData, answer: Candidate) -> Validation:
    whole, fit, response = data.whole, answer.fit, answer.fit.response
    model = model_of(data, answer)
    predicted, misses = standard_misses(model, whole)
    misses *= capped_error(fit.posterior.unseen, 1e-15) ** 0.5  # Now in the response's units.
    outlying = _outlying(data, fit.settled, misses) | whole.strays()

    unseen = misses[data.positions] = cross_residuals(data, answer)
    predicted[data.positions] = data.restored(output_from(response, unseen))
    scored = ~outlying
    scored[data.copies] = False
    sigma, reach = _scatter(fit.settled, unseen, misses[scored], scored[data.positions])
    observed, expected = ((each - whole.origin)[scored] for each in (whole.y, predicted))
    r2 = r_squared(observed, expected, response.logarithmic)
    bulk = r2
    if response.signed:
        bulk = 1 - capped_error(unseen, 0.0) / capped_error(response.values, response.floor)
    unit = scaled(model.scatter, capped_error(fit.posterior.unseen, 1e-15) ** -0.5, 1.0)
    return Validation(
        model=replace(model, scatter=scaled(unit, sigma, reach)),
        predicted=frozen(predicted),
        outlying=frozen(outlying),
        r2=r2,
        explained=max(bulk, r2) if bulk > 0.99 else r2,
        error=_with_floor(data, _error(data, answer, unseen, scored[data.positions]), unseen),
    )


def validate_constant(data: WhitenedData) -> Validation:
    """The score of a constant, for a table that holds no law."""
    whole, y = data.whole, data.given.y
    outlying = whole.strays()
    model = constant_model(whole.y[~outlying], len(whole.inputs))
    predicted = np.full(len(whole.y), model.link.level)
    folds = _folds(data)
    others = (y.sum() - np.bincount(folds, y)) / np.maximum(len(y) - np.bincount(folds), 1)
    predicted[data.positions] = others[folds]
    observed, expected = whole.y[~outlying], predicted[~outlying]
    r2 = r_squared(observed, expected, logarithmic=False)
    error = Error("absolute", _root_mean_square(observed - expected) / abs(whole.output.factor))
    error = _with_floor(data, error, np.log(np.abs(data.sample.y)) if data.one_signed else y)
    return Validation(model, frozen(predicted), frozen(outlying), r2, r2, error)


def compared_error(law: Candidate, outlying: Flags) -> float:
    """The error by which a law was compared, in the terms of an Error, without the outliers."""
    data, errors = law.data, law.estimated.held_out
    if data.classes:
        return _share_wrong(errors)
    return effect_size(data, law.fit, _bounded(errors), ~outlying[data.positions])


def rival_scores(law: Candidate, outlying: Flags) -> tuple[float, Error]:
    """The held-out R² and the error, to first order, without the outliers."""
    data, fit, unseen = law.data, law.estimated, law.estimated.posterior.unseen
    if data.classes:
        series = max(map(_share_wrong, fit.transfer.alone), default=None)
        rows = _share_wrong(fit.posterior.state.errors(unseen))
        return unseen_skill(fit), Error("share", rows, series)
    kept, predicted = ~outlying[data.positions], output_from(fit.response, unseen)
    r2 = r_squared(data.sample.y[kept], predicted[kept], fit.response.logarithmic)
    return r2, _error(data, law, unseen, kept)


def _share_wrong(errors: Floats) -> float:
    """Of the rows whose own class has less than even odds."""
    return float(np.mean(errors**2 > 2 * np.log(2)))


def unseen_skill(fit: LinkFit) -> float:
    """The R² of a map, with each row left out in turn to first order."""
    errors = fit.posterior.state.errors(fit.posterior.unseen)
    return skill(np.exp(-(errors**2) / 2), fit.response.values)


def skill(own: Floats, codes: Floats) -> float:
    """R² of the probabilities of the rows' `own` classes, beside those classes' shares."""
    shares = np.bincount(codes.astype(int))[codes.astype(int)] / len(codes)
    return float(1 - np.sum((1 - own) ** 2) / max(np.sum((1 - shares) ** 2), 1e-9))


def _folds(data: WhitenedData) -> Integers:
    """(rows,) the settings are dealt out in the order of their outputs, whatever their names."""
    means = np.bincount(data.replicates, data.sample.y) / np.bincount(data.replicates)
    return means.argsort().argsort()[data.replicates] % _FOLDS


def cross_residuals(data: WhitenedData, answer: Candidate) -> Floats:
    """Each row's miss by the law fitted to the other folds. Inexact exponents are refitted."""
    response, folds = answer.fit.response, _folds(data)
    fit, residuals = answer.estimated, np.zeros(response.rows)
    for fold in np.unique(folds):
        seen, unseen = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
        model = answer.fit.model
        if len(seen):
            model = replace(fit, response=response.take(seen)).refitted(steps=10).model
        residuals[unseen] = response.values[unseen] - curve_of(response.take(unseen), model).values
    if response.distinct <= rules.FEW_VALUES:
        return residuals
    # A row at the end of the range is left out alone, or its miss would be an extrapolation's.
    return np.where(_inside(answer, folds), residuals, fit.posterior.unseen + fit.posterior.shared)


def _inside(answer: Candidate, folds: Integers) -> Flags:
    """(rows,) true where each group lies within the range that it has in the other folds."""
    values, inside = answer.data.logs @ answer.groups.T, np.ones(len(folds), dtype=bool)
    for fold in np.unique(folds) if np.ptp(folds) else ():
        own, others = values[folds == fold], values[folds != fold]
        inside[folds == fold] = ((own >= others.min(0) - 1e-9) & (own <= others.max(0) + 1e-9)).all(
            1
        )
    return inside


def is_relative(data: WhitenedData, fit: LinkFit) -> bool:
    """Whether errors are told as shares: the noise grows with the output in nine rows of ten."""
    shape, sizes = fit.response.shape, np.abs(data.sample.y)
    # A share of the kelvins, or of anything that counts from an origin, would mislead.
    if np.any(data.given.origin) or data.whole.output.offset:
        return False
    return data.one_signed and shape.absolute <= shape.relative * float(np.quantile(sizes, 0.1))


def effect_size(
    data: WhitenedData, fit: LinkFit, changes: Floats, kept: Flags | slice = slice(None)
) -> float:
    """The root mean square of (rows,) changes of the response, in the terms of an Error."""
    sample = data.sample
    if data.classes:  # The share of the rows whose class they change, to first order.
        return float(np.mean(np.minimum(np.abs(changes) * fit.posterior.state.row_scale, 1)[kept]))
    sizes: Floats | float = sample.output.factor
    if is_relative(data, fit):  # As between logarithms, a tiny output must not blow a miss up.
        sizes = np.abs(sample.y)
        if not fit.response.logarithmic:
            sizes = (sizes + np.abs(output_from(fit.response, fit.residuals))) / 2
    return _root_mean_square((changes * (fit.response.sigma / sizes))[kept])


def series_offset(data: WhitenedData, fit: LinkFit, error: Error) -> float:
    """The standard deviation between series that the law leaves, in the terms of its `error`.

    With few levels the model's figure leans on its prior, so it is held to what unseen series show.
    """
    if data.classes:
        return effect_size(data, fit, fit.posterior.shared)
    offset = effect_size(data, fit, np.sqrt(_offset_variances(fit).sum(axis=0)))
    own = effect_size(data, fit, _bounded(fit.residuals))
    if error.kind == "absolute" and is_relative(data, fit):  # There is no law.
        size = _root_mean_square(data.sample.y) / abs(data.sample.output.factor)
        offset, own = offset * size, own * size
    return min(offset, float(np.sqrt(max(max(error.rows, error.typical) ** 2 - own**2, 0.0))))


def r_squared(observed: Floats, predicted: Floats, logarithmic: bool) -> float:
    with np.errstate(all="ignore"):
        if logarithmic:
            observed, predicted = np.log(np.abs(observed)), np.log(np.abs(predicted))
        size = np.abs(observed).max() or 1.0
        r2 = 1 - np.mean(((observed - predicted) / size) ** 2) / np.var(observed / size)
    return float(max(r2, -1e6)) if np.isfinite(r2) else 0.0


def _root_mean_square(values: Floats) -> float:
    size = float(np.abs(np.nan_to_num(values)).max(initial=0.0)) or 1.0
    return size * float(np.sqrt(np.mean((np.nan_to_num(values) / size) ** 2)))


def _error(data: WhitenedData, answer: Candidate, unseen: Floats, kept: Flags) -> Error:
    fit, series = answer.fit, None
    if fit.response.held:
        transfer = answer.estimated.transfer
        pairs = list(zip(transfer.factors, transfer.alone, strict=True))
        main = [pair for pair in pairs if pair[0].names[0] in fit.response.design.by]
        series = 0.0
        for factor, misses in main or pairs:
            # The error is stated within the range. Beyond it, a prediction is flagged.
            scored = kept & _inside(answer, factor.codes)
            scored = scored if scored.mean() > rules.INSIDE_SHARE else kept
            series = max(series, effect_size(data, fit, _bounded(misses), scored))
    rows = effect_size(data, fit, _bounded(unseen), kept)
    return Error("relative" if is_relative(data, fit) else "absolute", rows, series)


def _with_floor(data: WhitenedData, error: Error, misses: Floats) -> Error:
    """The error with its floor, unless the rows are too few for a flexible model to find one."""
    if data.replicates.max() + 1 < rules.ROWS_PER_INPUT * np.sum(~data.sample.fixed()):
        return error
    return replace(error, floor=error.rows * floor_share(data, misses))


def _bounded(misses: Floats) -> Floats:
    """A row that is no outlier, yet is missed like one, lay beyond the range of the others."""
    limit = rules.OUTLYING * spread(misses)
    return np.clip(misses, -limit, limit) if limit else misses


def _offset_variances(fit: LinkFit) -> Floats:
    """(factors, rows) the variance that each factor's offsets give a row."""
    pairs = zip(fit.model.spreads, fit.response.held, strict=True)
    return np.array([size**2 * np.sum(fit.slopes[held] ** 2, axis=0) for size, (_, held) in pairs])


def _scatter(fit: LinkFit, unseen: Floats, misses: Floats, kept: Flags) -> tuple[float, float]:
    """The standard deviation of a new measurement, and how many of them hold 95 in 100.

    A new series has offsets of its own, whose size only the few series in the table tell.
    """
    sigma, ordered = capped_error(unseen, 1e-15) ** 0.5, np.sort(np.abs(misses))
    width = float(ordered[min(ceil(0.95 * (len(ordered) + 1)), len(ordered)) - 1])
    if fit.response.held:
        levels = np.array([factor.levels for factor, _ in fit.response.held])
        parts = _offset_variances(fit)[:, kept].mean(axis=1) * (1 + 1 / levels)
        total = fit.error + parts.sum()
        freedom = total**2 / np.sum(parts**2 / np.maximum(levels - 1, 2))  # Satterthwaite's
        # On a steep curve the offsets' prior foresees far more than many unseen series show.
        shown = max(_root_mean_square(_bounded(each)[kept]) for each in fit.transfer.alone)
        sigma = max(sigma, min(float(np.sqrt(total)), shown * (1 + 3 / levels.min() ** 0.5)))
        width = max(width, sigma * float(stdtrit(freedom, 0.975)))
    return sigma, width / sigma


def _outlying(data: WhitenedData, fit: LinkFit, misses: Floats) -> Flags:
    """Rows that miss by far more than the others, and than their neighbours along the groups.

    Where the neighbours all miss, the link is at fault, not the rows.
    """
    posterior = fit.posterior
    own = posterior.residuals * np.median(posterior.state.deviations) / posterior.state.deviations
    # Of a row that was not fitted, neither the series' offset nor the stated error is at hand.
    sizes = np.abs(misses) * min(spread(own) / (spread(misses[data.positions]) or 1.0), 1.0)
    sizes[data.positions] = np.abs(own)
    unseen = posterior.unseen * np.median(posterior.state.deviations) / posterior.state.deviations
    outlying = ~(sizes <= rules.OUTLYING * max(spread(unseen), 5 * fit.response.floor))
    suspects = np.flatnonzero(outlying)
    around = _scatter_around(data, fit, np.abs(own), suspects)
    outlying[suspects] = ~(sizes[suspects] <= rules.OUTLYING * around)
    return outlying


def _scatter_around(data: WhitenedData, fit: LinkFit, misses: Floats, rows: Integers) -> Floats:
    """For rows of the whole sample, the typical miss of the fitted rows with similar groups.

    Beyond the range of those rows the link is a guess, and is allowed three times as much.
    """
    if not fit.groups or len(misses) <= 2 * _NEIGHBOURS:
        return np.zeros(len(rows))
    axes = (fit.model.span @ data.to_exponents).T
    fitted = (data.logs - data.centre) @ axes
    known, misses = fitted[:2000], misses[:2000]
    typical = [np.zeros(0)]
    for start in range(0, len(rows), 2000):
        logs = data.whole.take(rows[start : start + 2000]).differenced().logs()
        asked = (logs - data.centre[data.places]) @ axes[data.places]
        distances = np.sum(known**2, axis=1) - 2 * asked @ known.T
        nearest = np.argpartition(distances, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
        beyond = ((asked < fitted.min(axis=0) - 1e-9) | (asked > fitted.max(axis=0) + 1e-9)).any(1)
        near = np.median(misses[nearest], axis=1)
        typical.append(np.where(beyond, 3 * np.maximum(near, np.median(misses)), near))
    return np.concatenate(typical)


def standard_misses(model: Model, sample: Sample) -> tuple[Floats, Floats]:
    """Each row's prediction, and its residual in standard deviations, in bounded memory."""
    predicted, misses = np.empty((2, len(sample.y)))
    for start in range(0, len(sample.y), _CHUNK):
        rows = np.arange(start, min(start + _CHUNK, len(sample.y)))
        part = sample.take(rows)
        logs = part.logs()
        with np.errstate(all="ignore"):
            rise = model.rise(logs, model.factors(part.labels))
            predicted[rows] = values = model.origins(logs) + rise
            if model.link.logarithmic:
                misses[rows] = np.log((part.y - model.origins(logs)) / rise)
                misses[rows] /= model.scatter.relative
            else:
                misses[rows] = (part.y - values) / model.sigma(logs, rise)
    return predicted, misses
