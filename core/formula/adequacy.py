"""Whether a closed form is about as accurate as the fitted curve, and which form leads."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..base.arrays import Floats, Integers
from ..base.sample import Sample
from ..law.model import Model
from .forms import free_count
from .polishing import FormFit
from .target import COMPUTED, EXACT, Target
from .unseen import left_out, units_of

# A form is near the link's accuracy if its error is at most 15 % larger.
_NEAR = 1.15**2
# A smooth deviation up to this size, and up to five times the scatter, may be the instrument's.
SYSTEMATIC = 0.02
# Between these smooth shares of a misfit, it goes from scatter to such a deviation.
_MOSTLY_SMOOTH = (0.5, 0.85)
# The weight of the log error against length, at which a further constant must take 10 % off it.
WORTH = 35.0
# The rows are cut into this many stretches along each group, of at least this many rows.
_STRETCHES, _STRETCH_ROWS = 8, 12
# In none may a form leave the fitted curve by more than this many times the scatter there.
_FARTHEST = 3.0


class Curve(NamedTuple):
    """(rows,) the fitted curve's values of the scaled output, and the scale in SI."""

    values: Floats
    scale: Floats


def link_misfits(sample: Sample, model: Model, target: Target) -> tuple[float, float]:
    """The link's mean squared residual on these rows; and on unseen ones, if that is larger."""
    link, logs = model.link, sample.logs()
    fitted = 1 + target.groups + len(link.biases) * (target.groups + 2)
    # A link is smooth, so it spends fewer degrees of freedom than it has weights.
    seen = target.misfit(link(model.log_groups(logs))) / (1 - min(fitted / target.rows, 0.4))
    unseen = model.scatter.relative**2
    if not target.logarithmic:
        sigma = model.sigma(logs, model.rise(logs)) / model.scale_values(logs)
        unseen = float(np.mean((target.weights * sigma) ** 2))
    if seen == np.inf:  # The link, fitted directly, crosses zero beside the smallest outputs.
        return unseen, unseen
    # With series, the scatter also allows for offsets larger than any in the table.
    return seen, max(seen, unseen if target.series is None else min(unseen, _NEAR * seen))


def is_long(length: float, target: Target) -> bool:
    """A long form is of use only if it is fully as accurate as the link."""
    return length > 30 + 12 * target.groups


def is_near(fit: FormFit, goal: float, target: Target) -> bool:
    return _is_near(fit.misfit, free_count(fit.form), is_long(fit.length, target), goal, target)


def _is_near(misfit: float, free: int, long: bool, goal: float, target: Target) -> bool:
    unbiased = misfit / (1 - min(free / target.rows, 0.4))
    return bool(unbiased <= (1 if long else _NEAR) * goal + 100 * EXACT**2)


@dataclass(frozen=True, eq=False)
class Standing:
    """price: its length, and more if it is unusual. near: about as accurate as the link.

    squares: the mean squared miss of each unseen series, or of each row where those are too few.
    """

    price: float
    misfit_score: float
    near: bool
    squares: Floats

    @property
    def score(self) -> float:
        return self.price + self.misfit_score

    def surely_beats(self, other: "Standing") -> bool:
        """Whether its gain in transfer, paired by series, is more than chance."""
        noise = np.median(self.squares) + EXACT**2
        gains = np.log((other.squares + noise) / (self.squares + noise))
        error = gains.std(ddof=1) / np.sqrt(len(gains))
        return bool(gains.mean() > stdtrit(len(gains) - 1, 0.95) * error)


class Judge:
    """Scores forms by their length and their error on unseen series, or else on unseen rows."""

    def __init__(self, target: Target, seen: float, goal: float, curve: Curve | None = None):
        self.target, self.goal, self.curve = target, goal, curve
        self.systematic = min(SYSTEMATIC**2, 25 * seen) * (seen > COMPUTED**2)
        self.rows, self.neighbours = _neighbours(target)

    def standing(self, values: Floats, jacobian: Floats, length: float, *, long: bool) -> Standing:
        """`jacobian` has the (free values, rows) derivatives of the residuals."""
        target, residuals = self.target, self.target.residuals(values)
        if (misfit := target.misfit(values)) == np.inf:
            return Standing(length, np.inf, False, np.ones(1))
        misses = left_out(jacobian, residuals, target.series).misses
        own, beside = residuals[self.rows], residuals[self.neighbours]
        share = float(own @ beside / (own @ own + 1e-300))  # That of the misfit which is smooth.
        allowance = self.systematic * float(np.interp(share, _MOSTLY_SMOOTH, (0, 1)))
        error = float(np.mean(misses**2)) + allowance + 100 * EXACT**2
        units = units_of(target.series)
        units = np.arange(target.rows) if units is None else units
        smooth = max(allowance, min(share * misfit, self.systematic))
        near = _is_near(misfit - smooth * (not long), len(jacobian), long, self.goal, target)
        return Standing(
            price=length,
            misfit_score=min(WORTH, target.rows) * float(np.log(error)),
            near=near and self._follows(values),
            squares=np.bincount(units, misses**2) / np.bincount(units),
        )

    def _follows(self, values: Floats) -> bool:
        """Whether the values stay near the fitted curve in every stretch, with the output's sign.

        A mean square alone hides a miss where the rows are few, precise or given little weight.
        """
        if self.curve is None:
            return True
        target, (fitted, scale) = self.target, self.curve
        if not target.logarithmic:
            parts = scale * np.array([values - fitted, fitted - target.z, fitted])
            miss, scatter, size = np.linalg.norm(parts, axis=1)
            signs = np.sign(np.concatenate([target.z, fitted]))
            changes_sign = np.ptp(signs) == 0 and (values * fitted < 0).any()
            if changes_sign or miss > _FARTHEST * scatter + SYSTEMATIC * size:
                return False
        misses, leeway = self._leeway
        return not (np.abs(target.residuals(values) - misses) > leeway).any()

    @cached_property
    def _leeway(self) -> tuple[Floats, Floats]:
        """(rows,) the fitted curve's residuals, and how far a form's may differ from them."""
        assert self.curve is not None
        misses = np.nan_to_num(self.target.residuals(self.curve.values), nan=np.inf)
        scatter = np.full(len(misses), np.inf)
        count = int(np.clip(len(misses) // _STRETCH_ROWS, 1, _STRETCHES))
        for logs in self.target.design[1:]:
            for rows in np.array_split(np.argsort(logs), count):
                scatter[rows] = np.minimum(scatter[rows], np.sqrt(np.mean(misses[rows] ** 2)))
        return misses, _FARTHEST * scatter + 2 * SYSTEMATIC


def _neighbours(target: Target) -> tuple[Integers, Integers]:
    """Some rows, and for each the nearest of the others in the groups."""
    rows = np.unique(np.linspace(0, target.rows - 1, 300).astype(int))
    logs = target.design[1:] / (target.design[1:].std(axis=1, keepdims=True) + 1e-300)
    for group, signs in target.signs.items():
        logs[group] = signs * np.exp(target.design[1 + group] - target.design[1 + group].max())
    logs -= logs.mean(axis=1, keepdims=True)
    distances = np.sum(logs**2, axis=0) - 2 * logs[:, rows].T @ logs
    distances[np.arange(len(rows)), rows] = np.inf
    return rows, distances.argmin(axis=1)
