"""Laws of two or three plain groups, from several fields, for the laboratory layouts.

Each is a published correlation or an exact solution, and all tables of them are computed. Most have
a spare input. Their `groups` and `scale` are the numbers in which the field writes them.
"""

from numpy import cos, exp, log, log10, pi, sqrt, tanh

from .laws import law, reynolds
from .layouts import laboratory_law

_G = {"g": ("m/s^2", 9.81, 9.81)}
_LIQUID = {"rho": ("kg/m^3", 700, 1600), "mu": ("Pa*s", 1e-3, 0.05)}
_COOLANT = {
    "rho": ("kg/m^3", 700, 1300),
    "mu": ("Pa*s", 3e-4, 4e-3),
    "k": ("W/(m*K)", 0.15, 0.65),
    "cp": ("J/(kg*K)", 1800, 4200),
}
_SIGMA = {"sigma": ("N/m", 0.02, 0.075)}
_RE, _PR, _WE = "rho U d mu:-1", "mu cp k:-1", "rho U:2 d sigma:-1"
_H = "W/(m^2*K)"


def _prandtl(v):
    return v.mu * v.cp / v.k


def _weber(v):
    return v.rho * v.U**2 * v.d / v.sigma


def _gnielinski(v):
    re, pr = reynolds(v), _prandtl(v)
    eighth = (0.79 * log(re) - 1.64) ** -2 / 8
    nusselt = eighth * (re - 1000) * pr / (1 + 12.7 * sqrt(eighth) * (pr ** (2 / 3) - 1))
    return nusselt * v.k / v.d


def _hausen(v):
    inlet = 1 + (v.d / v.L) ** (2 / 3)
    return 0.116 * (reynolds(v) ** (2 / 3) - 125) * _prandtl(v) ** (1 / 3) * inlet * v.k / v.d


def _wakao(v):
    schmidt = v.mu / (v.rho * v.Dm)
    return (2 + 1.1 * reynolds(v) ** 0.6 * schmidt ** (1 / 3)) * v.Dm / v.d


def _sphere_in_a_tube(v):
    re = reynolds(v)
    return v.rho * v.U**2 * v.d**2 * (24 / re + 6 / (1 + sqrt(re)) + 0.4) * (1 + 2.1 * v.d / v.W)


def _spreading(v):
    root = (_weber(v) * reynolds(v) ** -0.4) ** 0.5
    return v.d * reynolds(v) ** 0.2 * root / (1.24 + root)


def _hull(v):
    friction = 0.075 / (log10(reynolds(v)) - 2) ** 2
    waves = 0.004 * tanh((v.U**2 / (v.g * v.d) / 0.15) ** 2)
    return v.rho * v.U**2 * v.d**2 * (friction + waves)


def _waves(v):
    number = 2 * pi / v.lam
    return sqrt((v.g / number + v.sigma * number / v.rho) * tanh(number * v.H))


def _crack(v):
    """Dugdale's opening of a crack, with the secant correction for the plate's width."""
    return 8 * v.sy * v.a / (pi * v.E) * -log(cos(pi * v.s / (2 * v.sy))) / cos(pi * v.a / v.W)


def _reactor(v):
    peclet = v.U * v.L / v.D
    root = sqrt(1 + 4 * v.kr * v.L / v.U / peclet)
    below = (1 + root) ** 2 - (1 - root) ** 2 * exp(-root * peclet)
    return 4 * root * exp(peclet * (1 - root) / 2) / below


