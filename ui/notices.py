"""Which notices change the meaning of a result, and so are never folded away."""

from collections.abc import Iterable, Sequence

import streamlit as st

from core.base.notice import Notice
from core.law.display import GRAVE, by_codes

from .text import escape, unquoted


def grave(notices: Sequence[Notice]) -> list[Notice]:
    """Those that say that the data is not what the visitor may take it for."""
    return by_codes(notices, GRAVE)


def warn(notices: Iterable[Notice]) -> None:
    """All of them, in one box. Its place is kept, so that what follows is not drawn anew."""
    place = st.empty()
    if messages := dict.fromkeys(escape(unquoted(notice.message)) for notice in notices):
        place.warning("\n\n".join(messages), icon=":material/warning:")
