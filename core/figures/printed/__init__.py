"""Figures for print, with Matplotlib: one column wide, and legible in grey."""

import io
import threading
import warnings
from os import PathLike
from pathlib import PurePath

from ...base.notation import listed
from ...errors import InputError
from ...law.result import Law

KINDS = ("collapse", "before-after", "parity")
FORMATS = ("pdf", "svg", "png")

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


def format_of(path: str | PathLike[str]) -> str:
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"{path} cannot hold a figure. End its name in .pdf, .svg or .png.")
    return suffix


def figure_bytes(law: Law, kind: str, file_format: str) -> bytes:
    if kind not in KINDS:
        raise InputError(f"There is no figure '{kind}'. Choose {listed(KINDS, 'or')}.")
    if law.shown is None:
        raise InputError(
            "A law file holds no rows to draw. Make the figure from the law that discover returns, "
            "or open the saved analysis in the app."
        )
    import matplotlib.style

    from .layout import draw

    file = io.BytesIO()
    with _DRAWING, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The figure shows a box for it.
        figure = draw(law, law.shown, kind)
        figure.savefig(file, format=file_format, metadata=_UNDATED[file_format])
    return file.getvalue()
