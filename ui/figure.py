"""The figure for print: its downloads, and its editor."""

from functools import partial
from typing import Any

import streamlit as st

from core.figures import printed
from core.figures.printed import FORMATS, KINDS, Edits, figure_bytes, views_of
from core.law.result import Law

from .entries import entry
from .text import escape
from .widgets import download

_TITLES = dict(zip(KINDS, ("The collapse", "Before and after", "Parity plot"), strict=True))
_OF_OUTCOMES = _TITLES | {"collapse": "The map", "parity": "Confused classes"}
_SCALES = {"": "Automatic", "linear": "Linear", "log": "Logarithmic"}
_SYMBOLS = r"Symbols go between dollar signs, as in `$\mathrm{Re}_D$`."
_WIDTHS = {1: "One column", 2: "Two columns"}


def figure_for_print(law: Law, stem: str) -> None:
    titles = _OF_OUTCOMES if law.classes else _TITLES
    with (row := st.container(horizontal=True, vertical_alignment="bottom")):
        kind = _choice("Figure for print", titles, "figure")
    st.caption("The figure is legible in grey. The CSV holds its points and curves.")
    editor = st.expander("Edit the figure", icon=":material/edit:", key="editor", on_change="rerun")
    controls, preview = editor.columns(2)
    with controls:
        edits = _edits(law, kind)
    if editor.open:
        preview.image(figure_bytes(law, kind, "png", edits), width=420 * edits.columns)
    with row:
        for each in FORMATS:
            make = partial(figure_bytes, law, kind, each, edits)
            download(each.upper(), make, f"{stem}-{kind}.{each}")
    if warning := printed.font_warning(views_of(law, kind, edits)):
        st.warning(escape(warning), icon=":material/font_download_off:")


def _choice(label: str, titles: dict, key: str) -> Any:
    options: dict[str, Any] = {"options": list(titles), "format_func": titles.get, "width": 200}
    return entry(st.selectbox, label, next(iter(titles)), key=key, **options)


def _edits(law: Law, kind: str) -> Edits:
    assert law.shown is not None
    view, sample = views_of(law, kind, Edits())[-1], law.shown.sample
    scales, labels = [], []
    hints: dict[str, Any]
    for side, axis in (("Horizontal", view.x), ("Vertical", view.y)):
        with st.container(horizontal=True):
            scales.append(_choice(f"{side} axis", _SCALES, f"{kind} {side} scale"))
            hints = {"placeholder": axis.title.text, "help": _SYMBOLS, "max_chars": 120}
            labels.append(entry(st.text_input, f"{side} label", "", key=f"{kind} {side}", **hints))
    columns = _choice("Width", _WIDTHS, "figure width")
    names = [*(each.name for each in sample.labels), *sample.names]
    hints = {"placeholder": "automatic", "disabled": bool(law.classes)}
    markers = entry(st.multiselect, "Markers stand for", [], key="markers", options=names, **hints)
    names = printed.curve_names(law, view)
    hide = entry(st.multiselect, "Curves to leave out", [], key=f"{kind} hide", options=names)
    return Edits(scales[0], scales[1], labels[0], labels[1], columns, markers or None, hide)
