"""Computed twins of what measured tables show, so that each is guarded without those tables."""

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.accuracy import is_exact
from benchmarks.laws import TEXTBOOK, not_simple
from benchmarks.layouts import LABORATORY, LAYOUTS
from benchmarks.measured import essence
from core.inference.trial import try_groups

REYNOLDS = {"U": 1, "d": 1, "rho": 1, "mu": -1}


def notices(law):
    return {notice.code: notice.message for notice in law.notices}


def drawn(random, rows, **ranges):
    return {name: np.exp(random.uniform(*np.log(ends), rows)) for name, ends in ranges.items()}


def test_an_unrecorded_size_is_blamed_on_the_specimens(beams):
    table, _, specimen = beams()
    table["y [m]"] *= np.array([1.0, 2.2, 0.5, 1.4, 0.7])[specimen]
    law = core.discover(table)
    assert law.verdict == "ambiguous"
    assert {"series_differ", "thin_support"} & notices(law).keys()
    closed = notices(core.discover(table, groups=0, unknown_constants=False))
    assert "between the 5 series by L and I" in closed["series_differ"]
    assert "L = 0.4 m" in closed["series_differ"]


def test_laboratories_are_named_as_the_series_and_lead_the_error():
    random, known = np.random.default_rng(0), TEXTBOOK[0]
    table, lab = known.table(240, 0.02, 0), np.arange(240) % 20
    table["y"] *= np.exp(random.normal(0, 0.04, 20))[lab]
    law = core.discover(table.assign(lab=[f"L{i}" for i in lab]), units=known.units)
    assert (law.verdict, law.to_dict()["series"]["by"]) == ("clear", ["lab"])
    assert law.summary.endswith("% on a new lab.")
    assert 0.035 < law.error.series < 0.055
    assert not law.corrections


def test_a_text_column_that_explains_nothing_is_no_factor(beams):
    table, *_ = beams()
    law = core.discover(table.assign(shift=np.where(np.arange(120) % 2, "day", "night")))
    assert (law.verdict, law.to_dict()["factors"]) == ("clear", {})


def test_a_weak_effect_is_given_with_its_size_and_never_called_needless():
    known = not_simple(0.02, in_scale=False)
    table = known.table(300, 0.005, 0)
    law = core.discover(table, units=known.units)
    (need,) = (need for need in law.needs if need.name == "L")
    assert need.needed
    assert "inputs_not_needed" not in notices(law)
    if "L" not in law.groups[0].exponents:
        assert set(law.corrections[0].exponents) == {"L", "d"}
        assert 0.002 < law.corrections[0].effect < 0.008


def test_a_spare_input_gets_a_bound():
    law = core.discover(TEXTBOOK[0].table(200, 0.02, 0), units=TEXTBOOK[0].units)
    assert all(0 < need.bound < 0.008 for need in law.needs if not need.needed)
    assert "% for sigma" in notices(law)["inputs_not_needed"]


def test_intervals_are_not_widened_to_reach_the_simple_exponents():
    known = not_simple(0.006, in_scale=False)
    (group,) = core.discover(known.table(2000, 0.005, 0), units=known.units).groups
    low, high = group.interval["L"]
    assert group.exponents == REYNOLDS
    assert 0.003 < low < high < 0.01


def test_an_exponent_that_only_the_dimensions_supply_is_a_doubt():
    random = np.random.default_rng(0)
    v = drawn(random, 29, d=(0.1, 0.3), fc=(2e7, 9e7), fy=(4.6e8, 6.3e8))
    v["V"] = 2e4 * v["d"] ** 2 * np.sqrt(v["fc"]) * random.normal(1, 0.1, 29)
    table, units = pd.DataFrame(v), {"d": "m", "fc": "Pa", "fy": "Pa", "V": "N"}
    law = core.discover(table, units=units)
    assert law.verdict == "ambiguous"
    assert "power of fy" in notices(law)["exponent_assumed"]
    declared = core.discover(
        table.drop(columns="fy"),
        units={"d": "m", "fc": "Pa", "V": "N"},
        constants={"fy": "500 MPa"},
    )
    assert "exponent_assumed" not in notices(declared)


