"""The data in the governing groups, with the fitted curve through it."""

from dataclasses import dataclass, replace

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from ..base.arrays import Floats
from ..law.model import Link
from ..law.parts import Rival
from ..law.result import Law
from ..law.symbols import axes_of, in_numbers
from .family import family
from .groups import number_axis, number_title, scaled_axis
from .points import Points, add_curve, hover, scatter, series
from .regime_map import confusion, regime_map
from .style import FAINT, ORANGE, SHADES, Axis, blank, plain, product_label, scene

Answer = Law | Rival


@dataclass(frozen=True, eq=False)
class _View:
    """Some rows as one answer sees them. `logs` is (rows, groups)."""

    answer: Answer
    points: Points
    logs: Floats
    scaled: Axis

    @classmethod
    def of(cls, answer: Answer, points: Points) -> "_View":
        answer = in_numbers(answer) if answer.groups else answer
        sample, model = points.sample, answer.model
        logs = sample.logs()
        name = answer.scale.labels.get(sample.output.name, sample.output.name)
        values = model.scaled(logs, sample.y, model.factors(sample.labels))
        scaled = scaled_axis(name, answer.scale.written, values)
        number = isinstance(answer, Law) and answer.numbers and answer.numbers.scaled
        title = number_title(number) if number and number.parts else scaled.title
        scaled = Axis(values, title + _factors_label(answer, "/"))
        return cls(answer, points, model.log_groups(logs), scaled)

    def axis(self, index: int, logs: Floats | None = None) -> Axis:
        return number_axis(
            axes_of(self.answer)[index],
            self.logs[:, index] if logs is None else logs,
            signed=index in self.answer.model.signed_groups(self.points.sample.inputs),
        )

    def symbol(self, index: int) -> str:
        return plain(axes_of(self.answer)[index].symbol)


def _factors_label(answer: Answer, sign: str) -> str:
    return "".join(f" {sign} factor({plain(each.name)})" for each in answer.model.categories)


def collapse(answer: Answer, points: Points) -> go.Figure:
    """A line for no group, a curve for one, a family for two, and else the parity plot.

    An outcome gets its map.
    """
    if answer.model.link.logits and answer.groups:
        return regime_map(answer, points)
    view = _View.of(answer, points)
    if len(answer.groups) > 2:
        return parity(
            points,
            answer.model.predict(points.sample.logs(), answer.model.factors(points.sample.labels)),
        )
    return (_proportion, _curve, _family)[len(answer.groups)](view)


def parity(points: Points, predicted: Floats) -> go.Figure:
    """`predicted` has the output in SI for each of the points."""
    output = points.sample.output
    if output.classes:
        return confusion(points, predicted)
    x, y = Axis.of(output, predicted), Axis.of(output, points.sample.y)
    figure = scatter(
        points, Axis(x.values, f"Predicted {x.title}"), Axis(y.values, f"{y.title} in the table")
    )
    both = Axis(np.concatenate([x.values[~points.outlying], y.values[~points.outlying]]), "")
    ticks = {"dtick": None, "tickformat": None} | {
        k: v for k, v in both.layout().items() if k != "title"
    }
    figure.update_layout(xaxis=ticks, yaxis=ticks)
    ends = np.array([np.nanmin(both.values), np.nanmax(both.values)])
    if points.outlying.any():
        low, high = np.log10(ends) if both.logarithmic else ends
        limits = [low - 0.06 * (high - low), high + 0.06 * (high - low)]
        figure.update_layout(xaxis_range=limits, yaxis_range=limits)
    add_curve(figure, ends, ends, "perfect prediction")
    return figure


def _proportion(view: _View) -> go.Figure:
    sample, model = view.points.sample, view.answer.model
    logs, factors = sample.logs(), model.factors(sample.labels)
    if view.answer.scale.exponents:
        title = product_label(view.answer.scale.written) + _factors_label(view.answer, "×")
        x = Axis(model.scale_values(logs) * factors, f"{title} [SI]")
    else:
        x = Axis(sample.rows.astype(float), "Row")
    figure = scatter(view.points, x, Axis.of(sample.output, sample.y))
    order = np.argsort(x.values)
    fitted = Axis.of(sample.output, model.predict(logs, factors))
    add_curve(figure, x.values[order], fitted.values[order], "the law")
    return figure


