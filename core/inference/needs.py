"""Which inputs the law needs, and how good the best law without each of them is."""

from dataclasses import replace

import numpy as np

from ..algebra.spans import complement
from ..base.arrays import Flags, Integers
from ..law.parts import Need
from ..search.whitening import WhitenedData
from .candidate import Candidate
from .fit import LinkFit
from .link import fresh_fit
from .noise import output_from
from .validation import r_squared

_ROWS = 400


def input_needs(
    data: WhitenedData, answer: Candidate, outlying: Flags, r2: float, seed: int
) -> tuple[Need, ...]:
    random = np.random.default_rng([seed, 3])
    kept = np.flatnonzero(~outlying[data.positions])
    rows = np.sort(random.permutation(kept)[:_ROWS])
    used = answer.groups.any(axis=0) | (answer.scale != 0)
    needs = []
    for column, name in enumerate(data.sample.names):
        score: float | None = r2
        if used[column]:
            fit = fit_without(data, answer.fit, column, rows, random)
            score = None if fit is None else min(r2, _score(data, fit, rows))
        needs.append(Need(name, bool(used[column]), score))
    return tuple(needs)


def fit_without(
    data: WhitenedData, fit: LinkFit, column: int, rows: Integers, random: np.random.Generator
) -> LinkFit | None:
    """The best fit among the groups that lack an input; None if no scale is left."""
    normal, exponent = data.to_exponents[:, column], data.reference[column]
    in_a_group = data.basis.integer[:, column].any()
    if not in_a_group or (exponent and not data.free_scale):
        return None
    allowed = complement(normal[None])
    response = fit.response.take(rows)
    removal = -exponent * normal / (normal @ normal)
    response = replace(
        response, z=allowed @ response.z, offset=response.offset + removal @ response.z
    )
    span = np.linalg.svd(fit.model.span @ allowed.T)[2][: fit.groups]
    trend = allowed @ fit.model.trend
    return fresh_fit(
        response, span, trend, random, fit_span=True, fit_scale=data.free_scale, steps=7
    )


def _score(data: WhitenedData, fit: LinkFit, rows: Integers) -> float:
    predicted = output_from(data, fit.response, fit.unseen)
    return r_squared(data.sample.y[rows], predicted, fit.response.logarithmic)
