"""Robust Levenberg–Marquardt on a model, and what a finished fit says of its own error."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dposv

from ..base.arrays import Floats
from .index_model import IndexModel, Parametrisation
from .response import Response

# The Cauchy loss bends away from least squares at this many standard deviations.
_KNEE = 3.5
# In a score, no row counts for more than this many standard deviations.
CAP = 4.0
_GUARD = 2.0


def spread(residuals: Floats) -> float:
    """A standard deviation that up to a fifth of wild rows cannot move far."""
    place = int(0.8 * len(residuals))
    return float(np.partition(np.abs(residuals), place)[place]) / 1.28


def capped_error(residuals: Floats, floor: float, cap: float = CAP) -> float:
    """The mean square in which outliers count only so much, and nothing below the floor."""
    cap *= max(spread(residuals), floor)
    return float(np.mean(np.minimum(np.abs(residuals), cap) ** 2)) + floor**2


@dataclass(frozen=True, eq=False)
class LinkFit:
    """A model fitted to a response, with its span or its scale free."""

    response: Response
    model: IndexModel
    fit_span: bool
    fit_scale: bool

    @property
    def groups(self) -> int:
        return self.model.groups

    @cached_property
    def _linearised(self) -> "_Linearised":
        return _linearise(self)

    @property
    def residuals(self) -> Floats:
        return self._linearised.residuals

    @property
    def unseen(self) -> Floats:
        """Each row's residual had it, and the rows with its inputs, been left out of the fit."""
        return self._linearised.unseen

    @property
    def freedom(self) -> float:
        """The effective number of parameters."""
        return self._linearised.freedom

    @property
    def across(self) -> Floats:
        return self._linearised.across

    @property
    def covariance(self) -> Floats:
        """Of the free geometry, B and then b; see Parametrisation."""
        return self._linearised.covariance

    @property
    def span_covariance(self) -> Floats:
        """(groups, across, groups, across), the part of `covariance` that is the span's."""
        shape = (self.groups, len(self.across))
        turns = shape[0] * shape[1]
        return self.covariance[:turns, :turns].reshape(*shape, *shape)

    @cached_property
    def error(self) -> float:
        return capped_error(self.unseen, self.response.floor)

    @cached_property
    def bulk_error(self) -> float:
        """The error of the bulk of the rows, with little regard for a badly fitted few."""
        return capped_error(self.unseen, self.response.floor, 2.0)

    @property
    def guarded_error(self) -> float:
        """`error` comes from linearising, which flatters a fit with few rows to a parameter."""
        crowding = self.freedom / self.response.distinct
        excess = self.error - self.response.floor**2
        guard = _GUARD * crowding * (1 + crowding) + 30 * max(crowding - 0.5, 0.0) ** 2
        return excess * float(np.exp(guard)) + self.response.floor**2

    def pooled(self) -> "LinkFit":
        """The same fit with all rows taken alike, which predicts such rows best."""
        if self.response.sharing is None:
            return self
        return refine(
            self.response.pooled(),
            self.model,
            fit_span=self.fit_span,
            fit_scale=self.fit_scale,
            steps=10,
        )

    @property
    def perfect(self) -> bool:
        return self.error < 2 * self.response.floor**2


def refine(
    response: Response, model: IndexModel, *, fit_span: bool, fit_scale: bool, steps: int = 30
) -> LinkFit:
    parameters = Parametrisation(response, model, fit_span=fit_span, fit_scale=fit_scale)
    vector, precision = parameters.start, parameters.precision
    residuals = own_errors(response, response.values - parameters.predict(vector))
    diagonal = np.diag_indices(len(vector))
    inflation = _inflation(response.rows, len(vector))
    damping, idle = 0.0, 0
    for _ in range(steps):
        sigma = float(np.hypot(inflation * spread(residuals), response.floor / 2))
        excess = (residuals / (_KNEE * sigma)) ** 2
        loss = _KNEE**2 * np.log1p(excess).sum() + precision @ vector**2
        root_weights = 1 / (sigma * np.sqrt(1 + excess))
        jacobian = _jacobian(parameters, vector, root_weights)
        normal = jacobian @ jacobian.T
        gradient = jacobian @ (residuals * root_weights) - precision * vector
        curvature = normal[diagonal] + precision
        damping = damping or 1e-4 * float(curvature.mean())
        for _ in range(8):
            normal[diagonal] = curvature + damping
            _, move, failed = dposv(normal, gradient)
            if not failed:
                trial = vector + move
                after = own_errors(response, response.values - parameters.predict(trial))
                losses = np.log1p((after / (_KNEE * sigma)) ** 2)
                gain = loss - _KNEE**2 * losses.sum() - precision @ trial**2
                if gain > 0:
                    break
            damping *= 5
        else:
            break
        vector, residuals, damping = trial, after, damping / 4
        idle = idle + 1 if gain < 0.1 + 1e-3 * response.rows else 0
        if idle == 2:
            break
    return LinkFit(response, parameters.model_at(vector), fit_span, fit_scale)


