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
