"""Durations that are written as on a clock, such as 0:01:23, or in parts, such as 1 h 5 min."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from .cells import is_gap
from .table import Column, Table

_CLOCK = r"\d{1,6}:[0-5]\d:[0-5]\d(?:[.,]\d+)?"
_TWO_PARTS = r"\d{1,6}:[0-5]\d(?:[.,]\d+)?"
_PART = r"\d+(?:[.,]\d+)? ?(?:d|days?|h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?) ?"
# Forms that no time of day has: with days, with a sign, in parts, and ISO 8601's.
_SURE = rf"-?\d+ days?,? \+?{_CLOCK}|-{_CLOCK}|(?:{_PART}){{2,4}}|P(?:\d+D)?T(?:[\d.]+[HMS]){{1,3}}"
_FORMAT = re.compile(r"(?i)[ _,]*[(\[]?\b(h+|m+|min):(?:m+|min|s+|sec)(?::s+)?(?:[.,]\w+)?[)\]]?$")
_ELAPSED = re.compile(r"(?i)^[dΔ]?t(?:$|[ _\d])|elapsed|duration|dauer|durée|period")
_OF_THE_DAY = re.compile(r"(?i)clock|day|date|stamp|utc|local|start|(?<![a-z])end|uhr")
_HOUR, _DAY = 3600, 86400


def with_durations(table: Table) -> Table:
    """The table with such columns in seconds. Times of day are no variables unless asked for."""
    columns = []
    has_dates = any(c.kind == "date" and not _holds(c, _CLOCK) for c in table.columns)
    for column in table.columns:
        if _holds(column, _SURE):
            column = _in_seconds(column, table)
        elif _holds(column, _CLOCK) or (_holds(column, _TWO_PARTS) and _leading_part(column)):
            column = _in_seconds(column, table)
            if column.is_duration and _is_elapsed(column, has_dates):
                message = f"{column.name} was read as durations, not as times of day."
                table = table.noting("duration_assumed", message)
            elif column.is_duration:
                column = replace(column, aside="times of day; if durations, give it the unit s")
        elif _holds(column, _TWO_PARTS) and _ELAPSED.search(column.name):
            message = (
                f"{column.name} may hold minutes and seconds, or hours and minutes. To use it, "
                "write [mm:ss] or [hh:mm] after its name in the header."
            )
            table = table.noting("duration_ambiguous", message)
        columns.append(column)
    return replace(table, columns=tuple(columns))


def _holds(column: Column, pattern: str) -> bool:
    """Whether most of the first cells are written in this way."""
    first = [] if column.text is None else column.text[:200].to_pylist()
    cells = [cell for cell in first if not is_gap(cell)]
    return 2 * sum(bool(re.fullmatch(pattern, cell[:60])) for cell in cells) > len(cells)


def _leading_part(column: Column) -> str | None:
    """What the 12 of 12:34 counts, "h" or "m", if the header or a fraction of a second shows it."""
    if stated := _FORMAT.search(column.unit or "") or _FORMAT.search(column.header):
        return stated[1][0].lower()
    if column.unit in ("h", "min"):
        return column.unit[0]
    return "m" if _holds(column, r"[\d:]+[.,]\d+") else None


def _is_elapsed(column: Column, has_dates: bool) -> bool:
    """By its name or unit, or by values that pass 24 hours or start within the first."""
    if column.unit or np.nanmax(column.values) > _DAY:
        return True
    if _OF_THE_DAY.search(column.name):
        return False
    starts_at_zero = np.nanmin(column.values) < _HOUR and not has_dates
    return bool(_ELAPSED.search(column.name) or starts_at_zero)


def _in_seconds(column: Column, table: Table) -> Column:
    import pandas as pd

    assert column.text is not None
    text = pc.replace_substring_regex(column.text, r"(\d),(\d)", r"\1.\2")
    if leading := _leading_part(column):
        whole = r"\1:00" if leading == "h" else r"\2 min \3 s"
        text = pc.replace_substring_regex(text, r"^((\d+):([\d.]+))$", whole)
    # pandas would take a bare number for nanoseconds.
    fits = pc.match_substring_regex(text, f"^(?:{_SURE}|{_CLOCK}|{_PART})$")
    lengths = pd.to_timedelta(pc.if_else(fits, text, None).to_pandas(), errors="coerce")
    seconds = lengths.dt.total_seconds().to_numpy(dtype=float, copy=True)
    if np.isnan(seconds).all():
        return column
    bad = [i for i in np.flatnonzero(np.isnan(seconds)) if not is_gap(column.text[i].as_py())]
    name = _FORMAT.sub("", column.name)
    read = Column(
        name if name and name not in table.by_name else column.name,
        column.header,
        "number",
        seconds,
        unit=None if _FORMAT.search(column.unit or "") else column.unit,
        text=column.text,
        bad=np.array(bad, dtype=int),
        group=column.group,
    )
    return as_duration(read)


def as_duration(column: Column) -> Column:
    """The column, whose values are known to be seconds."""
    index = np.zeros(len(column.values), dtype=np.int8)
    return replace(column, cell_units=("s",), cell_unit_index=index, is_duration=True)
