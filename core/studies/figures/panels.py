"""The layout that the studies' figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...figures.style import FAINT, plain
from ..design import Design
from ..parameters import PARAMETERS

_PANEL, _GAP, _TOP, _BOTTOM = 220, 105, 70, 50
_HEADING = 70
# A share of the axis. Values closer than this would print over each other.
_CLOSEST_TICKS = 0.045


def panels(
    rows: int, columns: int, titles: Sequence[str] = (), *, heights: Sequence[int] = (), **grid: Any
) -> go.Figure:
    """`titles` are plain text, row by row. `heights` are those of the rows, in pixels."""
    heights = heights or [_PANEL if rows > 1 else 320] * rows
    inner = sum(heights) + _GAP * (rows - 1)
    figure = make_subplots(
        rows,
        columns,
        subplot_titles=[plain(title) for title in titles] or None,
        row_heights=list(heights),
        vertical_spacing=_GAP / inner if rows > 1 else 0,
        horizontal_spacing=0.08,
        **grid,
    )
    figure.update_annotations(font_size=13, yshift=4)
    figure.update_layout(
        template="none",
        height=inner + _TOP + _BOTTOM,
        margin={"l": 60, "r": 15, "t": _TOP, "b": _BOTTOM},
        legend={"orientation": "h", "x": 0, "y": 1 + 30 / inner, "yanchor": "bottom"},
        hovermode="closest",
    )
    style = {"automargin": True, "gridcolor": FAINT, "zeroline": False, "title_standoff": 6}
    style |= {"ticklabelstandoff": 3}
    return figure.update_xaxes(**style).update_yaxes(**style)


def along(design: Design) -> dict[str, Any]:
    """The layout of the axis on which the study's first parameter lies."""
    parameter, values = PARAMETERS[design.axis], design.values[design.axis]
    layout: dict[str, Any] = {"title_text": parameter.label}
    if parameter.choices:
        return layout | {"type": "category"}
    places = np.array(values, dtype=float)
    logarithmic = 0 < 6 * places[0] < places[-1]
    layout["type"] = "log" if logarithmic else "linear"
    places = np.log(places) if logarithmic else places
    if (np.diff(places) < _CLOSEST_TICKS * np.ptp(places)).any():
        return layout | {"tickformat": "~%" if parameter.share else ""}
    return layout | {
        "tickvals": values,
        "ticktext": [plain(parameter.text(value)) for value in values],
    }


def share_axis(title: str) -> dict[str, Any]:
    return {"title_text": title, "tickformat": ".0%", "range": [-0.04, 1.04]}


def bars(middle: Any, low: Any, high: Any) -> dict[str, Any]:
    return {"array": high - middle, "arrayminus": middle - low, "thickness": 1.2, "width": 4}


def named_once(figure: go.Figure) -> go.Figure:
    """One entry in the legend for each name, which acts on all the panels."""
    seen = {None}
    for trace in figure.data:
        trace.update(legendgroup=trace.name, showlegend=trace.name not in seen)
        seen.add(trace.name)
    return figure.update_layout(showlegend=True)


def titled(figure: go.Figure, title: str, conditions: str) -> go.Figure:
    """A copy that can stand alone."""
    height = figure.layout.height + _HEADING
    heading = {"text": plain(title), "subtitle": {"text": plain(conditions)}}
    return go.Figure(figure).update_layout(
        title=heading | {"x": 0.01, "y": 1 - 28 / height, "yanchor": "bottom"},
        height=height,
        margin_t=figure.layout.margin.t + _HEADING,
    )
