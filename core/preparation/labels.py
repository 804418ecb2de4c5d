"""The columns that sort rows into series or categories."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from ..base.arrays import Floats, Integers
from ..base.sample import Label
from ..errors import InputError
from ..reading import Column, Table
from ..reading.cells import as_text, is_gap
from .measures import Measure
from .roles import Roles

# The value of a cell that says nothing.
BLANK = ""


def read_labels(
    table: Table,
    measures: Mapping[str, Measure],
    roles: Roles,
    series: Sequence[str] | None,
    positions: Integers,
) -> tuple[Label, ...]:
    """Those that `roles` recognised, and the named `series` that are no inputs, at `positions`."""
    if roles.output in (series or ()):
        raise InputError(
            f"{roles.output} is the output, so it cannot tell the series apart. Name another "
            "column for the series, or another output."
        )
    columns = {column.name: column for column in table.columns}
    names = dict.fromkeys([*roles.labels, *(n for n in series or () if n not in roles.inputs)])
    return tuple(
        label_of(columns[name], positions)
        if name in columns
        else _of_numbers(name, measures[name].values[positions])
        for name in names
    )


def label_of(column: Column, positions: Integers) -> Label:
    if column.kind == "number" or column.text is None:
        return _of_numbers(column.name, column.values[positions])
    encoded = pc.dictionary_encode(column.text.take(positions))
    words = [BLANK if is_gap(word) else word for word in encoded.dictionary.to_pylist()]
    values, places = np.unique(np.array(words, dtype=object), return_inverse=True)
    codes = places[encoded.indices.to_numpy()]
    return Label(column.name, tuple(values.tolist()), codes, text=column.kind == "text")


def _of_numbers(name: str, numbers: Floats) -> Label:
    values, codes = np.unique(numbers, return_inverse=True)
    words = (BLANK if np.isnan(value) else as_text(value) for value in values.tolist())
    return Label(name, tuple(words), codes, text=False)
