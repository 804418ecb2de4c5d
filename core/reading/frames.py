"""Tables that already have named, typed columns: pandas frames and Parquet files."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from ..errors import InputError
from .assembly import assemble
from .cells import as_text, is_number, to_cell
from .headers import clean
from .layout import HEAD_ROWS, Layout, find_layout
from .limits import check_shape
from .numbers import RawColumn
from .request import Request
from .table import Table

if TYPE_CHECKING:
    import pandas as pd


def read_frame(frame: "pd.DataFrame", name: str, request: Request) -> Table:
    """The index counts as a column if it has a name or holds labels."""
    check_shape(name, *frame.shape)
    levels = frame.columns.nlevels
    labels = [label if levels > 1 else (label,) for label in frame.columns]
    series = [values for _, values in frame.items()]
    if request.lines or request.shape == "turned":
        raise InputError(
            f"{name} has named columns, so it has no lines to choose and cannot be turned. Give "
            "no such option."
        )
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if index.name is not None or index.dtype.kind not in "iuf":
            labels.insert(0, (index.name or "",) + ("",) * (levels - 1))
            series.insert(0, index.to_series())
    header = [[_label(label[level]) for label in labels] for level in range(levels)]
    first = [[to_cell(value) for value in values.iloc[:HEAD_ROWS].tolist()] for values in series]
    head: list[Any] = [*header, *zip(*first, strict=True)]
    layout = Layout(tuple(header[-1]), (), levels, ())
    # The units may be in a second level of the header, or in the first row.
    if len(head) > levels and (levels > 1 or not any(map(is_number, head[1]))):
        found = find_layout(head, name)
        if found.start == levels + bool(found.scales) or (
            found.units and found.start == levels + 1
        ):
            layout = found
    columns = [_column(values.iloc[layout.start - levels :]) for values in series]
    return replace(assemble(name, layout, columns, request), head=tuple(map(tuple, head)))


def _label(label: Any) -> str:
    text = clean(as_text(to_cell(label)))
    return "" if text.startswith(("Unnamed: ", "__index_level_")) else text


def _column(values: "pd.Series") -> RawColumn:
    if values.dtype.kind in "iuf":
        return RawColumn(numbers=values.to_numpy(dtype=float, na_value=np.nan, copy=True))
    if values.dtype.kind in "Mb" or values.dtype == "str":
        text = pa.array(values.astype("str").fillna(""), pa.large_string())
        return RawColumn(text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text)
    if values.dtype.kind == "m":
        return replace(_column(values.dt.total_seconds()), is_duration=True)
    return RawColumn.of([to_cell(value) for value in values.tolist()])
