"""A fit's misses, split into the offsets of their series and each row's own error."""

import numpy as np

from ...base.arrays import Floats, diagonal_of
from .. import rules
from .index_model import Weighing
from .offsets import Offsets
from .parameters import Parametrisation
from .points import CurvePoint, Point

# The Cauchy loss bends away from least squares just short of the largest residual.
_KNEE = 3.5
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

    point: the model at the present parameters. row_scale: what its values are multiplied by.
    misses: `values` less the law. own: those less the offsets, whose values are `sizes`.
    deviations: each row's standard deviation. weights: its precision, lowered for a wild row.
    spreads: (factors,) the standard deviation of each factor's relative errors.
    unshared: the variance that offsets at their bound could not take.
    """

    point_at: type[Point] = CurvePoint

    def __init__(self, parameters: Parametrisation) -> None:
        self.parameters, self.response = parameters, parameters.response
        factors, self.spreads = len(self.response.held), parameters.model.spreads
        if len(self.spreads) != factors:
            self.spreads = np.full(factors, rules.ORDINARY_ERROR)
        self.point = self.point_at(parameters, parameters.start)
        self.row_scale: Floats = np.ones(self.response.rows)
        self.offsets: Offsets | None = None
        self.sizes: Floats = np.zeros(0)
        self.unshared = 0.0
        earlier = parameters.model.weighing
        same_rows = earlier is not None and earlier.values is self.response.values
        self._start(earlier if factors and same_rows else None)

    def _start(self, earlier: Weighing | None) -> None:
        """Weigh the rows. Without an `earlier` fit, the offsets and the noise need some rounds."""
        self.values = self.response.values
        self.misses: Floats = self.misses_at(self.point)
        self.own: Floats = self.misses
        self._stated: Floats = np.zeros(self.response.rows)
        self._offset_freedom = 0.0
        if earlier:
            self.own, self._offset_freedom = earlier.own, earlier.offset_freedom
            self.unshared = earlier.unshared if self.response.bounded else 0.0
        self.reweigh(new_slopes=True)
        for _ in range(2 if self.offsets and not earlier else 0):
            self.reweigh(new_slopes=False)

    def misses_at(self, point: Point) -> Floats:
        return self.values - self.row_scale * point.values

    def input_slopes(self) -> Floats:
        """(inputs + 1, rows) the law's slopes along each log input, and last the log output."""
        return self.point.input_slopes

    def weighing(self) -> Weighing:
        return Weighing(self.values, self.own, self._offset_freedom, self.unshared)

    def reweigh(self, *, new_slopes: bool) -> None:
        """Estimate the noise again, and with it each row's weight and the offsets."""
        response = self.response
        if new_slopes and (response.held or response.uncertainties is not None):
            slopes = self.input_slopes()
            self.offsets = Offsets(response, slopes) if response.held else None
            if response.uncertainties is not None:
                effects = slopes[:-1] * response.uncertainties[:-1]
                self._stated = np.sum(effects**2, axis=0) + response.uncertainties[-1] ** 2
        # Residuals understate the noise; about half of the link's parameters are used in earnest.
        used = min(len(self.point.vector) / 2 + self._offset_freedom, 0.7 * response.rows)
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

    def tempered(self, deviance: float, facts: float | None = None) -> float:
        """A deviance, as if the table had only so many rows; by default all its `facts`."""
        return deviance * (facts or self.response.facts) / self.response.rows

    def shares_in_misfit(self, misses: Floats) -> Floats:
        """(rows,) how the rows' part of the misfit follows each one's squared miss."""
        squares = capped(misses, self.response.floor)
        return self.response.row_facts * squares / squares.sum()

    def negligible(self) -> float:
        """The mean square by which an ordinary error in the output would miss."""
        return rules.ORDINARY_ERROR**2 * float(np.mean(self.point.scale_slope**2))

    def leftovers(self) -> Floats:
        """What the law leaves, in which a further group is looked for."""
        return self.misses

    def normal_equations(self) -> tuple[Floats, Floats, Floats | None, Floats]:
        """J V⁻¹ Jᵀ and J V⁻¹ misses, the offsets that mimic each parameter, and J √W itself."""
        roots = np.sqrt(self.weights)
        jacobian = self.point.jacobian(roots * self.row_scale)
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
