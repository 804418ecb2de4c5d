"""Starts for a link: how many neurons the rows can pay for, and where to put them."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from ...base.arrays import Floats, diagonal_of
from ...base.progress import beat
from .index_model import IndexModel, activations, bare_model
from .parameters import SHARPNESS
from .points import curve_of, map_of
from .residuals import spread
from .response import Response

_CANDIDATES = 48
_MOST_NEURONS = 48
PARAMETERS_PER_ROW = 0.7


def most_neurons(response: Response, groups: int) -> int:
    """The neurons that the rows can pay for. With more, a fit could pass through the noise."""
    others = (groups + 1) * (len(response.z) - groups + 1) + groups * response.signed
    each = groups + max(response.classes, 2)
    affordable = int((PARAMETERS_PER_ROW * response.distinct - others) / each)
    return min(affordable, 8 + 10 * groups, _MOST_NEURONS) if groups else 0


def can_fit(response: Response, groups: int) -> bool:
    """Whether the rows are enough for a link of so many groups."""
    return most_neurons(response, groups) >= min(groups, 3)


def first_neurons(response: Response, groups: int) -> int:
    wanted = 1 + groups * (1 if response.classes else 3)
    return min(wanted, max(most_neurons(response, groups), 1)) if groups else 0


def with_neurons(
    response: Response,
    model: IndexModel,
    count: int,
    shared: Floats | float = 0.0,
    pool: Floats | None = None,
) -> IndexModel:
    """Add `count` neurons, chosen greedily from a `pool`, and solve for all the heights.

    shared: (rows,) what the offsets of the series explain, and the link need not.
    pool: (groups + 1, any) weights; by default random ones.
    """
    if response.classes:
        return _with_class_neurons(response, model, count)
    curve = curve_of(response, model)
    u, residuals = curve.u, response.values - curve.values - shared
    centred = residuals - (np.median(residuals) if response.logarithmic else 0)
    root_weights = (1 + (centred / (4 * spread(centred) + response.floor)) ** 2) ** -0.3

    if pool is None:
        size = (_CANDIDATES + count) * bool(count)
        pool = _random_neurons(u, np.abs(centred) * root_weights, size, _generator(model))
    weights = np.hstack([model.weights, pool])
    columns = np.vstack([u, activations(weights, u)]) * (curve.link_slope * root_weights)
    held = len(u) + model.neurons
    normal = columns @ columns.T
    penalty = (0.3 * spread(centred) / response.size) ** 2 + 1e-10 * normal.trace() / len(normal)
    diagonal_of(normal)[:] += penalty
    moments = columns @ (residuals * root_weights)

    chosen = _most_useful(normal, moments[:, None], held, count, penalty)
    change = np.linalg.solve(normal[np.ix_(chosen, chosen)], moments[chosen])
    linear = change[: model.groups]
    return replace(
        model,
        tilt=model.tilt if response.signed else model.tilt + linear,
        slopes=model.slopes + linear if response.signed else model.slopes,
        level=model.level + change[model.groups],
        weights=weights[:, np.array(chosen[len(u) :], dtype=int) - len(u)],
        gentle=model.gentle and not count,
        heights=np.append(model.heights, np.zeros(count)) + change[len(u) :],
    )


def _most_useful(normal: Floats, moments: Floats, held: int, count: int, least: float) -> list[int]:
    """The first `held` columns, and `count` others that each explain most of what is left."""
    chosen = list(range(held))
    explained = np.linalg.solve(normal[:held, :held], normal[:held]).T
    rest, left = normal - explained @ normal[:held], moments - explained @ moments[:held]
    for _ in range(count):
        beat()
        merit = np.sum(left**2, axis=1) / np.maximum(rest.diagonal(), least)
        merit[chosen] = -1
        best = int(merit.argmax())
        share = rest[best] / max(rest[best, best], least)
        rest, left = rest - np.outer(share, rest[best]), left - np.outer(share, left[best])
        chosen.append(best)
    return chosen


def _with_class_neurons(response: Response, model: IndexModel, count: int) -> IndexModel:
    """The new neurons start with no height, and are those along which the likelihood rises most."""
    point = map_of(response, model)
    u, known = point.u, np.vstack([point.u, point.neurons])
    chances = softmax(point.logits, axis=0)
    misses = response.own_class - chances
    pool = 0.5 * _random_neurons(
        u, np.abs(misses).sum(axis=0), _CANDIDATES + count, _generator(model)
    )
    columns = np.vstack([known, activations(pool, u)])
    normal = columns * np.sum(chances * (1 - chances), axis=0) @ columns.T
    diagonal_of(normal)[:] += SHARPNESS**-2
    chosen = _most_useful(normal, columns @ misses.T, len(known), count, SHARPNESS**-2)
    weights = np.hstack([model.weights, pool[:, np.array(chosen[len(known) :], int) - len(known)]])
    heights = np.pad(model.heights, ((0, count), (0, 0)))
    return replace(model, weights=weights, heights=heights, gentle=model.gentle and not count)


def gentle_start(response: Response, model: IndexModel, shared: Floats) -> IndexModel:
    """The same groups and scale, with a new link whose neurons are held to wide bends.

    For classes it has no neurons at all, so that each boundary is a power law.
    """
    if response.classes:
        bare = bare_model(model.span, model.shift, model.shift, response.classes)
        return replace(bare, origins=model.origins, gentle=True)
    # A start from the model's own neurons takes fewer steps, but keeps some of its noise.
    afresh, neurons = response.small, 1 + 3 * model.groups
    shape = (model.groups + 1, neurons if afresh else _CANDIDATES)
    pool = np.random.default_rng(model.groups).normal(0, 0.5, shape)
    if not afresh:
        steepness = np.linalg.norm(model.weights, axis=0)
        pool = np.hstack([model.weights / np.maximum(steepness / 1.5, 1), pool])
    bare = replace(model, weights=pool[:, :0], heights=np.zeros(0))
    return replace(with_neurons(response, bare, neurons, shared, pool), gentle=True)


def _random_neurons(u: Floats, misfit: Floats, count: int, random: np.random.Generator) -> Floats:
    """(groups + 1, count) weights of neurons that bend near the rows that are fitted worst."""
    directions = random.standard_normal((len(u) - 1, count))
    directions *= np.exp(
        random.uniform(-0.9, 1.2 + 1.3 / max(len(u) - 1, 1) ** 2, count)
    ) / np.linalg.norm(directions, axis=0).clip(1e-9)
    odds = np.cumsum(misfit**2 + 1e-300)
    rows = np.searchsorted(odds, random.uniform(0, odds[-1], count)).clip(max=len(odds) - 1)
    biases = random.normal(0, 0.5, count) - np.sum(directions * u[:-1, rows], axis=0)
    return np.vstack([directions, biases])


def _generator(model: IndexModel) -> np.random.Generator:
    """New neurons come from a fixed sequence, so that a link is a function of the data alone."""
    return np.random.default_rng([model.groups, model.neurons])
