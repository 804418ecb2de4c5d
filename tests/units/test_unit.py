import csv
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.dimension import Dimension
from core.errors import InputError
from core.units import CONSTANTS, QUANTITIES, UnitError, read_quantity, read_unit, si_unit
from core.units.quantities import dimension_of
from core.units.suggestions import says_difference, suggest_unit
from core.units.symbols import SYMBOLS

with (Path(__file__).parent / "spellings.csv").open(encoding="utf-8") as file:
    SPELLINGS = list(csv.DictReader(file))

LBF, FOOT, INCH = 4.4482216152605, 0.3048, 0.0254


@pytest.mark.parametrize("row", SPELLINGS, ids=[row["text"] for row in SPELLINGS])
def test_listed_spellings(row):
    unit = read_unit(row["text"])
    powers = {k: float(row[k]) for k in ("mass", "length", "time", "temperature") if float(row[k])}
    assert unit.dimension.to_dict() == powers
    assert unit.factor == pytest.approx(float(row["si_value"]), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("texts", "formula", "factor"),
    [
        ("Pas|Ns/m2|kg/ms|kg/m.s|kg/m-s|N s m-2|Pa*s|Pa⋅s|kg m^{-1} s^{-1}", "M L-1 T-1", 1),
        ("mPas|cp|mPa.s|centipoise", "M L-1 T-1", 1e-3),
        ("ms-1|ms⁻¹|m s−1|M/S|mm/ms|meters per second|m/sec|m$\\,$s$^{-1}$", "L T-1", 1),
        ("Wm-1K-1|W mK-1|W/Km|w/mk|W/m°C|W/m C|W/(m.degC)|W/m/deg C", "M L T-3 Θ-1", 1),
        ("µm/mK|10^-6/K|1e-6 1/K|ppm/°C|×10⁻⁶ K⁻¹", "Θ-1", 1e-6),
        ("mK", "Θ", 1e-3),
        ("1/ms|kHz|KHZ", "T-1", 1e3),
        ("RPM|rev/min|r/min|min-1", "T-1", 1 / 60),
        ("KG/M3|g/L|mg/mL|kgm-3", "M L-3", 1),
        ("Km/h|kph|km/hr", "L T-1", 1 / 3.6),
        ("Mpa|N/mm2|Nmm-2", "M L-1 T-2", 1e6),
        ("lb/in2|lbf/in^2|psia|lb per sq in", "M L-1 T-2", LBF / INCH**2),
        ("ft-lb|lb ft|ftlb|ft·lbf", "M L2 T-2", LBF * FOOT),
        ("BTU/lb°F|Btu/(lbm R)|Btu/lb F", "L2 T-2 Θ-1", 4186.8),
        ("inH2O|in H₂O|in. w.c.", "M L-1 T-2", 249.0889),
        ("mmHg|mm Hg|Torr", "M L-1 T-2", 133.3224),
        ("kgf", "M L T-2", 9.80665),
        ("kNm|kN-m|KJ", "M L2 T-2", 1e3),
        ("M|mol/L|mol dm-3|molL-1", "L-3 N", 1e3),
        ("J/molK|J mol-1 K-1", "M L2 T-2 Θ-1 N-1", 1),
        ("ohm m|Ω·m|Ωm|Ohm.m", "M L3 T-3 I-2", 1),
        ("gauss", "M T-2 I-1", 1e-4),
        ("F/m", "M-1 L-3 T4 I2", 1),
        ("m3/kgs2", "M-1 L3 T-2", 1),
        ("Nm3/h|m³/h", "L3 T-1", 1 / 3600),
        ("g/100 mL", "M L-3", 10),
        ("Pa s^0.7", "M L-1 T-13/10", 1),
        ("MPa m1/2|MPa sqrt(m)|MPa·m½", "M L-1/2 T-2", 1e6),
        ("t|tonnes", "M", 1e3),
        ("h|Hours", "T", 3600),
        ("1|[-]|–|dimensionless|m/m|rad", "", 1),
        ("vol%|% w/w|mol %", "", 0.01),
    ],
)
def test_other_spellings_of_each_kind(texts, formula, factor):
    for text in texts.split("|"):
        unit = read_unit(text)
        assert unit.dimension == dimension_of(formula), text
        assert unit.factor == pytest.approx(factor, rel=1e-6, abs=0), text


@pytest.mark.parametrize(
    "text", ["C", "F", "G", "ton", "mK/W", "kg/cm2", "lb/in", "C/s", "mpa", "MPA S", "M N", "M/s"]
)
def test_an_ambiguous_unit_offers_readings_that_are_not_ambiguous(text):
    with pytest.raises(UnitError) as caught:
        read_unit(text)
    units = [read_unit(symbols) for _, symbols in caught.value.alternatives]
    assert len({(unit.dimension, unit.factor) for unit in units}) == len(units) > 1


def test_a_known_dimension_decides_between_readings():
    assert read_unit("C", expect=dimension_of("Θ")).offset == 273.15
    assert read_unit("lb", expect=dimension_of("M L T-2")).factor == pytest.approx(LBF)


@pytest.mark.parametrize(("text", "value"), [("°C", 20), ("deg C", 20), ("℃", 20), ("°F", 68)])
def test_lone_degrees_are_absolute(text, value):
    unit = read_unit(text)
    assert value * unit.factor + unit.offset == pytest.approx(293.15)
    assert unit.as_difference().offset == 0


