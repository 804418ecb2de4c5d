"""Snapping the span of the groups to whole exponents."""

import numpy as np

from ..algebra.lattice import complexity, distinct, form_price, kernel
from ..base.arrays import Floats, Integers
from ..names import name_group
from ..search.whitening import WhitenedData
from .contest import SIMPLE, Outcome, hold_contest
from .evidence import Evidence
from .fit import LinkFit, refine
from .lattice_search import LatticeProblem, Pool, Proposal, best_spans, make_pool, short_vectors
from .link import fresh_fit, grown, smoothed
from .response import Response, first_response

# Where the echelon basis has large exponents, a small gamma is simple too, at this extra price.
_GAMMA_PRICE, _SMALL_GAMMA = 10.0, 3
# Among bases of one span, a classical number is worth almost one more variable.
_NAME_BONUS = 1.5


class GroupSnapper:
    """Lattice vectors are exponents, or with the unit basis gamma."""

    def __init__(self, data: WhitenedData, fit: LinkFit, evidence: Evidence) -> None:
        basis = data.basis
        self.data, self.fit, self.evidence = data, fit, evidence
        inputs = len(data.sample.inputs)
        self.by_gamma = self._question(
            np.eye(basis.size, dtype=np.int64), np.zeros((1, basis.size)), basis.vectors
        )
        self._small_gamma: set[bytes] = set()
        if basis.kind == "unit":
            self.problem, self.to_exponents = self.by_gamma, basis.vectors
            self.pool = make_pool(self.problem, evidence, short_vectors(self.problem))
        else:
            matrix = np.array([*basis.matrix, [0] * inputs], dtype=float)
            self.to_exponents = np.eye(inputs)
            self.problem = self._question(kernel(basis.matrix, inputs), matrix, self.to_exponents)
            self.pool = self._whole_pool()

    def _question(
        self, lattice: Integers, constraint: Floats, to_exponents: Floats
    ) -> LatticeProblem:
        fit, to_data = self.fit, to_exponents @ self.data.from_exponents
        return LatticeProblem(
            lattice=lattice,
            constraint=constraint,
            along=to_data @ fit.model.span.T,
            beside=to_data @ fit.across.T,
            covariance=fit.span_covariance * self.evidence.dependence,
            alone=np.count_nonzero(to_exponents[:, self.data.linear], axis=1) > 0,
        )

    def _whole_pool(self) -> Pool:
        vectors = short_vectors(self.problem)
        prices = complexity(vectors)
        integer = self.data.basis.integer
        if np.abs(integer).max() > SIMPLE / 2:
            gammas = short_vectors(self.by_gamma)
            gammas = gammas[np.abs(gammas).max(axis=1) <= _SMALL_GAMMA]
            gammas = make_pool(self.by_gamma, self.evidence, gammas).vectors[:60]
            extra = np.array([distinct(gamma[None] @ integer)[0] for gamma in gammas])
            large = np.abs(extra).max(axis=1) > SIMPLE
            self._small_gamma = {vector.tobytes() for vector in extra[large]}
            vectors = np.vstack([vectors, extra[large]])
            prices = np.append(
                prices, complexity(gammas[large]) + _GAMMA_PRICE + prices.min(initial=60)
            )
        return make_pool(self.problem, self.evidence, vectors, prices)

    def _size(self, vectors: Integers) -> int:
        return max(
            SIMPLE if vector.tobytes() in self._small_gamma else int(np.abs(vector).max())
            for vector in vectors
        )

    def contest(self, most: int) -> Outcome:
        return hold_contest(
            self.problem,
            best_spans(self.problem, self.pool, self.evidence),
            self.fit,
            self._refit,
            self.evidence,
            size_of=self._size,
            tied=bool(self.data.constant_directions.any()),
            most=most,
        )

    def _refit(self, candidate: Proposal) -> LinkFit:
        return with_groups(self.data, self.fit, candidate.vectors @ self.to_exponents)

    def exponents(self, candidate: Proposal) -> Floats:
        """The simplest basis of the candidate's span; among equally simple ones, the named one."""
        vectors, size = self.pool.vectors, len(candidate.vectors)
        if size == 1:
            return candidate.vectors @ self.to_exponents
        outside = vectors - vectors @ np.linalg.pinv(candidate.vectors) @ candidate.vectors
        inside = np.flatnonzero(np.abs(outside).max(axis=1) < 1e-8)
        chosen: list[int] = []
        for index in sorted(inside.tolist(), key=self._preference):
            if np.linalg.matrix_rank(vectors[[*chosen, index]]) > len(chosen):
                chosen.append(index)
            if len(chosen) == size:
                break
        return vectors[chosen] @ self.to_exponents

    def _preference(self, index: int) -> tuple[float, list[str]]:
        """The variables' names settle ties, so that the order of the columns does not."""
        sample, vector = self.data.sample, self.pool.vectors[index]
        if self.data.basis.kind == "unit":
            return float(self.pool.prices[index]), []
        exponents = {name: int(e) for name, e in zip(sample.names, vector, strict=True) if e}
        named = name_group(exponents, sample.inputs) is not None
        price = self.pool.prices[index] - complexity(vector) + form_price(vector)
        return round(float(price) - _NAME_BONUS * named, 6), sorted(exponents)


def with_groups(data: WhitenedData, fit: LinkFit, groups: Floats) -> LinkFit:
    """The fit again with its span held on these exponents."""
    model = fit.model.moved(groups @ data.from_exponents)
    return refine(fit.response, model, fit_span=False, fit_scale=fit.fit_scale, steps=15)


def fit_groups(
    data: WhitenedData, groups: Floats, seed: int, response: Response | None = None
) -> LinkFit:
    """The link for given groups, with the scale free where the data allows it."""
    random = np.random.default_rng([seed, 5])
    response = response or first_response(data)
    span, trend = groups @ data.from_exponents, data.trend
    fit = fresh_fit(
        response, span, trend, random, fit_span=False, fit_scale=data.free_scale, steps=40
    )
    return smoothed(grown(fit, random), random)
