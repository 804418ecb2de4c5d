"""Telling the kinds of source apart, by their content rather than their names."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, TypeAlias

from ..base.columns import free_name
from ..errors import InputError
from .carriers import as_frame
from .decoding import to_utf8
from .formats.arrays import NPY, is_npz, numpy_arrays, read_arrays
from .formats.matlab import is_matlab, matlab_variables
from .formats.structures import read_structures
from .frames import read_frame
from .limits import MAX_BYTES, check_bytes
from .logarithms import ask_about_logarithms, undo_logarithms
from .matrix import is_listing
from .parquet import read_parquet
from .request import Request, check_request
from .stacking import stack_runs
from .stated import noting_constants
from .table import Cell, Line, Table
from .text_file import read_text, text_head
from .wide import settle_width
from .workbook import read_workbook, workbook_head

if TYPE_CHECKING:
    import pandas as pd

Single: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame | Mapping[str, Any] | Table"
Source: TypeAlias = "Single | list[Single] | tuple[Single, ...]"

_TOP = 50_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_COMPRESSED = (b"\x1f\x8b", b"BZh91", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!")


def read_table(source: Source, *, name: str | Sequence[str] | None = None, **options: Any) -> Table:
    """Read a path, the bytes of a file or of pasted cells, a DataFrame, or a list of those.

    `name` is what messages call it, or each of them. `options` are the fields of `Request`.
    """
    request = check_request(**options)
    if isinstance(source, Table):
        return source
    sources = list(source) if isinstance(source, list | tuple) else [source]
    names = [name] if isinstance(name, str) else list(name or ())
    if not sources:
        raise InputError("The list of tables is empty. Give a path or a pandas DataFrame.")
    if len(sources) == 1:
        table = _read_one(sources[0], "".join(names[:1]), request)
    else:
        table = _read_several(sources, names if len(names) == len(sources) else [], request)
    for option in ("logarithms", "suffixes"):
        for each in getattr(request, option).keys() - table.by_name:
            raise InputError(
                f"The option {option} names '{each[:80]}', which is not a column. Choose among "
                f"{', '.join(sorted(table.by_name)[:30])}."
            )
    table = undo_logarithms(noting_constants(table), request.logarithms)
    return ask_about_logarithms(settle_width(table, request.shape))


def _read_one(source: Single, name: str, request: Request) -> Table:
    if isinstance(source, Table):
        return source
    if isinstance(source, str | os.PathLike):
        name = name or Path(source).name or str(source)
        source = _read_file(Path(source))
    name = name or "the table"
    if not isinstance(source, bytes | bytearray | memoryview):
        return read_frame(as_frame(source, name), name, request)
    data = bytes(source)
    check_bytes(name, len(data))
    if data.startswith(_WORKBOOKS) and not is_npz(data):
        return read_workbook(data, name, request)
    if request.sheet is not None:
        raise InputError(
            f"{name} is not a workbook, so it has no sheet '{request.sheet}'. Give no sheet."
        )
    if is_npz(data) or data.startswith(NPY):
        return read_arrays(numpy_arrays(data, name), name, request)
    if is_matlab(data):
        return read_structures(matlab_variables(data, name), name, request)
    if data.startswith(b"PAR1") and b"\x00" in data:
        return read_parquet(data, name, request)
    if data.startswith(_COMPRESSED):
        raise InputError(f"{name} is compressed. Unpack it, and give the table inside.")
    return read_text(data, name, request)


def _read_several(sources: list[Single], names: list[str], request: Request) -> Table:
    """Each is labelled by its name, with its folders where the names are the same."""
    paths = [
        PurePath(each if isinstance(each, str | os.PathLike) else f"table {i}")
        for i, each in enumerate(names or sources, 1)
    ]
    depths = range(1, max(len(path.parts) for path in paths) + 1)
    distinct = (n for n in depths if len({path.parts[-n:] for path in paths}) == len(paths))
    depth = next(distinct, 1)
    shown = ["/".join(path.parts[-depth:]) for path in paths]
    labels: list[str] = []
    for each, path in zip(shown, paths, strict=True):
        ending = path.suffix if path.suffix[1:2].isalpha() else ""
        labels.append(free_name(each.removesuffix(ending), set(labels)))
    parts = [_read_one(each, name, request) for each, name in zip(sources, shown, strict=True)]
    listings = [part for part in parts if is_listing(part, parts)]
    if len(listings) > 1:
        raise InputError(
            f"{listings[0].name} and {listings[1].name} both give dimensions or units. Give one "
            "such file, with the table of measurements."
        )
    runs = {label: p for label, p in zip(labels, parts, strict=True) if p not in listings}
    table, *others = runs.values()
    if others:
        name = f"{table.name} and {len(others)} more"
        table = replace(stack_runs(name, [table, *others], [*runs], "file"), sheets=(), sheet=None)
    for listing in listings:
        message = f"{listing.name} holds no measurements. It gives the dimensions of the columns."
        table = replace(table, dimensions=listing).noting("dimensions_recognised", message)
    return table


def read_cells(source: Source, name: str) -> tuple[str, Sequence[Sequence[Cell]]]:
    """The name and the first rows of a file that is not a table of measurements."""
    if isinstance(source, str | os.PathLike):
        name, source = Path(source).name, _read_file(Path(source))
    if isinstance(source, bytes) and not source.startswith((b"PAR1", *_COMPRESSED)):
        check_bytes(name, len(source))
        return name, (workbook_head if source.startswith(_WORKBOOKS) else text_head)(source, name)
    table = read_table(source, name=name)
    return table.name, table.head


def top_lines(data: bytes) -> tuple[Line, ...]:
    """The first lines of a text file, whatever they hold. Another kind of file has none."""
    try:
        text = to_utf8(data[: data.find(b"\n", _TOP) + 1 or 20 * _TOP], "", None)[0].decode()
    except InputError:
        return ()
    lines = re.split(r"\r\n?|\n", text)[:100] if text.strip() else []
    return tuple(Line(number, "skipped", line[:200]) for number, line in enumerate(lines, 1))


def _read_file(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_bytes(path.name, size)
            # A pipe tells no size.
            return file.read() if size else file.read(MAX_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file {str(path)[:200]}. Check the path.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{str(path)[:200]} cannot be read ({cause}). Give the path of a table's file."
        ) from None