def _curve(view: _View) -> go.Figure:
    figure = scatter(view.points, view.axis(0), view.scaled)
    kept = view.logs[~view.points.outlying, 0]
    grid = np.linspace(kept.min(), kept.max(), 300)
    fitted = view.answer.model.link(grid[:, None])
    if figure.layout.yaxis.type == "log":
        fitted = np.where(fitted > 0, fitted, np.nan)
    add_curve(figure, view.axis(0, grid).values, fitted, "fitted curve")
    if isinstance(view.answer, Law):
        _mark_regimes(figure, view.answer)
    return figure


def _mark_regimes(figure: go.Figure, law: Law) -> None:
    if len(law.regimes) < 2:
        return
    for regime in law.regimes:
        if regime.slope is None:
            figure.add_shape(
                type="rect", x0=regime.low, x1=regime.high, y0=0, y1=1, yref="paper",
                fillcolor=FAINT, line_width=0, layer="below", name="transition",
                legendgroup="transition", showlegend=not figure.layout.shapes,
            )  # fmt: skip
        else:
            _label_slope(figure, law, np.sqrt(regime.low) * np.sqrt(regime.high), regime.slope)


def _label_slope(figure: go.Figure, law: Law, at: float, slope: float) -> None:
    """Above the curve, on the side to which it falls."""
    height = float(law.model.link(np.log([[at]]))[0])
    # Plotly places annotations on a logarithmic axis by their logarithm.
    x, y = (
        np.log10(abs(value)) if axis.type == "log" else value
        for value, axis in ((at, figure.layout.xaxis), (height, figure.layout.yaxis))
    )
    figure.add_annotation(
        x=x, y=y, yanchor="bottom", yshift=10, showarrow=False, font={"size": 12},
        xanchor="center" if abs(slope) < 0.15 else "right" if slope > 0 else "left",
        text=f"slope {round(slope, 2) + 0.0:.2f}".replace("-", "−"),
    )  # fmt: skip


def _family(view: _View) -> go.Figure:
    model, kept = view.answer.model, ~view.points.outlying
    signed = model.signed_groups(view.points.sample.inputs)
    across, curves = family(model.link, view.logs[kept], signed)
    symbol, shades = view.symbol(1 - across), view.logs[kept, 1 - across]
    figure = scatter(replace(view.points, labels=()), view.axis(across), view.scaled)
    figure.update_traces(
        selector={"name": "rows"},
        name=f"rows, shaded by {symbol}",
        marker={"color": shades, "colorscale": SHADES},
        hovertext=[f"{symbol} = {value:.4g}" for value in view.axis(1 - across).values[kept]],
        hovertemplate=hover(view.axis(across), view.scaled, name="%{hovertext}"),
    )
    for curve in curves:
        level = curve.value if 1 - across in signed else np.log(np.abs(curve.value))
        share = float(np.clip((level - shades.min()) / (np.ptp(shades) or 1.0), 0, 1))
        figure.add_scatter(
            x=view.axis(across, curve.grid).values, y=curve.heights, mode="lines",
            name=f"{symbol} = {curve.value:.3g}", hoverinfo="name",
            line={"color": sample_colorscale(SHADES, share)[0], "width": 2.5},
        )  # fmt: skip
    return figure


