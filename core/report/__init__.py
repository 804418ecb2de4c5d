"""What a user takes away: the HTML report, the table with its groups, and the LaTeX."""

from ..law.equations import law_latex
from .page import render_report
from .spreadsheet import safe_csv, table_with_groups

__all__ = ["law_latex", "render_report", "safe_csv", "table_with_groups"]
