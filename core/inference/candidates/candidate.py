"""One possible law: its structure, its price, and its fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...algebra.lattice import whole_vector
from ...algebra.spans import beside
from ...base.arrays import Flags, Floats
from ...search.whitening import WhitenedData
from .. import rules
from ..model.fit import LinkFit, refine
from .space import Space


@dataclass(frozen=True, eq=False)
class Candidate:
    """groups: (groups, inputs) exponents, and whether each is `exact`. scale: (inputs,).

    fit: the link, fitted with these exponents held. exponent_price: what those cost.
    powers: (any, inputs) the groups whose powers in the scale are estimates.
    bound_misfit: what the rows that only bound the output add to the score.
    """

    space: Space
    groups: Floats
    exact: tuple[bool, ...]
    scale: Floats
    scale_exact: bool
    fit: LinkFit
    exponent_price: float
    powers: Floats | None = None
    bound_misfit: float = 0.0

    @property
    def data(self) -> WhitenedData:
        return self.space.data

    @property
    def wholly_exact(self) -> bool:
        return all(self.exact) and self.scale_exact

    @property
    def used(self) -> Flags:
        """(inputs,) true for those in the scale or in a group."""
        return self.groups.any(axis=0) | (self.scale != 0)

    @cached_property
    def constants(self) -> int:
        """How many unknown constants it needs."""
        return self.data.missing(self.groups, self.scale)

    @property
    def price(self) -> float:
        """−2 log of the prior probability of the structure."""
        return (
            self.exponent_price
            + rules.INPUT_PRICE * int(self.used.sum())
            + rules.GROUP_PRICE * len(self.groups)
            + rules.CONSTANT_PRICE * self.constants
            + rules.TERM_PRICE * len(self.fit.response.design.categories)
            + self.space.price
        )

    @cached_property
    def estimated(self) -> LinkFit:
        """The fit with those exponents free that are estimates."""
        if self.wholly_exact:
            return self.fit
        powers = None if self.powers is None else self.powers @ self.data.from_exponents
        free = {"fit_span": not all(self.exact), "fit_scale": not self.scale_exact}
        return LinkFit(self.fit.response, self.fit.model, **free, powers=powers)

    @cached_property
    def misfit(self) -> float:
        """Estimates are made again without the series that is left out."""
        return self.fit.row_misfit + float(self.estimated.series_misfits.sum())

    @cached_property
    def shares(self) -> Floats:
        """Each series' part of the misfit, or else each row's, up to a constant."""
        posterior, series = self.fit.posterior, self.fit.response.design.series
        rows = posterior.state.shares_in_misfit(posterior.unseen)
        return rows if series is None else np.bincount(series, rows) + self.estimated.series_misfits

    @property
    def score(self) -> float:
        return self.misfit + self.bound_misfit + self.price

    @cached_property
    def freed(self) -> LinkFit:
        """The fit again with all its exponents free."""
        fit = self.fit
        return refine(fit.response, fit.model, fit_span=True, fit_scale=self.data.free_scale)

    @property
    def products(self) -> Floats:
        """(groups + 1, inputs + 1) each group, and the output over the scale; whole if exact."""
        rows = np.pad(np.vstack([self.groups, -self.scale]), ((0, 0), (0, 1)))
        rows[-1, -1] = 1
        by_gamma = self.data.basis.kind == "unit"
        for row, exact in zip(rows, (*self.exact, self.scale_exact), strict=True):
            if exact and (row[-1] or not by_gamma):
                row[:] = whole_vector(row)
        return rows

    def holds(self, other: "Candidate") -> bool:
        """Whether the other law is this one, or this one with a special link or power."""
        varying = np.ones(len(self.scale))
        if self.data.basis.lifted or other.data.basis.lifted:  # Constants only cancel dimensions.
            varying = np.ptp(self.data.logs, axis=0) > 0
        ours, theirs = (
            each.groups[:0] if each.powers is None else each.powers for each in (self, other)
        )
        in_scale = np.vstack([other.scale - self.scale, theirs]) * varying
        outside = np.vstack(
            [
                beside(other.groups * varying, self.groups * varying),
                beside(in_scale, np.vstack([self.groups, ours]) * varying),
            ]
        )
        sizes = np.abs(np.vstack([other.groups, in_scale])).max(axis=1, keepdims=True).clip(1.0)
        # Estimates of one group agree only roughly.
        tolerance = 1e-6 if all(self.exact + other.exact) else 0.05
        return bool((np.abs(outside) < tolerance * sizes).all())
