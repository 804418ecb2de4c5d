"""A fluid's properties as inputs, against handbook values."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
from core.fluids import library, lookup, names
from core.law.prediction import predict, predict_case
from core.preparation.new_rows import read_rows
from core.saving.analysis import File, Setup, pack
from core.saving.command import discover_command
from core.saving.reopening import reopen

SHEET = Path(__file__).with_name("heated_tubes_sheet.csv")
COUNT = 12


def table(fluids="water", degrees=20.0, **more):
    columns = {"Fluid": fluids, "T [°C]": degrees, "U [m/s]": np.linspace(1, 2, COUNT), **more}
    return pd.DataFrame(columns | {"F [N]": np.linspace(3, 9, COUNT) ** 2})


def values(problem, name):
    return problem.sample.x[:, problem.inputs.index(name)]


def said(source, code):
    return " ".join(each.message for each in source.notices if each.code == code)


@pytest.mark.parametrize(
    ("name", "rho", "mu"),
    [
        ("WATER", 998.2, 1.002e-3),
        ("air", 1.204, 1.82e-5),
        ("CO₂", 1.839, 1.47e-5),
        ("carbon dioxide", 1.839, 1.47e-5),
        ("r-134a", 4.336, 1.16e-5),
        ("sea water", 1024.8, 1.08e-3),
        ("Ethylene glycol 50 %", 1065, 3.7e-3),
        ("40 wt% glycerol in water", 1099, 3.7e-3),
    ],
)
def test_usual_names_give_handbook_values_at_20_degrees(name, rho, mu):
    problem = core.prepare(table(), fluid=name)
    assert problem.inputs == ("U", "rho", "mu")
    assert values(problem, "rho") == pytest.approx(rho, rel=0.002)
    assert values(problem, "mu") == pytest.approx(mu, rel=0.02)


@pytest.mark.parametrize("name", ["glycerol", "glycerol 40 % water", "glycol 30 vol%", "oil"])
def test_a_doubtful_name_is_not_guessed(name):
    with pytest.raises(core.InputError, match="neither a text column"):
        core.prepare(table(), fluid=name)


def test_coolprop_knows_each_listed_name():
    from CoolProp.CoolProp import PropsSI

    for name, fluid in names._known().items():
        assert PropsSI("Tmax", fluid.code + "[0.1]" * name.endswith("%")) > 250


def test_the_sheet_gives_the_properties_of_its_twin_and_says_whence():
    problem = core.prepare(SHEET, fluid="fluid")
    twin = core.prepare(SHEET.with_name("heated_tubes.csv"))
    for name in ("rho", "mu", "k", "cp"):
        assert values(problem, name) == pytest.approx(values(twin, name), rel=0.003)
    assert "T_bulk" not in problem.inputs
    assert not any(label.text for label in problem.sample.labels)
    message = said(problem, "fluid_properties")
    assert message.count("CoolProp") == 1
    assert "p = 1 atm. That pressure is assumed" in message


def test_properties_are_offered_without_importing_coolprop():
    script = (
        "import sys, core; problem = core.prepare(sys.argv[1]); (offer,) = problem.fluid_offers;"
        "print(offer.taken({}), 'rho' in problem.inputs, 'CoolProp' in sys.modules)"
    )
    words = [sys.executable, "-c", script, SHEET]
    done = subprocess.run(words, cwd=SHEET.parents[2], capture_output=True, text=True)
    assert done.stdout == "{'fluid': 'Fluid'} False False\n", done.stderr


def test_no_offer_without_known_fluids_or_beside_a_viscosity():
    assert said(core.prepare(table()), "fluid_offered")
    assert not core.prepare(table("steel")).fluid_offers
    assert not core.prepare(table(**{"eta [cP]": 1.0})).fluid_offers


def test_the_state_may_be_a_value_a_column_or_an_expression():
    rows = table("air", **{"Tw [°C]": 80.0, "P [bar]": np.linspace(1, 5, COUNT)})
    with pytest.raises(core.InputError, match="which temperature") as refused:
        core.prepare(rows, fluid="air")
    film = core.prepare(rows, **refused.value.choices[-1].taken({"fluid": "air"}))
    assert values(film, "rho") == pytest.approx(101325 / 287.05 / 323.15, rel=0.002)
    assert {"T", "Tw", "k", "cp"} <= set(film.inputs)
    given = core.prepare(rows, fluid="air", state={"T": "400 K", "p": "P"})
    assert values(given, "rho") == pytest.approx(values(given, "P") / 287.05 / 400, rel=0.003)


def test_chosen_properties_serve_derived_columns_and_spare_the_tables_own():
    rows = table(**{"rho [kg/m3]": 7800.0})
    assert core.prepare(rows, fluid="water").inputs == ("U", "rho", "mu")
    problem = core.prepare(
        rows, fluid="water", properties=["rho", "sigma", "beta"], derived={"s": "rho/rho_fluid"}
    )
    assert values(problem, "s") == pytest.approx(7.814, rel=0.001)
    assert values(problem, "sigma") == pytest.approx(0.0728, rel=0.005)
    assert values(problem, "beta") == pytest.approx(2.07e-4, rel=0.005)


@pytest.mark.parametrize(
    ("name", "degrees", "fault"),
    [
        ("honey", 20, "no fluid that CoolProp knows"),
        ("water", 120, "phase boundary"),
        ("water", -20, "range"),
        ("air", 3000, "range"),
        ("glycerol 90 %", 20, "range"),
        ("R134a", -40, "is not gas"),
    ],
)
def test_a_fault_names_its_rows_and_they_can_be_dropped(name, degrees, fault):
    rows = table("R134a")
    rows.loc[[2, 4], ["Fluid", "T [°C]"]] = name, degrees
    (refusal,) = core.prepare(rows, fluid="Fluid").refusals
    assert refusal.message.startswith("In data rows 3 and 5,")
    assert fault in refusal.message
    problem = core.prepare(rows, **refusal.choices[0].taken({"fluid": "Fluid"}))
    assert set(range(1, COUNT + 1)) - set(problem.sample.rows) == {3, 5}


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"fluid": None, "state": {"T": "T"}}, "need a fluid"),
        ({"state": {"x": "1"}}, "only T and p"),
        ({"state": {"T": "U"}}, "must be"),
        ({"state": {"T": "20 C"}}, "Write it like"),
        ({"state": {"p": "1 barg"}}, "Write it like"),
        ({"state": {"p": "P"}}, "absolute"),
        ({"state": {"T": "T"}, "output": "T"}, "rests on the output"),
        ({"properties": ["colour"]}, "no property"),
    ],
)
def test_a_wrong_option_is_refused(options, fault):
    with pytest.raises(core.InputError, match=fault):
        core.prepare(table(**{"P [barg]": 1.0}), **{"fluid": "water"} | options)


def test_stored_values_stay_true_near_a_critical_point():
    rows = table("CO2", np.linspace(25, 45, COUNT), **{"P [bar]": np.linspace(75, 110, COUNT)})
    inputs = core.prepare(rows, fluid="Fluid", state={"p": "P"}, properties=["cp"]).sample.inputs
    random = np.random.default_rng(0)
    t, p = random.uniform(298, 330, 200), random.uniform(75e5, 110e5, 200)
    new = read_rows({"Fluid": ["co2"] * 200, "T [K]": t, "P [Pa]": p}, inputs[-1:])
    assert new.x[:, 0] == pytest.approx(library.ask("CarbonDioxide", t, p)["cp"], rel=0.003)


@pytest.fixture(scope="module")
def found():
    """Stokes' drag, F = 3π mu U d, with mu from CoolProp."""
    random = np.random.default_rng(0)
    rows = pd.DataFrame({"Fluid": ["water", "air"] * 15, "T [°C]": random.uniform(10, 70, 30)})
    rows["U [m/s]"], rows["d [m]"] = random.uniform(1, 5, (2, 30))
    mu = values(core.prepare(rows, fluid="Fluid"), "mu")
    rows["F [N]"] = 3 * np.pi * mu * rows["U [m/s]"] * rows["d [m]"] * random.normal(1, 0.001, 30)
    options = {"fluid": "Fluid", "state": {"p": "1 bar"}, "properties": ["mu"]}
    setup = Setup(File("drag.csv", rows.to_csv(index=False).encode()), options=options)
    return setup, core.analyse(setup.prepare())