# fmt: off
CORRELATIONS = (
    laboratory_law(
        law("heated tube (Gnielinski)",
            {**_COOLANT, "d": ("m", 0.02, 0.06), "L": ("m", 1, 5), "U": ("m/s", 0.9, 6)}, _H,
            _gnielinski, f"{_RE}, {_PR}", "k d:-1"),
        "rho mu k cp", "d L"),
    laboratory_law(
        law("short tube (Hausen)",
            {**_COOLANT, "d": ("m", 0.02, 0.06), "L": ("m", 0.06, 1.5), "U": ("m/s", 0.9, 4)}, _H,
            _hausen, f"{_RE}, {_PR}, L d:-1", "k d:-1"),
        "rho mu k cp", "d L"),
    laboratory_law(
        law("mass transfer in a bed (Wakao)",
            {**_LIQUID, "Dm": ("m^2/s", 2e-10, 5e-9), "d": ("m", 1e-3, 0.01),
             "H": ("m", 0.1, 1), "U": ("m/s", 1e-3, 0.1)}, "m/s",
            _wakao, f"{_RE}, mu rho:-1 Dm:-1", "Dm d:-1"),
        "rho mu Dm", "d H"),
    laboratory_law(
        law("sphere in a tube",
            {**_LIQUID, "d": ("m", 3e-3, 0.03), "W": ("m", 0.05, 0.2), "U": ("m/s", 0.01, 1), **_G},
            "N", _sphere_in_a_tube, f"{_RE}, d W:-1", "rho U:2 d:2"),
        "rho mu", "d W"),
    laboratory_law(
        law("spreading drop (Laan)",
            {**_LIQUID, **_SIGMA, "d": ("m", 1e-3, 4e-3), "U": ("m/s", 0.5, 5), **_G}, "m",
            _spreading, f"{_RE}, {_WE}", "d"),
        "rho mu sigma", "d"),
    laboratory_law(
        law("jet breakup (Grant and Middleman)",
            {"rho": ("kg/m^3", 700, 1600), "mu": ("Pa*s", 2e-3, 0.2), **_SIGMA,
             "d": ("m", 2e-4, 2e-3), "L": ("m", 0.01, 0.1), "U": ("m/s", 1, 8)}, "m",
            lambda v: 19.5 * v.d * (sqrt(_weber(v)) + 3 * _weber(v) / reynolds(v)) ** 0.85,
            f"{_RE}, {_WE}", "d"),
        "rho mu sigma", "d L"),
    laboratory_law(
        law("towed hull",
            {"rho": ("kg/m^3", 800, 1300), "mu": ("Pa*s", 1e-3, 0.05), "d": ("m", 1, 6),
             "H": ("m", 3, 10), "U": ("m/s", 0.5, 3), **_G}, "N",
            _hull, f"{_RE}, U:2 g:-1 d:-1", "rho U:2 d:2"),
        "rho mu", "d H"),
    laboratory_law(
        law("ripples",
            {**_LIQUID, **_SIGMA, "H": ("m", 1e-3, 0.02), "lam": ("m", 3e-3, 0.15), **_G}, "m/s",
            _waves, "H lam:-1, rho g lam:2 sigma:-1", "g:0.5 lam:0.5"),
        "rho mu sigma", "H"),
    laboratory_law(
        law("crack opening (Dugdale)",
            {"E": ("Pa", 7e10, 2.1e11), "sy": ("Pa", 3e8, 9e8), "a": ("m", 5e-3, 0.03),
             "W": ("m", 0.08, 0.2), "s": ("Pa", 3e7, 2.7e8)}, "m",
            _crack, "s sy:-1, a W:-1, sy E:-1", "a"),
        "E sy", "a W"),
    laboratory_law(
        law("tubular reactor (Danckwerts)",
            {"kr": ("1/s", 0.02, 0.15), "D": ("m^2/s", 0.003, 0.1), "L": ("m", 0.4, 2),
             "dt": ("m", 0.02, 0.2), "U": ("m/s", 0.04, 0.4)}, "1",
            _reactor, "kr L U:-1, U L D:-1"),
        "kr D", "L dt"),
    laboratory_law(
        law("shaken mass",
            {"k": ("N/m", 100, 400), "c": ("kg/s", 5, 30), "m": ("kg", 1, 4),
             "L": ("m", 0.1, 1), "w": ("1/s", 3, 30), "F": ("N", 10, 10)}, "m",
            lambda v: v.F / sqrt((v.k - v.m * v.w**2) ** 2 + (v.c * v.w) ** 2),
            "m w:2 k:-1, c:2 k:-1 m:-1", "F k:-1"),
        "k c", "m L"),
)
# fmt: on
