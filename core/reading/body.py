"""The data rows under a header, without the comments, notes and totals among them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from ..base.notice import Notice
from ..errors import InputError
from .blocks import Blocks
from .cells import as_text, is_blank, is_gap, is_number, is_text
from .layout import Layout
from .limits import check_shape
from .numbers import RawColumn
from .rows import Numbered, Row, holds_values, is_comment, is_empty, is_summary, quoted, trimmed
from .table import Cell, LineRole

_CHUNK_CELLS = 200_000
_MOST_ROLES = 1000


class Body:
    """Sorts the rows under a header, and remembers what it set aside.

    roles: those of the first lines that are no data, by their numbers.
    totals: for each row of totals or statistics, the number of data rows above it.
    other: the header of another table, at which this one ended. `other_rows` counts its rows.
    """

    def __init__(self, name: str, layout: Layout) -> None:
        self.name = name
        self.layout = layout
        self.width = len(layout.headers)
        self.rows = 0
        self.blocks = Blocks(name, layout)
        self.roles: dict[int, LineRole] = {}
        self.totals: list[int] = []
        self.other: Numbered | None = None
        self.other_rows = 0
        self._aside: dict[str, tuple[int, Numbered]] = {}
        self._short: list[int] = []
        self._labels = [i for i in range(self.width) if i not in layout.numeric]

    def columns(self, rows: Iterable[Numbered]) -> list[RawColumn]:
        kept = self._data_rows(iter(rows))
        chunks = []
        while chunk := list(islice(kept, max(1, _CHUNK_CELLS // self.width))):
            check_shape(self.name, self.rows, self.width)
            chunks.append([RawColumn.of(cells) for cells in zip(*chunk, strict=True)])
        if self.other:
            self.other_rows += sum(any(map(is_number, row)) for _, row in rows)
        if len(chunks) <= 1:
            return chunks[0] if chunks else [RawColumn.of([])] * self.width
        return [RawColumn.joined(parts) for parts in zip(*chunks, strict=True)]

    def notices(self) -> list[Notice]:
        notices = []
        for what, (count, (line, row)) in self._aside.items():
            lines = f"{count:,} line{'s' * (count > 1)}"
            message = f"Not read as data: {lines} of {what}, such as {quoted(row)} in line {line}."
            notices.append(Notice("lines_skipped", message))
        if self._short:
            message = (
                f"{len(self._short):,} of the rows, first data row {self._short[0]}, have fewer "
                "cells than the header. Their last columns were taken as gaps."
            )
            notices.append(Notice("short_rows", message))
        return notices

    def _data_rows(self, rows: Iterator[Numbered]) -> Iterator[Row]:
        # Whether an odd row is data or a footnote shows only when more data follows, or none.
        waiting: list[Numbered] = []
        heading: Numbered | None = None
        key = self._key()
        for line, row in () if self.other else rows:
            usual = len(row) >= self.width > key and is_number(row[key])
            if heading and any(map(is_number, row)) and not is_comment(row):
                if self.blocks.heads_another_table(heading[1], row):
                    self.other, self.other_rows = heading, 1
                    break
                heading = None
            if not usual or (self._labels and (is_comment(row) or is_summary(row, self._labels))):
                if is_empty(row):
                    continue
                if self._starts_block(line, row):
                    key, heading = self._key(), None
                    continue
                if self.rows and self.blocks.may_be_header(row):
                    heading = heading or (line, row)
                if what := self._what_aside(row):
                    self._set_aside(what, line, row)
                    continue
                if self.layout.numeric and not self._is_data(row):
                    waiting.append((line, row))
                    check_shape(self.name, self.rows + len(waiting), self.width)
                    continue
            yield from self._settled(waiting)
            yield self._fitted(row)
        for odd in waiting:
            if not self.other or odd[0] < self.other[0]:
                self._set_aside("footnotes", *odd)

    def _key(self) -> int:
        return self.layout.numeric[0] if self.layout.numeric else 0

    def _settled(self, waiting: list[Numbered]) -> Iterator[Row]:
        for line, odd in waiting:
            if sum(not is_blank(cell) for cell in odd) == 1 and len(self.layout.numeric) > 1:
                self._set_aside("notes between the rows", line, odd)
            else:
                yield self._fitted(odd)
        waiting.clear()

    def _starts_block(self, line: int, row: Row) -> bool:
        """Whether the row is a header or a unit row, the same as the first or not."""
        before = self.blocks.current
        if not (role := self.blocks.meet(row, line, self.rows)):
            return False
        if self.blocks.current == before:
            self._set_aside("repeated headers", line, row)
        elif len(self.roles) < _MOST_ROLES:
            self.roles[line] = role
        self.layout = replace(self.layout, numeric=self.blocks.current.numeric)
        self._labels = [i for i in range(self.width) if i not in self.layout.numeric]
        return True

    def _what_aside(self, row: Row) -> str | None:
        numeric = self.layout.numeric
        if trimmed(row) in self.layout.header_rows:
            return "repeated headers"
        if numeric and not self.layout.summaries_are_data and is_summary(row, [0, *self._labels]):
            self.totals.append(self.rows)
            return "totals or statistics"
        # In a column of labels, "#12" is a label.
        is_label = 0 not in numeric and re.match(r"\s*#\w", as_text(row[0])) and self._is_data(row)
        if is_comment(row) and not is_label:
            return "comments"
        is_rule = all(re.fullmatch(r"[-=_:+]{3,}|", as_text(cell)) for cell in row)
        return "rules" if is_rule else None

    def _is_data(self, row: Row) -> bool:
        cells = [row[i] for i in self.layout.numeric if i < len(row)]
        numbers, texts = sum(map(is_number, cells)), sum(map(is_text, cells))
        if texts or (len(row) < self.width and is_text(row[0])):
            return numbers >= texts and 2 * (numbers + texts) > len(self.layout.numeric)
        return numbers > 0 or any(is_gap(cell) and not is_blank(cell) for cell in cells)

    def _set_aside(self, what: str, line: int, row: Row) -> None:
        """The example that is kept is the first line that holds numbers or units, if one does."""
        if len(self.roles) < _MOST_ROLES:
            self.roles[line] = "skipped"
        if what == "rules":
            return
        count, example = self._aside.get(what, (0, (line, row)))
        if count < _MOST_ROLES and not holds_values(example[1]) and holds_values(row):
            example = line, row
        self._aside[what] = count + 1, example

    def _fitted(self, row: Row) -> Row:
        self.rows += 1
        if len(row) == self.width:
            return row
        if len(row) < self.width:
            if len(row) < len(trimmed(self.layout.headers)):
                self._short.append(self.rows)
            padding: list[Cell] = [""] * (self.width - len(row))
            return [*row, *padding]
        extra = [cell for cell in row[self.width :] if not is_blank(cell)]
        if extra and not is_comment(extra):
            raise InputError(
                f"Data row {self.rows} of {self.name} has {len(trimmed(row))} cells, but the "
                f"header has {self.width}: '{' | '.join(trimmed(row))[:80]}'. Name every "
                "column, and put quotes around any cell that holds the separator, such as a "
                "decimal comma."
            )
        return row[: self.width]
