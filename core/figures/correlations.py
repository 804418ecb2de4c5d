"""Published and typed correlations as curves. They are known only at the table's rows."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from .view import Curve, View

# The values lie on one line if, on average, each is this near to the line between its neighbours,
# as a share of their whole range.
_ON_A_LINE = 0.005
_BAND = "A band holds all that a correlation gives for these rows."


def correlation_curves(view: View, name: str, number: int, x: Floats, y: Floats) -> list[Curve]:
    """A line through the values `y` that the correlation with this `number` has at `x`.

    Where they depend on more than `x`, it is their trend, in a band that holds them all. There is
    no curve if the correlation's range has fewer than two places.
    """
    known = np.isfinite(x) & np.isfinite(y)
    order = np.argsort(x[known])
    x, y = x[known][order], y[known][order]
    places, first = np.unique(x, return_index=True)
    if len(places) < 2:
        return []
    across = np.log(x) if view.x.logarithmic and x[0] > 0 else x
    up = np.log(y) if y.min() > 0 else y
    curve = Curve(name, places, y[first], look=number, dash=number)
    if _is_a_line(across, up):
        return [curve]
    trend = np.polynomial.Polynomial.fit(across, up, min(3, len(places) // 2))(across)
    edges = trend[first] + np.array([[0], [(up - trend).min()], [(up - trend).max()]])
    middle, low, high = np.exp(edges) if y.min() > 0 else edges
    return [replace(curve, y=middle, band=(low, high))]


def _is_a_line(x: Floats, y: Floats) -> bool:
    shares = (x[1:-1] - x[:-2]) / np.maximum(x[2:] - x[:-2], 1e-300)
    misses = y[1:-1] - y[:-2] - shares * (y[2:] - y[:-2])
    return bool(np.abs(misses).sum() <= _ON_A_LINE * len(misses) * np.ptp(y))


def with_correlations(view: View, curves: list[Curve]) -> View:
    """With these curves too, and tall enough for them."""
    assert view.y.bulk is not None
    return replace(
        view,
        y=replace(view.y, bulk=np.concatenate([view.y.bulk, *(each.y for each in curves)])),
        curves=(*view.curves, *curves),
        notes=(*view.notes, _BAND) if any(each.band for each in curves) else view.notes,
    )
