"""Shares and rates: of filtering, of exact recovery, and of the answers to resamples."""

from math import ceil

import pandas as pd
import plotly.graph_objects as go

from ...figures.style import BLUE, GREEN, GREY, ORANGE, RED, plain
from ..design import Design
from ..outcomes import OUTCOMES
from ..parameters import PARAMETERS, setting_text
from ..summaries import recovery_line, split, summarise
from .panels import along, bars, named_once, panels, share_axis

_METHODS = {"PCA": ORANGE, "SIR": BLUE, "Whitened SIR": GREEN}
_OUTCOMES = dict(zip(OUTCOMES, (GREEN, "#8fd3c1", "#d9a514", GREY, RED), strict=True))
_MOST_ANSWERS = 10
_LONGEST_LABEL = 110


def filtering_figure(table: pd.DataFrame, design: Design) -> go.Figure:
    cases = list(split(table, design.series))
    across = min(len(cases), 2)
    figure = panels(ceil(len(cases) / across), across, [setting_text(each) for each, _ in cases])
    for number, (_, part) in enumerate(cases):
        place = {"row": 1 + number // across, "col": 1 + number % across}
        for method, colour in _METHODS.items():
            shares = part[part["method"] == method].groupby(design.axis)["first_share"]
            low, middle, high = (shares.quantile(share) for share in (0.16, 0.5, 0.84))
            figure.add_scatter(
                x=middle.index, y=middle, error_y=bars(middle, low, high), name=method,
                mode="lines+markers", line_color=colour, **place,
            )  # fmt: skip
        figure.add_hline(0.75, line={"color": GREY, "dash": "dash", "width": 1.5}, **place)
    lowest = min(0.6, table["first_share"].quantile(0.01))
    figure.update_yaxes(
        title_text="First share: median, middle 68 %", tickformat=".0%", range=[lowest, 1.01]
    )
    return named_once(figure.update_xaxes(**along(design)))


def recovery_figure(table: pd.DataFrame, design: Design) -> go.Figure:
    """For each case: the rate of exact recovery, and what became of all the runs."""
    cases = list(split(summarise(table, design.varied, recovery_line), design.series))
    figure = panels(len(cases), 2, [setting_text(each) for each, _ in cases for _ in range(2)])
    parameter = PARAMETERS[design.axis]
    for row, (_, lines) in enumerate(cases, start=1):
        figure.add_scatter(
            x=lines[design.axis], y=lines["exact"], line_color=BLUE, marker_size=8,
            error_y=bars(lines["exact"], lines["low"], lines["high"]),
            mode="markers" if parameter.choices else "lines+markers",
            hovertemplate="%{y}<extra></extra>", row=row, col=1,
        )  # fmt: skip
        for outcome, colour in _OUTCOMES.items():
            figure.add_bar(
                x=lines[design.axis].map(parameter.text), y=lines[outcome], marker_color=colour,
                name=OUTCOMES[outcome], row=row, col=2,
            )  # fmt: skip
    figure.update_xaxes(**along(design), col=1)
    figure.update_xaxes(title_text=parameter.label, type="category", col=2)
    figure.update_yaxes(**share_axis("Exact, with its 95 % interval"), col=1)
    figure.update_yaxes(title_text="Tables", col=2)
    return named_once(figure.update_layout(barmode="stack", legend_traceorder="normal"))


def answers_figure(answers: pd.DataFrame) -> go.Figure:
    """How many resamples gave each answer. The text lies above its bar, where it has room."""
    shown = answers.head(_MOST_ANSWERS)
    figure = panels(1, 1, heights=[40 + 46 * len(shown)])
    for name, colour, same in (
        ("as from all rows", GREEN, "yes"),
        ("another answer", ORANGE, "no"),
    ):
        part = shown[shown["same"] == same]
        figure.add_bar(
            x=part["resamples"], y=part.index, orientation="h", width=0.4, name=name,
            marker_color=colour, hovertemplate="%{x} resamples<extra></extra>",
        )  # fmt: skip
    for place, answer in shown["answer"].items():
        label = answer if len(answer) <= _LONGEST_LABEL else answer[:_LONGEST_LABEL] + "…"
        figure.add_annotation(
            x=0, y=place - 0.2, text=plain(label), xanchor="left", yanchor="bottom", showarrow=False
        )
    figure.update_xaxes(title_text="Resamples", range=[0, answers["resamples"].sum()])
    figure.update_yaxes(visible=False, range=[len(shown) - 0.5, -0.8])
    return named_once(figure.update_layout(barmode="overlay", margin_l=15))
