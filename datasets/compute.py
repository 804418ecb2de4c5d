"""Compute the example tables from their laws: `python -m datasets.compute`."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from core.base.arrays import Floats
from core.generation import add_noise, draw_inputs

Columns = dict[str, Floats]
G = 9.81


def printed(values: Floats) -> Floats:
    """Four significant digits, as an instrument would show them."""
    return np.array([float(f"{value:.4g}") for value in values])


def design(rows: int, ranges: dict[str, tuple[float, float]], seed: int) -> Columns:
    values = draw_inputs(rows, list(ranges.values()), "log-uniform", seed=seed)
    return {header: printed(column) for header, column in zip(ranges, values.T, strict=True)}


def noisy(clean: Floats, level: float, seed: int) -> Floats:
    return printed(add_noise(clean, level, "multiplicative", seed=seed + 100))


def drag_coefficient(re: Floats) -> Floats:
    """The Clift-Gauvin drag curve."""
    return 24 / re * (1 + 0.15 * re**0.687) + 0.42 / (1 + 42_500 * re**-1.16)


def sphere_drag() -> Columns:
    ranges = {"U [cm/s]": (0.1, 300), "d [mm]": (0.5, 60), "rho [kg/m^3]": (700, 1600)}
    table = design(20_000, ranges | {"mu [mPa*s]": (0.5, 1000)}, seed=1)
    speed, d, rho, mu = table.values()
    speed, d, mu = speed / 100, d / 1000, mu / 1000
    re = rho * speed * d / mu
    drag = drag_coefficient(re)
    table["F [mN]"] = noisy(1000 * drag * np.pi / 8 * rho * speed**2 * d**2, 0.02, 1)
    # Random runs crowd in the transition. Keep those that cover the Reynolds number evenly.
    kept = np.sort([np.abs(re - wanted).argmin() for wanted in np.geomspace(0.003, 50_000, 150)])
    return {header: column[kept] for header, column in table.items()}


def one_liquid() -> Columns:
    """Five spheres in one liquid, whose properties are not written down."""
    table = design(60, {"U [cm/s]": (1, 200)}, seed=8)
    table = {"d [mm]": np.repeat([2.0, 4.0, 8.0, 15.0, 30.0], 12)} | table
    d, speed = table["d [mm]"] / 1000, table["U [cm/s]"] / 100
    drag = drag_coefficient(1100 * speed * d / 0.02)
    return table | {"F [mN]": noisy(1000 * drag * np.pi / 8 * 1100 * speed**2 * d**2, 0.02, 8)}


def curve_family() -> Columns:
    """The mean magnetisation of N spins that all interact (Curie-Weiss), in its scaling form."""
    grid = np.meshgrid(np.linspace(36, 48, 25), [100.0, 300.0, 1000.0, 3000.0])
    kelvin, spins = (each.ravel() for each in grid)
    reduced, x = (kelvin / 42 - 1) * np.sqrt(spins), np.linspace(0, 12, 2000)
    weights = np.exp(-reduced[:, None] * x**2 / 2 - x**4 / 12)
    clean = spins**-0.25 * (weights @ x) / weights.sum(axis=1)
    return {"N [1]": spins, "T [K]": kelvin, "m [1]": noisy(clean, 0.005, 9)}


def pendulum() -> Columns:
    """The period of small swings."""
    table = design(40, {"L [cm]": (10, 250), "m [g]": (20, 2000)}, seed=2)
    return table | {"T [s]": noisy(2 * np.pi * np.sqrt(table["L [cm]"] / 100 / G), 0.005, 2)}


def rough_pipe() -> Columns:
    """Darcy's friction factor by Haaland's formula."""
    ranges = {"U [m/s]": (0.8, 8), "D [mm]": (20, 200), "eps [mm]": (0.002, 0.8)}
    table = design(250, ranges | {"nu [mm^2/s]": (0.3, 4), "L [m]": (5, 50)}, seed=3)
    speed, diameter, roughness, nu, _ = table.values()
    re = 1000 * speed * diameter / nu
    friction = (-1.8 * np.log10((roughness / diameter / 3.7) ** 1.11 + 6.9 / re)) ** -2
    return table | {"f [-]": noisy(friction, 0.01, 3)}


def cooling_wall() -> Columns:
    """The series solution for a plane wall of half-thickness L, cooled on both faces."""
    ranges = {"x [mm]": (0.2, 1), "L [mm]": (20, 40), "t [s]": (60, 900)}
    ranges |= {"alpha [mm^2/s]": (0.5, 2), "k [W/(m*K)]": (0.8, 3), "h [W/(m^2*K)]": (20, 400)}
    table = design(400, ranges | {"W [cm]": (50, 200)}, seed=4)
    # The probe must lie inside the wall, so its depth was drawn as a share of L.
    table["x [mm]"] = printed(table["x [mm]"] * table["L [mm]"])
    x, half, time, alpha, k, h, _ = (column[:, None] for column in table.values())
    biot, fourier = h * half / 1000 / k, alpha * time / half**2
    # The roots of z tan z = Bi, by bisection: one lies in the first half of each period.
    roots = np.pi * np.arange(20) + np.zeros_like(biot)
    for step in np.pi / 2 ** np.arange(2, 45):
        roots += step * ((roots + step) * np.tan(roots + step) < biot)
    weights = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    theta = (weights * np.exp(-(roots**2) * fourier) * np.cos(roots * x / half)).sum(axis=1)
    return table | {"theta [-]": noisy(theta, 0.005, 4)}


def flume_waves() -> Columns:
    """Airy's dispersion relation, in flumes that are all filled to half their width."""
    table = design(80, {"wavelength [m]": (0.3, 12), "h [m]": (0.1, 1.2)}, seed=5)
    wavelength, depth = table.values()
    number = 2 * np.pi / wavelength
    speed = np.sqrt(G / number * np.tanh(number * depth))
    return table | {"b [m]": 2 * depth, "c [m/s]": noisy(speed, 0.01, 5)}


