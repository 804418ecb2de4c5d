"""Differences of like quantities are tried unasked. The tables are computed."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.differences import DIFFERENCES, WITHOUT
from core.planning.experiments import propose_runs
from core.planning.similarity import scale_model
from core.saving.analysis import File, Setup, pack
from core.saving.reopening import reopen


@cache
def found(name):
    return core.analyse(core.prepare((DIFFERENCES | WITHOUT)[name].table(0)))


@pytest.mark.parametrize("name", DIFFERENCES)
def test_a_law_in_differences_is_found_and_predicts_the_output_itself(name, tmp_path):
    case, law = DIFFERENCES[name], found(name).law
    assert set(law.to_dict()["written"].values()) == case.written
    assert all(need.needed for need in law.needs)
    law.save(tmp_path / "law.json")
    table = case.table(0, noise=0.0)
    truth = table.iloc[:, -1].to_numpy()
    predicted = core.load(tmp_path / "law.json").predict(table.iloc[:, :-1])
    assert np.median(np.abs(predicted / truth - 1)) < 0.01


@pytest.mark.parametrize("name", DIFFERENCES)
def test_its_formula_is_that_of_the_output_itself(name):
    discovery = found(name)
    formula, sample = discovery.law.to_sympy(), discovery.sample
    for row, value in list(zip(sample.x, sample.y, strict=True))[:5]:
        given = dict(zip(sample.names, row, strict=True))
        exact = {symbol: given[symbol.name] for symbol in formula.free_symbols}
        assert float(formula.subs(exact)) == pytest.approx(value, rel=0.08)


@pytest.mark.parametrize("name", WITHOUT)
def test_a_law_in_levels_takes_no_difference(name):
    assert not found(name).law.scale.labels


@pytest.mark.parametrize(("name", "number"), [("settling", "Ar"), ("free convection", "Ra")])
def test_a_difference_stands_in_its_classical_number(name, number):
    assert [each.symbol for each in found(name).law.numbers.governing] == [number]


def test_a_difference_is_found_beside_an_unknown_constant():
    table = DIFFERENCES["oven"].table(0)
    table["t [s]"] *= 40 / table.pop("tau [s]")
    law = core.discover(table)
    assert law.scale.labels == {"T": "T-Toven", "T0": "T0-Toven"}
    assert (len(law.groups), len(law.unknown_constants)) == (1, 1)


def test_a_level_that_is_given_goes_before_a_fitted_one():
    times = np.linspace(1, 100, 60)
    noise = np.random.default_rng(0).normal(0, 0.2, 60)
    table = {"t [s]": times, "T [degC]": 20 + 60 * np.exp(-times / 40) + noise}
    law = core.discover(table, constants={"T0": "80 degC", "T room": "20 degC", "tau": "40 s"})
    assert law.output_label == "T-`T room`" and not law.origins


def test_a_threshold_is_in_the_laws_own_difference():
    random = np.random.default_rng(0)
    ends = np.log([(0.1, 1500, 900, 5e-4), (30, 4000, 1200, 5e-3)])
    tau, solid, fluid, d = np.exp(random.uniform(*ends, (100, 4))).T
    shields = tau / ((solid - fluid) * 9.81 * d)
    rate = 8 * (shields - 0.047).clip(0) ** 1.5 * np.sqrt((solid / fluid - 1) * 9.81 * d**3)
    table = {"tau [Pa]": tau, "rho_s [kg/m3]": solid, "rho [kg/m3]": fluid, "d [m]": d}
    law = core.discover(table | {"q [m2/s]": rate * random.normal(1, 0.015, 100)}, constants=["g"])
    assert "(the Shields number) is below 0.0" in law.notices[0].message


def test_the_users_own_number_says_what_counts_from_what():
    table = DIFFERENCES["oven"].table(0)
    law = core.discover(table, numbers={"theta": "(T - T0)/(Toven - T0)"})
    assert law.scale.labels == {"T": "T-T0", "Toven": "Toven-T0"}
    assert law.numbers.output.symbol == "theta"


def test_the_other_side_of_a_difference_has_no_prediction():
    case = {"p1 [bar]": [1.0], "p2 [bar]": [2.0], "A [m2]": [1e-4], "rho [kg/m3]": [1000.0]}
    with pytest.warns(UserWarning, match="p1 is not above p2"):
        assert np.isnan(found("orifice").law.predict(pd.DataFrame(case))).all()


def test_a_model_matches_the_difference():
    full = {
        "Tw": 40,
        "Tinf": 20,
        "L": 0.4,
        "nu": 1e-5,
        "alpha": 1e-5,
        "beta": 1e-3,
        "k": 1,
        "g": 9.81,
    }
    model = scale_model(found("free convection").law, full, {"L": 0.2, "Tinf": 10}, ["Tw"])
    assert next(each.model for each in model.settings if each.name == "Tw") == pytest.approx(170)


def test_planned_runs_keep_to_the_side_of_a_difference_that_was_seen():
    discovery = found("orifice")
    plan = propose_runs(discovery.law, {"p1": (1, 5)}, sample=discovery.sample).to_frame()
    assert (plan["p1 [bar]"] > plan["p2 [bar]"]).all()


def test_a_saved_analysis_opens_with_its_differences():
    setup = Setup(File("t.csv", DIFFERENCES["oven"].table(0).to_csv(index=False).encode()))
    discovery = core.analyse(setup.prepare())
    opened = reopen(File("a.dimlearn", pack(setup, discovery))).discovery
    assert opened.sample.differenced().y == pytest.approx(discovery.sample.differenced().y)
