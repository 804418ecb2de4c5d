"""The catalogue against its libraries' documentation, and against equations from textbooks."""

import re
from dataclasses import replace
from importlib import import_module
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from numpy import pi

import core
from core.examples import find_example
from core.literature.catalogue import entries, parsed
from core.literature.comparison import with_comparisons
from core.literature.published import ways_of
from core.preparation.arithmetic import evaluate

SHARED = Path(__file__).parents[3] / "shared"
BY_NAME = {each.name: each for each in entries()}


@pytest.mark.parametrize("entry", entries(), ids=BY_NAME)
def test_each_entry_gives_the_value_in_its_librarys_documentation(entry):
    texts = dict(each.strip().split("=") for each in entry.example.split(";"))
    numbers = {name: evaluate(parsed(text), {}, 1) for name, text in texts.items()}
    library, name = entry.function.split(".")
    documented = re.match(r"[\d.]+", texts[entry.gives])[0]
    assert documented in getattr(import_module(library), name).__doc__
    value = replace(entry, range="").values(numbers, 1)
    assert value == pytest.approx(numbers[entry.gives], rel=1e-6)


@pytest.mark.parametrize("entry", entries(), ids=BY_NAME)
def test_no_value_makes_a_function_fail(entry):
    sizes = [np.nan, -1, 0, 1e-150, 1e150, 0.4, *np.geomspace(1e-9, 1e13, 23)]
    grid = np.array(list(product(sizes, repeat=len(entry.takes))))
    with np.errstate(all="ignore"):
        values = entry.values(dict(zip(entry.takes, grid.T, strict=True)), len(grid))
    assert np.isfinite(values).any() and not (values < 0).any()


def darcy(re, roughness=0.0):
    """Haaland's approximation of Colebrook's equation."""
    return (-1.8 * np.log10((roughness / 3.7) ** 1.11 + 6.9 / re)) ** -2


def sphere(re):
    """Schiller and Naumann's drag coefficient."""
    return 24 / re * (1 + 0.15 * re**0.687)


def settling(d, rho_s, rho, mu):
    speed = np.ones_like(d)
    for _ in range(200):
        speed = np.sqrt(4 / 3 * 9.81 * d * (rho_s / rho - 1) / sphere(rho * speed * d / mu))
    return speed


def ergun(u, d, e, rho, mu):
    return (150 * mu * (1 - e) / d + 1.75 * rho * u) * (1 - e) * u / (e**3 * d)


def free(length, rise, beta, nu, alpha, level, prandtl):
    rayleigh = 9.81 * beta * rise * length**3 / (nu * alpha)
    root = 0.387 * rayleigh ** (1 / 6) / (1 + (prandtl * alpha / nu) ** (9 / 16)) ** (8 / 27)
    return (level + root) ** 2


U, D, L = {"U [m/s]": (1, 5)}, {"D [m]": (0.02, 0.1)}, {"L [m]": (1, 9)}
WATER = {"rho [kg/m^3]": (900, 1100), "mu [Pa s]": (5e-4, 2e-3)}
OIL = {"rho [kg/m^3]": (900, 1100), "mu [Pa s]": (0.01, 0.5)}
AIR = {"nu [m^2/s]": (1.5e-5, 2e-5), "alpha [m^2/s]": (2e-5, 2.4e-5), "k [W/(m K)]": (0.02, 0.03)}
RISE = {"dT [K]": (5, 60), "beta [1/K]": (2e-3, 4e-3)}
NUMBERS = {"Re [1]": (1e4, 1e6)}
H = "h [W/(m^2 K)]"
TABLES = {
    "wall stress": ("Colebrook (1939)", U | D | WATER, "tau [Pa]",
        lambda u, d, r, m: darcy(r * u * d / m) * r * u**2 / 8),
    "pressure drop and mass flow": ("Colebrook (1939)", {"mdot [kg/s]": (1, 5)} | L | D | WATER,
        "dp [Pa]",
        lambda w, x, d, r, m: darcy(4 * w / (pi * d * m)) * x * 8 * w**2 / (pi**2 * r * d**5)),
    "gradient, flow rate and radius": ("Hagen–Poiseuille",
        {"Q [m^3/s]": (1e-6, 1e-5), "R [m]": (0.005, 0.02)} | OIL,
        "dp_per_m [Pa/m]", lambda q, radius, r, m: 8 * m * q / (pi * radius**4)),
    "Fanning's factor": ("Colebrook (1939)", NUMBERS, "Cf [1]", lambda re: darcy(re) / 4),
    "radius over roughness": ("Colebrook (1939)", NUMBERS | {"r/k [1]": (15, 500)}, "lambda [1]",
        lambda re, ratio: darcy(re, 0.5 / ratio)),
    "drag and radius": ("Clift et al. (1978)",
        {"U [m/s]": (0.1, 1), "r [m]": (0.002, 0.004)} | OIL, "F_D [N]",
        lambda u, a, r, m: sphere(2 * r * u * a / m) * r * u**2 / 2 * pi * a**2),
    "drag coefficient": ("Clift et al. (1978)", {"Re [1]": (0.1, 500)}, "Cd [1]", sphere),
    "settling": ("Barati et al. (2014)",
        {"d [m]": (5e-4, 4e-3), "rho_s [kg/m^3]": (2e3, 8e3)} | OIL, "v [m/s]", settling),
    "packed bed": ("Ergun (1952)",
        {"U [m/s]": (0.01, 0.1), "d_p [m]": (1e-3, 5e-3), "porosity [1]": (0.35, 0.5)} | WATER,
        "dpdx [Pa/m]", ergun),
    "plate": ("Baehr–Stephan (2013)", U | {"L [m]": (0.1, 1)} | AIR, H,
        lambda u, x, n, a, k: 0.664 * (u * x / n) ** 0.5 * (n / a) ** (1 / 3) * k / x),
    "cylinder, by Žukauskas": ("Churchill–Bernstein (1977)",
        {"U [m/s]": (4, 6), "D [m]": (0.02, 0.03)} | AIR, H,
        lambda u, d, n, a, k: 0.26 * (u * d / n) ** 0.6 * (n / a) ** 0.37 * k / d),
    "vertical plate": ("Churchill–Chu plate (1975)", {"L [m]": (0.1, 2)} | RISE | AIR, H,
        lambda x, t, b, n, a, k: free(x, t, b, n, a, 0.825, 0.492) * k / x),
    "horizontal cylinder": ("Churchill–Chu cylinder (1975)", D | RISE | AIR, H,
        lambda d, t, b, n, a, k: free(d, t, b, n, a, 0.6, 0.559) * k / d),
}  # fmt: skip


