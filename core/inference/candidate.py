"""One possible law, with the fit that it gives."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats
from .comparison import Standing
from .fit import LinkFit


@dataclass(frozen=True, eq=False)
class Candidate:
    """groups: (groups, inputs) exponents, and whether each is `exact`. scale: (inputs,).

    fit: the link, fitted with these exponents held.
    accidental: the exponents are so large, for the data's precision, that they may fit by chance.
    """

    groups: Floats
    exact: tuple[bool, ...]
    scale: Floats
    scale_exact: bool
    fit: LinkFit
    standing: Standing
    accidental: bool = False

    @property
    def wholly_exact(self) -> bool:
        return all(self.exact) and self.scale_exact

    @property
    def used(self) -> Flags:
        """(inputs,) true for those in the scale or in a group."""
        return self.groups.any(axis=0) | (self.scale != 0)

    def holds(self, other: "Candidate") -> bool:
        """Whether the other law is this one, or this one with a special link."""
        needed = np.vstack([other.groups, other.scale - self.scale])
        outside = needed - needed @ np.linalg.pinv(self.groups) @ self.groups
        sizes = np.maximum(np.abs(needed).max(axis=1, keepdims=True), 1.0)
        # Estimates of one law agree only roughly.
        tolerance = 1e-6 if self.wholly_exact and other.wholly_exact else 0.05
        return bool((np.abs(outside) < tolerance * sizes).all())
