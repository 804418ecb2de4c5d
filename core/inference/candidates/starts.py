"""The best fit with a given number of groups, started from the ensemble and from other fits."""

import numpy as np

from ...algebra.spans import complement, largest_angle
from ...base.arrays import Floats
from ...search.ensembles import DISTINCT_DEGREES
from ..model.fit import LinkFit, refine
from ..model.index_model import IndexModel
from ..model.link import MISFIT, fresh_fit, shaped, widened
from ..model.neurons import with_neurons
from ..model.residuals import spread
from ..model.response import Response
from .prices import Prices
from .scan import most_telling

# Steps for a start on trial, and for the start that wins.
_TRIAL, _FULL = 8, 20
_SIGNED = 5
# A fit helps if it lowers the mean square by this ratio, which is a tenth of the error.
_MARGIN = 1.22
# The misfit that the luck of a link can win, and that which a longer fit may still make up.
_LUCK, _HOPE = 3.0, 30.0


class Starts:
    """simple: the whitened directions of the cheapest groups.

    shifts: the two cheapest scales, each as a shift in the data, with its price above the first's.
    """

    def __init__(self, prices: Prices) -> None:
        self.data = data = prices.data
        self.simple = prices.simple_groups[0] @ data.from_exponents if data.size else data.z[:0]
        scales, costs = (each[: 2 if data.free_scale else 0] for each in prices.simple_scales)
        shifts = (scales - data.reference) @ data.from_exponents
        self.shifts = list(zip(shifts, (costs - costs[:1]).tolist(), strict=True))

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
        self, below: LinkFit, earlier: LinkFit | None
    ) -> tuple[LinkFit, dict[LinkFit, float]]:
        """The fit with one more group, and those that keep a simple scale, with its extra price.

        `earlier` is a fit with that count to another response.
        """
        response = below.response
        trials = [self.retargeted(earlier, response)] if earlier else []
        for way in self.ways(below, 1 + (earlier is None)):
            span = np.vstack([below.model.span, way])
            if (response.small and not earlier) or self._is_new(span, trials):
                trials.append(self._refine(response, widened(below, way), _TRIAL))
        shifts = self.shifts if below.groups + 1 < self.data.size else []
        anchored = {self._anchored(below, shift): price for shift, price in shifts}
        for fit in [*anchored][:1]:
            if self._is_new(fit.model.span, trials):
                trials.append(self._refine(response, fit.model, _TRIAL))
        first, *others = sorted(trials, key=MISFIT)
        best = self._finished(first, below)
        # The more a better link gave the first, the further behind another trial may be.
        reach = first.error * np.clip(_MARGIN * first.error / best.error, _MARGIN, 2)
        second = [fit for fit in others if fit.error < reach and _differ(fit, first)]
        if second and (helps(best, below) or best.misfit < below.misfit):
            best = min(best, self._finished(second[0], below), key=MISFIT)
        worst = np.inf if helps(best, first) else first.misfit + _HOPE
        hopeful = [fit for fit in anchored if fit.error < reach and fit.misfit < worst]
        return best, {self._finished(fit, below): anchored[fit] for fit in hopeful}

    def from_members(self, spans: list[Floats], best: LinkFit) -> LinkFit:
        """The fit from the members' spans, if it is better than the `best` from the other starts.

        Those spans change with the seed. Where they only repeat it, the seed leaves no trace.
        """
        new = (span for span in spans if self._is_new(span, [best]))
        trials = [self._fresh(best.response, span, self.data.trend, _TRIAL) for span in new]
        if trials and _worth_finishing(first := min(trials, key=MISFIT), best):
            other = self._finished(first)
            return other if improves(other, best) else best
        return best

    def retargeted(self, fit: LinkFit, response: Response) -> LinkFit:
        return self._refine(response, fit.model, _TRIAL)

    def beneath(self, fit: LinkFit, rival: LinkFit) -> LinkFit:
        """The fit without its least active direction: a fresh chance for the count below."""
        slopes, level = fit.group_slopes, fit.slopes[-1]
        if self.data.free_scale:  # A steady slope is the scale's business.
            slopes = slopes - np.outer(slopes @ level / (level @ level or 1.0), level)
        span = np.linalg.eigh(slopes @ slopes.T)[1].T[1:] @ fit.model.span
        model = fit.model.narrowed(span, keep_trend=self.data.free_scale)
        start = with_neurons(fit.response, model, 0, fit.posterior.shared)
        trial = self._refine(fit.response, start, _TRIAL)
        # Far behind the count above, it is only a step on the way, unless the rival was stuck.
        aside = trial.error > max(2 * fit.error, rival.error / _MARGIN)
        return trial if aside or trial.error > 1.5 * rival.error else self._finished(trial)

    def _is_new(self, span: Floats, fits: list[LinkFit]) -> bool:
        """A start near the end of another leads there too. What a sign does shows in no angle."""
        angles = (largest_angle(span, fit.model.span) for fit in fits)
        return self.data.signed is not None or all(each > DISTINCT_DEGREES / 2 for each in angles)

    def _refine(self, response: Response, model: IndexModel, steps: int) -> LinkFit:
        return refine(response, model, fit_span=True, fit_scale=self.data.free_scale, steps=steps)

    def _finished(self, fit: LinkFit, below: LinkFit | None = None) -> LinkFit:
        """A group that has brought nothing over the fit `below` gets no more neurons."""
        fit = fit.refitted(steps=_FULL)
        idle = below and below.groups and fit.misfit > below.misfit and not helps(fit, below)
        return shaped(fit, grow=not idle)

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
    return new.misfit < old.misfit - _LUCK and (helps(new, old) or _differ(new, old))


def helps(new: LinkFit, old: LinkFit) -> bool:
    """Whether the error is practically lower."""
    return new.error < old.error / _MARGIN


def _differ(one: LinkFit, other: LinkFit) -> bool:
    return largest_angle(one.model.span, other.model.span) > DISTINCT_DEGREES


def _worth_finishing(trial: LinkFit, best: LinkFit) -> bool:
    return trial.error < 4 * best.error if _differ(trial, best) else helps(trial, best)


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