def surface(answer: Answer, points: Points) -> go.Figure:
    """For two groups."""
    view = _View.of(answer, points)
    x, y, z = view.axis(0), view.axis(1), view.scaled
    titles = [{"title": {"text": view.symbol(index)}} for index in (0, 1)]
    bulk = Axis(z.values[~view.points.outlying], z.title)
    ends = np.array([np.nanmin(bulk.values), np.nanmax(bulk.values)])
    limits = {"range": (np.log10(ends) if bulk.logarithmic else ends).tolist()}
    axes = scene(x.layout() | titles[0], y.layout() | titles[1], bulk.layout() | limits)
    figure = blank(height=440, note=view.points.note, scene=axes)
    for name, rows, marker in series(view.points):
        figure.add_scatter3d(
            x=x.values[rows], y=y.values[rows], z=z.values[rows], mode="markers", name=name,
            marker=marker | {"size": 3}, customdata=view.points.sample.rows[rows],
            hovertemplate=hover(x, y, z, name=name if view.points.labels else ""),
            showlegend=view.points.in_legend or name == "outliers",
        )  # fmt: skip
    nodes, triangles = _mesh(view.logs[~view.points.outlying])
    if len(triangles):
        heights = np.clip(view.answer.model.link(nodes), *ends)
        figure.add_mesh3d(
            x=view.axis(0, nodes[:, 0]).values, y=view.axis(1, nodes[:, 1]).values, z=heights,
            i=triangles[:, 0], j=triangles[:, 1], k=triangles[:, 2], color=ORANGE, opacity=0.45,
            name="fitted surface", showlegend=True, hoverinfo="skip",
        )  # fmt: skip
    return figure


def _mesh(logs: Floats) -> tuple[Floats, np.ndarray]:
    """Nodes and triangles that cover the rows' convex hull, beyond which the fit is a guess."""
    from scipy.spatial import Delaunay, QhullError

    low, span = logs.min(axis=0), np.ptp(logs, axis=0) + 1e-300
    unit = (logs - low) / span
    try:
        hull = Delaunay(unit)
        grid = np.indices((25, 25)).reshape(2, -1).T / 24
        first, second = unit[hull.convex_hull.T]
        edges = [first + share * (second - first) for share in np.linspace(0, 1, 7)]
        nodes = np.vstack([grid[hull.find_simplex(grid) >= 0], *edges])
        return low + span * nodes, Delaunay(nodes).simplices
    except QhullError:
        return logs, np.zeros((0, 3), dtype=int)


def effects(answer: Answer, points: Points) -> list[go.Figure]:
    """For each group, the scaled output with the other groups' share taken out.

    The curve is the accumulated local effect (Apley and Zhu, 2020). Unlike a cut at fixed values
    of the other groups, it asks the fit only about places where there are rows.
    """
    view = _View.of(answer, points)
    link = view.answer.model.link
    fitted = link(view.logs)
    figures = []
    for index in range(len(answer.groups)):
        grid, curve = _accumulated(view, index)
        at_rows = np.interp(view.logs[:, index], grid, curve)
        if _is_a_product(link):
            level = np.mean(np.log(np.abs(fitted)) - at_rows)
            curve = link.sign * np.exp(curve + level)
            adjusted = link.sign * np.exp(at_rows + level) * view.scaled.values / fitted
        else:
            level = np.mean(fitted - at_rows)
            curve, adjusted = curve + level, at_rows + level + view.scaled.values - fitted
        y = Axis(adjusted, f"{view.scaled.title}, adjusted")
        figure = scatter(points, view.axis(index), y, height=300)
        add_curve(figure, view.axis(index, grid).values, curve, "effect of this group")
        figures.append(figure)
    return figures


def _is_a_product(link: Link) -> bool:
    """Whether the groups' effects multiply, as they do where the output keeps its sign."""
    return link.logarithmic or link.one_signed


def _accumulated(view: _View, index: int) -> tuple[Floats, Floats]:
    link, values = view.answer.model.link, view.logs[:, index]
    grid = np.unique(np.quantile(values, np.linspace(0, 1, 41), method="nearest"))
    if len(grid) < 2:
        return grid, np.zeros(1)
    bins = np.clip(np.searchsorted(grid, values) - 1, 0, len(grid) - 2)
    ends = []
    for edge in (grid[bins], grid[bins + 1]):
        moved = view.logs.copy()
        moved[:, index] = edge
        ends.append(np.log(np.abs(link(moved))) if _is_a_product(link) else link(moved))
    rises = np.bincount(bins, ends[1] - ends[0]) / np.maximum(np.bincount(bins), 1)
    return grid, np.concatenate([[0], np.cumsum(rises)])
