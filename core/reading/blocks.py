"""Headers further down a file: the same columns in other units or another order, or other ones."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Integers
from ..errors import InputError
from ..units.recognition import Likeness, likeness
from .cells import as_text, is_number, is_text
from .headers import Header, split_headers
from .heading import header_cells, is_unit_row, unit_cells
from .layout import Layout
from .rows import Row, cells_at, is_comment, trimmed
from .table import LineRole

_MOST_KINDS = 100


@dataclass(frozen=True)
class Block:
    headers: tuple[str, ...]
    units: tuple[str, ...]
    numeric: tuple[int, ...]


class Blocks:
    """`lines` has the first line of each kind of block after the first."""

    def __init__(self, name: str, layout: Layout) -> None:
        self.name = name
        self.first = self.current = Block(layout.headers, layout.units, layout.numeric)
        self.lines: dict[Block, int] = {}
        self._starts = {0: self.first}
        self._own = split_headers(layout.headers, layout.units)
        self._names = {self._own[i].name for i in layout.numeric if i < len(self._own)} - {""}

    def meet(self, row: Row, line: int, rows: int) -> LineRole | None:
        """If the row heads these columns, its role. It then holds from the data row `rows` on."""
        width = len(self.first.headers)
        if not self._names or len(trimmed(row)) > width or not any(map(is_text, row)):
            return None
        cells = header_cells(row, width)[:width]
        role: LineRole = "header"
        if all(any(name in cell for cell in cells) for name in self._names) and (
            block := self._headed(cells)
        ):
            self.current = block
        elif self._is_unit_row(cells):
            role = "unit"
            self.current = replace(self.current, units=unit_cells(cells))
        else:
            return None
        self._starts[rows] = self.current
        self.lines.setdefault(self.current, line)
        if len(self.lines) > _MOST_KINDS:
            raise InputError(
                f"{self.name} has over {_MOST_KINDS} different headers, the last in line {line}. "
                "Give its rows under one header."
            )
        return role

    def may_be_header(self, row: Row) -> bool:
        cells = [cell for cell in trimmed(row) if cell]
        return len(set(cells)) == len(cells) > 1 and all(map(is_text, cells))

    def heads_another_table(self, header: Row, first: Row) -> bool:
        """By its units or names, or by a width that it shares with the `first` row under it."""
        found = [each for each in split_headers(header_cells(header, 0)) if each.name]
        marked = sum(
            each.name in self._names or likeness(each.unit or "") >= Likeness.POSSIBLE
            for each in found
        )
        width = len(trimmed(header))
        fits = width == len(trimmed(first)) and 2 * sum(map(is_number, first)) >= width
        is_new = width != len(trimmed(self.first.headers)) and not is_comment(header)
        return fits and (is_new or 2 * marked > len(found))

    def kinds(self, rows: int) -> dict[Block, Integers]:
        """The positions of the data rows under each kind of header."""
        starts, found = [*self._starts, rows], dict[Block, list[Integers]]()
        for start, end, block in zip(starts, starts[1:], self._starts.values(), strict=False):
            if end > start:
                found.setdefault(block, []).append(np.arange(start, end))
        return {block: np.concatenate(parts) for block, parts in found.items()}

    def _headed(self, cells: list[str]) -> Block | None:
        found = split_headers(cells)
        if not self._names <= {each.name for each in found}:
            return None
        if all(_is_same(self._own[i], found[i]) for i in self.first.numeric if i < len(found)):
            return self.first
        numeric = tuple(i for i, each in enumerate(found) if each.name in self._names)
        # A unit row that is not repeated still holds.
        units = {each.name: each.unit or "" for each in self._own} if self.first.units else {}
        carried = tuple("" if each.unit else units.get(each.name, "") for each in found)
        return Block(tuple(cells), carried, numeric)

    def _is_unit_row(self, cells: list[str]) -> bool:
        numeric = self.current.numeric
        units = [as_text(unit) for unit in cells_at(unit_cells(cells), numeric) if unit]
        is_full = 2 * len(units) > len(numeric) and (len(set(units)) > 1 or len(units[0]) > 1)
        are_units = all(likeness(unit) and not unit.endswith("]") for unit in units)
        return is_full and are_units and is_unit_row(cells, numeric)


def _is_same(first: Header, later: Header) -> bool:
    return later.name == first.name and later.unit in (first.unit, None)
