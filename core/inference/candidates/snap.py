"""From a continuous fit to candidates: the exact laws that it allows, and its estimate."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from .. import rules
from ..model.fit import LinkFit
from ..model.link import with_groups, with_scale
from .candidate import Candidate
from .estimate import inexact_groups
from .lattice import propose_groups, propose_scales
from .powers import propose_powers
from .signed import separate_signed
from .space import Space
from .table import Table

# How many spans of one fit, and how many scales of one span, may be fitted.
_SPANS, _SCALES = 4, 2


def snap(table: Table, space: Space, fit: LinkFit) -> None:
    """Add the promising laws near a fit whose exponents are free."""
    data, fit = space.data, separate_signed(space.data, fit)
    if not fit.groups:
        add_scales(table, space, np.zeros((0, len(data.reference))), (), 0.0, fit)
        return
    # What a law would score if its exponents were free of charge, with the cheapest scale.
    least = fit.held.misfit + rules.GROUP_PRICE * fit.groups + space.prices.simple_scales[1][0]
    for each in propose_groups(space, fit)[:_SPANS]:
        groups = each.exponents
        if table.wants(space, groups, fit.fit_scale, least + each.price + each.misfit):
            price, held = space.prices.of_groups(groups), with_groups(data, fit, groups)
            add_scales(table, space, groups, (True,) * fit.groups, price, held)
    if len(fit.across) and table.in_reach(fit.groups, least + rules.ESTIMATE_PRICE):
        groups, free = inexact_groups(data, fit)
        exact = tuple(not count for count in free)
        price = space.prices.of_groups(groups[list(exact)]) + rules.ESTIMATE_PRICE * sum(free)
        price += sum(
            space.prices.of_support(np.append(row != 0, False)) for row in groups[free > 0]
        )
        if table.wants(space, groups, fit.fit_scale, least + price):
            add_scales(table, space, groups, exact, price, with_groups(data, fit, groups))


def add_scales(
    table: Table,
    space: Space,
    groups: Floats,
    exact: tuple[bool, ...],
    price: float,
    fit: LinkFit,
) -> None:
    """Add these groups, which cost `price` and which `fit` holds, with each promising scale."""
    data, prices = space.data, space.prices
    fit = replace(fit, fit_span=False, fit_scale=data.free_scale) if fit.fit_span else fit
    if not data.free_scale:
        table.add(Candidate(space, groups, exact, data.reference, True, fit, price))
        return
    if not fit.fit_scale:
        fit = replace(fit, fit_scale=True).refitted()
    least = fit.held.misfit + rules.GROUP_PRICE * len(groups) + price
    for each in propose_scales(space, fit)[:_SCALES]:
        if table.in_reach(len(groups), least + each.price + each.misfit):
            scale = each.exponents
            total, held = price + prices.of_scale(groups, scale), with_scale(data, fit, scale)
            table.add(Candidate(space, groups, exact, scale, True, held, total))
    if table.in_reach(len(groups), least + rules.ESTIMATE_PRICE):
        for law in propose_powers(space, fit):
            if table.in_reach(len(groups), least + law.price + law.misfit):
                held, total = with_scale(data, fit, law.scale), price + law.price
                table.add(
                    Candidate(space, groups, exact, law.scale, False, held, total, law.groups)
                )
