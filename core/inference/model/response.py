"""The output as a fit sees it: its logarithm, or itself over the size of its noise."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base import criterion
from ...base.arrays import Flags, Floats, Integers
from ...law.model import Scatter
from ...search.whitening import WhitenedData
from .. import rules
from .coordinates import Moving, moving_differences
from .design import Design, Factor

_SMALL = 400


@dataclass(frozen=True, eq=False)
class Response:
    """With e = offset + a·z and the link h, a fit predicts `values` as e + h if `logarithmic`,
    as exp(e + h) for another output of one sign, and as exp(e) × h for a `signed` one.

    z: (directions, rows). Its columns, like every (rows,) array here, follow the data's sample.
    sigma: what the output was divided by, in SI; `shape` is the rule that gave it.
    sign: −1 where `values` are of a negative output's magnitude.
    level: the constant inside `offset`. size: how far the link h is expected to vary.
    reference, to_exponents: the scale inside `offset`, and the exponents of each direction of z.
    names: of the inputs; "" for one that enters without a logarithm, and so has no relative error.
    uncertainties: (inputs + 1, rows) stated for each log input and, last, for `values`; or None.
    moving: the differences with an unknown origin, or with their sign in a group.
    bounded: the offsets may take only so much; see `rules.OFFSET_SHARE`.
    shares: for an outcome, each class's share of the rows. `values` are then places among those.
    """

    z: Floats
    values: Floats
    offset: Floats
    sigma: Floats
    replicates: Integers
    design: Design
    reference: Floats
    to_exponents: Floats
    names: tuple[str, ...]
    uncertainties: Floats | None
    logarithmic: bool
    signed: bool
    shape: Scatter
    sign: float
    level: float
    size: float
    floor: float
    moving: tuple[Moving, ...] = ()
    bounded: bool = True
    shares: tuple[float, ...] = ()

    @property
    def classes(self) -> int:
        return len(self.shares)

    @property
    def rows(self) -> int:
        return len(self.values)

    @property
    def row_facts(self) -> int:
        """How many independent facts the rows count as. Within a series they share their errors."""
        return criterion.row_facts(self.rows, in_series=bool(self.design.factors))

    @property
    def series_facts(self) -> float:
        return criterion.series_facts(self.design.count)

    @property
    def facts(self) -> float:
        return min(self.row_facts + self.series_facts, self.rows)

    @property
    def small(self) -> bool:
        """Few rows are quick to fit and leave a link more to luck, so they get more starts."""
        return self.rows <= _SMALL

    @cached_property
    def distinct(self) -> int:
        """The number of rows with different inputs."""
        return len(np.unique(self.replicates))

    @cached_property
    def held(self) -> list[tuple[Factor, list[int]]]:
        """Each factor, with the places of its inputs and then that of the output."""
        return [
            (factor, [*(i for i, name in enumerate(self.names) if name in factor.held), -1])
            for factor in self.design.factors
        ]

    @cached_property
    def members(self) -> Floats:
        """(values of all categories, rows): 1 where the row has that value."""
        flags = (
            label.codes == np.arange(len(label.values))[:, None] for label in self.design.categories
        )
        return np.vstack([np.zeros((0, self.rows)), *flags])

    @cached_property
    def own_class(self) -> Flags:
        """(classes, rows): true where the row has that class."""
        return self.values == np.arange(self.classes)[:, None]

    @cached_property
    def unbounded(self) -> "Response":
        return replace(self, bounded=False)

    @property
    def origins(self) -> tuple[Moving, ...]:
        return tuple(each for each in self.moving if each.part.unknown)

    def take(self, rows: Integers) -> "Response":
        return replace(
            self,
            z=np.ascontiguousarray(self.z[:, rows]),
            values=self.values[rows],
            offset=self.offset[rows],
            sigma=self.sigma[rows],
            replicates=self.replicates[rows],
            design=self.design.take(rows),
            moving=tuple(each.take(rows) for each in self.moving),
            uncertainties=None if self.uncertainties is None else self.uncertainties[:, rows],
        )


def first_response(data: WhitenedData, design: Design) -> Response:
    """The logarithm where there is one; else the output over its power-law envelope."""
    y = data.sample.y
    if data.classes:
        return _outcome_response(data, design)
    if not data.one_signed:
        shape = envelope_shape(data, 1.0) if data.sample.output.dimension else Scatter(0.0, 1.0)
        return direct_response(data, design, shape, y)
    values = np.log(np.abs(y))
    variation = float(np.clip(_typical(values - np.median(values)), 1e-9, 2.0))
    return _response(data, design, values, np.abs(y), None, variation)


def _outcome_response(data: WhitenedData, design: Design) -> Response:
    ones, counts = np.ones(len(data.z)), data.members.sum(axis=1) + 0.5
    return replace(
        _response(data, design, data.sample.y, ones, Scatter(0.0, 1.0), 1.0),
        offset=0 * ones,
        signed=False,
        level=0.0,
        size=1.0,
        shares=tuple((counts / counts.sum()).tolist()),
    )


def direct_response(
    data: WhitenedData, design: Design, shape: Scatter, predicted: Floats
) -> Response:
    """The output over the noise that `shape` expects at the `predicted` outputs (in SI)."""
    y, sigma = data.sample.y, shape.sigma(data.logs, predicted)
    values = (np.abs(y) if data.one_signed else y) / sigma
    variation = max(min(_typical((y - np.median(y)) / sigma), 2 * _typical(values)), 1e-9)
    return _response(data, design, values, sigma, shape, variation)


def _response(
    data: WhitenedData,
    design: Design,
    values: Floats,
    sigma: Floats,
    shape: Scatter | None,
    variation: float,
) -> Response:
    """Without a `shape` it is logarithmic."""
    sample, offset, floor = data.sample, data.logs @ data.reference, rules.ERROR_FLOOR * variation
    level = float(np.mean(data.envelope - offset))
    uncertainties = None
    if sample.uncertainties:
        names, none = (*sample.names, sample.output.name), np.zeros(len(values))
        magnitudes = np.where(sample.x == 0, np.inf, np.abs(sample.x))  # A zero is taken as exact.
        sizes = np.vstack([np.where(data.linear, 1.0, magnitudes).T, sigma])
        uncertainties = np.array([sample.uncertainties.get(name, none) for name in names]) / sizes
    return Response(
        z=np.ascontiguousarray(data.z.T),
        values=values,
        offset=offset + level - (np.log(sigma) if shape else 0.0),
        sigma=sigma,
        replicates=data.replicates,
        design=design,
        reference=data.reference,
        to_exponents=data.to_exponents,
        names=tuple(each.name * (each.entry != "linear") for each in sample.inputs),
        uncertainties=uncertainties,
        logarithmic=shape is None,
        signed=not data.one_signed,
        shape=shape or Scatter(1.0),
        sign=-1.0 if data.one_signed and sample.y[0] < 0 else 1.0,
        level=level,
        size=_bends(data) + (0.0 if shape else floor) if data.one_signed else 2.0,
        floor=floor,
        moving=moving_differences(data),
    )


def constant_response(data: WhitenedData, response: Response) -> Response:
    """The same without its scale, so that a model with no groups is a constant."""
    scale = data.logs @ response.reference
    offset = response.offset - scale + scale.mean()
    none = np.zeros_like(response.reference)
    return replace(response, offset=offset, reference=none, moving=(), bounded=False)


def envelope_shape(data: WhitenedData, share: float, relative: float = 0.0) -> Scatter:
    """Noise that is `share` of the power law through |output|, and `relative` to the output."""
    slopes, fitted = data.trend, data.envelope
    exponents = data.reference + slopes @ data.to_exponents
    constant = float(np.mean(fitted - data.logs @ exponents))
    if abs(constant) > 300:  # Its factor would overflow: fall back on even noise.
        return Scatter(relative, share * float(np.exp(np.median(fitted))))
    return Scatter(relative, 0.0, share * float(np.exp(constant)), (*exponents.tolist(),))


def _bends(data: WhitenedData) -> float:
    return 2 * _typical(np.log(np.abs(data.sample.y)) - data.envelope) + 1e-9


def _typical(values: Floats) -> float:
    """A standard deviation that a few wild rows do not move, and that is 0 only for zeros."""
    return float(np.quantile(np.abs(values), 0.9) / 1.645 or np.sqrt(np.mean(values**2)))