def test_a_power_law_that_bends_is_a_curve_and_not_its_own_rival():
    random = np.random.default_rng(0)
    v = drawn(random, 60, U=(1.5, 50))
    reynolds = v["U"] * 0.2 / 1.5e-5
    friction = (1.8 * np.log10(reynolds / 6.9)) ** -2
    v["dpdx"] = friction * 1.2 * v["U"] ** 2 / 0.4 * random.normal(1, 0.01, 60)
    constants = {"rho": "1.2 kg/m^3", "mu": "1.8e-5 Pa s", "d": "0.2 m"}
    law = core.discover(pd.DataFrame(v), units={"U": "m/s", "dpdx": "Pa/m"}, constants=constants)
    assert is_exact(law, [REYNOLDS], {"rho": 1, "U": 2, "d": -1})
    assert (law.verdict, law.rivals) == ("clear", ())


def propellers(seed):
    """As with propellers, whose thrust coefficient rises with speed but not with size."""
    random, (propeller, speed, _) = (
        np.random.default_rng(seed),
        np.indices((16, 3, 10)).reshape(3, -1),
    )
    size, pitch = (v[propeller] for v in drawn(random, 16, a=(0.2, 0.5), b=(0.35, 1.25)).values())
    n = np.array([50.0, 75, 110])[speed] * random.uniform(0.8, 1.2, 48)[3 * propeller + speed]
    advance = random.uniform(0.1, 1.1, 480) * (0.4 * pitch + 0.5)
    thrust = (
        0.11 * np.sin(2.2 * pitch) * (1 - (advance / (0.4 * pitch + 0.5)) ** 2) * (n / 75) ** 0.1
    )
    thrust += random.normal(0, 0.003, 16)[propeller] + random.normal(0, 0.001, 480)
    table = pd.DataFrame(
        {
            "propeller": [f"p{i}" for i in propeller],
            "D [m]": size,
            "P [m]": pitch * size,
            "n [1/s]": n,
            "V [m/s]": advance * n * size,
            "T [N]": thrust * 1.2 * n**2 * size**4,
        }
    )
    return core.discover(table, constants={"rho": "1.2 kg/m^3", "mu": "1.8e-5 Pa s"})


def test_a_trend_inside_the_sweeps_that_does_not_carry_over_is_only_a_correction():
    """Among 16 propellers it can carry over by chance, and then rightly leads."""
    for law in map(propellers, range(3)):
        assert next(need for need in law.needs if need.name == "mu").needed
        assert law.summary.endswith("N on a new propeller.")


def test_nine_planets_are_enough():
    random = np.random.default_rng(0)
    axis = np.array([0.39, 0.72, 1, 1.52, 5.2, 9.6, 19.2, 30.1, 39.5])
    table = pd.DataFrame(
        {
            "a [au]": axis,
            "m [kg]": 10 ** random.uniform(22, 27, 9),
            "T [year]": axis**1.5 * random.normal(1, 0.003, 9),
        }
    )
    law = core.discover(table, constants={"G": "", "M": "2e30 kg"})
    assert (law.verdict, law.scale.exponents) == ("clear", {"a": 1.5, "G": -0.5, "M": -0.5})


@pytest.mark.parametrize(("layout", "lab"), [(3, 8), (4, 3), (5, 5)])
def test_neither_the_seed_nor_the_order_of_rows_and_columns_matters(layout, lab):
    table, random = LAYOUTS[layout].table(LABORATORY[lab], 0), np.random.default_rng(1)
    units = {name: unit for name, unit in LABORATORY[lab].known.units.items() if name in table}
    shuffled = table.iloc[random.permutation(len(table)), random.permutation(table.shape[1])]
    first = core.discover(table, units=units)
    second = core.discover(shuffled.reset_index(drop=True), units=units, output="y", seed=7)
    assert essence(first) == essence(second)
    assert first.error.series == pytest.approx(second.error.series, rel=0.05)


def test_a_users_group_is_judged_on_unseen_series_too():
    lab = LABORATORY[3]
    found = core.analyse(core.prepare(LAYOUTS[2].table(lab, 0), units=lab.known.units))
    same, other = (try_groups(found, [group]) for group in (REYNOLDS, {"d": 1, "W": -1}))
    assert same.error.series == pytest.approx(found.law.error.series, rel=0.25)
    assert other.error.series > 3 * same.error.series
