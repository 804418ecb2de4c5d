"""From a file, as it was saved, to a `Table`."""

from .request import READING, Request
from .source import Source, read_table
from .table import Column, Table

__all__ = ["READING", "Column", "Request", "Source", "Table", "read_table"]
