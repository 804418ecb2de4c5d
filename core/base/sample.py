"""The clean numbers that an analysis works on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Literal

import numpy as np

from .arrays import Floats, Integers, frozen
from .dimension import Dimension
from .notice import Notice


@dataclass(frozen=True)
class Variable:
    """An input or the output, with all that is needed to read it again from a new table.

    SI value = value in `unit` × `factor` + `offset`. `unit` is "" where only a dimension was given.
    `entry` says how an input enters a group: by its logarithm, by that of its magnitude, or (a
    dimensionless input that is zero or changes sign) as it is, in a group of its own.
    `constant` is the SI value of an input that is not a column. A derived column has a
    `definition`, which names its `sources`.
    """

    name: str
    dimension: Dimension
    unit: str = ""
    factor: float = 1.0
    offset: float = 0.0
    entry: Literal["log", "magnitude", "linear"] = "log"
    constant: float | None = None
    definition: str | None = None
    sources: tuple["Variable", ...] = ()


def log_inputs(inputs: Sequence[Variable], x: Floats) -> Floats:
    """(rows, inputs) natural logarithms of SI magnitudes; a `linear` input stays as it is."""
    logs = np.array(x, dtype=float)
    logged = np.array([variable.entry != "linear" for variable in inputs], dtype=bool)
    return np.log(np.abs(logs), out=logs, where=logged)


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows in use, finite and in SI.

    x: (rows, inputs). y: (rows,). rows: each one's number among the table's data rows, from 1.
    """

    inputs: tuple[Variable, ...]
    output: Variable
    x: Floats
    y: Floats
    rows: Integers
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        for array in (self.x, self.y, self.rows):
            frozen(array)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.inputs)

    def logs(self) -> Floats:
        return log_inputs(self.inputs, self.x)

    def take(self, positions: Integers) -> "Sample":
        return replace(self, x=self.x[positions], y=self.y[positions], rows=self.rows[positions])

    def draw(self, limit: int, seed: int = 0) -> Integers:
        """The positions of at most `limit` rows, drawn at random and kept in order."""
        if len(self.y) <= limit:
            return np.arange(len(self.y))
        return np.sort(np.random.default_rng(seed).choice(len(self.y), limit, replace=False))

    def thinned(self, limit: int, seed: int = 0) -> "Sample":
        return self if len(self.y) <= limit else self.take(self.draw(limit, seed))

    def digest(self) -> str:
        digest = sha256("\0".join((*self.names, self.output.name)).encode())
        for array in (self.x, self.y):
            digest.update(np.ascontiguousarray(array, dtype="<f8").data)
        return digest.hexdigest()
