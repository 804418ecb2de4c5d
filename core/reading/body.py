"""The data rows under a header, without the comments, notes and totals among them."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ..base.notice import Notice
from ..errors import InputError
from .cells import as_text, is_blank, is_gap, is_number, is_text
from .layout import Layout, Row, is_comment, is_summary, trimmed
from .limits import check_shape
from .numbers import RawColumn
from .table import Cell

_CHUNK_CELLS = 200_000


class Body:
    """Sorts the rows under a header, and remembers what it set aside."""

    def __init__(self, name: str, layout: Layout, width: int) -> None:
        self.name = name
        self.layout = layout
        self.width = width
        self.rows = 0
        self._aside: dict[str, list[str]] = {}
        self._short: list[int] = []
        self._labels = [i for i in range(width) if i not in layout.numeric]

    def columns(self, rows: Iterable[Row]) -> list[RawColumn]:
        kept = self._data_rows(rows)
        chunks = []
        while chunk := list(islice(kept, max(1, _CHUNK_CELLS // self.width))):
            check_shape(self.name, self.rows, self.width)
            chunks.append([RawColumn.of(cells) for cells in zip(*chunk, strict=True)])
        if len(chunks) <= 1:
            return chunks[0] if chunks else [RawColumn.of([])] * self.width
        return [RawColumn.joined(parts) for parts in zip(*chunks, strict=True)]

    def notices(self) -> list[Notice]:
        notices = []
        for what, lines in self._aside.items():
            count = f"{len(lines):,} line{'s' * (len(lines) > 1)}"
            message = f"Not read as data: {count} of {what}, such as '{lines[0][:60]}'."
            notices.append(Notice("lines_skipped", message))
        if self._short:
            message = (
                f"{len(self._short):,} of the rows, first data row {self._short[0]}, have fewer "
                "cells than the header. Their last columns were taken as gaps."
            )
            notices.append(Notice("short_rows", message))
        return notices

    def _data_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        # Whether an odd row is data or a footnote shows only when more data follows, or none.
        waiting: list[Row] = []
        numeric = self.layout.numeric
        key = numeric[0] if numeric else 0
        for row in rows:
            usual = len(row) >= self.width > key and is_number(row[key])
            if not usual or (self._labels and (is_comment(row) or is_summary(row, self._labels))):
                if all(map(is_blank, row)) or self._is_set_aside(row):
                    continue
                if numeric and not self._is_data(row):
                    waiting.append(row)
                    check_shape(self.name, self.rows + len(waiting), self.width)
                    continue
            for odd in waiting:
                if sum(not is_blank(cell) for cell in odd) == 1 and len(numeric) > 1:
                    self._set_aside("notes between the rows", odd)
                else:
                    yield self._fitted(odd)
            waiting.clear()
            yield self._fitted(row)
        for odd in waiting:
            self._set_aside("footnotes", odd)

    def _is_set_aside(self, row: Row) -> bool:
        numeric = self.layout.numeric
        if trimmed(row) in self.layout.header_rows:
            self._set_aside("repeated headers", row)
            return True
        if numeric and not self.layout.summaries_are_data and is_summary(row, [0, *self._labels]):
            self._set_aside("totals or statistics", row)
            return True
        # In a column of labels, "#12" is a label.
        is_label = 0 not in numeric and re.match(r"\s*#\w", as_text(row[0])) and self._is_data(row)
        if is_comment(row) and not is_label:
            self._set_aside("comments", row)
            return True
        return all(re.fullmatch(r"[-=_:+]{3,}|", as_text(cell)) for cell in row)

    def _is_data(self, row: Row) -> bool:
        cells = [row[i] for i in self.layout.numeric if i < len(row)]
        numbers, texts = sum(map(is_number, cells)), sum(map(is_text, cells))
        if texts or (len(row) < self.width and is_text(row[0])):
            return numbers >= texts and 2 * (numbers + texts) > len(self.layout.numeric)
        return numbers > 0 or any(is_gap(cell) and not is_blank(cell) for cell in cells)

    def _set_aside(self, what: str, row: Row) -> None:
        lines = self._aside.setdefault(what, [])
        lines.append("" if lines else " ".join(filter(None, trimmed(row))))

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
