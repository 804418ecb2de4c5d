"""Units as people write them. The grammar is ours; sizes and dimensions come from Pint."""

from .constants import CONSTANTS, Constant
from .quantities import QUANTITIES, Quantity, si_unit
from .unit import Unit, UnitError, read_quantity, read_unit

__all__ = [
    "CONSTANTS",
    "QUANTITIES",
    "Constant",
    "Quantity",
    "Unit",
    "UnitError",
    "read_quantity",
    "read_unit",
    "si_unit",
]
