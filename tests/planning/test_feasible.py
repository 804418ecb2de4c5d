"""Plans for a computed campaign: the drag on four spheres in three liquids."""

import numpy as np
import pandas as pd
import pytest

import core
from core.law.prediction import predict
from core.planning.experiments import propose_runs
from core.planning.first_runs import plan_runs

LIQUIDS = {"water": (1000.0, 1.0), "oil": (870.0, 40.0), "syrup": (1250.0, 9.0)}
SPHERES = {2.0, 5.0, 9.0, 16.0}


def reynolds(runs):
    return runs["rho [kg/m3]"] * runs["U [m/s]"] * runs["d [mm]"] / runs["mu [mPa s]"]


def drag(runs):
    area = (runs["d [mm]"] / 1000) ** 2
    noise = np.random.default_rng(0).normal(1, 0.01, len(runs))
    return runs["rho [kg/m3]"] * runs["U [m/s]"] ** 2 * area * (0.2 + 9 / reynolds(runs)) * noise


@pytest.fixture(scope="module")
def table():
    """Re runs from about 10 to 300 in each series, though the speeds together would allow more."""
    random = np.random.default_rng(1)
    rows = [
        (name, rho, mu, d, round(re * mu / rho / d, 5))
        for name, (rho, mu) in LIQUIDS.items()
        for d in sorted(SPHERES)
        for re in np.geomspace(10, 300, 5) * random.uniform(0.9, 1.1, 5)
    ]
    runs = pd.DataFrame(rows, columns=["liquid", "rho [kg/m3]", "mu [mPa s]", "d [mm]", "U [m/s]"])
    return runs.assign(**{"F [N]": drag(runs)})


@pytest.fixture(scope="module")
def found(table):
    return core.analyse(core.prepare(table))


def planned(found, *ranges, **options):
    return propose_runs(found.law, *ranges, sample=found.sample, **options).to_frame()


def test_a_plan_keeps_to_the_tables_materials_and_regime(table, found):
    plan = propose_runs(found.law, sample=found.sample)
    runs = plan.to_frame()
    for name, rho, mu in runs[["liquid", "rho [kg/m3]", "mu [mPa s]"]].to_numpy():
        assert LIQUIDS[name] == (rho, mu)
    assert set(runs["d [mm]"]) <= SPHERES and not runs.duplicated().any() and not plan.notices
    assert reynolds(runs).between(reynolds(table).min(), reynolds(table).max()).all()
    assert plan.numbers["Re"].to_numpy() == pytest.approx(reynolds(runs))
    assert plan.numbers_seen["Re"].to_numpy() == pytest.approx(reynolds(table))


@pytest.mark.parametrize("as_records", [False, True])
def test_listed_materials_stay_whole_and_steps_are_kept(found, as_records):
    stock = pd.DataFrame(
        {"liquid": ["a", "b"], "rho [g/cm3]": [0.8, 1.1], "mu [Pa s]": [0.1, 0.02]}
    )
    runs = planned(
        found, levels=[stock.to_dict("records") if as_records else stock, {"d": "0.3, 1.2 cm"}]
    )
    kinds = set(map(tuple, runs[["liquid", "rho [kg/m3]", "mu [mPa s]"]].to_numpy()))
    assert kinds == {("a", 800, 100), ("b", 1100, 20)} and set(runs["d [mm]"]) == {3, 12}


def test_a_material_that_a_range_alters_loses_its_name_and_is_pointed_out(found):
    plan = propose_runs(found.law, {"mu": "2 to 5"}, sample=found.sample)
    assert "liquid" not in plan.sheet and "mu and rho go together" in plan.notices[0].message


def test_runs_are_repeated_only_when_there_is_no_other(found):
    levels = {"rho": [1000], "mu": [10], "d": [5], "U": [0.1, 0.2, 0.4]}
    plan = propose_runs(found.law, sample=found.sample, levels=levels, count=4)
    assert sorted(plan.values[:3, 3]) == [0.1, 0.2, 0.4]
    assert ["repeats" in reason for reason in plan.reasons] == [False, False, False, True]


@pytest.mark.parametrize(
    "limits",
    [{"Re": (100, 2000), "U": (None, "50 cm/s")}, ["100 < Re <= 2000", "0.5 [m/s] > U"]],
)
def test_limits_are_kept_and_replace_the_tables_range(found, limits):
    runs = planned(found, limits=limits)
    assert reynolds(runs).between(100, 2000).all() and reynolds(runs).max() > 1000
    assert runs["U [m/s]"].max() <= 0.5


def test_the_predicted_output_can_be_limited(found):
    plan = propose_runs(found.law, sample=found.sample, limits="F < 1 [mN]")
    assert plan.predicted.max() <= 1e-3


