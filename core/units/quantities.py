"""Common quantities and their dimensions."""

import re
from dataclasses import dataclass
from fractions import Fraction

from ..base.dimension import BASE_DIMENSIONS, Dimension

_LABELS = dict(zip("MLTΘINJ", BASE_DIMENSIONS, strict=True))
_SI_SYMBOLS = dict(zip(BASE_DIMENSIONS, ("kg", "m", "s", "K", "A", "mol", "cd"), strict=True))


def dimension_of(formula: str) -> Dimension:
    """From the usual letters: "M L-1 T-2"."""
    parts = re.findall(r"(\w)(\S*)", formula)
    return Dimension.of({_LABELS[letter]: Fraction(power or 1) for letter, power in parts})


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    dimension: Dimension


QUANTITIES = tuple(
    Quantity(name, unit, dimension_of(formula))
    for name, unit, formula in (
        ("length", "m", "L"),
        ("mass", "kg", "M"),
        ("time", "s", "T"),
        ("temperature", "K", "Θ"),
        ("area", "m^2", "L2"),
        ("volume", "m^3", "L3"),
        ("second moment of area", "m^4", "L4"),
        ("inverse length", "1/m", "L-1"),
        ("number per area", "1/m^2", "L-2"),
        ("number per volume", "1/m^3", "L-3"),
        ("frequency or rate", "1/s", "T-1"),
        ("angular acceleration", "1/s^2", "T-2"),
        ("velocity", "m/s", "L T-1"),
        ("acceleration", "m/s^2", "L T-2"),
        ("force", "N", "M L T-2"),
        ("momentum", "kg m/s", "M L T-1"),
        ("angular momentum or action", "J s", "M L2 T-1"),
        ("moment of inertia", "kg m^2", "M L2"),
        ("energy or torque", "J", "M L2 T-2"),
        ("power", "W", "M L2 T-3"),
        ("pressure or stress", "Pa", "M L-1 T-2"),
        ("pressure gradient", "Pa/m", "M L-2 T-2"),
        ("compressibility", "1/Pa", "M-1 L T2"),
        ("surface tension or stiffness", "N/m", "M T-2"),
        ("bending stiffness", "N m^2", "M L3 T-2"),
        ("fracture toughness", "Pa m^0.5", "M L-1/2 T-2"),
        ("density", "kg/m^3", "M L-3"),
        ("mass per area", "kg/m^2", "M L-2"),
        ("mass per length", "kg/m", "M L-1"),
        ("specific volume", "m^3/kg", "M-1 L3"),
        ("dynamic viscosity", "Pa s", "M L-1 T-1"),
        ("kinematic viscosity or diffusivity", "m^2/s", "L2 T-1"),
        ("volume flow rate", "m^3/s", "L3 T-1"),
        ("mass flow rate or damping", "kg/s", "M T-1"),
        ("mass flux", "kg/(m^2 s)", "M L-2 T-1"),
        ("specific energy", "J/kg", "L2 T-2"),
        ("specific power", "W/kg", "L2 T-3"),
        ("specific heat", "J/(kg K)", "L2 T-2 Θ-1"),
        ("heat capacity or entropy", "J/K", "M L2 T-2 Θ-1"),
        ("heat capacity per volume", "J/(m^3 K)", "M L-1 T-2 Θ-1"),
        ("thermal conductivity", "W/(m K)", "M L T-3 Θ-1"),
        ("thermal resistivity", "m K/W", "M-1 L-1 T3 Θ"),
        ("heat transfer coefficient", "W/(m^2 K)", "M T-3 Θ-1"),
        ("thermal insulance", "m^2 K/W", "M-1 T3 Θ"),
        ("thermal conductance", "W/K", "M L2 T-3 Θ-1"),
        ("thermal resistance", "K/W", "M-1 L-2 T3 Θ"),
        ("heat flux or intensity", "W/m^2", "M T-3"),
        ("power per length", "W/m", "M L T-3"),
        ("power per volume", "W/m^3", "M L-1 T-3"),
        ("thermal expansion", "1/K", "Θ-1"),
        ("temperature gradient", "K/m", "L-1 Θ"),
        ("heating rate", "K/s", "T-1 Θ"),
        ("surface tension per degree", "N/(m K)", "M T-2 Θ-1"),
        ("amount of substance", "mol", "N"),
        ("concentration", "mol/m^3", "L-3 N"),
        ("molar mass", "kg/mol", "M N-1"),
        ("molar volume", "m^3/mol", "L3 N-1"),
        ("molar energy", "J/mol", "M L2 T-2 N-1"),
        ("molar heat capacity", "J/(mol K)", "M L2 T-2 Θ-1 N-1"),
        ("molar flow rate", "mol/s", "T-1 N"),
        ("molar flux", "mol/(m^2 s)", "L-2 T-1 N"),
        ("reaction rate", "mol/(m^3 s)", "L-3 T-1 N"),
        ("second-order rate constant", "m^3/(mol s)", "L3 T-1 N-1"),
        ("current", "A", "I"),
        ("current density", "A/m^2", "L-2 I"),
        ("charge", "A s", "T I"),
        ("charge per area", "A s/m^2", "L-2 T I"),
        ("charge per volume", "A s/m^3", "L-3 T I"),
        ("charge per mass", "A s/kg", "M-1 T I"),
        ("charge per amount", "A s/mol", "T I N-1"),
        ("voltage", "V", "M L2 T-3 I-1"),
        ("voltage per degree", "V/K", "M L2 T-3 Θ-1 I-1"),
        ("electric field", "V/m", "M L T-3 I-1"),
        ("resistance", "ohm", "M L2 T-3 I-2"),
        ("resistivity", "ohm m", "M L3 T-3 I-2"),
        ("conductance", "S", "M-1 L-2 T3 I2"),
        ("electrical conductivity", "S/m", "M-1 L-3 T3 I2"),
        ("mobility", "m^2/(V s)", "M-1 T2 I"),
        ("capacitance", "farad", "M-1 L-2 T4 I2"),
        ("permittivity", "farad/m", "M-1 L-3 T4 I2"),
        ("inductance", "H", "M L2 T-2 I-2"),
        ("magnetic permeability", "H/m", "M L T-2 I-2"),
        ("magnetic flux", "Wb", "M L2 T-2 I-1"),
        ("magnetic flux density", "T", "M T-2 I-1"),
        ("magnetic field strength", "A/m", "L-1 I"),
        ("luminous intensity or flux", "cd", "J"),
        ("illuminance", "lx", "L-2 J"),
    )
)

