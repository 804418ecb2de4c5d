"""Whether the series and the dimensions agree with a law."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...base.arrays import Flags, Floats
from ...base.notation import listed
from ...base.notice import Notice
from ...law.parts import Error, Group, Scale
from ...search.whitening import WhitenedData
from ...units.slips import suspect_units
from .. import rules
from ..candidates.candidate import Candidate
from ..candidates.space import Space
from ..candidates.trends import exponent_features, free_exponents
from ..describe.validation import effect_size
from ..model.design import Factor
from ..model.fit import LinkFit
from ..model.residuals import spread
from .diagnosis import names_of

_SERIES_NAMED = 3


def _unequal_factor(fit: LinkFit) -> int | None:
    """The factor whose offsets, fitted or unseen, most exceed what ordinary errors would cause."""
    worst, excess = 0, 0.0
    for number, (factor, held) in enumerate(fit.response.held):
        sizes = [fit.settled.model.spreads[number]]
        if not fit.response.classes and factor in fit.transfer.factors:
            misses = fit.transfer.aided[fit.transfer.factors.index(factor)]
            sizes.append(_relative_offset(fit, factor, held, misses))
        if (ratio := max(sizes) / _ordinary(fit, held)) > excess:
            worst, excess = number, ratio
    return worst if excess > rules.LARGEST_OFFSET / rules.ORDINARY_ERROR else None


def unequal_series(data: WhitenedData, fit: LinkFit, error: Error) -> Notice | None:
    if (worst := _unequal_factor(fit)) is None:
        return None
    factor, held = fit.response.held[worst]
    unit = data.sample.output.unit
    if data.classes and factor.named and factor.levels <= rules.FEW_VALUES:
        message = (
            f"The boundaries differ between the values of {listed(factor.names)}, and a map has "
            "no factor for a category. Analyse the rows of each value on their own."
        )
        return Notice("series_differ", message)
    between, within = spread(fit.settled.posterior.shared), spread(fit.settled.residuals)
    if factor.named and not (data.classes or factor.held) and between < within:
        message = (
            f"The values of {listed(factor.names)} differ from each other, but by no more than "
            "the rows of one do. The error includes that."
        )
        return Notice("series_scatter", message)
    misses = fit.residuals + fit.posterior.shared
    if fit.response.classes:
        misses = fit.posterior.shared
    elif factor in fit.transfer.factors:
        misses = fit.transfer.alone[fit.transfer.factors.index(factor)]
    sizes = [effect_size(data, fit, misses, factor.codes == i) for i in range(factor.levels)]
    furthest = (
        data.sample.row_name(
            factor.names[: 1 + (factor is fit.response.design.factors[-1])],
            int(np.argmax(factor.codes == i)),
        )
        + f" by {error.text(sizes[i], unit)}"
        for i in np.argsort(sizes)[::-1][:_SERIES_NAMED]
    )
    ordinary = _ordinary(fit, held) * np.linalg.norm(fit.slopes[held], axis=0)
    return Notice(
        "series_differ",
        f"Something that the table does not hold differs between the {factor.levels} series by "
        f"{listed(factor.names)}. Ordinary errors in their stated values would put them about "
        f"{error.text(effect_size(data, fit, ordinary), unit)} off the law, but it misses "
        f"{listed(furthest)}. Record what else differs between them, as a number or a "
        "word, or add more such series.",
    )


def _ordinary(fit: LinkFit, held: list[int]) -> float:
    """The ordinary error, or that which the user has stated for these inputs, if it is larger."""
    stated = fit.response.uncertainties
    if stated is None:
        return rules.ORDINARY_ERROR
    return float(np.median(stated[held[:-1]], axis=1).max(initial=rules.ORDINARY_ERROR))


def _relative_offset(fit: LinkFit, factor: Factor, held: list[int], misses: Floats) -> float:
    """The relative error in the stated values that would cause each unseen level's mean miss."""
    weights, level = fit.transfer.trust, fit.slopes[-1]
    norms = np.bincount(factor.codes, weights * level**2) + 1e-300
    means, *slopes = (
        np.bincount(factor.codes, weights * level * each) / norms
        for each in (misses, *fit.slopes[held])
    )
    squares = (means**2 - fit.error / norms) / np.maximum(np.sum(np.square(slopes), axis=0), 1.0)
    return float(np.sqrt(max(squares.mean(), 0.0)))