def test_the_reading_in_words():
    assert read_unit("W/mK").words == "W/mK: thermal conductivity, W/(m·K)"


@pytest.mark.parametrize(
    "text",
    ["m**9**9**9", "m^999", "m" * 101, "(" * 9 + "m" + ")" * 9, "1e999 m", "0 m", "m/0", "m^(1/0)",
     "mass", "drag", "kg/", "m 2", "__import__('os')", "((m^9)^9)^9"],
)  # fmt: skip
def test_what_is_no_unit_is_refused(text):
    with pytest.raises(InputError):
        read_unit(text)


def test_declared_base_dimensions():
    unit = read_unit("1000 USD/kg", declared={"USD": "currency"})
    assert (unit.dimension.to_dict(), unit.factor) == ({"mass": -1, "currency": 1}, 1000)
    assert read_unit("pg/cell", declared={"cells": "cells"}).dimension["cells"] == -1


def test_every_symbol_is_shown_as_text_that_reads_back():
    for symbol in set(SYMBOLS.values()):
        with suppress(UnitError):
            unit = read_unit(symbol.shown)
            again = read_unit(unit.symbols)
            assert (again.dimension, again.factor) == (unit.dimension, unit.factor), symbol
            assert all(power.denominator == 1 for _, power in unit.dimension.powers), symbol


def test_the_tables_agree_with_pint():
    for quantity in QUANTITIES:
        unit = read_unit(quantity.unit)
        assert (unit.dimension, unit.factor) == (quantity.dimension, 1), quantity
    for constant in CONSTANTS.values():
        _, unit = read_quantity(constant.text)
        assert (unit.dimension, unit.factor) == (constant.dimension, 1), constant


@given(st.lists(st.fractions(-4, 4, max_denominator=3), min_size=7, max_size=7))
def test_the_si_unit_of_any_dimension_reads_back(powers):
    dimension = dimension_of(" ".join(f"{k}{p}" for k, p in zip("MLTΘINJ", powers, strict=True)))
    unit = read_unit(si_unit(dimension))
    assert (unit.dimension, unit.factor) == (dimension, 1)


@pytest.mark.parametrize(
    ("text", "value"),
    [("20 cm/s", 0.2), ("9,81 m/s²", 9.81), ("1.2×10⁻³ Pa s", 1.2e-3), ("−3mm", -3e-3),
     ("5 1/min", 5 / 60), ("2 [km]", 2000), ("10^5 Pa", 1e5), ("2 eV", 3.204353268e-19)],
)  # fmt: skip
def test_quantities(text, value):
    number, unit = read_quantity(text)
    assert number * unit.factor == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("text", ["1,234 m", "1 000 m", "1/2 in", "fast", "", "1e999 m"])
def test_a_doubtful_quantity_is_refused(text):
    with pytest.raises(InputError):
        read_quantity(text)


PIECES = [*"mksgKNWCFM°%/()^*.-·√² 0129e+[]{}$\\", "Pa", "lb", "10", "sqrt", "atm", "psi", "per"]


@settings(max_examples=600)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_a_unit_or_is_refused(text):
    with suppress(InputError):
        unit = read_unit(text)
        assert isinstance(unit.dimension, Dimension) and 0 < unit.factor < math.inf
    with suppress(InputError):
        assert math.isfinite(read_quantity(text)[0])


def test_threads_share_the_registry():
    with ThreadPoolExecutor(4) as pool:
        factors = list(pool.map(lambda n: read_unit(f"{n} furlong").factor, range(1, 20)))
    assert factors == pytest.approx([201.168 * n for n in range(1, 20)], rel=1e-5)


def test_pint_is_not_loaded_for_a_table_without_units():
    inputs = Path(__file__).parents[1] / "reading" / "inputs"
    code = (
        "import sys; from core.preparation import prepare; "
        "prepare(sys.argv[1], dimensions=sys.argv[2]).sample; "
        "print(sorted({'pint', 'torch'} & set(sys.modules)))"
    )
    files = [inputs / "drag_si.csv", inputs / "drag_si.transposed.csv"]
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", code, *files], capture_output=True, cwd=root)
    assert run.stdout.strip() == b"[]", run.stderr


def test_names_that_say_difference():
    differences = ["dT", "ΔT", "Tl-T0", "delta_T", "Temperature rise", "T_wall - T_inf", "deltaT"]
    absolutes = ["T", "T_wall", "Temperature", "wet-bulb temperature", "dew point", "T_droplet"]
    assert all(map(says_difference, differences))
    assert not any(map(says_difference, absolutes))


def test_suggestions():
    names = ["rho", "Kinematic viscosity", "viscosity", "inletVelocity", "drag coefficient", "zz"]
    assert list(map(suggest_unit, names)) == ["kg/m^3", "m^2/s", "Pa s", "m/s", "1", None]


def test_a_slip_of_the_pen_is_offered_its_correction():
    for text, ways in (("mPaa s", ["mPa s", "mPaa"]), ("widgets/s", ["widgets"])):
        with pytest.raises(UnitError) as refusal:
            read_unit(text)
        assert [choice.value for choice in refusal.value.choices_for("x")] == ways
