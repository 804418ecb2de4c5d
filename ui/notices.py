"""Which notices change the meaning of a result, and so are never folded away."""

from collections.abc import Iterable, Sequence

import streamlit as st

from core.base.notice import Notice

from .text import escape, unquoted

# By the start of their codes, the gravest first.
_GRAVE = (
    "computed", "exact_relation", "output_dimensionless", "rows_dropped", "placeholder", "unit_",
    "temperature_assumed", "scale_not_applied", "factor_in_name", "magnitude_used", "run_missing",
    "fluid_unusable",
)  # fmt: skip


def grave(notices: Sequence[Notice]) -> list[Notice]:
    """Those that say that the data is not what the visitor may take it for."""
    return [notice for code in _GRAVE for notice in notices if notice.code.startswith(code)]


def warn(notices: Iterable[Notice]) -> None:
    """All of them, in one box. Its place is kept, so that what follows is not drawn anew."""
    place = st.empty()
    if messages := dict.fromkeys(escape(unquoted(notice.message)) for notice in notices):
        place.warning("\n\n".join(messages), icon=":material/warning:")
