"""The user's own numbers, and another row of the table as the law. The tables are computed."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
from core.pipeline import restate

TABLES = Path(__file__).parent / "tables"


@cache
def tubes():
    """Nu = 0.023 Re^0.8 Pr^0.4, whatever the length."""
    random = np.random.default_rng(1)
    speed, bore, length, mu, k = np.exp(random.uniform(0, 2, (5, 120)))
    reynolds, prandtl = 1000 * speed * bore * 10 / mu, 4000 * mu / 1000 / k
    nusselt = 0.023 * reynolds**0.8 * prandtl**0.4 * random.normal(1, 0.01, 120)
    columns = {"U [m/s]": speed, "D [cm]": bore, "L [m]": length, "rho [kg/m3]": 1000.0}
    columns |= {"mu [mPa s]": mu, "k [W/m/K]": k, "cp [J/kg/K]": 4000.0}
    problem = core.prepare(pd.DataFrame(columns | {"h [W/m2/K]": nusselt * k / bore * 100}))
    return problem.sample, core.analyse(problem)


def restated(numbers=None, row=1):
    sample, found = tubes()
    return restate(found, sample, core.Settings(numbers=numbers, row=row)).law


def symbols(law):
    return law.numbers.output.symbol, {each.symbol for each in law.numbers.governing}


def test_a_number_is_kept_as_spelled_and_what_is_missing_is_added():
    law = core.analyse(tubes()[0], core.Settings(numbers={"R": "2*sqrt(U*D*rho/mu)"})).law
    assert symbols(law) == ("Nu", {"R", "Pr"})
    own = next(each for each in law.to_dict()["numbers"]["governing"] if each["symbol"] == "R")
    assert (own["definition"], own["factor"]) == ("2*sqrt(U*D*rho/mu)", 2)
    assert own["exponents"] == {"U": 0.5, "D": 0.5, "rho": 0.5, "mu": -0.5}
    assert "R^" in law.to_dict()["correlation"] and "Re" not in law.to_dict()["correlation"]


def test_bare_symbols_are_looked_up_and_one_with_the_output_is_the_left_side():
    law = restated(["St", "Pe", "Pr"])
    assert symbols(law) == ("St", {"Pe", "Pr"})
    assert law.to_dict()["correlation"].startswith("St = ")
    logs = tubes()[0].logs()
    assert law.model.predict(logs) == pytest.approx(tubes()[1].law.model.predict(logs), rel=1e-3)


@pytest.mark.parametrize("idle", ["L/D", "Gz"])
def test_a_number_without_effect_is_said_to_have_none(idle):
    law = restated(["Re", idle])
    assert symbols(law) == ("Nu", {"Re", "Pr"})
    assert [each.symbol for each in law.numbers.idle] == [idle]
    assert any(each.message.startswith(f"{idle} has no measurable") for each in law.notices)


def test_numbers_whose_idle_variable_cancels_are_both_kept():
    assert symbols(restated({"ReL": "U*L*rho/mu", "A": "L/D"})) == ("Nu", {"ReL", "A", "Pr"})


def test_a_stokes_flow_can_be_said_as_a_drag_coefficient():
    random = np.random.default_rng(0)
    speed, size, rho, mu = np.exp(random.uniform(0, 2, (4, 60)))
    force = 3 * np.pi * mu * speed * size * random.normal(1, 0.002, 60)
    columns = {"U [m/s]": speed, "d [m]": size, "rho [kg/m3]": rho, "mu [Pa s]": mu, "F [N]": force}
    assert core.discover(columns, numbers=["Cd", "Re"]).to_dict()["correlation"] == "Cd = 24/Re"


def test_another_row_is_never_clear_and_keeps_the_best_as_its_rival(tmp_path):
    best, law = tubes()[1].law, restated(row=2)
    assert law.verdict == "ambiguous" and "chosen over" in law.summary
    assert law.candidates[1].rival
    assert law.candidates[1].score == pytest.approx(-best.candidates[1].score)
    law.save(tmp_path / "law.json")
    assert core.load(tmp_path / "law.json").settings.row == 2


def test_a_number_may_hold_an_unknown_constant():
    problem = core.prepare(TABLES / "one_liquid.csv")
    found = core.analyse(problem)
    spelled = found.law.numbers.governing[0].definition
    settings = replace(found.law.settings, numbers={"Re": spelled})
    assert "C" in spelled
    assert symbols(restate(found, problem.sample, settings).law)[1] == {"Re"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"numbers": ["We"]}, "These variables form Re, Pr"),
        ({"numbers": {"Re": "U*D/mu"}}, "lacks a factor"),
        ({"numbers": ["Re", "Pr", "Pe"]}, "Pe is a product of powers of Re and Pr"),
        ({"numbers": ["Nu", "St"]}, "Keep one of them as the left side"),
        ({"numbers": {"D": "L/D"}}, "names no column"),
        ({"numbers": {"A": "(L-h)/D"}}, "difference of L and h"),
        ({"numbers": {"A": "0*L/D"}}, "positive factor"),
        ({"row": 40}, "has only"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_remedy(options, message):
    with pytest.raises(core.InputError, match=message):
        restated(**options)
