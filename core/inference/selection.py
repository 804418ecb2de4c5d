"""The leading law among all the counts, its rivals and its corrections."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from operator import attrgetter

import numpy as np

from ..algebra.lattice import primitive
from ..base.arrays import Floats
from ..errors import InputError
from ..search.ensembles import Ensembles
from ..search.whitening import WhitenedData
from . import rules
from .agreement import unequal_factor
from .candidate import Candidate
from .comparison import Standing, is_rival, leading
from .corrections import Trend, further_groups
from .count import MOST_GROUPS, Fits, can_fit, fit_constant
from .design import Design
from .evidence import AKAIKE
from .export import computable
from .fit import LinkFit, refine
from .groups import fit_groups, span_price, with_groups
from .link import shaped, widened
from .merging import hidden_part
from .response import first_response
from .scale import simple_shifts, with_scale
from .signed import unblended
from .snap import Snapper, Span
from .starts import helps

MOST_RIVALS = 4
_ROUNDS = 3
_STANDING = attrgetter("standing")


@dataclass(frozen=True, eq=False)
class Selection:
    """The leader counts only if `lawful`.

    free: the leader's fit with its exponents freed, which gives their estimates.
    """

    data: WhitenedData
    leader: Candidate
    free: LinkFit
    lawful: bool
    rivals: tuple[Candidate, ...] = ()
    corrections: tuple[Trend, ...] = ()

    @property
    def decided(self) -> bool:
        leader = self.leader
        return self.lawful and leader.wholly_exact and not (leader.accidental or self.rivals)

    def idle_categories(self) -> list[str]:
        """The names of the categories whose factors the data does not support."""
        fit, names = self.leader.fit.unbounded, []
        block = fit.posterior.parameters.category_parameters
        start, covariance = 0, fit.posterior.inverse[block, block]
        for label in fit.response.design.categories:
            own = slice(start, start := start + len(label.values))
            contrasts = np.diff(np.eye(len(label.values)), axis=0)
            sizes = contrasts @ fit.model.categories[own]
            spread = contrasts @ covariance[own, own] @ contrasts.T * fit.posterior.noise
            evidence = sizes @ np.linalg.solve(spread, sizes) - AKAIKE * len(sizes)
            if evidence < rules.EVIDENCE:
                names.append(label.name)
        return names


def check_count(groups: int | None, size: int) -> None:
    if (groups or 0) > size:
        raise InputError(
            f"{groups} groups were asked for, but these inputs form only {size}. "
            "Ask for fewer, or let the data decide."
        )


def select(ensembles: Ensembles, fits: Fits) -> Selection:
    data, counted = ensembles.data, ensembles.settings.groups is None
    snapper, candidates = Snapper(data), list[Candidate]()
    for fit in fits.open if fits.lawful else ():
        ensembles.report("Looking for exact exponents")
        candidates = _merged(data, candidates, [snapper.law(fit)])
    if counted:
        candidates = _merged(data, candidates, _curves(snapper, candidates))
    if not candidates:
        none = np.zeros((0, len(data.reference)))
        nothing = Candidate(none, (), data.reference, True, fits.constant, Standing(fits.best, 0))
        return Selection(data, nothing, fits.best, lawful=False)

    # Each leader's neighbours are tried in turn, so the end does not depend on the way there.
    visited: dict[Candidate, tuple[LinkFit, list[Trend]]] = {}
    while (leader := leading(candidates, _STANDING)) not in visited:
        ensembles.report("Comparing the laws")
        free = refine(
            leader.fit.response, leader.fit.model, fit_span=True, fit_scale=data.free_scale
        )
        best, real = further_groups(data, leader.fit)
        if leader.fit.unbounded is not leader.fit:
            real = further_groups(data, leader.fit.unbounded)[1]
        # A law that is back with a slightly better link has the neighbours that it had.
        back = any(_same(leader, each) and not helps(leader.fit, each.fit) for each in visited)
        visited[leader] = free.preferred, real
        neighbours = snapper.other_scales(leader)
        if len(visited) <= _ROUNDS and not back:
            neighbours += _extensions(snapper, leader, best) if counted else []
            if len(visited) > 1 or leader.fit.response.held:
                neighbours.append(snapper.law(replace(free.preferred, response=free.response)))
        neighbours += snapper.other_groups(partial(_in_reach, leader))
        candidates = _merged(data, candidates, neighbours)
    free, corrections = visited[leader]
    rivals = _rivals(leader, candidates)
    if not rivals and data.constant_directions.any():
        rivals = _along_constant(data, leader)
    elif not rivals and counted and leader.wholly_exact:
        rivals = _unmerged(snapper, leader, fits.constant)
    rivals = [rival for rival in rivals if computable(data, rival)]
    return Selection(data, leader, free, True, tuple(rivals), tuple(corrections))


def consensus(ensembles: Ensembles, design: Design) -> Selection:
    """The tutorial's method: the span on which the members agree, with a link drawn through it."""
    data, filtering, count = ensembles.data, ensembles.filtering, ensembles.settings.groups
    if count is None:
        count = max(filtering.spectra["sir"].count, 1) if filtering else 0
    groups: Floats = np.zeros((0, len(data.reference)))
    if count:
        groups = unblended(data, ensembles.trained(count).consensus @ data.basis.vectors)
    fit = fit_groups(data, groups, first_response(data, design))
    free = replace(fit, fit_span=True)
    law = Candidate(groups, (False,) * len(groups), data.reference, True, fit, Standing(free, 0))
    return Selection(data, law, free, Fits(free, (), fit_constant(data, fit.response)).lawful)


