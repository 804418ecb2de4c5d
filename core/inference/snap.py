"""From a continuous fit to the exact laws that it allows, or to an estimate where none will do."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..algebra.spans import largest_angle
from ..base.arrays import Floats, Integers
from ..search.whitening import WhitenedData
from . import rules
from .candidate import Candidate
from .comparison import Standing
from .contest import Contest, Entry
from .estimate import estimate_scale, inexact_groups, pruned
from .fit import LinkFit, refine
from .groups import GroupLattice, with_groups
from .scale import propose_scales, scale_of, with_scale
from .signed import separate_signed
from .starts import helps

# The link of each group is priced as the simplest ratio is.
_LINK_PRICE = 4.0


@dataclass(frozen=True, eq=False)
class Span:
    """Groups that are still without a scale.

    fit: holds the groups. standing: theirs, without the scale's price or the link's.
    """

    groups: Floats
    exact: tuple[bool, ...]
    fit: LinkFit
    standing: Standing
    accidental: bool = False

    @property
    def price(self) -> float:
        return self.standing.price + _LINK_PRICE * len(self.groups)

    def repeats(self, earlier: "Span") -> bool:
        """The same exact groups, with no sign that the earlier fit had been stuck."""
        return (
            not (self.standing.estimates or earlier.standing.estimates)
            and self.fit.fit_scale == earlier.fit.fit_scale
            and largest_angle(self.groups, earlier.groups) < 1e-6
            and self.standing.misfit > earlier.standing.misfit - rules.RIVAL_ODDS / 2
        )


class Snapper:
    """Many fits lead to the same groups, which are then fitted and given a scale only once."""

    def __init__(self, data: WhitenedData) -> None:
        self.data = data
        self._scaled: dict[Candidate, tuple[Span, Contest]] = {}
        self._others: dict[Candidate, list[Callable[[], Iterable[Span]]]] = defaultdict(list)
        self._held: list[tuple[Floats, LinkFit, LinkFit]] = []

    def law(self, fit: LinkFit) -> Candidate:
        """The leading groups of the fit's count, with their leading scale."""
        data, fit = self.data, separate_signed(self.data, fit)
        if not fit.groups:
            none = np.zeros((0, len(data.reference)))
            return self.with_scale(Span(none, (), fit, Standing(fit, 0.0)))
        lattice = GroupLattice(data, fit)

        def refit(vectors: Integers) -> LinkFit:
            return self._with_groups(fit, vectors @ lattice.to_exponents)

        def span_of(entry: Entry) -> Span:
            if entry.vectors is None:
                groups, exact = inexact_groups(data, fit.preferred)
                return Span(groups, exact, with_groups(data, fit, groups), entry.standing)
            groups, exact = entry.vectors @ lattice.to_exponents, (True,) * fit.groups
            return Span(groups, exact, entry.standing.fit, entry.standing, entry.accidental)

        contest = Contest(data, lattice.problem, lattice.proposals(), fit, refit, lattice.size)
        law = self.with_scale(span_of(contest.leader))
        self._others[law].append(lambda: map(span_of, contest.rivals()))
        return law

    def other_groups(self, wanted: Callable[[Candidate], bool]) -> list[Candidate]:
        """The rivals of each `wanted` law in the fits that gave it. Each is handed out once."""
        laws = [law for law in self._others if wanted(law)]
        spans = [span for law in laws for rivals in self._others.pop(law) for span in rivals()]
        return [self.with_scale(span) for span in spans]

    def _with_groups(self, free: LinkFit, groups: Floats) -> LinkFit:
        """A fit is made anew only from a link that is practically better than its own start."""
        for earlier, start, held in reversed(self._held):
            alike = start.groups == free.groups and start.fit_scale == free.fit_scale
            if alike and not helps(free, start) and largest_angle(groups, earlier) < 1e-6:
                return held
        self._held.append((groups, free, held := with_groups(self.data, free, groups)))
        return held

    def with_scale(self, span: Span) -> Candidate:
        """These groups with their leading scale."""
        data, groups, fit = self.data, span.groups, span.fit
        if not data.free_scale:
            standing = replace(span.standing, price=span.price, constants=data.missing(groups))
            return Candidate(
                groups, span.exact, data.reference, True, fit, standing, span.accidental
            )
        for candidate, (earlier, _) in self._scaled.items():
            if span.repeats(earlier):
                return candidate
        if not fit.fit_scale:
            fit = refine(fit.response, fit.model, fit_span=False, fit_scale=True)
        problem, proposals = propose_scales(data, groups, fit)

        def refit(vectors: Integers) -> LinkFit:
            return with_scale(data, fit, scale_of(vectors[0]))

        contest = Contest(data, problem, proposals, fit, refit, lambda v: int(np.abs(v).max()))
        entry = contest.leader
        if entry.vectors is None:
            near = scale_of(proposals[0].vectors[0]) if proposals else data.reference
            estimate = estimate_scale(data, fit.preferred, groups, near)
            scale, settled = pruned(estimate, near)
            scale = (estimate.values if settled else scale) * ~data.linear
            candidate = self._candidate(span, entry, scale, with_scale(data, fit, scale))
        else:
            candidate = self._exact(span, entry)
        self._scaled[candidate] = span, contest
        return candidate

    def other_scales(self, candidate: Candidate) -> list[Candidate]:
        """Its groups with each scale that rivals its own."""
        if candidate not in self._scaled:
            return []
        span, contest = self._scaled[candidate]
        return [self._exact(span, entry) for entry in contest.rivals()]

    def _exact(self, span: Span, entry: Entry) -> Candidate:
        assert entry.vectors is not None
        return self._candidate(span, entry, scale_of(entry.vectors[0]), entry.standing.fit)

    def _candidate(self, span: Span, entry: Entry, scale: Floats, held: LinkFit) -> Candidate:
        groups, own = span.standing, entry.standing
        standing = Standing(
            groups.fit if groups.estimates else own.fit,
            span.price + own.price,
            2 * groups.estimates + own.estimates,
            groups.ordinary and own.ordinary,
            self.data.missing(span.groups, scale),
        )
        accidental = span.accidental or entry.accidental
        return Candidate(
            span.groups, span.exact, scale, not own.estimates, held, standing, accidental
        )
