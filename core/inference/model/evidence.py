"""A finished fit, linearised: its evidence, its covariance, and what more it could explain."""

from functools import cached_property

import numpy as np

from ...base.arrays import Floats, diagonal_of
from .. import rules
from .inverses import inverted
from .offsets import prior_deviance
from .residuals import Residuals

# What each estimated coefficient adds to a score.
AKAIKE = 2.0


class Posterior:
    """The Laplace approximation around a fit. docs/method.md has the equations.

    deviance: −2 log evidence, with the neurons and the offsets integrated out.
    coefficients: how many others were estimated: the level, slopes, exponents and categories.
    freedom: the law's effective number of parameters, without the offsets.
    residuals, shared: (rows,) each row's own error, and that which it shares with its series.
    noise: the factor by which the rows' final variances exceed those that gave the weights.
    """

    def __init__(self, state: Residuals) -> None:
        parameters = self.parameters = state.parameters
        self.state, self.response = state, state.response
        vector, precision, offsets = parameters.start, parameters.precision, state.offsets
        self.normal, _, self.leaning, self.jacobian = state.normal_equations()
        diagonal_of(self.normal)[:] += precision + 1e-13 * self.normal.trace()
        self.inverse, log_determinant = inverted(self.normal)
        self.residuals, self.shared = state.own, state.misses - state.own
        self.roots = np.sqrt(state.weights)

        neurons = parameters.integrated
        fixed_determinant = inverted(self.normal[neurons:, neurons:])[1]
        determined = np.clip(1 - self.inverse.diagonal() * precision, 0, 1)
        self.freedom, self.coefficients = float(determined.sum()), float(determined[neurons:].sum())
        integrated = float(determined[:neurons].sum())
        penalty = precision[:neurons] @ vector[:neurons] ** 2 - np.log(precision[:neurons]).sum()
        penalty += log_determinant - fixed_determinant
        offset_freedom = excess = 0.0
        if offsets and self.leaning is not None:
            variances = offsets.inverse.diagonal()
            integrated += offsets.size - float(variances @ offsets.precision)
            variances = variances + np.sum(self.leaning @ self.inverse * self.leaning, axis=1)
            offset_freedom = float(np.clip(1 - variances * offsets.precision, 0, 1).sum())
            excess = offsets.excess(state.sizes)
            penalty += offsets.precision @ state.sizes**2 - np.log(offsets.precision).sum()
            penalty += offsets.log_determinant + prior_deviance(offsets.spreads) - excess

        spare = max(self.response.rows - self.freedom - offset_freedom, 0.5)
        self.noise, self.spare, rows = state.weighed(spare, integrated, excess)
        self.deviance = float(rows + penalty)

    @property
    def trust(self) -> Floats:
        """(rows,) near 0 for an outlier, and 1 otherwise."""
        return np.minimum(2 * self.state.trust, 1.0) ** 2 + 1e-200

    @cached_property
    def _projected(self) -> Floats:
        """(parameters, rows) J √W, less what the offsets can mimic."""
        if self.state.offsets and self.leaning is not None:
            return self.jacobian - (self.state.offsets.matrix.T @ self.leaning).T
        return self.jacobian

    @cached_property
    def unseen(self) -> Floats:
        """Each row's residual had it, and the rows with its inputs, been left out of the fit."""
        replicates = self.response.replicates
        leverage = np.einsum("pn,pn->n", self.inverse @ self._projected, self._projected)
        if self.state.offsets:
            leverage += self.state.offsets.leverage()
        shared = np.minimum(np.bincount(replicates, leverage)[replicates], 0.95)
        pull = np.bincount(replicates, leverage * self.residuals)[replicates]
        # Taken in full, the few rows at the edges would make one fit's error differ from the next's
        # by chance. So half of each row's leverage is its own, and half the average.
        return self.residuals + pull / np.maximum(shared, 1e-12) / (
            2 / (shared + shared.mean()) - 1
        )

    @cached_property
    def covariance(self) -> Floats:
        """Of the free exponents: the blocks `turn` and `slide`."""
        return self.covariance_of(slice(self.parameters.places.turn.start, None))

    def covariance_of(self, free: slice) -> Floats:
        if self.response.classes:  # Classes that are cleanly parted have no misses to go by.
            return self.inverse[free, free]
        influence = self.inverse[free] @ self._projected
        # A sandwich estimate allows for noise that is uneven; half of it, since it is noisy itself.
        squares = np.minimum(
            (self.unseen * self.roots) ** 2, rules.LARGEST_RESIDUAL**2 * self.noise
        )
        rows = (influence * (squares + self.noise) / 2) @ influence.T
        priors = self.inverse[free, free] - influence @ influence.T
        sizes, axes = np.linalg.eigh(priors)
        return rows + axes * sizes.clip(0) @ axes.T

    def extension(self, features: Floats, *, link_held: bool = False) -> tuple[Floats, Floats]:
        """The information (m, m) and the score (m,) for adding (m, rows) features to the law.

        Their best coefficients are information⁻¹ score. With `link_held` only the law's level
        and the offsets make room for them.
        """
        offsets, weighted = self.state.offsets, features * self.roots
        if offsets:
            features = features - offsets.on_rows(offsets.solve(features))
        information = (features * self.roots) @ weighted.T
        if link_held:
            level = self.parameters.places.level.start
            overlap = (self._projected[level] @ weighted.T)[None]
            information -= overlap.T @ overlap / self.normal[level, level]
        else:
            overlap = self._projected @ weighted.T
            information -= overlap.T @ self.inverse @ overlap
        return information / self.noise, weighted @ (self.at_optimum[0] * self.roots) / self.noise

    def beyond(self, changes: Floats) -> Floats:
        """(rows,) the part of these changes that neither the law nor the offsets could mimic."""
        if self.state.offsets:
            changes = changes - self.state.offsets.on_rows(self.state.offsets.solve(changes))
        mimicked = self.inverse @ (self._projected @ (changes * self.roots))
        return changes - mimicked @ self._projected / self.roots

    @cached_property
    def at_optimum(self) -> tuple[Floats, Floats]:
        """The rows' own errors and the law's misses after the step that the fit stopped short of.

        Leaving a series out would magnify what is left of that step many times.
        """
        pull = self.parameters.precision * self.parameters.start
        step = self.inverse @ (self.jacobian @ (self.residuals * self.roots) - pull)
        own = self.residuals - step @ self._projected / self.roots
        return own, self.state.misses - step @ self.jacobian / self.roots
