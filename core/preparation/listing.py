"""A dimension matrix or a list of units, as a second file gives it."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from ..base.dimension import Dimension
from ..errors import InputError
from ..reading.cells import TRANSLATION, as_text
from ..reading.headers import bare_unit, clean, split_headers
from ..reading.matrix import LABELS, UNIT_HEADER, label_word
from ..reading.rows import is_comment, is_summary
from ..reading.source import Source, read_cells
from ..units.grammar import MAX_POWER, simple_fraction
from ..units.quantities import dimension_of
from ..units.recognition import likeness
from .names import match_names, name_counter, near_miss

Grid = list[list[str]]
# How many of some cells are names of the table.
Counting = Callable[[list[str]], int]

_NAME_HEADER = re.compile(r"variables?|names?|columns?|symbols?|quantity|parameters?", re.I)
_POWER = re.compile(
    r"[-+]?(?:\d{1,9}/[1-9]\d{0,8}|(?:\d{1,9}\.?\d{0,20}|\.\d{1,20})(?:e[-+]?\d\d?)?)"
)


@dataclass(frozen=True)
class Listing:
    """entries: each variable's dimension, or else the text of its unit ("" where none is written).

    strays: those that `matched` found no column for.
    """

    name: str = ""
    entries: dict[str, Dimension | str] = field(default_factory=dict)
    strays: dict[str, Dimension | str] = field(default_factory=dict)

    def matched(self, headers: Mapping[str, str], confirmed: Collection[str]) -> "Listing":
        """By the table's names. Giving the unit of a near miss has `confirmed` it."""
        names = match_names(self.entries, headers)
        entries = {names[name]: entry for name, entry in self.entries.items() if name in names}
        strays = {}
        for name in (name for name in self.entries if name not in names):
            close = near_miss(name, [each for each in headers if each not in entries])
            if close is not None and close in confirmed:
                entries[close] = self.entries[name]
            else:
                strays[name] = self.entries[name]
        return Listing(self.name, entries, strays)


def read_listing(source: Source, headers: Mapping[str, str]) -> Listing:
    """`headers` holds the table's names, which show which way round the file is."""
    count = name_counter(headers)
    name, cells = read_cells(source, "the dimension matrix")
    grid = _grid([[clean(as_text(cell)) for cell in row] for row in cells], count)
    if len(grid) < 1 or len(grid[0]) < 2:
        raise InputError(
            f"{name} is neither a dimension matrix nor a list of units. Give it the header "
            "Dimension,<variable>,... and a row for each base dimension, or the header "
            "variable,unit and a row for each variable."
        )
    names_run_across = max(map(count, grid)) > max(map(count, _turned(grid)))
    pairs = _unit_list(_turned(grid) if names_run_across else grid, count)
    entries: dict[str, Dimension | str] = {}
    for variable, entry in pairs or _matrix(grid, count, name):
        if entries.setdefault(variable, entry) != entry:
            raise InputError(f"{name} lists {variable} twice, in different ways. Keep one.")
    return Listing(name, entries)


