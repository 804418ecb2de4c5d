"""From a continuous fit to the answer and its rivals."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..search.whitening import WhitenedData
from .candidate import Candidate
from .contest import MOST_RIVALS
from .estimate import estimate_scale, inexact_groups, pruned
from .evidence import Evidence
from .fit import LinkFit, refine
from .groups import GroupSnapper, with_groups
from .scale import scale_contest, scale_of, with_scale


def snap(
    data: WhitenedData, fit: LinkFit, evidence: Evidence, most: int = MOST_RIVALS
) -> list[Candidate]:
    """The answer first, then up to `most` rivals with as many groups."""
    if not fit.groups:
        return complete(data, np.zeros((0, len(data.reference))), (), fit, evidence, most)
    snapper = GroupSnapper(data, fit, evidence)
    outcome = snapper.contest(most)
    whole = (True,) * fit.groups
    if outcome.best and outcome.accepted:
        groups, exact, held = snapper.exponents(outcome.best.candidate), whole, outcome.best.fit
    else:
        groups, exact = inexact_groups(data, fit, evidence)
        held = with_groups(data, fit, groups)
    answer, *others = complete(data, groups, exact, held, evidence, most * all(exact))
    rivals = [
        complete(data, snapper.exponents(entry.candidate), whole, entry.fit, evidence, 0)[0]
        for entry in outcome.rivals
    ]
    rivals = rivals[: most - min(len(others), 2)] + others
    return [replace(answer, caveat=answer.caveat or outcome.caveat), *rivals[:most]]


def complete(
    data: WhitenedData,
    groups: Floats,
    exact: tuple[bool, ...],
    fit: LinkFit,
    evidence: Evidence,
    most: int,
) -> list[Candidate]:
    """Give these groups their scale: the best, then up to `most` rival ones."""
    if not data.free_scale:
        return [Candidate(groups, exact, data.reference, True, fit)]
    if not fit.fit_scale:
        fit = refine(fit.response, fit.model, fit_span=False, fit_scale=True)
    outcome = scale_contest(data, groups, fit, evidence, most)
    rivals = [
        Candidate(groups, exact, scale_of(entry.candidate.vectors[0]), True, entry.fit)
        for entry in outcome.rivals
    ]
    near = scale_of(outcome.best.candidate.vectors[0]) if outcome.best else data.reference
    if outcome.best and outcome.accepted:
        return [Candidate(groups, exact, near, True, outcome.best.fit, outcome.caveat), *rivals]
    estimate = estimate_scale(data, fit, evidence, groups, near)
    scale, settled = pruned(estimate, near)
    scale = (estimate.values if settled else scale) * ~data.linear
    return [Candidate(groups, exact, scale, False, with_scale(data, fit, scale)), *rivals]
