"""Snapping the span of the groups to whole exponents."""

import numpy as np

from ..algebra.lattice import clutter, complexity, distinct, kernel
from ..base.arrays import Floats, Integers
from ..names import name_group
from ..search.whitening import Frame
from .candidates import Candidate, Pool, Question, best_spans, make_pool, short_vectors
from .contest import SIMPLE, Outcome, hold_contest
from .evidence import Evidence
from .link import calmed, fresh_fit, grown
from .refine import Fit, refine
from .target import Target, first_target

# Where the echelon basis has large exponents, a small gamma is simple too, at this extra price.
_GAMMA_PRICE, _SMALL_GAMMA = 10.0, 3
# Among bases of one span, a classical number is worth almost one more variable.
_NAME_BONUS = 1.5


class GroupSnapper:
    """Lattice vectors are exponents, or with the unit basis gamma."""

    def __init__(self, frame: Frame, fit: Fit, evidence: Evidence) -> None:
        basis = frame.basis
        self.frame, self.fit, self.evidence = frame, fit, evidence
        inputs = len(frame.sample.inputs)
        self.by_gamma = self._question(
            np.eye(basis.size, dtype=np.int64), np.zeros((1, basis.size)), basis.vectors
        )
        self._small_gamma: set[bytes] = set()
        if basis.kind == "unit":
            self.question, self.to_exponents = self.by_gamma, basis.vectors
            self.pool = make_pool(self.question, evidence, short_vectors(self.question))
        else:
            matrix = np.array([*basis.matrix, [0] * inputs], dtype=float)
            self.to_exponents = np.eye(inputs)
            self.question = self._question(kernel(basis.matrix, inputs), matrix, self.to_exponents)
            self.pool = self._whole_pool()

    def _question(self, lattice: Integers, constraint: Floats, to_exponents: Floats) -> Question:
        fit, to_frame = self.fit, to_exponents @ self.frame.from_exponents
        return Question(
            lattice=lattice,
            constraint=constraint,
            along=to_frame @ fit.ridge.span.T,
            beside=to_frame @ fit.across.T,
            covariance=fit.turn_covariance * self.evidence.dependence,
            alone=np.count_nonzero(to_exponents[:, self.frame.linear], axis=1) > 0,
        )

    def _whole_pool(self) -> Pool:
        vectors = short_vectors(self.question)
        prices = complexity(vectors)
        integer = self.frame.basis.integer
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
        return make_pool(self.question, self.evidence, vectors, prices)

    def _size(self, vectors: Integers) -> int:
        return max(
            SIMPLE if vector.tobytes() in self._small_gamma else int(np.abs(vector).max())
            for vector in vectors
        )

    def contest(self, most: int) -> Outcome:
        return hold_contest(
            self.question,
            best_spans(self.question, self.pool, self.evidence),
            self.fit,
            self._refit,
            self.evidence,
            size_of=self._size,
            tied=bool(self.frame.still.any()),
            most=most,
        )

    def _refit(self, candidate: Candidate) -> Fit:
        return with_groups(self.frame, self.fit, candidate.vectors @ self.to_exponents)

    def exponents(self, candidate: Candidate) -> Floats:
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
        sample, vector = self.frame.sample, self.pool.vectors[index]
        if self.frame.basis.kind == "unit":
            return float(self.pool.prices[index]), []
        exponents = {name: int(e) for name, e in zip(sample.names, vector, strict=True) if e}
        named = name_group(exponents, sample.inputs) is not None
        price = self.pool.prices[index] - complexity(vector) + clutter(vector)
        return round(float(price) - _NAME_BONUS * named, 6), sorted(exponents)


def with_groups(frame: Frame, fit: Fit, groups: Floats) -> Fit:
    """The fit again with its span held on these exponents."""
    ridge = fit.ridge.moved(groups @ frame.from_exponents)
    return refine(fit.target, ridge, turn=False, slide=fit.slide, steps=15)


def fit_groups(frame: Frame, groups: Floats, seed: int, target: Target | None = None) -> Fit:
    """The link for given groups, with the scale free where the frame allows it."""
    random = np.random.default_rng([seed, 5])
    target = target or first_target(frame)
    span, trend = groups @ frame.from_exponents, frame.trend
    fit = fresh_fit(target, span, trend, random, turn=False, slide=frame.free_scale, steps=40)
    return calmed(grown(fit, random), random)
