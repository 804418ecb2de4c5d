"""How a table was understood, and whether it can be analysed."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..base.dimension import Dimension
from ..base.notice import Notice
from ..base.sample import Sample
from ..errors import Choice, InputError
from ..reading.stated import quantities
from ..reading.table import Kind, Table

Role = Literal["input", "output", "ignored"]
Origin = Literal["column", "derived", "constant", "fluid"]
Temperature = Literal["absolute", "difference"]

_REFUSALS_SHOWN = 5


@dataclass(frozen=True)
class Refusal:
    """A reason why the table cannot be analysed as it is, and the ways out."""

    code: str
    message: str
    choices: tuple[Choice, ...] = ()


@dataclass(frozen=True)
class Reading:
    """How one column, derived column or constant was read.

    `words` explains the unit. `minimum` and `maximum` are in SI, over all rows. `reason` says why
    a column is ignored. `suggestion` is a unit that its name hints at, which was not applied.
    `temperature` says how °C or °F was taken.
    """

    name: str
    role: Role
    origin: Origin
    kind: Kind
    unit: str | None
    words: str
    dimension: Dimension | None
    minimum: float | None
    maximum: float | None
    gaps: int
    reason: str | None = None
    suggestion: str | None = None
    temperature: Temperature | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "role": self.role,
            "unit": self.unit,
            "dimensions": None if self.dimension is None else self.dimension.to_dict(),
            "min": self.minimum,
            "max": self.maximum,
            "kind": self.kind,
            "origin": self.origin,
            "reading": self.words,
            "gaps": self.gaps,
            "reason": self.reason,
            "suggested_unit": self.suggestion,
        }


@dataclass(frozen=True, eq=False)
class Problem:
    """A table with its roles and units settled. `sample` needs `refusals` to be empty.

    fluid_offers: the choices that would make inputs of the properties of the table's fluids.
    """

    table: Table
    columns: tuple[Reading, ...]
    notices: tuple[Notice, ...]
    refusals: tuple[Refusal, ...]
    _sample: Sample | None
    fluid_offers: tuple[Choice, ...] = ()

    @property
    def rows(self) -> int:
        return self.table.rows

    @property
    def output(self) -> str | None:
        return next((each.name for each in self.columns if each.role == "output"), None)

    @property
    def inputs(self) -> tuple[str, ...]:
        if self._sample is not None:
            return self._sample.names
        return tuple(each.name for each in self.columns if each.role == "input")

    @property
    def sample(self) -> Sample:
        if self._sample is not None:
            return self._sample
        shown = self.refusals[:_REFUSALS_SHOWN]
        lines = [refusal.message for refusal in shown]
        if len(self.refusals) > len(shown):
            more = len(self.refusals) - len(shown)
            lines.append(f"Inspect the table to see {more} more of these.")
        choices = dict.fromkeys(choice for refusal in shown for choice in refusal.choices)
        raise InputError("\n".join(lines), tuple(choices))

    @property
    def offers(self) -> tuple[Choice, ...]:
        """For each value that the file states for all rows, the choice that makes it a constant."""
        taken = {each.name for each in self.columns}
        return tuple(
            Choice(f"Use {name} = {text}", "constants", name, text)
            for name, text in quantities(self.table.stated).items()
            if name not in taken
        )

    def labels(self) -> dict[str, NDArray[np.object_]]:
        """Each text column as (rows,) strings, aligned with the rows of `sample`."""
        positions, labels = self.sample.rows - 1, {}
        for column in self.table.columns:
            if column.kind == "text" and column.text is not None:
                encoded = pc.dictionary_encode(column.text.take(positions))
                words = np.array(encoded.dictionary.to_pylist(), dtype=object)
                labels[column.name] = words[encoded.indices.to_numpy()]
        return labels

    def to_dict(self) -> dict[str, Any]:
        refusals = [Notice(refusal.code, refusal.message) for refusal in self.refusals]
        return {
            "rows": self.rows,
            "rows_used": None if self._sample is None else len(self._sample.y),
            "columns": [column.to_dict() for column in self.columns],
            "lines": [{"line": each.number, "role": each.role} for each in self.table.lines],
            "warnings": [notice.to_dict() for notice in (*refusals, *self.notices)],
        }
