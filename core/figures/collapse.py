"""A law's views on screen, and its surface in three dimensions."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..base.sample import Sample
from ..inference.describe.numbers import numbers_of
from ..law.parts import Rival
from ..law.result import Law
from .axes import Answer, Coordinates
from .points import Points, scatter
from .screen import axis_layout, caption, marks_trace, markup, on_screen
from .style import ORANGE, blank, scene
from .titles import Title, readable
from .views import collapse_view, effect_views, parity_view


def collapse(answer: Answer, points: Points) -> go.Figure:
    return on_screen(collapse_view(answer, points))


def parity(points: Points, predicted: Floats) -> go.Figure:
    return on_screen(parity_view(points, predicted))


def effects(answer: Answer, points: Points) -> list[go.Figure]:
    return [on_screen(view, 300) for view in effect_views(answer, points)]


def as_law(rival: Rival, law: Law, sample: Sample) -> Law:
    """The law with a rival in its place, so that the rival is drawn in numbers of its own."""
    law = replace(law, groups=rival.groups, scale=rival.scale, model=rival.model, regimes=())
    law = replace(law, classes=law.classes and replace(law.classes, boundaries=()))
    numbers = numbers_of(sample, rival, ())
    return replace(law, numbers=numbers, unknown_constants=rival.unknown_constants)


def surface(answer: Answer, points: Points) -> go.Figure:
    """For two groups. Plotly joins the fit's values at the rows, and goes no further."""
    seen, kept = Coordinates(answer, points.sample), ~points.outlying
    x, y = (replace(seen.group(i), title=Title(readable(seen.numbers[i].symbol))) for i in (0, 1))
    view, z = scatter(points, x, y), scatter(points, x, seen.scaled()).y
    axes = scene(*map(axis_layout, (view.x, view.y, z)))
    figure = blank(height=440, scene=axes).update_layout(legend_title=markup(caption(view)))
    for marks in view.marks:
        figure.add_scatter3d(**marks_trace(view, marks), z=z.values[marks.members], marker_size=3)
    return figure.add_mesh3d(
        x=x.values[kept], y=y.values[kept], z=np.clip(seen.model.link(seen.logs[kept]), *z.limits),
        color=ORANGE, opacity=0.45, name="fitted surface", showlegend=True, hoverinfo="skip",
    )  # fmt: skip
