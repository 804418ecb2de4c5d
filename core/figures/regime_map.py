"""An outcome: its rows by class over the shaded regions, and the classes that are confused."""

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..base.notation import group_symbol
from ..law.parts import Rival
from ..law.record import LawRecord
from .data import heat_map
from .groups import group_axis
from .points import Points, by_class, scatter
from .regions import regions
from .style import CLASS_COLOURS, GREY, Axis, plain


def regime_map(answer: LawRecord | Rival, points: Points) -> go.Figure:
    """A strip for one group, and the plane of the first two for more."""
    sample, model, count = points.sample, answer.model, len(answer.groups)
    logs, signed = model.log_groups(sample.logs()), model.signed_groups(sample.inputs)

    def axis(index: int, values: Floats) -> Axis:
        exponents = answer.groups[index].written
        return group_axis(group_symbol(index, count), exponents, values, signed=index in signed)

    x = axis(0, logs[:, 0])
    y = axis(1, logs[:, 1]) if count > 1 else Axis.of(sample.output, sample.y)
    figure = scatter(by_class(points), x, y, height=440 if count > 1 else 360)
    found, classes = regions(model.link, logs), len(sample.output.classes)
    steps = [[(i + end) / classes, CLASS_COLOURS[i]] for i in range(classes) for end in (0, 1)]
    figure.add_heatmap(
        x=axis(0, found.edges[0]).values,
        y=axis(1, found.edges[1]).values if count > 1 else [-0.5, classes - 0.5],
        z=found.classes.astype(np.float32), zmin=-0.5, zmax=classes - 0.5,
        colorscale=steps, opacity=0.2, showscale=False, hoverinfo="skip",
    )  # fmt: skip
    figure.update_xaxes(showgrid=False).update_yaxes(showgrid=False)
    if count == 1 and isinstance(answer, LawRecord) and answer.classes:
        for each in answer.classes.boundaries:
            across = {"y0": 0, "y1": 1, "yref": "paper"}
            low, high = each.interval
            figure.add_shape(
                type="rect", x0=low, x1=high, fillcolor=GREY, opacity=0.35, line_width=0, **across
            )
            figure.add_shape(
                type="line",
                x0=each.value,
                x1=each.value,
                line={"color": GREY, "width": 1.5},
                **across,
            )
    return figure


def confusion_counts(points: Points, predicted: Floats) -> Floats:
    """(true classes, predicted classes) among the points."""
    count = len(points.sample.output.classes)
    pairs = (points.sample.y * count + predicted).astype(int)
    return np.bincount(pairs, minlength=count**2).reshape(count, count).astype(float)


def confusion(points: Points, predicted: Floats) -> go.Figure:
    output = points.sample.output
    names = [name[:24] for name in output.classes]
    figure = heat_map(
        confusion_counts(points, predicted), names, names, note=points.note, digits=".0f"
    )
    title = plain(output.name)
    return figure.update_layout(
        xaxis_title=f"Predicted {title}", yaxis_title=f"{title} in the table"
    )
