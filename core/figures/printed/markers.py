"""Rows as markers: a shape for each series, error bars where stated, and axes that suit them."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...base.arrays import Floats
from ..points import Points
from ..style import Axis
from . import labels

_SHAPES = "os^Dv<>ph*"
# Dark enough to print, and apart for those who confuse red with green.
COLOURS = ("#000000", "#0060a8", "#c24e00", "#00795a", "#a3467f", "#6b6b6b", "#8a6d00")
MOST_SERIES = 2 * len(_SHAPES)


@dataclass(frozen=True, eq=False)
class Along:
    """Values along an axis, with their standard uncertainties if any are stated."""

    values: Floats
    label: str
    errors: Floats | None = None
    classes: tuple[str, ...] = ()

    def fit(self, axes: Axes, which: str, kept: np.ndarray) -> None:
        """Label the axis, and fit it to the `kept` rows."""
        bulk, axis = Axis(self.values[kept], ""), getattr(axes, f"{which}axis")
        axes.set(**{f"{which}label": self.label})
        if self.classes:
            axis.set_ticks(range(len(self.classes)), [labels.plain(n, 16) for n in self.classes])
            axes.set(**{f"{which}lim": (-0.5, len(self.classes) - 0.5)})
            return
        logarithmic, values = bulk.decades > 1, bulk.values[np.isfinite(bulk.values)]
        if logarithmic:
            axes.set(**{f"{which}scale": "log"})
            axis.set_minor_formatter(NullFormatter())
            if bulk.decades < 2:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter(FuncFormatter(lambda value, _: labels.number(value)))
            values = np.log(values)
        if len(values) and (margin := 0.07 * np.ptp(values)) > 1e-12 * np.abs(values).max():
            ends = np.array([values.min() - margin, values.max() + margin])
            axes.set(**{f"{which}lim": np.exp(ends) if logarithmic else ends})


def mark(axes: Axes, points: Points, x: Along, y: Along, colours: Floats | None = None) -> None:
    """`colours`, (rows, 4), take the place of those of the series."""
    kept = ~points.outlying
    x.fit(axes, "x", kept)
    y.fit(axes, "y", kept)
    if x.errors is not None or y.errors is not None:
        axes.errorbar(
            x.values, y.values, y.errors, x.errors, fmt="none", ecolor="0.5", elinewidth=0.4,
            zorder=1,
        )  # fmt: skip
    names = np.array(points.labels or [""] * len(kept), dtype=object)
    common = [*points.classes] or sorted(n for n, _ in Counter(names).most_common(MOST_SERIES))
    size = 13 if len(kept) < 200 else 8 if len(kept) < 800 else 3
    if not (known := np.isin(names, common)).all():
        rows = kept & ~known
        shades = "0.6" if colours is None else colours[rows]
        axes.scatter(x.values[rows], y.values[rows], size / 3, shades, lw=0, label="other series")
    for number, (name, short) in enumerate(zip(common, _short(common), strict=True)):
        rows = kept & (names == name)
        colour = COLOURS[number % len(COLOURS)] if colours is None else colours[rows]
        axes.scatter(
            x.values[rows], y.values[rows], size, marker=_SHAPES[number % len(_SHAPES)],
            edgecolors=colour, facecolors=colour if number >= len(_SHAPES) else "none",
            linewidths=0.55, label=f" {labels.plain(short, 36)}" if name else None,
        )  # fmt: skip
    inside = [
        (along.values > min(ends)) & (along.values < max(ends))
        for along, ends in ((x, axes.get_xlim()), (y, axes.get_ylim()))
    ]
    if (rows := points.outlying).any():
        beyond = int(np.sum(rows & ~(inside[0] & inside[1])))
        label = "set aside" + f" ({beyond} off the axes)" * bool(beyond)
        axes.scatter(x.values[rows], y.values[rows], size, "0.35", marker="x", lw=0.55, label=label)


def _short(names: list[str]) -> list[str]:
    """Series' names without the columns of words, whose values speak for themselves."""

    def short(part: str) -> str:
        value = part.partition(" = ")[2]
        return value if value[:1].isalpha() else part

    return [", ".join(map(short, name.split(", "))) for name in names]
