"""The printed panels of an outcome. Each class has a shape and a tint."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb

from ...base.arrays import Floats
from ...law.result import Law
from ..points import Points
from ..regime_map import confusion_counts
from ..regions import regions
from . import labels
from .markers import COLOURS, mark
from .panels import column, group_along, group_values


def regime_map(axes: Axes, law: Law, points: Points) -> None:
    assert law.classes is not None
    sample, count = points.sample, len(law.classes.names)
    logs, flat = law.model.log_groups(sample.logs()), len(law.groups) == 1
    y = column(sample, law.output, sample.y) if flat else group_along(law, sample, 1, logs[:, 1])
    mark(axes, points, group_along(law, sample, 0, logs[:, 0]), y)
    found = regions(law.model.link, logs)
    edges = [group_values(law, index, each) for index, each in enumerate(found.edges)]
    tints = ListedColormap([0.86 + 0.14 * np.array(to_rgb(each)) for each in COLOURS * 2][:count])
    axes.pcolormesh(
        edges[0], [-0.5, count - 0.5] if flat else edges[1], found.classes,
        cmap=tints, vmin=-0.5, vmax=count - 0.5, zorder=0, rasterized=True,
    )  # fmt: skip
    axes.set_xlim(*edges[0][[0, -1]])
    if flat:
        for each in law.classes.boundaries:
            axes.axvspan(*each.interval, color="0.65", lw=0, zorder=0.5)
            axes.axvline(each.value, color="k", lw=0.7)
        return
    axes.set_ylim(*edges[1][[0, -1]])
    middles = [(each[1:] + each[:-1]) / 2 for each in edges]
    for code in np.unique(found.classes[np.isfinite(found.classes)]):
        inside = np.where(np.isnan(found.classes), np.nan, found.classes == code)
        axes.contour(*middles, inside, [0.5], colors="k", linewidths=0.5)


def confusion(axes: Axes, points: Points, predicted: Floats) -> None:
    counts, output = confusion_counts(points, predicted), points.sample.output
    axes.imshow(counts, cmap="Greys", vmin=0, vmax=2.5 * counts.max(), aspect="auto")
    for (row, place), rows in np.ndenumerate(counts):
        axes.text(place, row, f"{rows:.0f}", ha="center", va="center", size=7)
    names = [labels.plain(name, 16) for name in output.classes]
    axes.set_xticks(range(len(names)), names, rotation=40, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel=labels.variable(output, "Predicted "), ylabel=labels.variable(output))
    axes.tick_params(length=0)
