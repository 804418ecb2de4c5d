"""MATLAB's files of versions 5 to 7: arrays of numbers or text, and cells and structures of those.

SciPy's reader is not used, since a damaged file can crash the whole process in it.
"""

import struct
import zlib
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from ...errors import InputError
from ..damage import refusing_damage
from ..limits import MAX_BYTES, check_bytes
from .structures import Node

MATLAB = b"MATLAB "
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX = 0x800
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8",
          13: "u8", 16: "u1", 17: "u2", 18: "u4"}  # fmt: skip
_UTF8 = 16
_DEEPEST = 4
# A field with more values than a point in space has is a column, and its structure is a run.
_VECTOR = 3


def is_matlab(data: bytes) -> bool:
    return data.startswith(MATLAB) and data[126:128] in (b"IM", b"MI")


def matlab_variables(data: bytes, name: str) -> dict[str, Node]:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{name} is of MATLAB's version 7.3. Save it with -v7, or as CSV.")
    order, size = "<" if data[126:128] == b"IM" else ">", 0
    found: dict[str, Node] = {}
    with refusing_damage(f"{name} is a damaged MATLAB file. Save it again."):
        for kind, body in _elements(memoryview(data)[128:], order):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, MAX_BYTES + 1 - size)
                check_bytes(name, size := size + len(unpacked), " or more when unpacked")
                kind, body = next(_elements(memoryview(unpacked), order))
            if kind == _MATRIX:
                key, node = _matrix(body, order, 0)
                found |= {key: node} if key else {}
    return found


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Each has a type and a size, and ends on a multiple of 8 bytes unless it is compressed."""
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # Up to four bytes fit beside their type and size.
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (-size % 8 if kind != _COMPRESSED else 0)


def _matrix(body: memoryview, order: str, depth: int, key: str = "") -> tuple[str, Node]:
    """The name and the value of a variable, or of the field or the cell `key`."""
    parts = _elements(body, order)

    def numbers() -> np.ndarray:
        kind, data = next(parts)
        return np.frombuffer(data, order + _TYPES[kind])

    if not len(body) or depth > _DEEPEST:
        return key, None if len(body) else np.zeros(0)
    flags = int(numbers()[0])
    if (kind := flags & 0xFF) not in (_CELL, _STRUCT, _CHAR, *_NUMERIC):
        return key or "a table or another object", None
    shape, own = numbers().tolist(), numbers().tobytes().decode(errors="replace")
    key = key or own
    if kind in _NUMERIC:
        return key, None if flags & _COMPLEX else numbers().reshape(shape, order="F")
    if kind == _CHAR:
        code, data = next(parts)
        letters = np.frombuffer(data, order + _TYPES[code])
        text = bytes(data).decode(errors="replace") if code == _UTF8 else "".join(map(chr, letters))
        rows = [text[row :: shape[0]].strip() for row in range(min(shape[0], len(text)))]
        return key, np.array(rows or [""], dtype=object)
    if kind == _CELL:
        cells = [_matrix(each, order, depth + 1, key)[1] for _, each in parts]
        if isinstance(joined := _joined(cells), np.ndarray):
            return key, joined.reshape(shape, order="F")
        return key, {f"{key}_{i}": each for i, each in enumerate(cells, 1)}
    length, packed = int(numbers()[0]), numbers().tobytes()
    starts = range(0, len(packed), length)
    fields = [packed[i : i + length].rstrip(b"\0").decode(errors="replace") for i in starts]
    values = [_matrix(each, order, depth + 1, f)[1] for f, (_, each) in zip(cycle(fields), parts)]
    records: list[Node] = [
        dict(zip(fields, values[i : i + len(fields)], strict=True))
        for i in range(0, len(values), len(fields) or 1)
    ]
    columns = sum(isinstance(v, np.ndarray) and v.size > _VECTOR for v in values[: len(fields)])
    if len(records) > 1 and columns > 1:
        return key, {str(i): each for i, each in enumerate(records, 1)}
    return key, records[0] if len(records) == 1 else _joined(records)


def _joined(cells: list[Node]) -> Node:
    """One column from cells that hold one value or none. Of structures, one for each field."""
    records = [each for each in cells if isinstance(each, dict)]
    if records and len(records) == len(cells):
        return {field: _joined([each.get(field) for each in records]) for field in records[0]}
    single = [each for each in cells if isinstance(each, np.ndarray) and each.size <= 1]
    if not cells or len(single) < len(cells):
        return None
    gap = np.array([""], object) if any(each.dtype == object for each in single) else [np.nan]
    return np.concatenate([each.reshape(-1) if each.size else gap for each in single])
