"""A law's views on screen, and its surface in three dimensions."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats, Integers
from ..base.sample import Sample
from ..inference.describe.numbers import numbers_of
from ..law.parts import Rival
from ..law.result import Law
from ..law.symbols import axes_of, in_numbers
from .axes import Answer, group_axis, scaled_axis
from .points import Points, scatter
from .screen import axis_layout, caption, marks_trace, markup, on_screen
from .style import ORANGE, blank, scene
from .titles import Title, readable
from .views import collapse_view, effect_views, parity_view


def collapse(answer: Answer, points: Points) -> go.Figure:
    is_plane = answer.model.link.logits and len(answer.groups) > 1
    return on_screen(collapse_view(answer, points), 440 if is_plane else 360)


def parity(points: Points, predicted: Floats) -> go.Figure:
    return on_screen(parity_view(points, predicted))


def effects(answer: Answer, points: Points) -> list[go.Figure]:
    return [on_screen(view, 300) for view in effect_views(answer, points)]


def as_law(rival: Rival, law: Law, sample: Sample) -> Law:
    """The law with a rival in its place, so that the rival is drawn in numbers of its own."""
    parts = {
        name: getattr(rival, name) for name in ("groups", "scale", "model", "unknown_constants")
    }
    classes = law.classes and replace(law.classes, boundaries=())
    return replace(law, **parts, numbers=numbers_of(sample, rival, ()), classes=classes, regimes=())


def surface(answer: Answer, points: Points) -> go.Figure:
    """For two groups."""
    answer, sample = in_numbers(answer), points.sample
    x, y = (
        replace(group_axis(answer, sample, index), title=Title(readable(number.symbol)))
        for index, number in enumerate(axes_of(answer))
    )
    view = scatter(points, x, y)
    z = scatter(points, x, scaled_axis(answer, sample)).y
    axes = scene(*map(axis_layout, (view.x, view.y, z)))
    figure = blank(height=440, scene=axes).update_layout(legend_title=markup(caption(view)))
    for marks in view.marks:
        trace = marks_trace(view, marks) | {"z": z.values[marks.members]}
        figure.add_scatter3d(**trace, marker_size=3)
    nodes, triangles = _mesh(answer.model.log_groups(sample.logs())[~points.outlying])
    if len(triangles):
        across, along = (group_axis(answer, sample, i, nodes[:, i]).values for i in (0, 1))
        figure.add_mesh3d(
            x=across, y=along, z=np.clip(answer.model.link(nodes), *z.limits),
            i=triangles[:, 0], j=triangles[:, 1], k=triangles[:, 2], color=ORANGE, opacity=0.45,
            name="fitted surface", showlegend=True, hoverinfo="skip",
        )  # fmt: skip
    return figure


def _mesh(logs: Floats) -> tuple[Floats, Integers]:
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
