"""The output as a fit sees it: its logarithm, or itself over the size of its noise."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Integers
from ..law.model import Scatter
from ..search.whitening import WhitenedData

# An error below this share of the output's variation counts as none. Without such a floor, a
# noise-free table would reward every extra group that lets the link fit one more decimal.
_FLOOR = 4e-4
# Each rig or material is taken to add an offset of about this many standard deviations of noise.
_SERIES_OFFSET = 0.7


@dataclass(frozen=True, eq=False)
class Response:
    """With e = offset + a·z and the link h, a fit predicts `values` as e + h if `logarithmic`,
    as exp(e + h) for another output of one sign, and as exp(e) × h for a `signed` one.

    z: (directions, rows). Its columns, like every (rows,) array here, follow the data's sample.
    sigma: what the output was divided by, in SI; `shape` is the rule that gave it.
    level: the constant inside `offset`. size: how far the link h is expected to vary.
    """

    z: Floats
    values: Floats
    offset: Floats
    sigma: Floats
    replicates: Integers
    series: Integers
    logarithmic: bool
    signed: bool
    shape: Scatter
    level: float
    size: float
    floor: float

    @property
    def rows(self) -> int:
        return len(self.values)

    @cached_property
    def distinct(self) -> int:
        """The number of rows with different inputs."""
        return len(np.unique(self.replicates))

    @cached_property
    def sharing(self) -> Floats | None:
        """(rows, series) S, such that r − r S Sᵀ is free of each series' random offset (GLS)."""
        if not self.series.any():
            return None
        members = self.series[:, None] == np.unique(self.series)
        counts = members.sum(axis=0)
        return members * np.sqrt((1 - (1 + counts * _SERIES_OFFSET**2) ** -0.5) / counts)

    def pooled(self) -> "Response":
        """The same response with all rows taken alike, whatever their series."""
        return replace(self, series=np.zeros_like(self.series))

    def take(self, rows: Integers) -> "Response":
        return replace(
            self,
            z=np.ascontiguousarray(self.z[:, rows]),
            values=self.values[rows],
            offset=self.offset[rows],
            sigma=self.sigma[rows],
            replicates=self.replicates[rows],
            series=self.series[rows],
        )


def first_response(data: WhitenedData) -> Response:
    """The logarithm where there is one; else the output over its power-law envelope."""
    if data.one_signed:
        return log_response(data)
    shape = envelope_shape(data, 1.0) if data.sample.output.dimension else Scatter(0.0, 1.0)
    return direct_response(data, shape, data.sample.y)


def log_response(data: WhitenedData) -> Response:
    values = np.log(np.abs(data.sample.y))
    offset = data.logs @ data.reference
    level = float(np.mean(data.envelope - offset))
    floor = _FLOOR * float(np.clip(_typical(values - np.median(values)), 1e-9, 2.0))
    return Response(
        z=np.ascontiguousarray(data.z.T),
        values=values,
        offset=offset + level,
        sigma=np.abs(data.sample.y),
        replicates=data.replicates,
        series=data.series,
        logarithmic=True,
        signed=False,
        shape=Scatter(1.0),
        level=level,
        size=_bends(data) + floor,
        floor=floor,
    )


def direct_response(data: WhitenedData, shape: Scatter, predicted: Floats) -> Response:
    """The output over the noise that `shape` expects at the `predicted` outputs (in SI)."""
    sigma = shape.sigma(data.logs, predicted)
    values = (np.abs(data.sample.y) if data.one_signed else data.sample.y) / sigma
    offset = data.logs @ data.reference
    level = float(np.mean(data.envelope - offset))
    variation = _typical((data.sample.y - np.median(data.sample.y)) / sigma)
    return Response(
        z=np.ascontiguousarray(data.z.T),
        values=values,
        offset=offset + level - np.log(sigma),
        sigma=sigma,
        replicates=data.replicates,
        series=data.series,
        logarithmic=False,
        signed=not data.one_signed,
        shape=shape,
        level=level,
        size=_bends(data) if data.one_signed else 2.0,
        floor=_FLOOR * max(min(variation, 2 * _typical(values)), 1e-9),
    )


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
