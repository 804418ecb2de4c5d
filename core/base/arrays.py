"""The array types of the results."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=np.ndarray)


def frozen(array: _Array) -> _Array:
    """The same array, made read-only, so that a result cannot be changed through it."""
    array.setflags(write=False)
    return array


def diagonal_of(matrix: Floats) -> Floats:
    """A view that can be written to."""
    return np.einsum("ii->i", matrix)
