"""Parquet files, whose repeated text is stored once and can grow far beyond their stated size."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .damage import refusing_damage
from .frames import read_frame
from .limits import check_bytes, check_shape
from .request import Request
from .table import Table

_BATCH = 2048


def read_parquet(data: bytes, name: str, request: Request) -> Table:
    from pyarrow import parquet

    with refusing_damage(f"{name} is a damaged Parquet file. Save it again."):
        file = parquet.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        check_shape(name, about.num_rows, about.num_columns)
        groups = [about.row_group(i) for i in range(about.num_row_groups)]
        check_bytes(name, sum(group.total_byte_size for group in groups), " when unpacked")
        nested = [each.name for each in file.schema_arrow if pa.types.is_nested(each.type)]
        flat = [each for each in file.schema_arrow.names if each not in nested]
        coded = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=_coded(groups))
        _check_size(coded.iter_batches(_BATCH, columns=flat), name)
        frame = file.read(flat, use_pandas_metadata=True).to_pandas()
    table = read_frame(frame, name, request)
    message = f"Not read as data: {', '.join(nested[:12])}, with several values in each cell."
    return table.noting("lines_skipped", message) if nested else table


def _coded(groups: list[Any]) -> list[str]:
    """The columns of text that are stored as a dictionary and places in it."""
    chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
    texts = [chunk for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
    others = {each.path_in_schema for each in texts if not each.has_dictionary_page}
    return sorted({each.path_in_schema for each in texts} - others)


def _check_size(batches: Any, name: str) -> None:
    """Of the cells as they will be once each has its own copy of its text."""
    size = 0
    for batch in batches:
        for column in batch.columns:
            if pa.types.is_dictionary(column.type):
                lengths = pc.binary_length(column.dictionary).take(column.indices)
                size += pc.sum(lengths).as_py() or 0
            else:
                size += column.nbytes
        check_bytes(name, size, " or more when unpacked")
