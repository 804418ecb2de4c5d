"""Named arrays as a table: NumPy's .npz and .npy, and what MATLAB's files hold."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..assembly import assemble
from ..damage import refusing_damage
from ..headers import clean
from ..layout import Layout
from ..limits import check_bytes, check_shape
from ..numbers import RawColumn
from ..request import Request
from ..stated import quantities, stated_columns
from ..table import Table

NPY = b"\x93NUMPY"
Arrays = Mapping[str, np.ndarray | None]
# Only these two methods let zipfile bound what one read unpacks.
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def is_npz(data: bytes) -> bool:
    """By the name of the first member, which stands at a fixed place."""
    name = data[30 : 30 + int.from_bytes(data[26:28], "little")]
    return data.startswith(b"PK\x03\x04") and name.endswith(b".npy")


def numpy_arrays(data: bytes, name: str) -> Arrays:
    """An array of Python objects is None, since only pickle could read it."""
    with refusing_damage(f"{name} is a damaged NumPy file. Save it again."):
        if data.startswith(NPY):
            return {"column": _array(data)}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            check_bytes(name, sum(member.file_size for member in members), " when unpacked")
            check_shape(name, 0, len(members))
            if any(each.compress_type not in _BOUNDED for each in members):
                raise ValueError(name)
            parts = ((m.filename, archive.open(m).read(m.file_size + 1)) for m in members)
            return {key.removesuffix(".npy"): _array(part) for key, part in parts}


def read_arrays(arrays: Arrays, name: str, request: Request) -> Table:
    """The arrays of the commonest length are the columns. A matrix gives several."""
    found = {
        key: each for stem, array in arrays.items() for key, each in _columns(stem, array, name)
    }
    lengths = Counter(len(each) for each in found.values() if each is not None and len(each) > 1)
    if not lengths:
        raise InputError(
            f"{name} holds no arrays of numbers. Save each variable as a plain array, not as a "
            "table or another object."
        )
    rows = max(lengths, key=lambda length: (lengths[length], length))
    kept = {key: each for key, each in found.items() if each is not None and len(each) == rows}
    check_shape(name, rows, len(kept))
    raw = [
        RawColumn(numbers=each.astype(float))
        if each.dtype.kind in "iuf"
        else RawColumn.of([_word(cell) for cell in each.tolist()])
        for each in kept.values()
    ]
    table = assemble(name, Layout(tuple(map(clean, kept)), (), 0, ()), raw, request)
    single = {clean(k): _word(v[0]) for k, v in found.items() if v is not None and len(v) == 1}
    table = replace(table, stated=stated_columns(single, request))
    usable = quantities(table.stated)
    used = {*kept, *(column.header for column in table.stated if column.name in usable)}
    if others := [_described(key, each) for key, each in found.items() if key not in used]:
        message = f"Not read as data, for lack of {rows:,} values: {', '.join(others[:20])}."
        table = table.noting("lines_skipped", message)
    return table


def _array(data: bytes) -> np.ndarray | None:
    """A view of the bytes, so that a header cannot claim more memory than the file has."""
    stream, npy = io.BytesIO(data), np.lib.format
    read = (
        npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    )
    with warnings.catch_warnings(action="ignore"):
        shape, by_columns, dtype = read(stream)
    if dtype.hasobject or not dtype.itemsize:
        return None
    return np.frombuffer(data, dtype, offset=stream.tell()).reshape(
        shape, order="F" if by_columns else "C"
    )


def _columns(
    key: str, array: np.ndarray | None, name: str
) -> Iterator[tuple[str, np.ndarray | None]]:
    if array is not None and array.dtype.names:
        for field in array.dtype.names:
            yield from _columns(field, array[field], name)
    elif (
        array is None
        or array.dtype.kind not in "iufbUSO"
        or np.squeeze(array).ndim > 2
        or not array.size
    ):
        yield key, None
    elif (matrix := np.squeeze(array)).ndim < 2:
        yield key, matrix.reshape(-1)
    else:
        matrix = matrix.T if len(matrix) > len(matrix.T) else matrix
        check_shape(name, *matrix.shape[::-1])
        yield from ((f"{key}_{i}", column) for i, column in enumerate(matrix, 1))


def _word(cell: object) -> str:
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    return text.encode(errors="replace").decode()


def _described(key: str, array: np.ndarray | None) -> str:
    is_number = array is not None and len(array) == 1 and array.dtype.kind in "iuf"
    return f"{clean(key)} = {array[0]:g}" if is_number and array is not None else clean(key)
