"""The panels of the printed figures."""

from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ...base.arrays import Floats
from ...base.sample import Sample, Variable
from ...law.result import Law
from ...law.symbols import axes_of
from ..data import most_telling
from ..family import family
from ..points import Points
from ..style import Axis
from . import labels
from .markers import Along, mark

_HALO = [withStroke(linewidth=1.7, foreground="white")]


def before(axes: Axes, law: Law, points: Points) -> None:
    sample = points.sample
    place = sample.names.index(most_telling(points, [n.name for n in law.needs if n.needed]))
    x = column(sample, sample.inputs[place], sample.x[:, place])
    mark(axes, points, x, column(sample, sample.output, sample.y))


def parity(axes: Axes, points: Points, predicted: Floats) -> None:
    sample, output = points.sample, points.sample.output
    x = Along((predicted - output.offset) / output.factor, labels.variable(output, "Predicted "))
    y = column(sample, output, sample.y)
    mark(axes, points, x, y)
    kept = np.tile(~points.outlying, 2)
    for which, along in (("x", x), ("y", y)):
        axes.set(**{f"{which}scale": "linear"})
        Along(np.concatenate([x.values, y.values]), along.label).fit(axes, which, kept)
    axes.plot(axes.get_xlim(), axes.get_xlim(), "k", lw=0.8, label="perfect prediction")


def proportion(axes: Axes, law: Law, points: Points) -> None:
    """For a law with no group: the output against its scale."""
    sample, model = points.sample, law.model
    logs, factors = sample.logs(), model.factors(sample.labels)
    label = labels.product(law.scale.written) + _factors(law, "×") + " [SI]"
    x = Along(model.scale_values(logs) * factors, label)
    mark(axes, points, x, column(sample, sample.output, sample.y))
    order, fitted = np.argsort(x.values), column(sample, law.output, model.predict(logs, factors))
    axes.plot(x.values[order], fitted.values[order], "k", lw=0.9, label="the law")


def curve(axes: Axes, law: Law, points: Points) -> None:
    logs = law.model.log_groups(points.sample.logs())
    mark(axes, points, group_along(law, points.sample, 0, logs[:, 0]), _scaled(law, points.sample))
    kept = logs[~points.outlying, 0]
    grid = np.linspace(kept.min(), kept.max(), 300)
    heights = law.model.link(grid[:, None])
    axes.plot(group_values(law, 0, grid), heights, "k", lw=0.9, label="fitted curve")
    for regime in law.regimes:
        if regime.slope is None:
            axes.axvspan(regime.low, regime.high, color="0.92", lw=0, zorder=0)


def curves(axes: Axes, law: Law, points: Points) -> None:
    """For two groups. The second shades the rows, from dark to light, and labels the curves."""
    sample, kept = points.sample, ~points.outlying
    logs, signed = law.model.log_groups(sample.logs()), law.model.signed_groups(law.inputs)
    across, found = family(law.model.link, logs[kept], signed)
    other = logs[:, 1 - across]

    def shade(values: Floats) -> Floats:
        shares = np.clip((values - other[kept].min()) / (np.ptp(other[kept]) or 1.0), 0, 1)
        return np.array(colormaps["viridis"](0.8 * shares))

    x = group_along(law, sample, across, logs[:, across])
    mark(axes, points, x, _scaled(law, sample), shade(other))
    for each in found:
        level = each.value if 1 - across in signed else np.log(np.abs(each.value))
        values = group_values(law, across, each.grid)
        axes.plot(values, each.heights, c=shade(np.array([level]))[0], lw=1, path_effects=_HALO)
    ends = [(group_values(law, across, each.grid), each.heights) for each in found]
    for each, place in zip(found, _label_places(axes, ends), strict=True):
        box = {"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.85, "lw": 0}
        axes.annotate(labels.number(each.value), place, ha="center", va="center", size=7, bbox=box)
    title = labels.of_number(law, axes_of(law)[1 - across])
    axes.set_title(f"Curves of constant {title}", size=8)


def _label_places(axes: Axes, lines: list[tuple[Floats, Floats]]) -> list[tuple[float, float]]:
    """On each line, a point within the axes that is far from other lines and from other labels."""
    to_axes = axes.transScale + axes.transLimits
    drawn = [np.nan_to_num(to_axes.transform(np.column_stack(line)), nan=9.0) for line in lines]
    places, taken = [], np.full((1, 2), 9.0)
    for number, own in enumerate(drawn):
        others = np.vstack([taken, *drawn[:number], *drawn[number + 1 :]])
        room, clear = (
            np.linalg.norm(own[:, None] - each, axis=2).min(axis=1) for each in (others, taken)
        )
        inside = (np.abs(own - 0.5) < 0.44).all(axis=1)
        best = int(np.argmax(np.minimum(room, 0.06) + np.minimum(clear, 0.12) + inside))
        places.append((lines[number][0][best], lines[number][1][best]))
        taken = np.vstack([taken, own[best]])
    return places


def column(sample: Sample, variable: Variable, si: Floats) -> Along:
    if variable.classes:
        return Along(
            Axis.of(variable, si).spread_out, labels.variable(variable), None, variable.classes
        )
    errors = sample.uncertainties.get(variable.name)
    return Along(
        (si - variable.offset) / variable.factor,
        labels.variable(variable),
        None if errors is None else errors / abs(variable.factor),
    )


def group_values(law: Law, index: int, logs: Floats) -> Floats:
    return logs if index in law.model.signed_groups(law.inputs) else np.exp(logs.clip(-690, 690))


def group_along(law: Law, sample: Sample, index: int, logs: Floats) -> Along:
    group, values = law.groups[index], group_values(law, index, logs)
    shares = _relative_errors(law, sample, group.exponents)
    label = labels.of_number(law, axes_of(law)[index])
    return Along(values, label, None if shares is None else np.abs(values) * shares)


def _scaled(law: Law, sample: Sample) -> Along:
    logs, factors = sample.logs(), law.model.factors(sample.labels)
    values = law.model.scaled(logs, sample.y, factors)
    shares = _relative_errors(law, sample, law.scale.exponents)
    errors = None if shares is None else np.abs(values) * shares
    if (own := sample.uncertainties.get(law.output.name)) is not None:
        own = own / np.abs(factors * law.model.scale_values(logs))
        errors = own if errors is None else np.hypot(own, errors)
    label = labels.scaled(law.output_label, law.scale.written)
    if law.numbers and law.numbers.scaled and law.numbers.scaled.parts:
        label = labels.of_number(law, law.numbers.scaled)
    return Along(values, label + _factors(law, "/"), errors)


def _relative_errors(law: Law, sample: Sample, exponents: Mapping[str, float]) -> Floats | None:
    """(rows,) of a product of the inputs; None where none of them has a stated uncertainty."""
    origins = {each.name: each.value for each in law.origins}
    squares = [
        (exponents[name] * sample.uncertainties[name] / (values - origins.get(name, 0.0))) ** 2
        for name, values in zip(sample.names, sample.x.T, strict=True)
        if name in exponents and name in sample.uncertainties
    ]
    return np.nan_to_num(np.sqrt(np.sum(squares, axis=0)), posinf=0.0) if squares else None


def _factors(law: Law, sign: str) -> str:
    return "".join(
        f" {sign} factor({labels.plain(each.name, 16)})" for each in law.model.categories
    )
