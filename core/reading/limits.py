"""How large a table may be."""

import math

from ..errors import InputError

MAX_BYTES = 500_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
MAX_CELLS = 60_000_000
MAX_CELL = 131_072


def check_bytes(name: str, size: int, state: str = "") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} holds {math.ceil(size / 1e6):,} MB{state}, and the limit is "
            f"{MAX_BYTES / 1e6:,.0f} MB. Save a sample of its rows, or fewer columns."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{name} has {columns:,} columns, and the limit is {MAX_COLUMNS}. Keep only the "
            "columns that you need, with one variable in each."
        )
    if rows > MAX_ROWS:
        raise InputError(f"{name} has more than {MAX_ROWS:,} rows. Save a sample of them.")
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} has more than {MAX_CELLS:,} cells. Save a sample of its rows, or only the "
            "columns that you need."
        )
