"""What a user takes away: the HTML report, the table with its groups, and the LaTeX."""

from typing import TYPE_CHECKING

from ..base.lazy import lazy_names
from .paper import law_latex
from .spreadsheet import safe_csv, table_with_groups

if TYPE_CHECKING:
    from .page import render_report

__all__ = ["law_latex", "render_report", "safe_csv", "table_with_groups"]

# The command line prints this package's tables, and needs neither Plotly nor Jinja for them.
__getattr__ = lazy_names(__name__, {"render_report": ".page"})
