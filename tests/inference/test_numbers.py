"""The governing numbers and the comparison table. The tables are computed."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.laws import TEXTBOOK
from core.report.page import render_report

TABLES = Path(__file__).parent / "tables"
WITHOUT_DP = ["D", "L", "mdot", "rho", "mu", "k", "cp"]


@cache
def found(name):
    options = {"output": "h", "inputs": WITHOUT_DP} if name == "heated_tubes" else {}
    return core.analyse(core.prepare(TABLES / f"{name}.csv", **options))


@pytest.mark.parametrize(
    ("name", "output", "governing"),
    [
        ("nusselt", "Nu", {"Re", "Pr"}),
        ("heated_tubes", "Nu", {"Re", "Pr"}),
        ("ribbed_tubes", "Nu", {"Re", "Pr", "e/D", "p/D"}),
        ("rough_pipes", "Cf", {"Re", "eps/d"}),
        ("spheres_near_walls", "Cd", {"Re", "d/W"}),
    ],
)
def test_a_law_is_given_in_the_numbers_of_its_field(name, output, governing):
    numbers = found(name).law.to_dict()["numbers"]
    assert numbers["output"]["symbol"] == output
    assert {each["symbol"] for each in numbers["governing"]} == governing


def test_a_number_has_its_usual_factor_and_its_range():
    law, table = found("heated_tubes").law, pd.read_csv(TABLES / "heated_tubes.csv")
    reynolds = next(each for each in law.numbers.governing if each.symbol == "Re")
    values = 4 * table["mdot [kg/h]"] / 3600 / (np.pi * table["D [mm]"] * table["mu [mPa s]"] / 1e6)
    assert (reynolds.definition, reynolds.settled) == ("4*mdot/(pi*D*mu)", True)
    assert reynolds.factor == pytest.approx(4 / np.pi)
    assert reynolds.range == pytest.approx((values.min(), values.max()))


def test_a_number_has_its_usual_power():
    random = np.random.default_rng(0)
    speed, length = np.exp(random.uniform(0, 2, (2, 80)))
    drag = np.tanh(speed / np.sqrt(9.81 * length)) * random.normal(1, 0.01, 80)
    table = pd.DataFrame({"U [m/s]": speed, "L [m]": length, "c [1]": drag})
    (froude,) = core.discover(table, constants=["g"]).numbers.governing
    assert (froude.symbol, froude.exponents) == ("Fr", {"U": 1, "L": -0.5, "g": -0.5})


def test_a_law_that_is_best_said_whole_has_no_governing_number(beams):
    numbers = core.discover(beams()[0]).numbers
    assert numbers.governing == ()
    assert numbers.output.exponents == {"y": 1, "E": 1, "I": 1, "F": -1, "L": -3}


def test_the_table_has_the_leader_first_and_the_best_law_of_each_count():
    law = found("heated_tubes").law
    table = json.loads(json.dumps(law.to_dict()))["candidates"]
    assert table[0]["text"] in ("Nu = f(Re, Pr)", "Nu = f(Pr, Re)")
    assert (table[0]["score"], table[0]["standard_error"]) == (0, 0)
    assert [row["score"] for row in table] == sorted(row["score"] for row in table)
    assert {0, 1, 2} <= {len(row["groups"]) for row in table}
    assert table[0]["error"] == pytest.approx(0.03, rel=0.2)
    assert sum(row["rival"] for row in table) == len(law.rivals)
    assert table[0]["text"] in render_report(found("heated_tubes"))


def test_where_there_is_no_law_there_are_no_numbers():
    table = TEXTBOOK[0].table(60, 0.02, 0).assign(y=np.random.default_rng(0).normal(10, 1, 60))
    document = core.discover(table, units=TEXTBOOK[0].units).to_dict()
    assert (document["numbers"], document["candidates"]) == (None, [])


@pytest.mark.parametrize("name", ["nusselt", "rough_pipes"])
def test_the_numbers_stay_when_some_rows_are_dropped(name):
    table = pd.read_csv(TABLES / f"{name}.csv").sample(frac=0.95, random_state=0)
    again, first = core.discover(table).numbers.governing, found(name).law.numbers.governing
    assert {each.definition for each in again} == {each.definition for each in first}
