"""From a file, as it was saved, to a `Table`."""

from .request import READING
from .source import Source, read_table
from .table import Column, Table

__all__ = ["READING", "Column", "Source", "Table", "read_table"]
