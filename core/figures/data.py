"""The table as it was given: distributions, correlations, and the output against an input."""

from collections.abc import Collection

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..preparation import statistics
from .points import Points, scatter
from .style import BLUE, DIVERGING, INK, Axis, blank, plain


def column_axis(points: Points, name: str) -> Axis:
    sample = points.sample
    if name == sample.output.name:
        return Axis.of(sample.output, sample.y)
    place = sample.names.index(name)
    return Axis.of(sample.inputs[place], sample.x[:, place])


def output_against(points: Points, name: str) -> go.Figure:
    output = column_axis(points, points.sample.output.name)
    return scatter(points, column_axis(points, name), output)


def most_telling(points: Points, among: Collection[str] = ()) -> str:
    """The input that alone follows the output best: the fairest plot to set beside a collapse."""
    strengths = np.nan_to_num(np.abs(statistics.correlations(points.sample).to_numpy()[-1, :-1]))
    # An input with a few levels draws stripes, which show nothing of the trend.
    strengths *= [min(len(np.unique(values.round(1))) / 10, 1) for values in points.sample.logs().T]
    names = points.sample.names
    return max(names, key=lambda name: (name in among, strengths[names.index(name)]))


def distribution(points: Points, name: str) -> go.Figure:
    """A histogram, with bins of equal ratio where the values span decades."""
    axis = column_axis(points, name)
    if axis.classes:
        figure = blank(height=260, note=points.note, xaxis=axis.layout(), yaxis_title="Rows")
        return figure.add_bar(y=np.bincount(axis.values.astype(int)), marker_color=BLUE)
    values = np.log10(axis.values) if axis.logarithmic else axis.values
    centre = values[0]
    counts, edges = np.histogram(values - centre, bins=24, range=_span(values - centre, centre))
    edges = 10 ** (edges + centre) if axis.logarithmic else edges + centre
    figure = blank(
        height=260, note=points.note, xaxis=axis.layout(), yaxis={"title": {"text": "Rows"}}
    )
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
    figure = heat_map(table.to_numpy(), names, names, note=points.note, digits=".2f")
    return figure.update_layout(xaxis_title="Variable", yaxis_title="Variable")


def heat_map(
    values: Floats, rows: list[str], columns: list[str], *, note: str = "", digits: str = ".3~g"
) -> go.Figure:
    """Signed numbers in a grid, each written in its cell where there is room."""
    reach = float(np.abs(np.nan_to_num(values)).max()) or 1.0
    # Positions with tick texts, since Plotly would read names such as 1 or 2020-01 as numbers.
    across, down = (
        {"tickvals": list(range(len(names))), "ticktext": [plain(name) for name in names]}
        | {"showgrid": False, "zeroline": False}
        for names in (columns, rows)
    )
    figure = blank(
        height=min(130 + 38 * len(rows), 760),
        note=note,
        xaxis=across,
        yaxis=down | {"autorange": "reversed"},
    )
    cells = [[("" if np.isnan(v) else format(v, digits.replace("~", ""))) for v in row]
             for row in values + 0.0]  # fmt: skip
    figure.add_heatmap(
        z=values,
        zmin=-reach,
        zmax=reach,
        colorscale=DIVERGING,
        showscale=len(columns) > 16,
        xgap=2,
        ygap=2,
        text=cells,
        textfont={"color": INK, "size": 13},
        texttemplate="%{text}" if len(columns) <= 16 else None,
        hovertext=[[f"{plain(row)}, {plain(column)}" for column in columns] for row in rows],
        hovertemplate="%{hovertext}: %{text}<extra></extra>",
        hoverongaps=False,
    )
    return figure
