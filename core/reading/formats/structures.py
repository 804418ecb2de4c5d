"""From MATLAB's structures and cells to a table: runs are stacked, and units join their fields."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import numpy as np

from ..grid import Grid, read_grid
from ..request import Request
from ..stacking import stack_runs
from ..table import Table
from .announcement import header
from .arrays import Arrays, read_arrays

# A structure is a dict of its fields. What cannot be read is None.
Node: TypeAlias = "np.ndarray | dict[str, Node] | None"
Path = tuple[str, ...]
Leaves = dict[Path, np.ndarray | None]


def read_structures(variables: Mapping[str, Node], name: str, request: Request) -> Table:
    """Structures with the same fields are stacked, unless the shape is "plain"."""
    leaves = _with_units(dict(_leaves((), dict(variables))))
    largest = max(leaves, key=lambda path: _size(leaves[path]), default=())
    cells = leaves.get(largest)
    if cells is not None and cells.dtype == object and np.squeeze(cells).ndim == 2:
        rows = np.squeeze(cells).tolist()
        table = read_grid(Grid(name, lambda: enumerate(rows, 1)), request)
        others = ", ".join(".".join(path) for path in leaves if path != largest)[:200]
        return table.noting("lines_skipped", f"Not read as data: {others}.") if others else table
    runs = [] if request.shape == "plain" else _runs(leaves)
    if not runs:
        return read_arrays(_named(leaves), name, request)
    shared = {path: each for path, each in leaves.items() if path[:-1] not in runs}
    labels, parts = [".".join(run) for run in runs], []
    for run, label in zip(runs, labels, strict=True):
        own = {path[-1:]: each for path, each in leaves.items() if path[:-1] == run}
        parts.append(read_arrays(_named(shared | own), f"{name} ({label})", request))
    return stack_runs(name, parts, labels, "structure")


def _leaves(path: Path, node: Node) -> Iterator[tuple[Path, np.ndarray | None]]:
    """Each array, with the names that lead to it."""
    if not isinstance(node, dict):
        yield path, node
        return
    value = next((node[key] for key in ("value", "values", "data") if key in node), None)
    unit = _text(node.get("unit", node.get("units")))
    if path and unit and isinstance(value, np.ndarray):
        yield (*path[:-1], header(path[-1], unit)), value
        return
    for field, each in node.items():
        yield from _leaves((*path, field), each)


def _size(array: np.ndarray | None) -> int:
    return 0 if array is None else array.size


def _text(node: Node) -> str:
    is_single = isinstance(node, np.ndarray) and node.size == 1 and node.dtype == object
    return str(np.asarray(node).item()) if is_single else ""


def _with_units(leaves: Leaves) -> Leaves:
    """A structure such as `units.U = 'm/s'` gives the unit of each field named U."""
    stated = {
        path: _text(each)
        for path, each in leaves.items()
        if len(path) > 1 and re.search("(?i)unit|einheit|uom", path[-2]) and _text(each)
    }
    units = {path[-1]: unit for path, unit in stated.items()}
    # Where runs have units of their own, those beside a field go first.
    beside = {(*path[:-2], path[-1]): unit for path, unit in stated.items()}
    return {
        (*path[:-1], header(path[-1], beside.get(path) or units.get(path[-1], ""))): each
        for path, each in leaves.items()
        if path not in stated
    }


def _runs(leaves: Leaves) -> list[Path]:
    """The largest set of structures that share most of their arrays' names, if there is one."""
    fields: dict[Path, set[str]] = {}
    for path, each in leaves.items():
        if len(path) > 1 and _size(each) > 1:
            fields.setdefault(path[:-1], set()).add(path[-1].partition(" [")[0])
    kinds = {frozenset(names): None for names in fields.values()}
    alike = (
        [run for run, own in fields.items() if 2 * len(own & kind) > max(len(own | kind), 2)]
        for kind in list(kinds)[:100]
    )
    return max((each for each in alike if len(each) > 1), key=len, default=[])


def _named(leaves: Leaves) -> Arrays:
    """A field is named without its variable, unless another array would have that name too."""
    short = {path: ".".join(path[1:] or path) for path in leaves}
    everywhere = Counter(short.values())
    columns = Counter(short[path] for path, each in leaves.items() if _size(each) > 1)
    named = {}
    for path, each in leaves.items():
        rivals = columns if _size(each) > 1 else everywhere
        named[short[path] if rivals[short[path]] == 1 else ".".join(path)] = each
    return named
