"""The description of a plot, from which it is drawn on screen, printed, and listed."""

import textwrap
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Integers
from ..base.notation import listed
from .titles import Title

# Looks count from 0, and each renderer has a colour and a shape for each. These two are set apart.
GREYED, CROSSED = -1, -2
# Shares of an axis: the space beside the points, and how far it stretches to show an outlier.
_MARGIN, _STRETCH = 0.06, 0.2
# Powers of ten that make an axis logarithmic. It takes more if that hides the rows at zero.
_DECADES, _DECADES_WITH_ZEROS = 1, 3


@dataclass(frozen=True, eq=False)
class Axis:
    """The points' `values` along one direction, with their standard `errors` if any are stated.

    classes: the names of the values 0, 1, 2, …, on the axis of an outcome.
    bulk: the values to which it is fitted, if not all. scale: "linear", "log", or None to choose.
    """

    values: Floats
    title: Title
    classes: tuple[str, ...] = ()
    errors: Floats | None = None
    bulk: Floats | None = None
    scale: str | None = None

    @cached_property
    def _fitted(self) -> Floats:
        values = self.values if self.bulk is None else self.bulk
        return values[np.isfinite(values)]

    @property
    def decades(self) -> float:
        """How many powers of ten the positive values span."""
        logs = np.log10(self._fitted[self._fitted > 0])
        return float(np.ptp(logs)) if len(logs) else 0.0

    @property
    def logarithmic(self) -> bool:
        if self.classes or (self.scale is None and (self._fitted < 0).any()):
            return False
        if self.scale:
            return self.scale == "log"
        return self.decades > (_DECADES if self._fitted.all() else _DECADES_WITH_ZEROS)

    @cached_property
    def limits(self) -> Floats:
        """Its two ends."""
        if self.classes:
            return np.array([-0.5, len(self.classes) - 0.5])
        bulk, every = self._fitted, self.values
        if self.logarithmic:
            bulk, every = np.log10(bulk[bulk > 0]), np.log10(every[every > 0])
        low, high = (bulk.min(), bulk.max()) if len(bulk) else (0.0, 1.0)
        near = np.append(every[abs(every - every.clip(low, high)) < _STRETCH * (high - low)], bulk)
        low, high = near.min(initial=low), near.max(initial=high)
        margin = _MARGIN * (high - low if high - low > 1e-12 * abs(high) else abs(high) or 1.0)
        ends = np.array([low - margin, high + margin])
        return 10**ends if self.logarithmic else ends

    @property
    def places(self) -> Floats:
        """The values; those of classes moved a little apart, so that each row can be seen."""
        if not self.classes:
            return self.values
        return self.values + 0.6 * (np.arange(len(self.values)) * 0.618034 % 1 - 0.5)

    @property
    def inside(self) -> Flags:
        return (self.values >= self.limits[0]) & (self.values <= self.limits[1])


@dataclass(frozen=True, eq=False)
class Marks:
    """The points that share a marker. They are true in `members`."""

    name: str
    members: Flags
    look: int


@dataclass(frozen=True, eq=False)
class Curve:
    """Curves of one name are one entry of the legend.

    Its colour is that of a `look`, or a `shade` from 0 to 1, or else the law's. `dash` 0 is solid.
    band: the heights of the lower and the upper edge of a band along it.
    """

    name: str
    x: Floats
    y: Floats
    look: int | None = None
    shade: float | None = None
    dash: int = 0
    band: tuple[Floats, Floats] | None = None


@dataclass(frozen=True)
class Span:
    """An upright band over a stretch of the horizontal axis."""

    name: str
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Regions:
    """x, y: the edges of cells. classes: (up, across) the class in each, or NaN for none."""

    x: Floats
    y: Floats
    classes: Floats


@dataclass(frozen=True, eq=False)
class View:
    """rows: each point's number in the table. shades: from 0 to 1, in place of the marks' colours.

    heading: what the shades stand for. cells: (down, across) numbers, between axes of classes.
    """

    x: Axis
    y: Axis
    rows: Integers
    marks: tuple[Marks, ...] = ()
    curves: tuple[Curve, ...] = ()
    spans: tuple[Span, ...] = ()
    notes: tuple[str, ...] = ()
    shades: Floats | None = None
    heading: Title | None = None
    regions: Regions | None = None
    cells: Floats | None = None

    @property
    def caption(self) -> str:
        """The notes, and how many rows cannot be seen."""
        lost = ~(self.x.inside & self.y.inside)
        outlying = [each.members for each in self.marks if each.look == CROSSED]
        outliers = np.sum(lost & np.any(outlying, axis=0))
        counts = {"outlier": outliers, "row": lost.sum() - outliers}
        words = [f"{n:,} {noun}{'s' if n > 1 else ''}" for noun, n in counts.items() if n]
        return " ".join([*self.notes, *([f"Off the axes: {listed(words)}."] if words else [])])

    def table(self) -> pd.DataFrame:
        """All that is plotted. Each text starts with a word of ours, so it cannot be a formula."""
        x, y = f"x: {self.x.title.text}", f"y: {self.y.title.text}"
        points = pd.DataFrame({"row": self.rows, x: self.x.values, y: self.y.values})
        points = points.assign(**{"x error": self.x.errors, "y error": self.y.errors})
        parts = [(f"points: {each.name}", points[each.members]) for each in self.marks]
        for curve in self.curves:
            edges = dict(zip(("y low", "y high"), curve.band or (), strict=False))
            parts.append((f"curve: {curve.name}", pd.DataFrame({x: curve.x, y: curve.y, **edges})))
        parts += [(f"band: {s.name}", pd.DataFrame({x: [s.low, s.high]})) for s in self.spans]
        if self.cells is not None:
            for name, counts in zip(self.y.classes, self.cells, strict=True):
                columns = [f"taken for {each}" for each in self.x.classes]
                parts.append((f"class: {name}", pd.DataFrame([counts], columns=columns)))
        table = pd.concat([part.rename(index=lambda _, name=name: name) for name, part in parts])
        return table.dropna(axis=1, how="all")


def wrapped(text: str, width: int) -> list[str]:
    """The lines of a text that is no wider than `width`. A product may break after a dot."""
    text = "".join(character if character.isprintable() else " " for character in text)
    lines = textwrap.wrap(text.replace("·", "· "), width, max_lines=6, placeholder="…")
    return [line.replace("· ", "·") for line in lines]
