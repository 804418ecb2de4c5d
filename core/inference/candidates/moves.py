"""The neighbours of the leading law. Each move adds some to the table."""

from dataclasses import replace

import numpy as np

from ...algebra.basis import lifted_basis, may_lift
from ...base.arrays import Floats
from ...names.governing import governing_numbers
from .. import rules
from ..model.fit import LinkFit, refine
from ..model.link import MISFIT, fit_groups, fresh_fit
from ..model.neurons import can_fit
from .candidate import Candidate
from .count import MOST_GROUPS, beats_constant
from .prices import scale_of
from .snap import add_scales, snap
from .space import Space
from .table import Table


def free_and_snap(table: Table, leader: Candidate) -> None:
    """Free the exponents and snap them again, which swaps groups and changes the scale."""
    snap(table, leader.space, leader.freed)


def split(table: Table, leader: Candidate) -> None:
    """Give each of the numbers in which the law is written a group of its own."""
    data, prices = leader.data, leader.space.prices
    if data.basis.lifted or data.basis.kind == "unit" or leader.fit.perfect:
        return
    output, *numbers = governing_numbers(prices.variables, leader.products, prices.own)
    if not (len(numbers) > len(leader.groups) and _may_have(leader, len(numbers))):
        return
    groups = np.array(numbers, dtype=float)[:, :-1]
    scale = scale_of(output) if data.free_scale else data.reference
    law = Candidate(leader.space, groups, (True,) * len(groups), scale, True, leader.fit, 0.0)
    if not table.has(law):
        price = prices.of_groups(groups)
        price += prices.of_scale(groups, scale) if data.free_scale else 0.0
        fit = fit_groups(data, leader.fit.response, groups, scale, leader.fit.model.origins)
        table.add(replace(law, fit=fit, exponent_price=price))


def take_own(table: Table, leader: Candidate) -> None:
    """Make the user's own numbers the groups."""
    space, data, own = leader.space, leader.data, leader.space.prices.own
    groups = own[own[:, -1] == 0, :-1].astype(float)
    if data.basis.lifted or not (len(groups) and _may_have(leader, len(groups))):
        return
    if table.wants(space, groups, data.free_scale, -np.inf):
        scale = None if data.free_scale else data.reference
        fit = fit_groups(data, leader.fit.response, groups, scale, leader.fit.model.origins)
        add_scales(table, space, groups, (True,) * len(groups), 0.0, fit)


def _may_have(leader: Candidate, groups: int) -> bool:
    wanted = leader.space.settings.groups in (None, groups) and groups <= MOST_GROUPS
    return wanted and can_fit(leader.fit.response, groups)


def lifted_space(leader: Candidate) -> Space | None:
    """The leader's space without its dimensions, if unknown constants may pay their price there."""
    space, fit = leader.space, leader.fit
    sample, settings = space.basis.sample, space.settings
    if space.basis.lifted or fit.perfect or not (may_lift(sample, settings) and space.basis.rank):
        return None
    lifted = replace(space, basis=lifted_basis(sample, settings.scale))
    if lifted.basis.size < max(settings.groups or 0, 1):
        return None
    if not beats_constant(leader.data, fit, leader.price):
        return lifted
    freed = _freed_from_dimensions(leader, lifted)
    gain = fit.settled.row_misfit - freed.settled.row_misfit
    if fit.response.held:  # Free exponents can pass through each of a few materials.
        ratio = _on_new_levels(fit) / _on_new_levels(freed)
        gain += fit.response.series_facts * max(float(np.log(ratio)), 0.0)
    # A dear closed law may be there only to mimic the constant.
    saved = max(leader.exponent_price - rules.BASIS_PRICE, 0.0)
    return lifted if gain + saved > rules.CONSTANT_PRICE else None


def _on_new_levels(fit: LinkFit) -> float:
    """The mean square by which it misses a new material, or a new specimen if that is worse."""
    squares = np.average(fit.transfer.aided**2, axis=1, weights=fit.transfer.trust)
    return float(squares.max()) + fit.posterior.state.negligible()


def _freed_from_dimensions(leader: Candidate, lifted: Space) -> LinkFit:
    """The closed law as the start of a fit whose exponents may be any."""
    data, old = lifted.data, leader.fit.response
    change = data.logs @ (data.reference - old.reference)
    response = replace(
        old,
        z=np.ascontiguousarray(data.z.T),
        offset=old.offset + change - change.mean(),
        reference=data.reference,
        to_exponents=data.to_exponents,
    )
    free = data.free_scale
    starts: list[Floats] = [(leader.groups @ data.from_exponents)[: data.size]]
    if not free and len(leader.groups) < 2:  # No scale can take up what the groups lack.
        starts = [*starts[: len(leader.groups)], data.trend[None]]
    fits = (
        fresh_fit(response, span, data.trend, fit_span=False, fit_scale=free, steps=10)
        for span in starts
    )
    return refine(response, min(fits, key=MISFIT).model, fit_span=True, fit_scale=free)


MOVES = (take_own, split, free_and_snap)
