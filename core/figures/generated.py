"""Generated data against its own truth."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..generation import Generated
from .axes import column_axis, log_axis
from .points import choose_points, scatter
from .screen import on_screen
from .titles import Title, product_title
from .view import Curve
from .views import parity_view


def true_collapse(made: Generated) -> go.Figure:
    """The output against the true group, or with several groups, against the noise-free output."""
    points, truth = choose_points(made.sample), made.truth
    sample, clean = points.sample, truth.clean[points.positions]
    output = column_axis(sample, sample.output.name)
    x, *others = (
        log_axis(product_title(group).between(f"{symbol} = ", ""), sample.logs() @ row)
        for symbol, group, row in zip(truth.symbols, truth.groups, truth.exponents, strict=True)
    )
    if truth.edges:
        return on_screen(scatter(points, x, others[0] if others else output))
    if others:
        view = parity_view(points, clean)
        y = replace(view.y, title=Title(f"{truth.output} without noise"))
        return on_screen(replace(view, y=y, curves=(replace(view.curves[0], name="no noise"),)))
    order = np.argsort(x.values)
    law = Curve("the law, without noise", x.values[order], clean[order])
    return on_screen(replace(scatter(points, x, output), curves=(law,)))
