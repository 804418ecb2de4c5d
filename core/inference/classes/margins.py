"""The working state of a fit to classes: iteratively reweighted least squares on the margins."""

import numpy as np
from scipy.special import expit

from ...base.arrays import Floats
from .. import rules
from ..index_model import Weighing
from ..offsets import Offsets
from ..residuals import Residuals
from .logits import ClassParametrisation

# The shares of rows that may have a class at random, wherever they lie. Each is a little less
# likely than the one before. They do for classes what the robust loss does for numbers.
_STRAYS = np.array([0.001, 0.003, 0.01, 0.03, 0.06, 0.12, 0.25])


class Margins(Residuals):
    """Each row is multiplied by the root of its weight, so that it has unit variance.

    values: what one Newton step asks of the margins. stray: the likeliest of `_STRAYS`.
    """

    parameters: ClassParametrisation

    def __init__(self, parameters: ClassParametrisation) -> None:
        self.parameters, self.response = parameters, (response := parameters.response)
        factors, self.spreads = len(response.held), parameters.model.spreads
        if len(self.spreads) != factors:
            self.spreads = np.full(factors, rules.ORDINARY_ERROR)
        self.shares = np.array(response.shares)[response.values.astype(int)]
        self.values = parameters.predict(parameters.start)
        self.misses = self.own = np.zeros(response.rows)
        self.deviations = self.weights = self.trust = np.ones(response.rows)
        self.offsets, self.sizes, self.unshared = None, np.zeros(0), 0.0
        if earlier := self._earlier():
            self.own = earlier.own
        for _ in range(5 if factors and not earlier else 1):
            self.reweigh(parameters.start, new_slopes=True)

    def reweigh(self, vector: Floats, *, new_slopes: bool) -> None:
        law, margins = self.margins(self.misses), self.margins(self.own)
        right = expit(margins)
        losses = -2 * np.log(right + _STRAYS[:, None] * (self.shares - right)).sum(axis=1)
        self._doubt = int(np.argmin(losses + np.arange(len(_STRAYS))))
        self.stray = float(_STRAYS[self._doubt])
        pull = (1 - self.stray) * right / self.chances(self.own) * expit(-margins)
        step = 1 / np.maximum(right, 0.05)
        gain = self.parameters.gain = np.sqrt(pull / step + 1e-12)
        self.values = gain * margins + pull / gain
        self.own = self.misses = self.values - gain * law
        if self.response.held:
            self.offsets = Offsets(self.response, self.parameters.input_slopes(vector))
            self.offsets.weigh(self.weights, self.spreads)
            self.own, self.sizes = self.split(self.misses)

    def weighing(self) -> Weighing:
        """With the rows' own errors as they are before any gain."""
        return Weighing(self.response.values, (self.own - self.misses) / self.parameters.gain)

    def margins(self, misses: Floats) -> Floats:
        return (self.values - misses) / self.parameters.gain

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
        return 1.0, min(max(loss, 2 * rules.EVIDENCE), spare), loss + excess + self._doubt

    def mean_square(self, misses: Floats) -> float:
        """Raised as in `transfer.gain`."""
        return float(np.sum(self.errors(misses) ** 2) + rules.EVIDENCE_PER_ERROR) / len(misses)

    def leftovers(self) -> Floats:
        """The misses of the probabilities, in the contrast of classes where they are largest."""
        misses = self.parameters.contrasts * expit(-self.margins(self.misses))
        return np.linalg.eigh(misses @ misses.T)[1][:, -1] @ misses
