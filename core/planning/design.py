"""How much a run would teach: about the exponents, and about which rival is right."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ..algebra.lattice import dimension_matrix, kernel
from ..base.arrays import Floats
from ..law.model import Link, Model
from ..law.result import Law

# The fit is robust, so one run counts for at most this much χ², however far a rival misses it.
_MOST_PER_RUN = 16.0
# Evidence against a rival, in χ², beyond which more is of little use.
_ENOUGH = 40.0
# Without noise any run would settle everything, so a plan assumes at least this relative scatter.
_LEAST_SCATTER = 1e-3


class Pick(NamedTuple):
    """A chosen candidate, and the index of the rival that it tells against most, if any."""

    candidate: int
    rival: int | None


def dimensionless_axes(law: Law) -> Floats:
    """(axes, inputs) an orthonormal basis of the exponents of all dimensionless products."""
    matrix = dimension_matrix([variable.dimension for variable in law.inputs])[1]
    return np.linalg.qr(kernel(matrix, len(law.inputs)).T.astype(float))[0].T


def choose_runs(law: Law, done: Floats, candidates: Floats, count: int) -> list[Pick]:
    """Greedily, from (rows, inputs) log inputs of the runs `done` and of the `candidates`.

    A run's worth is the information that it adds on the exponents (D-optimality), plus the
    evidence that it adds against the rivals that still lack it (T-optimality).
    """
    known, offered = np.split(_sensitivities(law, np.vstack([done, candidates])), [len(done)])
    covariance = np.linalg.inv(known.T @ known + 1e-4 * np.eye(known.shape[1]))
    leverages = np.einsum("ij,ij->i", offered @ covariance, offered)
    against = _disagreements(law, done, candidates)
    cost, lacking, picks = 5 * _extrapolation(law, candidates), np.ones(len(against)), []
    if law.classes:  # A run whose class is sure teaches nothing.
        cost += 4 * _chances(law.model, candidates).max(axis=1)
    for _ in range(count):
        gains = lacking[:, None] * -np.expm1(-against / _ENOUGH)
        separation = 10 * gains.sum(axis=0) / np.sqrt(max(len(against), 1))
        best = int(np.argmax(np.log1p(np.maximum(leverages, 0)) + separation - cost))
        telling = np.where(against[:, best] > 4, gains[:, best], 0)
        picks.append(Pick(best, int(telling.argmax()) if telling.any() else None))
        lacking *= np.exp(-against[:, best] / _ENOUGH)
        pull = covariance @ offered[best]
        pull /= np.sqrt(1 + offered[best] @ pull)
        covariance, leverages = covariance - np.outer(pull, pull), leverages - (offered @ pull) ** 2
        cost[best] = np.inf
    return picks


def _chances(model: Model, logs: Floats) -> Floats:
    return model.link.probabilities(model.log_groups(logs))


def _level(model: Model, logs: Floats, like: Model) -> Floats:
    """(rows,) the prediction on the scale on which the scatter of `like` is even."""
    predicted = model.predict(logs) - like.origin
    return np.log(np.abs(predicted)) if like.link.logarithmic else predicted


def _sigma(model: Model, logs: Floats) -> Floats:
    if model.link.logarithmic:
        return np.full(len(logs), max(model.scatter.relative, _LEAST_SCATTER))
    predicted = model.rise(logs)
    least = _LEAST_SCATTER * np.median(np.abs(predicted))
    return np.maximum(model.sigma(logs, predicted), least)


def _sensitivities(law: Law, logs: Floats) -> Floats:
    """(rows, parameters) derivatives of the prediction, in sigmas, by all that a fit may change:
    the link, the exponents of each group, and those of the scale or of a further group."""
    model = law.model
    sizes = model.magnitudes(logs)
    across = (sizes - sizes.mean(axis=0)) @ dimensionless_axes(law).T
    low, high = np.reshape(law.ranges, (-1, 2)).T
    log_groups, width = np.clip(model.log_groups(logs), low, high), high - low + 1e-9
    u = (2 * log_groups - low - high) / width
    columns = [np.ones((len(logs), 1)), across]
    for degree in (2, 3) if len(width) <= 3 else (2,):
        for indices in combinations_with_replacement(range(len(width)), degree):
            columns.append(u[:, indices].prod(axis=1, keepdims=True))
    if law.classes:
        return _near_boundaries(model.link, log_groups, width, across, np.hstack(columns))
    values = model.link(log_groups)
    size = np.abs(values) if model.link.logarithmic else np.full(len(logs), np.abs(values).mean())
    for step in np.diag(0.05 * width):
        slope = (model.link(log_groups + step) - model.link(log_groups - step)) / (2 * step.max())
        columns.append(across * (slope / size)[:, None])
    weights = (1 if model.link.logarithmic else size * np.abs(model.scale_values(logs))) / _sigma(
        model, logs
    )
    weights = np.minimum(weights / np.median(weights), 10)
    return np.nan_to_num(np.hstack(columns) * weights[:, None], posinf=0, neginf=0)


def _near_boundaries(
    link: Link, logs: Floats, width: Floats, across: Floats, own: Floats
) -> Floats:
    """The same for an outcome, by the odds between each row's two likeliest classes."""
    pairs = np.argsort(-link.probabilities(logs), axis=1)[:, :2]

    def chances(at: Floats) -> Floats:
        return np.take_along_axis(link.probabilities(at), pairs, axis=1).T + 1e-12

    columns = [own]
    for step in np.diag(0.002 * width):
        rise = np.subtract(*np.log(chances(logs + step) / chances(logs - step)))
        columns.append(across * (rise / (2 * step.max()))[:, None])
    return np.nan_to_num(np.hstack(columns) * np.sqrt(chances(logs).prod(axis=0))[:, None])


def _disagreements(law: Law, done: Floats, logs: Floats) -> Floats:
    """(rivals, rows) the χ² between each rival and the law. It counts for less where the rival's
    link has not been seen, since a new fit could bend it there."""
    ours, sigma = _level(law.model, logs, law.model), _sigma(law.model, logs)
    against = np.zeros((len(law.rivals), len(logs)))
    for row, rival in zip(against, law.rivals, strict=True):
        squares = ((_level(rival.model, logs, law.model) - ours) / sigma) ** 2
        if law.classes:
            chances = _chances(law.model, logs)
            squares = 2 * np.sum(chances * np.log(chances / _chances(rival.model, logs)), axis=1)
        row[:] = np.minimum(np.nan_to_num(squares), _MOST_PER_RUN)
        if len(done):
            seen = rival.model.log_groups(done)
            beyond = _beyond(rival.model.log_groups(logs), seen.min(axis=0), seen.max(axis=0))
            row /= 1 + 10 * beyond
    return against


def _extrapolation(law: Law, logs: Floats) -> Floats:
    low, high = np.reshape(law.ranges, (-1, 2)).T
    beyond = _beyond(law.model.log_groups(logs), low, high)
    return (beyond > 0) + 10 * beyond


def _beyond(values: Floats, low: Floats, high: Floats) -> Floats:
    """(rows,) how far the (rows, groups) values lie outside the ranges, in widths of those."""
    return (np.abs(values - np.clip(values, low, high)) / (high - low + 1e-9)).sum(axis=1)
