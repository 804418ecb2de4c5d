"""The rows that a closed form is fitted to, and how its misfit is measured."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from ..law.model import Model

# A relative error below this is rounding, and no reason to prefer one form to another.
EXACT = 1e-10
# A relative scatter below this is a fit's own error, and no measurement's.
COMPUTED = 1e-3
_LOG_OF_ZERO = -300.0
# Measured data has systematic errors, so more rows than this are no further evidence for a form.
MOST_EVIDENCE = 300


@dataclass(frozen=True, eq=False)
class Target:
    """design: (1 + groups, rows), a row of ones and then log |Π| of each group.

    signs: for each group that changes sign, by its index, its (rows,) signs.
    angles: the indices of the groups that may be angles in radians.
    z: (rows,) the scaled output. weights: (rows,) over its scatter; weights × z has unit size.
    logarithmic: residuals are log(form / z), and otherwise weights × (form − z).
    series: (rows,) the number of each row's series; None where the rows are independent.
    independent: how many independent rows these are worth, at most.
    """

    design: Floats
    signs: dict[int, Floats]
    angles: tuple[int, ...]
    z: Floats
    weights: Floats
    logarithmic: bool
    series: Integers | None = None
    independent: float = MOST_EVIDENCE

    @property
    def evidence(self) -> float:
        return min(self.rows, self.independent)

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
        """The mean squared residual; infinite where the values are not all usable."""
        residuals = self.residuals(values)
        mean = float(residuals @ residuals) / self.rows
        return mean + EXACT**2 if mean < np.inf else np.inf

    def levelled(self, values: Floats) -> "Target":
        """Without the relative offset that each series has from these values."""
        if self.series is None or not self.logarithmic:
            return self
        sums = np.bincount(self.series, np.nan_to_num(self.residuals(values)))
        offsets = sums[self.series] / np.bincount(self.series)[self.series]
        return replace(self, z=self.z * np.exp(offsets - offsets.mean()))

    def parity(self, exponents: Floats) -> Floats | float:
        """The signs, (products, rows), of products of the groups with (products, groups) powers."""
        parity: Floats | float = 1.0
        for group, signs in self.signs.items():
            parity = parity * np.where(exponents[:, group, None] % 2, signs, 1.0)
        return parity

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
        return replace(
            self,
            design=self.design[:, kept],
            signs={group: signs[kept] for group, signs in self.signs.items()},
            z=self.z[kept],
            weights=self.weights[kept],
            series=None if self.series is None else self.series[kept],
        )


def without_factors(sample: Sample, model: Model) -> Sample:
    """With the output that each row would have if its categories' factors were 1."""
    return replace(
        sample, y=model.origin + (sample.y - model.origin) / model.factors(sample.labels)
    )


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
    weights: Floats
    if logarithmic:
        weights = 1 / np.abs(z)
    else:
        sigma = model.sigma(logs, rise)
        weights = np.abs(scale) / (sigma if (sigma > 0).all() else 1.0)
        weights = weights / np.abs(weights * z).max()
        weights /= np.sqrt(np.mean((weights * z) ** 2))
    design = np.vstack([np.ones(len(z)), log_groups])
    target = Target(design, signs, (), z, weights, logarithmic)
    if series is None:
        return target
    series = np.unique(series, return_inverse=True)[1]
    misses = target.residuals(model.link(model.log_groups(logs)))
    return replace(target, series=series, independent=_worth(misses, series))


def _worth(misses: Floats, series: Integers) -> float:
    """The number of independent rows whose mean is as uncertain as that of these misses."""
    ratio = np.sum(misses**2) / (np.sum(np.bincount(series, misses) ** 2) + EXACT**2)
    return float(np.clip(np.nan_to_num(len(misses) * ratio), MOST_EVIDENCE / 6, MOST_EVIDENCE))
