"""The two methods, each from a data to an answer and its rivals."""

from dataclasses import dataclass

import numpy as np

from ..algebra.basis import Basis
from ..base.arrays import Floats
from ..base.progress import Progress, Step, within
from ..errors import InputError
from ..filtering import Filtering
from ..search import run_task
from ..search.result import Ensemble
from ..search.task import make_task
from ..search.whitening import SEARCH_ROWS, WhitenedData, whiten
from ..settings import Settings
from .candidate import Candidate
from .contenders import contenders
from .count import beats_constant, count_groups
from .evidence import Evidence, layout_of
from .export import computable
from .fit import LinkFit
from .groups import fit_groups
from .signed import unblended

# Where the first rows leave the answer open and the table has more, this many decide.
_DECIDING_ROWS = 16_000


@dataclass(frozen=True, eq=False)
class Solution:
    """`free` is the continuous fit that gives the estimates. The answer counts if `lawful`."""

    data: WhitenedData
    answer: Candidate
    rivals: tuple[Candidate, ...]
    free: LinkFit
    evidence: Evidence
    lawful: bool
    ensemble: Ensemble | None

    @property
    def decided(self) -> bool:
        return self.lawful and self.answer.wholly_exact and not (self.answer.caveat or self.rivals)


def solve(
    basis: Basis, filtering: Filtering | None, settings: Settings, progress: Progress
) -> Solution:
    if (settings.groups or 0) > basis.size:
        raise InputError(
            f"{settings.groups} groups were asked for, but these inputs form only {basis.size}. "
            "Ask for fewer, or let the data decide."
        )
    data = whiten(basis, settings)
    if settings.method == "tutorial":
        return _consensus(data, filtering, settings, progress)
    if len(basis.sample.y) < 2 * SEARCH_ROWS:
        return _exact(data, filtering, settings, progress)
    solution = _exact(data, filtering, settings, within(progress, 0.0, 0.5))
    if solution.decided or data.constant_directions.any():
        return solution
    data = whiten(basis, settings, _DECIDING_ROWS)
    return _exact(data, filtering, settings, within(progress, 0.5, 1.0))


def _exact(
    data: WhitenedData, filtering: Filtering | None, settings: Settings, progress: Progress
) -> Solution:
    count = count_groups(data, settings, filtering, within(progress, 0.0, 0.9))
    progress(Step("Looking for exact exponents", 0.9))
    if count.lawful:
        answer, rivals, free = contenders(data, count, settings)
        if computable(data, answer):
            trained = count.ensembles
            ensemble = trained.get(len(answer.groups) or 1) or trained.get(max(trained, default=0))
            others = tuple(rival for rival in rivals if computable(data, rival))
            return Solution(data, answer, others, free, count.evidence, True, ensemble)
    nothing = Candidate(np.zeros((0, len(data.reference))), (), data.reference, True, count.fit)
    return Solution(data, nothing, (), count.fit, count.evidence, False, count.ensembles.get(1))


def _consensus(
    data: WhitenedData, filtering: Filtering | None, settings: Settings, progress: Progress
) -> Solution:
    """The tutorial's method: the span on which the members agree, with a link drawn through it."""
    count = settings.groups
    if count is None:
        count = max(filtering.spectra["sir"].count, 1) if filtering else 0
    ensemble = None
    groups: Floats = np.zeros((0, len(data.reference)))
    if count:
        ensemble = run_task(make_task(data, settings, count, filtering), progress)
        groups = unblended(data, ensemble.consensus @ data.basis.vectors)
    fit = fit_groups(data, groups, settings.seed)
    evidence = layout_of(data).weigh(fit)
    free = LinkFit(fit.response, fit.model, fit_span=True, fit_scale=False)
    lawful = beats_constant(data, free, evidence)
    answer = Candidate(groups, (False,) * len(groups), data.reference, True, fit)
    return Solution(data, answer, (), free, evidence, lawful, ensemble)
