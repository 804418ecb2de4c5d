"""The whole exponents that a fitted span allows, and the simplest basis of a span."""

import numpy as np

from ..algebra.lattice import complexity, distinct, form_price, kernel, near_vectors
from ..base.arrays import Floats, Integers
from ..names import name_group
from ..search.whitening import WhitenedData
from . import rules
from .fit import LinkFit, refine
from .lattice_search import (
    CONSTANT_PRICE,
    LatticeProblem,
    Pool,
    Proposal,
    best_spans,
    make_pool,
    short_vectors,
)
from .link import fresh_fit, shaped
from .response import Response

# Where the echelon basis has large exponents, a small gamma is simple too, at this extra price.
_GAMMA_PRICE, _SMALL_GAMMA = 10.0, 3
# Among bases of one span, a classical number is worth almost one more variable.
_NAME_BONUS = 1.5
_TIE = 0.01


class GroupLattice:
    """Lattice vectors are exponents, or with the unit basis gamma."""

    def __init__(self, data: WhitenedData, fit: LinkFit) -> None:
        basis = data.basis
        self.data, self.fit = data, fit
        inputs = len(data.sample.inputs)
        self.by_gamma = self._problem(
            np.eye(basis.size, dtype=np.int64), np.zeros((1, basis.size)), basis.vectors
        )
        self._small_gamma: set[bytes] = set()
        if basis.kind == "unit":
            self.problem, self.to_exponents = self.by_gamma, basis.vectors
            self.pool = make_pool(self.problem, short_vectors(self.problem))
        else:
            matrix = np.array([*basis.matrix, [0] * inputs], dtype=float)
            self.to_exponents = np.eye(inputs)
            self.problem = self._problem(kernel(basis.matrix, inputs), matrix, self.to_exponents)
            self.pool = self._whole_pool()

    def _problem(
        self, lattice: Integers, constraint: Floats, to_exponents: Floats
    ) -> LatticeProblem:
        fit, to_data = self.fit, to_exponents @ self.data.from_exponents
        return LatticeProblem(
            lattice=lattice,
            constraint=constraint,
            along=to_data @ fit.model.span.T,
            beside=to_data @ fit.across.T,
            covariance=fit.span_covariance,
            alone=np.count_nonzero(to_exponents[:, self.data.linear], axis=1) > 0,
            rows=fit.response.rows,
        )

    def _whole_pool(self) -> Pool:
        vectors = short_vectors(self.problem)
        prices = _price(self.data, vectors)
        integer = self.data.basis.integer
        if np.abs(integer).max() > rules.SIMPLE_EXPONENT / 2:
            gammas = short_vectors(self.by_gamma)
            gammas = gammas[np.abs(gammas).max(axis=1) <= _SMALL_GAMMA]
            gammas = make_pool(self.by_gamma, gammas).vectors[:60]
            extra = np.array([distinct(gamma[None] @ integer)[0] for gamma in gammas])
            large = np.abs(extra).max(axis=1) > rules.SIMPLE_EXPONENT
            self._small_gamma = {vector.tobytes() for vector in extra[large]}
            vectors = np.vstack([vectors, extra[large]])
            prices = np.append(
                prices, complexity(gammas[large]) + _GAMMA_PRICE + prices.min(initial=60)
            )
        return make_pool(self.problem, vectors, prices)

    def size(self, vectors: Integers) -> int:
        return max(
            rules.SIMPLE_EXPONENT
            if vector.tobytes() in self._small_gamma
            else int(np.abs(vector).max())
            for vector in vectors
        )

    def proposals(self) -> list[Proposal]:
        return best_spans(self.problem, self.pool)


def simplest_basis(data: WhitenedData, groups: Floats, scale: Floats) -> Floats:
    """The plainest basis of an exact span.

    Among bases that are as plain it is the classical one, then the one that shares its inputs
    with the scale, and then the one whose groups each say most about the scaled output.
    """
    vectors, to_exponents = _inside(data, groups)
    sample = data.sample
    prices = form_price(vectors) + CONSTANT_PRICE * data.unclosed(vectors @ to_exponents)
    ranks = (sample.y / np.exp((data.logs - data.centre) @ scale)).argsort().argsort()
    values = vectors @ to_exponents @ (data.logs - data.centre).T
    telling = np.abs(values @ (ranks - ranks.mean())) / (np.linalg.norm(values, axis=1) + 1e-6)
    prices -= _TIE * telling / (telling.max() or 1.0)
    if data.basis.kind != "unit":
        prices += 2 * _TIE * np.count_nonzero(vectors[:, scale == 0], axis=1) * scale.any()
        for index in np.argsort(prices, kind="stable")[: 10 * len(groups)]:
            exponents = dict(zip(sample.names, vectors[index].tolist(), strict=True))
            prices[index] -= _NAME_BONUS * (name_group(exponents, sample.inputs) is not None)
    return _cheapest(vectors, prices, len(groups)) @ to_exponents


def span_price(data: WhitenedData, groups: Floats) -> float:
    """The price of the cheapest basis of an exact span."""
    vectors = _inside(data, groups)[0]
    return float(_price(data, _cheapest(vectors, _price(data, vectors), len(groups))).sum())


def _price(data: WhitenedData, vectors: Integers) -> Floats:
    return complexity(vectors) + (
        CONSTANT_PRICE * data.unclosed(vectors) if data.basis.lifted else 0
    )


def _inside(data: WhitenedData, groups: Floats) -> tuple[Integers, Floats]:
    """The short lattice vectors in a span, and what turns them into exponents."""
    unit = data.basis.kind == "unit"
    to_exponents = data.basis.vectors if unit else np.eye(groups.shape[1])
    whole = np.round(data.basis.gamma_of(groups) if unit else groups).astype(np.int64)
    lattice = kernel(kernel(whole, whole.shape[1]), whole.shape[1])
    vectors = distinct(np.vstack([whole, near_vectors(lattice, 250)]))
    linear = (vectors @ to_exponents)[:, data.linear].any(axis=1)
    return vectors[~linear | (np.count_nonzero(vectors, axis=1) == 1)], to_exponents


def _cheapest(vectors: Integers, prices: Floats, size: int) -> Integers:
    """The inputs are sorted by name, so ties fall the same way whatever the file's order."""
    chosen: list[int] = []
    for index in np.lexsort((*(vectors == 0).T[::-1], prices.round(6))).tolist():
        if len(chosen) < size and np.linalg.matrix_rank(vectors[[*chosen, index]]) > len(chosen):
            chosen.append(index)
    return vectors[chosen]


def with_groups(data: WhitenedData, fit: LinkFit, groups: Floats) -> LinkFit:
    """The fit again with its span held on these exponents."""
    model = fit.model.moved(groups @ data.from_exponents)
    return refine(fit.response, model, fit_span=False, fit_scale=fit.fit_scale, steps=15)


def fit_groups(data: WhitenedData, groups: Floats, response: Response) -> LinkFit:
    """A new link for given groups, with the scale free where it is still to be found."""
    span, free = groups @ data.from_exponents, data.free_scale
    fit = fresh_fit(response, span, data.trend, fit_span=False, fit_scale=free, steps=40)
    return shaped(fit)
