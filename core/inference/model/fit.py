"""Robust Levenberg–Marquardt on an index model, with the offsets of the series projected out."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dposv

from ...base import criterion
from ...base.arrays import Floats, diagonal_of
from ...base.progress import beat
from .crossval import Transfer, transfer_of, unseen_series
from .evidence import AKAIKE, Posterior
from .index_model import IndexModel
from .inverses import inverted
from .margins import Margins
from .parameters import Parametrisation
from .residuals import Residuals
from .response import Response


@dataclass(frozen=True, eq=False)
class LinkFit:
    """A model fitted to a response, with its span or its scale free.

    powers: (any, directions) those along which a free scale may move; by default all.
    """

    response: Response
    model: IndexModel
    fit_span: bool
    fit_scale: bool
    powers: Floats | None = None

    @property
    def groups(self) -> int:
        return self.model.groups

    def state(self) -> Residuals:
        """A new working state, with the likelihood that the response asks for."""
        parameters = Parametrisation(
            self.response,
            self.model,
            fit_span=self.fit_span,
            fit_scale=self.fit_scale,
            powers=self.powers,
        )
        return Margins(parameters) if self.response.classes else Residuals(parameters)

    @cached_property
    def posterior(self) -> Posterior:
        return Posterior(self.state())

    @cached_property
    def transfer(self) -> Transfer:
        return transfer_of(self.posterior)

    @cached_property
    def slopes(self) -> Floats:
        """(inputs + 1, rows) the law's slopes along each log input, and last the log output."""
        return self.posterior.state.input_slopes()

    @property
    def group_slopes(self) -> Floats:
        """(groups, rows) the law's slopes along each axis of the span."""
        state = self.posterior.state
        return state.point.group_slopes * state.row_scale

    @property
    def deviance(self) -> float:
        """−2 log evidence, plus Akaike's 2 for each estimated coefficient. Lower is better."""
        return self.posterior.deviance + AKAIKE * self.posterior.coefficients

    @cached_property
    def held_out(self) -> Floats:
        """(rows,) the errors by which laws are compared: on unseen series, or else unseen rows."""
        posterior = self.posterior
        return posterior.state.errors(
            unseen_series(posterior) if self.response.held else posterior.unseen
        )

    @cached_property
    def series_misfits(self) -> Floats:
        """(series,) each one's part of the misfit, by how the law misses it when it is left out."""
        response, trust = self.response, self.posterior.trust
        if (series := response.design.series) is None:
            return np.zeros(0)
        squares = np.bincount(series, trust * self.held_out**2) / np.bincount(series, trust)
        squares += self.posterior.state.negligible()
        return criterion.series_misfits(squares, 2 * float(np.log(response.sigma).mean()))

    @property
    def row_misfit(self) -> float:
        return self.posterior.state.tempered(self.deviance, self.response.row_facts)

    @cached_property
    def misfit(self) -> float:
        """The data's part of the score."""
        return self.row_misfit + float(self.series_misfits.sum())

    @property
    def residuals(self) -> Floats:
        """(rows,) what neither the law nor the offsets of the series explain."""
        return self.posterior.residuals

    @property
    def leftovers(self) -> Floats:
        """(rows,) what the law leaves, in which a further group is looked for."""
        return self.posterior.state.leftovers()

    @property
    def across(self) -> Floats:
        return self.posterior.parameters.across

    @property
    def span_covariance(self) -> Floats:
        """(groups, across, groups, across), the span's part of the exponents' covariance."""
        shape = (self.groups, len(self.across))
        size = shape[0] * shape[1]
        return self.posterior.covariance[:size, :size].reshape(*shape, *shape)

    @cached_property
    def error(self) -> float:
        """The mean square error on an unseen row of a known series."""
        return self.posterior.state.mean_square(self.posterior.unseen)

    @cached_property
    def settled(self) -> "LinkFit":
        """The same law, with the variances of the series as large as the data says."""
        offsets = self.posterior.state.offsets
        if not (offsets and offsets.at_bound.any()):
            return self
        residuals = replace(self, response=self.response.unbounded).state()
        parameters = residuals.parameters
        for _ in range(10):
            normal, _, leaning, _ = residuals.normal_equations()
            assert leaning is not None
            diagonal_of(normal)[:] += parameters.precision
            if residuals.update_spreads(leaning, inverted(normal)[0]):
                break
            residuals.reweigh(new_slopes=False)
        model = replace(self.model, spreads=residuals.spreads, weighing=residuals.weighing())
        return replace(self, response=parameters.response, model=model)

    @cached_property
    def held(self) -> "LinkFit":
        """The same model, as if its exponents had been known."""
        free = self.fit_span or self.fit_scale
        return replace(self, fit_span=False, fit_scale=False) if free else self

    @property
    def perfect(self) -> bool:
        return self.error < 2 * self.response.floor**2 and bool(
            np.mean(self.posterior.shared**2) < self.response.floor**2
        )

    @property
    def precise(self) -> bool:
        """What it leaves is so near the floor that it is the link's own fault, and no effect."""
        return self.error < 25 * self.response.floor**2

    def refitted(self, model: IndexModel | None = None, steps: int = 30) -> "LinkFit":
        """With the same parts free, from another start."""
        return _descended(replace(self, model=model or self.model), steps)


def refine(
    response: Response, model: IndexModel, *, fit_span: bool, fit_scale: bool, steps: int = 30
) -> LinkFit:
    """The fit after at most so many `steps` from `model`."""
    return _descended(LinkFit(response, model, fit_span, fit_scale), steps)


def _descended(start: LinkFit, steps: int) -> LinkFit:
    response, residuals = start.response, start.state()
    parameters = residuals.parameters
    vector, precision = parameters.start, parameters.precision
    damping, idle = 0.0, False
    for step in range(steps):
        beat()
        if step:  # The slopes change less and less, so they are taken afresh ever more seldom.
            residuals.reweigh(new_slopes=not step & (step - 1))
        loss = residuals.loss(residuals.own, residuals.sizes) + precision @ vector**2
        normal, gradient, leaning = residuals.normal_equations()[:3]
        gradient -= precision * vector
        diagonal = diagonal_of(normal)
        curvature = diagonal + precision
        damping = damping or 1e-4 * float(curvature.mean())
        settled = True
        if leaning is not None:
            diagonal[:] = curvature * (1 + 1e-10)
            settled = residuals.update_spreads(leaning, inverted(normal)[0])
        for _ in range(8):
            diagonal[:] = curvature + damping
            _, move, failed = dposv(normal.T, gradient, lower=True)
            if not failed:
                trial = residuals.point_at(parameters, vector + move)
                misses = residuals.misses_at(trial)
                own, sizes = residuals.split(misses)
                fall = loss - residuals.loss(own, sizes) - precision @ trial.vector**2
                if fall > 0:
                    break
            damping *= 5
        else:
            if settled:
                break
            damping = 0.0
            continue
        vector, residuals.point, residuals.misses, residuals.own = trial.vector, trial, misses, own
        # A small fall ends the fit at once, unless it was the damping that kept the step short.
        hasty = not response.small and damping * (move @ move) < 0.2 * fall
        was_idle, idle = idle, settled and bool(fall < 0.1 + 1e-3 * response.rows)
        damping /= 4
        if idle and (was_idle or hasty):
            break
    model = replace(
        parameters.model_at(vector), spreads=residuals.spreads, weighing=residuals.weighing()
    )
    return replace(start, model=model)
