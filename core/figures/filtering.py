"""Filtering: each method's spectrum, and the output along its directions."""

import numpy as np
import plotly.graph_objects as go

from ..algebra.basis import Basis
from ..filtering import Spectrum
from .basis import basis_symbols, scaled_output
from .data import heat_map
from .points import Points, scatter
from .screen import on_screen
from .style import BLUE, GREY, ORANGE, blank
from .titles import Title
from .view import Axis


def shares(spectrum: Spectrum, threshold: float) -> go.Figure:
    """Each component's share as a bar, their running total, and the threshold."""
    numbers = np.arange(1, len(spectrum.shares) + 1)
    count = spectrum.count_at(threshold)
    figure = blank(
        height=280,
        xaxis={"title": {"text": "Component"}, "dtick": 1 + len(numbers) // 12},
        yaxis={"title": {"text": "Share"}, "tickformat": ".0%", "range": [0, 1.06]},
    )
    figure.add_bar(
        x=numbers,
        y=spectrum.shares,
        customdata=spectrum.eigenvalues,
        marker_color=[BLUE if number <= count else GREY for number in numbers],
        name="share",
        hovertemplate="Component %{x}: %{y:.1%}<br>eigenvalue %{customdata:.3~g}<extra></extra>",
    )
    figure.add_scatter(
        x=numbers,
        y=spectrum.cumulative,
        mode="lines+markers",
        line_color=ORANGE,
        name="running total",
        hovertemplate="The first %{x}: %{y:.1%}<extra></extra>",
    )
    return figure.add_scatter(
        x=[0.5, len(numbers) + 0.5],
        y=[threshold, threshold],
        mode="lines",
        line={"color": GREY, "dash": "dash", "width": 1.5},
        name="threshold",
        hoverinfo="skip",
    )


def directions(spectrum: Spectrum, basis: Basis, most: int = 5) -> go.Figure:
    leading = spectrum.directions[:most]
    names = [str(number) for number in range(1, len(leading) + 1)]
    across = "γ of the basis group", basis_symbols(basis)
    return heat_map(leading.round(2), ("Direction", names), across)


def output_along(spectrum: Spectrum, basis: Basis, points: Points, index: int) -> go.Figure:
    """The scaled output against the group that one direction makes of the basis groups."""
    along = basis.log_groups(points.sample) @ spectrum.directions[index]
    x = Axis(
        along, Title(f"Direction {index + 1} (natural logarithm of its group)"), scale="linear"
    )
    return on_screen(scatter(points, x, scaled_output(basis, points)), 300)
