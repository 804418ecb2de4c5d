"""Joining a log, with one row for each file or run, to the rows of the data."""

import re
from dataclasses import replace

import numpy as np

from ..base.notice import Notice
from ..errors import InputError
from ..reading import Column, Table
from ..reading.stacking import label_column, stack
from .labels import label_of
from .names import listed, match_names

# What may differ between two spellings of a run: a folder, leading zeros and a file's ending.
_AROUND_NAME = re.compile(r"^(?:.*[/\\](?=.*\.[a-z]))?(?:0+(?=\d))?|\.[a-z]\w{0,6}$")


def join_runs(table: Table, log: Table) -> Table:
    """The table with the log's columns in front. The rows of a run that it lacks get gaps."""
    headers = table.headers
    own, key = _key_columns(table, log, match_names(log.by_name, headers))
    label, rows = label_of(own, np.arange(table.rows)), dict[str, int]()
    for row, run in enumerate(_keys(key)):
        if run and rows.setdefault(run, row) != row:
            raise InputError(
                f"{log.name} has {key.name} = {key.cell(row)} in data rows {rows[run] + 1} and "
                f"{row + 1}. Give one row for each run."
            )
    places = np.array([rows.get(_plain(name), log.rows) for name in label.values])
    blank = Table("", (Column(key.name, "", "empty", np.full(1, np.nan)),))
    taken = stack(log.name, [log, blank]).take(places[label.codes]).columns
    added = [each for each in taken if each.name not in (key.name, *headers)]
    message = f"Joined by {key.name} from {log.name}: {listed(c.name for c in added) or 'nothing'}."
    if both := listed(c.name for c in log.columns if c.name in headers and c is not key):
        message += f" The data has {both} too, and its own values are used."
    notices = [*table.notices, Notice("runs_joined", message)]
    # The reader's options are the data's, so a doubt about the log can only be a warning.
    for said in (log.notices, log.questions):
        notices += [Notice(each.code, f"{log.name}: {each.message}") for each in said]
    if runs := listed(name or "(blank)" for name in label.values if _plain(name) not in rows):
        notices.append(Notice("run_missing", f"Runs in the data, but not in {log.name}: {runs}."))
    if runs := listed(map(key.cell, sorted({*rows.values()} - {*places}))):
        notices.append(Notice("run_missing", f"Runs in {log.name}, but not in the data: {runs}."))
    return replace(table, columns=(*added, *table.columns), notices=tuple(notices))


def _key_columns(table: Table, log: Table, shared: dict[str, str]) -> tuple[Column, Column]:
    """The data's column and the log's that name the runs.

    A name goes before a quantity, and the files' names before a number that both may merely count.
    """
    columns = table.by_name
    files = columns.get(table.series or "") or label_column("file", table.name, table.rows)
    pairs = [(columns[shared[each.name]], each) for each in log.columns if each.name in shared]
    pairs += [(files, each) for each in log.columns]

    def merit(pair: tuple[Column, Column]) -> tuple[bool, bool, bool, int]:
        own, key = pair
        names = label_of(own, np.arange(table.rows)).values if own.unit == key.unit else ()
        common = len({*map(_plain, names)}.intersection(_keys(key)) - {""})
        return common > 0, not key.unit, own is files and key.kind == "text", common

    best = max(pairs, key=merit)
    if not merit(best)[0]:
        raise InputError(
            f"No run of {log.name} is in {table.name}. Give the log a column with the names of the "
            "files, or one that the data has too, such as the number of the run."
        )
    return best


def _keys(column: Column) -> list[str]:
    return [_plain(column.cell(row)) for row in range(len(column.values))]


def _plain(name: str) -> str:
    return _AROUND_NAME.sub("", name.strip().casefold())
