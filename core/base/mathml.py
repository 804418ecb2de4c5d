"""LaTeX to MathML, which browsers typeset with no script, font file or network."""

import html
import re
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_TEXT = re.compile(r"\\text\{((?:\\[a-z]+\{\}|\\.|\{\}|[^\\{}])*)\}")
_ESCAPE = re.compile(r"\\text([a-z]+)\{\}|\\(.)|\{\}")
_CHARACTERS = {
    "backslash": "\\", "dollar": "$", "less": "<", "greater": ">", "asciitilde": "~",
    "asciicircum": "^", "bar": "|", "degree": "°",
}  # fmt: skip
_UPRIGHT = re.compile(r"\\mathrm\{(\w+)\}")


def mathml(latex: str, display: str = "block") -> Markup:
    """Markup in which users' names, which the notation puts in \\text, stay text.

    latex2mathml neither undoes the escapes in \\text nor escapes its own output. So it sees only a
    number in place of each name, and the tree is written out here.
    """
    names: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        names.append(_ESCAPE.sub(lambda m: _CHARACTERS.get(m[1], m[2] or ""), match[1]))
        return rf"\text{{{len(names) - 1}}}"

    tree = convert_to_element(_UPRIGHT.sub(set_aside, _TEXT.sub(set_aside, latex)), display=display)
    for element in tree.iter():
        text = element.text or ""
        if element.tag == "mtext" and text.isdecimal():
            element.text = names[int(text)]
        else:
            element.text = html.unescape(text)
    return Markup(tostring(tree, encoding="unicode", short_empty_elements=False))
