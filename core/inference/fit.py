"""Robust Levenberg–Marquardt on an index model, with the offsets of the series projected out."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dposv

from ..base.arrays import Floats, diagonal_of
from ..base.progress import beat
from . import rules
from .classes.logits import ClassParametrisation
from .classes.margins import Margins
from .evidence import AKAIKE, Posterior
from .index_model import IndexModel, Parametrisation
from .inverses import inverted
from .neurons import PARAMETERS_PER_ROW, gentle_start
from .residuals import Residuals
from .response import Response
from .transfer import Transfer, gain, transfer_of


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

    def state(self) -> Residuals:
        """A new working state, with the likelihood that the response asks for."""
        response, model = self.response, self.model
        if response.classes:
            return Margins(ClassParametrisation(response, model, fit_span=self.fit_span))
        return Residuals(
            Parametrisation(response, model, fit_span=self.fit_span, fit_scale=self.fit_scale)
        )

    @cached_property
    def posterior(self) -> Posterior:
        return Posterior(self.state())

    @cached_property
    def transfer(self) -> Transfer:
        return transfer_of(self.posterior)

    def transfer_beside(self, other: "LinkFit") -> Transfer:
        """In the other fit's units: each rule for the noise divides the misses by its own sizes."""
        ratio = self.response.sigma / other.response.sigma
        return replace(self.transfer, aided=self.transfer.aided * ratio)

    @cached_property
    def slopes(self) -> Floats:
        """(inputs + 1, rows); see `Parametrisation.input_slopes`."""
        parameters = self.posterior.parameters
        return parameters.input_slopes(parameters.start)

    @property
    def score(self) -> float:
        """−2 log evidence, plus a price for each estimated coefficient. Lower is better."""
        return self.posterior.deviance + AKAIKE * self.posterior.coefficients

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
    def unbounded(self) -> "LinkFit":
        """The fit again with the variances of the series as large as the data says."""
        offsets = self.posterior.state.offsets
        if not (offsets and offsets.at_bound.any()):
            return self
        return replace(self.settled, response=self.response.unbounded).refitted(steps=15)

    @property
    def misfit(self) -> float:
        """The score by which laws are compared: the best with or without that bound."""
        return min(self.score, self.unbounded.score)

    @cached_property
    def settled(self) -> "LinkFit":
        """The same law, with those variances estimated for it as it stands."""
        if not (self.response.held and self.response.bounded):
            return self
        residuals = replace(self, response=self.response.unbounded).state()
        parameters, vector = residuals.parameters, residuals.parameters.start
        for _ in range(10):
            normal, _, leaning, _ = residuals.normal_equations(vector)
            assert leaning is not None
            diagonal_of(normal)[:] += parameters.precision
            if residuals.update_spreads(leaning, inverted(normal)[0]):
                break
            residuals.reweigh(vector, new_slopes=False)
        model = replace(self.model, spreads=residuals.spreads, weighing=residuals.weighing())
        return replace(self, response=parameters.response, model=model)

    @cached_property
    def held(self) -> "LinkFit":
        """The same model, as if its exponents had been known."""
        free = self.fit_span or self.fit_scale
        return replace(self, fit_span=False, fit_scale=False) if free else self

    @cached_property
    def gentle(self) -> "LinkFit":
        """The fit again with a link that has only wide bends, if the rows can pay for one."""
        return self if self.model.gentle else self._with_gentle_link(1 + 3 * self.groups)

    def _with_gentle_link(self, neurons: int) -> "LinkFit":
        if not self.groups:
            return self
        fit = self.refitted(gentle_start(self.response, self.model, neurons, self.posterior.shared))
        return fit if fit.posterior.freedom < PARAMETERS_PER_ROW * self.response.distinct else self

    @cached_property
    def transferring(self) -> "LinkFit":
        """Whichever predicts unseen series best: this link, a gentle one, or the stiffest.

        A flexible link follows each series' own wiggles, which is no fault of its groups.
        """
        if not self.response.held or self.perfect or self.response.classes:
            return self
        fits = (self, self.gentle, self._with_gentle_link(self.groups))
        return min(fits, key=lambda fit: fit.transfer.typical)

    @cached_property
    def preferred(self) -> "LinkFit":
        """The unbounded fit, which is the more precise, unless it transfers practically worse."""
        if self.unbounded.score >= self.score:
            return self
        return self if gain(self.unbounded.transfer, self.transfer).practical else self.unbounded

    @property
    def ordinary_error(self) -> float:
        """The mean square by which an ordinary error in the output would miss."""
        return rules.ORDINARY_ERROR**2 * float(np.mean(self.slopes[-1] ** 2))

    @property
    def perfect(self) -> bool:
        return self.error < 2 * self.response.floor**2 and bool(
            np.mean(self.posterior.shared**2) < self.response.floor**2
        )

    def refitted(self, model: IndexModel | None = None, steps: int = 30) -> "LinkFit":
        """With the same parts free, from another start."""
        return refine(
            self.response,
            model or self.model,
            fit_span=self.fit_span,
            fit_scale=self.fit_scale,
            steps=steps,
        )


def refine(
    response: Response, model: IndexModel, *, fit_span: bool, fit_scale: bool, steps: int = 30
) -> LinkFit:
    residuals = LinkFit(response, model, fit_span, fit_scale).state()
    parameters = residuals.parameters
    vector, precision = parameters.start, parameters.precision
    damping, idle = 0.0, False
    for step in range(steps):
        beat()
        if step:  # The slopes change less and less, so they are taken afresh ever more seldom.
            residuals.reweigh(vector, new_slopes=not step & (step - 1))
        loss = residuals.loss(residuals.own, residuals.sizes) + precision @ vector**2
        normal, gradient, leaning = residuals.normal_equations(vector)[:3]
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
                trial = vector + move
                misses = residuals.values - parameters.predict(trial)
                own, sizes = residuals.split(misses)
                fall = loss - residuals.loss(own, sizes) - precision @ trial**2
                if fall > 0:
                    break
            damping *= 5
        else:
            if settled:
                break
            parameters.predict(vector)
            damping = 0.0
            continue
        vector, residuals.misses, residuals.own = trial, misses, own
        # A small fall ends the fit at once, unless it was the damping that kept the step short.
        hasty = not response.small and damping * (move @ move) < 0.2 * fall
        was_idle, idle = idle, settled and fall < 0.1 + 1e-3 * response.rows
        damping /= 4
        if idle and (was_idle or hasty):
            break
    model = replace(
        parameters.model_at(vector), spreads=residuals.spreads, weighing=residuals.weighing()
    )
    return LinkFit(response, model, fit_span, fit_scale)
