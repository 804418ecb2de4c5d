"""MATLAB's files of versions 5 to 7: arrays of numbers, cells of text, and structures of those.

SciPy's reader is not used, since a damaged file can crash the whole process in it.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ..limits import MAX_BYTES, check_bytes
from .arrays import Arrays

MATLAB = b"MATLAB "
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX = 0x800
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8",
          13: "u8", 16: "u1", 17: "u2", 18: "u4"}  # fmt: skip
_UTF8 = 16
_DEEPEST = 4

_Named = Iterator[tuple[str, np.ndarray | None]]


def is_matlab(data: bytes) -> bool:
    return data.startswith(MATLAB) and data[126:128] in (b"IM", b"MI")


def matlab_arrays(data: bytes, name: str) -> Arrays:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{name} is of MATLAB's version 7.3. Save it with -v7, or as CSV.")
    order, size = "<" if data[126:128] == b"IM" else ">", 0
    found: dict[str, np.ndarray | None] = {}
    try:
        for kind, body in _elements(memoryview(data)[128:], order):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, MAX_BYTES + 1 - size)
                check_bytes(name, size := size + len(unpacked), " or more when unpacked")
                kind, body = next(_elements(memoryview(unpacked), order))
            if kind == _MATRIX:
                found |= {key: each for key, each in _matrix(body, order, "", 0) if key}
    except InputError:
        raise
    except (struct.error, zlib.error, ValueError, KeyError, IndexError, RuntimeError, StopIteration,
            OverflowError, TypeError) as error:  # fmt: skip
        raise InputError(f"{name} is a damaged MATLAB file. Save it again.") from error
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


def _matrix(body: memoryview, order: str, key: str, depth: int) -> _Named:
    """A structure gives each of its fields. What is not read is None."""
    parts = _elements(body, order)

    def numbers() -> np.ndarray:
        kind, data = next(parts)
        return np.frombuffer(data, order + _TYPES[kind])

    if not len(body) or depth > _DEEPEST:
        yield key, None
        return
    flags = int(numbers()[0])
    if (kind := flags & 0xFF) not in (_CELL, _STRUCT, _CHAR, *_NUMERIC):
        yield key or "an object", None
        return
    shape, own = numbers().tolist(), numbers().tobytes().decode(errors="replace")
    key = key or own
    if kind in _NUMERIC:
        yield key, None if flags & _COMPLEX else numbers().reshape(shape, order="F")
    elif kind == _CHAR:
        code, data = next(parts)
        letters = np.frombuffer(data, order + _TYPES[code])
        text = bytes(data).decode(errors="replace") if code == _UTF8 else "".join(map(chr, letters))
        rows = [text[row :: shape[0]].strip() for row in range(min(shape[0], len(text)))]
        yield key, np.array(rows or [""], dtype=object)
    elif kind == _CELL:
        yield key, _joined([next(_matrix(each, order, key, depth + 1))[1] for _, each in parts])
    else:
        length, packed = int(numbers()[0]), numbers().tobytes()
        starts = range(0, len(packed), length)
        fields = [packed[i : i + length].rstrip(b"\0").decode(errors="replace") for i in starts]
        values: dict[str, list[np.ndarray | None]] = {}
        for place, (_, each) in enumerate(parts if fields else ()):
            for field, array in _matrix(each, order, fields[place % len(fields)], depth + 1):
                values.setdefault(field, []).append(array)
        for field, arrays in values.items():
            yield (
                f"{key}.{field}" if depth else field,
                arrays[0] if len(arrays) == 1 else _joined(arrays),
            )


def _joined(cells: list[np.ndarray | None]) -> np.ndarray | None:
    """One column from cells, or from a field of many structures, that hold one value each."""
    single = [each.reshape(-1) for each in cells if each is not None and each.size == 1]
    return np.concatenate(single) if cells and len(single) == len(cells) else None
