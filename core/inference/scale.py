"""Snapping the scale of an output with dimensions, modulo the span of the groups."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import mul

import numpy as np

from ..algebra.lattice import (
    complexity,
    dimension_matrix,
    distinct,
    form_price,
    kernel,
    near_vectors,
)
from ..base.arrays import Floats, Integers
from ..names import name_group
from ..search.whitening import WhitenedData
from ..units.missing import usually_held
from .fit import LinkFit, refine
from .lattice_search import CONSTANT_PRICE, LatticeProblem, Proposal, make_pool, short_vectors

# Among equivalent scales, the price of one that leaves the scaled output e times as spread.
_FLATNESS = 4.5
# And the worth of making it a classical number, such as a drag coefficient.
_NAME_BONUS = 3.0
# Between tied inputs, this picks the one that the groups use already.
_NEW_INPUT = 0.5


def scale_of(vector: Integers) -> Floats:
    """A lattice vector is a dimensionless product of the inputs and, last, the output."""
    return vector[..., :-1] / -vector[..., -1:] + 0.0


def simple_shifts(data: WhitenedData) -> list[tuple[Floats, float]]:
    """The two simplest scales: each as a shift in the data, and its price above the first's."""
    vectors = distinct(near_vectors(_lattice(data)[1], 250))
    vectors = vectors[(vectors[:, -1] != 0) & ~vectors[:, :-1][:, data.linear].any(axis=1)]
    scales = scale_of(vectors)
    prices = complexity(vectors)
    plainest = np.argsort(_plainness(data, vectors))[:2]
    shifts = (scales[plainest] - data.reference) @ data.from_exponents
    return list(zip(shifts, (prices[plainest] - prices[plainest[0]]).clip(0).tolist(), strict=True))


def propose_scales(
    data: WhitenedData, groups: Floats, fit: LinkFit
) -> tuple[LatticeProblem, list[Proposal]]:
    """Best first, each in its plainest form. `fit` holds the `groups` and has its scale free."""
    problem = _problem(data, fit)
    vectors = short_vectors(problem)
    vectors = vectors[vectors[:, -1] != 0]
    unused = ~groups.any(axis=0)
    prices = complexity(vectors) + _NEW_INPUT * np.count_nonzero(vectors[:, :-1][:, unused], axis=1)
    prices += CONSTANT_PRICE * data.unclosed(vectors)
    pool = make_pool(problem, vectors, prices)
    scales = scale_of(pool.vectors)
    plainness = _plainness(data, pool.vectors)
    # Scales that differ by a power of the groups are one law.
    outside = (scales - data.reference) @ data.from_exponents @ fit.across.T
    keys = (outside @ np.linspace(1, np.pi, outside.shape[1]) ** 2).round(7)
    proposals: list[Proposal] = []
    for first in np.sort(np.unique(keys, return_index=True)[1])[:30]:
        same = np.flatnonzero(keys == keys[first])
        same = same[np.argsort(plainness[same], kind="stable")[: 1 if proposals else 6]]
        plainest = min(
            same, key=lambda i: plainness[i] - _NAME_BONUS * _familiarity(data, pool.vectors[i])
        )
        price, misfit = float(pool.prices[first]), float(pool.misfits[first])
        proposals.append(Proposal(pool.vectors[[plainest]], price, misfit))
    return problem, proposals


def with_scale(data: WhitenedData, fit: LinkFit, scale: Floats) -> LinkFit:
    """The fit again with its scale held on these exponents."""
    model = fit.model.moved(shift=(scale - data.reference) @ data.from_exponents)
    if fit.response.signed:  # Its tilt has a prior, which must not depend on the choice.
        along = model.tilt - fit.model.tilt
        model = replace(model, shift=model.shift + along @ model.span, tilt=fit.model.tilt)
    return refine(fit.response, model, fit_span=False, fit_scale=False, steps=15)


def _lattice(data: WhitenedData) -> tuple[Floats, Integers]:
    """The dimension matrix of the inputs and the output, and its whole null vectors."""
    variables = (*data.sample.inputs, data.sample.output)
    matrix = dimension_matrix([variable.dimension for variable in variables])[1]
    if data.basis.lifted:
        zero = Fraction(0)
        matrix = ((zero,) * len(variables), *((*row, zero) for row in data.basis.matrix))
    return np.array(matrix, dtype=float).reshape(-1, len(variables)), kernel(matrix, len(variables))


def _problem(data: WhitenedData, fit: LinkFit) -> LatticeProblem:
    matrix, lattice = _lattice(data)
    found = data.reference @ data.from_exponents + fit.model.shift
    free = len(fit.across)
    return LatticeProblem(
        lattice=lattice,
        constraint=matrix,
        along=np.eye(lattice.shape[1])[:, -1:],
        beside=np.vstack([data.from_exponents, found]) @ fit.across.T,
        covariance=fit.posterior.covariance.reshape(1, free, 1, free),
        alone=np.append(data.linear, False),
        rows=fit.response.rows,
    )


def _familiarity(data: WhitenedData, vector: Integers) -> int:
    """1 for a classical number, and for a scale that lacks only a constant that is often held.

    It is 3 where that is a density, which every material has.
    """
    variables = (*data.sample.inputs, data.sample.output)
    pairs = [(each, int(e)) for each, e in zip(variables, vector, strict=True) if e]
    if data.basis.lifted and data.unclosed(vector):
        powers = (each.dimension ** Fraction(e, int(vector[-1])) for each, e in pairs)
        lacking = reduce(mul, powers)
        names = [part.name for part in usually_held() if part.dimension == lacking]
        return 3 if "density" in names else len(names[:1])
    return int(name_group({each.name: e for each, e in pairs}, variables) is not None)


def _plainness(data: WhitenedData, vectors: Integers) -> Floats:
    """Each scale's price, plus one for how widely it leaves the scaled output spread."""
    rows = np.flatnonzero(data.sample.y)
    rows = rows[:: max(1, len(rows) // 300)]
    scaled = np.log(np.abs(data.sample.y[rows])) - scale_of(vectors) @ data.logs[rows].T
    spreads = np.abs(scaled - scaled.mean(axis=1, keepdims=True)).mean(axis=1)
    return (
        form_price(vectors)
        + np.where(data.unclosed(vectors), CONSTANT_PRICE / 2, 0.0)
        + _FLATNESS * np.log(spreads + 0.1)
    )