def open_dimensions(leader: Candidate) -> Notice | None:
    """Residuals that follow a product *with* dimensions betray a missing constant or a bad unit."""
    data, fit = leader.data, leader.freed.settled
    if data.basis.lifted or not (share := _share_taken(fit, exponent_features(data, fit))):
        return None
    free = free_exponents(data, fit, link_held=False)
    strongest = int(np.argmax(np.abs(free.change) / free.error))
    # Cleanly parted classes leave next to nothing, of which any trifle is a large share.
    shift = abs(free.change[strongest]) * data.logs[:, strongest].std()
    if data.classes and shift < rules.ORDINARY_ERROR:
        return None
    remedy = (
        "A variable or a constant with dimensions is missing, or a unit is wrong. Check the "
        "units, and add what was held fixed as a constant."
    )
    if leader.space.settings.groups is not None and len(leader.groups) < data.size:
        remedy = "The number of groups may be fixed too low. Ask for more, or let the data decide."
    return Notice(
        "missing_dimension",
        f"{share:.0%} of what is left unexplained follows the inputs in a way that no "
        f"such law can: the data would change the power of "
        f"{data.sample.names[strongest]} by {free.change[strongest]:+.2g}. {remedy}",
    )


def mistyped_units(leader: Candidate) -> list[Notice]:
    """The columns that, in another unit, would spare the law an unknown or a given constant."""
    data = leader.data
    ask = partial(suspect_units, data.whole, leader.products[:, [*data.places, -1]])
    if leader.constants:
        return ask(rules.CLOSING_TOLERANCE)
    given = np.flatnonzero(data.whole.fixed()).tolist()
    return next(filter(None, (ask(rules.CLOSING_TOLERANCE, place) for place in given)), [])


def unequal_categories(space: Space, fit: LinkFit) -> Notice | None:
    """A category may change the law in another way than by a factor: by a shift along a group."""
    shapes = np.vstack([fit.slopes[-1], fit.group_slopes])
    for label in space.response.design.categories:
        members = label.codes == np.arange(len(label.values))[:, None]
        if share := _share_taken(fit, (members[:, None] * shapes).reshape(-1, len(label.codes))):
            return Notice(
                "series_differ",
                f"{label.name} changes the law by more than a factor: that accounts for "
                f"{share:.0%} of what is left unexplained. Analyse the rows of each {label.name} "
                "on their own.",
            )
    return None


def _share_taken(fit: LinkFit, features: Floats) -> float:
    """The share of the misses that (any, rows) features would take; 0 unless real and material."""
    if fit.precise:
        return 0.0
    information, score = fit.posterior.extension(features)
    sizes, axes = np.linalg.eigh(information)
    known = sizes > 1e-6 * max(sizes.max(), 1.0)
    chi_square = float(np.sum((score @ axes[:, known]) ** 2 / sizes[known]))
    share = min(chi_square / fit.posterior.spare, 1.0)
    real = chi_square > rules.EVIDENCE + rules.RIVAL_MARGIN * known.sum()
    return share if real and share > rules.MATERIAL_SHARE else 0.0


def assumed_exponents(data: WhitenedData, fit: LinkFit, used: Flags) -> Notice | None:
    """Inputs of the law that vary, but too little for the data to show that they matter at all.

    One that varies by less than an ordinary error is a constant, and so no such doubt.
    """
    swings = data.logs.std(axis=0)
    narrow = (swings > rules.ORDINARY_ERROR) & (swings < rules.NARROW_RANGE) & ~data.linear
    if data.basis.lifted or data.classes or not (narrow & used).any():
        return None
    free = free_exponents(data, fit, link_held=True)
    found = free.assumed + free.change
    assumed = narrow & used & (np.abs(found) < 2 * free.error)
    assumed &= np.array([bool(variable.dimension) for variable in data.sample.inputs])
    if not assumed.any():
        return None
    facts = (
        f"{data.sample.names[i]} (in the law {free.assumed[i]:.2g}, by the data alone "
        + (f"{found[i]:.2f} ± {2 * free.error[i]:.2f})" if free.error[i] < np.inf else "unknown)")
        for i in np.flatnonzero(assumed)
    )
    return Notice(
        "exponent_assumed",
        f"Only the dimensions supply the power of {listed(facts)}. Vary "
        f"{listed(names_of(data, assumed))} over a wider range to test that. Declaring an input a "
        "constant says that you are sure of its part.",
    )


def contradicted_exponents(groups: Sequence[Group], scale: Scale) -> list[str]:
    """Each exact exponent that lies outside its interval, in words."""
    parts: list[Group | Scale] = [*groups, scale]
    return [
        f"{name} ({part.exponents.get(name, 0):g} in the law, {low:.3g} to {high:.3g} by the data)"
        for part in parts
        for name, (low, high) in part.interval.items()
        if part.exact and not low - 1e-9 <= part.exponents.get(name, 0) <= high + 1e-9
    ]