def _turned(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def _grid(rows: Grid, count: Counting) -> Grid:
    """A rectangle without titles, comments, footnotes, or empty rows and columns."""
    rows = [row for row in rows if any(row)]
    if rows and is_comment(rows[0]) and count(rows[0][1:]) > 1:
        rows[0][0] = "Dimension"
    kept: Grid = []
    for row in rows:
        filled = [cell for cell in row if cell]
        is_label = count(filled[:1]) or filled[0].casefold() in LABELS
        if (len(filled) > 1 and not is_comment(row)) or (is_label and (kept or not row[0])):
            kept.append(row)
    if len(kept) > 1 and all(len(row) == len(kept[0]) + 1 for row in kept[1:]) and kept[1][-1]:
        kept[0] = ["", *kept[0]]  # No cell in the corner.
    width = max(map(len, kept), default=0)
    columns = _turned([row + [""] * (width - len(row)) for row in kept])
    return _turned([column for column in columns if any(column)])


@lru_cache(maxsize=256)
def _power(cell: str) -> Fraction | None:
    text = cell.translate(str.maketrans(TRANSLATION)).replace(",", ".").replace(" ", "").lower()
    text = text.replace("½", "1/2").replace("⅓", "1/3").replace("⁄", "/").lstrip("'")
    if text in ("", "-", "."):
        return Fraction(0)
    return simple_fraction(Fraction(text)) if _POWER.fullmatch(text) else None


def _unit_list(grid: Grid, count: Counting) -> list[tuple[str, Dimension | str]]:
    """Names down one column and units down another, or nothing if it is not such a list."""
    columns = _turned(grid)
    names = max(columns, key=count)
    others = [column for column in columns if column is not names]
    units = next((column for column in others if UNIT_HEADER.fullmatch(column[0])), None)
    if units is None:
        has_powers = any(all(_power(c) is not None for c in each[1:]) for each in others)
        if has_powers or not others or not count(names):
            return []
        counts = [sum(_power(c) is None and likeness(bare_unit(c)) > 0 for c in each[1:])
                  for each in others]  # fmt: skip
        if 2 * max(counts) < len(grid) - 1:
            return []
        units = others[counts.index(max(counts))]
    has_header = UNIT_HEADER.fullmatch(units[0]) or not count(names[:1])
    pairs = list(zip(names, units, strict=True))[bool(has_header) :]
    return [(name, bare_unit(unit)) for name, unit in pairs if name]


def _is_known_label(cell: str) -> bool:
    return _power(cell) is None and label_word(cell).casefold() in LABELS


def _is_prose(cells: list[str]) -> bool:
    return any(cells) and all(_power(cell) is None for cell in cells if cell)


def _upright(grid: Grid, count: Counting) -> Grid:
    """With the variables in the first row, the labels in the first column, and no remarks."""

    def labels(column: list[str]) -> int:
        return sum(map(_is_known_label, column[1:]))

    def fit(each: Grid) -> int:
        return 2 * max(map(count, each)) + max(map(labels, _turned(each)))

    turned, corner = _turned(grid), bool(_NAME_HEADER.fullmatch(grid[0][0]))
    if (fit(turned), corner) > (fit(grid), False):
        grid = turned
    top = max(grid, key=count) if max(map(count, grid)) > 1 else grid[0]
    columns = _turned([top, *(row for row in grid if row is not top)])
    first = max(columns, key=labels)
    rest = [c for c in columns if c is not first and (count(c[:1]) or not _is_prose(c[1:]))]
    header, *rows = _turned([first, *rest])
    rows = [row for row in rows if row[0] or any(cell.strip("-") for cell in row)]
    return [header] + [
        row
        for row in rows
        if _is_known_label(row[0])
        or not (_is_prose(row[1:]) or is_summary(row, [0]) or not any(row))
    ]


def _matrix(grid: Grid, count: Counting, name: str) -> list[tuple[str, Dimension | str]]:
    grid = _upright(grid, count)
    rows = grid[1:]
    if not rows or not all(row[0] for row in rows) or _power(rows[0][0]) is not None:
        raise InputError(
            f"{name} does not label its base dimensions. Start each row with one, such as Mass, "
            "Length or Time, under the header Dimension,<variable>,..."
        )
    bases = _base_dimensions([row[0] for row in rows], name)
    pairs: list[tuple[str, Dimension | str]] = []
    for i, variable in enumerate(grid[0][1:], 1):
        if not variable:
            raise InputError(f"{name} has powers with no variable's name. Name each variable.")
        dimension = Dimension()
        for row, base in zip(rows, bases, strict=True):
            power = _power(row[i])
            if power is None or abs(power) > MAX_POWER:
                raise InputError(
                    f"{name} has '{row[i][:40]}' for {variable} and {row[0]}. Write a power from "
                    f"-{MAX_POWER} to {MAX_POWER}, such as 2, -0.5 or 1/3, or leave it blank for 0."
                )
            dimension *= base**power
        known = count([variable])
        pairs.append((variable if known else split_headers([variable])[0].name, dimension))
    return pairs


def _base_dimensions(labels: list[str], name: str) -> list[Dimension]:
    words = [label_word(label) for label in labels]
    folded = [word.casefold() for word in words]
    known = [LABELS.get(each, word) for each, word in zip(folded, words, strict=True)]
    for i, word in enumerate(words):
        if word == "T" and known.count("time") > 1:
            known[i] = "temperature"
        if word == "m" and "length" not in known and (known.count("mass") > 1 or "s" in words):
            known[i] = "length"
    for label in known:
        if known.count(label) > 1:
            raise InputError(f"{name} gives the base dimension {label} twice. Keep one.")
    force = dimension_of("M L T-2")
    return [
        force if label.casefold() in ("f", "force") and "mass" not in known
        else Dimension.of({label: 1})
        for label in known
    ]  # fmt: skip
