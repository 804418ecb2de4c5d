"""The working state of a fit to classes: iteratively reweighted least squares on the margins."""

import numpy as np
from scipy.special import expit

from ...base.arrays import Floats
from .index_model import Weighing
from .offsets import Offsets
from .parameters import SHARPNESS
from .points import MapPoint
from .residuals import Residuals

# The shares of rows that may have a class at random, wherever they lie. Each is a little less
# likely than the one before. They do for classes what the robust loss does for numbers.
_STRAYS = np.array([0.001, 0.003, 0.01, 0.03, 0.06, 0.12, 0.25])
# Cleanly parted classes leave no loss, yet about so many rows place their boundary.
_FEWEST_TELLING = 16.0
_NEGLIGIBLE_LOSS = 50.0


class Margins(Residuals):
    """Each row is multiplied by its `row_scale`, the root of its weight, to unit variance.

    values: what one Newton step asks of the margins. stray: the likeliest of `_STRAYS`.
    """

    point_at = MapPoint
    point: MapPoint

    def _start(self, earlier: Weighing | None) -> None:
        response = self.response
        self.shares = np.array(response.shares)[response.values.astype(int)]
        self.values, self.misses = self.point.values, np.zeros(response.rows)
        self.own = earlier.own if earlier else self.misses
        self.deviations = self.weights = self.trust = np.ones(response.rows)
        for _ in range(5 if response.held and not earlier else 1):
            self.reweigh(new_slopes=True)

    def input_slopes(self) -> Floats:
        """The last row is a shift of the boundaries, as by an error in the main input."""
        response, slopes = self.response, self.point.input_slopes[:-1] * self.row_scale
        if not self.parameters.model.groups:
            commonest = self.point.contrasts[np.argmax(response.shares)]
            return np.vstack([slopes, SHARPNESS * commonest * self.row_scale])
        varying = np.array([bool(name) for name in response.names])
        return np.vstack([slopes, slopes[np.argmax(np.sum(slopes**2, axis=1) * varying)]])

    def reweigh(self, *, new_slopes: bool) -> None:
        law, margins = self.margins(self.misses), self.margins(self.own)
        right = expit(margins)
        losses = -2 * np.log(right + _STRAYS[:, None] * (self.shares - right)).sum(axis=1)
        self._doubt = int(np.argmin(losses + np.arange(len(_STRAYS))))
        self.stray = float(_STRAYS[self._doubt])
        pull = (1 - self.stray) * right / self.chances(self.own) * expit(-margins)
        step = 1 / np.maximum(right, 0.05)
        self.row_scale = np.sqrt(pull / step + 1e-12)
        self.values = self.row_scale * margins + pull / self.row_scale
        self.own = self.misses = self.values - self.row_scale * law
        if self.response.held:
            self.offsets = Offsets(self.response, self.input_slopes())
            self.offsets.weigh(self.weights, self.spreads)
            self.own, self.sizes = self.split(self.misses)

    def weighing(self) -> Weighing:
        """With the rows' own errors as they are before the row scale."""
        return Weighing(self.response.values, (self.own - self.misses) / self.row_scale)

    def margins(self, misses: Floats) -> Floats:
        return (self.values - misses) / self.row_scale

    def chances(self, misses: Floats) -> Floats:
        """The probability of each row's own class, under a law that leaves these misses."""
        return (1 - self.stray) * expit(self.margins(misses)) + self.stray * self.shares

    def errors(self, misses: Floats) -> Floats:
        """The roots of −2 log probability: what is squared and summed, as a number's misses are."""
        return np.sqrt(-2 * np.log(self.chances(misses)))

    def loss(self, own: Floats, sizes: Floats) -> float:
        rows = float(np.sum(self.errors(own) ** 2))
        return rows + float(self.offsets.precision @ sizes**2) if self.offsets else rows

    def weighed(self, spare: float, integrated: float, excess: float) -> tuple[float, float, float]:
        loss = float(np.sum(self.errors(self.own) ** 2))
        # Only the rows near a boundary tell anything, and each adds about 1 to the loss.
        return 1.0, min(max(loss, _FEWEST_TELLING), spare), loss + excess + self._doubt

    def mean_square(self, misses: Floats) -> float:
        """Raised by a constant, or a few lucky rows could halve it."""
        return float(np.mean(self.errors(misses) ** 2)) + self.negligible()

    def tempered(self, deviance: float, facts: float | None = None) -> float:
        """Only the rows near a boundary are facts, and the deviance itself counts about those."""
        facts = facts or self.response.facts
        return facts * float(np.log1p(max(deviance, 0.0) / facts))

    def shares_in_misfit(self, misses: Floats) -> Floats:
        squares = self.errors(misses) ** 2
        return squares / (1 + squares.sum() / self.response.row_facts)

    def negligible(self) -> float:
        return _NEGLIGIBLE_LOSS / self.response.rows

    def leftovers(self) -> Floats:
        """The misses of the probabilities, in the contrast of classes where they are largest."""
        misses = self.point.contrasts * expit(-self.margins(self.misses))
        return np.linalg.eigh(misses @ misses.T)[1][:, -1] @ misses
