"""Asking CoolProp. No other module imports it, and this one only when it is asked."""

from functools import lru_cache

import numpy as np

from ..base.arrays import Floats

# The meaning and the SI unit of each property, by its symbol.
PROPERTIES = {
    "rho": ("density", "kg/m^3"),
    "mu": ("viscosity", "Pa s"),
    "k": ("thermal conductivity", "W/(m K)"),
    "cp": ("specific heat", "J/(kg K)"),
    "nu": ("kinematic viscosity", "m^2/s"),
    "alpha": ("thermal diffusivity", "m^2/s"),
    "beta": ("expansion coefficient", "1/K"),
    "sigma": ("surface tension", "N/m"),
    "cs": ("speed of sound", "m/s"),
}
_KEYS = ["D", "V", "L", "C", "d(Dmass)/d(T)|P", "A", "Phase", "Tmin", "Tmax", "pmax"]
# CoolProp's numbers of the phases. Above the critical pressure there is no boundary to cross.
_GAS, _SUPERCRITICAL = (2, 5), (1, 3, 4)


def source() -> str:
    """The library's name and version."""
    import CoolProp

    return f"CoolProp {CoolProp.__version__}"


def ask(code: str, t: Floats, p: Floats) -> dict[str, np.ndarray]:
    """Each property at (rows,) states in SI, or NaN; and the "phase", or "" beyond the range."""
    return _answers(code, t.tobytes(), p.tobytes())


@lru_cache(maxsize=8)
def _answers(code: str, temperatures: bytes, pressures: bytes) -> dict[str, np.ndarray]:
    """Remembered, since each property asks for the same states, as does each change in the app."""
    t, p = np.frombuffer(temperatures), np.frombuffer(pressures)
    rho, mu, k, cp, slope, cs, number, coldest, hottest, highest = _call(_KEYS, code, t, "P", p)
    phase = np.select(
        # CoolProp extrapolates beyond its limits without a word.
        [np.isnan(rho) | (t < coldest) | (t > hottest) | (p > highest), np.isin(number, _GAS)],
        ["", "gas"],
        np.where(np.isin(number, _SUPERCRITICAL), "supercritical", "liquid"),
    )
    (sigma,) = _call(["surface_tension"], code, t, "Q", np.zeros(len(t)))
    found = {"rho": rho, "mu": mu, "k": k, "cp": cp, "cs": cs, "sigma": sigma, "phase": phase}
    return found | {"nu": mu / rho, "alpha": k / (rho * cp), "beta": -slope / rho}


def _call(keys: list[str], code: str, t: Floats, second: str, values: Floats) -> Floats:
    """(keys, rows), where CoolProp gives infinities for what fails, and nothing if all does."""
    from CoolProp import CoolProp

    backend, name = CoolProp.extract_backend(code)
    names, shares = CoolProp.extract_fractions(name)
    found = CoolProp.PropsSImulti(keys, "T", list(t), second, list(values), backend, names, shares)
    table = np.array(found or np.full((len(t), len(keys)), np.nan)).T
    return np.where(np.isfinite(table), table, np.nan)
