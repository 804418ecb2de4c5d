"""The table as it was given: distributions, correlations, and the output against an input."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..preparation import statistics
from .axes import column_axis
from .points import Points
from .screen import on_screen
from .titles import Title
from .view import Axis, View
from .views import before_view
from .views import most_telling as most_telling


def output_against(points: Points, name: str) -> go.Figure:
    return on_screen(before_view(points, name))


def distribution(points: Points, name: str) -> go.Figure:
    """A histogram, with bins of equal ratio where the values span decades."""
    axis = column_axis(points.sample, name)
    axis = axis if axis.values.all() else replace(axis, scale="linear")
    spaced = np.geomspace if axis.logarithmic else np.linspace
    edges = spaced(axis.limits[0], axis.limits[1], (len(axis.classes) or 27) + 1)
    counts = np.histogram(axis.values, edges)[0]
    y = Axis(np.append(counts, 0.0), Title("Rows"), scale="linear")
    return on_screen(View(axis, y, bars=(edges, counts), notes=points.notes), 260)


def correlations(points: Points) -> go.Figure:
    """Between the logarithms of the variables, which no change of unit alters."""
    table = statistics.correlations(points.sample)
    names = Axis.of_names("Variable", table.columns)
    return on_screen(View(names, names, cells=table.to_numpy().round(2), notes=points.notes))
