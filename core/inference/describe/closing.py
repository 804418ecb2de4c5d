"""Closing a law that was found with the dimensions lifted: the constants that it needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import numpy as np

from ...algebra.lattice import dimension_matrix, primitive
from ...base.arrays import Floats
from ...base.dimension import Dimension, plain_number
from ...base.sample import Sample, Variable
from ...law.model import Model
from ...law.onset import CLASSES
from ...law.parts import Group, Scale, UnknownConstant
from ...names import name_group
from ...units.missing import could_be
from ...units.quantities import quantity_name, si_unit
from .boundaries import switches

# A curve whose slope on logarithmic axes changes by less than this has no point that stands out.
_BEND = 0.3


@dataclass(frozen=True)
class Closed:
    groups: tuple[Group, ...]
    scale: Scale
    model: Model
    constants: tuple[UnknownConstant, ...]


def close(sample: Sample, groups: Sequence[Group], scale: Scale, model: Model) -> Closed:
    """Give each product with a dimension the recorded constants that cancel it, or an unknown one.

    An unknown constant puts its group at 1 where the curve bends, and the scale's puts the curve
    at 1 there. A constant that can serve twice does.
    """
    logs = sample.thinned(2000).logs()
    point, marked = _characteristic(model, logs)
    height = float(np.log(np.abs(model.link(point[None])[0]) or 1.0))
    if signed := model.link.signed:
        point[signed.group] = np.log(np.abs(point[signed.group]))
    closer = _Closer(sample)
    closed, shifts = [], []
    for group, at in zip(groups, point, strict=True):
        added = closer.cancel(group.exponents, Dimension(), -at, marked, group.exact)
        exponents = dict(group.exponents) | added
        known = group.exact and added.keys() <= set(sample.names)
        whole = {name: int(e) for name, e in exponents.items() if known and e % 1 == 0}
        named = name_group(whole, sample.inputs) if whole == exponents else None
        closed.append(replace(group, exponents=exponents, name=named.name if named else None))
        shifts.append(added)
    # The height of a curve is the curve's own, and says nothing of the scale's constant.
    added = closer.cancel(scale.exponents, sample.output.dimension, height, not groups, scale.exact)
    scale = replace(scale, exponents=dict(scale.exponents) | added)
    model = _with_constants(model, sample, closer, [added, *shifts])
    return Closed(tuple(closed), scale, model, tuple(closer.unknown))


def closed_product(
    sample: Sample, exponents: Mapping[str, float], constants: Sequence[UnknownConstant]
) -> dict[str, int | float] | None:
    """The product made dimensionless by the constants at hand; None if it needs another."""
    closer = _Closer(sample, constants)
    added = closer.cancel(exponents, Dimension(), 0.0, False, True)
    return dict(exponents) | added if len(closer.unknown) == len(constants) else None


def with_constant_inputs(sample: Sample, law: Closed) -> tuple[Sample, Model]:
    """The sample and the model with each unknown constant as an input, to write formulas in."""
    if not law.constants:
        return sample, law.model
    names = [each.name for each in law.constants]
    variables = (Variable(c.name, c.dimension, c.unit, constant=c.reference) for c in law.constants)
    values = np.tile([each.reference for each in law.constants], (len(sample.y), 1))
    sample = replace(sample, inputs=(*sample.inputs, *variables), x=np.hstack([sample.x, values]))
    parts: list[Scale | Group] = [law.scale, *law.groups]
    scale, *groups = (
        (*row, *(float(part.exponents.get(name, 0)) for name in names))
        for row, part in zip((law.model.scale, *law.model.groups), parts, strict=True)
    )
    scatter = law.model.scatter
    if scatter.envelope:
        scatter = replace(scatter, envelope=scatter.envelope + (0.0,) * len(names))
    return sample, replace(
        law.model, scale=scale, groups=tuple(groups), scatter=scatter, unknown=()
    )


class _Closer:
    """`logs` has the logarithm of each constant that can cancel a dimension, known ones first."""

    def __init__(self, sample: Sample, unknown: Sequence[UnknownConstant] = ()) -> None:
        self.sample, self.unknown = sample, list(unknown)
        # A threshold's constants stand beside those of the law for the other rows.
        self.letter = "K" if sample.output.classes == CLASSES else "C"
        self.dimensions = {each.name: each.dimension for each in sample.inputs}
        self.dimensions |= {each.name: each.dimension for each in unknown}
        fixed = zip(sample.names, sample.differenced().x[0], sample.fixed(), strict=True)
        self.logs = {name: float(np.log(abs(x))) for name, x, flag in fixed if flag and x}
        self.logs |= {each.name: float(np.log(each.reference)) for each in unknown}

    def cancel(
        self,
        exponents: Mapping[str, float],
        wanted: Dimension,
        size: float,
        marked: bool,
        exact: bool,
    ) -> dict[str, int | float]:
        """Powers of constants that give the product the `wanted` dimension.

        A new constant gets the value at which they multiply the product by exp(size).
        """
        lacking = wanted
        for name, power in exponents.items():
            lacking /= self.dimensions[name] ** Fraction(power).limit_denominator(10**9)
        lacking = Dimension.of({k: power.limit_denominator(10**6) for k, power in lacking.powers})
        if not lacking:
            return {}
        if (powers := self._from_those_at_hand(lacking)) is not None:
            return powers
        part = self._supplied_part(lacking) if exact else {}
        for name, share in part.items():
            lacking, size = lacking / self.dimensions[name] ** share, size - share * self.logs[name]
        dimension, own = _usual_form(lacking) if exact else (lacking, Fraction(1))
        value = float(np.exp(np.clip(size / own, -600, 600)))
        numbered = (f"{self.letter}{number}" for number in range(1, len(self.dimensions) + 3))
        name = next(
            n for n in numbered if n not in self.dimensions and n != self.sample.output.name
        )
        known = value if marked else None
        kinds = tuple(could_be(dimension, known))
        self.unknown.append(UnknownConstant(name, dimension, _unit(dimension), known, kinds, value))
        self.dimensions[name], self.logs[name] = dimension, float(np.log(value))
        return {each: plain_number(power) for each, power in (part | {name: own}).items()}

    def _supplied_part(self, lacking: Dimension) -> dict[str, Fraction]:
        """The power of one of the table's constants that leaves a common quantity to be found."""
        base, own = _usual_form(lacking)
        supplied = [name for name in self.logs if name in self.sample.names]
        for power, name in product((own, -own), () if quantity_name(base) else supplied):
            if quantity_name(_usual_form(lacking / self.dimensions[name] ** power)[0]):
                return {name: power}
        return {}

    def _from_those_at_hand(self, lacking: Dimension) -> dict[str, int | float] | None:
        names: list[str] = []
        for name in self.logs:
            trial = [*(self.dimensions[each] for each in (*names, name)), lacking]
            matrix = np.array(dimension_matrix(trial)[1], dtype=float)
            if np.linalg.matrix_rank(matrix[:, :-1]) <= len(names):
                continue
            names.append(name)
            powers = np.linalg.lstsq(matrix[:, :-1], matrix[:, -1], rcond=None)[0]
            if np.abs(matrix[:, :-1] @ powers - matrix[:, -1]).max() < 1e-5:
                found = (plain_number(Fraction(each).limit_denominator(10**6)) for each in powers)
                return {name: power for name, power in zip(names, found, strict=True) if power}
        return None


