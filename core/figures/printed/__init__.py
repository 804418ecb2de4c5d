"""Figures for print: which views they hold, what may be edited, and their files."""

import io
import threading
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from ...base.files import write_file
from ...base.notation import listed
from ...errors import InputError
from ...law.discovery import Discovery
from ...law.result import Law
from ...law.rows import Rows, shown_positions
from ..points import MOST_POINTS, points_of
from ..titles import Title
from ..view import Axis, View
from ..views import before_view, collapse_view, most_telling, parity_view

KINDS = ("collapse", "before-after", "parity")
FORMATS = ("pdf", "svg", "png", "csv")

_MOST_PRINTED = 3000
_FONT = "STIXGeneral"
_STYLE = {
    "font.family": [_FONT, "DejaVu Serif"], "mathtext.fontset": "stix", "font.size": 9,
    "xtick.labelsize": 8, "ytick.labelsize": 8, "xtick.top": True, "ytick.right": True,
    "xtick.direction": "in", "ytick.direction": "in", "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 5),
    "pdf.fonttype": 42, "svg.hashsalt": "dimlearn", "savefig.dpi": 400,
}  # fmt: skip
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
# Matplotlib's settings and its typesetter belong to the whole process.
_DRAWING = threading.Lock()


@dataclass(frozen=True)
class Edits:
    """Changes to a figure, as `Law.figure` describes them."""

    x_scale: str | None = None
    y_scale: str | None = None
    x_label: str = ""
    y_label: str = ""
    columns: int = 1
    markers: Sequence[str] | None = None
    hide: Sequence[str] = ()


def with_figures(found: Discovery) -> Discovery:
    """With a law that can draw its own figures."""
    at = shown_positions(found.outlying, _MOST_PRINTED)
    series = None if found.series is None else found.series[at]
    correlations = {name: values[at] for name, values in found.correlations.items()}
    sample, total = found.sample.take(at), len(found.outlying)
    rows = Rows(sample, total, found.outlying[at], found.predicted[at], series, correlations)
    return replace(found, law=replace(found.law, shown=rows, draw=_figure, plot=_plots))


def _plots(law: Law) -> dict[str, Any]:
    from ..overview import overview

    assert law.shown is not None
    points = replace(points_of(law.shown, law, MOST_POINTS), total=law.shown.total)
    found = overview(law, points, law.shown.predicted[points.positions])
    return {name: figure for name, (_, figure) in found.items()}


def views_of(law: Law, kind: str, edits: Edits) -> list[View]:
    """The panels of a figure. A table with no law has only its plot against one input."""
    _check("figure", kind, KINDS)
    _check("number of columns", edits.columns, (1, 2))
    rows, needed = law.shown, [need.name for need in law.needs if need.needed]
    assert rows is not None
    shown = {name: each for name, each in rows.correlations.items() if name not in edits.hide}
    points = points_of(rows, law, rows.total, edits.markers)
    points = replace(points, total=rows.total, correlations=shown)
    before = before_view(points, most_telling(points, needed))
    view = parity_view(points, rows.predicted) if kind == "parity" else collapse_view(law, points)
    view = before if law.verdict == "no_law" else view
    for name in edits.hide:
        _check("curve", name, curve_names(law, view) or ["none"])
    curves = tuple(each for each in view.curves if each.name not in edits.hide)
    spans = tuple(each for each in view.spans if each.name not in edits.hide)
    x = _edited(view.x, edits.x_scale, edits.x_label)
    y = _edited(view.y, edits.y_scale, edits.y_label)
    edited = replace(view, x=x, y=y, curves=curves, spans=spans)
    return [before, edited] if kind == "before-after" and view is not before else [edited]


def curve_names(law: Law, view: View) -> list[str]:
    """All that can be hidden in one of the law's views."""
    names = [each.name for each in view.curves] + [each.name for each in view.spans]
    return list(dict.fromkeys([*names, *(law.shown.correlations if law.shown else ())]))


def _check(what: str, value: object, allowed: Sequence[object]) -> None:
    if value not in allowed:
        raise InputError(f"There is no {what} '{value}'. Choose {listed(allowed, 'or')}.")


def _edited(axis: Axis, scale: str | None, label: str) -> Axis:
    _check("scale", scale or "log", ("linear", "log"))
    title = Title(label, label if label.count("$") > 1 else "") if label else axis.title
    return replace(axis, scale=scale, title=title)


def font_warning(views: Sequence[View]) -> str:
    """Which letters would be printed as boxes, and the remedy; empty if none would."""
    from matplotlib.font_manager import findfont, get_font

    with _DRAWING:  # Raised and lowered digits come from the second font.
        known = {*get_font(findfont(_FONT)).get_charmap(), *range(ord("⁰"), ord("₉") + 1)}
    letters = dict.fromkeys("".join(text for view in views for text in view.texts))
    lacking = "".join(each for each in letters if each.isprintable() and ord(each) not in known)
    return lacking and (
        f"The font for print lacks the letters {lacking[:20]}, and shows boxes for them. "
        "Give the figure other labels and markers, or rename these in the table."
    )


def format_of(path: str | PathLike[str]) -> str:
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"{path} cannot hold a figure. End its name in .pdf, .svg, .png or .csv.")
    return suffix


def figure_bytes(law: Law, kind: str, file_format: str, edits: Edits | None = None) -> bytes:
    edits = edits or Edits()
    return _drawn(views_of(law, kind, edits), edits.columns, file_format)[1]


def _figure(law: Law, path: str | PathLike[str] | None, kind: str, axes: Any, **given: Any) -> Any:
    """What `Law.figure` does."""
    from .drawing import draw_into

    edits, file_format = Edits(**given), None if path is None else format_of(path)
    views = views_of(law, kind, edits)
    if axes is not None:
        if np.size(axes) != len(views) or path is not None:
            raise InputError(f"Give {len(views)} axes and no path, and save your figure yourself.")
        return draw_into(np.ravel(axes), views)
    if file_format != "csv" and (warning := font_warning(views)):
        warnings.warn(warning, stacklevel=3)
    figure, data = _drawn(views, edits.columns, file_format)
    if path is not None:
        write_file(path, data)
    return figure


def _drawn(views: Sequence[View], columns: int, file_format: str | None) -> tuple[Any, bytes]:
    """The Matplotlib figure, and its file if a format is given."""
    import matplotlib.style

    from .drawing import new_figure

    file = io.BytesIO()
    with _DRAWING, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `font_warning` says it once.
        figure = new_figure(views, columns)
        if file_format == "csv":
            table = pd.concat([view.table() for view in views])
            table.to_csv(file, index_label="what", float_format="%.10g", encoding="utf-8-sig")
        elif file_format:
            figure.savefig(file, format=file_format, metadata=_UNDATED[file_format])
    return figure, file.getvalue()
