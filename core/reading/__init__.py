"""From a file, as it was saved, to a `Table`."""

from .source import Source, read_table
from .table import Column, Table

__all__ = ["Column", "Source", "Table", "read_table"]
