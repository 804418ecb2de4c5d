"""The colours and the layout that all Plotly figures share. They suit light and dark pages."""

import html
from typing import Any

import plotly.graph_objects as go

# Mid-tones, which stand out from both a white and a near-black page.
BLUE, ORANGE, GREEN, RED, GREY = "#3b82e0", "#f08c1e", "#1fa888", "#e5484d", "#8b93a1"
CATEGORIES = (BLUE, GREEN, "#a66ee0", "#d9a514", "#e06fae", "#27b4d6", "#a9774d", "#7fae2e")
FAINT = "rgba(139, 147, 161, 0.18)"
DIVERGING = [[0, "#f0a24f"], [0.5, "#dfe3e9"], [1, "#6ba3ee"]]
SHADES = ["#5b4bc4", "#3b82e0", "#1fa888", "#9bb52a", "#f0a21e"]
INK = "#1c2430"


def plain(text: str) -> str:
    """Text that Plotly shows as it is: no tags, no TeX, no hover template."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def blank(*, height: int = 360, **layout: Any) -> go.Figure:
    """An empty figure with the legend above it, where it costs no width."""
    margin = {"l": 10, "r": 10, "t": 36, "b": 10}
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"}
    frame = {"template": "none", "height": height, "margin": margin, "legend": legend}
    figure = go.Figure(layout=frame | {"hovermode": "closest"} | layout)
    return figure.update_layout(xaxis_automargin=True, yaxis_automargin=True)


def scene(x: dict[str, Any], y: dict[str, Any], z: dict[str, Any]) -> dict[str, Any]:
    """The layout of a three-dimensional view, from those of its axes."""
    walls = {"showbackground": False, "gridcolor": "#a9b0bb", "nticks": 5, "tickfont": {"size": 10}}
    camera = {"eye": {"x": 1.45, "y": -1.6, "z": 0.7}, "center": {"z": -0.15}}
    axes = {"xaxis": x | walls, "yaxis": y | walls, "zaxis": z | walls}
    return axes | {"aspectmode": "cube", "camera": camera}
