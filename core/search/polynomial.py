"""Polynomial regression as the link, for the optimisers that have no network."""

from itertools import combinations_with_replacement
from math import comb

import numpy as np

from ..algebra.spans import orthonormal
from ..base.arrays import Floats
from ..base.progress import beat
from .task import Task

_ROWS = 400
_MOST_TERMS = 60


def polynomial_errors(task: Task, spans: Floats) -> tuple[Floats, Floats]:
    """Training and held-out mean squares for each of `spans`, (spans, groups, basis groups)."""
    chosen = np.linspace(0, len(task.response) - 1, min(_ROWS, len(task.response))).astype(int)
    z, response, held_out = task.data.z[chosen], task.response[chosen], task.held_out[chosen]
    groups, degree = spans.shape[1], task.settings.degree
    while degree > 1 and comb(groups + degree, degree) > min(_MOST_TERMS, (~held_out).sum() / 2):
        degree -= 1
    squares = []
    for start in range(0, len(spans), 256):
        beat()
        terms = _terms(orthonormal(spans[start : start + 256]) @ z.T / 2, degree)
        if task.data.free_scale:
            terms = np.concatenate([terms, np.broadcast_to(z.T, (len(terms), *z.T.shape))], axis=1)
        seen = terms[:, :, ~held_out]
        normal = seen @ seen.mT + 1e-6 * np.eye(terms.shape[1])
        coefficients = np.linalg.solve(normal, (seen @ response[~held_out])[..., None])
        squares.append(((coefficients.mT @ terms)[:, 0] - response) ** 2)
    square = np.concatenate(squares)
    return square[:, ~held_out].mean(axis=1), square[:, held_out].mean(axis=1)


def _terms(u: Floats, degree: int) -> Floats:
    terms: dict[tuple[int, ...], Floats] = {(): np.ones_like(u[:, 0])}
    for order in range(1, degree + 1):
        for powers in combinations_with_replacement(range(u.shape[1]), order):
            terms[powers] = terms[powers[:-1]] * u[:, powers[-1]]
    return np.stack(list(terms.values()), axis=1)
