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
from ..points import MOST_POINTS, Points, choose_points, marked
from ..titles import Title
from ..view import Axis, View
from ..views import before_view, collapse_view, most_telling, parity_view

KINDS = ("collapse", "before-after", "parity")
FORMATS = ("pdf", "svg", "png", "csv")

_MOST_PRINTED = 3000
_FONT = "STIXGeneral"
_STYLE = {
    "font.family": _FONT, "mathtext.fontset": "stix", "font.size": 9, "axes.linewidth": 0.6,
    "xtick.labelsize": 8, "ytick.labelsize": 8, "xtick.top": True, "ytick.right": True,
    "xtick.direction": "in", "ytick.direction": "in",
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


_UNEDITED = Edits()


def with_figures(found: Discovery) -> Discovery:
    """With a law that can draw its own figures."""
    at = shown_positions(found.outlying, _MOST_PRINTED)
    series = None if found.series is None else found.series[at]
    correlations = {name: values[at] for name, values in found.correlations.items()}
    sample, total = found.sample.take(at), len(found.outlying)
    rows = Rows(sample, total, found.outlying[at], found.predicted[at], series, correlations)
    return replace(found, law=replace(found.law, shown=rows, draw=_figure, plot=_plots))


def _points(law: Law, most: int, markers: Sequence[str] | None = None) -> tuple[Points, Any]:
    """At most so many of the law's rows, and what was predicted for them."""
    rows = law.shown
    assert rows is not None
    points = choose_points(rows.sample, rows.outlying, None, rows.correlations, most)
    points = marked(replace(points, total=rows.total), law, rows.series, markers)
    return points, rows.predicted[points.positions]


def _plots(law: Law) -> dict[str, Any]:
    from ..overview import overview

    return {name: figure for name, (_, figure) in overview(law, *_points(law, MOST_POINTS)).items()}


def views_of(law: Law, kind: str, edits: Edits = _UNEDITED) -> list[View]:
    """The panels of a figure. A table with no law has only its plot against one input."""
    _check("figure", kind, KINDS)
    _check("number of columns", edits.columns, (1, 2))
    points, predicted = _points(law, 2 * _MOST_PRINTED, _names(edits.markers))
    hidden, views = _names(edits.hide) or (), []
    shown = {name: each for name, each in points.correlations.items() if name not in hidden}
    if kind == "before-after" or law.verdict == "no_law":
        views.append(
            before_view(points, most_telling(points, [n.name for n in law.needs if n.needed]))
        )
    if law.verdict != "no_law":
        own = replace(points, correlations=shown)
        views.append(parity_view(own, predicted) if kind == "parity" else collapse_view(law, own))
    last = views.pop()
    curves, spans = (
        tuple(e for e in of if e.name not in hidden) for of in (last.curves, last.spans)
    )
    x, y = (
        _edited(last.x, edits.x_scale, edits.x_label),
        _edited(last.y, edits.y_scale, edits.y_label),
    )
    return [*views, replace(last, x=x, y=y, curves=curves, spans=spans)]


def curve_names(law: Law, kind: str) -> list[str]:
    """All that can be hidden in a figure."""
    view = views_of(law, kind)[-1]
    names = [each.name for each in (*view.curves, *view.spans)]
    return list(dict.fromkeys([*names, *(law.shown.correlations if law.shown else ())]))


def _names(given: Sequence[str] | None) -> Sequence[str] | None:
    return [given] if isinstance(given, str) else given


def _check(what: str, value: object, allowed: Sequence[object]) -> None:
    if value not in allowed:
        raise InputError(
            f"There is no {what} '{value}'. Choose {listed(allowed or ['none'], 'or')}."
        )


def _edited(axis: Axis, scale: str | None, label: str) -> Axis:
    _check("scale", scale or "log", ("linear", "log"))
    title = Title(label, label if label.count("$") > 1 else "") if label else axis.title
    return replace(axis, scale=scale, title=title)


def font_warning(views: Sequence[View]) -> str:
    """Which letters would be printed as boxes, and the remedy; empty if none would."""
    from matplotlib.font_manager import findfont, get_font

    texts = [view.heading.text for view in views if view.heading]
    for view in views:
        texts += [view.x.title.text, view.y.title.text, *view.x.classes, *view.y.classes]
        texts += [each.name for each in (*view.marks, *view.curves)]
    with _DRAWING:
        known = get_font(findfont(_FONT)).get_charmap()
    lacking = [c for c in dict.fromkeys("".join(texts)) if c.isprintable() and ord(c) not in known]
    return "".join(lacking[:20]) and (
        f"The font for print lacks the letters {''.join(lacking[:20])}, and shows boxes for them. "
        "Give the figure other labels and markers, or rename these in the table."
    )


def format_of(path: str | PathLike[str]) -> str:
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"{path} cannot hold a figure. End its name in .pdf, .svg, .png or .csv.")
    return suffix


def figure_bytes(law: Law, kind: str, file_format: str, edits: Edits = _UNEDITED) -> bytes:
    return _drawn(views_of(law, kind, edits), edits.columns, file_format)[1]


def _figure(law: Law, path: str | PathLike[str] | None, kind: str, axes: Any, **given: Any) -> Any:
    """What `Law.figure` does."""
    from .drawing import draw_into

    edits, file_format = Edits(**given), None if path is None else format_of(path)
    views = views_of(law, kind, edits)
    for name in _names(edits.hide) or ():
        _check("curve", name, curve_names(law, kind))
    if axes is not None:
        panels = [*np.ravel(axes)]
        if len(panels) != len(views) or path is not None:
            raise InputError(
                f"Give {len(views)} axes for this figure and no path, and save it yourself."
            )
        draw_into(panels, views)
        return panels[0].figure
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
