"""Figures for print, with Matplotlib: one column wide, and legible in grey."""

import io
import threading
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import PurePath
from typing import Any

from ...base.files import write_file
from ...base.notation import listed
from ...errors import InputError
from ...law.discovery import Discovery
from ...law.result import Law
from ...law.rows import Rows, shown_positions

KINDS = ("collapse", "before-after", "parity")
FORMATS = ("pdf", "svg", "png")

_MOST_PRINTED = 3000
_STYLE = {
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 9,
    "xtick.labelsize": 8, "ytick.labelsize": 8, "legend.fontsize": 7, "axes.linewidth": 0.6,
    "xtick.direction": "in", "ytick.direction": "in", "xtick.top": True, "ytick.right": True,
    "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 5),
    "pdf.fonttype": 42, "svg.hashsalt": "dimlearn", "savefig.dpi": 400,
}  # fmt: skip
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
# Matplotlib's settings and its typesetter belong to the whole process.
_DRAWING = threading.Lock()


def with_figures(found: Discovery) -> Discovery:
    """With a law that can draw its own figures."""
    at = shown_positions(found.outlying, _MOST_PRINTED)
    series = None if found.series is None else found.series[at]
    correlations = {name: values[at] for name, values in found.correlations.items()}
    sample, total = found.sample.take(at), len(found.outlying)
    rows = Rows(sample, total, found.outlying[at], found.predicted[at], series, correlations)
    return replace(found, law=replace(found.law, shown=rows, draw=_write, plot=_plots))


def _plots(law: Law) -> dict[str, Any]:
    from ..overview import overview
    from ..points import choose_points, labelled

    rows = law.shown
    assert rows is not None
    points = replace(choose_points(rows.sample, rows.outlying), total=rows.total)
    codes = None if rows.series is None else rows.series[points.positions]
    found = overview(law, labelled(points, law, codes), rows.predicted[points.positions])
    return {name: figure for name, (_, figure) in found.items()}


def _write(law: Law, path: str | PathLike[str], kind: str) -> None:
    write_file(path, figure_bytes(law, kind, format_of(path)))


def format_of(path: str | PathLike[str]) -> str:
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"{path} cannot hold a figure. End its name in .pdf, .svg or .png.")
    return suffix


def figure_bytes(law: Law, kind: str, file_format: str) -> bytes:
    if kind not in KINDS:
        raise InputError(f"There is no figure '{kind}'. Choose {listed(KINDS, 'or')}.")
    assert law.shown is not None
    import matplotlib.style

    from .layout import draw

    file = io.BytesIO()
    with _DRAWING, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The figure shows a box for it.
        figure = draw(law, law.shown, kind)
        figure.savefig(file, format=file_format, metadata=_UNDATED[file_format])
    return file.getvalue()
