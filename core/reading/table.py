"""A table as it was found in a file: named columns, still in their own units."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import pyarrow as pa

from ..base.arrays import Floats, Integers, frozen
from ..base.notice import Notice
from ..errors import Choice
from ..units.suggestions import says_difference
from ..units.unit import unit_or_none

if TYPE_CHECKING:
    import pandas as pd

# A cell of a text file is text. A workbook's or a frame's may be a number already.
Cell = str | float
Kind = Literal["number", "text", "date", "empty"]
LineRole = Literal["header", "unit", "scale", "data", "skipped", "empty"]


@dataclass(frozen=True)
class Line:
    number: int
    role: LineRole
    text: str


@dataclass(frozen=True)
class Question:
    """A doubt about the reading. The last of the `choices` takes the file as it stands.

    It stops an analysis `when` one of its `columns` is "used", or lacks a "unit", or is the
    "output" beside another as an input, or else "always". No `columns` means any.
    """

    code: str
    message: str
    choices: tuple[Choice, ...]
    when: Literal["used", "unit", "output", "always"]
    columns: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Column:
    """`name` is unique in its table, and is `header` without `unit`.

    values: (rows,) as written, NaN for a gap or for text.
    text: (rows,) the cells, kept where some are not numbers.
    bad: positions of the cells of a number column that are neither numbers nor gaps.
    cell_units, cell_unit_index: the units written in cells, and (rows,) each cell's, or -1.
    doubt: a cell such as "1,234" whose separator nothing in the file explains.
    possible_unit: a part of the name that may be its unit, such as the "mm" of "d_mm".
    second_unit: what the unit row says, where the header spells the unit otherwise.
    spreads: (rows,) the uncertainty that a cell states after ±, in the cell's unit, or NaN.
    group: the header that spans this column and others, in the row above.
    is_duration: the values are seconds, whatever unit is given to the column.
    aside: why the column is no variable, unless the user makes it one.
    """

    name: str
    header: str
    kind: Kind
    values: Floats
    unit: str | None = None
    text: pa.Array | None = None
    bad: tuple[int, ...] | Integers = ()
    cell_units: tuple[str, ...] = ()
    cell_unit_index: Integers | None = None
    doubt: str | None = None
    possible_unit: str | None = None
    second_unit: str | None = None
    spreads: Floats | None = None
    group: str = ""
    is_duration: bool = False
    aside: str = ""

    def __post_init__(self) -> None:
        for array in (self.values, self.bad, self.cell_unit_index, self.spreads):
            if isinstance(array, np.ndarray):
                frozen(array)

    def take(self, positions: Integers) -> "Column":
        index, spreads = self.cell_unit_index, self.spreads
        return replace(
            self,
            values=self.values[positions],
            text=None if self.text is None else self.text.take(positions),
            bad=np.flatnonzero(np.isin(positions, self.bad)),
            cell_unit_index=None if index is None else index[positions],
            spreads=None if spreads is None else spreads[positions],
        )

    def cell(self, position: int) -> str:
        """The cell as text, for a message."""
        text = None if self.text is None else self.text[int(position)].as_py()
        value = self.values[position]
        return text or ("" if np.isnan(value) else f"{value:.12g}")

    def shown(self, count: int) -> Floats | list[Cell]:
        """The first cells, in the column's `unit`. One that cannot be converted shows its own."""
        if self.cell_unit_index is None:
            return self.values[:count] if self.text is None else [*map(self.cell, range(count))]
        ways = [conversion(each, self.unit, self.name) for each in self.cell_units]
        index = self.cell_unit_index[:count]
        factors, offsets = np.array([*ways, (1.0, 0.0)])[index].T
        values = self.values[:count] * factors + offsets
        cells: list[Cell] = [float(f"{value:.14g}") for value in values.tolist()]
        for i in np.flatnonzero(np.isnan(values)).tolist():
            is_bare = index[i] >= 0 and not (self.text is not None and self.text[i].as_py())
            if cell := self.cell(i):
                cells[i] = f"{cell} {self.cell_units[index[i]]}" if is_bare else cell
        return cells


def conversion(source: str, target: str | None, name: str) -> tuple[float, float]:
    """The factor and the offset from one unit to another. NaN where that takes a decision."""
    old, new = unit_or_none(source), unit_or_none(target) if target else None
    if old and new:
        if says_difference(name):
            old, new = old.as_difference(), new.as_difference()
        is_plain = {old.scale, new.scale} <= {"ratio", "degrees"} and old.turn == new.turn
        if is_plain and old.dimension == new.dimension:
            return old.factor / new.factor, (old.offset - new.offset) / new.factor
    return np.nan, np.nan


@dataclass(frozen=True, eq=False)
class Table:
    """`head` is the first rows of the file as cells, titles and header included.

    lines: the top of the file as it stands, with what each line was taken for.
    series: the column that tells stacked files or sheets apart.
    stated: values that hold for all rows, as lines above the header give them; one row each.
    dimensions: a dimension matrix or a list of units that came among the files.
    """

    name: str
    columns: tuple[Column, ...]
    notices: tuple[Notice, ...] = ()
    head: tuple[tuple[Cell, ...], ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    lines: tuple[Line, ...] = ()
    questions: tuple[Question, ...] = ()
    series: str | None = None
    stated: tuple[Column, ...] = ()
    dimensions: "Table | None" = None

    @property
    def rows(self) -> int:
        return len(self.columns[0].values)

    @property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @property
    def headers(self) -> dict[str, str]:
        """Each column's header as it was written, by the column's name."""
        return {column.name: column.header for column in self.columns}

    def take(self, positions: Integers) -> "Table":
        return replace(self, columns=tuple(column.take(positions) for column in self.columns))

    def noting(self, code: str, message: str) -> "Table":
        return replace(self, notices=(*self.notices, Notice(code, message)))

    def asking(self, question: Question) -> "Table":
        return replace(self, questions=(*self.questions, question))

    def preview(self, rows: int = 100) -> "pd.DataFrame":
        """The first rows as they were read, indexed by data row from 1."""
        import pandas as pd

        count = min(rows, self.rows)
        shown = {
            column.name + (f" [{column.unit}]" if column.unit else ""): column.shown(count)
            for column in self.columns
        }
        return pd.DataFrame(shown, index=pd.RangeIndex(1, count + 1, name="row"))