def _merged(data: WhitenedData, known: list[Candidate], new: list[Candidate]) -> list[Candidate]:
    """Each law once. A later fit of it counts only if the first had been stuck."""
    merged = list(known)
    for candidate in (each for each in new if computable(data, each)):
        place = next((i for i, other in enumerate(merged) if _same(candidate, other)), None)
        if place is None:
            merged.append(candidate)
        elif candidate.standing.score < merged[place].standing.score - rules.RIVAL_ODDS / 2:
            merged[place] = candidate
    return merged


def _same(one: Candidate, other: Candidate) -> bool:
    return one.standing.kind == other.standing.kind and one.holds(other)


def _in_reach(leader: Candidate, law: Candidate) -> bool:
    """Whether the rivals of a law, which are about as good as it, could matter to the leader."""
    ours, theirs = leader.standing, law.standing
    if len(law.groups) == len(leader.groups) or abs(theirs.score - ours.score) < rules.LIKE_PRICE:
        return True
    return bool(leader.fit.response.held) and theirs.may_gain_over(ours)


def _extensions(snapper: Snapper, leader: Candidate, trends: list[Trend]) -> list[Candidate]:
    """The leader with one more simple group, where that could displace it or be its rival."""
    data, fit, size = snapper.data, leader.fit, len(leader.groups) + 1
    if not all(leader.exact) or size > MOST_GROUPS or not can_fit(fit.response, size):
        return []
    # A group can take up what the series share without evidence, and a row's own error with it.
    shared = np.mean(fit.posterior.shared**2) > 2 * rules.PRACTICAL_GAIN * fit.error
    candidates = []
    for trend in trends[: 3 if shared else 1]:
        if shared or (trend.real and trend.changes.var() > rules.PRACTICAL_GAIN * fit.error):
            start = widened(fit, trend.exponents @ data.from_exponents)
            wider = LinkFit(fit.response, start, fit_span=False, fit_scale=data.free_scale)
            # Where no row's own error asks for the group, it needs no sharper link than the leader.
            smooth = fit.model.gentle and not trend.real
            wider = (
                wider.gentle if smooth and wider.gentle is not wider else shaped(wider.refitted())
            )
            candidates.append(
                _completed(snapper, np.vstack([leader.groups, trend.exponents]), wider)
            )
    return candidates


