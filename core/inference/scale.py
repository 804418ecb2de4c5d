"""Snapping the scale of an output with dimensions, modulo the span of the groups."""

from dataclasses import replace

import numpy as np

from ..algebra.lattice import clutter, complexity, dimension_matrix, distinct, kernel, near_vectors
from ..base.arrays import Floats, Integers
from ..names import name_group
from ..search.whitening import Frame
from .candidates import Candidate, Question, make_pool, short_vectors
from .contest import Outcome, hold_contest
from .evidence import Evidence
from .refine import Fit, refine

# Among equivalent scales, the price of one that leaves the scaled output e times as spread.
_FLATNESS = 4.5
# And the worth of making it a classical number, such as a drag coefficient.
_NAME_BONUS = 3.0
# Between tied inputs, this picks the one that the groups use already.
_NEW_INPUT = 0.5


def scale_of(vector: Integers) -> Floats:
    """A lattice vector is a dimensionless product of the inputs and, last, the output."""
    return vector[..., :-1] / -vector[..., -1:] + 0.0


def simple_shifts(frame: Frame) -> list[tuple[Floats, float]]:
    """The two simplest scales: each as a shift in the frame, and its price above the first's."""
    vectors = distinct(near_vectors(_lattice(frame)[1], 250))
    vectors = vectors[(vectors[:, -1] != 0) & ~vectors[:, :-1][:, frame.linear].any(axis=1)]
    scales = scale_of(vectors)
    prices = complexity(vectors)
    plainest = np.argsort(_plainness(frame, vectors))[:2]
    shifts = (scales[plainest] - frame.reference) @ frame.from_exponents
    return list(zip(shifts, (prices[plainest] - prices[plainest[0]]).clip(0).tolist(), strict=True))


def scale_contest(frame: Frame, groups: Floats, fit: Fit, evidence: Evidence, most: int) -> Outcome:
    """`fit` has its span held on `groups` and its scale free."""
    question = _question(frame, fit, evidence)
    vectors = short_vectors(question)
    vectors = vectors[vectors[:, -1] != 0]
    unused = ~groups.any(axis=0)
    prices = complexity(vectors) + _NEW_INPUT * np.count_nonzero(vectors[:, :-1][:, unused], axis=1)
    pool = make_pool(question, evidence, vectors, prices)
    scales = scale_of(pool.vectors)
    plainness = _plainness(frame, pool.vectors)
    # Scales that differ by a power of the groups are one candidate.
    outside = (scales - frame.reference) @ frame.from_exponents @ fit.across.T
    keys = (outside @ np.linspace(1, np.pi, outside.shape[1]) ** 2).round(7)
    candidates: list[Candidate] = []
    for first in np.sort(np.unique(keys, return_index=True)[1])[:30]:
        same = np.flatnonzero(keys == keys[first])
        same = same[np.argsort(plainness[same], kind="stable")[: 1 if candidates else 6]]
        plainest = min(
            same, key=lambda i: plainness[i] - _NAME_BONUS * _classical(frame, pool.vectors[i])
        )
        price, misfit = float(pool.prices[first]), float(pool.misfits[first])
        candidates.append(Candidate(pool.vectors[[plainest]], price, misfit))
    return hold_contest(
        question,
        candidates,
        fit,
        lambda candidate: with_scale(frame, fit, scale_of(candidate.vectors[0])),
        evidence,
        size_of=lambda vectors: int(np.abs(vectors).max()),
        tied=bool(frame.still.any()),
        most=most,
    )


def with_scale(frame: Frame, fit: Fit, scale: Floats) -> Fit:
    """The fit again with its scale held on these exponents."""
    ridge = fit.ridge.moved(shift=(scale - frame.reference) @ frame.from_exponents)
    if fit.target.signed:  # Its tilt has a prior, which must not depend on the choice.
        along = ridge.tilt - fit.ridge.tilt
        ridge = replace(ridge, shift=ridge.shift + along @ ridge.span, tilt=fit.ridge.tilt)
    return refine(fit.target, ridge, turn=False, slide=False, steps=15)


def _lattice(frame: Frame) -> tuple[Floats, Integers]:
    """The dimension matrix of the inputs and the output, and its whole null vectors."""
    variables = (*frame.sample.inputs, frame.sample.output)
    matrix = dimension_matrix([variable.dimension for variable in variables])[1]
    return np.array(matrix, dtype=float), kernel(matrix, len(variables))


def _question(frame: Frame, fit: Fit, evidence: Evidence) -> Question:
    matrix, lattice = _lattice(frame)
    found = frame.reference @ frame.from_exponents + fit.ridge.shift
    free = len(fit.across)
    return Question(
        lattice=lattice,
        constraint=matrix,
        along=np.eye(lattice.shape[1])[:, -1:],
        beside=np.vstack([frame.from_exponents, found]) @ fit.across.T,
        covariance=fit.covariance.reshape(1, free, 1, free) * evidence.dependence,
        alone=np.append(frame.linear, False),
    )


def _classical(frame: Frame, vector: Integers) -> bool:
    variables = (*frame.sample.inputs, frame.sample.output)
    exponents = {each.name: int(e) for each, e in zip(variables, vector, strict=True) if e}
    return name_group(exponents, variables) is not None


def _plainness(frame: Frame, vectors: Integers) -> Floats:
    """Each scale's price, plus one for how widely it leaves the scaled output spread."""
    rows = np.flatnonzero(frame.sample.y)
    rows = rows[:: max(1, len(rows) // 300)]
    scaled = np.log(np.abs(frame.sample.y[rows])) - scale_of(vectors) @ frame.logs[rows].T
    spreads = np.abs(scaled - scaled.mean(axis=1, keepdims=True)).mean(axis=1)
    return clutter(vectors) + _FLATNESS * np.log(spreads + 0.1)
