"""The views of a law: before, the collapse, each group's effect, and the parity plot."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.notation import number_text
from ..base.sample import Label
from ..law.model import Link
from ..law.record import LawRecord
from ..law.symbols import axes_of, in_numbers
from ..preparation import statistics
from .axes import (
    Answer,
    at_zeros,
    column_axis,
    factors_text,
    group_axis,
    scaled_axis,
    variable_axis,
)
from .correlations import correlation_curves, with_correlations
from .family import has_levels, levels
from .maps import confusion_view, map_view
from .points import Points, scatter
from .titles import Title, product_title, readable
from .view import GREYED, Axis, Curve, Span, View

# In per cent. The parity plot has as many of these bands as it takes to hold this share of the rows.
_BANDS, _HELD = (10, 20, 30), 0.95


def before_view(points: Points, name: str) -> View:
    """The output against one input."""
    sample = points.sample
    return scatter(points, column_axis(sample, name), column_axis(sample, sample.output.name))


def most_telling(points: Points, among: Collection[str] = ()) -> str:
    """The input that alone follows the output best: the fairest plot to set beside a collapse."""
    strengths = np.nan_to_num(np.abs(statistics.correlations(points.sample).to_numpy()[-1, :-1]))
    # An input with a few levels draws stripes, which show nothing of the trend.
    strengths *= [min(len(np.unique(values.round(1))) / 10, 1) for values in points.sample.logs().T]
    names = points.sample.names
    return max(names, key=lambda name: (name in among, strengths[names.index(name)]))


def collapse_view(answer: Answer, points: Points) -> View:
    """A line for no group, a curve for one, a family for two, and else the parity plot.

    An outcome gets its map.
    """
    sample, model = points.sample, answer.model
    if model.link.logits and answer.groups:
        return map_view(answer, points)
    if len(answer.groups) in (1, 2):
        return (_family if answer.groups[1:] else _curve)(in_numbers(answer), points)
    predicted = model.predict(sample.logs(), model.factors(sample.labels))
    if answer.groups or model.link.logits:
        return parity_view(points, predicted)
    return _proportion(answer, points, predicted)


def parity_view(points: Points, predicted: Floats) -> View:
    """`predicted` has the output in SI for each point. Each correlation's points follow those."""
    sample, output = points.sample, points.sample.output
    if output.classes:
        return confusion_view(points, predicted)
    notes = points.notes
    if points.correlations:
        names = ("this law", *points.correlations)
        values = np.array([predicted, *points.correlations.values()])
        shown = np.isfinite(values)
        shown[1:] &= ~points.outlying
        codes, rows = np.nonzero(shown)
        predicted, sample = values[shown], sample.take(rows)
        points = Points(sample, rows, 0, points.outlying[rows], Label("", names, codes))
    x, y = column_axis(sample, output.name), variable_axis(output, predicted)
    view, kept = scatter(points, x, y), ~points.outlying
    both = np.append(x.values[kept], y.values[kept])
    x = replace(x, title=x.title.between("", " in the table"), bulk=both)
    y = replace(y, title=y.title.between("Predicted ", ""), bulk=both)
    ends = np.unique(np.append(x.limits, np.nanquantile(both, np.linspace(0, 1, 5))))
    curves = [Curve("perfect prediction", ends, ends)]
    # A percentage of a temperature in °C means nothing.
    for dash, percent in enumerate(() if output.offset else _BANDS, 1):
        for factor in (1 - percent / 100, 1 + percent / 100):
            curves.append(Curve(f"±{percent} %", ends, factor * ends, GREYED, dash=dash))
        if np.mean((abs(y.values - x.values) <= abs(x.values) * percent / 100)[kept]) >= _HELD:
            break
    return replace(view, x=x, y=y, curves=tuple(curves), notes=notes)


def _proportion(answer: Answer, points: Points, predicted: Floats) -> View:
    """The output against its scale."""
    sample, model = points.sample, answer.model
    x = Axis(sample.rows.astype(float), Title("Row"))
    if answer.scale.exponents:
        sizes = model.scale_values(sample.logs()) * model.factors(sample.labels)
        title = product_title(answer.scale.written).between("", factors_text(answer, "×") + " [SI]")
        x = Axis(sizes * at_zeros(sample, answer.scale.exponents), title)
    view, order = scatter(points, x, column_axis(sample, sample.output.name)), np.argsort(x.values)
    law = Curve("the law", x.values[order], variable_axis(sample.output, predicted).values[order])
    others = []
    for number, (name, si) in enumerate(points.correlations.items(), 1):
        heights = np.where(points.outlying, np.nan, variable_axis(sample.output, si).values)
        others += correlation_curves(view, name, number, x.values, heights)
    return with_correlations(replace(view, curves=(law,)), others)


def _curve(answer: Answer, points: Points) -> View:
    view = scatter(points, group_axis(answer, points.sample, 0), scaled_axis(answer, points.sample))
    logs = answer.model.log_groups(points.sample.logs())
    fitted, others = _along(answer, points, view, 0, logs, ~points.outlying)
    regimes = answer.regimes if isinstance(answer, LawRecord) and answer.regimes[1:] else ()
    spans = tuple(Span("transition", e.low, e.high) for e in regimes if e.slope is None)
    if slopes := [f"{round(e.slope, 2) + 0.0:.2f}" for e in regimes if e.slope is not None]:
        note = f"Slopes, from left to right: {', '.join(slopes)}.".replace("-", "−")
        view = replace(view, notes=(*view.notes, note))
    return with_correlations(replace(view, curves=(fitted,), spans=spans), others)


