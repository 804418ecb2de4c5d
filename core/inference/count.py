"""Counting the groups: fit 0, 1, 2, … of them, and keep the fewest that the data needs."""

from dataclasses import dataclass

import numpy as np

from ..algebra.spans import largest_angle
from ..base.progress import Progress
from ..filtering import Filtering
from ..search.result import Ensemble
from ..search.whitening import WhitenedData
from ..settings import Settings
from .evidence import Evidence, Layout, layout_of
from .fit import CAP, LinkFit, constant_error, spread
from .link import most_neurons
from .noise import PRICE_OF_A_RULE, likelier_response
from .response import Response, first_response
from .starts import Starts

MOST_GROUPS = 8
# A group that only bends what the scale already held costs this much; no search found it.
_BEND_PRICE = 6.0
# Another count within this score of the best stays in doubt; within more, where rows are few.
_CLOSE = 4.0
# About the most that a single row can add to a score.
_ONE_ROW = 10.0


@dataclass(frozen=True, eq=False)
class Count:
    """`fit` has the count that the data needs; `doubt` is another fit that it cannot rule out.

    above: the fit with one more group, if it was tried.
    lawful: the fit predicts the output better than a constant does.
    ensembles: those trained on the way, by their number of groups.
    """

    fit: LinkFit
    doubt: LinkFit | None
    above: LinkFit | None
    lawful: bool
    evidence: Evidence
    ensembles: dict[int, Ensemble]


def count_groups(
    data: WhitenedData, settings: Settings, filtering: Filtering | None, progress: Progress
) -> Count:
    starts, layout = Starts(data, settings, filtering, progress), layout_of(data)
    path = CountPath(starts, layout, first_response(data), None)
    lawful = beats_constant(data, path.best, layout.weigh(path.best))
    for _ in range(2 * lawful):
        # In a measured table, further groups may have soaked up noise of the wrong kind.
        fit = path.free[1] if data.series.any() and path.best.groups > 1 else path.best
        response = likelier_response(data, fit)
        if response is None:
            break
        other = CountPath(starts, layout, response, path)
        if other.unlikeliness > path.unlikeliness - PRICE_OF_A_RULE:
            break
        path = other
        lawful = beats_constant(data, path.best, layout.weigh(path.best))
        if data.one_signed or not lawful:
            break
    best, above = path.best, path.free.get(path.best.groups + 1)
    return Count(best, path.doubt, above, lawful, layout.weigh(best), starts.ensembles)


def beats_constant(data: WhitenedData, fit: LinkFit, evidence: Evidence) -> bool:
    """Judged on the user's output: noise divided by a scale would look like a law."""
    error = np.sqrt(fit.error * fit.guarded_error)
    gain = np.log(constant_error(fit.response) / error) * evidence.rows
    return bool(gain > _price(data, 1) * evidence.dependence**0.5 + 4.0 * max(fit.groups, 1))


def _price(data: WhitenedData, number: int) -> float:
    """The deviance that the group of this number must win: what a search finds in noise."""
    return 8.0 + 1.0 * (data.size - number)


class CountPath:
    """The fits to one response, for each count up to where more groups stop helping.

    `free` has the best fit for each count; `anchored` those that hold a simple scale, with its
    price. `earlier` is a path for another response, whose fits serve as starts.
    """

    def __init__(
        self, starts: Starts, layout: Layout, response: Response, earlier: "CountPath | None"
    ) -> None:
        self.data, self.layout, self.fixed = starts.data, layout, starts.settings.groups
        self.free = {0: starts.ground(response)}
        self.anchored: dict[LinkFit, float] = {}
        top = min(int((~self.data.constant_directions).sum()), MOST_GROUPS)
        while top > 1 and most_neurons(response, top) < min(top, 3):
            top -= 1
        for groups in range(1, (top if self.fixed is None else self.fixed) + 1):
            if self.fixed is None and self._high_enough():
                break
            before = earlier.free.get(groups) if earlier else None
            if earlier and before and groups < earlier.best.groups - 1:
                self.free[groups] = starts.retargeted(before, response)  # Only a step on the way.
                continue
            self.free[groups], anchored = starts.above(self.free[groups - 1], before)
            self.anchored |= anchored
            if self.fixed is None:
                self._repair(starts, groups, max(earlier.best.groups - 1, 1) if earlier else 1)

    def _repair(self, starts: Starts, top: int, bottom: int) -> None:
        """A count may look too low only because its fit was stuck, or its link too stiff."""
        for groups in range(top - 1, bottom - 1, -1):
            upper, lower = self.free[groups + 1], self.free[groups]
            if upper.guarded_error > lower.guarded_error:
                return
            repaired = starts.beneath(upper, lower)
            if repaired.guarded_error >= lower.guarded_error:
                return
            self.free[groups] = repaired

    def _high_enough(self) -> bool:
        best, top = self.best, self.free[max(self.free)]
        spare = top.groups - best.groups
        if best.perfect or spare != 1:
            return best.perfect or spare > 1
        # Two groups can matter together where either alone hardly does.
        much_left = best.error > 0.3 * constant_error(best.response)
        return not much_left and self._score(top) - self._score(best) > _CLOSE

    def _score(self, fit: LinkFit) -> float:
        held = fit in self.anchored
        prices = sum(_price(self.data, number + 1) for number in range(fit.groups - held))
        if held:
            prices += _BEND_PRICE + 2 * self.anchored[fit]
        return self.layout.worth * float(np.log(fit.guarded_error)) + prices

    def _ranked(self) -> list[LinkFit]:
        options = [*self.free.values(), *self.anchored]
        if self.fixed is not None:
            options = [fit for fit in options if fit.groups == self.fixed]
        elif len(options) > 1 and not self.data.sample.output.dimension:
            options = options[1:]  # A constant is no law; `beats_constant` judges that.
        return sorted(options, key=self._score)

    @property
    def best(self) -> LinkFit:
        return self._ranked()[0]

    @property
    def doubt(self) -> LinkFit | None:
        best, *others = self._ranked()
        distinct = (f for f in others if largest_angle(f.model.span, best.model.span) > 20)
        return next((fit for fit in distinct if self._close(fit, best)), None)

    def _close(self, fit: LinkFit, best: LinkFit) -> bool:
        window = _CLOSE * (1 + 30 / best.response.distinct)
        if fit.groups == best.groups and fit.guarded_error < 1.1 * best.guarded_error:
            return True
        if fit.groups > best.groups:  # More groups can always fit as well; they must fit better.
            gain = self.layout.worth * np.log(best.guarded_error / fit.guarded_error)
            if gain < _CLOSE:
                return False
        if fit.groups < best.groups:
            # A group can be bought with one wild row, or with the errors of a few tied series.
            window += _ONE_ROW * (_wild_rows(fit) > _wild_rows(best))
            window += (
                2 * _CLOSE * bool(self.data.series.any() and self.data.constant_directions.any())
            )
        return self._score(fit) - self._score(best) < window

    @property
    def unlikeliness(self) -> float:
        """The best score, comparable between targets."""
        units = 2 * float(np.log(self.best.response.sigma).mean())
        return (self._score(self.best) / self.layout.worth + units) * self.best.response.rows


def _wild_rows(fit: LinkFit) -> int:
    return int(np.sum(np.abs(fit.unseen) > CAP * max(spread(fit.unseen), fit.response.floor)))
