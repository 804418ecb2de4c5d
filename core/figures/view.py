"""The description of a plot, from which it is drawn on screen, printed, and listed."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Integers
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

    @classmethod
    def of_names(cls, title: str, names: Iterable[str]) -> "Axis":
        return cls(np.zeros(0), Title(title), tuple(names))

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
        if self.scale or self.classes or (self._fitted < 0).any():
            return self.scale == "log" and not self.classes
        return self.decades > (_DECADES if self._fitted.all() else _DECADES_WITH_ZEROS)

    @property
    def has_steps(self) -> bool:
        """Whether it is logarithmic, and short enough for ticks such as 10, 20, 50 and 100."""
        return self.logarithmic and self.decades < 2 and abs(np.log10(self.limits) - 1).max() < 5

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
class View:
    """rows: each point's number in the table. shades: from 0 to 1, in place of the marks' colours.

    heading: what the shades stand for. cells: (down, across) numbers, between axes of classes.
    regions: the edges of cells across and up, and (up, across) the class in each, or NaN for none.
    bars: their edges and heights. Only the screen has bars.
    """

    x: Axis
    y: Axis
    rows: Integers = field(default_factory=lambda: np.zeros(0, dtype=int))
    marks: tuple[Marks, ...] = ()
    curves: tuple[Curve, ...] = ()
    spans: tuple[Span, ...] = ()
    notes: tuple[str, ...] = ()
    shades: Floats | None = None
    heading: Title | None = None
    regions: tuple[Floats, Floats, Floats] | None = None
    bars: tuple[Floats, Floats] | None = None
    cells: Floats | None = None

    @property
    def caption(self) -> str:
        """The notes, and how many rows cannot be seen."""
        titles = (self.x.title, self.y.title, self.heading or Title(""))
        notes = [*(each.note for each in titles), *self.notes]
        x, y = (each.values.clip(*each.limits) == each.values for each in (self.x, self.y))
        for crossed, noun in ((False, "Rows"), (True, "Outliers")):
            own = (each.members for each in self.marks if (each.look == CROSSED) == crossed)
            if lost := sum(np.sum(rows & ~(x & y)) for rows in own):
                notes.append(f"{noun} off the axes: {lost:,}.")
        return " ".join(filter(None, notes))

    @property
    def texts(self) -> list[str]:
        """All words that it shows."""
        titles = [each.text for each in (self.x.title, self.y.title, self.heading) if each]
        names = [each.name for each in self.marks] + [each.name for each in self.curves]
        return [*titles, *names, *self.y.classes, self.caption]

    def table(self) -> pd.DataFrame:
        """All that is plotted. Each text starts with a word of ours, so it cannot be a formula."""
        x, y = f"x: {self.x.title.text}", f"y: {self.y.title.text}"
        errors = {"x error": self.x.errors, "y error": self.y.errors}
        points = pd.DataFrame({"row": self.rows, x: self.x.values, y: self.y.values, **errors})
        parts = [(f"points: {each.name}", points[each.members]) for each in self.marks]
        for curve in self.curves:
            edges = dict(zip(("y low", "y high"), curve.band or (), strict=False))
            parts.append((f"curve: {curve.name}", pd.DataFrame({x: curve.x, y: curve.y, **edges})))
        parts += [(f"band: {s.name}", pd.DataFrame({x: [s.low, s.high]})) for s in self.spans]
        if self.cells is not None:
            parts.append(("points: classes, counted from 0", points))
        table = pd.concat([part.rename(index=lambda _, name=name: name) for name, part in parts])
        return table.dropna(axis=1, how="all")


def wrapped(text: str, width: int) -> list[str]:
    """The lines of a text that is no wider than `width`. A product may break after a dot."""
    text = "".join(character if character.isprintable() else " " for character in text)
    lines = textwrap.wrap(text.replace("·", "· "), width, max_lines=6, placeholder="…")
    return [line.replace("· ", "·") for line in lines]
