"""Telling the kinds of source apart, by their content rather than their names."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..errors import InputError
from .frames import read_frame, read_parquet
from .limits import MAX_BYTES, check_bytes
from .table import Cell, Table
from .text_file import read_text, text_head
from .workbook import read_workbook, workbook_head

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | bytes | pd.DataFrame | Table"

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_COMPRESSED = (b"\x1f\x8b", b"BZh91", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!")


def read_table(
    source: Source,
    *,
    name: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a path, the bytes of a file or of pasted cells, or a DataFrame.

    `name` is what messages call it. `decimal` ("." or ",") decides cells such as 1,234.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is {decimal!r}. Make it '.' or ','.")
    if isinstance(source, Table):
        return source
    if isinstance(source, str | os.PathLike):
        name = name or Path(source).name or str(source)
        source = _read_file(Path(source))
    if not isinstance(source, bytes | bytearray | memoryview):
        import pandas as pd

        if not isinstance(source, pd.DataFrame):
            raise InputError(
                f"A table must be a path or a pandas DataFrame, not a {type(source).__name__}."
            )
        return read_frame(source, name or "the table", decimal)
    name, data = name or "the table", bytes(source)
    check_bytes(name, len(data))
    if data.startswith(_WORKBOOKS):
        return read_workbook(data, name, sheet, decimal)
    if sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet '{sheet}'. Give no sheet.")
    if data.startswith(b"PAR1") and b"\x00" in data:
        return read_parquet(data, name, decimal)
    if data.startswith(_COMPRESSED):
        raise InputError(f"{name} is compressed. Unpack it, and give the table inside.")
    return read_text(data, name, decimal, encoding)


def read_cells(source: Source, name: str) -> tuple[str, Sequence[Sequence[Cell]]]:
    """The name and the first rows of a file that is not a table of measurements."""
    if isinstance(source, str | os.PathLike):
        name, source = Path(source).name, _read_file(Path(source))
    if isinstance(source, bytes) and not source.startswith((b"PAR1", *_COMPRESSED)):
        check_bytes(name, len(source))
        return name, (workbook_head if source.startswith(_WORKBOOKS) else text_head)(source, name)
    table = read_table(source, name=name)
    return table.name, table.head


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
