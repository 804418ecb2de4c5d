"""Continuous fits with 0, 1, 2, … groups, up to where more groups stop helping."""

from dataclasses import dataclass

import numpy as np

from ..search.ensembles import Ensembles
from ..search.whitening import WhitenedData
from . import rules
from .design import Design
from .fit import LinkFit
from .link import fresh_fit
from .neurons import most_neurons
from .noise import PRICE_OF_A_RULE, likelier_response
from .response import Response, constant_response, first_response
from .starts import Starts, helps
from .transfer import Gain, gain

MOST_GROUPS = 8


@dataclass(frozen=True, eq=False)
class Fits:
    """best: the fit with the most evidence. open: those whose count may still lead, fewest first.

    constant: the fit of one value for all rows, with the offsets of the series.
    """

    best: LinkFit
    open: tuple[LinkFit, ...]
    constant: LinkFit

    @property
    def lawful(self) -> bool:
        """Judged on the user's output: noise divided by a scale would look like a law."""
        price = rules.EVIDENCE * (1 + self.best.groups)
        better = self.best.error < self.constant.error or bool(self.best.response.held)
        return better and self.best.misfit + price < self.constant.misfit


def fit_counts(ensembles: Ensembles, design: Design) -> Fits:
    """The logarithm of the output is fitted first, and another rule for the noise if likelier."""
    data, starts = ensembles.data, Starts(ensembles.data)
    path = CountPath(ensembles, starts, first_response(data, design), None)
    for _ in range(0 if data.classes else 1 if data.one_signed else 2):
        response = likelier_response(data, path.best) if path.fits().lawful else None
        if response is None:
            break
        other = CountPath(ensembles, starts, response, path)
        if other.score(other.best) > path.score(path.best) - PRICE_OF_A_RULE:
            break
        path = other
    return path.fits()


def fit_constant(data: WhitenedData, response: Response) -> LinkFit:
    nothing, flat = np.zeros((0, data.size)), np.zeros(data.size)
    response = constant_response(data, response)
    return fresh_fit(response, nothing, flat, fit_span=False, fit_scale=False, steps=20)


class CountPath:
    """The fits to one response.

    `free` has the best fit for each count; `anchored` those that hold a simple scale, with its
    price. `earlier` is the path of another response, whose fits serve as starts.
    """

    def __init__(
        self, ensembles: Ensembles, starts: Starts, response: Response, earlier: "CountPath | None"
    ) -> None:
        self.data, self.fixed = starts.data, ensembles.settings.groups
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
            ensembles.report("Refining")
            self.free[groups], anchored = starts.above(self.free[groups - 1], before)
            self.anchored |= anchored
            if before is None:
                self._search(ensembles, starts, groups)
            if self.fixed is None:
                self._repair(starts, groups, max(earlier.best.groups - 1, 1) if earlier else 1)

    def score(self, fit: LinkFit) -> float:
        return fit.score + rules.EVIDENCE * fit.groups + self.anchored.get(fit, 0.0)

    @property
    def best(self) -> LinkFit:
        return min(self._options(), key=self.score)

    def fits(self) -> Fits:
        best = self.best
        return Fits(best, tuple(f for f in self._options() if self._open(f, best)), self.constant)

    def _options(self) -> list[LinkFit]:
        options = sorted([*self.free.values(), *self.anchored], key=lambda fit: fit.groups)
        if self.fixed is not None:
            return [fit for fit in options if fit.groups == self.fixed]
        scaled = self.data.free_scale or self.data.sample.output.dimension
        # For a dimensionless output, no groups would be a constant, which is no law.
        return options[len(options) > 1 and not scaled :]

    def _open(self, fit: LinkFit, best: LinkFit) -> bool:
        """Exact exponents change a score, so the counts near the best one are snapped too."""
        if self.score(fit) < self.score(best) + 2 * rules.EVIDENCE:
            return fit.groups <= best.groups + 1
        if fit in self.anchored or fit.groups >= best.groups:
            return False
        # The bound on the offsets can make one more group look needed.
        if fit.groups == best.groups - 1 and fit.misfit < best.misfit + 3 * rules.EVIDENCE:
            return True
        transfer = _held_gain(fit, best)
        return not (transfer.decisive and transfer.size > 4 * rules.PRACTICAL_GAIN)

    def _search(self, ensembles: Ensembles, starts: Starts, groups: int) -> None:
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
            spans = ensembles.spans(groups, previous, thorough=stuck)
            self.free[groups] = starts.from_members(spans, fit)

    def _much_left(self, fit: LinkFit) -> bool:
        return fit.error > 0.3 * self.constant.error

    def _repair(self, starts: Starts, top: int, bottom: int) -> None:
        """A count may look too low only because its fit was stuck, or its link too stiff."""
        for groups in range(top - 1, bottom - 1, -1):
            upper, lower = self.free[groups + 1], self.free[groups]
            if upper.score > lower.score and not helps(upper, lower):
                return
            repaired = starts.beneath(upper, lower)
            if repaired.score >= lower.score:
                return
            self.free[groups] = repaired
            if repaired.error > 2 * upper.error and not helps(repaired, lower):
                return

    def _high_enough(self) -> bool:
        best, top = self.best, self.free[max(self.free)]
        spare = top.groups - best.groups
        if best.perfect or spare > 1:
            return True
        if not spare:  # A measured table nearly always holds evidence for one more group.
            return top.groups > 2 and not _held_gain(self.free[top.groups - 2], top).practical
        # Two groups can matter together where either alone hardly does.
        return not self._much_left(best) and self.score(top) > self.score(best) + rules.RIVAL_ODDS


def can_fit(response: Response, groups: int) -> bool:
    """Whether the rows are enough for a link of so many groups."""
    return most_neurons(response, groups) >= min(groups, 3)


def _held_gain(old: LinkFit, new: LinkFit) -> Gain:
    """The gain in transfer that is to be expected once the exponents are exact."""
    plain = gain(old.held.transfer, new.held.transfer)
    if plain.decisive and plain.size > 6 * rules.PRACTICAL_GAIN:  # No other link makes that up.
        return plain
    return gain(old.held.transferring.transfer, new.held.transferring.transfer)
