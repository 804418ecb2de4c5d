"""Physical constants that can be added by name. Values are those of CODATA 2018."""

from dataclasses import dataclass

from ..base.dimension import Dimension
from .quantities import dimension_of


@dataclass(frozen=True)
class Constant:
    meaning: str
    text: str
    dimension: Dimension


# The likeliest to be missing from a table come first.
CONSTANTS = {
    name: Constant(meaning, text, dimension_of(formula))
    for name, meaning, text, formula in (
        ("g", "standard gravity", "9.80665 m/s^2", "L T-2"),
        ("G", "the gravitational constant", "6.6743e-11 m^3/(kg s^2)", "M-1 L3 T-2"),
        ("c", "the speed of light", "299792458 m/s", "L T-1"),
        ("k_B", "Boltzmann's constant", "1.380649e-23 J/K", "M L2 T-2 Θ-1"),
        ("R", "the gas constant", "8.314462618 J/(mol K)", "M L2 T-2 Θ-1 N-1"),
        ("h", "Planck's constant", "6.62607015e-34 J s", "M L2 T-1"),
        ("eps0", "the permittivity of vacuum", "8.8541878128e-12 farad/m", "M-1 L-3 T4 I2"),
        ("mu0", "the permeability of vacuum", "1.25663706212e-6 H/m", "M L T-2 I-2"),
        ("sigma", "the Stefan-Boltzmann constant", "5.670374419e-8 W/(m^2 K^4)", "M T-3 Θ-4"),
        ("q_e", "the elementary charge", "1.602176634e-19 A s", "T I"),
        ("N_A", "Avogadro's constant", "6.02214076e23 1/mol", "N-1"),
        ("hbar", "the reduced Planck constant", "1.054571817e-34 J s", "M L2 T-1"),
        ("m_e", "the mass of the electron", "9.1093837015e-31 kg", "M"),
    )
}

_SPELLINGS = {
    "kB": "k_B",
    "kb": "k_B",
    "k_b": "k_B",
    "NA": "N_A",
    "e": "q_e",
    "ħ": "hbar",
    "σ": "sigma",
    "sigma_SB": "sigma",
    "ε0": "eps0",
    "eps_0": "eps0",
    "epsilon0": "eps0",
    "epsilon_0": "eps0",
    "μ0": "mu0",
    "mu_0": "mu0",
}


def known_constant(name: str) -> Constant | None:
    return CONSTANTS.get(_SPELLINGS.get(name, name))
