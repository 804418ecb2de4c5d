"""Rows of statistics under a table, known by their values or by the company that they keep."""

import re

import numpy as np

from ..base.arrays import Floats
from .table import Table

_MOST_ROWS = 15
_FEWEST_ABOVE = 4
_WORDS = re.compile(
    r"(?i)\b(?:mean|average|deviation|dev|variation|variance|percentile|quartile|confidence|c\.?[o.]?v"
    r"|rsd|s\.d|s\.e|rms|iqr|skewness|kurtosis|standardabweichung|écart.type)\b"
    r"|^(?:range|spread|span|mode|n|q[13]|durchschnitt|spanne|streuung|étendue|media)"
    r"(?: ?\(.*\))?:?$"
)


def without_statistics(table: Table, totals: list[int]) -> Table:
    """`totals` has the number of rows above each row that was set aside for its label."""
    first = max(_FEWEST_ABOVE, table.rows - _MOST_ROWS)
    if first >= table.rows:
        return table
    labels = {row: _label(table, row) for row in range(first - _FEWEST_ABOVE, table.rows)}
    # The statistics of a whole table come after all of its rows; a subtotal does not.
    after_total = totals[0] if totals and totals[0] >= first else None
    doubt = ""
    for start in range(first, table.rows):
        own = [labels[row] for row in range(start, table.rows)]
        above = {_kind(labels[row]) for row in range(start - _FEWEST_ABOVE, start)}
        is_apart = all(own) and len(set(own)) == len(own) and not above & set(map(_kind, own))
        is_named = start == after_total or _WORDS.search(own[0])
        if (is_apart and is_named) or (
            (is_apart or not any(own)) and _sums_up(table, start, is_apart)
        ):
            return _cut(table, start, own)
        if is_apart and len(above) == 1 and len(own) < _FEWEST_ABOVE and not doubt:
            doubt = (
                f"The last rows ({', '.join(label[:30] for label in own)}) are labelled unlike the "
                "others, and were read as data. If they are statistics, delete them."
            )
    return table.noting("odd_last_rows", doubt) if doubt else table


def _label(table: Table, row: int) -> str:
    """The first cell of the row that is text."""
    cells = (c.cell(row) for c in table.columns if c.kind != "number" or row in c.bad[-_MOST_ROWS:])
    return next(filter(None, cells), "")


def _kind(label: str) -> str:
    return re.sub(r"\d+", "0", label)


def _sums_up(table: Table, start: int, has_labels: bool) -> bool:
    """Whether the rows from `start` on are statistics of those above, to the digits that they show.

    A row of a table may well be its smallest or its median, so only a sum, a mean or a standard
    deviation can be the first. Without labels, each later row must be some statistic too.
    """
    columns = [
        c.values for c in table.columns if c.kind == "number" and np.isfinite(c.values[start])
    ]
    # Neither pass needs to read a long table if the first column decides.
    varied = (
        each
        for each in columns
        if np.nanmin(each[:start], initial=np.inf) < np.nanmax(each[:start], initial=-np.inf)
    )
    fits: Floats | None = None
    count = 0
    for values in varied:
        found = _fits(values[:start], values[start : start + 1 if has_labels else None], has_labels)
        fits, count = found if fits is None else fits * found, count + 1
        if not (fits[0, :4].any() and fits.any(axis=1).all()):
            return False
    return count > 1


def _fits(above: Floats, values: Floats, is_labelled: bool) -> Floats:
    """(values, statistics): 1 where a value is that statistic of the rows above."""
    above = above[np.isfinite(above)]
    with np.errstate(all="ignore"):
        mean, spread, count = above.mean(), above.std(ddof=1), len(above)
        leading = [above.sum(), mean, spread, above.std()]
        others = [above.min(), above.max(), np.ptp(above), spread**2, spread / count**0.5, count]
        others += [spread / mean, 100 * spread / mean, np.median(above) if count < 1e4 else mean]
        errors = np.abs(values[:, None] - np.array([*leading, *others]))
    places = [len(f"{value:.12g}".partition(".")[2].partition("e")[0]) for value in values]
    rounding = np.minimum(0.51 * 10.0 ** -np.array(places), (0.1 if is_labelled else 0.02) * spread)
    return (errors <= np.maximum(rounding, 1e-9 * np.abs(values))[:, None]).astype(float)


def _cut(table: Table, start: int, labels: list[str]) -> Table:
    count = table.rows - start
    rows = "last row" if count == 1 else f"last {count} rows"
    named = f" ({', '.join(label[:30] for label in labels)})" if all(labels) else ""
    message = f"Not read as data: the {rows}{named}, being statistics of the rows above."
    return table.take(np.arange(start)).noting("lines_skipped", message)
