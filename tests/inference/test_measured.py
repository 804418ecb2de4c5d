"""The measured tables, and the laboratory files, against what their READMEs want."""

import re
from functools import cache

import pytest

import core
from benchmarks import measured
from benchmarks.accuracy import is_exact, rows_of
from core.algebra.spans import beside
from core.law.formulas import preferred

law_of = cache(measured.discover)
pytestmark = pytest.mark.usefixtures("shared")


def codes(law):
    return {notice.code for notice in law.notices}


def written_in_its_numbers(law, groups):
    numbers = rows_of(law, [each.exponents for each in law.numbers.governing])
    return abs(beside(rows_of(law, groups), numbers)).max() < 1e-6


def test_the_hartmann_number_is_named_beside_a_simple_group():
    law = law_of("MHD duct")
    assert "Hartmann number" in [group.name for group in law.groups]
    assert max(abs(e) for group in law.groups for e in group.exponents.values()) <= 3


def test_propellers():
    law = law_of("propellers")
    assert written_in_its_numbers(law, [{"V": 1, "n": -1, "D": -1}, {"P": 1, "D": -1}])
    assert (law.series.by, law.series.count) == (("propeller",), 17)
    assert law.error.series < 0.8


def test_slabs():
    assert law_of("slabs").series.by == ("lab",)
    one = law_of("slabs, one laboratory")
    assert (one.verdict, "exponent_assumed" in codes(one)) == ("ambiguous", True)


@pytest.mark.parametrize(
    ("case", "groups"),
    [
        ("scour", [{"b1": 1, "b2": -1}, {"u1": 1, "uc": -1}]),
        ("Nikuradse's pipes", [{"Re": 1}, {"rk": 1}]),
        ("overtopping", [{"Rc": 1, "H": -1}, {"T": 2, "g": 1, "H": -1, "cot": -2}]),
        ("wind turbine", [{"rho": 1, "D": 2, "U": 3, "Pr": -1}]),
        ("cantilever", [{"x": 1, "L": -1}]),
    ],
)
def test_the_accepted_groups_can_be_written_in_the_governing_numbers(case, groups):
    assert written_in_its_numbers(law_of(case), groups)


def test_air_ducts():
    law = law_of("air ducts")
    assert is_exact(law, [{"rho": 1, "U": 1, "D": 1, "mu": -1}], {"rho": 1, "U": 2, "D": -1})
    assert not law.rivals


def test_critical_heat_flux():
    weber = {"G": 2, "D": 1, "rhol": -1, "sigma": -1}
    groups = [{"L": 1, "D": -1}, {"rhov": 1, "rhol": -1}, {"dh": 1, "hfg": -1}, weber]
    assert is_exact(law_of("critical heat flux"), groups, {"G": 1, "hfg": 1})


@pytest.mark.parametrize("case", ["keyhole", "scour", "slabs"])
def test_another_seed_and_order_give_the_same_governing_numbers(case):
    """Their leaders have rivals within a point or two, so the law itself may change."""
    assert measured.governing(law_of(case, 1)) == measured.governing(law_of(case))


@pytest.mark.parametrize("case", ["pipe friction", "Nikuradse's pipes", "cantilever"])
def test_another_seed_and_order_give_the_same_law(case):
    assert measured.essence(law_of(case, 1)) == measured.essence(law_of(case))


def test_the_laboratory_files(shared):
    def found(name):
        return core.discover(shared / "inputs" / "laboratory" / f"{name}.csv")

    strings, beams = found("strings_two_finishes"), found("beams_nominal_sizes")
    assert is_exact(strings, [], {"T": 0.5, "m": -0.5, "L": -1})
    factors = strings.to_dict()["factors"]["finish"]
    assert factors == {"smooth": 1, "rough": pytest.approx(1.4, 0.02)}
    assert is_exact(beams, [], {"F": 1, "L": 3, "E": -1, "I": -1})
    assert strings.verdict == beams.verdict == "clear"
    soaking, weak = found("soaking_thickness_missing"), found("weak_length_effect")
    assert (soaking.verdict, "series_differ" in codes(soaking)) == ("ambiguous", True)
    assert {each.symbol for each in weak.numbers.governing} <= {"Re", "L/d"}
    assert "inputs_not_needed" not in codes(weak)


def test_the_blast_grows_nearly_as_the_two_fifths_power_with_an_unknown_constant():
    law = law_of("blast")
    (constant,) = law.to_dict()["unknown_constants"]
    assert (law.scale.exponents["t"], law.groups) == (pytest.approx(0.4, abs=0.02), ())
    assert set(constant["dimensions"]) == {"length", "time"}


def test_the_viscometer_follows_a_power_of_the_viscosity_near_four_fifths():
    law = law_of("viscometer")
    assert (law.groups, law.verdict) == ((), "ambiguous")
    assert law.scale.exponents["mu"] == pytest.approx(0.8, abs=0.06)


@pytest.mark.parametrize(
    ("name", "groups", "scale", "units"),
    [
        ("spheres_one_liquid", [{"U": 1, "d": 1}], {"U": 2, "d": 2}, ["m^2/s", "kg/m^3"]),
        ("fins_one_metal", [{"h": 1, "L": 2, "t": -1}], {}, ["W/(m K)"]),
    ],
)
def test_the_laboratory_files_without_their_constants(shared, name, groups, scale, units):
    law = core.discover(shared / "inputs" / "laboratory" / f"{name}.csv")
    assert is_exact(law, groups, scale)
    assert [each.unit for each in law.unknown_constants] == units


def test_the_rows_at_zero_are_used(shared):
    wall = core.discover(shared / "inputs" / "laboratory" / "heated_wall.csv")
    assert (wall.rows_used, wall.unknown_constants[0].unit) == (126, "m^2/s")
    assert is_exact(wall, [{"x": 2, "t": -1}])
    assert wall.origins[0].value == pytest.approx(293.15, abs=0.1)
    assert "erfc" in wall.to_dict()["formula"]
    law = law_of("propellers, at rest too")
    assert law.rows_used == 2108
    assert written_in_its_numbers(law, [{"V": 1, "n": -1, "D": -1}, {"P": 1, "D": -1}])


@pytest.mark.parametrize(("case", "laminar"), [("pipe friction", "8"), ("duct friction", "8.5")])
def test_friction_is_given_in_pieces(case, laminar):
    pieces = preferred(law_of(case).formulas).pieces
    assert len(pieces) in (2, 3) and re.fullmatch(rf"{laminar}\d?/Π", pieces[0].text)


def test_surface_tension_has_its_classical_form_among_the_formulas():
    texts = " ".join(each.short_text for each in law_of("surface tension").formulas)
    assert float(re.search(r"\(1 - 1/Π\)\^([\d.]+)", texts)[1]) == pytest.approx(11 / 9, abs=0.06)
