"""The smooth model that is refined: a few tanh neurons on a few whitened directions."""

from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

import numpy as np

from ..algebra.spans import complement, orthonormal
from ..base.arrays import Floats
from ..base.difference import OUTPUT
from .differences import Coordinates
from .response import Response

# Prior standard deviations. They keep a link smooth where rows are few or noisy.
_WEIGHT_PRIOR = 2.0
_GENTLE_PRIOR = 0.5
_TURN_PRIOR = 1.0
_LOOSE_PRIOR = 30.0
_CATEGORY_PRIOR = 1.0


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
    levels: (classes,) for an outcome. Its `slopes` and `heights` have a column for each class too.
    """

    span: Floats
    shift: Floats
    tilt: Floats
    slopes: Floats
    weights: Floats
    heights: Floats
    level: float
    gentle: bool = False
    categories: Floats = field(default_factory=lambda: np.zeros(0))
    spreads: Floats = field(default_factory=lambda: np.zeros(0))
    origins: Floats = field(default_factory=lambda: np.zeros(0))
    levels: Floats = field(default_factory=lambda: np.zeros(0))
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

    def predict(self, response: Response) -> Floats:
        parameters = Parametrisation(response, self, fit_span=False, fit_scale=False)
        return parameters.predict(parameters.start)


def bare_model(span: Floats, shift: Floats, trend: Floats) -> IndexModel:
    """A model with no neurons yet, which takes from `trend` what lies in its span."""
    span = orthonormal(span)
    groups = len(span)
    tilt = span @ (trend - shift)
    return IndexModel(
        span, shift, tilt, np.zeros(groups), np.zeros((groups + 1, 0)), np.zeros(0), 0.0
    )


def _or_zeros(values: Floats, size: int) -> Floats:
    return values if len(values) == size else np.zeros(size)


def activations(weights: Floats, u: Floats) -> Floats:
    """(neurons, rows) tanh(weightsᵀ u), by way of the exponential, which is twice as quick."""
    values = (2 * weights.T) @ u
    with np.errstate(over="ignore"):
        np.exp(values, out=values)
    values += 1
    np.divide(-2, values, out=values)
    values += 1
    return values


class Parametrisation:
    """A model's free parameters as one vector, with predictions and their analytic Jacobian.

    With `fit_span` the span may move, to span + B @ across, where `across` is its complement. With
    `fit_scale` the shift may move, by b @ across. B and b are the last parameters, in that order.
    """

    _along_groups: Floats | None

    def __init__(
        self, response: Response, model: IndexModel, *, fit_span: bool, fit_scale: bool
    ) -> None:
        self.response, self.model = response, model
        groups, neurons = model.groups, model.neurons
        self.across = complement(model.span) if fit_span or fit_scale else model.span[:0]
        free = len(self.across)
        slopes = model.slopes[: groups * response.signed]
        # A neuron that is steep already may stay so: the prior has heavy tails.
        steepness = np.sqrt(_WEIGHT_PRIOR**2 + 0.49 * np.square(model.weights).sum(axis=0))
        if model.gentle:
            steepness = np.full(neurons, _GENTLE_PRIOR)
        priors = np.array([each.prior for each in response.origins])
        parts: tuple[tuple[Floats, Floats | float], ...] = (
            (model.weights.ravel(), np.concatenate([steepness] * (groups + 1))),
            (model.heights, response.size),
            (np.array([model.level]), _LOOSE_PRIOR),
            (slopes, response.size),
            (model.tilt, _WEIGHT_PRIOR if response.signed else _LOOSE_PRIOR),
            (_or_zeros(model.categories, len(response.members)), _CATEGORY_PRIOR),
            (_or_zeros(model.origins, len(priors)), priors),
            (np.zeros(groups * free * fit_span), _TURN_PRIOR),
            (np.zeros(free * fit_scale), _LOOSE_PRIOR),
        )
        self.start = np.concatenate([values for values, _ in parts])
        sizes = [len(values) for values, _ in parts]
        self._parts = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
        self.precision = np.empty(len(self.start))
        for part, (_, prior) in zip(self._parts, parts, strict=True):
            self.precision[part] = prior
        self.precision **= -2
        self.geometry = sizes[-2] + sizes[-1]
        self.neuron_parameters, self.category_parameters = sizes[0] + sizes[1], self._parts[5]
        self.origin_parameters = self._parts[6]
        self._groups, self._neurons = groups, neurons
        self.u = np.ones((groups + 1, response.rows))
        self._project(response.z)
        self.gain = np.ones(response.rows)
        self._jacobian = np.empty((len(self.start), response.rows))

    def _project(self, z: Floats) -> None:
        self._along, self._beside = self.model.span @ z, self.across @ z
        self._offset = self.response.offset + self.model.shift @ z
        self.u[:-1] = self._along

    def _span(self, vector: Floats) -> Floats:
        turn, span = vector[self._parts[-2]], self.model.span
        return span + turn.reshape(self._groups, -1) @ self.across if turn.size else span

    def predict(self, vector: Floats) -> Floats:
        response = self.response
        if not response.moving:
            return self._predict(vector)
        origins, span = vector[self.origin_parameters], self._span(vector)
        self._moved = moved = Coordinates(
            response.moving, origins, response.z, response.to_exponents, span
        )
        self._project(moved.z)
        for place, change in moved.changes.items():
            self._offset += response.reference[place] * change
        values = self._predict(vector)
        if response.signed:
            self.gain = self.gain * moved.flips
            values = values * moved.flips
        self._lifts = response.sign / response.sigma
        if not response.logarithmic:
            return values + moved.lift * self._lifts
        law = np.exp(values.clip(-300, 300))
        total = np.maximum(law + moved.lift * response.sign, 1e-9 * law)
        self.gain, self._lifts = law / total, response.sign / total
        return np.log(total)

    def _bend(self, weights: Floats) -> None:
        self._tanh, self._along_groups = activations(weights, self.u), None

    def _predict(self, vector: Floats) -> Floats:
        weights, heights, level, slopes, tilt, categories, _, turn, slide = (
            vector[p] for p in self._parts
        )
        u = self.u[:-1]
        if turn.size:
            np.add(self._along, turn.reshape(self._groups, -1) @ self._beside, out=u)
        self._bend(weights.reshape(self._groups + 1, self._neurons))
        self._h = heights @ self._tanh + level
        exponent = self._offset + tilt @ u
        if categories.size:
            exponent += categories @ self.response.members
        if slide.size:
            exponent += slide @ self._beside
        if self.response.logarithmic:
            return exponent + self._h
        if not self.response.signed:
            self.gain = np.exp(np.minimum(exponent + self._h, 50.0))
            return self.gain
        self._h += slopes @ u
        self.gain = np.exp(np.minimum(exponent, 50.0))
        return self.gain * self._h

    def sensitivity(self, vector: Floats) -> Floats:
        """(groups, rows) slopes along u, before the gain. `predict(vector)` must have run last."""
        if self._along_groups is None:
            self._along_groups = self._sensitivity(vector)
        return self._along_groups

    def _sensitivity(self, vector: Floats) -> Floats:
        weights, heights, _, slopes, tilt = (vector[p] for p in self._parts[:5])
        self._steepness = np.square(self._tanh)
        self._steepness -= 1
        self._steepness *= -heights[:, None]
        inner = weights.reshape(self._groups + 1, self._neurons)[:-1] @ self._steepness
        if not self.response.signed:
            return inner + tilt[:, None]
        return inner + slopes[:, None] + tilt[:, None] * self._h

    def input_slopes(self, vector: Floats) -> Floats:
        """(inputs + 1, rows) slopes along each log input and, last, along a factor on the output.

        `predict(vector)` must have run last.
        """
        slopes = self._coordinate_slopes(vector)
        if self.response.moving and (place := self._moved.signed) is not None:
            exponents = self._moved.axis @ self._span(vector) @ self.response.to_exponents
            slopes[:-1] += np.outer(exponents, slopes[place] * (self._moved.steepness - 1))
        return slopes

    def _coordinate_slopes(self, vector: Floats) -> Floats:
        slide, span, shift = vector[self._parts[-1]], self._span(vector), self.model.shift
        if slide.size:
            shift = shift + slide @ self.across
        outer = self.gain * self._h if self.response.signed else self.gain
        to_exponents = self.response.to_exponents
        exponents = np.zeros((self._groups + 1, to_exponents.shape[1] + 1))
        exponents[:-1, :-1] = span @ to_exponents
        exponents[-1, :-1], exponents[-1, -1] = self.response.reference + shift @ to_exponents, 1
        return exponents.T @ np.concatenate([self.sensitivity(vector) * self.gain, outer[None]])

    def jacobian(self, vector: Floats, root_weights: Floats) -> Floats:
        """(parameters, rows), each row's column weighted. `predict(vector)` must have run last."""
        rows, signed = self.response.rows, self.response.signed
        weights, heights, level, slopes, tilt, categories, _, turn, slide = (
            self._jacobian[part] for part in self._parts
        )
        gain = root_weights * self.gain
        outer = gain * self._h if signed else gain
        along = self.sensitivity(vector) * gain
        u = self.u * gain
        np.multiply(u[:, None], self._steepness, out=weights.reshape(len(u), self._neurons, rows))
        np.multiply(self._tanh, gain, out=heights)
        level[:] = gain
        if signed:
            slopes[:] = u[:-1]
        np.multiply(self.u[:-1], outer, out=tilt)
        if categories.size:
            np.multiply(self.response.members, outer, out=categories)
        if turn.size:
            np.multiply(along[:, None], self._beside, out=turn.reshape(self._groups, -1, rows))
        if slide.size:
            np.multiply(self._beside, outer, out=slide)
        if self.response.moving:
            self._add_differences(vector, root_weights)
        return self._jacobian

    def _add_differences(self, vector: Floats, root_weights: Floats) -> None:
        """The origins' rows of the Jacobian, and what a turn does through the signed group."""
        moved, slopes = self._moved, self.input_slopes(vector) * root_weights
        slopes[OUTPUT] = self._lifts * root_weights
        if moved.signed is not None:
            slopes[moved.signed] = self._coordinate_slopes(vector)[moved.signed] * root_weights
        places = [each.part.place for each in self.response.origins]
        self._jacobian[self.origin_parameters] = slopes[places] * moved.rates
        turn = self._jacobian[self._parts[-2]]
        if moved.signed is None or not turn.size:
            return
        way, change = self.response.to_exponents[:, moved.signed], moved.changes[moved.signed]
        inside, outside = self._span(vector) @ way, self.across @ way
        # How t follows each entry of B, in the coordinates from before the sign was kept.
        others = (self.u[:-1] - np.outer(inside, change + moved.t)) / (inside @ inside)
        beside = self._beside - np.outer(outside, change + moved.t)
        rates = moved.axis[:, None, None] * beside + others[:, None] * outside[:, None]
        turn += rates.reshape(turn.shape) * slopes[moved.signed] * (moved.steepness - 1)

    def model_at(self, vector: Floats) -> IndexModel:
        weights, heights, level, slopes, tilt, categories, origins, turn, slide = (
            vector[p] for p in self._parts
        )
        span, shift = self.model.span, self.model.shift
        weights = weights.reshape(self._groups + 1, self._neurons)
        slopes = slopes if slopes.size else np.zeros(self._groups)
        if turn.size:
            turned = span + turn.reshape(self._groups, -1) @ self.across
            span = orthonormal(turned)
            change = span @ turned.T
            weights = np.vstack([change @ weights[:-1], weights[-1:]])
            slopes, tilt = change @ slopes, change @ tilt
        if slide.size:
            shift = shift + slide @ self.across
        return IndexModel(
            span,
            shift,
            tilt,
            slopes,
            weights,
            heights,
            float(level[0]),
            self.model.gentle,
            categories,
            origins=origins,
        )