def resonance() -> Columns:
    """A mass on a spring with a damping ratio of 0.2, and three slips of the decimal point."""
    ranges = {"m [kg]": (0.5, 4), "k [N/m]": (400, 3000), "omega [rad/s]": (10, 70)}
    table = design(120, ranges | {"F [N]": (1, 20)}, seed=6)
    mass, stiffness, omega, force = table.values()
    ratio = omega * np.sqrt(mass / stiffness)
    amplitude = noisy(1000 * force / stiffness / np.hypot(1 - ratio**2, 0.4 * ratio), 0.02, 6)
    amplitude[[16, 57, 92]] *= [10, 0.1, 100]
    return table | {"X [mm]": amplitude}


def drop_impact() -> Columns:
    """Drops bounce below We = 6, and splash above We^(1/2) Re^(1/4) = 57.7 (Mundo et al.)."""
    ranges = {"U [m/s]": (0.1, 8), "d [mm]": (0.3, 5), "rho [kg/m^3]": (750, 1300)}
    table = design(400, ranges | {"mu [mPa*s]": (0.4, 100), "sigma [mN/m]": (18, 73)}, seed=11)
    speed, d, rho, mu, sigma = table.values()
    speed = noisy(speed, 0.05, 11)
    weber, re = rho * speed**2 * d / sigma, rho * speed * d / mu
    calm = np.where(weber < 6, "bounce", "deposit")
    return table | {"outcome": np.where(weber**0.5 * re**0.25 > 57.7, "splash", calm)}


def shuffled_drag() -> Columns:
    table = sphere_drag()
    return table | {"F [mN]": np.random.default_rng(7).permutation(table["F [mN]"])}


TABLES: dict[str, Callable[[], Columns]] = {
    law.__name__.replace("_", "-"): law
    for law in (
        sphere_drag,
        one_liquid,
        curve_family,
        pendulum,
        rough_pipe,
        cooling_wall,
        flume_waves,
        resonance,
        drop_impact,
        shuffled_drag,
    )
}


def as_csv(table: Columns) -> str:
    rows = (
        ",".join(v if isinstance(v, str) else f"{v:.6g}" for v in row)
        for row in zip(*table.values(), strict=True)
    )
    return "\n".join([",".join(table), *rows]) + "\n"


if __name__ == "__main__":
    for name, law in TABLES.items():
        Path(__file__).with_name(f"{name}.csv").write_text(as_csv(law()), "utf-8", newline="\n")
