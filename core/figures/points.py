"""The rows that a plot shows: a bounded number, with their colours and hover text."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from ..law.discovery import Discovery
from ..law.record import LawRecord
from ..law.rows import shown_positions
from .style import BLUE, CATEGORIES, CLASS_COLOURS, GREY, ORANGE, RED, Axis, blank, plain

# A browser's time to draw grows with each point, and more add little to what the eye sees.
MOST_POINTS = 1000
_SYMBOLS = ("circle", "square", "diamond")
# Beyond this many characters a legend would cover the plot, and hovering names the sets instead.
_LONGEST_LEGEND = 100


@dataclass(frozen=True, eq=False)
class Points:
    """`sample` holds the rows at `positions` of a whole one with `total` rows.

    classes: the order of the labels, where they are an outcome's.
    """

    sample: Sample
    positions: Integers
    total: int
    outlying: Flags
    labels: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()

    @property
    def in_legend(self) -> bool:
        return (
            bool(self.classes)
            or sum(len(label) + 4 for label in set(self.labels)) <= _LONGEST_LEGEND
        )

    @property
    def note(self) -> str:
        shown, notes = len(self.positions), []
        if shown < self.total:
            notes.append(f"A sample of {shown:,} of the {self.total:,} rows")
        if not self.in_legend:
            notes.append("Point at a marker to see its series")
        return ". ".join(notes)


def choose_points(
    sample: Sample,
    outlying: Flags | None = None,
    labels: np.ndarray | None = None,
) -> Points:
    """All rows, or a random draw with some outliers. `labels` has a text for each row."""
    total = len(sample.y)
    outlying = np.zeros(total, dtype=bool) if outlying is None else outlying
    positions = shown_positions(outlying, MOST_POINTS)
    shown = sample.take(positions)
    points = Points(shown, positions, total, outlying[positions])
    if labels is None:
        return by_class(points)
    return replace(points, labels=tuple(map(str, labels[positions])))


def by_class(points: Points) -> Points:
    """With each row labelled by its class, if the output is an outcome."""
    names = points.sample.output.classes
    if not names:
        return points
    return replace(
        points, labels=tuple(names[int(code)] for code in points.sample.y), classes=names
    )


def points_by_series(discovery: Discovery) -> Points:
    """With each row labelled by its series, or else by its categories."""
    points = choose_points(discovery.sample, discovery.outlying)
    codes = None if discovery.series is None else discovery.series[points.positions]
    return labelled(points, discovery.law, codes)


def labelled(points: Points, law: LawRecord, codes: Integers | None) -> Points:
    """`codes` has the number of each point's series."""
    if law.classes:
        return by_class(points)
    if law.series and codes is not None:
        names = law.series.by
    elif law.model.categories:
        names = (law.model.categories[0].name,)
        codes = next(each.codes for each in points.sample.labels if each.name in names)
    else:
        return points
    _, first, places = np.unique(codes, return_index=True, return_inverse=True)
    words = [points.sample.row_name(names, row) for row in first]
    return replace(points, labels=tuple(words[place] for place in places))


def series(points: Points) -> list[tuple[str, Flags, dict[str, object]]]:
    """The name, rows and marker of each set of points: one for each label, then the outliers."""
    kept = ~points.outlying
    sets = []
    if points.labels:
        labels = np.array(points.labels, dtype=object)
        looks = [(colour, symbol) for symbol in _SYMBOLS for colour in CATEGORIES]
        common = [label for label, _ in Counter(points.labels).most_common(len(looks))]
        if points.classes:
            common, looks = (
                list(points.classes),
                list(zip(CLASS_COLOURS, _SYMBOLS * 4, strict=True)),
            )
        for label, look in zip(common, looks, strict=False):
            sets.append((plain(label or "(blank)"), kept & (labels == label), *look))
        sets.append(("all others", kept & ~np.isin(labels, common), GREY, "circle"))
    else:
        sets.append(("rows", kept, BLUE, "circle"))
    size = 7 if len(kept) < 500 else 4
    marked: list[tuple[str, Flags, dict[str, object]]] = [
        (name, rows, {"color": colour, "size": size, "opacity": 0.7, "symbol": symbol})
        for name, rows, colour, symbol in sets
    ]
    marked.append(("outliers", points.outlying, {"color": RED, "size": 8, "symbol": "x"}))
    return [each for each in marked if each[1].any()]


def scatter(points: Points, x: Axis, y: Axis, *, height: int = 360) -> go.Figure:
    """The rows against two axes. Hovering over one gives its number in the table."""
    figure = blank(height=height, note=points.note, xaxis=x.layout(), yaxis=y.layout())
    for name, rows, marker in series(points):
        figure.add_scatter(
            x=x.values[rows],
            y=y.spread_out[rows],
            customdata=points.sample.rows[rows],
            mode="markers",
            name=name,
            marker=marker,
            hovertemplate=hover(x, y, name=name if points.labels else ""),
            showlegend=points.in_legend or name == "outliers",
        )
    keep_in_view(figure, points, x, y)
    return figure


def keep_in_view(figure: go.Figure, points: Points, x: Axis, y: Axis) -> None:
    """Fit the axes to the rows that are no outliers, where those would stretch them much."""
    beyond = np.zeros(len(points.outlying), dtype=bool)
    for key, axis in (("xaxis", x), ("yaxis", y)):
        bulk = Axis(axis.values[~points.outlying], axis.title)
        if not (points.outlying.any() and np.isfinite(bulk.values).any()):
            continue
        with np.errstate(all="ignore"):
            values = np.log10(axis.values) if bulk.logarithmic else axis.values
        low, high = np.nanmin(values[~points.outlying]), np.nanmax(values[~points.outlying])
        outside = ~((values >= low - (high - low) / 5) & (values <= high + (high - low) / 5))
        if outside.any() and high > low:
            ends = np.nanmin(values[~outside]), np.nanmax(values[~outside])
            margin = 0.06 * (ends[1] - ends[0])
            figure.layout[key] = bulk.layout() | {"automargin": True}
            figure.layout[key].range = [ends[0] - margin, ends[1] + margin]
            beyond |= outside & points.outlying
    if beyond.any():
        name = f"outliers ({beyond.sum()} beyond the axes)"
        figure.update_traces({"name": name}, selector={"name": "outliers"})


def hover(*axes: Axis, name: str = "") -> str:
    lines = (
        f"{axis.title}: %{{{letter}:.4~g}}"
        for axis, letter in zip(axes, "xyz", strict=False)
        if not axis.classes
    )
    return "<br>".join([f"<b>Row %{{customdata}}</b> {name}".strip(), *lines]) + "<extra></extra>"


def add_curve(figure: go.Figure, x: Floats, y: Floats, name: str) -> None:
    line = {"color": ORANGE, "width": 2.5}
    figure.add_scatter(x=x, y=y, mode="lines", name=name, line=line, hoverinfo="skip")