def _usual_form(lacking: Dimension) -> tuple[Dimension, Fraction]:
    """A dimension with whole powers, if possible a common one, and its power in `lacking`."""
    labels, powers = zip(*lacking.powers, strict=True)
    base = Dimension.of(dict(zip(labels, primitive(powers), strict=True)))
    ratio = powers[0] / base[labels[0]]
    options = [Fraction(each) for each in (1, -1, 2, -2)]
    if len(labels) == 1:  # An area, say, is not the square of some length of the table.
        options.insert(0, ratio if ratio.denominator == 1 and ratio > 0 else options[0])
    multiple = next((each for each in options if quantity_name(base**each)), options[0])
    return base**multiple, ratio / multiple


def _unit(dimension: Dimension) -> str:
    if all(power.denominator <= 12 for _, power in dimension.powers):
        return si_unit(dimension)
    symbols = ((si_unit(Dimension.of({label: 1})), power) for label, power in dimension.powers)
    return " ".join(f"{symbol}^{float(power):.3g}" for symbol, power in symbols)


def _characteristic(model: Model, logs: Floats) -> tuple[Floats, bool]:
    """(groups,) logarithms at which the curve bends, and whether it has such a point at all."""
    values = model.log_groups(logs)
    middle = np.median(values, axis=0)
    if signed := model.link.signed:
        sizes = values[:, signed.group]
        middle[signed.group] = sizes[np.argsort(np.abs(sizes))[3 * len(sizes) // 4]] or 1.0
        return middle, False
    if len(middle) != 1 or not np.ptp(values):
        return middle, False
    if model.link.logits:
        places = switches(model.link, values[:, 0])[0]
        return (places[:1], True) if len(places) else (middle, False)
    grid = np.linspace(values.min(), values.max(), 25)
    curve = model.link(grid[:, None])
    curve = np.log(np.abs(curve)) if model.link.one_signed else curve / np.abs(curve).max()
    curve = curve / min(np.ptp(curve) or 1.0, 1.0)
    bends = np.abs(np.diff(curve, 2)) / (grid[1] - grid[0])
    if not bends.sum() > _BEND:
        return middle, False
    return np.array([grid[1:-1] @ bends / bends.sum()]), True


def _with_constants(
    model: Model, sample: Sample, closer: _Closer, added: Sequence[Mapping[str, float]]
) -> Model:
    """The same function, with these powers in its scale (the first) and in each of its groups."""
    rows = np.array([model.scale, *model.groups]) + [
        [each.get(name, 0.0) for name in sample.names] for each in added
    ]
    parts = [{name: power * closer.logs[name] for name, power in each.items()} for each in added]
    shift, *shifts = (sum(each.values()) for each in parts)
    unknown = (sum(v for name, v in each.items() if name not in sample.names) for each in parts)
    link = replace(model.link, centre=tuple((np.array(model.link.centre) + shifts).tolist()))
    if signed := link.signed:
        moved = shifts[signed.group] + np.delete(shifts, signed.group) @ np.array(signed.mix)
        link = replace(link, signed=replace(signed, level=signed.level - float(moved)))
    if link.one_signed:
        link = replace(link, level=link.level - shift)
    else:
        factor = float(np.exp(-shift))
        heights, slopes = (tuple(factor * v for v in each) for each in (link.heights, link.slopes))
        link = replace(link, level=link.level * factor, heights=heights, slopes=slopes)
    scale, *groups = (tuple(row) for row in rows.tolist())
    return replace(
        model, scale=scale, groups=tuple(groups), link=link, unknown=tuple(map(float, unknown))
    )
