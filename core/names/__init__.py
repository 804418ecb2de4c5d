"""The names of the classical dimensionless numbers."""

from .matching import Named, name_group

__all__ = ["Named", "name_group"]
