"""The best fit with a given number of groups, started from the ensemble and from other fits."""

from operator import attrgetter

import numpy as np

from ..algebra.spans import complement, largest_angle
from ..base.arrays import Floats
from ..search.ensembles import DISTINCT_DEGREES, Ensembles
from ..search.whitening import WhitenedData
from . import rules
from .fit import LinkFit, refine
from .index_model import IndexModel
from .link import fresh_fit, grown, smoothed, widened
from .neurons import with_neurons
from .residuals import spread
from .response import Response
from .scale import simple_shifts
from .scan import most_telling, simple_groups

# Steps for a start on trial, and for the start that wins.
_TRIAL, _FULL = 8, 40
_SIGNED = 5
_SCORE = attrgetter("score")


class Starts:
    def __init__(self, data: WhitenedData) -> None:
        self.data = data
        self.simple = simple_groups(data)[0] @ data.from_exponents if data.size else data.z[:0]
        self.shifts = simple_shifts(data) if data.free_scale else []

    def ground(self, response: Response) -> LinkFit:
        return self._fresh(response, np.zeros((0, self.data.size)), self.data.trend, _FULL)

    def ways(self, below: LinkFit, simple: int = 1) -> list[Floats]:
        """Directions in which to look for one more group, with so many `simple` groups."""
        ways = [*most_telling(below, self.simple, simple), *_ways_out(below)]
        place = self.data.signed
        if place is not None and below.groups < 2:
            # What a sign does shows along no direction, so the groups that hold it are all tried.
            holding = self.simple[np.abs(self.simple @ self.data.to_exponents[:, place]) > 0.5]
            signed = np.vstack([self.data.from_exponents[place], holding[:_SIGNED]])
            beside = signed - signed @ below.model.span.T @ below.model.span
            new = np.linalg.norm(beside, axis=1) > 0.05 * np.linalg.norm(signed, axis=1)
            ways = [*signed[new], *ways]
        return ways

    def above(
        self, ensembles: Ensembles, below: LinkFit, earlier: LinkFit | None
    ) -> tuple[LinkFit, dict[LinkFit, float]]:
        """The fit with one more group, and those that keep a simple scale, with its extra price.

        An `earlier` fit with that count, to another response, stands in for the ensemble.
        """
        response, trend = below.response, self.data.trend
        spans = []
        if earlier is None:
            spans = ensembles.spans(below.groups + 1, below.model.span if below.groups else None)
        ensembles.report("Refining")
        ways = self.ways(below, 1 + (earlier is None))
        trials = [self._refine(response, widened(below, way), _TRIAL) for way in ways]
        if earlier:
            trials.append(self._fresh(response, earlier.model.span, earlier.model.trend, _TRIAL))
        anchored = {self._anchored(below, shift): price for shift, price in self.shifts}
        trials += [self._refine(response, fit.model, _TRIAL) for fit in [*anchored][:1]]
        members = [self._fresh(response, span, trend, _TRIAL) for span in spans]
        best = self._best(trials or members)
        # The members' spans change with the seed. Where they only repeat what the data's own starts
        # have found, those are kept, and the seed leaves no trace.
        if trials and members and _worth_finishing(first := min(members, key=_SCORE), best):
            other = self._finished(first)
            if improves(other, best):
                best = other
        hopeful = [fit for fit in anchored if fit.error < 2 * min(each.error for each in trials)]
        return best, {self._finished(fit): anchored[fit] for fit in hopeful}

    def retargeted(self, fit: LinkFit, response: Response) -> LinkFit:
        return self._refine(response, fit.model, _TRIAL)

    def beneath(self, fit: LinkFit, rival: LinkFit) -> LinkFit:
        """The fit without its least active direction: a fresh chance for the count below."""
        parameters = fit.posterior.parameters
        values = parameters.predict(parameters.start)
        slopes = parameters.sensitivity(parameters.start)
        if fit.response.classes:
            slopes = slopes * parameters.gain
        if fit.response.signed:
            slopes = slopes / np.maximum(np.abs(values / parameters.gain), 0.3)
        if self.data.free_scale:  # A steady slope is the scale's business.
            slopes = slopes - np.median(slopes, axis=1, keepdims=True)
        span = np.linalg.eigh(slopes @ slopes.T)[1].T[1:] @ fit.model.span
        model = fit.model.narrowed(span, keep_trend=self.data.free_scale)
        start = with_neurons(fit.response, model, 0, fit.posterior.shared)
        trial = self._refine(fit.response, start, _TRIAL)
        return trial if trial.error > 1.5 * rival.error else self._finished(trial)

    def _best(self, trials: list[LinkFit]) -> LinkFit:
        """Finish the best trial, and the next if it is a close one with another span."""
        first, *others = sorted(trials, key=_SCORE)
        second = [fit for fit in others if fit.error < 1.5 * first.error and _differ(fit, first)]
        return min(map(self._finished, (first, *second[:1])), key=_SCORE)

    def _refine(self, response: Response, model: IndexModel, steps: int) -> LinkFit:
        return refine(response, model, fit_span=True, fit_scale=self.data.free_scale, steps=steps)

    def _finished(self, fit: LinkFit) -> LinkFit:
        return smoothed(grown(fit.refitted(steps=_FULL)))

    def _fresh(self, response: Response, span: Floats, trend: Floats, steps: int) -> LinkFit:
        free = self.data.free_scale
        return fresh_fit(response, span, trend, fit_span=True, fit_scale=free, steps=steps)

    def _anchored(self, below: LinkFit, shift: Floats) -> LinkFit:
        """Hold a simple scale, and let what it leaves of the fitted scale be the next group."""
        across = complement(below.model.span)
        way = (across @ (below.model.shift - shift) + 1e-9) @ across
        start = widened(below, way, shift)
        return refine(below.response, start, fit_span=True, fit_scale=False, steps=_TRIAL)


def improves(new: LinkFit, old: LinkFit) -> bool:
    """By more than the luck of a link: with another span, or with a practically lower error."""
    lower = np.log(old.error / new.error) > 2 * rules.PRACTICAL_GAIN
    return bool(new.score < old.score - rules.RIVAL_ODDS and (lower or _differ(new, old)))


def _differ(one: LinkFit, other: LinkFit) -> bool:
    return largest_angle(one.model.span, other.model.span) > DISTINCT_DEGREES


def _worth_finishing(trial: LinkFit, best: LinkFit) -> bool:
    return trial.error < (4 if _differ(trial, best) else 1) * best.error


def _ways_out(fit: LinkFit) -> list[Floats]:
    """Directions beside the span along which the residuals tilt, and along which they bend."""
    across = complement(fit.model.span)
    if len(across) == 1:
        return [across[0]]
    reach = np.inf if fit.response.classes else 3 * spread(fit.leftovers)
    residuals = np.clip(fit.leftovers, -reach, reach)
    residuals = residuals - residuals.mean()
    beside, u = across @ fit.response.z, fit.model.span @ fit.response.z
    tilts = (beside * residuals) @ np.vstack([np.ones(len(residuals)), u, (u**2 - 1) / 1.4]).T
    bends, axes = np.linalg.eigh((beside * residuals) @ beside.T)
    ways = [np.linalg.svd(tilts)[0][:, 0] @ across, axes[:, np.abs(bends).argmax()] @ across]
    return ways[fit.fit_scale and not fit.groups :]  # A free scale leaves no plain tilt.
