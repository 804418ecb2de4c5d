"""A variable as a law takes it: counted from an origin or from another column, or with its sign."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .arrays import Flags, Floats

Side = Literal["above", "below", "either", "signed"]
OUTPUT = -1
# Zero is taken as this share of the smallest other value, where a curve has reached its limit.
NEAR_ZERO = 1e-3


@dataclass(frozen=True)
class Difference:
    """`place` is the variable's among the inputs, or OUTPUT. `origin` and `least` are in SI.

    side: the law holds only "above" or "below" the origin; or on "either" side, by the magnitude;
        or on both, with the difference "signed" in one group.
    unknown: the origin is fitted. odd: the output changes its sign with the difference.
    least: the magnitude that stands in for 0.
    base: the place of the input that is subtracted first. Methods take values without that.
    """

    place: int
    origin: float = 0.0
    side: Side = "either"
    unknown: bool = False
    odd: bool = False
    least: float = 0.0
    base: int | None = None

    def column(self, x: Floats) -> Floats:
        """(rows,) the values of an input, less those of its base, from (rows, inputs) SI values."""
        return x[:, self.place] - (0.0 if self.base is None else x[:, self.base])

    def of(self, values: Floats) -> Floats:
        return self.origin - values if self.side == "below" else values - self.origin

    def magnitudes(self, values: Floats) -> Floats:
        return np.maximum(np.abs(self.of(values)), self.least)

    def beyond(self, values: Floats) -> Flags:
        """True on the side of the origin where the law does not hold."""
        return (self.of(values) < 0) & (self.side in ("above", "below"))

    def signs(self, values: Floats) -> Floats:
        return np.where(self.of(values) < 0, -1.0, 1.0)


def difference_of(
    place: int, values: Floats, origin: float = 0.0, side: Side = "either", *, unknown: bool = False
) -> Difference:
    """With a `least` that suits these values."""
    sizes = np.abs(values - origin)
    least = NEAR_ZERO * sizes[sizes > 0].min(initial=sizes.max() or 1.0)
    if side == "signed":  # The link takes the difference itself; its logarithm only whitens.
        least = 0.1 * np.median(sizes) or least
    return Difference(place, float(origin), side, unknown, least=float(least))
