"""Continuous fits with 0, 1, 2, … groups, up to where more groups stop helping."""

import numpy as np

from ...search.whitening import WhitenedData
from .. import rules
from ..model.fit import LinkFit
from ..model.link import fresh_fit
from ..model.neurons import can_fit
from ..model.noise import PRICE_OF_A_RULE, likelier_response
from ..model.response import Response, constant_response
from .space import Space
from .starts import Starts, helps

MOST_GROUPS = 8


def fit_counts(space: Space) -> list[LinkFit]:
    """The fits of each count up to one above the best, the most promising first.

    The logarithm of the output is fitted first, and another rule for the noise if it is likelier.
    """
    data, starts = space.data, Starts(space.prices)
    path = _Path(space, starts, space.response, None)
    for _ in range(0 if data.classes else 1 if data.one_signed else 2):
        lawful = beats_constant(data, path.best, rules.GROUP_PRICE * path.best.groups)
        response = likelier_response(data, path.best) if lawful else None
        if response is None:
            break
        other = _Path(space, starts, response, path)
        if other.best.deviance > path.best.deviance - PRICE_OF_A_RULE:
            break
        path = other
    fits = sorted(path.options(), key=path.score)
    return [fit for fit in fits if fit.groups <= fits[0].groups + 1]


def beats_constant(data: WhitenedData, fit: LinkFit, price: float) -> bool:
    """Whether there is a law at all: a fit with this price has more evidence than a constant.

    That is judged on the user's output, since noise divided by a scale would look like a law.
    """
    if not (fit.groups or data.basis.lifted):
        # Closed power laws are few and much alike, so that one of them holds needs less proof.
        price = min(price, rules.EVIDENCE)
    constant = fit_constant(data, fit.response)
    better = fit.error < constant.error or bool(fit.response.held)
    return better and fit.settled.deviance + price + rules.RIVAL_MARGIN < constant.deviance


def fit_constant(data: WhitenedData, response: Response) -> LinkFit:
    """One value for all rows, with the offsets of the series."""
    nothing, flat = np.zeros((0, data.size)), np.zeros(data.size)
    response = constant_response(data, response)
    return fresh_fit(response, nothing, flat, fit_span=False, fit_scale=False, steps=20)


class _Path:
    """The fits to one response.

    `free` has the best fit for each count; `anchored` those that hold a simple scale, with its
    price. `earlier` is the path of another response, whose fits serve as starts.
    """

    def __init__(
        self,
        space: Space,
        starts: Starts,
        response: Response,
        earlier: "_Path | None",
    ) -> None:
        self.data, self.fixed, self.ensembles = space.data, space.settings.groups, space.ensembles
        self.free = {0: starts.ground(response)}
        self.anchored: dict[LinkFit, float] = {}
        self.constant = fit_constant(self.data, response)
        top = min(int((~self.data.constant_directions).sum()), MOST_GROUPS)
        while top > 1 and not can_fit(response, top):
            top -= 1
        for groups in range(1, (top if self.fixed is None else self.fixed) + 1):
            if self.fixed is None and self._high_enough():
                break
            before = earlier.free.get(groups) if earlier else None
            if earlier and before and groups < earlier.best.groups - 1:
                self.free[groups] = starts.retargeted(before, response)  # Only a step on the way.
                continue
            self.ensembles.report("Refining")
            self.free[groups], anchored = starts.above(self.free[groups - 1], before)
            self.anchored |= anchored
            if before is None:
                self._search(starts, groups)
            if self.fixed is None:
                self._repair(starts, groups, max(earlier.best.groups - 1, 1) if earlier else 1)

    def score(self, fit: LinkFit) -> float:
        return fit.misfit + rules.GROUP_PRICE * fit.groups + self.anchored.get(fit, 0.0)

    @property
    def best(self) -> LinkFit:
        return min(self.options(), key=self.score)

    def options(self) -> list[LinkFit]:
        options = sorted([*self.free.values(), *self.anchored], key=lambda fit: fit.groups)
        if self.fixed is not None:
            return [fit for fit in options if fit.groups == min(self.fixed, max(self.free))]
        scaled = self.data.free_scale or self.data.sample.output.dimension
        # For a dimensionless output, no groups would be a constant, which is no law.
        return options[len(options) > 1 and not scaled :]

    def _search(self, starts: Starts, groups: int) -> None:
        """The ensemble works hardest where much is left, and the other starts have found nothing.

        Its members cannot see a further group in the little that a good law leaves.
        """
        if groups == self.data.size > 1:  # There is only one span.
            return
        below, fit = self.free[groups - 1], self.free[groups]
        found = helps(fit, below)
        stuck = not found and self._much_left(fit) and groups <= max(self.best.groups + 1, 2)
        if found or stuck or groups in (1, self.fixed):
            previous = below.model.span if below.groups else None
            spans = self.ensembles.spans(groups, previous, thorough=stuck)
            self.free[groups] = starts.from_members(spans, fit)

    def _much_left(self, fit: LinkFit) -> bool:
        return fit.error > 0.3 * self.constant.error

    def _repair(self, starts: Starts, top: int, bottom: int) -> None:
        """A count may look too low only because its fit was stuck, or its link too stiff."""
        for groups in range(top - 1, bottom - 1, -1):
            upper, lower = self.free[groups + 1], self.free[groups]
            if upper.misfit > lower.misfit and not helps(upper, lower):
                return
            repaired = starts.beneath(upper, lower)
            if repaired.misfit >= lower.misfit:
                return
            self.free[groups] = repaired
            if repaired.error > 2 * upper.error and not helps(repaired, lower):
                return

    def _high_enough(self) -> bool:
        best, top = self.best, self.free[max(self.free)]
        spare = top.groups - best.groups
        if best.perfect or spare > 1:
            return True
        if not spare:
            return False
        # Two groups can matter together where either alone hardly does.
        return not self._much_left(best) and self.score(top) > self.score(best) + rules.RIVAL_MARGIN
