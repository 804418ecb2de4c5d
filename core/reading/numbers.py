"""Whole columns of cells to numbers, without a loop over the cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrays import Flags, Floats, Integers
from ..units.recognition import Likeness, likeness
from .cells import DATE, GAPS, NUMBER, RESPELLABLE, SPACES, SUPERSCRIPTS, TRANSLATION, respelled
from .table import Cell

_MOST_CELL_UNITS = 40
_GAPS = pa.array(sorted(GAPS))

# 1.234 and 1,234 are each either about one or about a thousand.
_DOUBTFUL = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_POINT_DECIMAL = r"^(?:[0-9]*|[1-9][0-9]{0,2}(?:,[0-9]{2,3})*,[0-9]{3})(?:\.[0-9]*)?$"
_COMMA_DECIMAL = r"^(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]*)?$"


@dataclass(frozen=True)
class RawColumn:
    """(rows,) cells: `text`, or `numbers`, or both, with "" and NaN where the other has the cell.

    Reading takes `numbers` over, and may change them. `mark` is the decimal mark with which they
    were read from text, if they were. `is_duration` says that they are seconds.
    """

    text: pa.Array | None = None
    numbers: Floats | None = None
    mark: str = ""
    is_duration: bool = False

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "RawColumn":
        try:
            return cls(pa.array(cells, pa.large_string(), from_pandas=False))
        except (pa.ArrowTypeError, pa.ArrowInvalid):
            text = [cell if isinstance(cell, str) else "" for cell in cells]
            numbers = np.array([np.nan if isinstance(cell, str) else cell for cell in cells])
            return cls(pa.array(text, pa.large_string()) if any(text) else None, numbers)

    @classmethod
    def joined(cls, parts: Sequence["RawColumn"]) -> "RawColumn":
        text = numbers = None
        if any(part.text is not None for part in parts):
            blank = pa.scalar("", pa.large_string())
            text = pa.concat_arrays(
                [pa.repeat(blank, len(part)) if part.text is None else part.text for part in parts]
            )
        if any(part.numbers is not None for part in parts):
            numbers = np.concatenate(
                [np.full(len(p), np.nan) if p.numbers is None else p.numbers for p in parts]
            )
        return cls(text, numbers, max(part.mark for part in parts))

    def take(self, positions: Integers) -> "RawColumn":
        text = None if self.text is None else self.text.take(positions)
        return RawColumn(text, None if self.numbers is None else self.numbers[positions], self.mark)

    def __len__(self) -> int:
        return len(self.text if self.numbers is None else self.numbers)  # type: ignore[arg-type]


@dataclass
class Numbers:
    """A column half read. In `values` a doubtful separator still counts as the decimal mark.

    doubtful: for each separator, the positions of cells such as 1,234.
    marks: the decimal marks that some cell proves.
    bad: positions of the cells that are neither numbers nor gaps.
    spreads: (rows,) the number after a cell's ±, or NaN; None where no cell has one.
    """

    values: Floats
    text: pa.Array | None = None
    doubtful: dict[str, Integers] = field(default_factory=dict)
    marks: set[str] = field(default_factory=set)
    bad: Integers = field(default_factory=lambda: np.zeros(0, dtype=int))
    units: tuple[str, ...] = ()
    unit_index: Integers | None = None
    dates: int = 0
    spreads: Floats | None = None


def read_numbers(raw: RawColumn) -> Numbers:
    if raw.text is None:
        found = Numbers(np.asarray(raw.numbers, dtype=float))
    else:
        text = pc.utf8_trim(raw.text, SPACES)
        found = _plain(text) or _any_notation(text)
        if raw.numbers is not None:
            found.values = np.where(np.isnan(raw.numbers), found.values, raw.numbers)
    found.values[np.isinf(found.values)] = np.nan
    found.marks.update(raw.mark)
    return found


def _flags(array: Any) -> Flags:
    return np.asarray(array.to_numpy(zero_copy_only=False), dtype=bool)


def _matches(text: pa.Array, pattern: str) -> Flags:
    return _flags(pc.match_substring_regex(text, pattern))


def _floats(text: pa.Array) -> Floats:
    return np.array(pc.cast(text, pa.float64()).to_numpy(zero_copy_only=False))


def _plain(text: pa.Array) -> Numbers | None:
    """The quick way, for a column of nothing but blanks and numbers such as 1.5e-3 or 1,5."""
    mark = "," if "," in "".join(text[:20].to_pylist()) else "."
    if mark == "," and pc.any(pc.match_substring(text, ".")).as_py():
        return None
    written = pc.replace_substring(text, ",", ".") if mark == "," else text
    if pc.min(pc.binary_length(text)).as_py() == 0:
        written = pc.if_else(pc.equal(written, ""), None, written)
    try:
        _floats(written[:20])
        found = Numbers(_floats(written), text)
    except pa.ArrowInvalid:
        return None
    points = pc.count_substring(text, mark).to_numpy().sum()
    doubtful = np.flatnonzero(_matches(text, _DOUBTFUL) if points else False)
    if len(doubtful):
        found.doubtful[mark] = doubtful
    if points > len(doubtful):
        found.marks.add(mark)
    return found


def _translated(text: pa.Array, table: dict[str, str]) -> pa.Array:
    if pc.all(pc.string_is_ascii(text)).as_py():
        return text
    for old, new in table.items():
        text = pc.replace_substring(text, old, new)
    return text


def _any_notation(text: pa.Array) -> Numbers:
    # Spreadsheets keep a number as text by writing '1.5 or ="1.5".
    bare = pc.replace_substring_regex(text, r"""^(?:="(.*)"|'([^']*)'?)$""", r"\1\2")
    gaps = _flags(pc.is_in(pc.utf8_lower(bare), _GAPS))
    if (odd := _matches(bare, RESPELLABLE)).any():
        written = [respelled(cell) for cell in bare.filter(odd).to_pylist()]
        bare = pc.replace_with_mask(bare, pa.array(odd), pa.array(written, bare.type))
    parts = pc.extract_regex(_translated(bare, TRANSLATION), NUMBER)
    found = Numbers(np.full(len(text), np.nan), text)
    positions = np.flatnonzero(_flags(parts.is_valid()) & ~gaps)
    if len(positions):
        _read_parts(found, parts.take(positions), positions)
    found.bad = np.flatnonzero(np.isnan(found.values) & ~gaps)
    if len(found.bad):
        found.dates = int(_matches(text.take(found.bad), DATE).sum())
    return found


