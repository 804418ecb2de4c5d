"""What filtering finds."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..base.arrays import Floats, Integers, frozen
from ..base.notice import Notice
from ..errors import InputError

SIGNIFICANCE = 0.01


def check_threshold(threshold: float) -> None:
    if not (isinstance(threshold, Real) and 0 < threshold <= 1):
        raise InputError(f"The threshold is {threshold!r}. Make it a share above 0, up to 1.")


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One method's components, largest first. There are none where nothing varies.

    directions: (components, basis groups) gamma of unit length, with its largest entry positive.
        A principal component that holds only the output has a row of zeros.
    most: the number of independent ways in which the basis groups vary; no count exceeds it.
    p_values: for whitened SIR only. Entry k tests "k directions are enough".
    """

    title: str
    eigenvalues: Floats
    directions: Floats
    threshold: float
    most: int
    p_values: Floats | None = None

    def __post_init__(self) -> None:
        for array in (self.eigenvalues, self.directions, self.p_values):
            if array is not None:
                frozen(array)

    @property
    def shares(self) -> Floats:
        return self.eigenvalues / (self.eigenvalues.sum() or 1.0)

    @property
    def cumulative(self) -> Floats:
        return np.cumsum(self.shares)

    @property
    def significant(self) -> int | None:
        """How many directions chance does not explain; None for a method without a test."""
        if self.p_values is None:
            return None
        return int(np.cumprod(self.p_values < SIGNIFICANCE).sum())

    @property
    def count(self) -> int:
        return self.count_at(self.threshold)

    def count_at(self, threshold: float) -> int:
        """The fewest components whose shares reach `threshold`; at most those significant."""
        check_threshold(threshold)
        if not self.eigenvalues.any():
            return 0
        reaching = int(np.searchsorted(self.cumulative, threshold - 1e-12)) + 1
        return min(reaching, self.most if self.significant is None else self.significant)


@dataclass(frozen=True, eq=False)
class Filtering:
    """`spectra` has the keys pca, sir, whitened_sir and save. Every count is only a suggestion.

    slices: how many slices of the output SIR used.
    rows, log_groups, output: the rows that were used, for plots: their numbers, (rows, basis
        groups) natural logarithms, and the scaled output.
    """

    spectra: Mapping[str, Spectrum]
    threshold: float
    slices: int
    rows: Integers
    log_groups: Floats
    output: Floats
    notices: tuple[Notice, ...]

    def counts(self, threshold: float | None = None) -> dict[str, int]:
        share = self.threshold if threshold is None else threshold
        return {method: spectrum.count_at(share) for method, spectrum in self.spectra.items()}

    def projected(self, method: str) -> Floats:
        """(rows, components) natural logarithms of the groups along a method's directions."""
        return self.log_groups @ self.spectra[method].directions.T
