"""A view as a Plotly figure."""

import re
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from .style import CATEGORIES, DIVERGING, FAINT, GREY, INK, ORANGE, RED, SHADES, blank, plain
from .view import CROSSED, GREYED, Axis, Curve, Marks, View, wrapped

# The second and the third are also the first correlations', and unlike any of the shades.
_COLOURS = (*(CATEGORIES[each] for each in (0, 4, 6, 1, 2, 3, 5, 7)), "#5b4bc4", ORANGE, RED)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
# Characters in a line of a title, and in a line of the legend.
_TITLE_WIDTH, _LEGEND_WIDTH = 46, 70


def on_screen(view: View, height: int = 360, noun: str = "Row") -> go.Figure:
    """Pointing at a marker gives the `noun` with its number."""
    height = height if view.cells is None else min(130 + 38 * len(view.cells), 760)
    names = {each.name for each in view.curves} | {each.name for each in view.marks}
    caption = f"{view.heading.text}. {view.caption}" if view.heading else view.caption
    letters = len(names) * (max(map(len, names), default=0) + 8) + len(caption)
    height += 18 * min(letters // _LEGEND_WIDTH, 12)
    x, y = axis_layout(view.x, caption), axis_layout(view.y)
    figure = blank(height=height + 80 if view.regions else height, xaxis=x, yaxis=y)
    if view.bars:
        edges, heights = view.bars
        bars = {"width": 0.94 * np.diff(edges), "offset": 0, "marker_color": _COLOURS[0]}
        figure.add_bar(x=edges[:-1], y=heights, **bars, showlegend=False, hoverinfo="y")
    for marks in view.marks:
        figure.add_scatter(**marks_trace(view, marks, noun))
    for curve in view.curves:
        _add_curve(figure, curve)
    for span in view.spans:
        figure.add_shape(
            type="rect", x0=span.low, x1=span.high, y0=0, y1=1, yref="paper", fillcolor=FAINT,
            line_width=0, layer="below", name=span.name, showlegend=span is view.spans[0],
        )  # fmt: skip
    if view.regions:
        (across, up, classes), count = view.regions, len(_COLOURS)
        figure.add_heatmap(
            x=across, y=up, z=(classes % count).astype("f4"), zmin=0, zmax=count - 1,
            colorscale=_COLOURS, opacity=0.2, showscale=False, hoverinfo="skip",
        )  # fmt: skip
    if view.cells is not None:
        figure.add_heatmap(
            z=view.cells + 0.0, zmid=0, colorscale=DIVERGING, xgap=2, ygap=2, hoverongaps=False,
            showscale=len(view.x.classes) > 16, textfont={"color": INK, "size": 13},
            texttemplate="%{z:.4~g}" if len(view.x.classes) <= 16 else None,
            hovertemplate="%{y}, %{x}: %{z:.4~g}<extra></extra>",
        )  # fmt: skip
        figure.update_yaxes(range=view.y.limits[::-1])
    return figure


def markup(text: str, width: int = _TITLE_WIDTH) -> str:
    """Plain text in lines, with its powers raised."""
    lines = "<br>".join(map(plain, wrapped(text, width)))
    return re.sub(r"\^(?:\(([-\d./]+)\)|([\d.]+))", r"<sup>\1\2</sup>", lines)


def axis_layout(axis: Axis, note: str = "") -> dict[str, Any]:
    """The `note` stands in small letters below the title."""
    title = markup(axis.title.text)
    if note:
        title += f'<br><span style="font-size:11px">{markup(note, _LEGEND_WIDTH)}</span>'
    layout = {"title": {"text": title}, "exponentformat": "power", "zeroline": False}
    if axis.classes:
        # Positions with tick texts, since Plotly would read names such as 1 or 2020-01 as numbers.
        ticks = [plain(name[:24]) for name in axis.classes]
        layout |= {"tickvals": list(range(len(ticks))), "ticktext": ticks, "showgrid": False}
    if not axis.logarithmic:
        return layout | {"type": "linear", "range": axis.limits.tolist()}
    layout |= {"type": "log", "range": np.log10(axis.limits).tolist()}
    if axis.has_steps:
        return layout | {"dtick": "D2", "tickformat": "~r"}
    return layout | {"dtick": max(1, round(axis.decades / 6))}


def marks_trace(view: View, marks: Marks, noun: str = "Row") -> dict[str, Any]:
    """The arguments of a scatter trace."""
    own, name = marks.members, plain(marks.name[:40])
    size, symbol = 7 if len(own) < 500 else 4, _SYMBOLS[max(marks.look, 0) % len(_SYMBOLS)]
    marker: dict[str, Any] = {"color": _colour(marks.look), "size": size, "symbol": symbol}
    if marks.look == CROSSED:
        marker = {"color": RED, "size": 8, "symbol": "x"}
    elif view.shades is not None:
        marker |= {"color": view.shades[own], "colorscale": SHADES, "cmin": 0, "cmax": 1}
    lines = [f"<b>{noun} %{{customdata}}</b> {name}".removesuffix(" rows")]
    numeric = ((letter, a) for letter, a in (("x", view.x), ("y", view.y)) if not a.classes)
    lines += [f"{markup(axis.title.text)}: %{{{letter}:.4~g}}" for letter, axis in numeric]
    return {
        "x": view.x.places[own], "y": view.y.places[own], "customdata": view.rows[own],
        "mode": "markers", "name": name, "marker": marker, "opacity": 0.75,
        "hovertemplate": "<br>".join(lines) + "<extra></extra>",
    }  # fmt: skip


def _colour(look: int) -> str:
    return GREY if look == GREYED else _COLOURS[look % len(_COLOURS)]


def _add_curve(figure: go.Figure, curve: Curve) -> None:
    colour = ORANGE if curve.look is None else _colour(curve.look)
    if curve.shade is not None:
        colour = sample_colorscale(SHADES, curve.shade)[0]
    name = plain(curve.name[:60])
    is_new = all(trace.legendgroup != name for trace in figure.data)
    shared = {"mode": "lines", "name": name, "legendgroup": name, "hoverinfo": "name"}
    if curve.band:
        x, y = np.append(curve.x, curve.x[::-1]), np.append(curve.band[0], curve.band[1][::-1])
        fill = {"fill": "toself", "fillcolor": colour, "opacity": 0.25, "line_width": 0}
        figure.add_scatter(x=x, y=y, showlegend=False, **fill, **shared)
    width = 1.2 if curve.look in (GREYED, 0) else 2.5
    line = {"color": colour, "width": width, "dash": _DASHES[curve.dash % len(_DASHES)]}
    figure.add_scatter(x=curve.x, y=curve.y, line=line, showlegend=is_new, **shared)
