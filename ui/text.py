"""Users' text, made safe for the labels, captions and alerts that render Markdown."""

import re

# Screen readers are given a label's source, so what is harmless is left as it is: most
# punctuation, and a unit in brackets between spaces.
_ACTIVE = re.compile(
    r"(?P<unit>(?<= )\[[^\[\]\\`*_<>&~$|#:]+\](?= |$))"
    r"|[\\`*_<>&~$|#\[\]]|:(?=\S)|^[-+=]|(?<=\d)[.)](?= |$)"
)
# Streamlit finds emoji, icons, links and arrows after it has undone the escapes. An invisible
# word joiner breaks each of those patterns.
_LATE_PATTERNS = re.compile(
    r"(:(?=[^\s:]+:|//)|www(?=\.)|(?<=\S)@|(?<!\S)[-<>~](?=[->=]))", re.IGNORECASE
)


def escape(text: object) -> str:
    """Markdown that shows `text` as it is, on one line."""
    line = _LATE_PATTERNS.sub("\\1\u2060", " ".join(str(text).split()))
    return _ACTIVE.sub(lambda match: match["unit"] or "\\" + match[0], line)
