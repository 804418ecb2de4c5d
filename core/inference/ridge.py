"""The smooth model that is refined: a few tanh units on a few directions of the frame."""

from dataclasses import dataclass, replace

import numpy as np

from ..algebra.spans import complement, orthonormal
from ..base.arrays import Floats
from .target import Target

# Prior standard deviations. They keep a link smooth where rows are few or noisy.
_WEIGHT_PRIOR = 2.0
_GENTLE_PRIOR = 0.5
_TURN_PRIOR = 1.0
_LOOSE_PRIOR = 30.0


@dataclass(frozen=True, eq=False)
class Ridge:
    """With u = span @ z, a = shift + tilt @ span and h = level + slopes @ u + heights @ tanh(…).

    span: (groups, directions), orthonormal. shift: (directions,), the scale less the reference.
    weights: (groups + 1, units); the last row is the biases. Only a signed fit has slopes.
    gentle: the units are held to wide bends, which costs noisy data less precision.
    """

    span: Floats
    shift: Floats
    tilt: Floats
    slopes: Floats
    weights: Floats
    heights: Floats
    level: float
    gentle: bool = False

    @property
    def groups(self) -> int:
        return len(self.span)

    @property
    def units(self) -> int:
        return len(self.heights)

    @property
    def trend(self) -> Floats:
        return self.shift + self.tilt @ self.span

    def moved(self, span: Floats | None = None, shift: Floats | None = None) -> "Ridge":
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

    def narrowed(self, span: Floats, *, keep_trend: bool) -> "Ridge":
        """The model on a part of its span. With `keep_trend`, the scale takes the tilt it loses."""
        ridge = self.moved(span)
        return replace(ridge, shift=self.trend - ridge.tilt @ ridge.span) if keep_trend else ridge

    def predict(self, target: Target) -> Floats:
        chart = Chart(target, self, turn=False, slide=False)
        return chart.predict(chart.start)


def bare_ridge(span: Floats, shift: Floats, trend: Floats) -> Ridge:
    """A ridge with no units yet, which takes from `trend` what lies in its span."""
    span = orthonormal(span)
    groups = len(span)
    tilt = span @ (trend - shift)
    return Ridge(span, shift, tilt, np.zeros(groups), np.zeros((groups + 1, 0)), np.zeros(0), 0.0)


class Chart:
    """A ridge's free parameters as one vector, with predictions and their analytic Jacobian.

    With `turn` the span may move, to span + B @ across, where `across` is its complement. With
    `slide` the shift may move, by b @ across. B and b are the last parameters, in that order.
    """

    def __init__(self, target: Target, ridge: Ridge, *, turn: bool, slide: bool) -> None:
        self.target, self.ridge = target, ridge
        groups, units = ridge.groups, ridge.units
        self.across = complement(ridge.span) if turn or slide else ridge.span[:0]
        free = len(self.across)
        slopes = ridge.slopes[: groups * target.signed]
        # A unit that is steep already may stay so: the prior has heavy tails.
        steepness = np.hypot(_WEIGHT_PRIOR, 0.7 * np.linalg.norm(ridge.weights, axis=0))
        if ridge.gentle:
            steepness = np.full(units, _GENTLE_PRIOR)
        parts = (
            (ridge.weights.ravel(), np.tile(steepness, groups + 1)),
            (ridge.heights, target.size),
            (np.array([ridge.level]), _LOOSE_PRIOR),
            (slopes, target.size),
            (ridge.tilt, _WEIGHT_PRIOR if target.signed else _LOOSE_PRIOR),
            (np.zeros(groups * free * turn), _TURN_PRIOR),
            (np.zeros(free * slide), _LOOSE_PRIOR),
        )
        self.start = np.concatenate([values for values, _ in parts])
        sizes = [len(values) for values, _ in parts]
        self.precision = np.concatenate([np.ones(len(v)) / prior**2 for v, prior in parts])
        ends = np.cumsum(sizes).tolist()
        self._parts = [slice(end - size, end) for size, end in zip(sizes, ends, strict=True)]
        self.geometry = sizes[-2] + sizes[-1]
        self._groups, self._units = groups, units
        self._along, self._beside = ridge.span @ target.z, self.across @ target.z
        self._offset = target.offset + ridge.shift @ target.z
        self._u = np.vstack([self._along, np.ones(target.rows)])
        self.gain = np.ones(target.rows)
        self._jacobian = np.empty((len(self.start), target.rows))

    def predict(self, vector: Floats) -> Floats:
        weights, heights, level, slopes, tilt, turn, slide = (vector[p] for p in self._parts)
        u = self._u[:-1]
        if turn.size:
            np.add(self._along, turn.reshape(self._groups, -1) @ self._beside, out=u)
        self._tanh = np.tanh(weights.reshape(self._groups + 1, self._units).T @ self._u)
        self._h = heights @ self._tanh + level
        exponent = self._offset + tilt @ u
        if slide.size:
            exponent += slide @ self._beside
        if self.target.logarithmic:
            return exponent + self._h
        if not self.target.signed:
            self.gain = np.exp(np.minimum(exponent + self._h, 50.0))
            return self.gain
        self._h += slopes @ u
        self.gain = np.exp(np.minimum(exponent, 50.0))
        return self.gain * self._h

    def sensitivity(self, vector: Floats) -> Floats:
        """(groups, rows) slopes along u, before the gain. `predict(vector)` must have run last."""
        weights, heights, _, slopes, tilt, _, _ = (vector[p] for p in self._parts)
        self._steepness = (1 - self._tanh**2) * heights[:, None]
        inner = weights.reshape(self._groups + 1, self._units)[:-1] @ self._steepness
        if not self.target.signed:
            return inner + tilt[:, None]
        return inner + slopes[:, None] + tilt[:, None] * self._h

    def jacobian(self, vector: Floats, root_weights: Floats) -> Floats:
        """(parameters, rows), each row's column weighted. `predict(vector)` must have run last."""
        rows, signed = self.target.rows, self.target.signed
        weights, heights, level, slopes, tilt, turn, slide = (
            self._jacobian[part] for part in self._parts
        )
        gain = root_weights * self.gain
        outer = gain * self._h if signed else gain
        along = self.sensitivity(vector) * gain
        u = self._u * gain
        np.multiply(u[:, None], self._steepness, out=weights.reshape(len(u), self._units, rows))
        np.multiply(self._tanh, gain, out=heights)
        level[:] = gain
        if signed:
            slopes[:] = u[:-1]
        np.multiply(self._u[:-1], outer, out=tilt)
        if turn.size:
            np.multiply(along[:, None], self._beside, out=turn.reshape(self._groups, -1, rows))
        if slide.size:
            np.multiply(self._beside, outer, out=slide)
        return self._jacobian

    def ridge_at(self, vector: Floats) -> Ridge:
        weights, heights, level, slopes, tilt, turn, slide = (vector[p] for p in self._parts)
        span, shift = self.ridge.span, self.ridge.shift
        weights = weights.reshape(self._groups + 1, self._units)
        slopes = slopes if slopes.size else np.zeros(self._groups)
        if turn.size:
            turned = span + turn.reshape(self._groups, -1) @ self.across
            span = orthonormal(turned)
            change = span @ turned.T
            weights = np.vstack([change @ weights[:-1], weights[-1:]])
            slopes, tilt = change @ slopes, change @ tilt
        if slide.size:
            shift = shift + slide @ self.across
        return Ridge(
            span, shift, tilt, slopes, weights, heights, float(level[0]), self.ridge.gentle
        )
