"""Panels and their legend on one column of a page."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...law.result import Law
from ...law.rows import Rows
from ...law.symbols import in_numbers
from ..points import Points, labelled
from . import maps, panels

# In inches: 86 mm, which fits a column of most journals.
WIDTH = 3.39
_PANEL, _LEGEND_LINE = 2.6, 0.125
# Characters of a legend that fit across the column.
_LEGEND_WIDTH = 74


def draw(law: Law, rows: Rows, kind: str) -> Figure:
    """A table with no law has only its plot against one input."""
    points = Points(rows.sample, np.arange(len(rows.outlying)), rows.total, rows.outlying)
    points = labelled(points, law, rows.series)
    figure, lawful = Figure(layout="constrained"), law.verdict != "no_law"
    count = 1 + (kind == "before-after" and lawful)
    axes = figure.subplots(count, squeeze=False)[:, 0]
    with np.errstate(all="ignore"):
        if count == 2 or not lawful:
            panels.before(axes[0], law, points)
        if lawful and law.classes and (kind == "parity" or not law.groups):
            maps.confusion(axes[-1], points, rows.predicted)
        elif lawful and law.classes:
            maps.regime_map(axes[-1], law, points)
        elif lawful and (kind == "parity" or len(law.groups) > 2 or not _has_axis(law)):
            panels.parity(axes[-1], points, rows.predicted)
        elif lawful and law.groups:
            (panels.curve, panels.curves)[len(law.groups) - 1](axes[-1], in_numbers(law), points)
        elif lawful:
            panels.proportion(axes[-1], law, points)
    for each, letter in zip(axes, "ab" if count == 2 else "", strict=False):
        each.set_title(f"({letter})", loc="left", size=9)
    note = f"{len(rows.outlying):,} of {rows.total:,} rows" * (len(rows.outlying) < rows.total)
    lines = _legend(figure, axes[-1], note)
    figure.set_size_inches(WIDTH, _PANEL * count + _LEGEND_LINE * lines)
    return figure


def _has_axis(law: Law) -> bool:
    return bool(law.groups or law.scale.exponents)


def _legend(figure: Figure, axes: Axes, note: str) -> int:
    """Below the panels, where it covers no row. Returns its number of lines."""
    handles, texts = axes.get_legend_handles_labels()
    if not texts:
        return 0
    across = int(np.clip(_LEGEND_WIDTH // (max(map(len, texts)) + 5), 1, 4))
    figure.legend(
        handles, texts,
        loc="outside lower center", ncols=across, frameon=False, handlelength=1.3,
        handletextpad=0.4, columnspacing=0.9, labelspacing=0.25, borderpad=0,
        title=note or None, title_fontsize=7,
    )  # fmt: skip
    return ceil(len(texts) / across) + bool(note)
