"""The fitted function: a few tanh neurons on a few whitened directions."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...algebra.spans import orthonormal
from ...base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Weighing:
    """Where a fit to `values` left the rows' own errors; see `Residuals`. The next starts there."""

    values: Floats
    own: Floats
    offset_freedom: float = 0.0
    unshared: float = 0.0


@dataclass(frozen=True, eq=False)
class IndexModel:
    """With u = span @ z, a = shift + tilt @ span and h = level + slopes @ u + heights @ tanh(…).

    span: (groups, directions), orthonormal. shift: (directions,), the scale less the reference.
    weights: (groups + 1, neurons); the last row is the biases. Only a signed fit has slopes.
    gentle: the neurons are held to wide bends, which costs noisy data less precision.
    categories: what each value of each category adds to the logarithm of the output.
    spreads: (factors,) the standard deviations of the relative errors that the series share.
    origins: the parameter of each unknown origin; see `Moving.step`.
    For an outcome, `level`, `slopes` and `heights` have a last axis with an entry for each class.
    """

    span: Floats
    shift: Floats
    tilt: Floats
    slopes: Floats
    weights: Floats
    heights: Floats
    level: Floats
    gentle: bool = False
    categories: Floats = field(default_factory=lambda: np.zeros(0))
    spreads: Floats = field(default_factory=lambda: np.zeros(0))
    origins: Floats = field(default_factory=lambda: np.zeros(0))
    weighing: Weighing | None = None

    @property
    def groups(self) -> int:
        return len(self.span)

    @property
    def neurons(self) -> int:
        return len(self.heights)

    @property
    def trend(self) -> Floats:
        return self.shift + self.tilt @ self.span

    def moved(self, span: Floats | None = None, shift: Floats | None = None) -> "IndexModel":
        """The nearest model with another span (of any size) or another shift."""
        span = self.span if span is None else orthonormal(span)
        shift = self.shift if shift is None else shift
        turn: Floats = span @ self.span.T
        if len(span) == self.groups:
            turn = orthonormal(turn)
        return replace(
            self,
            span=span,
            shift=shift,
            tilt=turn @ self.tilt + span @ (self.shift - shift),
            slopes=turn @ self.slopes,
            weights=np.vstack([turn @ self.weights[:-1], self.weights[-1:]]),
        )

    def narrowed(self, span: Floats, *, keep_trend: bool) -> "IndexModel":
        """The model on a part of its span. With `keep_trend`, the scale takes the tilt it loses."""
        model = self.moved(span)
        return replace(model, shift=self.trend - model.tilt @ model.span) if keep_trend else model

    @property
    def logits(self) -> Floats:
        """(1 + groups + neurons, classes) for an outcome: its coefficients, in one matrix."""
        return np.vstack([self.level, self.slopes, self.heights])


def bare_model(span: Floats, shift: Floats, trend: Floats, classes: int) -> IndexModel:
    """A model with no neurons yet, which takes from `trend` what lies in its span."""
    span = orthonormal(span)
    groups, each = len(span), (classes,) if classes else ()
    return IndexModel(
        span=span,
        shift=shift,
        tilt=span @ (trend - shift),
        slopes=np.zeros((groups, *each)),
        weights=np.zeros((groups + 1, 0)),
        heights=np.zeros((0, *each)),
        level=np.zeros(each),
    )


def activations(weights: Floats, u: Floats) -> Floats:
    """(neurons, rows) tanh(weightsᵀ u), by way of the exponential, which is twice as quick."""
    values = (2 * weights.T) @ u
    with np.errstate(over="ignore"):
        np.exp(values, out=values)
    values += 1
    np.divide(-2, values, out=values)
    values += 1
    return values
