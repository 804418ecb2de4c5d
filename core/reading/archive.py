"""Checking a zipped workbook before it is unpacked in memory.

The workbook reader lays a sheet out as a full rectangle, so a few far-flung cells can take as
much memory as a zip bomb does.
"""

import io
import re
import zipfile
import zlib
from typing import IO
from xml.parsers import expat

from ..errors import InputError
from .limits import check_bytes

_MOST_CELLS = 30_000_000
_CHUNK = 1 << 22
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")


def check_archive(data: bytes, name: str) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            check_bytes(name, sum(member.file_size for member in members), " when unpacked")
            # Each member is read to its end, which fails if it is larger than it claims.
            for member in members:
                with archive.open(member) as stream:
                    is_open_document = member.filename == "content.xml"
                    rows, columns = (_ods_extent if is_open_document else _xlsx_extent)(stream)
                if rows * columns > _MOST_CELLS:
                    raise InputError(
                        f"A sheet of {name} spans {rows:,} rows and {columns:,} columns, and the "
                        f"limit is {_MOST_CELLS:,} cells. Delete stray cells far from the table, "
                        "or save it as CSV."
                    )
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError,
            ValueError) as error:  # fmt: skip
        raise InputError(
            f"{name} is a damaged workbook or archive. Save it again, or save it as CSV."
        ) from error


def _xlsx_extent(stream: IO[bytes]) -> tuple[int, int]:
    rows, columns, carried = 0, 0, b""
    while chunk := stream.read(_CHUNK):
        found = _FILLED_CELL.findall(carried + chunk)
        carried = chunk[-500:]
        if found:
            letters, numbers = zip(*found, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(_column_number, set(letters)))
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum(26**i * (code - 64) for i, code in enumerate(reversed(letters.upper()[:8])))


def _ods_extent(stream: IO[bytes]) -> tuple[int, int]:
    """The largest sheet, counting the repeats by which OpenDocument shortens equal cells."""
    largest = extent = (0, 0)
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal largest, extent, row, column
        if tag == "table:table":
            row, extent = 0, (0, 0)
        elif tag == "table:table-row":
            row += int(attributes.get("table:number-rows-repeated", 1))
            column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "office:value" in attributes:
                extent = (row, max(extent[1], column))
                largest = max(largest, extent, key=lambda each: each[0] * each[1])

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(stream)
    return largest
