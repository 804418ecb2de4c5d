"""The index model with a softmax link: a logit for each class, on the same groups and neurons.

A row's likelihood depends only on its margin: its own class's logit, less the log-sum of the
others. So a fit to classes is a fit of one number for each row, like any other.
"""

from dataclasses import replace

import numpy as np

from ...algebra.spans import complement, orthonormal
from ...base.arrays import Floats
from ..index_model import IndexModel, Parametrisation
from ..response import Response

# The prior standard deviation of a logit's slopes and heights, for each class. With two classes, it
# allows a boundary that is blurred by a fiftieth of its group's spread.
SHARPNESS = 20.0
_WEIGHT_PRIOR = 1.0


def features(model: IndexModel, z: Floats) -> Floats:
    """(1 + groups + neurons, rows) what each logit is linear in."""
    u = np.vstack([model.span @ z, np.ones(z.shape[1])])
    return np.vstack([u[-1:], u[:-1], np.tanh(model.weights.T @ u)])


def coefficients(model: IndexModel, classes: int) -> Floats:
    """(1 + groups + neurons, classes); zeros for a model that has had no fit."""
    if not model.levels.size:
        return np.zeros((1 + model.groups + model.neurons, classes))
    return np.vstack([model.levels, model.slopes, model.heights])


def with_coefficients(model: IndexModel, weights: Floats, values: Floats) -> IndexModel:
    slopes, heights = np.split(values[1:], [model.groups])
    return replace(model, weights=weights, levels=values[0], slopes=slopes, heights=heights)


def logits(model: IndexModel, response: Response) -> Floats:
    """(classes, rows)."""
    return coefficients(model, response.classes).T @ features(model, response.z)


class ClassParametrisation(Parametrisation):
    """Predicts each row's margin times `gain`, the root of the row's weight in the fit."""

    def __init__(self, response: Response, model: IndexModel, *, fit_span: bool) -> None:
        self.response, self.model = response, model
        self.across = complement(model.span) if fit_span else model.span[:0]
        self._groups, self._neurons = model.groups, model.neurons
        self._size = SHARPNESS * response.classes
        self.geometry = model.groups * len(self.across)
        values = coefficients(model, response.classes) / self._size
        self.start = np.concatenate(
            [model.weights.ravel(), values.ravel(), np.zeros(self.geometry)]
        )
        self.precision = np.ones(len(self.start))
        self.precision[: model.weights.size] = _WEIGHT_PRIOR**-2
        end = self.neuron_parameters = model.weights.size + values.size
        none = self.category_parameters = self.origin_parameters = slice(end, end)
        self._parts = [
            slice(model.weights.size), slice(model.weights.size, end), slice(end, None), none
        ]  # fmt: skip
        self.u, self.gain = np.ones((model.groups + 1, response.rows)), np.ones(response.rows)
        self._project(response.z)
        self._own = response.values == np.arange(response.classes)[:, None]
        self._jacobian = np.empty((len(self.start), response.rows))

    def _link(self, vector: Floats) -> tuple[Floats, Floats]:
        weights = vector[self._parts[0]].reshape(self._groups + 1, self._neurons)
        return weights, self._size * vector[self._parts[1]].reshape(-1, self.response.classes)

    def predict(self, vector: Floats) -> Floats:
        (weights, values), turn = self._link(vector), vector[self._parts[-2]]
        if turn.size:
            self.u[:-1] = self._along + turn.reshape(self._groups, -1) @ self._beside
        self._bend(weights)
        self._features = np.vstack([self.u[-1:], self.u[:-1], self._tanh])
        every = values.T @ self._features
        others = np.where(self._own, -np.inf, every)
        top = others.max(axis=0)
        odds = np.exp(others - top)
        total = odds.sum(axis=0)
        self.contrasts = self._own - odds / total  # (classes, rows) the margin's slopes
        return self.gain * (np.sum(every * self._own, axis=0) - top - np.log(total))

    def _sensitivity(self, vector: Floats) -> Floats:
        weights, values = self._link(vector)
        slopes, heights = np.split(values[1:] @ self.contrasts, [self._groups])
        self._steepness = (1 - self._tanh**2) * heights
        return slopes + weights[:-1] @ self._steepness

    def input_slopes(self, vector: Floats) -> Floats:
        """The last row is a shift of the boundaries, as by an error in the main input."""
        along = self.sensitivity(vector) * self.gain
        slopes = (self._span(vector) @ self.response.to_exponents).T @ along
        if not self._groups:
            commonest = self.contrasts[np.argmax(self.response.shares)]
            return np.vstack([slopes, SHARPNESS * commonest * self.gain])
        varying = np.array([bool(name) for name in self.response.names])
        return np.vstack([slopes, slopes[np.argmax(np.sum(slopes**2, axis=1) * varying)]])

    def jacobian(self, vector: Floats, root_weights: Floats) -> Floats:
        rows, gain = self.response.rows, self.gain * root_weights
        weights, values, turn, _ = (self._jacobian[part] for part in self._parts)
        along = self.sensitivity(vector) * gain
        weights[:] = ((self.u * gain)[:, None] * self._steepness).reshape(-1, rows)
        values[:] = ((self._features * (self._size * gain))[:, None] * self.contrasts).reshape(
            -1, rows
        )
        turn[:] = (along[:, None] * self._beside).reshape(-1, rows)
        return self._jacobian

    def model_at(self, vector: Floats) -> IndexModel:
        model, turned = with_coefficients(self.model, *self._link(vector)), self._span(vector)
        if not self.geometry:
            return model
        span = orthonormal(turned)
        change = span @ turned.T
        weights = np.vstack([change @ model.weights[:-1], model.weights[-1:]])
        return replace(model, span=span, weights=weights, slopes=change @ model.slopes)
