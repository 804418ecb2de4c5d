"""Users' text, made safe for the labels, captions and alerts that render Markdown."""

import re
from collections.abc import Sequence

from core.base.notation import listed

# Screen readers are given a label's source, so what is harmless is left as it is: most
# punctuation, an underscore within a word, and a unit in brackets between spaces.
_ACTIVE = re.compile(
    r"(?P<unit>(?<= )\[[^\[\]\\`*_<>&~$|#:]+\](?= |$))"
    r"|[\\`*<>&~$|#\[\]]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|^[-+=]|(?<=\d)[.)](?= |$)"
)
# Streamlit finds emoji, icons, links and arrows after it has undone the escapes. An invisible
# word joiner breaks each of those patterns.
_LATE_PATTERNS = re.compile(
    r"(:(?=[^\s:]+:|//)|www(?=\.)|(?<=\S)@|(?<!\S)[-<>~](?=[->=]))", re.IGNORECASE
)
_QUOTED_NAME = re.compile(r"`((?:[^`]|``)+)`")


def unquoted(text: str) -> str:
    """A formula to read, not to type: a name in backticks stands in parentheses instead."""
    return _QUOTED_NAME.sub(lambda match: f"({match[1].replace('``', '`')})", text)


def series_meaning(by: Sequence[str]) -> str:
    return (
        f"A series is all the rows with the same {listed(by)}. Such rows share some of their "
        "error, so a law is judged on series that it has not seen."
    )


def escape(text: object) -> str:
    """Markdown that shows `text` as it is, on one line."""
    line = _LATE_PATTERNS.sub("\\1\u2060", " ".join(str(text).split()))
    return _ACTIVE.sub(lambda match: match["unit"] or "\\" + match[0], line)
