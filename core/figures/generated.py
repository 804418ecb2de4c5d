"""Generated data against its own truth."""

import numpy as np
import plotly.graph_objects as go

from ..generation import Generated
from .collapse import parity
from .groups import group_axis
from .points import add_curve, choose_points, scatter
from .style import Axis


def true_collapse(made: Generated) -> go.Figure:
    """The output against the true group, or with several groups, against the noise-free output."""
    points, truth = choose_points(made.sample), made.truth
    sample, clean = points.sample, truth.clean[points.positions]
    if truth.edges:
        x, *others = (
            group_axis(symbol, group, sample.logs() @ exponents)
            for symbol, group, exponents in zip(
                truth.symbols, truth.groups, truth.exponents, strict=True
            )
        )
        return scatter(points, x, others[0] if others else Axis.of(sample.output, sample.y))
    if len(truth.groups) > 1:
        figure = parity(points, clean)
        figure.update_traces(name="no noise", selector={"mode": "lines"})
        return figure.update_xaxes(title_text=f"{truth.output} without noise")
    x = group_axis("Π", truth.groups[0], sample.logs() @ truth.exponents[0])
    figure = scatter(points, x, Axis.of(sample.output, sample.y))
    order = np.argsort(x.values)
    add_curve(figure, x.values[order], clean[order], "the law, without noise")
    return figure
