"""The rows over the data: names, the groups above them, units and scales."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from ..units.grammar import plain_characters
from ..units.recognition import Likeness, agrees_with_name, likeness
from .cells import as_text, is_blank, is_text
from .headers import bare_unit, clean
from .levels import level_of
from .rows import COMMENT, Row, cells_at, is_comment, is_header, is_rule, trimmed

# What a unit row says over the labels of the rows. TS and RN are a Campbell logger's.
_UNIT_LABEL = re.compile(r"(?i:units?|einheit(?:en)?|unités?|uom):?|TS|RN")
_SCALE_LABEL = re.compile(r"(?i)#? ?(?:scal(?:e|ing)(?: factor)?|fa[ck]tor|multiplier):?")
_SCALE = re.compile(r"[x*·] ?(?:10\^?\(?([-+]\d+)\)?|10\^\(?(\d+)\)?|([\d.]+(?:[eE][-+]?\d+)?))")


def header_cells(row: Row, width: int) -> list[str]:
    cells = [clean(as_text(cell)) for cell in row] + [""] * (width - len(row))
    if re.match(r"(?:#+|//)(?! ?of\b) *\S|% *\S+ *[\[(]", cells[0]):
        cells[0] = COMMENT.sub("", cells[0], count=1)
    return cells


def header_rows(head: Sequence[Row], above: list[int], numeric: Sequence[int]) -> list[int]:
    """Up to three rows over the data: names, perhaps with groups above and units below."""
    above = [i for i in above if not is_rule(head[i])]

    def suits(i: int) -> bool:
        cells = [bare_unit(as_text(cell)) for cell in cells_at(head[i], numeric)]
        if is_header(head[i], numeric):
            return True
        others = [cell for cell in cells if cell]
        if len(others) > 1 and all(is_text(cell) and level_of(cell) for cell in others):
            return True
        lone_title = len(trimmed(head[i])) == 1 and likeness(cells[0]) < Likeness.POSSIBLE
        return bool(others) and not lone_title and all(map(likeness, others))

    plain = [i for i in above if not is_comment(head[i]) or as_text(head[i][0]) == "#"]
    named = [i for i in plain if is_header(head[i], numeric)]
    commented = [i for i in above[-4:] if i not in plain and is_header(head[i], numeric)]
    if commented and named and named[-1] < commented[-1]:
        # A header may have a comment under it, and a title may have a commented header under it.
        fits = len(trimmed(head[commented[-1]])) == numeric[-1] + 1
        units = is_unit_row(header_cells(head[commented[-1]], numeric[-1] + 1), numeric)
        candidates = (
            above if fits and (units or len(trimmed(head[named[-1]])) <= numeric[-1]) else plain
        )
    else:
        candidates = above if commented or not named else plain
    suited = [i for i in candidates if suits(i)]
    if not any(is_header(head[i], numeric) for i in suited):
        return []
    rows = [suited[-1]]
    for i in reversed(candidates[: candidates.index(rows[0])]):
        if is_comment(head[i]) and not is_unit_row(header_cells(head[rows[0]], 0), numeric):
            break
        is_group = sum(not is_blank(cell) for cell in head[i]) > 1 and i == rows[0] - 1
        if len(rows) == 3 or not (i in suited or is_group):
            break
        rows.insert(0, i)
    return rows


def scale_row(row: Row, numeric: Sequence[int]) -> tuple[str, ...]:
    """The factors of a row such as ",,x10^-6", as a unit would start with them; else nothing."""
    cells = [plain_characters(bare_unit(cell)) for cell in trimmed(row)]
    labelled = bool(cells and _SCALE_LABEL.fullmatch(cells[0]))
    written = {i: cells[i] for i in numeric if labelled <= i < len(cells) and cells[i].strip("-")}
    marked = labelled or any(re.match(r"[x*·]|10[-+^]|[eE][-+]", cell) for cell in written.values())
    sparse = len(written) < len(numeric) and not any(cells[: numeric[0] if numeric else 0])
    if not (marked or (sparse and all(re.match(r"1(?:\.0*)?[eE]", c) for c in written.values()))):
        return ()
    found = {
        i: _SCALE.fullmatch("x" + re.sub("^[eE]", "1e", cell.lstrip("x*· ")))
        for i, cell in written.items()
    }
    if not written or not all(found.values()):
        return ()
    sizes = {i: m[3] or f"1e{m[1] or m[2]}" for i, m in found.items() if m}
    return tuple("" if sizes.get(i, "1") == "1" else sizes[i] for i in range(len(cells)))


def unit_cells(cells: Sequence[str]) -> tuple[str, ...]:
    units = [bare_unit(cell) for cell in cells]
    return tuple("" if i < 2 and _UNIT_LABEL.fullmatch(u) else u for i, u in enumerate(units))


def is_unit_row(cells: Sequence[str], numeric: Sequence[int]) -> bool:
    written = [as_text(cell) for cell in cells_at(cells, numeric) if cell]
    if written and all(re.fullmatch(r"\[.*\]", cell) for cell in written):
        return True
    units = [as_text(unit) for unit in cells_at(unit_cells(cells), numeric) if unit]
    grades = [likeness(unit) for unit in units]
    usual = sum(grade >= Likeness.POSSIBLE for grade in grades) + written.count("1")
    sure = Likeness.SURE in grades
    if grades and _has_unit_marks(cells, units):
        return sure or usual > 0
    return (2 * usual >= len(grades) > 0 and (sure or all(grades))) or (
        sure and 3 * usual >= len(grades) and not any(re.search(r"\w [\[(]", u) for u in units)
    )


def _has_unit_marks(cells: Sequence[str], units: Sequence[str]) -> bool:
    """A label that says so, or a unit that stands twice, as a name would not."""
    twice = (unit for unit, count in Counter(units).items() if count > 1 and len(unit) > 1)
    return bool(_UNIT_LABEL.fullmatch(cells[0])) or any(
        likeness(unit) >= Likeness.POSSIBLE for unit in twice
    )


def find_unit_row(rows: list[list[str]], numeric: Sequence[int]) -> int | None:
    """Which of these rows holds the units. Loggers put one more row under it."""
    scores = {}
    for i in range(len(rows) - 1, 0, -1):
        names, units = rows[i - 1], unit_cells(rows[i])
        if not is_unit_row(rows[i], numeric) or not is_header(names, numeric):
            continue
        # Under "mass, height, time" the row "m, h, t" gives symbols.
        votes = [agrees_with_name(n, u) for n, u in zip(names, units, strict=True) if u]
        grades = [likeness(unit) for unit in units if unit and unit != "1"]
        evidence = votes.count(True) + grades.count(Likeness.SURE) + ("[" in "".join(rows[i]))
        evidence += _has_unit_marks(rows[i], units)
        if votes.count(False) <= evidence and (evidence or Likeness.RARE not in grades):
            scores[i] = sum(grades)
    return max(scores, key=lambda i: scores[i], default=None)


def group_names(rows: list[list[str]]) -> tuple[str, ...]:
    """For each column, the last name so far in the row above the lowest."""
    return tuple(accumulate(rows[-2], lambda last, name: name or last)) if len(rows) > 1 else ()


def column_names(rows: list[list[str]]) -> tuple[str, ...]:
    """The lowest row names the columns. The one above fills its blanks and parts its repeats."""
    names = rows[-1]
    if len(rows) == 1:
        return tuple(names)
    counts, result = Counter(names), []
    for name, upper, group in zip(names, rows[-2], group_names(rows), strict=True):
        if not name:
            result.append(upper)
        elif match := re.search(r"\[[^\[\]]*\]$", group if "[" not in name else ""):
            stem = group[: match.start()].strip() if counts[name] > 1 else ""
            result.append(f"{stem} {name} {match[0]}".strip())
        else:
            result.append(f"{group} {name}".strip() if counts[name] > 1 else name)
    return tuple(result)


def uses_groups(rows: list[list[str]]) -> bool:
    """Whether the row above the lowest adds anything to the names."""
    return column_names(rows) != tuple(rows[-1]) or sum(map(bool, map(level_of, rows[-1]))) > 1
