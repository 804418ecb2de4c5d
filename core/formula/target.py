"""The rows that a closed form is fitted to, and how its misfit is measured."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base import criterion
from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from ..law.model import Model

# A relative error below this is rounding, and no reason to prefer one form to another.
EXACT = 1e-10
# A relative scatter below this is a fit's own error, and no measurement's.
COMPUTED = 1e-3
_LOG_OF_ZERO = -300.0


@dataclass(frozen=True, eq=False)
class Target:
    """design: (1 + groups, rows), a row of ones and then log |Π| of each group.

    signs: for each group that changes sign, by its index, its (rows,) signs.
    angles: the indices of the groups that may be angles in radians.
    z: (rows,) the scaled output. weights: (rows,) over its scatter; weights × z has unit size.
    logarithmic: residuals are log(form / z), and otherwise weights × (form − z).
    curve_misses: (rows,) the fitted curve's residuals; zero where it has the wrong sign.
    units: (rows,) the output, in SI, that a residual of 1 stands for, if it is not logarithmic.
    series: (rows,) each row's series, numbered from 0; None where the rows are independent.
    offset_ratio: the variance of the series' relative offsets, over that of a row's residual.
    """

    design: Floats
    signs: dict[int, Floats]
    angles: tuple[int, ...]
    z: Floats
    weights: Floats
    logarithmic: bool
    curve_misses: Floats
    units: Floats
    series: Integers | None = None
    offset_ratio: float = 0.0

    @property
    def groups(self) -> int:
        return len(self.design) - 1

    @property
    def rows(self) -> int:
        return len(self.z)

    def residuals(self, values: Floats) -> Floats:
        if self.logarithmic:
            return np.log(values / self.z)
        return self.weights * (values - self.z)

    def misfit(self, values: Floats) -> float:
        """The mean square of the levelled residuals; infinite unless all values are usable."""
        residuals = self.levelled(self.residuals(values))
        mean = float(residuals @ residuals) / self.rows
        return mean + EXACT**2 if mean < np.inf else np.inf

    def levelled(self, residuals: Floats) -> Floats:
        """(..., rows) less the part that is put down to the offsets of the series.

        Least squares on what is left is generalised least squares with one random offset each.
        """
        if not self.offset_ratio:
            return residuals
        return residuals - (residuals @ self._offsets.T) @ self._offsets

    @cached_property
    def _offsets(self) -> Floats:
        """(series, rows) the direction of each offset, whose square is the share that it takes."""
        assert self.series is not None
        directions = (np.unique(self.series)[:, None] == self.series) * self.weights * self.z
        squares = np.sum(directions**2, axis=1, keepdims=True) + EXACT**2
        taken = 1 - (1 + np.minimum(self.offset_ratio * squares, criterion.OFFSET_SHARE)) ** -0.5
        return directions * np.sqrt(taken / squares)

    def parity(self, exponents: Floats) -> Floats | float:
        """The signs, (products, rows), of products of the groups with (products, groups) powers."""
        parity: Floats | float = 1.0
        for group, signs in self.signs.items():
            parity = parity * np.where(exponents[:, group, None] % 2, signs, 1.0)
        return parity

    def powers(self, exponents: Floats) -> tuple[Floats, Floats]:
        """Those products, each over its largest size, and the (products,) logarithms of these."""
        logs = exponents @ self.design[1:]
        sizes = logs.max(axis=1)
        return np.exp(logs - sizes[:, None]) * self.parity(exponents), sizes

    def one_signed(self) -> tuple[float, Floats, Floats] | None:
        """The output's sign, log |z| and the weights of that logarithm; None if it changes sign.

        A few rows that noise has carried across zero get no weight.
        """
        sign = 1.0 if np.median(self.z) > 0 else -1.0
        kept = sign * self.z > 0
        if kept.mean() < 0.85:
            return None
        size = np.where(kept, sign * self.z, np.abs(self.z).max())
        return sign, np.log(size), np.where(kept, self.weights * size, 0.0)

    def thinned(self, limit: int) -> "Target":
        """At most `limit` rows, spread over the first group, with the extremes of every group."""
        if self.rows <= limit:
            return self
        logs = self.design[1:].round(9)  # Rounding errors must not decide between equal values.
        order = np.argsort(logs[0] if len(logs) else self.z, kind="stable")
        spread = order[np.linspace(0, self.rows - 1, limit).astype(int)]
        ends = (logs.argmin(axis=1), logs.argmax(axis=1))
        return self.take(np.unique(np.concatenate([spread, *ends])))

    def take(self, kept: Integers | Flags) -> "Target":
        names = ("design", "z", "weights", "curve_misses", "units")
        arrays = {name: getattr(self, name)[..., kept] for name in names}
        signs = {group: each[kept] for group, each in self.signs.items()}
        series = None if self.series is None else self.series[kept]
        return replace(self, **arrays, signs=signs, series=series)


def without_factors(sample: Sample, model: Model) -> Sample:
    """With the output that each row would have if its categories' factors were 1."""
    origins = model.origins(sample.logs())
    return replace(sample, y=origins + (sample.y - origins) / model.factors(sample.labels))


def target_of(sample: Sample, model: Model, series: Integers | None = None) -> Target:
    logs = sample.logs()
    log_groups, scale = model.log_groups(logs).T.copy(), model.scale_values(logs)
    signs = {}
    for group in model.signed_groups(sample.inputs):
        signs[group] = np.sign(log_groups[group])
        log_groups[group] = np.maximum(np.log(np.abs(log_groups[group])), _LOG_OF_ZERO)
    z = model.scaled(logs, sample.y)
    scatter, rise = model.scatter, model.rise(logs)
    # Where most rows have a relative error, a formula is held to it in the small outputs too.
    is_relative = model.link.logarithmic or bool(
        np.median(model.sigma(logs, rise) / np.abs(rise)) < np.sqrt(2) * scatter.relative
    )
    logarithmic = is_relative and bool((z * np.sign(z[0]) > 0).all())
    weights: Floats = 1 / np.abs(z)
    if not logarithmic:
        sigma = model.sigma(logs, rise)
        weights = np.abs(scale) / (sigma if (sigma > 0).all() else 1.0)
        weights = weights / np.abs(weights * z).max()
        weights /= np.sqrt(np.mean((weights * z) ** 2))
    design = np.vstack([np.ones(len(z)), log_groups])
    fitted = model.link(model.log_groups(logs))
    misses = np.log(fitted / z) if logarithmic else weights * (fitted - z)
    misses[~np.isfinite(misses)] = 0
    target = Target(design, signs, (), z, weights, logarithmic, misses, scale / weights)
    if series is None:
        return target
    series = np.unique(series, return_inverse=True)[1]
    return replace(target, series=series, offset_ratio=_offset_ratio(misses, series))


def _offset_ratio(misses: Floats, series: Integers) -> float:
    """The variance between the series over that within them, by an analysis of variance."""
    counts = np.bincount(series)
    means = np.bincount(series, misses) / counts
    within = np.sum((misses - means[series]) ** 2) / max(len(misses) - len(counts), 1)
    return max(float(np.mean(means**2) / (within + EXACT**2) - np.mean(1 / counts)), 0.0)
