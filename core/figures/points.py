"""The rows that a plot shows: a bounded number, sorted into the sets that share a marker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from ..base.notation import listed
from ..base.sample import Label, Sample
from ..errors import InputError
from ..law.discovery import Discovery
from ..law.record import LawRecord
from ..law.rows import Rows, shown_positions
from .view import CROSSED, GREYED, Axis, Marks, View

# A browser's time to draw grows with each point, and more add little to what the eye sees.
MOST_POINTS = 1000
# The sets that a legend lists with ease, and the most that get a marker of their own.
_FEW_SETS, _MOST_SETS = 12, 20


@dataclass(frozen=True, eq=False)
class Points:
    """`sample` holds the rows at `positions` of a whole one with `total` rows.

    sets: what the markers stand for, where that is not the class. correlations: as in a Discovery.
    """

    sample: Sample
    positions: Integers
    total: int
    outlying: Flags
    sets: Label | None = None
    correlations: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def notes(self) -> tuple[str, ...]:
        shown = len(self.positions)
        return (f"A sample of {shown:,} of the {self.total:,} rows.",) if shown < self.total else ()


def choose_points(sample: Sample, outlying: Flags | None = None, most: int = MOST_POINTS) -> Points:
    """All rows, or a random draw with some outliers."""
    outlying = np.zeros(len(sample.y), dtype=bool) if outlying is None else outlying
    at = shown_positions(outlying, most)
    return Points(sample.take(at), at, len(sample.y), outlying[at])


def labelled(points: Points, labels: np.ndarray) -> Points:
    """With a marker for each text. `labels` has one for each row of the whole sample."""
    words, codes = np.unique(labels[points.positions].astype(str), return_inverse=True)
    return replace(points, sets=Label("", tuple(w or "(blank)" for w in words.tolist()), codes))


def points_by_series(found: Discovery) -> Points:
    """With the correlations, and with a marker for each fluid and specimen."""
    return points_of(found, found.law, MOST_POINTS)


def points_of(
    rows: Rows | Discovery, law: LawRecord, most: int, columns: Sequence[str] | None = None
) -> Points:
    """With a marker for each combination of values in the `columns`, or else in the usual ones."""
    points = choose_points(rows.sample, rows.outlying, most)
    sample, at = points.sample, points.positions
    points = replace(points, correlations={name: y[at] for name, y in rows.correlations.items()})
    keys = {each.name: each.codes for each in sample.labels}
    keys |= dict(zip(sample.names, sample.x.T, strict=True))
    if law.series and rows.series is not None:
        # Within a series, a measured property may differ a little from row to row.
        _, first, own = np.unique(rows.series[at], return_index=True, return_inverse=True)
        keys |= {name: keys[name][first][own] for name in law.series.by}
    columns = _usual_columns(law, sample, keys) if columns is None else columns
    for name in set(columns).difference(keys):
        raise InputError(f"Markers cannot stand for '{name}'. Choose from {listed(keys)}.")
    if not columns or law.classes:
        return points
    table = np.column_stack([keys[name] for name in columns])
    _, first, codes = np.unique(table, axis=0, return_index=True, return_inverse=True)
    names = (", ".join(_value(sample, name, row) for name in columns) for row in first)
    return replace(points, sets=Label("", tuple(names), codes.ravel()))


def _usual_columns(law: LawRecord, sample: Sample, keys: Mapping[str, np.ndarray]) -> list[str]:
    """Columns of words, and then those that tell the series apart, while the sets stay few."""
    needed = [*(each.name for each in law.model.categories), *(law.series.by if law.series else ())]
    needed = [name for name in needed if name in keys]
    words = sorted((e.name for e in sample.labels if e.text), key=lambda name: name not in needed)
    columns, count = list[str](), 1
    for name in [*words, *needed]:
        sets = len(np.unique(np.column_stack([keys[each] for each in (*columns, name)]), axis=0))
        if count < sets <= _FEW_SETS:
            columns, count = [*columns, name], sets
    return columns or needed[:1]


def _value(sample: Sample, name: str, row: int) -> str:
    """Such as "d = 2 cm"; or "water", since a word speaks for itself."""
    text = sample.row_name([name], row)
    value = text.removeprefix(f"{name} = ")
    return value if value[:1].isalpha() else text


def scatter(points: Points, x: Axis, y: Axis) -> View:
    """The rows against two axes, which the outliers do not stretch."""
    kept, output, sets = ~points.outlying, points.sample.output, points.sets
    if sets is None:
        codes = points.sample.y.astype(int) if output.classes else np.zeros(len(kept), dtype=int)
        sets = Label("", output.classes or ("rows",), codes)
    counts = np.bincount(sets.codes, minlength=len(sets.values))
    common = np.sort(np.argsort(-counts, kind="stable")[:_MOST_SETS])
    marks = [Marks(sets.values[c], kept & (sets.codes == c), look) for look, c in enumerate(common)]
    marks.append(Marks("all others", kept & ~np.isin(sets.codes, common), GREYED))
    marks.append(Marks("outliers", points.outlying, CROSSED))
    x, y = (replace(axis, bulk=axis.values[kept]) for axis in (x, y))
    present = tuple(each for each in marks if each.members.any())
    return View(x, y, points.sample.rows, present, notes=points.notes)
