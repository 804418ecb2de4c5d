"""Where the members of the tutorial's ensembles end, pooled over the seeds."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...algebra.spans import orthonormal
from ...base.arrays import Floats
from ...figures.style import BLUE, CATEGORIES, GREEN, GREY, ORANGE, scene
from ...generation import PRESETS
from ..design import Design
from ..parameters import setting_text
from ..summaries import ACCURATE, estimates, gammas, split
from .panels import along, bars, named_once, panels, share_axis

_ESTIMATES = {
    "member": ("members", BLUE),
    "consensus": ("their consensus", ORANGE),
    "default": ("default method", GREEN),
}
_RATIOS = (("γ₂/γ₁", CATEGORIES[2]), ("γ₃/γ₁", CATEGORIES[4]))
_ERROR = {"title_text": "Error", "ticksuffix": "°"}
_ERROR_BINS = np.linspace(0, 90, 37)
_TRUE = {"color": GREY, "dash": "dash", "width": 1}


def gamma_figure(table: pd.DataFrame, design: Design) -> go.Figure:
    """For each case: the members' gamma, the median error, and the share that is accurate."""
    cases = list(split(table, design.series))
    titles = [text for case, _ in cases for text in ("", setting_text(case), "")]
    figure = panels(len(cases), 3, titles)
    for row, (_, part) in enumerate(cases, start=1):
        _ratios(figure, estimates(part, "member"), design.axis, row)
        for kind, (name, colour) in _ESTIMATES.items():
            rows = estimates(part, kind)
            medians = rows["error"].groupby(rows[design.axis]).median()
            shares = (rows["error"] < ACCURATE).groupby(rows[design.axis]).mean()
            style = {"name": name, "mode": "lines+markers", "line_color": colour, "row": row}
            figure.add_scatter(x=medians.index, y=medians, cliponaxis=False, col=2, **style)
            figure.add_scatter(x=shares.index, y=shares, col=3, **style)
    figure.update_xaxes(**along(design))
    figure.update_yaxes(title_text="Members: median, middle 68 %", col=1, matches="y")
    figure.update_yaxes(
        title_text="Median error", ticksuffix="°", rangemode="tozero", col=2, matches="y2"
    )
    return named_once(figure.update_yaxes(**share_axis(f"Within {ACCURATE:g}°"), col=3))


def _ratios(figure: go.Figure, members: pd.DataFrame, axis: str, row: int) -> None:
    """Quantiles, since a member whose first entry is nearly zero would rule a mean."""
    first, *others = gammas(members)[:, 0].T
    for (name, colour), entries, truth in zip(_RATIOS, others, (1, 0), strict=True):
        ratios = pd.Series(entries / np.where(first, first, np.nan))
        by_value = ratios.groupby(members[axis].to_numpy())
        low, middle, high = (by_value.quantile(share) for share in (0.16, 0.5, 0.84))
        figure.add_scatter(
            x=middle.index, y=middle, error_y=bars(middle, low, high), name=name,
            mode="lines+markers", line_color=colour, row=row, col=1,
        )  # fmt: skip
        figure.add_hline(truth, line=_TRUE, row=row, col=1)


def error_figure(table: pd.DataFrame, design: Design) -> go.Figure:
    """For each setting: the histogram of the members' errors, and error against R²."""
    cells = list(split(table, design.varied))
    figure = panels(len(cells), 2, [setting_text(each) for each, _ in cells for _ in range(2)])
    for row, (_, part) in enumerate(cells, start=1):
        members = estimates(part, "member")
        _histogram(figure, members["error"].to_numpy(), _ERROR_BINS, row, 1)
        for name, rows, marker in (
            ("members", members, {"color": BLUE, "size": 5, "opacity": 0.4}),
            ("best of each ensemble", members[members["rank"] == 1], {"color": ORANGE, "size": 7}),
        ):
            figure.add_scatter(
                x=rows["r2"], y=rows["error"], text=rows["seed"], name=name, mode="markers",
                marker=marker, hovertemplate="seed %{text}: %{y:.1f}<extra></extra>",
                row=row, col=2,
            )  # fmt: skip
    figure.update_xaxes(**_ERROR, col=1).update_xaxes(title_text="Held-out R²", col=2, matches="x2")
    figure.update_yaxes(title_text="Members", tickformat=".0%", col=1, matches="y")
    return named_once(figure.update_yaxes(**_ERROR, range=[-4, 92], col=2))


