"""Checking a zipped workbook before it is unpacked in memory.

The workbook reader lays a sheet out as a full rectangle, and copies a shared text into each of its
cells. So a few far-flung cells, or one long text, can take as much memory as a zip bomb does.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from ..errors import InputError
from .damage import refusing_damage
from .limits import check_bytes

_MOST_CELLS = 30_000_000
# A sheet that spans more cells than this must fill one in twenty of them.
_SPARSE_CELLS, _SPARSEST = 2_000_000, 20
_LONG_TEXT = 200
_CHUNK = 1 << 22
_CELL = rb"""<(?:\w+:)?c\s[^<>]{0,200}?\br=["']([A-Za-z]{1,8})(\d{1,9})["'][^<>]*+(?<!/)>"""
_FILLED_CELL = re.compile(_CELL)
_FORMULA = rb"\s*+<(?:\w+:)?f\b[^<>]*+>(?:[^<>]*+</(?:\w+:)?f>)?\s*+"
_UNSAVED = re.compile(
    rb"""(?!<[^<>]{0,200}t=["']str)""" + _CELL + _FORMULA + rb"(?:<v ?/>|<v></v>)?\s*+</(?:\w+:)?c>"
)
_SHARED = re.compile(rb"""\bt=["']s["'][^<>]{0,200}+>\s*+<(?:\w+:)?v>(\d{1,9})<""")


@dataclass
class Sheet:
    """`unsaved` counts the formulas without a value in each column, from 1.

    merged: the first and the last (row, column) of each merged cell, from 0. Only of OpenDocument,
    for which the workbook reader does not give them.
    """

    rows: int = 0
    columns: int = 0
    filled: int = 0
    text_bytes: int = 0
    unsaved: Counter[int] = field(default_factory=Counter)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def check_archive(data: bytes, name: str) -> dict[str, Sheet]:
    """What the archive tells of each sheet, by its title."""
    damaged = f"{name} is a damaged workbook or archive. Save it again, or save it as CSV."
    with refusing_damage(damaged), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_bytes(name, sum(member.file_size for member in members), " when unpacked")
        titles, lengths = _titles(archive), _text_lengths(archive)
        sheets: dict[str, Sheet] = {}
        # Each member is read to its end, which fails if it is larger than it claims.
        for member in members:
            with archive.open(member) as stream:
                if member.filename == "content.xml":
                    sheets |= _ods_sheets(stream)
                else:
                    title = titles.get(member.filename.rpartition("/")[2], member.filename)
                    sheets[title] = _xlsx_sheet(stream, lengths)
    check_bytes(name, sum(sheet.text_bytes for sheet in sheets.values()), " of text when unpacked")
    for title, sheet in sheets.items():
        cells = sheet.rows * sheet.columns
        if cells > min(_MOST_CELLS, max(_SPARSE_CELLS, _SPARSEST * sheet.filled)):
            raise InputError(
                f"The sheet '{title}' of {name} spans {sheet.rows:,} rows and {sheet.columns:,} "
                f"columns, and fills {sheet.filled:,} cells. The limit is {_MOST_CELLS:,} cells, "
                f"or {_SPARSE_CELLS:,} if nearly all are empty. Delete stray cells far from the "
                "table, or save it as CSV."
            )
    return sheets


def _parse(archive: zipfile.ZipFile, member: str, parser: expat.XMLParserType) -> None:
    if member in archive.namelist():
        with archive.open(member) as stream:
            parser.ParseFile(stream)


def _titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of the sheet that each file holds."""
    names, files = {}, {}

    def start(_: str, attributes: dict[str, str]) -> None:
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if {"name", "id"} <= plain.keys():
            names[plain["id"]] = plain["name"]
        elif {"Target", "Id"} <= plain.keys():
            files[plain["Target"].rpartition("/")[2]] = plain["Id"]

    for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        _parse(archive, member, parser)
    return {file: names[key] for file, key in files.items() if key in names}


def _text_lengths(archive: zipfile.ZipFile) -> dict[int, int]:
    """Of the long shared texts, by their places."""
    lengths: Counter[int] = Counter()
    place = -1

    def start(tag: str, _: dict[str, str]) -> None:
        nonlocal place
        if tag.rpartition(":")[2] == "si":
            if lengths[place] < _LONG_TEXT:
                del lengths[place]
            place += 1

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.CharacterDataHandler = lambda text: lengths.update({place: len(text)})
    _parse(archive, "xl/sharedStrings.xml", parser)
    return {key: length for key, length in lengths.items() if length >= _LONG_TEXT}


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """Pieces that end between two cells."""
    carried = b""
    while chunk := stream.read(_CHUNK):
        cut = chunk.rfind(b"c>") + 2 if b"c>" in chunk else max(len(chunk) - 500, 0)
        yield carried + chunk[:cut]
        carried = chunk[cut:]
    yield carried


def _xlsx_sheet(stream: IO[bytes], lengths: dict[int, int]) -> Sheet:
    sheet = Sheet()
    for chunk in _chunks(stream):
        if found := _FILLED_CELL.findall(chunk):
            letters, numbers = zip(*found, strict=True)
            sheet.rows = max(sheet.rows, *map(int, set(numbers)))
            sheet.columns = max(sheet.columns, *map(_column_number, set(letters)))
            sheet.filled += len(found)
        if b"f>" in chunk:
            sheet.unsaved.update(_column_number(each) for each, _ in _UNSAVED.findall(chunk))
        if lengths:
            sheet.text_bytes += sum(lengths.get(int(each), 0) for each in _SHARED.findall(chunk))
    return sheet


def _column_number(letters: bytes) -> int:
    return sum(26**i * (code - 64) for i, code in enumerate(reversed(letters.upper())))


def _ods_sheets(stream: IO[bytes]) -> dict[str, Sheet]:
    """With the repeats by which OpenDocument shortens equal cells."""
    sheets: dict[str, Sheet] = {}
    sheet, row, column, height, copies = Sheet(), 0, 0, 1, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, column, height, copies
        if tag == "table:table":
            sheet, row = sheets.setdefault(attributes.get("table:name", ""), Sheet()), 0
        elif tag == "table:table-row":
            height = int(attributes.get("table:number-rows-repeated", 1))
            row, column = row + height, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            width = int(attributes.get("table:number-columns-repeated", 1))
            column, copies = column + width, width * height
            if "office:value-type" in attributes or "office:value" in attributes:
                sheet.rows, sheet.columns = max(sheet.rows, row), max(sheet.columns, column)
                sheet.filled += copies
                if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                    sheet.merged.append(((row - 1, column - 1), (row + span - 2, column - 1)))
            elif "table:formula" in attributes:
                sheet.unsaved[column] += height

    def text(words: str) -> None:
        sheet.text_bytes += copies * len(words.strip())

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.ParseFile(stream)
    return sheets
