"""From a continuous fit to the answer and its rivals."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..search.whitening import Frame
from .answer import Answer
from .contest import MOST_RIVALS
from .estimate import estimate_scale, inexact_groups, pruned
from .evidence import Evidence
from .groups import GroupSnapper, with_groups
from .refine import Fit, refine
from .scale import scale_contest, scale_of, with_scale


def snap(frame: Frame, fit: Fit, evidence: Evidence, most: int = MOST_RIVALS) -> list[Answer]:
    """The answer first, then up to `most` rivals with as many groups."""
    if not fit.groups:
        return complete(frame, np.zeros((0, len(frame.reference))), (), fit, evidence, most)
    snapper = GroupSnapper(frame, fit, evidence)
    outcome = snapper.contest(most)
    whole = (True,) * fit.groups
    if outcome.best and outcome.accepted:
        groups, exact, held = snapper.exponents(outcome.best.candidate), whole, outcome.best.fit
    else:
        groups, exact = inexact_groups(frame, fit, evidence)
        held = with_groups(frame, fit, groups)
    answer, *others = complete(frame, groups, exact, held, evidence, most * all(exact))
    rivals = [
        complete(frame, snapper.exponents(entry.candidate), whole, entry.fit, evidence, 0)[0]
        for entry in outcome.rivals
    ]
    rivals = rivals[: most - min(len(others), 2)] + others
    return [replace(answer, caveat=answer.caveat or outcome.caveat), *rivals[:most]]


def complete(
    frame: Frame, groups: Floats, exact: tuple[bool, ...], fit: Fit, evidence: Evidence, most: int
) -> list[Answer]:
    """Give these groups their scale: the best, then up to `most` rival ones."""
    if not frame.free_scale:
        return [Answer(groups, exact, frame.reference, True, fit)]
    if not fit.slide:
        fit = refine(fit.target, fit.ridge, turn=False, slide=True)
    outcome = scale_contest(frame, groups, fit, evidence, most)
    rivals = [
        Answer(groups, exact, scale_of(entry.candidate.vectors[0]), True, entry.fit)
        for entry in outcome.rivals
    ]
    near = scale_of(outcome.best.candidate.vectors[0]) if outcome.best else frame.reference
    if outcome.best and outcome.accepted:
        return [Answer(groups, exact, near, True, outcome.best.fit, outcome.caveat), *rivals]
    estimate = estimate_scale(frame, fit, evidence, groups, near)
    scale, settled = pruned(estimate, near)
    scale = (estimate.values if settled else scale) * ~frame.linear
    return [Answer(groups, exact, scale, False, with_scale(frame, fit, scale)), *rivals]
