"""Simple whole-number vectors that a continuous fit allows, found by lattice reduction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.lattice import complexity, distinct, near_vectors, reduce_basis
from ..base.arrays import Flags, Floats, Integers
from ..base.progress import beat
from . import rules

# The price of each product that needs an unknown constant: an effect that has to be real.
CONSTANT_PRICE = rules.EVIDENCE
_LARGEST = 100
_POOL = 250
_BEAM = 5
_BRANCHES = 14
_TEMPERED_ROWS = 40


@dataclass(frozen=True, eq=False)
class LatticeProblem:
    """Which vectors of a lattice lie in an estimated span?

    A vector v has the coordinates v @ along inside the span, and lies v @ beside outside it.
    covariance: (k, d, k, d), of how far each of the span's k axes leans in the d outer directions.
    lattice: a basis of the whole vectors that `constraint` sends to zero.
    alone: coordinates that may be non-zero only by themselves.
    """

    lattice: Integers
    constraint: Floats
    along: Floats
    beside: Floats
    covariance: Floats
    alone: Flags
    rows: int

    def misfit(self, sets: Floats) -> Floats:
        """The rise in score that each set of vectors is expected to bring, for ranking them.

        A law that is practically as good can have any chi-square if the rows are many. So that it
        is still proposed, a large misfit grows only with the ratio of the errors.
        """
        beat()
        log_ratio = np.log1p(self.chi_square(sets) / self.rows)
        return np.minimum(self.rows * log_ratio, rules.RIVAL_ODDS + _TEMPERED_ROWS * log_ratio)

    def chi_square(self, sets: Floats) -> Floats:
        """For each set of vectors, (sets, vectors, coordinates), that all lie in the span."""
        count, size = sets.shape[:2]
        width = size * self.beside.shape[1]
        if not width:
            return np.zeros(count)
        inside, outside = sets @ self.along, (sets @ self.beside).reshape(count, width, 1)
        half = np.tensordot(inside, self.covariance, 1)
        spread = (inside[:, None, None] @ half).reshape(count, width, width)
        spread += (
            np.eye(width) * (1e-13 * np.trace(spread, axis1=1, axis2=2) + 1e-30)[:, None, None]
        )
        return np.abs((outside * np.linalg.solve(spread, outside)).sum(axis=(1, 2)))

    def chance(self, vector: Integers, fellows: Integers) -> float:
        """About how many vectors this large, in the same variables, would fit by accident."""
        support = vector != 0
        _, sizes, axes = np.linalg.svd(self.constraint[:, support])
        moves = axes[int((sizes > 1e-9).sum()) :]
        free = len(moves) - int((~fellows[:, ~support].any(axis=1)).sum())
        if free <= 0 or not self.beside.size:
            return 0.0
        inside, outside = vector @ self.along, moves @ self.beside[support]
        spread = np.einsum("i,iajb,j->ab", inside, self.covariance, inside)
        precisions = np.linalg.eigvalsh(outside @ np.linalg.solve(spread, outside.T))[-free:]
        return float(np.abs(vector).max() * np.prod(4 / np.sqrt(np.maximum(precisions, 16))))


@dataclass(frozen=True, eq=False)
class Pool:
    """Lattice vectors, each with its price and the misfit that the continuous fit expects."""

    vectors: Integers
    prices: Floats
    misfits: Floats


@dataclass(frozen=True, eq=False)
class Proposal:
    vectors: Integers
    price: float
    misfit: float

    @property
    def score(self) -> float:
        return self.price + self.misfit

    def may_lead(self, first: "Proposal") -> bool:
        """The expected misfit is rough, so it gets the benefit of the doubt."""
        return self.score < first.score + rules.RIVAL_ODDS * (4 if self.price < first.price else 1)


def short_vectors(problem: LatticeProblem) -> Integers:
    """Reduce under length plus misfit, for weights of the misfit from none to decisive.

    No single weight serves: systematic error, or a weak group, makes the truth misfit a lot.
    """
    basis, width = problem.lattice, problem.lattice.shape[1]
    found = [near_vectors(basis, 400)]
    if problem.beside.size:
        variances, axes = np.linalg.eigh(np.einsum("iaib->ab", problem.covariance))
        misfit = problem.beside @ axes / np.sqrt(np.maximum(variances, 1e-16))
        weight = 1 / max(float(np.abs(basis @ misfit).max()), 1e-9)
        while weight < 10:
            beat()
            weight *= 3
            reduced = reduce_basis(basis, np.hstack([np.eye(width), weight * misfit]))
            if not np.array_equal(reduced, basis):
                basis = reduced
                found.append(near_vectors(basis, 130))
    vectors = np.vstack(found)
    vectors = distinct(vectors[np.abs(vectors).max(axis=1) <= _LARGEST])
    mixed = vectors[:, problem.alone].any(axis=1) & (np.count_nonzero(vectors, axis=1) > 1)
    return vectors[~mixed]


def make_pool(problem: LatticeProblem, vectors: Integers, prices: Floats | None = None) -> Pool:
    prices = complexity(vectors) if prices is None else prices
    misfits = problem.misfit(vectors[:, None].astype(float))
    best = np.argsort(prices + misfits, kind="stable")[:_POOL]
    return Pool(vectors[best], prices[best], misfits[best])


def best_spans(problem: LatticeProblem, pool: Pool) -> list[Proposal]:
    """Sets of pool vectors that could be the whole span, best first, each span once."""
    if not len(pool.vectors):
        return []
    vectors = pool.vectors.astype(float)
    probe = np.random.default_rng(0).standard_normal(vectors.shape[1])
    beam: list[tuple[list[int], float, float]] = [([], 0.0, 0.0)]
    for _ in range(problem.along.shape[1]):
        sets = [
            [*chosen, int(added)]
            for chosen, _, _ in beam[:_BEAM]
            for added in _extensions(problem, pool, chosen)
        ]
        if not sets:
            return []
        prices = pool.prices[sets].sum(axis=1)
        misfits = problem.misfit(vectors[sets])
        keys = np.sum((probe @ np.linalg.qr(vectors[sets].mT)[0]) ** 2, axis=1).round(8)
        order = np.argsort(prices + misfits, kind="stable")
        order = order[np.sort(np.unique(keys[order], return_index=True)[1])]
        beam = [(sets[i], float(prices[i]), float(misfits[i])) for i in order]
    return [Proposal(pool.vectors[chosen], price, misfit) for chosen, price, misfit in beam]


def _extensions(problem: LatticeProblem, pool: Pool, chosen: list[int]) -> Integers:
    """The pool's most promising next vectors, judged by what each adds to those chosen."""
    if not chosen:
        return np.arange(min(2 * _BRANCHES, len(pool.vectors)))
    inside = pool.vectors @ problem.along
    rest = pool.vectors - inside @ np.linalg.pinv(inside[chosen]) @ pool.vectors[chosen]
    new = np.flatnonzero(np.abs(rest).max(axis=1) > 1e-6)
    scores = pool.prices[new] + (problem.misfit(rest[new, None]))
    return new[np.argsort(scores, kind="stable")[:_BRANCHES]]


def promising(proposals: Sequence[Proposal], most: int) -> list[Proposal]:
    """Those that may lead, or be a rival to the leader."""
    first = proposals[0]
    return [
        each
        for each in proposals
        if each.may_lead(first)
        or each.score < first.score + 2 * rules.RIVAL_ODDS
        or (
            each.misfit < first.misfit + rules.RIVAL_ODDS
            and each.price < first.price + rules.LIKE_PRICE
        )
    ][:most]
