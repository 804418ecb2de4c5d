"""The ensembles of one analysis, one for each number of groups that is asked about."""

from dataclasses import replace

from ..algebra.spans import largest_angle
from ..base.arrays import Floats
from ..base.progress import Progress, Step, within
from ..filtering import Filtering
from ..settings import Settings
from . import run_task
from .result import Ensemble
from .task import make_task
from .whitening import WhitenedData

# Whitened spans further apart than this are different answers.
DISTINCT_DEGREES = 20.0
_SPANS = 3


class Ensembles:
    """Each is trained when it is first needed, since the count decides how far to go."""

    def __init__(
        self,
        data: WhitenedData,
        settings: Settings,
        filtering: Filtering | None,
        progress: Progress,
    ) -> None:
        self.data, self.settings, self.filtering = data, settings, filtering
        self._progress, self._done = progress, 0.0
        self._trained: dict[int, Ensemble] = {}

    def trained(
        self, groups: int, previous: Floats | None = None, *, thorough: bool = False
    ) -> Ensemble:
        """`previous` is a whitened span with fewer groups, from which some members start."""
        if groups not in self._trained:
            share = 0.3 if self.settings.method == "exact" else 1.0
            start, self._done = self._done, self._done + share * (1 - self._done)
            task = make_task(self.data, self.settings, groups, self.filtering, previous)
            task = replace(task, thorough=thorough)
            self._trained[groups] = run_task(task, within(self._progress, start, self._done))
        return self._trained[groups]

    def spans(self, groups: int, previous: Floats | None, *, thorough: bool) -> list[Floats]:
        """Whitened: the consensus, and after a `thorough` training the best other spans too."""
        thorough = thorough and groups < self.data.size
        ensemble, spans = self.trained(groups, previous, thorough=thorough), list[Floats]()
        for gamma in (ensemble.consensus, *(m.gamma for m in ensemble.members if not m.collapsed)):
            span = gamma @ self.data.from_gamma * self.data.variance
            if all(largest_angle(span, other) > DISTINCT_DEGREES for other in spans):
                spans.append(span)
            if len(spans) == (_SPANS if thorough else 1):
                break
        return spans

    def nearest(self, groups: int) -> Ensemble | None:
        """The one to show for a law with so many groups; None if none was trained."""
        return self._trained.get(groups or 1) or self._trained.get(max(self._trained, default=0))

    def report(self, stage: str) -> None:
        """Tell the caller of work between two trainings, and give it the chance to cancel."""
        self._progress(Step(stage, self._done))