def test_an_impossible_request_names_only_the_limits_that_conflict(found):
    with pytest.raises(core.InputError, match=r"keeps to 5000 < Re and U < 0.01 \[m/s\]\. "):
        planned(found, limits=["d > 3 [mm]", "Re > 5000", "U < 0.01 [m/s]"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limits": "Re = 5"}, "cannot be read"),
        ({"limits": "Fr > 5"}, "Fr, which is unknown"),
        ({"limits": "U > 5"}, "differ in their units"),
        ({"limits": {"Re": 5}}, "Write it like"),
        ({"levels": {"d": []}}, "are empty"),
        ({"levels": {"D": [1]}}, "D is not an input"),
        ({"levels": pd.DataFrame({"d [mm]": [1, 0, 2]})}, "data row 2"),
        ({"levels": [{"d": [1]}, pd.DataFrame({"d": [2]})]}, "stands twice"),
    ],
)
def test_bad_levels_and_limits_are_refused(found, options, message):
    with pytest.raises(core.InputError, match=message):
        planned(found, **options)


def test_a_law_without_rows_says_that_it_cannot_know_the_materials(found):
    assert "materials_unknown" in [notice.code for notice in propose_runs(found.law).notices]


def test_the_filled_sheet_is_read_beside_the_table(table, found):
    sheet = propose_runs(found.law, sample=found.sample).sheet
    assert list(sheet.drop(columns="why planned")) == list(table) and sheet["F [N]"].isna().all()
    sample = core.prepare([table, sheet.assign(**{"F [N]": drag(sheet)})]).sample
    assert (len(sample.y), sample.names) == (68, found.sample.names)


def test_the_sheet_has_the_columns_behind_a_derived_input(table):
    table = table.assign(**{"x [m]": 2 * table["U [m/s]"], "t [s]": 2.0}).drop(columns="U [m/s]")
    options = {"derived": {"U": "x/t"}, "inputs": ["rho", "mu", "d", "U"], "output": "F"}
    found = core.analyse(core.prepare(table, **options))
    plan = propose_runs(found.law, sample=found.sample)
    assert plan.sheet[["x [m]", "t [s]"]].isna().all(axis=None) and "U [m/s]" not in plan.sheet
    assert plan.sheet["why planned"][0].startswith(f"U [m/s] = {plan.values[0, 3]:g}.")


def test_a_fluid_is_planned_by_its_name_and_its_own_temperatures():
    random, water = np.random.default_rng(0), np.arange(40) < 20
    table = pd.DataFrame({"Fluid": np.where(water, "water", "air")})
    table["T [°C]"] = np.where(water, np.linspace(10, 130, 40), np.linspace(100, 200, 40)).round()
    table["U [m/s]"], table["d [mm]"] = np.exp(random.uniform(0, 3, (2, 40)))
    sample = core.prepare(table.assign(**{"y [1]": random.uniform(size=40)}), fluid="Fluid").sample
    u, d, rho, mu = sample.x.T
    table["y [1]"] = (1 + (rho * u * d / mu) ** 0.5 / 30) * random.normal(1, 0.01, 40)
    found = core.analyse(core.prepare(table, fluid="Fluid"))
    plan = propose_runs(found.law, sample=found.sample, count=12)
    assert list(plan.sheet.drop(columns="why planned")) == list(table)
    for name, rows in plan.sheet.groupby("Fluid"):
        seen = table["T [°C]"][table["Fluid"] == name]
        assert rows["T [°C]"].between(seen.min(), seen.max()).all()
    assert predict(found.law, plan.to_frame()).values == pytest.approx(plan.predicted)
    (notice,) = propose_runs(found.law, levels={"Fluid": "water, watr"}).notices[:1]
    assert notice.message.startswith("Left out of the plan: 'watr' is no fluid")
    with pytest.raises(core.InputError, match="mu follows from the fluid"):
        planned(found, {"mu": (1, 2)})


def test_first_runs_take_an_angle_from_zero():
    found = core.find_groups({"x": "m", "v": "m/s", "g": "m/s2", "a": "deg"}, output="x")
    angles = plan_runs(found, {"v": "1 to 5", "g": 9.81, "a": "0 to 90"}, runs=10).table["a [deg]"]
    assert sorted(angles) == pytest.approx(range(0, 91, 10), abs=0.1)


def test_an_input_that_may_be_another_result_is_named(table):
    readings = np.random.default_rng(2).normal(1, 0.01, len(table))
    both = table.copy()
    both.insert(0, "I [A]", table["U [m/s]"] ** 1.8 * table["d [mm]"] * readings)
    found = core.analyse(core.prepare(both))
    notices = propose_runs(found.law, sample=found.sample).notices
    assert any(each.message.startswith("In the table I follows") for each in notices)
