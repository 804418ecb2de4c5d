"""From a continuous fit to the exact laws that it allows, or to an estimate where none will do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from ..base.arrays import Floats, Integers
from ..search.whitening import WhitenedData
from . import rules
from .candidate import Candidate
from .comparison import Standing, is_rival, leading
from .estimate import estimate_scale, inexact_groups, pruned
from .fit import LinkFit, refine
from .floor import floor_share
from .groups import GroupLattice, with_groups
from .lattice_search import LatticeProblem, Proposal, promising
from .scale import propose_scales, scale_of, with_scale
from .signed import separate_signed

# How many proposals are looked at, how many of those get a fit, and how many rivals go on.
_LOOKED_AT, _FITTED, _KEPT = 30, 8, 5
# The link of each group is priced as the simplest ratio is.
_LINK_PRICE = 4.0
_ORDINARY = rules.SIMPLE_EXPONENT // 2


@dataclass(frozen=True, eq=False)
class _Entry:
    """Exact `vectors` of a lattice, or None for the estimate."""

    vectors: Integers | None
    standing: Standing
    accidental: bool = False


def snap(data: WhitenedData, fit: LinkFit) -> list[Candidate]:
    """The leading law with as many groups as the fit, and then its rivals."""
    fit = separate_signed(data, fit)
    if not fit.groups:
        return with_scales(data, np.zeros((0, len(data.reference))), fit, Standing(fit, 0.0))
    lattice = GroupLattice(data, fit)

    def refit(vectors: Integers) -> LinkFit:
        return with_groups(data, fit, vectors @ lattice.to_exponents)

    candidates: list[Candidate] = []
    for entry in _contest(data, lattice.problem, lattice.proposals(), fit, refit, lattice.size):
        if entry.vectors is None:
            groups, exact = inexact_groups(data, fit.preferred)
            held = with_groups(data, fit, groups)
            found = [replace(with_scales(data, groups, held, entry.standing)[0], exact=exact)]
        else:
            groups = entry.vectors @ lattice.to_exponents
            found = with_scales(data, groups, entry.standing.fit, entry.standing)
        found = found[:1] if candidates else found
        candidates += [replace(c, accidental=c.accidental or entry.accidental) for c in found]
    return candidates


def with_scales(
    data: WhitenedData, groups: Floats, fit: LinkFit, span: Standing
) -> list[Candidate]:
    """These groups with the leading scale, and then with its rivals.

    fit: holds the groups. span: their standing, without the scale's price or the link's.
    """
    exact, price = (True,) * len(groups), span.price + _LINK_PRICE * len(groups)
    if not data.free_scale:
        standing = replace(span, price=price, constants=data.missing(groups))
        return [Candidate(groups, exact, data.reference, True, fit, standing)]
    if not fit.fit_scale:
        fit = refine(fit.response, fit.model, fit_span=False, fit_scale=True)
    problem, proposals = propose_scales(data, groups, fit)

    def refit(vectors: Integers) -> LinkFit:
        return with_scale(data, fit, scale_of(vectors[0]))

    candidates = []
    for entry in _contest(data, problem, proposals, fit, refit, lambda v: int(np.abs(v).max())):
        own = entry.standing
        if entry.vectors is None:
            near = scale_of(proposals[0].vectors[0]) if proposals else data.reference
            estimate = estimate_scale(data, fit.preferred, groups, near)
            scale, settled = pruned(estimate, near)
            scale = (estimate.values if settled else scale) * ~data.linear
            held = with_scale(data, fit, scale)
        else:
            scale, held = scale_of(entry.vectors[0]), own.fit
        standing = Standing(
            span.fit if span.estimates else own.fit,
            price + own.price,
            2 * span.estimates + own.estimates,
            span.ordinary and own.ordinary,
            data.missing(groups, scale),
        )
        candidates.append(
            Candidate(groups, exact, scale, not own.estimates, held, standing, entry.accidental)
        )
    return candidates


def _contest(
    data: WhitenedData,
    problem: LatticeProblem,
    proposals: Sequence[Proposal],
    free: LinkFit,
    refit: Callable[[Integers], LinkFit],
    size_of: Callable[[Integers], int],
) -> list[_Entry]:
    """Fit the promising proposals, and set them against each other and the `free` fit."""
    chances = {each: _chance(problem, each, size_of) for each in proposals[:_LOOKED_AT]}
    credible = [
        each
        for each, chance in chances.items()
        if size_of(each.vectors) <= rules.SIMPLE_EXPONENT or chance < rules.ACCIDENT
    ]
    entries = [
        _Entry(
            each.vectors,
            Standing(refit(each.vectors), each.price, 0, size_of(each.vectors) <= _ORDINARY),
            chances[each] > rules.ACCIDENT,
        )
        for each in (promising(credible, _FITTED) if credible else ())
    ]
    standing = attrgetter("standing")
    if problem.beside.size or not entries:
        # An estimate must earn its place: it is dearer than the exact law that it would replace.
        price = leading(entries, standing).standing.price if entries else 2 * rules.LIKE_PRICE
        entries.append(_Entry(None, Standing(free, price + rules.EVIDENCE, 1, False)))
    leader = leading(entries, standing)
    if leader.vectors is None and entries[:-1]:
        exact = leading(entries[:-1], standing)
        leader = exact if _both_systematic(data, exact.standing.fit, free) else leader
    rivals = [
        entry
        for entry in sorted(entries, key=lambda entry: round(entry.standing.score, 3))
        if entry is not leader
        and entry.vectors is not None
        and is_rival(entry.standing, leader.standing)
    ]
    return [leader, *rivals[:_KEPT]]


def _both_systematic(data: WhitenedData, exact: LinkFit, free: LinkFit) -> bool:
    """Whether the estimate only follows a little more of an error that neither law explains.

    Its own misses then lie on a smooth curve, and the exact law's are no more than ordinary.
    """
    if exact.error > min(exact.ordinary_error, 10 * free.error):
        return False
    return bool(-np.log(floor_share(data, free.residuals)) > 2 * rules.PRACTICAL_GAIN)


def _chance(
    problem: LatticeProblem, proposal: Proposal, size_of: Callable[[Integers], int]
) -> float:
    large = [vector for vector in proposal.vectors if size_of(vector[None]) > _ORDINARY]
    return max((problem.chance(vector, proposal.vectors) for vector in large), default=0.0)