def _curves(snapper: Snapper, candidates: list[Candidate]) -> list[Candidate]:
    """An exact power law is also the simplest scale times a curve along what that leaves."""
    data = snapper.data
    power_law = next((c for c in candidates if not len(c.groups) and c.scale_exact), None)
    if power_law is None or not data.free_scale or data.basis.kind == "unit":
        return []
    plainest = data.reference + simple_shifts(data)[0][0] @ data.to_exponents
    left = primitive(Fraction(e).limit_denominator(1000) for e in power_law.scale - plainest)
    if not 0 < np.abs(left).max() <= rules.SIMPLE_EXPONENT or not can_fit(
        power_law.fit.response, 1
    ):
        return []
    groups = np.array([left], dtype=float)
    return [_completed(snapper, groups, fit_groups(data, groups, power_law.fit.response))]


def _completed(snapper: Snapper, groups: Floats, fit: LinkFit) -> Candidate:
    ordinary = bool(np.abs(groups).max() <= rules.SIMPLE_EXPONENT / 2)
    standing = Standing(fit, span_price(snapper.data, groups), 0, ordinary)
    return snapper.with_scale(Span(groups, (True,) * len(groups), fit, standing))


def _rivals(leader: Candidate, candidates: list[Candidate]) -> list[Candidate]:
    """Those that differ in substance from the leader and from each other.

    The plainest of each kind comes first, then the second of each, and so on.
    """

    def plainness(each: Candidate) -> tuple[int, float]:
        inputs = np.count_nonzero(np.abs(each.groups).sum(axis=0) + np.abs(each.scale))
        return int(inputs), round(each.standing.score, 3)

    holds = unequal_factor(leader.fit.preferred) is None
    ranks: dict[Candidate, int] = {}
    for candidate in sorted(candidates, key=plainness):
        if candidate is leader or any(_rewrites(candidate, each) for each in (leader, *ranks)):
            continue
        rank = sum(each.standing.kind == candidate.standing.kind for each in ranks)
        if rank < MOST_RIVALS and is_rival(candidate.standing, leader.standing, model_holds=holds):
            ranks[candidate] = rank
    return sorted(ranks, key=lambda each: (ranks[each], each.standing.kind))[:MOST_RIVALS]


def _rewrites(candidate: Candidate, other: Candidate) -> bool:
    """A power of a group, written out as a dearer scale or as an estimate, is no other law."""
    if not other.holds(candidate):
        return False
    if len(candidate.groups) == len(other.groups):
        return other.wholly_exact == candidate.wholly_exact
    power_law = not len(candidate.groups) and candidate.standing.price >= other.standing.price
    return power_law or not candidate.wholly_exact


def _unmerged(snapper: Snapper, leader: Candidate, constant: LinkFit) -> list[Candidate]:
    """The law with a group of the leader split in two, if the data could not have shown that."""
    data = snapper.data
    variation = constant.error + float(np.mean(constant.posterior.shared**2))
    if (part := hidden_part(data, leader, variation)) is None:
        return []
    groups = np.vstack([leader.groups, part])
    return [_completed(snapper, groups, fit_groups(data, groups, leader.fit.response))]


def _along_constant(data: WhitenedData, leader: Candidate) -> list[Candidate]:
    """An example of the rivals, where no simple group is the one that never varies."""
    way = data.to_exponents[data.constant_directions][-1]
    way = way / np.abs(way).max() * ~data.linear
    free_rows = np.flatnonzero(~leader.groups[:, data.linear].any(axis=1))
    groups, exact = leader.groups.copy(), list(leader.exact)
    if len(free_rows):
        groups[free_rows[0]] += way
        exact[free_rows[0]] = False
        fit = with_groups(data, leader.fit, groups)
        return [replace(leader, groups=groups, exact=tuple(exact), fit=fit)]
    if not data.free_scale:
        return []
    scale = leader.scale + way
    fit = with_scale(data, leader.fit, scale)
    return [replace(leader, scale=scale, scale_exact=False, fit=fit)]
