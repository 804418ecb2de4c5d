"""JSON: a list of records, a record on each line, lists by name, or what pandas writes."""

import json
import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ...errors import InputError
from ..cells import to_cell
from ..grid import Grid, read_grid
from ..limits import check_shape
from ..request import Request
from ..table import Cell, Table

_DEEPEST = 4


def is_json(data: bytes) -> bool:
    return bool(re.match(rb'\s*+(?:\{\s*+"|\[\s*+[{\[])', data[:2000]))


def read_records(data: bytes, name: str, request: Request) -> Table:
    found = _table(_parsed(data.decode(), name), name, 0)
    if found is None:
        raise InputError(
            f'{name} is JSON, but holds no table. Give a list of records, as in [{{"U [m/s]": 1.5, '
            '"d [mm]": 2}, ...], or a list of values for each name.'
        )
    rows, is_headed, others = found
    given = replace(request, header_line=1) if is_headed and not request.lines else request
    table = read_grid(Grid(name, lambda: enumerate(rows, 1)), given)
    if others:
        message = f"Not read as data: {', '.join(key[:40] for key in others[:12])} in {name}."
        table = table.noting("lines_skipped", message)
    return table


def _parsed(text: str, name: str) -> Any:
    decoder = json.JSONDecoder(parse_int=float)
    values, end = [], 0
    try:
        while start := re.compile(r"\S").search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except (ValueError, RecursionError) as error:
        where = f" in line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{name} is JSON with a fault{where}. Correct it, or save CSV.") from None
    return values[0] if len(values) == 1 else values


def _table(value: Any, name: str, depth: int) -> tuple[list[list[Cell]], bool, list[str]] | None:
    """The rows, whether the first is known to be the header, and the keys that were not read."""
    if _all(value, list):
        return [list(map(_cell, row)) for row in value], False, []
    if _all(value, dict):
        records = [_flat(record) for record in value]
        keys = list(dict.fromkeys(key for record in records for key in record))
        check_shape(name, len(records), len(keys))
        return (
            [[*map(_cell, keys)], *([each.get(key, "") for key in keys] for each in records)],
            True,
            [],
        )
    if not isinstance(value, dict) or depth > _DEEPEST:
        return None
    if isinstance(value.get("columns"), list) and _all(value.get("data"), list):
        return [list(map(_cell, row)) for row in (value["columns"], *value["data"])], True, []
    lists = {k: v for k, v in value.items() if isinstance(v, list) and not _all(v, list | dict)}
    if len(lists) > 1:
        check_shape(name, max(map(len, lists.values())), len(lists))
        rows = [list(map(_cell, row)) for row in (lists, *zip_longest(*lists.values()))]
        return rows, True, [key for key in value if key not in lists]
    inner = list(value.values())
    if (
        len(inner) > 1
        and _all(inner, dict)
        and all(each.keys() == inner[0].keys() for each in inner)
    ):
        if all(map(str.isdecimal, inner[0])):  # Columns by name, with their rows by number.
            return _table(
                {k: [v[row] for row in inner[0]] for k, v in value.items()}, name, depth + 1
            )
        return _table([{"": key} | each for key, each in value.items()], name, depth + 1)
    tables = {k: found for k, v in value.items() if (found := _table(v, name, depth + 1))}
    if not tables:
        return None
    key = max(tables, key=lambda each: sum(map(len, tables[each][0])))
    return *tables[key][:2], [*tables[key][2], *(each for each in value if each != key)]


def _all(value: Any, kind: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)


def _flat(record: dict[str, Any], stem: str = "", depth: int = 0) -> dict[str, Cell]:
    """A nested record's keys are joined by points, and {"value": 2, "unit": "m"} is "2 m"."""
    flat: dict[str, Cell] = {}
    for key, value in record.items():
        if isinstance(value, dict) and value.keys() == {"value", "unit"}:
            flat[stem + key] = (
                f"{value['value']} {value['unit']}" if value["value"] is not None else ""
            )
        elif isinstance(value, dict) and depth < _DEEPEST:
            flat |= _flat(value, f"{stem}{key}.", depth + 1)
        else:
            flat[stem + key] = value
    return {key: _cell(value) for key, value in flat.items()}


def _cell(value: Any) -> Cell:
    return "(a list)" if isinstance(value, list | dict) else to_cell(value)
