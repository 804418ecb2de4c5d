"""Which inputs the law needs, and how good the best law without each of them is."""

from dataclasses import replace

import numpy as np

from ..algebra.spans import complement
from ..base.arrays import Flags, Integers
from ..law.parts import Need
from ..search.whitening import Frame
from .answer import Answer
from .link import fresh_fit
from .noise import output_from
from .refine import Fit
from .validation import r_squared

_ROWS = 400


def input_needs(
    frame: Frame, answer: Answer, outlying: Flags, r2: float, seed: int
) -> tuple[Need, ...]:
    random = np.random.default_rng([seed, 3])
    kept = np.flatnonzero(~outlying[frame.positions])
    rows = np.sort(random.permutation(kept)[:_ROWS])
    used = answer.groups.any(axis=0) | (answer.scale != 0)
    needs = []
    for column, name in enumerate(frame.sample.names):
        score: float | None = r2
        if used[column]:
            fit = fit_without(frame, answer.fit, column, rows, random)
            score = None if fit is None else min(r2, _score(frame, fit, rows))
        needs.append(Need(name, bool(used[column]), score))
    return tuple(needs)


def fit_without(
    frame: Frame, fit: Fit, column: int, rows: Integers, random: np.random.Generator
) -> Fit | None:
    """The best fit among the groups that lack an input; None if no scale is left."""
    normal, exponent = frame.to_exponents[:, column], frame.reference[column]
    in_a_group = frame.basis.integer[:, column].any()
    if not in_a_group or (exponent and not frame.free_scale):
        return None
    allowed = complement(normal[None])
    target = fit.target.take(rows)
    removal = -exponent * normal / (normal @ normal)
    target = replace(target, z=allowed @ target.z, offset=target.offset + removal @ target.z)
    span = np.linalg.svd(fit.ridge.span @ allowed.T)[2][: fit.groups]
    trend = allowed @ fit.ridge.trend
    return fresh_fit(target, span, trend, random, turn=True, slide=frame.free_scale, steps=7)


def _score(frame: Frame, fit: Fit, rows: Integers) -> float:
    predicted = output_from(frame, fit.target, fit.unseen)
    return r_squared(frame.sample.y[rows], predicted, fit.target.logarithmic)
