"""The rows that a plot shows: a bounded number, with their colours and hover text."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from .style import BLUE, CATEGORIES, GREY, ORANGE, RED, Axis, blank, plain

# A browser's time to draw grows with each point, and more add little to what the eye sees.
MOST_POINTS = 1000
_MOST_OUTLIERS = 50


@dataclass(frozen=True, eq=False)
class Points:
    """`sample` holds the rows at `positions` of a whole one with `total` rows."""

    sample: Sample
    positions: Integers
    total: int
    outlying: Flags
    labels: tuple[str, ...] = ()

    @property
    def note(self) -> str:
        shown = len(self.positions)
        return f"A sample of {shown:,} of the {self.total:,} rows" if shown < self.total else ""


def choose_points(
    sample: Sample,
    outlying: Flags | None = None,
    labels: np.ndarray | None = None,
) -> Points:
    """All rows, or a random draw with some outliers. `labels` has a text for each row."""
    total = len(sample.y)
    outlying = np.zeros(total, dtype=bool) if outlying is None else outlying
    positions = np.arange(total)
    if total > MOST_POINTS:
        drawn = np.random.default_rng(0).choice(total, MOST_POINTS, replace=False)
        positions = np.union1d(drawn, np.flatnonzero(outlying)[:_MOST_OUTLIERS])
    shown = sample.take(positions)
    texts = () if labels is None else tuple(map(str, labels[positions]))
    return Points(shown, positions, total, outlying[positions], texts)


def series(points: Points) -> list[tuple[str, Flags, dict[str, object]]]:
    """The name, rows and marker of each set of points: one for each label, then the outliers."""
    kept = ~points.outlying
    sets = []
    if points.labels:
        labels = np.array(points.labels, dtype=object)
        common = [label for label, _ in Counter(points.labels).most_common(len(CATEGORIES))]
        for label, colour in zip(common, CATEGORIES, strict=False):
            sets.append((plain(label or "(blank)"), kept & (labels == label), colour))
        sets.append(("all others", kept & ~np.isin(labels, common), GREY))
    else:
        sets.append(("rows", kept, BLUE))
    size = 7 if len(kept) < 500 else 4
    marked: list[tuple[str, Flags, dict[str, object]]] = [
        (name, rows, {"color": colour, "size": size, "opacity": 0.7}) for name, rows, colour in sets
    ]
    marked.append(("outliers", points.outlying, {"color": RED, "size": 8, "symbol": "x"}))
    return [each for each in marked if each[1].any()]


def scatter(points: Points, x: Axis, y: Axis, *, height: int = 360) -> go.Figure:
    """The rows against two axes. Hovering over one gives its number in the table."""
    figure = blank(height=height, note=points.note, xaxis=x.layout(), yaxis=y.layout())
    for name, rows, marker in series(points):
        figure.add_scatter(
            x=x.values[rows],
            y=y.values[rows],
            customdata=points.sample.rows[rows],
            mode="markers",
            name=name,
            marker=marker,
            hovertemplate=hover(x, y),
        )
    return figure


def hover(*axes: Axis) -> str:
    lines = (f"{axis.title}: %{{{letter}:.4~g}}" for axis, letter in zip(axes, "xyz", strict=False))
    return "<b>Row %{customdata}</b><br>" + "<br>".join(lines) + "<extra></extra>"


def add_curve(figure: go.Figure, x: Floats, y: Floats, name: str) -> None:
    line = {"color": ORANGE, "width": 2.5}
    figure.add_scatter(x=x, y=y, mode="lines", name=name, line=line, hoverinfo="skip")
