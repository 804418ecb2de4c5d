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
from .screen import axis_layout, marks_trace, markup, on_screen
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
    numbers = numbers_of(sample, rival, (), None)
    return replace(law, numbers=numbers, unknown_constants=rival.unknown_constants)


def surface(answer: Answer, points: Points) -> go.Figure:
    """For two groups. It covers the rows' convex hull, beyond which the fit is a guess."""
    from scipy.spatial import ConvexHull

    seen = Coordinates(answer, points.sample)
    x, y = (replace(seen.group(i), title=Title(readable(seen.numbers[i].symbol))) for i in (0, 1))
    view, z = scatter(points, x, y), scatter(points, x, seen.scaled()).y
    axes = scene(*map(axis_layout, (view.x, view.y, z)))
    figure = blank(height=440, scene=axes).update_layout(legend_title=markup(view.caption))
    for marks in view.marks:
        figure.add_scatter3d(**marks_trace(view, marks), z=z.values[marks.members], marker_size=3)
    logs = seen.logs[~points.outlying]
    edges = logs[ConvexHull(logs, qhull_options="QJ").simplices]
    nodes = np.vstack([logs, *np.linspace(edges[:, 0], edges[:, 1], 16)])
    return figure.add_mesh3d(
        x=seen.along(0, nodes[:, 0]), y=seen.along(1, nodes[:, 1]), hoverinfo="skip",
        z=np.clip(seen.model.link(nodes), *z.limits),
        color=ORANGE, opacity=0.45, name="fitted surface", showlegend=True,
    )  # fmt: skip
