"""The answer and all its rivals, gathered across the counts that are in problem."""

from dataclasses import replace

import numpy as np

from ..algebra.spans import largest_angle
from ..search.whitening import WhitenedData
from ..settings import Settings
from .bend import bent
from .candidate import Candidate
from .contest import MOST_RIVALS
from .count import Count
from .fit import LinkFit, refine
from .groups import fit_groups, with_groups
from .merging import hidden_part
from .scale import with_scale
from .signed import separate_signed
from .snap import complete, snap


def contenders(
    data: WhitenedData, count: Count, settings: Settings
) -> tuple[Candidate, list[Candidate], LinkFit]:
    """The answer, its rivals, and the continuous fit that gives its estimates."""
    evidence, seed = count.evidence, settings.seed

    def snapped(
        fit: LinkFit, most: int = MOST_RIVALS
    ) -> tuple[Candidate, list[Candidate], LinkFit]:
        fit = separate_signed(data, fit, evidence, seed)
        first, *others = snap(data, fit, evidence, most)
        return first, others, fit

    answer, rivals, free = snapped(count.fit)
    extra: list[Candidate] = []
    if settings.groups is None and (curved := bent(data, answer, evidence, seed)):
        answer, rivals = curved, [answer, *rivals]
        free = refine(curved.fit.response, curved.fit.model, fit_span=True, fit_scale=False)
    elif count.doubt:
        other, others, fit = snapped(count.doubt)
        if _preferable(other, answer, evidence.in_series and bool(rivals)):
            answer, other, rivals, others, free = other, answer, others, rivals, fit
        extra = [other, *others]
    elif count.above and (not answer.wholly_exact or answer.caveat == "accident"):
        # An odd exponent may be two simple groups that act almost as one.
        wider = snapped(count.above, 0)[0]
        extra = [wider] if wider.wholly_exact and wider.fit.error < 1.2 * free.error else []
    new = [each for each in extra if not any(_same(each, one) for one in (answer, *rivals))]
    rivals = [*rivals[: MOST_RIVALS - bool(new)], *new][:MOST_RIVALS]
    if data.constant_directions.any() and not rivals:
        rivals = _along_still(data, answer)
    settled = answer.wholly_exact and not rivals and settings.groups is None
    if settled and (part := hidden_part(data, answer)) is not None:
        groups = np.vstack([answer.groups, part])
        fit = fit_groups(data, groups, seed, answer.fit.response)
        rivals = complete(data, groups, (True,) * len(groups), fit, evidence, 0)
    return answer, rivals, free


def _preferable(other: Candidate, answer: Candidate, contested: bool) -> bool:
    """Between two counts that are both in doubt: the exact one, or the lower of contested ones."""
    lower = contested and len(other.groups) < len(answer.groups)
    return other.wholly_exact and (lower or not answer.wholly_exact)


def _same(one: Candidate, other: Candidate) -> bool:
    """Estimates of one span agree only roughly."""
    exact = all(one.exact) and all(other.exact)
    return largest_angle(one.groups, other.groups) < (1e-4 if exact else 5.0)


def _along_still(data: WhitenedData, answer: Candidate) -> list[Candidate]:
    """An example of the rivals, where no simple group is the one that never varies."""
    still = data.to_exponents[data.constant_directions][-1]
    still = still / np.abs(still).max() * ~data.linear
    free_rows = np.flatnonzero(~answer.groups[:, data.linear].any(axis=1))
    groups, exact = answer.groups.copy(), list(answer.exact)
    if len(free_rows):
        groups[free_rows[0]] += still
        exact[free_rows[0]] = False
        fit = with_groups(data, answer.fit, groups)
        return [replace(answer, groups=groups, exact=tuple(exact), fit=fit)]
    if not data.free_scale:
        return []
    scale = answer.scale + still
    return [
        replace(answer, scale=scale, scale_exact=False, fit=with_scale(data, answer.fit, scale))
    ]
