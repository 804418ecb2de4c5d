"""The table as it was given: distributions, correlations, and the output against an input."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..preparation import statistics
from .axes import column_axis
from .points import Points
from .screen import axis_layout, on_screen
from .style import BLUE, blank
from .titles import Title
from .view import Axis, View
from .views import before_view
from .views import most_telling as most_telling

# The title of an axis, and the names along it.
Names = tuple[str, Sequence[str]]


def output_against(points: Points, name: str) -> go.Figure:
    return on_screen(before_view(points, name))


def distribution(points: Points, name: str) -> go.Figure:
    """A histogram, with bins of equal ratio where the values span decades."""
    axis = column_axis(points.sample, name)
    axis = axis if axis.values.all() else replace(axis, scale="linear")
    across = axis_layout(axis, " ".join(points.notes)) | {"range": None}
    figure = blank(height=260, xaxis=across, yaxis_title="Rows")
    if axis.classes:
        return figure.add_bar(y=np.bincount(axis.values.astype(int)), marker_color=BLUE)
    values = np.log10(axis.values) if axis.logarithmic else axis.values
    centre = values[0]
    counts, edges = np.histogram(values - centre, bins=24, range=_span(values - centre, centre))
    edges = 10 ** (edges + centre) if axis.logarithmic else edges + centre
    figure.add_bar(
        x=edges[:-1],
        y=counts,
        width=np.diff(edges) * 0.94,
        offset=0,
        customdata=np.column_stack([edges[:-1], edges[1:]]),
        marker_color=BLUE,
        hovertemplate="%{y} rows, %{customdata[0]:.3~g} to %{customdata[1]:.3~g}<extra></extra>",
    )
    return figure


def _span(offsets: Floats, centre: float) -> tuple[float, float]:
    if np.ptp(offsets) > 1e-9 * abs(centre):
        return float(offsets.min()), float(offsets.max())
    margin = 0.1 * abs(centre) or 1.0
    return -margin, margin


def correlations(points: Points) -> go.Figure:
    """Between the logarithms of the variables, which no change of unit alters."""
    table = statistics.correlations(points.sample)
    names = list(table.columns)
    return heat_map(
        table.to_numpy().round(2), ("Variable", names), ("Variable", names), points.notes
    )


def heat_map(values: Floats, down: Names, across: Names, notes: tuple[str, ...] = ()) -> go.Figure:
    """Signed numbers in a grid, each written in its cell where there is room."""
    x, y = (Axis(np.zeros(0), Title(title), tuple(names)) for title, names in (across, down))
    view = View(x, y, np.zeros(0, dtype=int), notes=notes, cells=values)
    return on_screen(view, min(130 + 38 * len(values), 760))
