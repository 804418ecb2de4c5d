"""Finding the header, the unit row and the first data row among the first rows of a file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..units.recognition import Likeness, agrees_with_name, likeness
from .cells import as_text, is_blank, is_gap, is_number, is_text
from .headers import bare_unit, clean
from .table import Cell

HEAD_ROWS = 600
COMMENT = re.compile(r"\s*(?:#+|//|%+|!|;)\s*")
SUMMARY = (
    r"(?i)^\s*(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|mittel(?:wert)?"
    r"|moyenne|promedio|min(?:imum)?|max(?:imum)?|sd|std|sem|variance|count|σ"
    r"|st(?:d|andard)?\.? ?(?:dev(?:iation)?|error))(?: values?)?[.:]?\s*$"
)
_SUMMARY = re.compile(SUMMARY)

Row = Sequence[Cell]


@dataclass(frozen=True)
class Layout:
    """`start` is the position of the first data row. `numeric` lists the columns of numbers."""

    headers: tuple[str, ...]
    units: tuple[str, ...]
    start: int
    numeric: tuple[int, ...]
    header_rows: tuple[tuple[str, ...], ...] = ()
    skipped: int = 0
    summaries_are_data: bool = False


def is_comment(row: Row) -> bool:
    first = row[0] if row else ""
    return isinstance(first, str) and bool(COMMENT.match(first)) and not is_gap(first)


def is_summary(row: Row, columns: Iterable[int]) -> bool:
    """Whether one of these cells says Total, Mean or the like."""
    return any(isinstance(cell, str) and _SUMMARY.match(cell) for cell in _at(row, columns))


def trimmed(row: Row) -> tuple[str, ...]:
    cells = [as_text(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def find_layout(head: Sequence[Row], name: str) -> Layout:
    filled = [i for i, row in enumerate(head) if not all(map(is_blank, row))]
    if not filled:
        raise InputError(f"{name} is empty. Give a table with a header and rows of numbers.")
    numeric = _numeric_columns([head[i] for i in filled])
    start = _first_data_row(head, filled, numeric)
    if start is None:
        return _text_layout(head, filled)
    start = _with_flawed_rows(head, start, numeric)
    above = [i for i in filled if i < start]
    rows = _header_rows(head, above, numeric)
    if not rows and above and len(head[above[-1]]) > 1 and all(map(is_text, head[above[-1]])):
        rows = [] if is_comment(head[above[-1]]) else above[-1:]  # Narrower than its data.
    if not rows:
        width = max(len(head[i]) for i in filled if i >= start)
        return Layout(("",) * width, (), start, numeric, skipped=len(above))
    width = max(len(head[i]) for i in rows)
    cells = [_header_cells(head[i], width) for i in rows]
    units = _take_unit_row(cells, numeric)
    # Where most rows are labelled min, mean or max, these are the conditions of the runs.
    data = [head[i] for i in filled if i >= start][:60]
    labels = [i for i in range(width) if i not in numeric]
    summaries = sum(is_summary(row, labels) for row in data)
    return Layout(
        headers=_names(cells),
        units=units,
        start=start,
        numeric=numeric,
        header_rows=tuple(trimmed(head[i]) for i in rows),
        skipped=len(above) - len(rows),
        summaries_are_data=len(data) > 5 and summaries > 0.6 * len(data),
    )


def _at(row: Row, columns: Iterable[int]) -> list[Cell]:
    return [row[i] if i < len(row) else "" for i in columns]


def _numeric_columns(rows: list[Row]) -> tuple[int, ...]:
    """The columns that hold numbers in the widest run of rows, away from titles and footnotes."""
    rows = [row for row in rows if not is_comment(row)] or rows
    rows = rows[len(rows) // 2 :][:30] + rows[-10:] + rows[: len(rows) // 2][-10:]
    flags = [(row, [is_number(cell) for cell in row]) for row in rows]
    numbers: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    most = max(sum(each) for _, each in flags)
    for row, each in flags:
        if 2 * sum(each) >= most > 0:
            numbers.update(i for i, flag in enumerate(each) if flag)
            texts.update(i for i, flag in enumerate(each) if not flag and not is_gap(row[i]))
    return tuple(sorted(i for i in numbers if numbers[i] > texts[i]))


def _is_header(row: Row, numeric: Sequence[int]) -> bool:
    cells = _at(row, numeric)
    return 2 * sum(map(is_text, cells)) > len(cells)


def _is_data(row: Row, numeric: Sequence[int]) -> bool:
    cells = _at(row, numeric)
    numbers, texts = [cell for cell in cells if is_number(cell)], sum(map(is_text, cells))
    if is_comment(row) and (0 in numeric or 2 * len(numbers) <= len(cells)):
        return False
    if texts and all(re.fullmatch(r"1|(?:1[eE]|10\^).*[a-zA-Z].*", as_text(n)) for n in numbers):
        return False  # A unit row, with 1 for dimensionless.
    return len(numbers) > texts


def _first_data_row(head: Sequence[Row], filled: list[int], numeric: Sequence[int]) -> int | None:
    """The start of the first long run of data. Settings above the header make short ones."""
    runs: list[list[int]] = []
    headed: list[bool] = []
    after_header = False
    for i in filled:
        if _is_data(head[i], numeric):
            if after_header or not runs:
                runs.append([])
                headed.append(after_header)
            runs[-1].append(i)
            after_header = False
            if len(runs[-1]) >= 12 and headed[-1]:
                break
        elif _is_header(head[i], numeric) and not (is_comment(head[i]) and any(headed)):
            after_header = True
    if not runs:
        return None
    if len(numeric) == 1 and 4 * sum(map(len, runs)) < len(filled):
        return None  # A list of words, with a number here and there.
    longest = max(map(len, runs))
    for run, has_header in zip(runs, headed, strict=True):
        full = 2 * sum(map(is_number, _at(head[run[len(run) // 2]], numeric))) > len(numeric)
        same_header = _above(head, filled, run[0]) == _above(head, filled, max(runs, key=len)[0])
        if has_header and (same_header or (full and len(run) >= min(longest, 4))):
            return run[0]
    return max(runs, key=len)[0]


def _above(head: Sequence[Row], filled: list[int], start: int) -> tuple[str, ...]:
    position = filled.index(start)
    return trimmed(head[filled[position - 1]]) if position else ()


def _with_flawed_rows(head: Sequence[Row], start: int, numeric: Sequence[int]) -> int:
    """First rows that hold text or only NA are data too, if they stand right under a header."""
    for i in range(start - 1, -1, -1):
        cells = _at(head[i], numeric)
        texts = [bare_unit(as_text(cell)) for cell in cells if is_text(cell)]
        has_numbers = any(map(is_number, cells))
        is_units = has_numbers and texts and all(map(likeness, texts))
        only_gaps = all(is_gap(cell) and as_text(cell).strip("-") for cell in cells)
        if is_comment(head[i]) or is_units or not (has_numbers or only_gaps):
            return i + 1 if texts and not is_comment(head[i]) else start
    return start


def _text_layout(head: Sequence[Row], filled: list[int]) -> Layout:
    """With no numbers to go by, the header is the first of the widest rows."""
    plain = [i for i in filled if not is_comment(head[i])] or filled
    first = max(plain, key=lambda i: sum(not is_blank(cell) for cell in head[i]))
    headers = tuple(_header_cells(head[first], len(head[first])))
    return Layout(headers, (), first + 1, (), skipped=filled.index(first))


def _header_cells(row: Row, width: int) -> list[str]:
    cells = [clean(as_text(cell)) for cell in row] + [""] * (width - len(row))
    if re.match(r"(?:#+|//)(?! ?of\b) *\S|% *\S+ *[\[(]", cells[0]):
        cells[0] = COMMENT.sub("", cells[0], count=1)
    return cells


def _is_rule(row: Row) -> bool:
    return all(re.fullmatch(r"[-=_:+#*~ ]{2,}|", as_text(cell)) for cell in row)


def _header_rows(head: Sequence[Row], above: list[int], numeric: Sequence[int]) -> list[int]:
    """Up to three rows over the data: names, perhaps with groups above and units below."""
    above = [i for i in above if not _is_rule(head[i])]

    def suits(i: int) -> bool:
        cells = [bare_unit(as_text(cell)) for cell in _at(head[i], numeric)]
        if _is_header(head[i], numeric):
            return True
        others = [cell for cell in cells if cell]
        lone_title = len(trimmed(head[i])) == 1 and likeness(cells[0]) < Likeness.POSSIBLE
        return bool(others) and not lone_title and all(map(likeness, others))

    plain = [i for i in above if not is_comment(head[i]) or as_text(head[i][0]) == "#"]
    named = [i for i in plain if _is_header(head[i], numeric)]
    commented = [i for i in above[-4:] if i not in plain and _is_header(head[i], numeric)]
    if commented and named and named[-1] < commented[-1]:
        # A header may have a comment under it, and a title may have a commented header under it.
        fits = len(trimmed(head[commented[-1]])) == numeric[-1] + 1
        units = _is_unit_row(_header_cells(head[commented[-1]], numeric[-1] + 1), numeric)
        candidates = (
            above if fits and (units or len(trimmed(head[named[-1]])) <= numeric[-1]) else plain
        )
    else:
        candidates = above if commented or not named else plain
    suited = [i for i in candidates if suits(i)]
    if not any(_is_header(head[i], numeric) for i in suited):
        return []
    rows = [suited[-1]]
    for i in reversed(candidates[: candidates.index(rows[0])]):
        if is_comment(head[i]) and not _is_unit_row(_header_cells(head[rows[0]], 0), numeric):
            break
        is_group = sum(not is_blank(cell) for cell in head[i]) > 1 and i == rows[0] - 1
        if len(rows) == 3 or not (i in suited or is_group):
            break
        rows.insert(0, i)
    return rows


def _is_unit_row(cells: list[str], numeric: Sequence[int]) -> bool:
    written = [as_text(cell) for cell in _at(cells, numeric) if cell]
    if written and all(re.fullmatch(r"\[.*\]", cell) for cell in written):
        return True
    grades = [likeness(bare_unit(cell)) for cell in written]
    usual = sum(grade >= Likeness.POSSIBLE for grade in grades) + written.count("1")
    sure = any(grade == Likeness.SURE for grade in grades)
    return 2 * usual >= len(grades) > 0 and (sure or all(grades))


def _take_unit_row(rows: list[list[str]], numeric: Sequence[int]) -> tuple[str, ...]:
    """Remove the unit row from `rows` and return it. Loggers put one more row under it."""
    scores = {}
    for i in range(len(rows) - 1, 0, -1):
        names, units = rows[i - 1], [bare_unit(cell) for cell in rows[i]]
        if not _is_unit_row(rows[i], numeric) or not _is_header(names, numeric):
            continue
        # Under "mass, height, time" the row "m, h, t" gives symbols.
        votes = [agrees_with_name(n, u) for n, u in zip(names, units, strict=True) if u]
        grades = [likeness(unit) for unit in units if unit and unit != "1"]
        evidence = votes.count(True) + grades.count(Likeness.SURE) + ("[" in "".join(rows[i]))
        if votes.count(False) <= evidence and (evidence or Likeness.RARE not in grades):
            scores[i] = sum(grades)
    if not scores:
        return ()
    best = max(scores, key=lambda i: scores[i])
    units = [bare_unit(cell) for cell in rows[best]]
    del rows[best:]
    return tuple(units)


def _names(rows: list[list[str]]) -> tuple[str, ...]:
    """The lowest row names the columns. The one above fills its blanks and parts its repeats."""
    names = rows[-1]
    if len(rows) == 1:
        return tuple(names)
    counts, group, result = Counter(names), "", []
    for name, upper in zip(names, rows[-2], strict=True):
        group = upper or group
        if not name:
            result.append(upper)
        elif match := re.search(r"\[[^\[\]]*\]$", group if "[" not in name else ""):
            stem = group[: match.start()].strip() if counts[name] > 1 else ""
            result.append(f"{stem} {name} {match[0]}".strip())
        else:
            result.append(f"{group} {name}".strip() if counts[name] > 1 else name)
    return tuple(result)
