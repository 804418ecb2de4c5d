"""The offsets of the series, as linear parameters with a ridge penalty whose size is estimated.

Each level of a factor has a relative error in its output and in each input that it holds. These
errors act through the law's slopes, and share one standard deviation for each factor.
"""

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotri
from scipy.sparse import csc_array

from ..base.arrays import Floats
from . import rules
from .response import Response

# The prior on a factor's standard deviation is a half Student's t with so many degrees of freedom.
_TAIL = 1.0
# Keeps the linear algebra sound where a series hardly responds to its errors.
_SMALLEST, _LARGEST = 1e-7, 1e3


class Offsets:
    """The matrix Z, (offsets, rows), whose transpose turns the offsets into changes of the rows.

    slopes: (inputs + 1, rows) of the response along each log input and, last, the log output.
    owners: (offsets,) the factor of each.
    """

    def __init__(self, response: Response, slopes: Floats) -> None:
        places, effects, owners, start = [], [], [], 0
        for number, (factor, held) in enumerate(response.held):
            for effect in _main_effects(slopes[held]):
                places.append(start + factor.codes)
                effects.append(effect)
                owners.append(np.full(factor.levels, number))
                start += factor.levels
        self.size, self.owners = start, np.concatenate(owners)
        self.places, self.effects = np.array(places), np.array(effects)
        pointers = np.arange(0, self.places.size + 1, len(places))
        self.matrix = csc_array(
            (self.effects.T.ravel(), self.places.T.ravel(), pointers), (start, response.rows)
        )
        self._bounded = response.bounded
        self._levels = np.array([factor.levels for factor, _ in response.held])
        self._pairs = (self.places[:, None] * start + self.places).ravel()
        self._products = self.effects[:, None] * self.effects

    def weigh(self, weights: Floats, spreads: Floats) -> None:
        """Set the rows' precisions W, and each factor's standard deviation or its bound."""
        normal = np.bincount(self._pairs, (self._products * weights).ravel(), self.size**2)
        self.normal: Floats = normal.astype(float, copy=False).reshape(self.size, self.size)
        diagonal = self.normal.reshape(-1)[:: self.size + 1]
        least = np.bincount(self.owners, diagonal) / self._levels / rules.OFFSET_SHARE
        self.at_bound = self._bounded & (spreads**-2.0 < 1.001 * least)
        self.weights = weights
        self.precision = np.where(self.at_bound, least, spreads**-2.0)[self.owners]
        diagonal += self.precision + 1e-12 * diagonal
        self.inverse, self.log_determinant = inverted(self.normal)

    @property
    def spreads(self) -> Floats:
        """(factors,) the standard deviations in use."""
        return self.precision[np.searchsorted(self.owners, np.arange(len(self._levels)))] ** -0.5

    def solve(self, values: Floats) -> Floats:
        """The (offsets,) or (offsets, m) that best explain (rows,) or (m, rows) values."""
        return self.inverse @ (self.matrix @ (values * self.weights).T)

    def on_rows(self, offsets: Floats) -> Floats:
        """(rows,) or (m, rows): the inverse direction of `solve`."""
        if offsets.ndim == 1:
            return np.sum(offsets[self.places] * self.effects, axis=0)
        return (self.matrix.T @ offsets).T

    def excess(self, offsets: Floats) -> float:
        """The part of the offsets' penalty that is due to their bound. It counts as noise."""
        surplus = (offsets**2 + self.inverse.diagonal()) * self.precision - 1
        return float(np.bincount(self.owners, surplus).clip(0) @ self.at_bound)

    def leverage(self) -> Floats:
        """(rows,) each row's pull on its own offsets."""
        entries = self.inverse.ravel()[self._pairs].reshape(self._products.shape)
        return np.sum(entries * self._products, axis=(0, 1)) * self.weights

    def updated(self, offsets: Floats, variances: Floats) -> Floats:
        """A step towards the posterior mode of each factor's log standard deviation.

        variances: (offsets,) their posterior variances, with the law's own parameters unknown.
        """
        freedom = np.bincount(self.owners, 1 - variances * self.precision).clip(0)
        squares, present = np.bincount(self.owners, offsets**2), self.spreads**2
        prior = (_TAIL + 1) * present / (present + _TAIL * rules.ORDINARY_ERROR**2)
        spreads = np.sqrt((squares + present) / (freedom + prior))
        return spreads.clip(_SMALLEST, _LARGEST)


def prior_deviance(spreads: Floats) -> float:
    """−2 log of the prior density of the log standard deviations, less that at its mode."""
    ratios = (spreads / rules.ORDINARY_ERROR) ** 2
    return float(np.sum((_TAIL + 1) * np.log((_TAIL + ratios) / (_TAIL + 1)) - np.log(ratios)))


def inverted(normal: Floats) -> tuple[Floats, float]:
    """The inverse of a positive definite matrix, and the logarithm of its determinant."""
    if not normal.size:
        return normal, 0.0
    root, failed = dpotrf(normal, lower=True)
    if failed:  # Rounding has made it indefinite.
        sizes, axes = np.linalg.eigh(np.nan_to_num(normal))
        sizes = np.maximum(sizes, 1e-14 * abs(sizes[-1]) + 1e-100)
        return axes / sizes @ axes.T, float(np.log(sizes).sum())
    inverse = dpotri(root, lower=True)[0]
    return inverse + np.tril(inverse, -1).T, 2 * float(np.log(root.diagonal()).sum())


def _main_effects(slopes: Floats) -> Floats:
    """At most two patterns over the rows that carry what these errors do: a level and a shift."""
    if len(slopes) == 1:
        return slopes
    sizes, axes = np.linalg.eigh(slopes @ slopes.T)
    return axes.T[-2 if sizes[-2] > 1e-4 * sizes[-1] else -1 :] @ slopes