_BY_DIMENSION = {quantity.dimension: quantity for quantity in reversed(QUANTITIES)}


def quantity_name(dimension: Dimension) -> str | None:
    """What a quantity of this dimension usually is, if it is a common one."""
    if not dimension:
        return "dimensionless"
    return _BY_DIMENSION[dimension].name if dimension in _BY_DIMENSION else None


def describe(dimension: Dimension) -> str:
    """For messages: "velocity (m/s)"."""
    name = quantity_name(dimension) or str(dimension)
    return f"{name} ({si_unit(dimension)})" if dimension else name


def si_unit(dimension: Dimension) -> str:
    """The coherent SI unit of a dimension, in a form that `read_unit` reads."""
    if dimension in _BY_DIMENSION:
        return _BY_DIMENSION[dimension].unit
    powers = [(_SI_SYMBOLS.get(label, label), power) for label, power in dimension.powers]
    return unit_text(powers, " ").replace("kg mol", "kg·mol")  # With a space it is a kilomole.


def unit_text(powers: list[tuple[str, Fraction]], times: str) -> str:
    """Symbols with their powers, as one fraction: "W/(m^2 K)"."""

    def raised(symbol: str, power: Fraction) -> str:
        if power == 1:
            return symbol
        return f"{symbol}^{power}" if power.denominator == 1 else f"{symbol}^({power})"

    above = [raised(symbol, power) for symbol, power in powers if power > 0]
    below = [raised(symbol, -power) for symbol, power in powers if power < 0]
    text = times.join(above) or "1"
    if len(below) > 1:
        return f"{text}/({times.join(below)})"
    return f"{text}/{below[0]}" if below else text
