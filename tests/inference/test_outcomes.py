"""Regime maps, and outputs that are zero below a threshold."""

import json
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks import outcomes as benchmark
from core.cli import main
from core.figures.printed import KINDS, figure_bytes
from core.inference.model.design import Design
from core.inference.model.link import fresh_fit
from core.inference.model.response import first_response
from core.inference.trial import try_groups
from core.law.classes import Boundary
from core.law.encoding import to_bytes
from core.law.prediction import predict
from core.planning.experiments import propose_runs
from core.planning.similarity import scale_model
from core.report import render_report, table_with_groups
from core.saving.analysis import File, Setup, pack, revive, unpack
from core.saving.law_file import from_bytes
from core.search.whitening import whiten

PIPE, (MIDDLE,) = benchmark.table_of("transition", 0)
CRITICAL = np.exp(MIDDLE + 0.3)


def reynolds(table):
    return table["rho [kg/m^3]"] * table["U [m/s]"] * table["d [m]"] / table["mu [Pa s]"]


def quietly(function, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return function(*arguments)


@cache
def pipe():
    return core.analyse(core.prepare(PIPE))


@pytest.mark.parametrize("name", benchmark.MAPS)
def test_the_exact_groups_of_a_map_are_found(name):
    assert benchmark.trial(name, 1)["exact"]


def test_dear_exponents_get_their_fit_before_an_estimate_leads():
    """Here the linearised fit expects much more of some plainer exponents than they deliver."""
    assert benchmark.trial("splash", 4013)["exact"]


def test_ordered_regimes_are_one_group_with_a_threshold_each():
    table, (middle,) = benchmark.table_of("wake", 2)
    law = core.discover(table.replace({"regime": dict(zip("abcd", "cadb", strict=True))}))
    found = law.to_dict()["classes"]
    assert [each["below"] + each["above"] for each in found["boundaries"]] == ["ca", "ad", "db"]
    values = [each["value"] for each in found["boundaries"]]
    assert values == pytest.approx(np.exp(middle + np.array([-1.5, 0.2, 1.6])), rel=0.08)
    assert (
        found["accuracy"] > 0.95 and found["commonest"] == table.regime.value_counts().max() / 400
    )


def test_a_straight_boundary_among_two_groups_is_a_power_law():
    law = core.discover(Path(__file__).parents[2] / "datasets" / "drop-impact.csv")
    bounce, splash = law.classes.boundaries
    assert [each.name for each in law.groups] == ["Weber number", "Reynolds number"]
    assert (bounce.powers, bounce.above, splash.above) == ((1, 0), "deposit", "splash")
    assert bounce.interval[0] < 6 < bounce.interval[1]
    assert splash.powers == pytest.approx((1, 1 / 2))
    assert splash.value**0.5 == pytest.approx(57.7, rel=0.08)


@pytest.mark.parametrize(("seed", "share"), [(0, 0.5), (1, 0.9), (2, 0.9), (7, 0.5)])
def test_random_labels_give_no_law(seed, share):
    assert benchmark.shuffled(seed, share)


def test_wrong_labels_count_against_the_accuracy_and_do_not_move_the_boundary():
    flipped = (reynolds(PIPE) > CRITICAL) ^ (np.arange(400) % 20 == 0)
    law = core.discover(PIPE.assign(regime=flipped.astype(int)), output="regime")
    assert law.groups[0].name == "Reynolds number" and not law.outliers
    assert law.classes.accuracy == pytest.approx(0.95, abs=0.012) and law.r2 < 0.85
    assert law.classes.boundaries[0].value == pytest.approx(CRITICAL, rel=0.03)
    values = quietly(law.predict, PIPE)
    assert values.dtype == float and np.mean(values == flipped) == pytest.approx(0.95, abs=0.01)


def test_a_cleanly_parted_threshold_has_about_the_gap_as_its_interval():
    values = reynolds(PIPE)
    law = core.discover(PIPE.assign(regime=np.where(values > CRITICAL, "on", "off")))
    gap = values[values <= CRITICAL].max(), values[values > CRITICAL].min()
    assert law.classes.boundaries[0].interval == pytest.approx(gap, rel=0.02)


def test_one_fluid_gives_an_unknown_constant():
    table = PIPE[["U [m/s]", "d [m]"]]
    law = core.discover(table.assign(regime=np.where(table.prod(axis=1) > 0.005, "b", "a")))
    assert law.groups[0].exponents == {"U": 1, "d": 1, "C1": -1}
    assert law.unknown_constants[0].value == pytest.approx(0.005, rel=0.03)


def test_series_are_scored_unseen_and_widen_the_threshold():
    random, fluid = np.random.default_rng(3), np.arange(400) % 8
    table = PIPE.drop(columns=["sigma [N/m]", "L [m]"])
    for name in ("rho [kg/m^3]", "mu [Pa s]"):
        table[name] = table[name].to_numpy()[fluid]
    true = reynolds(table) * random.normal(1, 0.04, 8)[fluid]
    law = core.discover(table.assign(regime=np.where(true > CRITICAL, "b", "a")))
    low, high = law.classes.boundaries[0].interval
    assert (law.series.count, law.groups[0].name) == (8, "Reynolds number")
    assert law.classes.series_accuracy > 0.95 and low < CRITICAL < high and high > 1.02 * low


def test_a_grid_of_two_knobs_with_fixed_properties_gives_a_map_but_no_certainty():
    """A twin of a flow pattern table: five classes that meet in threes, one pair of fluids."""
    knobs = np.meshgrid(np.geomspace(0.003, 6, 15), np.geomspace(0.03, 40, 13), [0.025, 0.05])
    liquid, gas, bore = (each.ravel() for each in knobs)
    froude = liquid**2 / (9.81 * bore)
    rules = [froude > 30, gas > 5 * froude**-0.05 + 3 * froude**0.5, froude > 0.04, gas > 2]
    table = pd.DataFrame({"Ul [m/s]": liquid, "Ug [m/s]": gas, "D [m]": bore, "mu [Pa s]": 1e-3})
    table = table.assign(**{"sigma [N/m]": 0.07}, **{"rho [kg/m^3]": 1e3, "rg [kg/m^3]": 1.8})
    law = core.discover(table.assign(kind=np.select(rules, list("abcd"), "e")), constants=["g"])
    assert len(law.groups) == 2 and law.classes.accuracy > 0.9 and law.verdict == "ambiguous"


def test_the_jacobian_of_the_margins_is_right(jacobians):
    data = whiten(core.find_basis(core.prepare(benchmark.table_of("jet", 0)[0])), core.Settings())
    response = first_response(data, Design())
    fit = fresh_fit(response, np.eye(3)[:2], data.trend, fit_span=True, fit_scale=False, steps=3)
    found, expected = jacobians(fit)
    assert found == expected


@pytest.mark.parametrize(
    "options", [{"method": "tutorial", "epochs": 60}, {"optimizer": "pattern"}]
)
def test_the_other_searches_take_an_outcome(options):
    assert core.discover(PIPE, groups=1, **options).classes.accuracy > 0.85


def test_the_ensemble_and_filtering_see_the_classes():
    assert pipe().filtering.slices == 2 and pipe().ensemble.members[0].r2 > 0.8


def test_seed_and_order_leave_no_trace():
    other = core.discover(PIPE.iloc[::-1, [3, 1, 0, 2, 5, 4, 6]], seed=5)
    assert other.classes.confusion == pipe().law.classes.confusion
    assert other.groups[0].exponents == pipe().law.groups[0].exponents


def test_prediction_gives_the_class_and_its_probabilities():
    law, rows = from_bytes(to_bytes(pipe().law)), PIPE.iloc[:50].copy()
    rows.iloc[0, 0] = np.nan
    values, chances = quietly(law.predict, rows), quietly(law.predict_proba, rows)
    assert values[0] is None and np.mean(values[1:] == rows.regime[1:]) > 0.95
    assert chances[1:].sum(axis=1) == pytest.approx(1)
    assert np.array_equal(np.array(law.classes.names)[chances[1:].argmax(axis=1)], values[1:])
    assert (
        json.loads(json.dumps(predict(law, rows).to_dict(), allow_nan=False))["values"][1] in "ab"
    )


def test_a_model_keeps_the_regime_and_runs_go_to_the_boundary():
    law, full = pipe().law, {"rho": 1000, "U": 2, "d": 0.01, "mu": 0.01}
    model = scale_model(law, full, {"d": 0.002}, ["U"])
    assert "U to 10 m/s" in model.summary and "the same regime" in model.summary
    plan = propose_runs(law, sample=pipe().sample)
    assert reynolds(plan.to_frame()).to_numpy() == pytest.approx(CRITICAL, rel=0.15)
    assert set(plan.predicted) <= {"a", "b"}


def test_an_own_group_is_scored_and_an_own_formula_refused():
    assert try_groups(pipe(), [{"L": 1, "d": -1}]).error.rows > 10 * pipe().law.error.rows
    with pytest.raises(core.InputError, match="is an outcome"):
        core.discover(PIPE, formula="a*Pi")


def test_class_names_stay_text_in_each_output(tmp_path, capsys):
    names = {"a": "<b>$x$ \\frac", "b": "=SUM(A1)"}
    table = benchmark.table_of("printable", 0)[0].replace({"regime": names})
    table.to_csv(path := tmp_path / "t.csv", index=False)
    found = core.analyse(core.prepare(path))
    assert "<b>$x$" not in render_report(found) and "Taken for" in render_report(found)
    assert all(figure_bytes(found.law, kind, "png").startswith(b"\x89PNG") for kind in KINDS)
    assert set(table_with_groups(table, found)["predicted regime"]) == set(names.values())
    found.law.save(tmp_path / "law.json")
    with pytest.raises(SystemExit, match="0"):
        main(["predict", str(tmp_path / "law.json"), str(path)])
    assert capsys.readouterr().out.count("=SUM(A1)") > 100


def test_a_damaged_map_is_refused():
    law = pipe().law
    link = replace(law.model.link, logits=replace(law.model.link.logits, shares=(1.0,)))
    with pytest.raises(core.InputError, match="wrong size"):
        from_bytes(to_bytes(replace(law, model=replace(law.model, link=link))))


def test_a_boundary_has_the_digits_that_its_interval_needs():
    assert Boundary("a", "b", (1,), 57.71, (55.04, 61.2)).place == "Π = 57.7 (55 to 61.2)"
    assert Boundary("a", "b", (-0.5, 1), 2e7, (1e7, 4e7)).place.startswith("Π₂*Π₁^(-1/2) = 2e+07")


@pytest.mark.parametrize("classes", [2, 4])
def test_generated_classes_are_found_again(classes):
    made = core.generate(rows=400, classes=classes, sampling="log-uniform", high=5.0, seed=1)
    law = core.discover(made.table, dimensions=made.dimensions)
    assert law.classes.names == tuple("ABCD"[:classes])
    assert core.generation.compare(law, made.truth).exact


@cache
def bed():
    """A twin of a bed load table: nothing moves below a Shields number of 0.05."""
    random = np.random.default_rng(0)
    ranges = {
        "tau [Pa]": (0.3, 30),
        "w [N/m^3]": (3e3, 3e4),
        "D [m]": (3e-4, 1e-2),
        "W [m]": (0.1, 2),
    }
    table = pd.DataFrame({n: np.exp(random.uniform(*np.log(e), 300)) for n, e in ranges.items()})
    shields = table["tau [Pa]"] / table["w [N/m^3]"] / table["D [m]"]
    load = 8 * (shields - 0.05).clip(0) ** 1.5 * np.exp(random.normal(0, 0.1, 300))
    return table.assign(**{"phi [1]": load})


def test_zeros_get_a_threshold_and_the_other_rows_a_law_in_logarithms():
    law, load = from_bytes(to_bytes(core.discover(bed()))), bed()["phi [1]"]
    assert law.groups[0].exponents == law.onset.groups[0].exponents == {"tau": 1, "w": -1, "D": -1}
    assert (law.r2_of, law.rows_used) == ("log", 300)
    assert law.to_dict()["onset"]["classes"]["boundaries"][0]["value"] == pytest.approx(0.05, 0.04)
    assert (
        f"zero in {sum(load == 0)} of 300 rows: where tau/(w*D) is below" in law.notices[0].message
    )
    found = predict(law, bed())
    assert found.lower.min() == 0 and np.mean((found.values == 0) == (load == 0)) > 0.98
    assert np.mean((found.lower <= load) & (load <= found.upper)) > 0.9


def test_a_negative_output_has_its_zeros_too():
    found = predict(core.discover(bed().assign(**{"phi [1]": -bed()["phi [1]"]})), bed())
    assert found.upper.max() == 0 and (found.lower <= found.values).all()


def test_zeros_that_no_group_explains_are_said_to_be_so():
    load = (bed()["tau [Pa]"] / bed()["w [N/m^3]"] / bed()["D [m]"]) * (np.arange(300) % 9 > 0)
    law = core.discover(bed().assign(**{"phi [1]": load}))
    assert "no group tells where" in law.notices[0].message and law.threshold is None
    assert quietly(law.predict, bed()).min() > 0


@pytest.mark.parametrize("table", [PIPE, bed()], ids=["outcome", "onset"])
def test_a_saved_analysis_comes_back_with_its_map(table):
    data = table.to_csv(index=False).encode()
    found = core.analyse(core.prepare(data))
    _, result = unpack(File("a.dimlearn", pack(Setup(File("t.csv", data)), found)))
    again = revive(result, core.prepare(data).sample)
    assert again.law == found.law and render_report(again) == render_report(found)
    assert table_with_groups(table, again).notna().all(axis=None)


def test_a_boundary_is_said_in_the_laws_numbers():
    assert "above Re = " in repr(pipe().law)
    froude = Boundary("calm", "rough", (1,), 0.25, (1 / 9, 1)).moved([-0.5], [2.0])
    assert (froude.below, froude.value, froude.interval) == ("rough", 4, (2, 6))


def test_a_case_far_outside_a_map_is_flagged():
    beyond = PIPE.iloc[:2, :-1].copy()
    beyond.iloc[1, list(beyond).index("U [m/s]")] *= 1e6
    assert predict(pipe().law, beyond).outside.tolist() == [False, True]
