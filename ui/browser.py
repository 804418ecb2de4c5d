"""What Streamlit has no setting for: the style, formulas that fit, and links that wait."""

import streamlit as st

from . import visitors

_STYLE = """<style>
[data-testid="stMainBlockContainer"] { max-width: 76rem; padding-top: 4.5rem; }
[data-testid="stFileUploaderDropzone"] { border-style: dashed; padding: 1.4rem 1rem; }
/* A grid's own export would let a name such as =1+1 reach a spreadsheet as a formula. */
[data-testid="stElementToolbarButton"]:has([aria-label="Download as CSV"]) { display: none; }
.st-key-ticket, .st-key-script { display: none; }
h1 { font-size: 2rem !important; }
h3 { font-size: 1.25rem !important; }
.katex-display { padding: 2px 0; }
/* A formula wraps between its factors. */
.katex-display > .katex { white-space: normal !important; line-height: 1.7; }
.katex-html > span { display: inline !important; white-space: normal !important; }
.katex-html > span > span { white-space: nowrap; }
</style>"""
_SCRIPT = """
export default function () {
    // A fraction or a root cannot wrap, so a formula shrinks until its widest part fits.
    const fit = () => {
        for (const formula of document.querySelectorAll(".katex-html")) {
            const room = formula.closest(".katex-display, p, li")?.clientWidth;
            if (!room) continue;
            formula.style.fontSize = "";
            const parts = [...formula.querySelectorAll(":scope > span > span")];
            const widest = Math.max(...parts.map((part) => part.getBoundingClientRect().width));
            if (widest > room) formula.style.fontSize = `${(97 * room) / widest}%`;
        }
    };
    const timer = setInterval(fit, 300);

    // A change of page drops an edit that is still on its way, so a link waits for it.
    let edited = -Infinity;
    const note = (event) => {
        if (event.target.closest("input, textarea, canvas")) edited = event.timeStamp;
    };
    const wait = (event) => {
        const link = event.target.closest("a[data-testid*=NavLink]");
        if (!link || !event.isTrusted || event.timeStamp - edited > 500) return;
        event.preventDefault();
        event.stopPropagation();
        setTimeout(() => link.click(), 500);
    };
    const end = new AbortController(), early = { capture: true, signal: end.signal };
    for (const kind of ["focusout", "keydown"]) document.addEventListener(kind, note, early);
    document.addEventListener("click", wait, early);
    return () => { clearInterval(timer); end.abort(); };
}
"""


def adjust() -> None:
    st.html(_STYLE)
    if visitors.has_server():
        st.components.v2.component("dimlearn_page", js=_SCRIPT)(key="script", height=0)
