"""A fit's misses, split into the offsets of their series and each row's own error."""

import numpy as np

from ..base.arrays import Floats, diagonal_of
from . import rules
from .index_model import Parametrisation, Weighing
from .offsets import Offsets

# The Cauchy loss bends away from least squares just short of the largest residual.
_KNEE = rules.LARGEST_RESIDUAL - 0.5
# Four fifths of normal errors lie within this many standard deviations.
_FOUR_FIFTHS = 1.28


def spread(residuals: Floats) -> float:
    """A standard deviation that up to a fifth of wild rows cannot move far."""
    return _four_fifths(np.abs(residuals)) / _FOUR_FIFTHS


def capped(residuals: Floats, floor: float) -> Floats:
    """The squares, with outliers counting only so much, and nothing below the floor."""
    cap = rules.LARGEST_RESIDUAL * max(spread(residuals), floor)
    return np.minimum(np.abs(residuals), cap) ** 2 + floor**2


def capped_error(residuals: Floats, floor: float) -> float:
    return float(np.mean(capped(residuals, floor)))


def _four_fifths(values: Floats) -> float:
    """The values are reordered."""
    place = int(0.8 * len(values))
    values.partition(place)
    return float(values[place])


class Residuals:
    """The working state of a fit. All arrays are (rows,), in the response's units.

    misses: `values` less the law. own: those less the offsets, whose values are `sizes`.
    deviations: each row's standard deviation. weights: its precision, lowered for a wild row.
    spreads: (factors,) the standard deviation of each factor's relative errors.
    unshared: the variance that offsets at their bound could not take.
    """

    def __init__(self, parameters: Parametrisation) -> None:
        self.parameters, self.response = parameters, parameters.response
        factors, self.spreads = len(self.response.held), parameters.model.spreads
        if len(self.spreads) != factors:
            self.spreads = np.full(factors, rules.ORDINARY_ERROR)
        self.values = self.response.values
        self.misses: Floats = self.values - parameters.predict(parameters.start)
        self.own: Floats = self.misses
        self.offsets: Offsets | None = None
        self.sizes: Floats = np.zeros(0)
        self._stated: Floats = np.zeros(self.response.rows)
        self._offset_freedom, self.unshared = 0.0, 0.0
        if earlier := self._earlier():
            self.own, self._offset_freedom = earlier.own, earlier.offset_freedom
            self.unshared = earlier.unshared * self.response.bounded
        self.reweigh(parameters.start, new_slopes=True)
        for _ in range(2 if factors and not earlier else 0):
            self.reweigh(parameters.start, new_slopes=False)

    def _earlier(self) -> Weighing | None:
        """Without it, the offsets and the noise take some rounds to agree."""
        earlier, response = self.parameters.model.weighing, self.response
        return earlier if response.held and earlier and earlier.values is response.values else None

    def weighing(self) -> Weighing:
        return Weighing(self.values, self.own, self._offset_freedom, self.unshared)

    def reweigh(self, vector: Floats, *, new_slopes: bool) -> None:
        """`parameters.predict(vector)` must have run last."""
        response = self.response
        if new_slopes and (response.held or response.uncertainties is not None):
            slopes = self.parameters.input_slopes(vector)
            self.offsets = Offsets(response, slopes) if response.held else None
            if response.uncertainties is not None:
                effects = slopes[:-1] * response.uncertainties[:-1]
                self._stated = np.sum(effects**2, axis=0) + response.uncertainties[-1] ** 2
        # Residuals understate the noise; about half of the link's parameters are used in earnest.
        used = min(len(vector) / 2 + self._offset_freedom, 0.7 * response.rows)
        squares = np.square(self.own)
        unstated = squares / (_FOUR_FIFTHS**2 * (1 - used / response.rows)) - self._stated
        noise = max(_four_fifths(unstated), 0.0) + (response.floor / 2) ** 2
        variances = self._stated + (noise + self.unshared)
        self.deviations = np.sqrt(variances)
        self.weights = 1 / (variances + squares / _KNEE**2)
        self.trust = self.weights * variances
        if self.offsets:
            self.offsets.weigh(self.weights, self.spreads)
            self._offset_freedom = self.offsets.size - float(
                self.offsets.inverse.diagonal() @ self.offsets.precision
            )
            self.own, self.sizes = self.split(self.misses)
            self.unshared = self.offsets.excess(self.sizes) / self.weights.sum()

    def split(self, misses: Floats) -> tuple[Floats, Floats]:
        """Each row's own error, and the offsets that take the rest."""
        if not self.offsets:
            return misses, self.sizes
        sizes = self.offsets.solve(misses)
        return misses - self.offsets.on_rows(sizes), sizes

    def loss(self, own: Floats, sizes: Floats) -> float:
        rows = _KNEE**2 * np.log1p((own / (_KNEE * self.deviations)) ** 2).sum()
        return float(rows + self.offsets.precision @ sizes**2 if self.offsets else rows)

    def weighed(self, spare: float, integrated: float, excess: float) -> tuple[float, float, float]:
        """The posterior's `noise` and `spare`, and the rows' part of its deviance."""
        floor, standard = self.response.floor / self.deviations, self.own / self.deviations
        cap = rules.LARGEST_RESIDUAL * np.maximum(spread(standard), floor)
        squares = np.sum(np.minimum(np.abs(standard), cap) ** 2) + excess
        noise = float(squares / spare + np.mean(floor**2))
        scales = 2 * np.log(self.deviations * self.response.sigma).sum()
        return noise, spare, float(scales + (len(floor) - integrated) * np.log(noise) + spare)

    def errors(self, misses: Floats) -> Floats:
        """Misses as laws are compared by them."""
        return misses

    def mean_square(self, misses: Floats) -> float:
        return capped_error(misses, self.response.floor) + self.unshared

    def leftovers(self) -> Floats:
        """What the law leaves, in which a further group is looked for."""
        return self.misses

    def normal_equations(self, vector: Floats) -> tuple[Floats, Floats, Floats | None, Floats]:
        """J V⁻¹ Jᵀ and J V⁻¹ misses, the offsets that mimic each parameter, and J √W itself."""
        roots = np.sqrt(self.weights)
        jacobian = self.parameters.jacobian(vector, roots)
        normal, gradient = jacobian @ jacobian.T, jacobian @ (self.own * roots)
        if not self.offsets:
            return normal, gradient, None, jacobian
        overlap = self.offsets.matrix @ jacobian.T
        leaning = self.offsets.inverse @ overlap
        diagonal_of(normal)[:] *= 1 + 1e-11  # The difference below can cancel.
        return normal - overlap.T @ leaning, gradient, leaning, jacobian

    def update_spreads(self, leaning: Floats, covariance: Floats) -> bool:
        """Take one step for the factors' variances, and say whether they have settled."""
        assert self.offsets is not None
        variances = self.offsets.inverse.diagonal() + np.vecdot(leaning @ covariance, leaning)
        self.spreads = self.offsets.updated(self.sizes, variances)
        change = np.log(self.spreads / self.offsets.spreads)
        return bool(np.where(self.offsets.at_bound, -change, np.abs(change)).max() < 0.05)
