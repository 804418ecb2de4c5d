"""The best fit with a given number of groups, started from the ensemble and from other fits."""

import numpy as np

from ..algebra.spans import complement, largest_angle
from ..base.arrays import Floats
from ..base.progress import Progress, Step, within
from ..filtering import Filtering
from ..search import run_task
from ..search.result import Ensemble
from ..search.task import make_task
from ..search.whitening import WhitenedData
from ..settings import Settings
from .fit import LinkFit, refine, spread
from .index_model import IndexModel, Parametrisation, bare_model
from .link import first_neurons, fresh_fit, grown, most_neurons, smoothed, with_neurons
from .response import Response
from .scale import simple_shifts
from .scan import most_telling, simple_directions

_MEMBER_STARTS = 3
# Steps for a start on trial, and for the start that wins.
_TRIAL, _FULL = 8, 40


class Starts:
    """`ensembles` keeps those that were trained, by their number of groups."""

    def __init__(
        self,
        data: WhitenedData,
        settings: Settings,
        filtering: Filtering | None,
        progress: Progress,
    ) -> None:
        self.data, self.settings, self.filtering = data, settings, filtering
        self.progress = progress
        self.random = np.random.default_rng([settings.seed, 2])
        self.ensembles: dict[int, Ensemble] = {}
        self.simple = simple_directions(data) if data.size else np.zeros((0, 0))
        self.shifts = simple_shifts(data) if data.free_scale else []
        self.done = 0.0

    def ground(self, response: Response) -> LinkFit:
        return self._fresh(response, np.zeros((0, self.data.size)), self.data.trend, _FULL)

    def above(
        self, below: LinkFit, earlier: LinkFit | None
    ) -> tuple[LinkFit, dict[LinkFit, float]]:
        """The fit with one more group, and those that keep a simple scale, with its extra price.

        An `earlier` fit with that count, to another response, stands in for the ensemble.
        """
        response = below.response
        if earlier is None:
            starts = [(span, self.data.trend) for span in self._members(below)]
        else:
            starts = [(earlier.model.span, earlier.model.trend)]
        self.progress(Step("Refining", self.done))
        trials = [self._fresh(response, span, trend, _TRIAL) for span, trend in starts]
        ways = [*most_telling(below, self.simple, 1 + (earlier is None)), *_ways_out(below)]
        trials += [self._widened(below, way) for way in ways]
        anchored = {self._anchored(below, shift): price for shift, price in self.shifts}
        trials += [self._refine(response, fit.model, _TRIAL) for fit in [*anchored][:1]]
        trials.sort(key=lambda fit: fit.guarded_error)
        finalists = [trials[0]]
        finalists += [
            fit
            for fit in trials[1:]
            if fit.guarded_error < 1.5 * trials[0].guarded_error
            and largest_angle(fit.model.span, trials[0].model.span) > 20
        ][:1]
        finished = [self._finished(fit) for fit in finalists]
        best = min(finished, key=lambda fit: fit.guarded_error)
        hopeful = [fit for fit in anchored if fit.guarded_error < 2 * trials[0].guarded_error]
        return best, {self._finished(fit): anchored[fit] for fit in hopeful}

    def retargeted(self, fit: LinkFit, response: Response) -> LinkFit:
        return self._refine(response, fit.model, _TRIAL)

    def beneath(self, fit: LinkFit, rival: LinkFit) -> LinkFit:
        """The fit without its least active direction: a fresh chance for the count below."""
        parameters = Parametrisation(fit.response, fit.model, fit_span=False, fit_scale=False)
        values = parameters.predict(parameters.start)
        slopes = parameters.sensitivity(parameters.start)
        if fit.response.signed:
            slopes = slopes / np.maximum(np.abs(values / parameters.gain), 0.3)
        if self.data.free_scale:  # A steady slope is the scale's business.
            slopes = slopes - np.median(slopes, axis=1, keepdims=True)
        span = np.linalg.eigh(slopes @ slopes.T)[1].T[1:] @ fit.model.span
        model = fit.model.narrowed(span, keep_trend=self.data.free_scale)
        trial = self._refine(
            fit.response, with_neurons(fit.response, model, 0, self.random), _TRIAL
        )
        return trial if trial.error > 1.5 * rival.error else self._finished(trial)

    def _members(self, below: LinkFit) -> list[Floats]:
        """The best distinct spans that the ensemble finds."""
        start, self.done = self.done, self.done + 0.3 * (1 - self.done)
        groups, previous = below.groups + 1, below.model.span if below.groups else None
        task = make_task(self.data, self.settings, groups, self.filtering, previous)
        ensemble = self.ensembles[groups] = run_task(task, within(self.progress, start, self.done))
        spans: list[Floats] = []
        for gamma in (ensemble.consensus, *(m.gamma for m in ensemble.members if not m.collapsed)):
            span = gamma @ self.data.from_gamma * self.data.variance
            if all(largest_angle(span, other) > 20 for other in spans):
                spans.append(span)
            if len(spans) == (_MEMBER_STARTS if groups < self.data.size else 1):
                break
        return spans

    def _refine(self, response: Response, model: IndexModel, steps: int) -> LinkFit:
        return refine(response, model, fit_span=True, fit_scale=self.data.free_scale, steps=steps)

    def _finished(self, fit: LinkFit) -> LinkFit:
        fit = refine(fit.response, fit.model, fit_span=True, fit_scale=fit.fit_scale, steps=_FULL)
        return smoothed(grown(fit, self.random), self.random)

    def _fresh(self, response: Response, span: Floats, trend: Floats, steps: int) -> LinkFit:
        fit_scale = self.data.free_scale
        return fresh_fit(
            response, span, trend, self.random, fit_span=True, fit_scale=fit_scale, steps=steps
        )

    def _wider(self, fit: LinkFit, way: Floats, shift: Floats | None = None) -> IndexModel:
        model = fit.model.moved(np.vstack([fit.model.span, way / np.linalg.norm(way)]), shift)
        count = min(4, most_neurons(fit.response, model.groups) - model.neurons)
        if count < 1:
            model = bare_model(model.span, model.shift, self.data.trend)
            count = first_neurons(fit.response, model.groups)
        return with_neurons(fit.response, model, count, self.random)

    def _widened(self, fit: LinkFit, way: Floats) -> LinkFit:
        return self._refine(fit.response, self._wider(fit, way), _TRIAL)

    def _anchored(self, below: LinkFit, shift: Floats) -> LinkFit:
        """Hold a simple scale, and let what it leaves of the fitted scale be the next group."""
        across = complement(below.model.span)
        way = (across @ (below.model.shift - shift) + 1e-9) @ across
        return refine(
            below.response,
            self._wider(below, way, shift),
            fit_span=True,
            fit_scale=False,
            steps=_TRIAL,
        )


def _ways_out(fit: LinkFit) -> list[Floats]:
    """Directions beside the span along which the residuals tilt, and along which they bend."""
    across = complement(fit.model.span)
    if len(across) == 1 or not fit.groups:
        return []
    cap = 3 * spread(fit.residuals)
    residuals = np.clip(fit.residuals, -cap, cap)
    residuals = residuals - residuals.mean()
    beside, u = across @ fit.response.z, fit.model.span @ fit.response.z
    tilts = (beside * residuals) @ np.vstack([np.ones(len(residuals)), u, (u**2 - 1) / 1.4]).T
    bends, axes = np.linalg.eigh((beside * residuals) @ beside.T)
    return [np.linalg.svd(tilts)[0][:, 0] @ across, axes[:, np.abs(bends).argmax()] @ across]
