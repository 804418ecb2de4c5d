"""The views of an outcome: its rows over the regions of its classes, and which are confused."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..law.model import Link
from ..law.record import LawRecord
from ..law.symbols import boundaries_of
from .axes import Answer, Coordinates, column_axis
from .points import Points, scatter
from .titles import variable_title
from .view import Axis, Span, View

_CELLS = 200
# A cell is shaded if it lies no further than this share of the plot beyond the rows.
_MARGIN = 0.06


def map_view(answer: Answer, points: Points) -> View:
    """A strip for one group, and the plane of the first two for more."""
    sample, spans = points.sample, []
    if isinstance(answer, LawRecord) and len(answer.groups) == 1:
        spans = [Span("95 % interval of a boundary", *b.interval) for b in boundaries_of(answer)]
    seen, y = Coordinates(answer, sample), column_axis(sample, sample.output.name)
    edges, classes = _regions(seen.model.link, seen.logs)
    across, *up = (seen.along(index, each) for index, each in enumerate(edges))
    view = scatter(replace(points, sets=None), seen.group(0), seen.group(1) if up else y)
    return replace(view, regions=(across, up[0] if up else y.limits, classes), spans=tuple(spans))


def _regions(link: Link, logs: Floats) -> tuple[list[Floats], Floats]:
    """The edges of cells along the first two groups, and the likeliest class in each cell.

    Further groups take the values that they typically have at each place.
    """
    plane = logs[:, :2]
    low, span = plane.min(axis=0), np.ptp(plane, axis=0) + 1e-9
    shares = np.linspace(-_MARGIN, 1 + _MARGIN, _CELLS * (4 if len(low) == 1 else 1) + 1)
    grids = np.meshgrid(*[(shares[1:] + shares[:-1]) / 2] * len(low))
    cells, rows = np.column_stack([each.ravel() for each in grids]), (plane - low) / span
    trend = np.linalg.lstsq(np.column_stack([rows, np.ones(len(rows))]), logs, rcond=None)[0]
    classes = link(cells @ trend[:-1] + trend[-1])
    if len(low) == 2:
        angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
        ways = np.array([np.cos(angles), np.sin(angles)])
        classes[(cells @ ways > (rows @ ways).max(axis=0) + _MARGIN).any(axis=1)] = np.nan
    edges = [start + size * shares for start, size in zip(low, span, strict=True)]
    return edges, classes.reshape(-1, len(shares) - 1)


def confusion_view(points: Points, predicted: Floats) -> View:
    """How many points of each class were predicted as each."""
    output, counts = points.sample.output, np.zeros([len(points.sample.output.classes)] * 2)
    np.add.at(counts, (points.sample.y.astype(int), predicted.astype(int)), 1)
    x = Axis(predicted, variable_title(output).between("Predicted ", ""), output.classes)
    y = Axis(points.sample.y, variable_title(output).between("", " in the table"), output.classes)
    return View(x, y, points.sample.rows, notes=points.notes, cells=counts)