def test_a_law_predicts_from_the_fluid_and_its_temperature(found):
    law, case = found[1].law, {"U": 1, "d": 1}
    for given, mu in [
        ({"Fluid": "Water", "T": "68 °F"}, 1.002e-3),
        ({"Fluid": "ethanol", "T": 20}, 1.19e-3),
        ({"mu": "2 cP"}, 2e-3),
    ]:
        prediction = predict_case(law, case | given)
        assert prediction.values[0] == pytest.approx(3 * np.pi * mu, rel=0.01)
        assert bool(said(prediction, "fluid_looked_up")) == ("ethanol" in given.values())
    with pytest.raises(core.InputError, match="phase boundary"):
        predict_case(law, case | {"Fluid": "water", "T": 110})
    with pytest.raises(core.InputError, match="no column Fluid"):
        predict_case(law, case | {"T": 20})
    prediction = predict(law, {"fluid": ["air", "tar"], "T": [20, 20], "U": [1, 1], "d": [1, 1]})
    assert list(np.isnan(prediction.values)) == [False, True]
    assert "data row 2, 'tar'" in said(prediction, "fluid_unusable")


def test_stored_files_do_not_change_with_coolprop(found, tmp_path, monkeypatch):
    setup, discovery = found
    before = predict(discovery.law, setup.table.data).values
    discovery.law.save(tmp_path / "law.json")
    saved = File("drag.dimlearn", pack(setup, discovery))

    def revised(*question):
        answers = library.ask(*question)
        return answers | {"mu": 1.05 * answers["mu"]}

    monkeypatch.setattr(lookup, "ask", revised)
    assert not np.allclose(setup.prepare().sample.x, discovery.sample.x, atol=0)
    after = predict(core.load(tmp_path / "law.json"), setup.table.data).values
    assert np.array_equal(after, before)
    opened = reopen(saved)
    assert opened.setup == setup
    assert np.array_equal(opened.discovery.sample.x, discovery.sample.x)


def test_the_command_has_the_fluid(found):
    command = discover_command("drag.csv", found[0].options, core.Settings())
    assert command.endswith("--fluid Fluid --state 'p=1 bar' --properties mu")
