"""Formats that announce their structure, each in a module of its own."""

from ..text import Text
from . import ansys, comsol, ecsv, fluent, ipac, labview, las, numbered, openfoam, rdb, tecplot
from .announcement import Announced

_FORMATS = (labview, las, ecsv, tecplot, fluent, comsol, ansys, openfoam, rdb, ipac, numbered)

__all__ = ["Announced", "announced"]


def announced(text: Text) -> Announced | None:
    """What the text says of itself, if it is in one of these formats."""
    return next(filter(None, (each.read(text) for each in _FORMATS)), None) if text.head else None
