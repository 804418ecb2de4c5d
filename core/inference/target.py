"""The output as a fit sees it: its logarithm, or itself over the size of its noise."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Integers
from ..law.model import Scatter
from ..search.whitening import Frame

# An error below this share of the output's variation counts as none. Without such a floor, a
# noise-free table would reward every extra group that lets the link fit one more decimal.
_FLOOR = 4e-4
# Each rig or material is taken to add an offset of about this many standard deviations of noise.
_SERIES_OFFSET = 0.7


@dataclass(frozen=True, eq=False)
class Target:
    """With e = offset + a·z and the link h, a fit predicts `values` as e + h if `logarithmic`,
    as exp(e + h) for another output of one sign, and as exp(e) × h for a `signed` one.

    z: (directions, rows). Its columns, like every (rows,) array here, follow the frame's sample.
    sigma: what the output was divided by, in SI; `shape` is the rule that gave it.
    level: the constant inside `offset`. size: how far the link h is expected to vary.
    """

    z: Floats
    values: Floats
    offset: Floats
    sigma: Floats
    twins: Integers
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
        return len(np.unique(self.twins))

    @cached_property
    def sharing(self) -> Floats | None:
        """(rows, series) S, such that r − r S Sᵀ is free of each series' random offset (GLS)."""
        if not self.series.any():
            return None
        members = self.series[:, None] == np.unique(self.series)
        counts = members.sum(axis=0)
        return members * np.sqrt((1 - (1 + counts * _SERIES_OFFSET**2) ** -0.5) / counts)

    def pooled(self) -> "Target":
        """The same target with all rows taken alike, whatever their series."""
        return replace(self, series=np.zeros_like(self.series))

    def take(self, rows: Integers) -> "Target":
        return replace(
            self,
            z=np.ascontiguousarray(self.z[:, rows]),
            values=self.values[rows],
            offset=self.offset[rows],
            sigma=self.sigma[rows],
            twins=self.twins[rows],
            series=self.series[rows],
        )


def first_target(frame: Frame) -> Target:
    """The logarithm where there is one; else the output over its power-law envelope."""
    if frame.one_signed:
        return log_target(frame)
    shape = envelope_shape(frame, 1.0) if frame.sample.output.dimension else Scatter(0.0, 1.0)
    return direct_target(frame, shape, frame.sample.y)


def log_target(frame: Frame) -> Target:
    values = np.log(np.abs(frame.sample.y))
    offset = frame.logs @ frame.reference
    level = float(np.mean(frame.envelope - offset))
    floor = _FLOOR * float(np.clip(_typical(values - np.median(values)), 1e-9, 2.0))
    return Target(
        z=np.ascontiguousarray(frame.z.T),
        values=values,
        offset=offset + level,
        sigma=np.abs(frame.sample.y),
        twins=frame.twins,
        series=frame.series,
        logarithmic=True,
        signed=False,
        shape=Scatter(1.0),
        level=level,
        size=_bends(frame) + floor,
        floor=floor,
    )


def direct_target(frame: Frame, shape: Scatter, predicted: Floats) -> Target:
    """The output over the noise that `shape` expects at the `predicted` outputs (in SI)."""
    sigma = shape.sigma(frame.logs, predicted)
    values = (np.abs(frame.sample.y) if frame.one_signed else frame.sample.y) / sigma
    offset = frame.logs @ frame.reference
    level = float(np.mean(frame.envelope - offset))
    variation = _typical((frame.sample.y - np.median(frame.sample.y)) / sigma)
    return Target(
        z=np.ascontiguousarray(frame.z.T),
        values=values,
        offset=offset + level - np.log(sigma),
        sigma=sigma,
        twins=frame.twins,
        series=frame.series,
        logarithmic=False,
        signed=not frame.one_signed,
        shape=shape,
        level=level,
        size=_bends(frame) if frame.one_signed else 2.0,
        floor=_FLOOR * max(min(variation, 2 * _typical(values)), 1e-9),
    )


def envelope_shape(frame: Frame, share: float, relative: float = 0.0) -> Scatter:
    """Noise that is `share` of the power law through |output|, and `relative` to the output."""
    slopes, fitted = frame.trend, frame.envelope
    exponents = frame.reference + slopes @ frame.to_exponents
    constant = float(np.mean(fitted - frame.logs @ exponents))
    if abs(constant) > 300:  # Its factor would overflow: fall back on even noise.
        return Scatter(relative, share * float(np.exp(np.median(fitted))))
    return Scatter(relative, 0.0, share * float(np.exp(constant)), (*exponents.tolist(),))


def _bends(frame: Frame) -> float:
    return 2 * _typical(np.log(np.abs(frame.sample.y)) - frame.envelope) + 1e-9


def _typical(values: Floats) -> float:
    """A standard deviation that a few wild rows do not move, and that is 0 only for zeros."""
    return float(np.quantile(np.abs(values), 0.9) / 1.645 or np.sqrt(np.mean(values**2)))
