"""The power-law correlation, C Π₁^a Π₂^b, with intervals on its constants."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..algebra.lattice import dimension_matrix, form_price, kernel, near_vectors
from ..base.arrays import Floats
from ..base.notation import group_symbol, product_text, simple_fraction
from ..base.sample import Sample
from ..law.formulas import FittedConstant
from ..law.model import Model
from ..names.matching import Named, name_group
from .forms import Form
from .growing import power_times
from .polishing import Parameters
from .snapping import rounded
from .target import Target
from .unseen import left_out

# Beyond this many inputs, the sets of repeating variables are too many to try.
_MOST_INPUTS = 12


class PowerLaw(NamedTuple):
    """`model` has the scale and the groups in which `form` is written, and `target` its rows.

    regrouped: those are not the law's own.
    """

    form: Form
    model: Model
    target: Target
    constants: tuple[FittedConstant, ...]
    regrouped: bool


def power_law(sample: Sample, model: Model, target: Target, *, exact: bool) -> PowerLaw | None:
    """None for an output that changes sign. `exact`: the law's exponents are simple values."""
    if target.one_signed() is None:
        return None
    names = [group_symbol(index, target.groups) for index in range(target.groups)]
    if simple := None if target.signs else _in_simple_groups(sample, model, target, exact):
        model, target = simple
        rows = (dict(zip(sample.names, group, strict=True)) for group in model.groups)
        names = [product_text(row) for row in rows]
    fit = rounded(power_times((), target), target)
    if fit.misfit == np.inf:
        return None
    parameters = Parameters(fit.form, target)
    values, free = parameters.descend(parameters.values, parameters.free)[0], parameters.free
    total, slopes = parameters.evaluate(values)
    jacobian = parameters.jacobian(total, slopes, free)
    halves = left_out(jacobian, target.residuals(total), target.series).half_widths
    first, constants = fit.form[0].monomial, []
    for place, half in zip(np.flatnonzero(free[0]), halves, strict=True):
        # The interval is that of the best fit, and holds the value as it is printed.
        ends = np.array([0.0, -half, half]) + values[0, place]
        ends = np.append(ends, first.values[place])
        ends = ends if place else first.sign * np.exp(ends)
        interval = (float(ends.min()), float(ends.max())) if np.isfinite(ends).all() else None
        name = f"exponent of {names[place - 1]}" if place else "coefficient"
        constants.append(FittedConstant(name, float(f"{ends[-1]:.13g}"), interval))
    return PowerLaw(fit.form, model, target, tuple(constants), bool(simple))


def _in_simple_groups(
    sample: Sample, model: Model, target: Target, exact: bool
) -> tuple[Model, Target] | None:
    """The same rows in simple groups and a simple scale, where the law's own are not.

    That is where its exponents are odd, or where its groups are products of classical numbers.
    """
    scale, own = np.array(model.scale), np.reshape(model.groups, (target.groups, len(model.scale)))
    odd = not all(each % 1 == 0 or simple_fraction(each) for each in scale)
    used = np.flatnonzero((np.abs(np.vstack([own, scale * odd])) > 1e-9).any(axis=0))
    if not 0 < len(used) <= _MOST_INPUTS or (exact and _are_named(own, sample)):
        return None
    groups = _simple_basis(sample, used)
    if not len(groups) or (exact and not (len(groups) <= 3 and _are_named(groups, sample))):
        return None
    logs = model.magnitudes(sample.logs())
    if odd:
        slopes = np.array(power_times((), target)[0].monomial.values[1:])
        if (simple := _simple_scale(scale + slopes @ own, groups, used)) is None:
            return None
        scale = np.array(simple)
    groups = groups[np.ptp(logs @ groups.T, axis=0) > 1e-9]
    design = np.vstack([np.ones(target.rows), groups @ logs.T])
    if np.linalg.matrix_rank(design, 1e-6) < len(design) or len(design) > target.rows / 3:
        return None
    ratio = np.exp(logs @ (np.array(model.scale) - scale))
    return (
        replace(model, scale=tuple(scale.tolist()), groups=tuple(map(tuple, groups.tolist()))),
        replace(target, design=design, z=target.z * ratio, weights=target.weights / ratio),
    )


def _named(group: Floats, sample: Sample) -> Named | None:
    pairs = zip(sample.names, group, strict=True)
    whole = {name: int(power) for name, power in pairs if power}
    return None if (group % 1).any() else name_group(whole, sample.inputs)


def _are_named(groups: Floats, sample: Sample) -> bool:
    """Whether each is another classical number."""
    found = (_named(group, sample) for group in groups)
    return len({each.name for each in found if each}) == len(groups)


def _simple_basis(sample: Sample, used: Sequence[int] | np.ndarray) -> Floats:
    """(groups, inputs) all groups of the `used` inputs, classical ones where there are such."""
    dimensions = [sample.inputs[i].dimension for i in used]
    chosen = np.zeros((0, len(sample.inputs)))
    # An unknown constant that closes estimated exponents stands in no simple group.
    if any(power.denominator > 12 for each in dimensions for _, power in each.powers):
        return chosen
    if not len(lattice := kernel(dimension_matrix(dimensions)[1], len(used))):
        return chosen
    near = near_vectors(lattice, 200)
    near = np.vstack([near[np.argsort(form_price(near), kind="stable")[:40]], lattice])
    vectors = np.zeros((len(near), len(sample.inputs)))
    vectors[:, used] = near
    signs = np.array([named.sign if (named := _named(each, sample)) else 0 for each in vectors])
    for place in np.argsort(form_price(near) - 6 * np.abs(signs), kind="stable"):
        trial = np.vstack([chosen, vectors[place] * (signs[place] or 1) + 0.0])
        chosen = trial if np.linalg.matrix_rank(trial) == len(trial) else chosen
    return chosen[::-1]


def _simple_scale(exponents: Floats, groups: Floats, used: np.ndarray) -> Floats | None:
    """The simple product that leaves the least to powers of the groups; None if there is none."""
    options = []
    for removed in map(list, combinations(used, len(groups))):
        if abs(np.linalg.det(groups[:, removed])) < 1e-9:
            continue
        powers = np.linalg.solve(groups[:, removed].T, exponents[removed])
        rest = exponents - powers @ groups
        simple = np.round(12 * rest) / 12 + 0.0
        if np.abs(rest - simple).max() < 2e-3:
            price = np.count_nonzero(simple) + np.count_nonzero(simple % 1) + np.abs(powers).sum()
            options.append((float(price), simple))
    return min(options, key=lambda option: option[0])[1] if options else None
