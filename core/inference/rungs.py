"""The best fit with a given number of groups, started from the ensemble and from other fits."""

import numpy as np

from ..algebra.spans import complement, largest_angle
from ..base.arrays import Floats
from ..base.progress import Progress, Step, within
from ..filtering import Filtering
from ..search import run_task
from ..search.result import Ensemble
from ..search.task import make_task
from ..search.whitening import Frame
from ..settings import Settings
from .link import calmed, first_units, fresh_fit, grown, most_units, with_units
from .refine import Fit, refine, spread
from .ridge import Chart, Ridge, bare_ridge
from .scale import simple_shifts
from .scan import most_telling, simple_directions
from .target import Target

_MEMBER_STARTS = 3
# Steps for a start on trial, and for the start that wins.
_TRIAL, _FULL = 8, 40


class Rungs:
    """`ensembles` keeps those that were trained, by their number of groups."""

    def __init__(
        self, frame: Frame, settings: Settings, filtering: Filtering | None, progress: Progress
    ) -> None:
        self.frame, self.settings, self.filtering = frame, settings, filtering
        self.progress = progress
        self.random = np.random.default_rng([settings.seed, 2])
        self.ensembles: dict[int, Ensemble] = {}
        self.simple = simple_directions(frame) if frame.size else np.zeros((0, 0))
        self.shifts = simple_shifts(frame) if frame.free_scale else []
        self.done = 0.0

    def ground(self, target: Target) -> Fit:
        return self._fresh(target, np.zeros((0, self.frame.size)), self.frame.trend, _FULL)

    def above(self, below: Fit, earlier: Fit | None) -> tuple[Fit, dict[Fit, float]]:
        """The fit with one more group, and those that keep a simple scale, with its extra price.

        An `earlier` fit with that count, to another target, stands in for the ensemble.
        """
        target = below.target
        if earlier is None:
            starts = [(span, self.frame.trend) for span in self._members(below)]
        else:
            starts = [(earlier.ridge.span, earlier.ridge.trend)]
        self.progress(Step("Refining", self.done))
        trials = [self._fresh(target, span, trend, _TRIAL) for span, trend in starts]
        ways = [*most_telling(below, self.simple, 1 + (earlier is None)), *_ways_out(below)]
        trials += [self._widened(below, way) for way in ways]
        anchored = {self._anchored(below, shift): price for shift, price in self.shifts}
        trials += [self._refine(target, fit.ridge, _TRIAL) for fit in [*anchored][:1]]
        trials.sort(key=lambda fit: fit.guarded_error)
        finalists = [trials[0]]
        finalists += [
            fit
            for fit in trials[1:]
            if fit.guarded_error < 1.5 * trials[0].guarded_error
            and largest_angle(fit.ridge.span, trials[0].ridge.span) > 20
        ][:1]
        finished = [self._finished(fit) for fit in finalists]
        best = min(finished, key=lambda fit: fit.guarded_error)
        hopeful = [fit for fit in anchored if fit.guarded_error < 2 * trials[0].guarded_error]
        return best, {self._finished(fit): anchored[fit] for fit in hopeful}

    def retargeted(self, fit: Fit, target: Target) -> Fit:
        return self._refine(target, fit.ridge, _TRIAL)

    def beneath(self, fit: Fit, rival: Fit) -> Fit:
        """The fit without its least active direction: a fresh chance for the count below."""
        chart = Chart(fit.target, fit.ridge, turn=False, slide=False)
        values = chart.predict(chart.start)
        slopes = chart.sensitivity(chart.start)
        if fit.target.signed:
            slopes = slopes / np.maximum(np.abs(values / chart.gain), 0.3)
        if self.frame.free_scale:  # A steady slope is the scale's business.
            slopes = slopes - np.median(slopes, axis=1, keepdims=True)
        span = np.linalg.eigh(slopes @ slopes.T)[1].T[1:] @ fit.ridge.span
        ridge = fit.ridge.narrowed(span, keep_trend=self.frame.free_scale)
        trial = self._refine(fit.target, with_units(fit.target, ridge, 0, self.random), _TRIAL)
        return trial if trial.error > 1.5 * rival.error else self._finished(trial)

    def _members(self, below: Fit) -> list[Floats]:
        """The best distinct spans that the ensemble finds."""
        start, self.done = self.done, self.done + 0.3 * (1 - self.done)
        groups, previous = below.groups + 1, below.ridge.span if below.groups else None
        task = make_task(self.frame, self.settings, groups, self.filtering, previous)
        ensemble = self.ensembles[groups] = run_task(task, within(self.progress, start, self.done))
        spans: list[Floats] = []
        for gamma in (ensemble.consensus, *(m.gamma for m in ensemble.members if not m.collapsed)):
            span = gamma @ self.frame.from_gamma * self.frame.variance
            if all(largest_angle(span, other) > 20 for other in spans):
                spans.append(span)
            if len(spans) == (_MEMBER_STARTS if groups < self.frame.size else 1):
                break
        return spans

    def _refine(self, target: Target, ridge: Ridge, steps: int) -> Fit:
        return refine(target, ridge, turn=True, slide=self.frame.free_scale, steps=steps)

    def _finished(self, fit: Fit) -> Fit:
        fit = refine(fit.target, fit.ridge, turn=True, slide=fit.slide, steps=_FULL)
        return calmed(grown(fit, self.random), self.random)

    def _fresh(self, target: Target, span: Floats, trend: Floats, steps: int) -> Fit:
        slide = self.frame.free_scale
        return fresh_fit(target, span, trend, self.random, turn=True, slide=slide, steps=steps)

    def _wider(self, fit: Fit, way: Floats, shift: Floats | None = None) -> Ridge:
        ridge = fit.ridge.moved(np.vstack([fit.ridge.span, way / np.linalg.norm(way)]), shift)
        count = min(4, most_units(fit.target, ridge.groups) - ridge.units)
        if count < 1:
            ridge = bare_ridge(ridge.span, ridge.shift, self.frame.trend)
            count = first_units(fit.target, ridge.groups)
        return with_units(fit.target, ridge, count, self.random)

    def _widened(self, fit: Fit, way: Floats) -> Fit:
        return self._refine(fit.target, self._wider(fit, way), _TRIAL)

    def _anchored(self, below: Fit, shift: Floats) -> Fit:
        """Hold a simple scale, and let what it leaves of the fitted scale be the next group."""
        across = complement(below.ridge.span)
        way = (across @ (below.ridge.shift - shift) + 1e-9) @ across
        return refine(
            below.target, self._wider(below, way, shift), turn=True, slide=False, steps=_TRIAL
        )


def _ways_out(fit: Fit) -> list[Floats]:
    """Directions beside the span along which the residuals tilt, and along which they bend."""
    across = complement(fit.ridge.span)
    if len(across) == 1 or not fit.groups:
        return []
    cap = 3 * spread(fit.residuals)
    residuals = np.clip(fit.residuals, -cap, cap)
    residuals = residuals - residuals.mean()
    beside, u = across @ fit.target.z, fit.ridge.span @ fit.target.z
    tilts = (beside * residuals) @ np.vstack([np.ones(len(residuals)), u, (u**2 - 1) / 1.4]).T
    bends, axes = np.linalg.eigh((beside * residuals) @ beside.T)
    return [np.linalg.svd(tilts)[0][:, 0] @ across, axes[:, np.abs(bends).argmax()] @ across]
