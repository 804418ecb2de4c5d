"""When to lift the dimensions, and whether a law with unknown constants then does better."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..search.whitening import WhitenedData
from . import rules
from .agreement import open_dimensions, unequal_factor
from .classes.scoring import unseen_skill
from .count import can_fit
from .fit import LinkFit, refine
from .floor import floor_share
from .link import fresh_fit
from .selection import Selection
from .transfer import gain

# A closed law is in doubt if freeing it from the dimensions may take a third off its error.
_LARGE_GAIN = 4 * rules.PRACTICAL_GAIN


def may_lack_constants(closed: Selection, lifted: Callable[[], WhitenedData]) -> bool:
    """A quick look at whether any law that ignores the dimensions could do much better.

    `lifted` gives the same rows, whitened without the dimensions.
    """
    data, fit = closed.data, closed.leader.fit
    if fit.perfect:
        return False
    if not closed.lawful:
        return bool(
            data.classes or -np.log(floor_share(data, fit.leftovers)) > 2 * rules.PRACTICAL_GAIN
        )
    # A map that lacks a whole group gains nothing from freer exponents.
    if (data.classes and unseen_skill(fit) < rules.WELL_EXPLAINED) or open_dimensions(
        data, closed.free.unbounded
    ):
        return True
    if fit.error + np.mean(fit.posterior.shared**2) < fit.ordinary_error:
        return False
    freed, present = _freed(closed, lifted()), fit.transferring.transfer
    if gain(present, freed.held.transfer).size <= _LARGE_GAIN:
        return False
    # Those exponents have seen every series. Among a few, they can pass through each one's offset.
    within = np.log(fit.unbounded.error / freed.unbounded.error) / 2
    return bool(within > _LARGE_GAIN or gain(present, freed.transfer).practical)


def does_better(lifted: Selection, closed: Selection) -> bool:
    """A closed law is preferred wherever it transfers about as well."""
    ours, theirs = lifted.leader.standing, closed.leader.standing
    if not (lifted.lawful and ours.constants):
        return False
    if not can_fit(ours.fit.response, ours.fit.groups):  # It could pass through every row.
        return False
    if not closed.lawful:
        return True
    if _only_moves_a_few_series(lifted.leader.fit.preferred, closed.leader.fit.preferred):
        return False
    # With enough plain numbers, the quirks of a measured table can be followed too. So dear
    # exponents are estimated again without the series that is left out.
    plain = ours.price < theirs.price + rules.LIKE_PRICE
    old, new = closed.leader.fit.transferring, lifted.leader.fit.transferring
    found = gain(old.transfer, (new if plain else lifted.free).transfer_beside(old))
    supported = found.significant and ours.score < theirs.score
    # The gain of a map is damped already; see `transfer.gain`.
    wanted = 0.5 if plain else 1 if closed.data.classes else 2
    return found.size > _LARGE_GAIN * wanted and (found.strong or supported)


def _only_moves_a_few_series(new: LinkFit, old: LinkFit) -> bool:
    """Free exponents can follow whatever differs between a few specimens, recorded or not."""
    worst = unequal_factor(old)
    if worst is None or old.response.held[worst][0].levels > rules.FEW_VALUES:
        return False
    misses = np.abs(new.residuals) * new.response.sigma / old.response.sigma
    return bool(np.median(np.abs(old.residuals)) <= np.exp(_LARGE_GAIN) * np.median(misses))


def _freed(closed: Selection, lifted: WhitenedData) -> LinkFit:
    """The closed law as the start of a fit whose exponents may be any."""
    leader, old = closed.leader, closed.leader.fit.response
    varying = np.ptp(lifted.logs, axis=0) > 0
    scale = closed.data.logs @ old.reference
    response = replace(
        old,
        z=np.ascontiguousarray(lifted.z.T),
        offset=old.offset - scale + scale.mean(),
        reference=lifted.reference,
        to_exponents=lifted.to_exponents,
    )
    span = (leader.groups * varying @ lifted.from_exponents)[: lifted.size]
    free = lifted.free_scale
    fit = fresh_fit(response, span, lifted.trend, fit_span=False, fit_scale=free, steps=10)
    return refine(response, fit.model, fit_span=True, fit_scale=free)
