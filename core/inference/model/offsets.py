"""The offsets of the series, as linear parameters with a ridge penalty whose size is estimated.

Each level of a factor has a relative error in its output and in each input that it holds. These
errors act through the law's slopes, and share one standard deviation for each factor.
"""

from copy import copy
from functools import lru_cache

import numpy as np
from scipy.sparse import csc_array

from ...base.arrays import Floats, diagonal_of
from .. import rules
from .design import Design
from .inverses import LevelBlocks, inverted_by_levels
from .response import Response

# The prior on a factor's standard deviation is a half Student's t with so many degrees of freedom.
_TAIL = 1.0
# Keeps the linear algebra sound where a series hardly responds to its errors.
_SMALLEST, _LARGEST = 1e-7, 1e3


class _Layout:
    """Where the entries of Z lie, for so many `effects` of each factor. Many fits share one."""

    def __init__(self, design: Design, effects: tuple[int, ...]) -> None:
        self.levels = np.array([factor.levels for factor in design.factors])
        self.owners = np.repeat(np.arange(len(effects)), self.levels * effects)
        self.size = size = len(self.owners)
        factors = np.repeat(np.arange(len(effects)), effects)
        starts = np.cumsum(self.levels[factors]) - self.levels[factors]
        self.places = np.array([design.factors[i].codes for i in factors]) + starts[:, None]
        # The last factor tells all the series apart, so its elimination couples no other's levels.
        self.last = list(zip(self.levels.tolist(), effects, strict=True))[-2:]
        self.pairs = (self.places[:, None] * size + self.places).ravel()
        pointers = np.arange(0, self.places.size + 1, len(factors))
        entries = np.ones(self.places.size), self.places.T.ravel(), pointers
        self.pattern = csc_array(entries, (size, self.places.shape[1]))


_layout = lru_cache(maxsize=16)(_Layout)


class Offsets:
    """The matrix Z, (offsets, rows), whose transpose turns the offsets into changes of the rows.

    slopes: (inputs + 1, rows) of the response along each log input and, last, the log output.
    owners: (offsets,) the factor of each. spreads: (factors,) the standard deviations in use.
    matrix: Z √W. normal: Z W Zᵀ plus the offsets' `precision`.
    """

    def __init__(self, response: Response, slopes: Floats) -> None:
        effects = [_main_effects(slopes[held]) for _, held in response.held]
        self._layout = layout = _layout(response.design, tuple(map(len, effects)))
        self.size, self.owners, self.matrix = layout.size, layout.owners, copy(layout.pattern)
        self._effects, self._bounded = np.concatenate(effects), response.bounded
        self._products = self._effects[:, None] * self._effects

    def weigh(self, weights: Floats, spreads: Floats) -> None:
        """Set the rows' precisions W, and each factor's standard deviation or its bound."""
        layout, size = self._layout, self.size
        entries = np.bincount(layout.pairs, (self._products * weights).ravel(), size**2)
        self.normal: Floats = entries.reshape(size, size).astype(float, copy=False)
        diagonal = diagonal_of(self.normal)
        least = np.bincount(self.owners, diagonal) / (layout.levels * rules.OFFSET_SHARE)
        least, precision = np.minimum(least, rules.LARGEST_OFFSET**-2), spreads**-2.0
        self.at_bound = self._bounded & (precision < 1.001 * least)
        precision[self.at_bound] = least[self.at_bound]
        self.weights, self.spreads, self.precision = (
            weights,
            precision**-0.5,
            precision[self.owners],
        )
        self.matrix.data = (self._effects * np.sqrt(weights)).T.ravel()
        diagonal += self.precision + 1e-12 * diagonal
        self.inverse, self.log_determinant = inverted_by_levels(self.normal, layout.last)

    def solve(self, values: Floats) -> Floats:
        """The (offsets,) or (offsets, m) that best explain (rows,) or (m, rows) values."""
        if values.ndim > 1:
            return self.inverse @ (self.matrix @ (values * np.sqrt(self.weights)).T)
        pulls = (self._effects * (values * self.weights)).ravel()
        return self.inverse @ np.bincount(self._layout.places.ravel(), pulls, self.size)

    def on_rows(self, offsets: Floats) -> Floats:
        """(rows,) or (m, rows): the inverse direction of `solve`."""
        if offsets.ndim > 1:
            return (self.matrix.T @ offsets).T / np.sqrt(self.weights)
        return np.einsum("en,en->n", offsets[self._layout.places], self._effects)

    def last_factor(self) -> tuple[int, LevelBlocks]:
        """Where the offsets of the series themselves start, and the inverse of their block."""
        levels, effects = self._layout.last[-1]
        start = self.size - levels * effects
        return start, LevelBlocks(self.normal[start:, start:], effects)

    def excess(self, offsets: Floats) -> float:
        """The part of the offsets' penalty that is due to their bound. It counts as noise."""
        surplus = (offsets**2 + self.inverse.diagonal()) * self.precision - 1
        return float(np.maximum(np.bincount(self.owners, surplus), 0) @ self.at_bound)

    def leverage(self) -> Floats:
        """(rows,) each row's pull on its own offsets."""
        entries = self.inverse.take(self._layout.pairs).reshape(self._products.shape)
        return np.einsum("ijn,ijn->n", entries, self._products) * self.weights

    def updated(self, offsets: Floats, variances: Floats) -> Floats:
        """A step towards the posterior mode of each factor's log standard deviation.

        variances: (offsets,) their posterior variances, with the law's own parameters unknown.
        """
        freedom = np.maximum(np.bincount(self.owners, 1 - variances * self.precision), 0)
        squares, present = np.bincount(self.owners, offsets**2), self.spreads**2
        prior = (_TAIL + 1) * present / (present + _TAIL * rules.ORDINARY_ERROR**2)
        spreads = np.sqrt((squares + present) / (freedom + prior))
        return np.minimum(np.maximum(spreads, _SMALLEST), _LARGEST)


def prior_deviance(spreads: Floats) -> float:
    """−2 log of the prior density of the log standard deviations, less that at its mode."""
    ratios = (spreads / rules.ORDINARY_ERROR) ** 2
    return float(np.sum((_TAIL + 1) * np.log((_TAIL + ratios) / (_TAIL + 1)) - np.log(ratios)))


def _main_effects(slopes: Floats) -> Floats:
    """At most two patterns over the rows that carry what these errors do: a level and a shift."""
    if len(slopes) == 1:
        return slopes
    sizes, axes = np.linalg.eigh(slopes @ slopes.T)
    return axes.T[-2 if sizes[-2] > 1e-4 * sizes[-1] else -1 :] @ slopes
