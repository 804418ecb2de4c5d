"""Whole exponents that a continuous fit allows, found by lattice reduction."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...algebra.lattice import distinct, near_vectors, reduce_basis
from ...base.arrays import Floats, Integers
from ...base.progress import beat
from .. import rules
from ..model.fit import LinkFit
from ..model.response import Response
from .prices import scale_of, spelled_price
from .space import Space

_LARGEST, _PAIRED = 100, 12
_POOL, _BEAM, _BRANCHES = 150, 5, 14


@dataclass(frozen=True, eq=False)
class Proposal:
    """exponents: (groups, inputs), or those of one scale. misfit: the rise that is expected."""

    exponents: Floats
    price: float
    misfit: float


def expected_misfit(chi_square: Floats, response: Response) -> Floats:
    """The rise in misfit where exponents are moved so far from their estimates."""
    return response.facts * np.log1p(chi_square / response.rows)


@dataclass(frozen=True, eq=False)
class _Problem:
    """Which vectors of a lattice lie in an estimated span?

    A vector v has the coordinates v @ along inside the span, and lies v @ beside outside it.
    covariance: (k, d, k, d), of how far each of the span's k axes leans in the d outer directions.
    """

    lattice: Integers
    along: Floats
    beside: Floats
    covariance: Floats
    response: Response

    def misfit(self, sets: Floats) -> Floats:
        """The rise in misfit to be expected of each set of vectors, (sets, vectors, entries)."""
        beat()
        count, size = sets.shape[:2]
        width = size * self.beside.shape[1]
        if not width:
            return np.zeros(count)
        inside, outside = sets @ self.along, (sets @ self.beside).reshape(count, width, 1)
        half = np.tensordot(inside, self.covariance, 1)
        spread = (inside[:, None, None] @ half).reshape(count, width, width)
        ridge = 1e-13 * np.trace(spread, axis1=1, axis2=2) + 1e-30
        spread += np.eye(width) * ridge[:, None, None]
        chi_square = np.abs((outside * np.linalg.solve(spread, outside)).sum(axis=(1, 2)))
        return expected_misfit(chi_square, self.response)

    @cached_property
    def in_errors(self) -> Floats:
        """v @ this is how far v lies outside the span, in the summed errors of all its axes."""
        variances, axes = np.linalg.eigh(np.einsum("iaib->ab", self.covariance))
        return self.beside @ axes / np.sqrt(np.maximum(variances, 1e-16))

    def least_misfit(self, vectors: Integers) -> Floats:
        """A lower bound on each vector's misfit, which is quick, and exact for a span of one."""
        outside, inside = (
            np.sum((vectors @ each) ** 2, axis=1) for each in (self.in_errors, self.along)
        )
        return expected_misfit(outside / (inside + 1e-30), self.response)

    def short_vectors(self) -> Integers:
        """Those that are short under length plus misfit, for weights of the misfit from 0 up.

        No single weight serves: systematic error, or a weak group, makes the truth misfit a lot.
        """
        basis, width = self.lattice, self.lattice.shape[1]
        found = [near_vectors(basis, 400)]
        if self.beside.size:
            misfit = self.in_errors
            weight = 1 / max(float(np.abs(basis @ misfit).max()), 1e-9)
            while weight < 10:
                beat()
                weight *= 3
                reduced = reduce_basis(basis, np.hstack([np.eye(width), weight * misfit]))
                if not np.array_equal(reduced, basis):
                    basis = reduced
                    found.append(near_vectors(basis, 130))
        vectors = np.vstack(found)
        return vectors[np.abs(vectors).max(axis=1) <= _LARGEST]


@dataclass(frozen=True, eq=False)
class _Pool:
    """The most promising vectors, each with its price and its expected misfit, the best first."""

    vectors: Integers
    prices: Floats
    misfits: Floats


def _pool(problem: _Problem, vectors: Integers, price: Callable[[Integers, bool], Floats]) -> _Pool:
    hopes = price(vectors, False) + problem.least_misfit(vectors)
    vectors = vectors[np.argsort(hopes.round(6), kind="stable")[:_POOL]]
    prices, misfits = price(vectors, True), problem.misfit(vectors[:, None].astype(float))
    order = np.argsort((prices + misfits).round(6), kind="stable")
    return _Pool(vectors[order], prices[order], misfits[order])