def own_errors(response: Response, residuals: Floats) -> Floats:
    """The residuals less the part that their series shares."""
    if response.sharing is None:
        return residuals
    cap = CAP * spread(residuals)
    return residuals - np.clip(residuals, -cap, cap) @ response.sharing @ response.sharing.T


def constant_error(response: Response) -> float:
    """The error of a model that predicts one value for every row."""
    unit = np.ones(response.rows) if response.logarithmic else 1 / response.sigma
    residuals = response.values - np.median(response.values / unit) * unit
    cap = 4 * spread(residuals)
    centred = residuals - (np.clip(residuals, -cap, cap) @ unit) / (unit @ unit) * unit
    # Under very uneven weights, no constant may do better than zero.
    options = (centred, residuals, response.values) if response.signed else (centred,)
    return min(capped_error(own_errors(response, each), response.floor) for each in options)


def _jacobian(parameters: Parametrisation, vector: Floats, root_weights: Floats) -> Floats:
    sharing = parameters.response.sharing
    if sharing is None:
        return parameters.jacobian(vector, root_weights)
    jacobian = parameters.jacobian(vector, np.ones(len(root_weights)))
    return (jacobian - jacobian @ sharing @ sharing.T) * root_weights


def _inflation(rows: int, parameters: int) -> float:
    """Residuals understate the noise; about half of the parameters are used in earnest."""
    return (1 - min(parameters / 2, 0.7 * rows) / rows) ** -0.5


@dataclass(frozen=True, eq=False)
class _Linearised:
    residuals: Floats
    unseen: Floats
    freedom: float
    across: Floats
    covariance: Floats


def _linearise(fit: LinkFit) -> _Linearised:
    response = fit.response
    parameters = Parametrisation(
        response, fit.model, fit_span=fit.fit_span, fit_scale=fit.fit_scale
    )
    misses = response.values - parameters.predict(parameters.start)
    residuals = own_errors(response, misses)
    inflation = _inflation(response.rows, len(parameters.start))
    sigma = float(np.hypot(inflation * spread(residuals), response.floor / 2))
    weights = 1 / (1 + (residuals / (_KNEE * sigma)) ** 2)
    jacobian = _jacobian(parameters, parameters.start, np.sqrt(weights) / sigma)
    normal = jacobian @ jacobian.T
    normal[np.diag_indices_from(normal)] += parameters.precision + 1e-13 * normal.trace()
    inverse = np.linalg.inv(normal)
    influence = inverse @ jacobian
    leverage = np.einsum("pn,pn->n", influence, jacobian)
    shared = np.minimum(np.bincount(response.replicates, leverage)[response.replicates], 0.95)
    pull = np.bincount(response.replicates, leverage * residuals)[response.replicates]
    # Taken in full, the few rows at the edges would make one fit's score differ from the next's by
    # chance. So half of each row's leverage is its own, and half the average.
    unseen = residuals + pull / np.maximum(shared, 1e-12) / (2 / (shared + shared.mean()) - 1)

    # A sandwich estimate allows for noise that is uneven; half of it, since it is noisy itself.
    noise = max(capped_error(unseen, response.floor) * (1 - leverage.mean()), response.floor**2)
    squares = (noise + weights * np.minimum(unseen**2, CAP**2 * noise)) / (2 * sigma**2)
    geometry = slice(len(normal) - parameters.geometry, None)
    covariance = (influence[geometry] * squares) @ influence[geometry].T
    covariance += (inverse[geometry] * parameters.precision) @ inverse[geometry].T
    return _Linearised(misses, unseen, float(leverage.sum()), parameters.across, covariance)
