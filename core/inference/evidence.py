"""How much a difference between two fits' errors means."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Integers
from ..search.whitening import WhitenedData
from .fit import LinkFit, own_errors, spread

# Measured data may carry a systematic error that no number of rows averages out. Under that
# possibility a table is worth only so many rows, and the possibility itself has a price. Both are
# lower where the rows come in series, as measurements do.
_SYSTEMATIC = {False: (60, 7.0), True: (25, 4.0)}
_ROWS_IN_SERIES = 35


@dataclass(frozen=True)
class Evidence:
    """`dependence` is the number of rows that are worth one independent row."""

    rows: int
    dependence: float
    in_series: bool

    def misfit(self, fit: LinkFit, free: LinkFit) -> float:
        """Twice the log odds against `fit`, forgiving an error that is practically as good."""
        whole = np.log(fit.error / free.error)
        bulk = np.log(fit.bulk_error / free.bulk_error) if self.in_series else whole
        return float(self._forgiving(whole, min(whole, bulk)))

    def expected_misfit(self, chi_squares: Floats) -> Floats:
        """The misfit foreseen from a covariance that already allows for the dependence."""
        log_ratio = np.log1p(chi_squares * self.dependence / self.rows)
        return self._forgiving(log_ratio, log_ratio)

    def _forgiving(self, log_ratio: Floats, practical: Floats) -> Floats:
        rows, price = _SYSTEMATIC[self.in_series]
        forgiven = rows * np.maximum(practical, 0) + price
        return np.minimum(self.rows / self.dependence * log_ratio, forgiven)


@dataclass(frozen=True, eq=False)
class Layout:
    """How the rows were laid out.

    neighbours: for each row, the other row with the most similar inputs.
    worth: how many rows the table counts for when a whole group is at stake.
    """

    neighbours: Integers
    worth: float

    def weigh(self, fit: LinkFit) -> Evidence:
        """Where similar rows share their errors, as runs on one rig do, each row says less."""
        rows, floor = fit.response.rows, fit.response.floor
        residuals = own_errors(fit.response, fit.residuals)
        residuals = np.clip(residuals, -2.5 * spread(residuals), 2.5 * spread(residuals))
        likeness = (
            residuals @ residuals[self.neighbours] / (residuals @ residuals + rows * floor**2)
        )
        shared = float(np.clip(likeness - 1.5 / np.sqrt(rows), 0.0, 0.8))
        return Evidence(rows, (1 + shared) / (1 - shared), bool(fit.response.series.any()))


def layout_of(data: WhitenedData) -> Layout:
    """Rows that come in a few series (rigs, materials) can carry an error for each series.

    An extra group would soak that up, so such a table is worth fewer rows than it has.
    """
    rows, series = len(data.logs), int(data.series.max()) + 1
    worth = min(rows, int(1.5 * (data.replicates.max() + 1)))
    if series > 1:
        worth = min(worth, max(_ROWS_IN_SERIES, 3 * series))
    return Layout(_nearest_rows(data), worth)


def _nearest_rows(data: WhitenedData) -> Integers:
    """Among rows in many dimensions, the nearest of a block of them is near enough."""
    spreads = data.logs.std(axis=0)
    points = (data.logs - data.centre) / np.maximum(spreads, 0.05 * spreads.max() + 1e-12)
    order = np.argsort(points[:, spreads.argmax()], kind="stable")
    nearest = np.empty(len(points), dtype=int)
    for block in np.array_split(order, -(-len(points) // 1000)):
        near = points[block]
        distances = np.sum(near**2, axis=1) - 2 * near @ near.T
        np.fill_diagonal(distances, np.inf)
        nearest[block] = block[distances.argmin(axis=1)]
    return nearest
