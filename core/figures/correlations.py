"""Published and typed correlations as curves. They are known only at the table's rows."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..base.arrays import Flags, Floats
from .view import Curve, View

# The values lie on one line if, on average, each is this near to the line between its neighbours,
# as a share of its size, or of their range if they are not all positive.
_ON_A_LINE = 0.005
_BAND = "A band holds all that a correlation gives for these rows."


def with_correlations(view: View, heights: Mapping[str, Floats], rows: Flags) -> View:
    """With a curve through each correlation's `heights` at these `rows`, and tall enough for it."""
    for number, (name, y) in enumerate(heights.items(), 1):
        known = rows & np.isfinite(view.x.values) & np.isfinite(y)
        if len(np.unique(view.x.values[known])) > 1 and view.y.bulk is not None:
            line, band = _course(view.x.values[known], y[known], view.x.logarithmic)
            curve = Curve(name, np.unique(view.x.values[known]), line, number, None, number, band)
            tall = replace(view.y, bulk=np.append(view.y.bulk, band or line))
            notes = (*view.notes, _BAND) if band and _BAND not in view.notes else view.notes
            view = replace(view, y=tall, curves=(*view.curves, curve), notes=notes)
    return view


def _course(x: Floats, y: Floats, logarithmic: bool) -> tuple[Floats, tuple[Floats, Floats] | None]:
    """The heights of a line at each distinct `x`, and those of its band if it needs one.

    Where `y` depends on `x` alone, the line goes through the values. Where it depends on more, the
    line is their trend, in a band that holds them all.
    """
    x, y = np.sort(x), y[np.argsort(x)]
    first = np.unique(x, return_index=True)[1]
    across = np.log(x) if logarithmic and x[0] > 0 else x
    up = np.log(y) if y.min() > 0 else y
    shares = np.diff(across)[:-1] / np.maximum(across[2:] - across[:-2], 1e-300)
    misses = np.diff(up)[:-1] - shares * (up[2:] - up[:-2])
    if np.abs(misses).sum() <= _ON_A_LINE * len(misses) * (1 if y.min() > 0 else np.ptp(y)):
        return y[first], None
    trend = np.polynomial.Polynomial.fit(across, up, min(3, len(first) // 2))(across)
    edges = trend[first] + np.array([[0], [(up - trend).min()], [(up - trend).max()]])
    middle, low, high = np.exp(edges) if y.min() > 0 else edges
    return middle, (low, high)
