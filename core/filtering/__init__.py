"""Dimensional filtering: how many directions among the basis groups seem to govern the output."""

from .result import Filtering, Spectrum
from .stage import filter_groups

__all__ = ["Filtering", "Spectrum", "filter_groups"]