def _read_parts(found: Numbers, parts: pa.StructArray, positions: Integers) -> None:
    def part(name: str) -> pa.Array:
        return parts.field(name).cast(pa.large_string())

    def joined(*pieces: Any) -> pa.Array:
        typed = [pa.scalar(p, pa.large_string()) if isinstance(p, str) else p for p in pieces]
        return pc.binary_join_element_wise(*typed, pa.scalar("", pa.large_string()))

    exponent = joined(part("exponent"), part("power"), _translated(part("raised"), SUPERSCRIPTS))
    has_exponent = _flags(pc.not_equal(exponent, ""))
    digits = pc.replace_substring(pc.replace_substring(part("digits"), " ", ""), "'", "")
    point, comma = _matches(digits, _POINT_DECIMAL), _matches(digits, _COMMA_DECIMAL)
    has_comma = _flags(pc.match_substring(digits, ","))
    both = point & comma & (has_comma | _flags(pc.match_substring(digits, ".")))
    comma_decimal = comma & (~point | has_comma)
    with_point = pc.if_else(
        pa.array(comma_decimal),
        pc.replace_substring(pc.replace_substring(digits, ".", ""), ",", "."),
        pc.replace_substring(digits, ",", ""),
    )
    units, unit_index = _cell_units(joined(part("currency"), part("unit")))
    good = (point | comma) & (unit_index > -2)
    written = joined(part("sign"), with_point, "e", pc.if_else(has_exponent, exponent, "0"))
    found.values[positions[good]] = _floats(written.filter(good))

    doubtful = good & both & ~has_exponent
    proof = good & ~doubtful & (both | (point != comma))
    for mark, uses in ((",", comma_decimal), (".", ~comma_decimal)):
        if (doubtful & uses).any():
            found.doubtful[mark] = positions[doubtful & uses]
        if (proof & uses).any():
            found.marks.add(mark)
    if (unit_index[good] >= 0).any():
        found.units = units
        found.unit_index = np.full(len(found.values), -1, dtype=np.int8)
        found.unit_index[positions[good]] = unit_index[good]
    if (stated := _flags(pc.not_equal(part("spread"), "")) & good).any():
        found.spreads = np.full(len(found.values), np.nan)
        spreads = pc.replace_substring(part("spread").filter(stated), ",", ".")
        found.spreads[positions[stated]] = _floats(spreads)


def _cell_units(suffixes: pa.Array) -> tuple[tuple[str, ...], Integers]:
    """The units among the suffixes, and each cell's: -1 for none, -2 for one that is no unit."""
    encoded = pc.dictionary_encode(suffixes)
    codes = encoded.indices.to_numpy()
    lookup = np.full(len(encoded.dictionary), -2)
    units: list[str] = []
    for code in np.argsort(-np.bincount(codes), kind="stable")[:_MOST_CELL_UNITS]:
        suffix = encoded.dictionary[int(code)].as_py()
        if not suffix:
            lookup[code] = -1
        elif len(suffix) <= 200 and likeness(suffix) > Likeness.NONE:
            lookup[code] = len(units)
            units.append(suffix)
    return tuple(units), lookup[codes]
