"""A closed form's score by the inference's criterion, and whether it can stand for the curve."""

from dataclasses import dataclass

import numpy as np

from ..base import criterion
from ..base.arrays import Floats
from ..base.sample import Sample
from ..law.model import Model
from .target import COMPUTED, EXACT, Target
from .unseen import left_out, units_of

# By so much may a form's misfit exceed the fitted curve's, and by so much more for each group. For
# one group and a hundred independent rows, that is 15 % more error.
_CURVE_PRICE, _GROUP_PRICE = 16.0, 12.0
# A deviation up to this size may be the instrument's.
SYSTEMATIC = 0.02
# The rows are cut into this many stretches along each group, of at least this many rows.
_STRETCHES, _STRETCH_ROWS = 8, 12
# In none may a form leave the fitted curve by more than this many times the scatter there.
_FARTHEST = 3.0


def link_misfits(sample: Sample, model: Model, target: Target) -> tuple[float, float]:
    """The link's mean squared residual on these rows; and on unseen ones, if that is larger."""
    logs = sample.logs()
    fitted = 1 + target.groups + len(model.link.biases) * (target.groups + 2)
    # A link is smooth, so it spends fewer degrees of freedom than it has weights.
    seen = float(np.mean(target.curve_misses**2)) / (1 - min(fitted / target.rows, 0.4))
    unseen = model.scatter.relative**2
    if not target.logarithmic:
        unseen = float(np.mean((model.sigma(logs, model.rise(logs)) / target.units) ** 2))
    # With series, the scatter also allows for offsets larger than any in the table.
    return seen + EXACT**2, max(seen, unseen) if target.series is None else seen


@dataclass(frozen=True, eq=False)
class Standing:
    """score: the misfit plus the price. shares: each series' part in the misfit, or each row's.

    near: the form is about as accurate as the fitted curve, and follows it everywhere.
    """

    misfit: float
    score: float
    shares: Floats
    near: bool

    def rivals(self, leader: "Standing") -> bool:
        """Whether the leader is not clearly better."""
        error = criterion.standard_error(self.shares, leader.shares)
        return criterion.is_rival(self.score - leader.score, error)


class Judge:
    """Scores forms on the rows of a target. `seen` and `goal` are those of `link_misfits`."""

    def __init__(self, target: Target, seen: float, goal: float) -> None:
        self.target, self.series = target, units_of(target.series)
        is_measured = seen > COMPUTED**2
        self.systematic = SYSTEMATIC**2 if is_measured else 0.0
        self.negligible = criterion.ORDINARY_ERROR**2 if is_measured else 0.0
        misses = target.curve_misses * np.sqrt(goal / (np.mean(target.curve_misses**2) + EXACT**2))
        self.curve_misfit = self._misfit(target.levelled(misses), misses, self.systematic)[0]
        count = int(np.clip(target.rows // _STRETCH_ROWS, 1, _STRETCHES))
        self.stretches = [
            (rows, _FARTHEST * np.median(np.abs(misses[rows])) + criterion.ORDINARY_ERROR)
            for order in np.argsort(target.design[1:])
            for rows in np.array_split(order, count)
        ]

    def standing(self, values: Floats, jacobian: Floats, price: float, *, long: bool) -> Standing:
        """`jacobian` has the (free values, rows) derivatives of the residuals.

        A `long` form is of use only if it is clearly more accurate than the fitted curve.
        """
        target, residuals = self.target, self.target.residuals(values)
        if target.misfit(values) == np.inf:
            return Standing(np.inf, np.inf, np.zeros(1), False)
        own = target.levelled(residuals)
        changes = left_out(target.levelled(jacobian), own, target.series).changes
        unseen = residuals + np.sum(jacobian.T * changes, axis=1)
        misfit, shares = self._misfit(own, unseen, 0.0)
        excess = self._misfit(own, unseen, self.systematic)[0] - self.curve_misfit
        allowed = _CURVE_PRICE + _GROUP_PRICE * target.groups
        near = excess <= (-allowed if long else allowed) and self._follows(values)
        return Standing(misfit, misfit + price, shares, bool(near))

    def _misfit(self, own: Floats, unseen: Floats, floor: float) -> tuple[float, Floats]:
        """The data's part of the score, and each series' or row's share in it.

        own: the levelled residuals. unseen: the misses without each series, or else each row.
        floor: a mean square that counts as no error.
        """
        series, floor = self.series, floor + 100 * EXACT**2
        squares = (unseen if series is None else own) ** 2 + floor
        facts = criterion.row_facts(len(squares), in_series=series is not None)
        misfit, shares = facts * float(np.log(squares.mean())), facts * squares / squares.sum()
        if series is None:
            return misfit, shares
        means = np.bincount(series, unseen**2) / np.bincount(series)
        of_series = criterion.series_misfits(means + max(self.negligible, floor))
        return misfit + float(of_series.sum()), np.bincount(series, shares) + of_series

    def _follows(self, values: Floats) -> bool:
        """Whether the values stay near the fitted curve in every stretch, with the output's sign.

        A mean square alone hides a miss where the rows are few, precise or given little weight.
        """
        target, misses = self.target, self.target.curve_misses
        away = target.residuals(values) - misses
        if not target.logarithmic:
            fitted = target.z + misses / target.weights
            parts = target.units * np.array([away, misses, fitted * target.weights])
            miss, scatter, size = np.linalg.norm(parts, axis=1)
            changes_sign = np.ptp(np.sign([target.z, fitted])) == 0 and (values * fitted < 0).any()
            if changes_sign or miss > _FARTHEST * scatter + SYSTEMATIC * size:
                return False
        return not any(np.mean(away[rows] ** 2) > most**2 for rows, most in self.stretches)
