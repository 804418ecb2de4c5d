"""What a constant of some dimension could be, and the quantities that it could be made of."""

from dataclasses import dataclass
from functools import cache

from ..base.dimension import Dimension
from .constants import CONSTANTS
from .quantities import QUANTITIES, quantity_name
from .unit import split_quantity

# What tends to stay the same through an experiment, the likeliest first: its usual symbol, and the
# name that it has among the quantities.
_HELD = (
    ("density", "rho", "density"),
    ("dynamic viscosity", "mu", "dynamic viscosity"),
    ("gravity", "g", "acceleration"),
    ("surface tension", "sigma", "surface tension or stiffness"),
    ("modulus", "E", "pressure or stress"),
    ("thermal conductivity", "k", "thermal conductivity"),
    ("kinematic viscosity", "nu", "kinematic viscosity or diffusivity"),
    ("diffusivity", "D", "kinematic viscosity or diffusivity"),
    ("energy", "E", "energy or torque"),
    ("length", "L", "length"),
    ("mass", "m", "mass"),
    ("force", "F", "force"),
    ("power", "P", "power"),
    ("specific heat", "cp", "specific heat"),
    ("heat capacity per volume", "rho_cp", "heat capacity per volume"),
    ("area", "A", "area"),
    ("velocity", "U", "velocity"),
    ("resistance", "R", "resistance"),
    ("voltage", "V", "voltage"),
)
_MOST_RATIOS = 2
# A constant of nature is suggested only for a value within this factor of its own.
_NEAR = 100.0


@dataclass(frozen=True)
class Part:
    name: str
    symbol: str
    unit: str
    dimension: Dimension


@cache
def usually_held() -> list[Part]:
    known = {each.name: each for each in QUANTITIES}
    return [
        Part(name, symbol, known[as_].unit, known[as_].dimension) for name, symbol, as_ in _HELD
    ]


def makings(dimension: Dimension) -> list[tuple[Part, ...]]:
    """Single quantities of this dimension, and then pairs whose ratio has it."""
    held = usually_held()
    single = [(part,) for part in held if part.dimension == dimension]
    wanted = [dimension * below.dimension for below in held]
    pairs = [
        (i + j, above, below)
        for i, above in enumerate(held)
        for j, below in enumerate(held)
        if above.dimension == wanted[j]
    ]
    ranked = sorted(pairs, key=lambda pair: pair[0])[:_MOST_RATIOS]
    return [*single, *((above, below) for _, above, below in ranked)]


def making_text(parts: tuple[Part, ...]) -> str:
    return " over ".join(part.name for part in parts)


def could_be(dimension: Dimension, value: float | None) -> list[str]:
    """The names of a common quantity, or else ratios of two; and a constant of nature that fits."""
    if name := quantity_name(dimension):
        names = name.split(" or ")
    else:
        names = [making_text(parts) for parts in makings(dimension)]
    for constant in CONSTANTS.values():
        if value and constant.dimension == dimension:
            ratio = value / split_quantity(constant.text)[0]
            names += [constant.meaning] * (1 / _NEAR < ratio < _NEAR)
    return names
