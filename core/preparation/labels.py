"""The columns that sort rows into series or categories."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ..base.arrays import Floats, Integers
from ..base.sample import Label
from ..errors import InputError
from ..reading import Column, Table
from ..reading.cells import as_text, is_gap
from .measures import Measure
from .options import Options
from .roles import Roles

# The value of a cell that says nothing.
BLANK = ""


def read_labels(
    table: Table,
    measures: Mapping[str, Measure],
    roles: Roles,
    options: Options,
    positions: Integers,
) -> tuple[Label, ...]:
    """Those that `roles` recognised, and the named `series` that are no inputs, at `positions`."""
    series = options.series or ()
    if roles.output in series:
        raise InputError(
            f"{roles.output} is the output, so it cannot tell the series apart. Name another "
            "column for the series, or another output."
        )
    columns = table.by_name
    names = dict.fromkeys([*roles.labels, *(n for n in series if n not in roles.inputs)])
    labels = (
        label_of(columns[name], positions)
        if name in columns
        else _of_numbers(name, measures[name].values[positions])
        for name in names
    )
    # A factor for each fluid would hide what its properties do.
    return tuple(replace(each, text=each.text and each.name != options.fluid) for each in labels)


def label_of(column: Column, positions: Integers) -> Label:
    if column.kind == "number" or column.text is None:
        return _of_numbers(column.name, column.values[positions])
    encoded = pc.dictionary_encode(column.text.take(positions))
    words = [BLANK if is_gap(word) else word for word in encoded.dictionary.to_pylist()]
    values, places = np.unique(np.array(words, dtype=object), return_inverse=True)
    codes = places[encoded.indices.to_numpy()]
    return Label(column.name, tuple(values.tolist()), codes, text=column.kind == "text")


def fluid_names(column: Column | None, fluid: str | None, rows: int) -> Label:
    """The name of each row's fluid: from the column if there is one, or else `fluid`."""
    if column is None:
        return Label("fluid", (fluid or BLANK,), np.zeros(rows, dtype=int))
    return label_of(column, np.arange(rows))


def _of_numbers(name: str, numbers: Floats) -> Label:
    values, codes = np.unique(numbers, return_inverse=True)
    words = (BLANK if np.isnan(value) else as_text(value) for value in values.tolist())
    return Label(name, tuple(words), codes, text=False)