def line_figure(table: pd.DataFrame, design: Design) -> go.Figure:
    """For each setting: gamma as learned, and where the accurate members lie along [c, c, 0]."""
    cells = list(split(table, design.varied))
    figure = panels(len(cells), 2, [setting_text(each) for each, _ in cells for _ in range(2)])
    reach = max(1.25, 0.25 + float(np.quantile(np.abs(gammas(estimates(table, "member"))), 0.995)))
    edges = (np.arange(-ceil(20 * reach), ceil(20 * reach) + 2) - 0.5) / 20
    for row, (_, part) in enumerate(cells, start=1):
        members = estimates(part, "member")
        gamma, accurate = gammas(members)[:, 0], members["error"].to_numpy() < ACCURATE
        ends = [-reach, reach]
        figure.add_scatter(x=ends, y=ends, mode="lines", line=_TRUE, name="truth", row=row, col=1)
        for name, chosen, colour in (
            (f"over {ACCURATE:g}° off", gamma[~accurate], ORANGE),
            ("members", gamma[accurate], BLUE),
        ):
            figure.add_scatter(
                x=chosen[:, 0], y=chosen[:, 1], customdata=chosen[:, 2], name=name,
                mode="markers", marker={"color": colour, "size": 6, "opacity": 0.5},
                hovertemplate="%{x:.2f}, %{y:.2f}, %{customdata:.2f}<extra></extra>",
                row=row, col=1,
            )  # fmt: skip
        _histogram(figure, np.where(accurate, gamma[:, :2].mean(axis=1), np.inf), edges, row, 2)
    figure.update_xaxes(range=[-reach, reach], dtick=0.5, title_text="γ₁")
    figure.update_xaxes(title_text="Position c on the line [c, c, 0]", col=2)
    figure.update_yaxes(range=[-reach, reach], dtick=0.5, title_text="γ₂", col=1)
    figure.update_yaxes(title_text="Members", tickformat=".0%", col=2, matches="y2")
    return named_once(figure)


def plane_figure(table: pd.DataFrame, design: Design) -> go.Figure:
    """Gamma about the true plane for the first and last setting, and each one's errors."""
    cells = list(split(table, design.varied))
    views = [cells[0], cells[-1]][: len(cells)]
    rows = ceil(len(cells) / 2)
    flat: list[Any] = [[{}, {} if 2 * row + 1 < len(cells) else None] for row in range(rows)]
    figure = panels(
        1 + rows,
        2,
        [setting_text(setting) for setting, _ in (*views, *cells)],
        heights=[420] + [150] * rows,
        specs=[[{"type": "scene"}, {"type": "scene"} if views[1:] else None], *flat],
    )
    plane = orthonormal(np.array(PRESETS["tutorial-two"].gamma, dtype=float))
    turn = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    disc = 1.5 * np.column_stack([np.cos(turn), np.sin(turn)]) @ plane
    for column, (_, part) in enumerate(views, start=1):
        x, y, z = gammas(estimates(part, "member")).reshape(-1, 3).T
        marker = {"color": BLUE, "size": 2.5, "opacity": 0.7}
        place = {"row": 1, "col": column}
        figure.add_scatter3d(x=x, y=y, z=z, mode="markers", marker=marker, name="members", **place)
        x, y, z = disc.T
        figure.add_mesh3d(
            x=x, y=y, z=z, color=GREEN, opacity=0.3, name="true plane", hoverinfo="skip", **place
        )
    view = scene(*({"title": {"text": f"γ{n}"}, "range": [-1.6, 1.6]} for n in "₁₂₃"))
    # Nearly edge-on, so that it shows which members leave the plane.
    figure.update_scenes(
        view | {"camera": view["camera"] | {"eye": {"x": 1.9, "y": 0.75, "z": 0.7}}}
    )
    for number, (_, part) in enumerate(cells):
        errors = estimates(part, "member")["error"].to_numpy()
        _histogram(figure, errors, _ERROR_BINS, 2 + number // 2, 1 + number % 2)
    figure.update_xaxes(**_ERROR)
    return named_once(figure.update_yaxes(title_text="Members", tickformat=".0%", matches="y"))


def _histogram(figure: go.Figure, values: Floats, edges: Floats, row: int, column: int) -> None:
    """Shares of all the values, including those beyond the edges."""
    figure.add_bar(
        x=(edges[1:] + edges[:-1]) / 2, y=np.histogram(values, edges)[0] / len(values),
        width=0.9 * (edges[1] - edges[0]), name="members", marker_color=BLUE, row=row, col=column,
    )  # fmt: skip
