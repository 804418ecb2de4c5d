"""The views of a law: before, the collapse, each group's effect, and the parity plot."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.notation import number_text
from ..base.sample import Label
from ..law.model import Link
from ..law.record import LawRecord
from ..preparation import statistics
from .axes import Answer, Coordinates, column_axis, variable_axis
from .correlations import with_correlations
from .family import has_levels, levels
from .maps import confusion_view, map_view
from .points import Points, scatter
from .titles import Title, readable
from .view import GREYED, Axis, Curve, Span, View

# In per cent, as in the comparison with correlations.
_BANDS = (10, 20, 30)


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
        return (_family if answer.groups[1:] else _curve)(Coordinates(answer, sample), points)
    predicted = model.predict(sample.logs(), model.factors(sample.labels))
    if answer.groups or model.link.logits:
        return parity_view(points, predicted)
    return _proportion(Coordinates(answer, sample), points, predicted)


def parity_view(points: Points, predicted: Floats) -> View:
    """`predicted` has the output in SI for each point. Each correlation's points follow those."""
    sample, output, notes = points.sample, points.sample.output, points.notes
    if output.classes:
        return confusion_view(points, predicted)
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
    return replace(view, x=x, y=y, curves=tuple(curves), notes=notes)


def _proportion(seen: Coordinates, points: Points, predicted: Floats) -> View:
    """The output against its scale."""
    sample, output = points.sample, points.sample.output
    x = seen.scale() if seen.answer.scale.exponents else Axis(sample.rows + 0.0, Title("Row"))
    order = np.argsort(x.values)
    law = Curve("the law", x.values[order], variable_axis(output, predicted).values[order])
    view = replace(scatter(points, x, column_axis(sample, output.name)), curves=(law,))
    heights = {name: variable_axis(output, si).values for name, si in points.correlations.items()}
    return with_correlations(view, heights, ~points.outlying)


def _curve(seen: Coordinates, points: Points) -> View:
    regimes = seen.answer.regimes if isinstance(seen.answer, LawRecord) else ()
    spans = tuple(Span("transition", each.low, each.high) for each in regimes if each.slope is None)
    fitted = _fitted(seen, 0, seen.logs[~points.outlying])
    view = replace(scatter(points, seen.group(0), seen.scaled()), curves=(fitted,), spans=spans)
    if slopes := [f"{round(e.slope, 2) + 0.0:.2f}" for e in regimes if e.slope is not None]:
        note = f"Slopes, from left to right: {', '.join(slopes)}.".replace("-", "−")
        view = replace(view, notes=(*view.notes, note))
    return with_correlations(view, _moved(seen, points, seen.logs), ~points.outlying)


def _family(seen: Coordinates, points: Points) -> View:
    """One group runs across. The other shades the rows, and has one value along each curve."""
    kept, logs = ~points.outlying, seen.logs.copy()

    def claim(index: int) -> tuple[bool, ...]:
        is_lettered = seen.numbers[index].symbol != seen.numbers[index].definition
        return index in seen.signed, not has_levels(logs[kept, index]), is_lettered

    across, other = sorted((0, 1), key=claim, reverse=True)
    axis, column = seen.group(other), logs[:, other]
    stand_in = np.isin(axis.values, [np.inf] if other in seen.signed else [0, np.inf])
    steps = levels(column[kept & ~stand_in], other in seen.signed)
    names = [*map(number_text, seen.along(other, steps))]
    if (zero := stand_in & (axis.values == 0)).any():
        column[zero] = column.min()
        steps, names = np.append(column.min(), steps), ["0", *names]
    shades, nearest = np.linspace(0, 1, len(steps)), abs(column[:, None] - steps).argmin(axis=1)
    view = scatter(points, seen.group(across), seen.scaled())
    heading = axis.title.between("Shaded by ", "")
    view = replace(view, shades=np.interp(column, steps, shades), heading=heading)
    logs[:, other], used = steps[nearest], np.unique(nearest[kept]).tolist()
    for step in used:
        name = f"{readable(seen.numbers[other].symbol)} = {names[step]}"
        curve = _fitted(seen, across, logs[kept & (nearest == step)])
        view = replace(view, curves=(*view.curves, replace(curve, name=name, shade=shades[step])))
    for step in used:
        view = with_correlations(view, _moved(seen, points, logs), kept & (nearest == step))
    return view


def _fitted(seen: Coordinates, across: int, places: Floats) -> Curve:
    """The law along one group, as far as the log groups in `places` reach."""
    grid = np.linspace(places.min(axis=0), places.max(axis=0), 200)
    return Curve("fitted curve", seen.along(across, grid[:, across]), seen.model.link(grid))


def _moved(seen: Coordinates, points: Points, places: Floats) -> dict[str, Floats]:
    """Each correlation's scaled output, as the law would move it from its rows to the `places`."""
    link = seen.model.link
    heights = {name: seen.heights(si) for name, si in points.correlations.items()}
    if _is_a_product(link):
        return {name: y * link(places) / link(seen.logs) for name, y in heights.items()}
    return {name: y + link(places) - link(seen.logs) for name, y in heights.items()}


def effect_views(answer: Answer, points: Points) -> list[View]:
    """For each group, the scaled output with the other groups' share taken out.

    The curve is the accumulated local effect (Apley and Zhu, 2020). Unlike a cut at fixed values
    of the other groups, it asks the fit only about places where there are rows.
    """
    seen, views = Coordinates(answer, points.sample), []
    link, scaled = seen.model.link, seen.scaled()
    fitted = link(seen.logs)
    for index in range(len(answer.groups)):
        grid, curve = _accumulated(link, seen.logs, index)
        at_rows = np.interp(seen.logs[:, index], grid, curve)
        if _is_a_product(link):
            level = np.mean(np.log(np.abs(fitted)) - at_rows)
            curve = link.sign * np.exp(curve + level)
            adjusted = link.sign * np.exp(at_rows + level) * scaled.values / fitted
        else:
            level = np.mean(fitted - at_rows)
            curve, adjusted = curve + level, at_rows + level + scaled.values - fitted
        y = Axis(adjusted, scaled.title.between("", ", adjusted"))
        effect = Curve("effect of this group", seen.along(index, grid), curve)
        views.append(replace(scatter(points, seen.group(index), y), curves=(effect,)))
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
