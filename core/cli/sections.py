"""A help page with its options in sections."""

from dataclasses import fields
from typing import Any

from typer.core import TyperCommand

from .setting_flags import SettingFlags
from .table_flags import FileFlags

_EVERYDAY = (
    "example", "output", "inputs", "ignore", "unit", "constant", "fluid", "number", "formula",
    "details", "as_json", "save", "report", "figure", "export", "help",
)  # fmt: skip


class InSections(TyperCommand):
    """The everyday options first, and the search's tuning last."""

    def format_options(self, context: Any, formatter: Any) -> None:
        sections = {
            "Arguments": ["data"],
            "Everyday options": _EVERYDAY,
            "Reading the file": [each.name for each in fields(FileFlags)],
            "Tuning the search (seldom needed)": [each.name for each in fields(SettingFlags)],
        }
        records = {each.name: each.get_help_record(context) for each in self.get_params(context)}
        shown = {
            title: [records.pop(name) for name in names if name in records]
            for title, names in sections.items()
        }
        pages = list(shown.items())
        pages.insert(2, ("Columns and their roles", list(records.values())))
        for title, rows in pages:
            with formatter.section(title):
                formatter.write_dl([row for row in rows if row])