@pytest.mark.parametrize(("name", "ranges", "output", "formula"), TABLES.values(), ids=TABLES)
def test_the_numbers_are_formed_by_the_entrys_own_definitions(
    heated, computed, name, ranges, output, formula
):
    sample = core.prepare(computed(ranges, output, formula, noise=0)).sample
    scale = replace(heated.law.scale, exponents={})
    law = replace(heated.law, inputs=sample.inputs, output=sample.output, scale=scale, groups=())
    (way,) = ways_of(BY_NAME[name], law)
    with np.errstate(all="ignore"):
        assert way.outputs(sample) == pytest.approx(sample.y, rel=0.08)


def scaled(discovery, factor):
    basis = replace(
        discovery.basis, sample=replace(discovery.sample, y=discovery.sample.y * factor)
    )
    return with_comparisons(replace(discovery, basis=basis, predicted=discovery.predicted * factor))


def agreeing(discovery):
    return [each.name for each in discovery.law.compared if each.agrees]


def test_tubes_find_theirs_with_the_others_of_that_geometry(heated):
    first, second = heated.law.to_dict()["compared"]
    assert (first["name"], second["name"]) == ("Gnielinski (1976)", "Dittus–Boelter (1930)")
    assert first["rows"] == 96 and abs(first["bias"]) < 0.01 and first["within"]["10"] == 1
    assert "Re = 4*mdot/(pi*D*mu)" in first["definitions"] and second["verdict"] == "worse"
    assert re.search(r"Agrees with Gnielinski \(1976\) within [12][.\d]* %", repr(heated.law))
    assert np.isfinite(heated.correlations[second["name"]]).sum() == second["rows"] < 96
    assert heated.law.shown.correlations.keys() == heated.correlations.keys()


@pytest.mark.parametrize("factor", [1.4, 0.6, 1 / 1.4, 4, 1 / 4, pi / 8, 8 / pi])
def test_a_table_that_is_off_by_a_factor_finds_none(heated, factor):
    off = scaled(heated, factor)
    assert (off.law.compared, off.correlations) == ((), {}) and "Agrees" not in repr(off.law)


def test_the_example_of_a_sphere_finds_its_drag():
    found = core.analyse(core.prepare(find_example("sphere-drag").path))
    assert agreeing(found) == ["Clift et al. (1978)"] and not agreeing(scaled(found, 1.4))


def test_a_bare_friction_factor_that_is_fannings_is_said_to_be(computed):
    found = core.analyse(core.prepare(computed(NUMBERS, "f [1]", lambda re: darcy(re) / 4)))
    assert "Colebrook" in repr(found.law) and "taken as Fanning's" in repr(found.law)
    assert "Fanning" not in repr(scaled(found, 4).law) and agreeing(scaled(found, 4))


@pytest.mark.skipif(not SHARED.exists(), reason="needs the measured tables")
def test_measured_pipe_friction_finds_both_regimes():
    found = core.analyse(core.prepare(SHARED / "data" / "pipe_friction.csv"))
    errors = {each.name: each.error for each in found.law.compared}
    assert errors.keys() == {"Colebrook (1939)", "Blasius (1913)", "Hagen–Poiseuille"}
    assert max(errors.values()) < 0.04 and agreeing(found) and not agreeing(scaled(found, 1.4))
