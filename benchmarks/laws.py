"""Known laws from many fields, from which tables are computed.

A law lists its inputs as `name: (unit, low, high)`, in SI. Inputs are drawn log-uniformly, and
those that the formula does not use are spare. `groups` and `scale` are the truth.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pandas as pd
from numpy import cos, exp, expm1, log, log10, pi, sin, sqrt, tanh


@dataclass(frozen=True)
class KnownLaw:
    name: str
    inputs: Mapping[str, tuple[str, float, float]]
    unit: str
    formula: Callable[[SimpleNamespace], np.ndarray]
    groups: tuple[Mapping[str, float], ...]
    scale: Mapping[str, float] = field(default_factory=dict)

    @property
    def units(self) -> dict[str, str]:
        return {name: unit for name, (unit, _, _) in self.inputs.items()} | {"y": self.unit}

    def table(self, rows: int, noise: float, seed: int) -> pd.DataFrame:
        """The output is `y`, times 1 + noise × a standard normal number."""
        random = np.random.default_rng(seed)
        columns = {
            name: exp(random.uniform(log(low), log(high), rows))
            if low > 0
            else random.uniform(low, high, rows)
            for name, (_, low, high) in self.inputs.items()
        }
        clean = self.formula(SimpleNamespace(**columns))
        return pd.DataFrame(columns | {"y": clean * (1 + noise * random.standard_normal(rows))})


def law(name, inputs, unit, formula, groups, scale=""):  # type: ignore[no-untyped-def]
    """Products are written as `U d rho mu:-1`, and groups are separated by commas."""

    def product(text: str) -> dict[str, float]:
        parts = (part.partition(":") for part in text.split())
        return {variable: float(power or 1) for variable, _, power in parts}

    spans = tuple(product(group) for group in groups.split(",") if group)
    return KnownLaw(name, inputs, unit, formula, spans, product(scale))


def reynolds(v: SimpleNamespace) -> np.ndarray:
    return v.rho * v.U * v.d / v.mu


_FLUID = {"rho": ("kg/m^3", 500, 2000), "mu": ("Pa*s", 1e-3, 1e-1)}
_GRAVITY = {"g": ("m/s^2", 1.6, 25)}
_SIGMA = {"sigma": ("N/m", 0.02, 0.5)}
_HEAT = {"k": ("W/(m*K)", 0.1, 2), "cp": ("J/(kg*K)", 1000, 4200)}
_RE = "rho U d mu:-1"

# fmt: off
TEXTBOOK = (
    law("sphere drag",
         {"U": ("m/s", 0.01, 3), "d": ("m", 1e-3, 0.05), **_FLUID, **_GRAVITY, **_SIGMA}, "N",
         lambda v: v.rho * v.U**2 * v.d**2 * (24 / reynolds(v) + 6 / (1 + sqrt(reynolds(v))) + 0.4),
         _RE, "rho U:2 d:2"),
    law("rough pipe (Haaland)",
         {"U": ("m/s", 1, 20), "d": ("m", 0.05, 0.5), "eps": ("m", 1e-6, 2e-3),
          "rho": ("kg/m^3", 700, 1500), "mu": ("Pa*s", 3e-4, 1e-2), **_SIGMA}, "1",
         lambda v: (-1.8 * log10((v.eps / v.d / 3.7) ** 1.11 + 6.9 / reynolds(v))) ** -2,
         _RE + ", eps d:-1"),
    law("heat from a sphere (Ranz–Marshall)",
         {"U": ("m/s", 0.001, 1), "d": ("m", 1e-4, 0.01), **_FLUID, **_HEAT, **_GRAVITY}, "1",
         lambda v: 2 + 0.6 * sqrt(reynolds(v)) * (v.mu * v.cp / v.k) ** (1 / 3),
         "rho:3 U:3 d:3 mu:-1 cp:2 k:-2"),
    law("natural convection (Churchill–Chu)",
         {"gb": ("m/(s^2*K)", 1e-3, 0.05), "dT": ("K", 1, 80), "L": ("m", 0.005, 0.5),
          "nu": ("m^2/s", 1e-7, 1e-4), "alpha": ("m^2/s", 1e-7, 1e-4), "W": ("m", 0.1, 2)}, "1",
         lambda v: (0.825 + 0.387 * (v.gb * v.dT * v.L**3 / v.nu / v.alpha) ** (1 / 6)
                    / (1 + (0.492 * v.alpha / v.nu) ** (9 / 16)) ** (8 / 27)) ** 2,
         "gb dT L:3 nu:-1 alpha:-1, nu alpha:-1"),
    law("fin efficiency",
         {"h": ("W/(m^2*K)", 10, 500), "k": ("W/(m*K)", 15, 400), "L": ("m", 0.01, 0.1),
          "t": ("m", 5e-4, 5e-3), "W": ("m", 0.05, 0.5), "dT": ("K", 10, 100)}, "1",
         lambda v: tanh(v.L * sqrt(2 * v.h / v.k / v.t)) / (v.L * sqrt(2 * v.h / v.k / v.t)),
         "h L:2 k:-1 t:-1"),
    law("cooling slab",
         {"h": ("W/(m^2*K)", 50, 1000), "k": ("W/(m*K)", 2, 20), "L": ("m", 0.02, 0.04),
          "alpha": ("m^2/s", 2e-6, 6e-6), "t": ("s", 50, 300), "W": ("m", 0.2, 1)}, "1",
         lambda v: exp(-v.alpha * v.t / v.L**2 / (v.k / (v.h * v.L) + 0.405)),
         "h L k:-1, alpha t L:-2"),
    law("water waves",
         {"lam": ("m", 0.003, 1), "H": ("m", 0.003, 0.3), **_GRAVITY, **_SIGMA, **_FLUID}, "m/s",
         lambda v: sqrt((v.g * v.lam / 2 / pi + 2 * pi * v.sigma / v.rho / v.lam)
                        * tanh(2 * pi * v.H / v.lam)),
         "H lam:-1, rho g lam:2 sigma:-1", "g:0.5 lam:0.5"),
    law("forced oscillator",
         {"F": ("N", 1, 100), "k": ("N/m", 100, 400), "m": ("kg", 1, 4), "c": ("kg/s", 5, 30),
          "w": ("1/s", 3, 30), "L": ("m", 0.1, 1)}, "m",
         lambda v: v.F / sqrt((v.k - v.m * v.w**2) ** 2 + (v.c * v.w) ** 2),
         "m w:2 k:-1, c w k:-1", "F k:-1"),
    law("catalyst pellet (Thiele)",
         {"kr": ("1/s", 0.01, 10), "R": ("m", 5e-4, 1e-2), "D": ("m^2/s", 1e-7, 1e-5),
          "U": ("m/s", 0.01, 1), "c0": ("mol/m^3", 1, 100), "dt": ("m", 0.02, 0.2)}, "1",
         lambda v: 3 * (1 / tanh(v.R * sqrt(v.kr / v.D)) - 1 / (v.R * sqrt(v.kr / v.D)))
         / (v.R * sqrt(v.kr / v.D)),
         "kr R:2 D:-1"),
    law("packed bed (Ergun)",
         {"U": ("m/s", 0.005, 1), "d": ("m", 1e-3, 0.02), **_FLUID, **_SIGMA,
          "D": ("m", 0.1, 1)}, "Pa/m",
         lambda v: 844 * v.mu * v.U / v.d**2 + 16.4 * v.rho * v.U**2 / v.d,
         _RE, "rho U:2 d:-1"),
    law("column (Rankine)",
         {"E": ("Pa", 1e10, 2e11), "sy": ("Pa", 5e7, 8e8), "L": ("m", 0.3, 5),
          "r": ("m", 0.01, 0.06), "rho": ("kg/m^3", 2000, 8000), **_GRAVITY}, "Pa",
         lambda v: v.sy / (1 + v.sy * v.L**2 / (pi**2 * v.E * v.r**2)),
         "sy L:2 E:-1 r:-2", "sy"),
    law("series circuit",
         {"V": ("V", 1, 50), "R": ("ohm", 30, 200), "L": ("henry", 0.03, 0.15),
          "C": ("farad", 4e-6, 3e-5), "w": ("1/s", 300, 3000), "t": ("s", 1, 10)}, "A",
         lambda v: v.V / sqrt(v.R**2 + (v.w * v.L - 1 / (v.w * v.C)) ** 2),
         "w L R:-1, w R C", "V R:-1"),
    law("inhibited enzyme",
         {"vmax": ("mol/(m^3*s)", 0.1, 10), "S": ("mol/m^3", 0.1, 10), "Km": ("mol/m^3", 0.3, 3),
          "I": ("mol/m^3", 0.1, 10), "Ki": ("mol/m^3", 0.3, 3), "t": ("s", 10, 100)},
         "mol/(m^3*s)",
         lambda v: v.vmax * v.S / ((v.Km + v.S) * (1 + v.I / v.Ki)),
         "S Km:-1, I Ki:-1", "vmax"),
    law("ship resistance",
         {"U": ("m/s", 1, 4), "d": ("m", 2, 12), "B": ("m", 0.4, 2), "rho": ("kg/m^3", 800, 1300),
          "mu": ("Pa*s", 1e-3, 0.3), "g": ("m/s^2", 5, 15), **_SIGMA}, "1",
         lambda v: 0.075 / (log10(reynolds(v)) - 2) ** 2
         + 0.03 * v.B / v.d * tanh((v.U**2 / v.g / v.d / 0.2) ** 2),
         _RE + ", U:2 g:-1 d:-1, B d:-1"),
    law("drop impact",
         {"U": ("m/s", 0.3, 5), "d": ("m", 5e-4, 5e-3), **_FLUID, **_SIGMA, **_HEAT,
          "h": ("m", 1e-4, 3e-3)}, "1",
         lambda v: (1 + reynolds(v) ** 0.2 / (1 + 4 * (v.sigma / (v.rho * v.U**2 * v.d)) ** 0.5))
         * (1 + tanh(v.h / v.d)),
         _RE + ", rho U:2 d sigma:-1, h d:-1"),
    law("reactor with dispersion",
         {"kr": ("1/s", 0.02, 0.2), "L": ("m", 0.5, 2), "U": ("m/s", 0.04, 0.15),
          "D": ("m^2/s", 0.002, 0.3), "c0": ("mol/m^3", 1, 50), "K": ("mol/m^3", 3, 30),
          "dt": ("m", 0.02, 0.2)}, "1",
         lambda v: exp(v.U * v.L / v.D / 2 * (1 - sqrt(1 + 4 * v.kr * v.D / v.U**2)))
         / (1 + v.c0 / v.K),
         "kr L U:-1, U L D:-1, c0 K:-1"),
)

_M, _S, _KG, _V = "m", "s", "kg", "m/s"

NOISE_FREE = (
    law("pendulum", {"L": (_M, 0.1, 3), **_GRAVITY, "m": (_KG, 0.1, 5)}, _S,
         lambda v: 2 * pi * sqrt(v.L / v.g), "", "L:0.5 g:-0.5"),
    law("wide pendulum",
         {"L": (_M, 0.1, 3), **_GRAVITY, "m": (_KG, 0.1, 5), "a": ("1", 0.1, 2)}, _S,
         lambda v: 2 * pi * sqrt(v.L / v.g) * (1 + v.a**2 / 16 + 11 * v.a**4 / 3072),
         "a", "L:0.5 g:-0.5"),
    law("gravitation",
         {"G": ("m^3/(kg*s^2)", 1, 2), "m1": (_KG, 1, 5), "m2": (_KG, 1, 5), "r": (_M, 1, 5)}, "N",
         lambda v: v.G * v.m1 * v.m2 / v.r**2, "", "G m1 m2 r:-2"),
    law("blast wave",
         {"E": ("J", 1e9, 1e14), "t": (_S, 1e-3, 0.1), "rho": ("kg/m^3", 0.3, 2),
          "p": ("Pa", 3e4, 1e5)}, _M,
         lambda v: 1.03 * (v.E * v.t**2 / v.rho) ** 0.2, "", "E:0.2 t:0.4 rho:-0.2"),
    law("Poiseuille flow",
         {"dp": ("Pa", 10, 1e4), "r": (_M, 1e-4, 1e-2), "L": (_M, 0.1, 3), **_FLUID}, "m^3/s",
         lambda v: pi * v.dp * v.r**4 / (8 * v.mu * v.L), "", "dp r:4 mu:-1 L:-1"),
    law("Planck",
         {"f": ("1/s", 3e12, 2e14), "T": ("K", 1000, 6000), "h": ("J*s", 6.626e-34, 6.626e-34),
          "kB": ("J/K", 1.381e-23, 1.381e-23), "c": (_V, 2.998e8, 2.998e8)}, "J/m^2",
         lambda v: 2 * v.h * v.f**3 / v.c**2 / expm1(v.h * v.f / v.kB / v.T),
         "h f kB:-1 T:-1", "h f:3 c:-2"),
    law("relativistic energy", {"m": (_KG, 1, 5), "v": (_V, 1, 2.7), "c": (_V, 3, 10)}, "J",
         lambda v: v.m * v.c**2 / sqrt(1 - v.v**2 / v.c**2), "v c:-1", "m c:2"),
    law("adding velocities", {"u": (_V, 1, 5), "v": (_V, 1, 5), "c": (_V, 1, 5)}, _V,
         lambda v: (v.u + v.v) / (1 + v.u * v.v / v.c**2), "u c:-1, v c:-1", "c"),
    law("change of potential energy",
         {"G": ("m^3/(kg*s^2)", 1, 5), "m1": (_KG, 1, 5), "m2": (_KG, 1, 5), "r1": (_M, 1, 5),
          "r2": (_M, 1, 5)}, "J",
         lambda v: v.G * v.m1 * v.m2 * (1 / v.r2 - 1 / v.r1), "r1 r2:-1", "G m1 m2 r1:-1"),
    law("barometric formula",
         {"n0": ("1/m^3", 1, 5), "m": (_KG, 1, 3), "g": ("m/s^2", 1, 3), "x": (_M, 1, 3),
          "kB": ("J/K", 1, 5), "T": ("K", 1, 5)}, "1/m^3",
         lambda v: v.n0 * exp(-v.m * v.g * v.x / v.kB / v.T), "m g x kB:-1 T:-1", "n0"),
    law("isothermal work",
         {"n": ("mol", 1, 5), "R": ("J/(mol*K)", 8.314, 8.314), "T": ("K", 200, 600),
          "V1": ("m^3", 1, 5), "V2": ("m^3", 1, 5)}, "J",
         lambda v: v.n * v.R * v.T * log(v.V2 / v.V1), "V2 V1:-1", "n R T"),
    law("Lorentz force",
         {"q": ("coulomb", 1, 5), "E": ("V/m", 1, 5), "B": ("tesla", 1, 5), "v": (_V, 1, 5),
          "a": ("1", 0.2, 2.9)}, "N",
         lambda v: v.q * (v.E + v.B * v.v * sin(v.a)), "B v E:-1, a", "q E"),
    law("law of cosines", {"a": (_M, 1, 5), "b": (_M, 1, 5), "c": ("1", 0.5, 3)}, _M,
         lambda v: sqrt(v.a**2 + v.b**2 - 2 * v.a * v.b * cos(v.c)), "a b:-1, c", "a"),
    law("thrown ball",
         {"h": (_M, 1, 20), "v": (_V, 1, 20), "t": (_S, 0.3, 3), **_GRAVITY, "m": (_KG, 0.1, 5)},
         _M, lambda v: v.h + v.v * v.t - v.g * v.t**2 / 2, "v t h:-1, g t v:-1", "h"),
    law("van der Waals",
         {"n": ("mol", 1, 3), "R": ("J/(mol*K)", 8.314, 8.314), "T": ("K", 300, 600),
          "V": ("m^3", 5e-4, 3e-3), "a": ("Pa*m^6/mol^2", 0.1, 0.5), "b": ("m^3/mol", 2e-5, 8e-5)},
         "Pa", lambda v: v.n * v.R * v.T / (v.V - v.n * v.b) - v.a * v.n**2 / v.V**2,
         "n b V:-1, a n V:-1 R:-1 T:-1", "n R T V:-1"),
    law("kinetic energy",
         {"m": (_KG, 1, 5), "u": (_V, 1, 5), "v": (_V, 1, 5), "w": (_V, 1, 5)}, "J",
         lambda v: v.m * (v.u**2 + v.v**2 + v.w**2) / 2, "u v:-1, w v:-1", "m v:2"),
    law("centre of mass",
         {"m1": (_KG, 1, 5), "m2": (_KG, 1, 5), "r1": (_M, 1, 5), "r2": (_M, 1, 5)}, _M,
         lambda v: (v.m1 * v.r1 + v.m2 * v.r2) / (v.m1 + v.m2), "m1 m2:-1, r1 r2:-1", "r1"),
    law("damped swing",
         {"x0": (_M, 0.1, 1), "c": ("1/s", 0.1, 1), "w": ("1/s", 0.5, 2), "t": (_S, 0.5, 2),
          "m": (_KG, 1, 5)}, _M,
         lambda v: v.x0 * exp(-v.c * v.t) * cos(v.w * v.t), "c t, w t", "x0"),
    law("Bernoulli with friction",
         {"p": ("Pa", 1e4, 1e5), "rho": ("kg/m^3", 700, 1400), "v": (_V, 2, 12),
          "g": ("m/s^2", 5, 15), "h": (_M, 1, 10), "L": (_M, 1, 20), "d": (_M, 0.05, 0.3)}, "Pa",
         lambda v: v.p + v.rho * v.g * v.h + v.rho * v.v**2 / 2 * (1 + 0.02 * v.L / v.d),
         "rho g h p:-1, rho v:2 p:-1, L d:-1", "p"),
    law("projectile's range",
         {"v": (_V, 3, 30), **_GRAVITY, "h": (_M, 0.5, 20), "a": ("1", -0.6, 1.2),
          "m": (_KG, 0.1, 5)}, _M,
         lambda v: v.v * cos(v.a) / v.g
         * (v.v * sin(v.a) + sqrt((v.v * sin(v.a)) ** 2 + 2 * v.g * v.h)),
         "v:2 g:-1 h:-1, a", "h"),
)
# fmt: on


def not_simple(power: float, *, in_scale: bool) -> KnownLaw:
    """Self-similarity of the second kind: `power` in the group, or in the scale."""
    inputs = {"U": (_V, 0.05, 2), "d": (_M, 0.005, 0.05), "L": (_M, 0.01, 0.3), **_FLUID}

    def bend(group: np.ndarray) -> np.ndarray:
        return 1 + group / (300 + group) + 0.1 * log(1 + group / 30)

    if in_scale:
        return law(
            "power in the scale", inputs, "Pa",
            lambda v: v.rho * v.U**2 * (v.L / v.d) ** power * bend(reynolds(v)),
            _RE, f"rho U:2 L:{power} d:{-power}",
        )  # fmt: skip
    return law(
        "power in the group", inputs, "1", lambda v: bend(reynolds(v) * (v.L / v.d) ** power),
        f"rho U d:{1 - power} mu:-1 L:{power}",
    )  # fmt: skip