def _pricing(space: Space) -> Callable[[Integers, bool], Floats]:
    def price(vectors: Integers, thorough: bool) -> Floats:
        # One unknown constant may serve several products, so each is charged only a term here.
        unclosed = rules.TERM_PRICE * space.data.unclosed(vectors)
        return space.prices.of(vectors, thorough=thorough) + unclosed

    return price


def propose_groups(space: Space, fit: LinkFit) -> list[Proposal]:
    """Exact groups near the span of a fit that has it free: each span once, the best first."""
    data, prices, size = space.data, space.prices, len(space.data.reference)
    by_gamma = data.basis.kind == "unit"
    to_exponents = data.basis.vectors if by_gamma else np.eye(size + 1, size)
    to_data = to_exponents @ data.from_exponents
    problem = _Problem(
        lattice=np.eye(data.size, dtype=np.int64) if by_gamma else prices.group_lattice,
        along=to_data @ fit.model.span.T,
        beside=to_data @ fit.across.T,
        covariance=fit.span_covariance,
        response=fit.response,
    )
    plain = problem.lattice if by_gamma else prices.plain[prices.plain[:, -1] == 0]
    vectors = distinct(
        np.vstack([plain, near_vectors(plain[-_PAIRED:], 130), problem.short_vectors()])
    )
    vectors = vectors[prices.allowed(np.pad(vectors @ to_exponents, ((0, 0), (0, 1))))]
    pool = _pool(problem, vectors, (lambda v, _: spelled_price(v)) if by_gamma else _pricing(space))
    return [
        Proposal(pool.vectors[chosen] @ to_exponents, price, misfit)
        for chosen, price, misfit in _best_spans(problem, pool)
    ]


def propose_scales(space: Space, fit: LinkFit) -> list[Proposal]:
    """Exact scales near that of a fit that has its groups held, the best first.

    Scales that differ by a power of the groups are one law, and are proposed once.
    """
    data, prices, free = space.data, space.prices, len(fit.across)
    found = data.reference @ data.from_exponents + fit.model.shift
    problem = _Problem(
        lattice=prices.lattice,
        along=np.eye(prices.lattice.shape[1])[:, -1:],
        beside=np.vstack([data.from_exponents, found]) @ fit.across.T,
        covariance=fit.posterior.covariance.reshape(1, free, 1, free),
        response=fit.response,
    )
    vectors = distinct(np.vstack([prices.plain, problem.short_vectors()]))
    pool = _pool(problem, vectors[(vectors[:, -1] != 0) & prices.allowed(vectors)], _pricing(space))
    scales = scale_of(pool.vectors)
    outside = (scales - data.reference) @ data.from_exponents @ fit.across.T
    keys = (outside @ np.linspace(1, np.pi, free) ** 2).round(7)
    firsts = np.sort(np.unique(keys, return_index=True)[1])
    return [Proposal(scales[i], pool.prices[i], pool.misfits[i]) for i in firsts]


def _best_spans(problem: _Problem, pool: _Pool) -> list[tuple[list[int], float, float]]:
    """By a beam search: the places in the pool of each span's vectors, its price and its misfit."""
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
        order = np.argsort((prices + misfits).round(6), kind="stable")
        order = order[np.sort(np.unique(keys[order], return_index=True)[1])]
        beam = [(sets[i], float(prices[i]), float(misfits[i])) for i in order]
    return beam


def _extensions(problem: _Problem, pool: _Pool, chosen: list[int]) -> Integers:
    """The pool's most promising next vectors, judged by what each adds to those chosen."""
    if not chosen:
        return np.arange(min(2 * _BRANCHES, len(pool.vectors)))
    inside = pool.vectors @ problem.along
    rest = pool.vectors - inside @ np.linalg.pinv(inside[chosen]) @ pool.vectors[chosen]
    new = np.flatnonzero(np.abs(rest).max(axis=1) > 1e-6)
    scores = pool.prices[new] + problem.misfit(rest[new, None])
    return new[np.argsort(scores, kind="stable")[:_BRANCHES]]