def _family(answer: Answer, points: Points) -> View:
    """One group runs across. The other shades the rows, and has one value along each curve."""
    sample, kept, numbers = points.sample, ~points.outlying, axes_of(answer)
    logs, signed = answer.model.log_groups(sample.logs()), answer.model.signed_groups(sample.inputs)
    across = max(
        (0, 1),
        key=lambda i: (i in signed, not has_levels(logs[kept, i]), numbers[i].name is not None),
    )
    other = 1 - across
    axis, real = group_axis(answer, sample, other), at_zeros(sample, answer.groups[other].exponents)
    marks = levels(logs[kept & (real == 1), other], other in signed)
    names = [*map(number_text, group_axis(answer, sample, other, marks).values)]
    if (zero := kept & (real == 0)).any():
        logs[zero, other] = logs[:, other].min()
        marks, names = np.append(logs[:, other].min(), marks), ["0", *names]
    shades = np.linspace(0, 1, len(marks))
    nearest = np.abs(logs[:, [other]] - marks).argmin(axis=1)
    view = scatter(points, group_axis(answer, sample, across), scaled_axis(answer, sample))
    curves, others = [], []
    for level in np.unique(nearest[kept]):
        places = np.where(np.arange(2) == other, marks[level], logs)
        fitted, own = _along(answer, points, view, across, places, kept & (nearest == level))
        name = f"{readable(numbers[other].symbol)} = {names[level]}"
        curves.append(replace(fitted, name=name, shade=float(shades[level])))
        others += own
    view = replace(view, curves=tuple(curves), shades=np.interp(logs[:, other], marks, shades))
    return with_correlations(replace(view, heading=axis.title.between("Shaded by ", "")), others)


def _along(
    answer: Answer, points: Points, view: View, across: int, places: Floats, rows: Flags
) -> tuple[Curve, list[Curve]]:
    """The law along one group, as far as the `rows` reach; and the correlations at those rows.

    `places` are the rows' log groups, moved onto the curve. The law moves a correlation with them.
    """
    sample, model = points.sample, answer.model
    grid = np.linspace(places[rows].min(axis=0), places[rows].max(axis=0), 200)
    x = group_axis(answer, sample, across, grid[:, across]).values
    moved, own, others = model.link(places), model.link(model.log_groups(sample.logs())), []
    for number, (name, si) in enumerate(points.correlations.items(), 1):
        y = model.scaled(sample.logs(), si, model.factors(sample.labels))
        y = y * moved / own if _is_a_product(model.link) else y + moved - own
        others += correlation_curves(view, name, number, view.x.values[rows], y[rows])
    return Curve("fitted curve", x, model.link(grid)), others


def effect_views(answer: Answer, points: Points) -> list[View]:
    """For each group, the scaled output with the other groups' share taken out.

    The curve is the accumulated local effect (Apley and Zhu, 2020). Unlike a cut at fixed values
    of the other groups, it asks the fit only about places where there are rows.
    """
    answer, sample, views = in_numbers(answer), points.sample, []
    link, logs = answer.model.link, answer.model.log_groups(sample.logs())
    fitted, scaled = link(logs), scaled_axis(answer, sample)
    for index in range(len(answer.groups)):
        grid, curve = _accumulated(link, logs, index)
        at_rows = np.interp(logs[:, index], grid, curve)
        if _is_a_product(link):
            level = np.mean(np.log(np.abs(fitted)) - at_rows)
            curve = link.sign * np.exp(curve + level)
            adjusted = link.sign * np.exp(at_rows + level) * scaled.values / fitted
        else:
            level = np.mean(fitted - at_rows)
            curve, adjusted = curve + level, at_rows + level + scaled.values - fitted
        y = Axis(adjusted, scaled.title.between("", ", adjusted"))
        effect = Curve(
            "effect of this group", group_axis(answer, sample, index, grid).values, curve
        )
        views.append(
            replace(scatter(points, group_axis(answer, sample, index), y), curves=(effect,))
        )
    return views


def _is_a_product(link: Link) -> bool:
    """Whether the groups' effects multiply, as they do where the output keeps its sign."""
    return link.logarithmic or link.one_signed


def _accumulated(link: Link, logs: Floats, index: int) -> tuple[Floats, Floats]:
    grid = np.unique(np.quantile(logs[:, index], np.linspace(0, 1, 41), method="nearest"))
    if len(grid) < 2:
        return grid, np.zeros(1)
    bins = np.clip(np.searchsorted(grid, logs[:, index]) - 1, 0, len(grid) - 2)
    ends = []
    for edge in (grid[bins], grid[bins + 1]):
        moved = logs.copy()
        moved[:, index] = edge
        ends.append(np.log(np.abs(link(moved))) if _is_a_product(link) else link(moved))
    rises = np.bincount(bins, ends[1] - ends[0]) / np.maximum(np.bincount(bins), 1)
    return grid, np.concatenate([[0], np.cumsum(rises)])
