"""LaTeX for a paper: the law with its intervals and ranges, the comparison, and the methods."""

import re
from pathlib import Path

from .. import __version__
from ..base import notation
from ..law import comparison, display, equations, formulas, rotation, symbols
from ..law.record import LawRecord

_SIGNS = {"≤": r"$\le$", "≥": r"$\ge$", "<": "$<$", ">": "$>$", "Π": r"$\Pi$", "*": r"$\cdot$"}
_SIGNS |= {each: "\\" + each for each in "%&_#"}
_PLAIN = r"A-Za-z0-9À-ÖØ-öø-ÿ .,;:()/=+\-–"


def law_latex(law: LawRecord) -> str:
    """Text to paste into a paper, and to edit there. It needs amsmath."""
    from jinja2 import StrictUndefined, Template  # The command line seldom needs it.

    text = Path(__file__).with_name("paper.tex").read_text(encoding="utf-8")
    marks = ("<%", "%>", "<<", ">>", "<#", "#>")  # LaTeX has its own use for braces.
    template = Template(text, *marks, trim_blocks=True, undefined=StrictUndefined, finalize=_prose)
    modules = (notation, comparison, display, equations, formulas, rotation, symbols)
    names = {each.__name__.rpartition(".")[2]: each for each in modules}
    return template.render(names, law=law, version=__version__)


def _prose(value: object) -> str:
    """For text mode, with no character as markup; unless the template calls it `safe`."""
    if hasattr(value, "__html__"):
        return str(value)
    text = re.sub(rf"\b(\d[.\d]*)e([-+]?\d+)|[^{_PLAIN}]", _typeset, str(value))
    return text.replace(r" \%", r"~\%")


def _typeset(match: re.Match[str]) -> str:
    """A power of ten, or a character that is not plain."""
    if match[1]:
        factor = "" if match[1] == "1" else rf"{match[1]}\times"
        return f"${factor}10^{{{int(match[2])}}}$"
    symbol = notation.name_latex(match[0]).removeprefix("(").removesuffix(")")
    return _SIGNS.get(match[0], f"${symbol}$")
