"""Kinds of quantity, and what a column's name and unit say about its kind."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from ..base.dimension import BASE_DIMENSIONS, Dimension
from ..base.notation import NAME
from ..base.sample import Variable

Powers = tuple[int, ...]


@dataclass(frozen=True)
class Kind:
    """powers: of mass, length, time, temperature, current and amount.

    symbols: what the name may be, before any subscript. words: what it, or "[unit]", may contain,
    in any case. Both are regular expressions. A `special` kind needs one of them to match.
    """

    powers: Powers
    symbols: str = ""
    words: str = ""
    special: bool = False

    def is_said_by(self, label: str) -> bool:
        by_symbol = self.symbols and re.match(rf"(?:{self.symbols})[_\d ]", label)
        return bool(by_symbol or (self.words and re.search(self.words, label, re.IGNORECASE)))


def _of(M: int = 0, L: int = 0, T: int = 0, K: int = 0, A: int = 0, N: int = 0) -> Powers:
    return (M, L, T, K, A, N)


_LENGTH, _TIME, _RATE, _SPEED = _of(L=1), _of(T=1), _of(T=-1), _of(L=1, T=-1)
_DENSITY, _DIFFUSIVITY, _PRESSURE = _of(1, -3), _of(L=2, T=-1), _of(1, -1, -2)
_CONDUCTIVITY, _CAPACITY, _LATENT = _of(1, 1, -3, -1), _of(0, 2, -2, -1), _of(L=2, T=-2)
_FORCE, _TENSION, _MASS_RATE = _of(1, 1, -2), _of(1, 0, -2), _of(1, 0, -1)
_DIFFERENCE = r"delta|diff|\w-\w"

KINDS = {
    "L": Kind(_LENGTH),
    "L2": Kind(_LENGTH),  # a second length, which does not cancel against the first
    "free_path": Kind(_LENGTH, "", r"mfp|free.?path", True),
    "roughness": Kind(_LENGTH, "eps|epsilon|ks", "rough", True),
    "bend": Kind(_LENGTH, "Rc|R_c", "curv|coil|bend", True),
    "head": Kind(_LENGTH, "H", "head", True),
    "area": Kind(_of(L=2)),
    "permeability": Kind(_of(L=2), "K|k|kappa", r"perm|darcy", True),
    "m": Kind(_of(M=1)),
    "t": Kind(_TIME),
    "period": Kind(_TIME, "", "period", True),
    "relaxation": Kind(_TIME, "lambda|lam", "relax", True),
    "response": Kind(_TIME, "tau_?p|t_p", "particle|response", True),
    "f": Kind(_RATE, "f|omega|w|nu", r"freq|hz\]"),
    "rotation": Kind(_RATE, "omega|Omega|w|N|n", r"rot|spin|angular|rpm|rps|\[rev"),
    "shaft": Kind(_RATE, "Omega|N|n", r"rot|spin|stir|shaft|impeller|rpm|rps|\[rev", True),
    "screw": Kind(_RATE, "n", "prop|screw", True),
    "coriolis": Kind(_RATE, "Omega|f_cor", "coriolis", True),
    "shear_rate": Kind(_RATE, "gdot", "shear|strain|gamma", True),
    "reaction": Kind(_RATE, "k|kr", "react|rate.?const|decay", True),
    "U": Kind(_SPEED),
    "sound": Kind(_SPEED, "cs|c_s", "sound|sonic|acoustic", True),
    "light": Kind(_SPEED, "", "light", True),
    "transfer": Kind(_SPEED, "k|kc|km|kL|kl|kg|hm|h_m", "transfer", True),
    "g": Kind(_of(L=1, T=-2)),
    "Q": Kind(_of(L=3, T=-1)),
    "mdot": Kind(_MASS_RATE, "m|mdot", "flow"),
    "damping": Kind(_MASS_RATE, "c|b", "damp"),
    "mass_flux": Kind(_of(1, -2, -1), "G", "flux", True),
    "rho": Kind(_DENSITY),
    "drho": Kind(_DENSITY, "d_?rho|Drho", _DIFFERENCE, True),
    "rho_p": Kind(_DENSITY, "rho_?[ps]", "particle|solid|sphere|grain", True),
    "concentration": Kind(_DENSITY, "c|C", "conc", True),
    "mu": Kind(_of(1, -1, -1)),
    "nu": Kind(_DIFFUSIVITY, "nu", r"visc|\[c?st\]"),
    "alpha": Kind(_DIFFUSIVITY, "alpha|kappa|a|chi|D_?th?|D_T", r"therm|heat|^diffusivity \["),
    "D": Kind(_DIFFUSIVITY, "D(?!_th|_T)|Dm|Dab|DAB|Deff", r"^(?!.*(therm|heat|magn)).*diff"),
    "circulation": Kind(_DIFFUSIVITY, "Gamma", "circul", True),
    "eta_m": Kind(_DIFFUSIVITY, "eta", "magn", True),
    "sigma": Kind(_TENSION, "sigma|gamma", "tension"),
    "stiffness": Kind(_TENSION, "k|K", "stiff|spring"),
    "toughness": Kind(_TENSION, "G|Gc|J", "tough|fract|fluence", True),
    "p": Kind(_PRESSURE, "p|P|dp|dP", "press|delta.?p"),
    "modulus": Kind(_PRESSURE, "E|K|G|B", "modul|bulk|young"),
    "yield": Kind(_PRESSURE, "(tau|sigma)_?[y0]", "yield", True),
    "shear": Kind(_PRESSURE, "tau(?!_?[y0])|tauw", r"shear.?stress|wall.?shear", True),
    "strength": Kind(_PRESSURE, "sigma|Y|H", "strength|hard|stress", True),
    "margin": Kind(_PRESSURE, "", r"cavit|-p_?v", True),
    "gradient": Kind(_of(1, -2, -2), "dpdx|dPdx|dpdz|dPdL|G", "grad|dp/d", True),
    "force": Kind(_FORCE),
    "drag": Kind(_FORCE, "D|F_?[dD]", "drag", True),
    "lift": Kind(_FORCE, "L|F_?L", "lift", True),
    "power": Kind(_of(1, 2, -3)),
    "T": Kind(_of(K=1)),
    "rise": Kind(_of(K=1), "d_?T|DT", _DIFFERENCE + "|rise", True),
    "beta": Kind(_of(K=-1)),
    "k": Kind(_CONDUCTIVITY),
    "k_solid": Kind(_CONDUCTIVITY, "k_?s", "solid|wall|metal|fin|slab|body"),
    "k_fluid": Kind(_CONDUCTIVITY, "k_?[flg]", "fluid|air|gas|liq|water"),
    "h": Kind(_of(1, 0, -3, -1)),
    "conductance": Kind(_of(1, 2, -3, -1)),
    "q": Kind(_of(1, 0, -3)),
    "source": Kind(_of(1, -1, -3)),
    "cp": Kind(_CAPACITY),
    "R_gas": Kind(_CAPACITY, "R|Rs|Rg", "gas.?const", True),
    "rho_cp": Kind(_of(1, -1, -2, -1)),
    "latent": Kind(_LATENT),
    "fusion": Kind(_LATENT, "L_?[mf]|h_?s[fl]", "fus|melt|freez"),
    "vaporisation": Kind(_LATENT, "L_?v|h_?fg|h_?lv", "vap|boil|condens"),
    "sigma_T": Kind(_of(1, 0, -2, -1)),
    "sigma_SB": Kind(_of(1, 0, -3, -4)),
    "activation": Kind(_of(1, 2, -2, N=-1), "E|Ea|Q", "activ", True),
    "R_molar": Kind(_of(1, 2, -2, -1, N=-1)),
    "B": Kind(_of(1, 0, -2, A=-1)),
    "sigma_e": Kind(_of(-1, -3, 3, A=2)),
    "resistivity": Kind(_of(1, 3, -3, A=-2)),
    "mu0": Kind(_of(1, 1, -2, A=-2)),
}

# A column that is said to be one kind of a family is no other kind of it, unless said to be both.
_FAMILIES = (
    ("area", "permeability"),
    ("t", "relaxation", "response"),
    ("f", "rotation", "coriolis", "shear_rate", "reaction"),
    ("U", "sound", "light", "transfer"),
    ("mdot", "damping"),
    ("rho", "drho", "rho_p", "concentration"),
    ("nu", "alpha", "D", "circulation", "eta_m"),
    ("sigma", "stiffness", "toughness"),
    ("p", "modulus", "yield", "shear", "strength", "margin"),
    ("force", "drag", "lift"),
    ("k_solid", "k_fluid"),
    ("cp", "R_gas"),
    ("fusion", "vaporisation"),
)
_FLUID_PROPERTIES = frozenset(KINDS[kind].powers for kind in ("rho", "mu", "nu", "p", "R_gas"))
_LIGHT = 299_792_458.0


def powers_of(dimension: Dimension) -> Powers | None:
    """None for a dimension that no kind can have."""
    powers = [0] * 6
    for label, power in dimension.powers:
        if power.denominator != 1 or label not in BASE_DIMENSIONS[:6]:
            return None
        powers[BASE_DIMENSIONS.index(label)] = power.numerator
    return tuple(powers)


def has_fluid(variables: Iterable[Variable]) -> bool:
    """Whether any of them could be a property of a fluid."""
    return any(powers_of(variable.dimension) in _FLUID_PROPERTIES for variable in variables)


@lru_cache(maxsize=1024)
def kinds_of(variable: Variable, among_fluids: bool) -> tuple[frozenset[str], frozenset[str]]:
    """The kinds that the variable may be, and those of them that its name or unit says it is."""
    powers, label = powers_of(variable.dimension), f"{_spelled(variable.name)} [{variable.unit}]"
    if powers != _DIFFUSIVITY and re.fullmatch(f"({NAME}) ?- ?({NAME})", variable.definition or ""):
        label += " difference"
    alike = [name for name, kind in KINDS.items() if kind.powers == powers]
    said = {name for name in alike if KINDS[name].is_said_by(label)}
    if "coriolis" in label.lower():
        said &= {"coriolis"}
    if powers == _SPEED and abs((variable.constant or 0) / _LIGHT - 1) < 0.01:
        said = {"light"}
    elif powers == _SPEED and not said and re.match(r"[ac](_?(0|inf)\w*)? ", label):
        # A bare c is the speed of sound only where there is a fluid to carry it.
        said = {"sound" if among_fluids else "light"}
    excluded = {name for family in _FAMILIES if said.intersection(family) for name in family}
    usual = {name for name in alike if not KINDS[name].special} - excluded
    return frozenset(said | usual), frozenset(said)


def _spelled(name: str) -> str:
    """The name with its Greek letters written out."""

    def word(match: re.Match[str]) -> str:
        description = unicodedata.name(match[0], "")
        letter = description.rpartition(" ")[2].lower().replace("lamda", "lambda")
        return letter.capitalize() if "CAPITAL" in description else letter

    return re.sub("[Α-ω]", word, unicodedata.normalize("NFKC", name).replace("∆", "Δ"))
