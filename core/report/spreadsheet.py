"""Tables to download, which a spreadsheet opens as data and never as formulas."""

import re

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.notation import product_text
from ..law.discovery import Discovery
from ..law.symbols import axes_of, in_numbers
from ..law.values import shown_outputs, zero_chances

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"\s*[+-]?(\d+[.,]?\d*|[.,]\d+)?([eE][+-]?\d+)?\s*")


def safe_csv(frame: pd.DataFrame) -> bytes:
    """CSV in which text that starts like a formula is led by an apostrophe.

    The byte-order mark makes Excel read Greek letters rightly.
    """
    frame = frame.copy(deep=False)
    for place, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            frame.isetitem(place, frame.iloc[:, place].map(as_text))
    frame.columns = pd.Index([as_text(str(name)) for name in frame.columns])
    return frame.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def as_text(cell: object) -> object:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return "'" + cell
    return cell


def table_with_groups(table: pd.DataFrame, discovery: Discovery) -> pd.DataFrame:
    """`table`, with every data row, and then the groups, the prediction and the outlier marks.

    Rows that the analysis did not use have empty cells there.
    """
    law, sample = discovery.law, discovery.whole or discovery.sample
    logs, output, factors = sample.logs(), law.output, law.model.factors(sample.labels)
    added: dict[str, Floats] = {}
    model, scaled = in_numbers(law).model, law.numbers and law.numbers.scaled
    for index, number in enumerate(axes_of(law)):
        values = model.log_groups(logs)[:, index]
        title = " = ".join(dict.fromkeys((number.symbol, number.definition)))
        added[title] = values if index in model.signed_groups(law.inputs) else np.exp(values)
    if law.verdict != "no_law":
        if scaled and scaled.symbol != scaled.definition:
            added[f"{scaled.symbol} = {scaled.definition}"] = model.scaled(logs, sample.y)
        elif law.scale.exponents:
            divided = {law.output_label: 1} | {k: -power for k, power in law.scale.written.items()}
            added[f"scaled {product_text(divided)}"] = model.scaled(logs, sample.y)
        unit = f" [{output.unit}]" if output.unit else ""
        predicted = np.where(zero_chances(law, sample.x) > 0.5, 0, law.model.predict(logs, factors))
        added[f"predicted {output.name}{unit}"] = shown_outputs(predicted, output)
    # A group that is a column of the table is there already.
    added = {title: values for title, values in added.items() if title not in table.columns}
    extra = pd.DataFrame(added, index=sample.rows - 1)
    extra["outlier"] = np.where(np.isin(sample.rows, law.outliers), "yes", "no")
    return pd.concat([table.reset_index(drop=True), extra.reindex(range(len(table)))], axis=1)
