import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.percolation import largest_clusters
from core.examples import find_example
from core.inference.candidates.guesses import with_output_origin
from core.inference.model.design import Design
from core.inference.model.link import fresh_fit
from core.inference.model.response import first_response
from core.inference.trial import try_groups
from core.law.formulas import preferred
from core.law.prediction import predict, predict_case
from core.planning.experiments import propose_runs
from core.planning.similarity import scale_model
from core.report import law_latex, render_report, table_with_groups
from core.saving.command import discover_command
from core.search.whitening import whiten
from core.studies import would_find

ROWS = 150


def spread(random, low, high):
    return np.exp(random.uniform(np.log(low), np.log(high), ROWS))


def noise(random, level=0.02):
    return np.exp(level * random.normal(size=ROWS))


def drift(seed=0):
    """Sand that moves only above 5 m/s."""
    r = np.random.default_rng(seed)
    speed, rho, g = r.uniform(6.5, 20, ROWS), spread(r, 0.8, 5), spread(r, 3, 20)
    flux = 0.3 * rho * (speed - 5) ** 3 / g * noise(r)
    return pd.DataFrame({"U [m/s]": speed, "rho [kg/m3]": rho, "g [m/s2]": g, "q [kg/(m s)]": flux})


def jet(origin, seed=0):
    r = np.random.default_rng(seed)
    x, d, speed = r.uniform(0.1, 1, ROWS), spread(r, 0.005, 0.02), spread(r, 5, 50)
    u = 5.8 * speed * d / (x - origin) * noise(r, 0.01)
    return pd.DataFrame({"x [m]": x, "d [m]": d, "U [m/s]": speed, "u [m/s]": u})


def heater(unit="degC", origin=0.0):
    r = np.random.default_rng(0)
    power, k, x = spread(r, 50, 500), spread(r, 1, 10), r.uniform(0.1, 1, ROWS)
    degrees = 22 + 0.08 * power / k / (x - origin) + 0.1 * r.normal(size=ROWS)
    shown = {"degC": degrees, "degF": 32 + 1.8 * degrees, "K": degrees + 273.15}[unit]
    return pd.DataFrame({"P [W]": power, "k [W/(m K)]": k, "x [m]": x, f"T [{unit}]": shown})


def boiling():
    r = np.random.default_rng(0)
    flow, latent, dh = spread(r, 200, 4000), spread(r, 8e5, 2e6), r.uniform(-3e5, 8e5, ROWS)
    flux = 1e-3 * flow * latent * (1 + 1.5 * dh / latent) * noise(r)
    return pd.DataFrame(
        {"G [kg/(m2 s)]": flow, "hfg [J/kg]": latent, "dh [J/kg]": dh, "q [W/m2]": flux}
    )


def drag_both_ways(odd):
    r = np.random.default_rng(0)
    speed, d = spread(r, 0.001, 1) * r.choice([-1, 1], ROWS), spread(r, 0.001, 0.02)
    rho, mu = spread(r, 700, 1300), spread(r, 1e-3, 0.1)
    force = (0.2 * rho * (speed * d) ** 2 + 9 * mu * abs(speed) * d) * noise(r)
    columns = {"U [m/s]": speed, "d [m]": d, "rho [kg/m3]": rho, "mu [Pa s]": mu}
    return pd.DataFrame(columns | {"F [N]": force * np.sign(speed) ** odd})


def codes(result):
    return {notice.code: notice for notice in result.notices}


def formula_values(law, sample):
    names = {}
    exec((preferred(law.formulas) or law.formulas[-1]).python, names)
    taken = names["law"].__code__.co_varnames
    return names["law"](
        **{n: x for n, x in zip(sample.names, sample.x.T, strict=True) if n in taken}
    )


@pytest.fixture(scope="module")
def sand():
    return core.analyse(core.prepare(drift(), offsets=["U"]))


@pytest.fixture(scope="module")
def family():
    example = find_example("curve-family")
    return core.analyse(core.prepare(example.path, **example.options))


def test_a_threshold_is_fitted_with_its_interval(sand):
    answer = sand.law.to_dict()
    assert (answer["verdict"], answer["groups"]) == ("clear", [])
    assert answer["output_scale"] == {"U": 3, "rho": 1, "g": -1}
    low, high = answer["offsets"]["U"]["interval"]
    assert 4.95 < low < 5 < high < 5.05
    assert "(U-U0)^3" in answer["summary"]


def test_the_intervals_of_a_virtual_origin_hold():
    found = [core.discover(jet(-0.04, seed), offsets=["x"]).origins[0] for seed in range(6)]
    assert sum(each.interval[0] < -0.04 < each.interval[1] for each in found) >= 5
    assert max(np.ptp(each.interval) for each in found) < 0.005


def test_an_origin_at_zero_is_said_to_be_so():
    law = core.discover(jet(0.0), offsets=["x"])
    assert "no origin but zero" in codes(law)["origin_fitted"].message


def test_an_origin_is_offered_only_where_it_is_wanted():
    assert codes(core.discover(drift()))["origin_suggested"].variable == "U"
    closed = core.discover(jet(-0.04), unknown_constants=False)
    assert codes(closed)["origin_suggested"].variable == "x"
    assert "origin_suggested" not in codes(core.discover(jet(0.0)))


def test_a_critical_point_lies_above_the_rows():
    r = np.random.default_rng(0)
    kelvin = r.uniform(280, 640, ROWS)
    tension = 0.235 * (1 - kelvin / 647) ** 1.25 * noise(r, 0.005)
    law = core.discover(pd.DataFrame({"T [K]": kelvin, "s [N/m]": tension}), offsets=["T"])
    assert (law.origins[0].value, law.origins[0].above) == (pytest.approx(647, abs=0.3), True)
    assert law.scale.written["T0-T"] == pytest.approx(1.25, abs=0.01)


@pytest.mark.parametrize("unit", ["degC", "degF"])
def test_an_output_in_degrees_gets_its_ambient_value_unasked(unit):
    law = core.discover(heater(unit))
    assert (law.verdict, law.scale.exponents) == ("clear", {"P": 1, "k": -1, "x": -1})
    assert law.origins[0].value == pytest.approx(295.15, abs=0.05)
    assert law.predict(heater(unit)) == pytest.approx(heater(unit).iloc[:, -1], abs=0.8)


def test_an_absolute_temperature_in_degrees_gets_none():
    r = np.random.default_rng(0)
    p, gas, kelvin = spread(r, 1e5, 3e5), spread(r, 200, 400), r.uniform(280, 600, ROWS)
    columns = {"p [Pa]": p, "R [J/(kg K)]": gas, "rho [kg/m3]": p / gas / kelvin}
    law = core.discover(pd.DataFrame(columns | {"T [degC]": kelvin * noise(r, 0.001) - 273.15}))
    assert (law.origins, law.scale.exponents) == ((), {"p": 1, "R": -1, "rho": -1})


def test_the_level_that_a_curve_tends_to_is_the_origin():
    r = np.random.default_rng(0)
    t, flow, capacity = r.uniform(5, 900, ROWS), spread(r, 0.1, 3), spread(r, 100, 500)
    degrees = 21 + 70 * np.exp(-flow * t / capacity) + 0.2 * r.normal(size=ROWS)
    table = pd.DataFrame({"t [s]": t, "hA [W/K]": flow, "C [J/K]": capacity, "T [degC]": degrees})
    law = core.discover(table)
    assert law.origins[0].value == pytest.approx(294.15, abs=0.15)
    assert [group.exponents for group in law.groups] == [{"t": 1, "hA": 1, "C": -1}]


def test_an_input_and_the_output_have_origins_at_once():
    law = core.discover(heater("K", -0.05), offsets=["x", "T"])
    values = {name: each["value"] for name, each in law.to_dict()["offsets"].items()}
    assert values == {"T": pytest.approx(295.15, abs=0.1), "x": pytest.approx(-0.05, abs=0.002)}


def test_a_family_of_curves_collapses_without_guesses(family):
    law = family.law
    (group,) = law.groups
    assert (group.exponents["T"], group.exponents["N"]) == (1, 0.5)
    assert law.scale.exponents == {"N": -0.25}
    assert law.origins[0].interval[0] < 42 < law.origins[0].interval[1]
    assert law.ranges[0][0] < 0 < law.ranges[0][1]


def test_an_input_keeps_its_sign_in_a_group():
    found = core.analyse(core.prepare(boiling()))
    law = found.law
    assert (law.verdict, law.groups[0].exponents) == ("clear", {"dh": 1, "hfg": -1})
    assert "keeps its sign" in codes(law)["sign_changes"].message
    assert formula_values(law, found.sample) == pytest.approx(found.sample.y, rel=0.1)
    assert try_groups(found, [{"dh": 1, "hfg": -1}]).error.rows < 0.025
    case = {"G": 1000, "hfg": 1e6, "dh": -2e5}
    model = scale_model(law, case, {"hfg": 2e6}, ["dh"])
    assert {each.name: each.model for each in model.settings}["dh"] == pytest.approx(-4e5)
    with pytest.raises(core.InputError, match="sign of dh matters"):
        scale_model(law, case, {"dh": 1e5}, ["hfg"])


@pytest.mark.parametrize("odd", [False, True])
def test_a_velocity_of_either_sign_acts_by_its_magnitude(odd):
    found = core.analyse(core.prepare(drag_both_ways(odd)))
    assert (found.law.verdict, found.law.groups[0].name) == ("clear", "Reynolds number")
    assert found.law.predict(drag_both_ways(odd)) == pytest.approx(found.sample.y, rel=0.1)
    assert formula_values(found.law, found.sample) == pytest.approx(found.sample.y, rel=0.1)


def test_nothing_is_predicted_beyond_a_threshold(sand):
    prediction = predict(sand.law, pd.DataFrame({"U [m/s]": [4, 15], "rho": 1, "g": 10}))
    assert prediction.values == pytest.approx([np.nan, 30], rel=0.02, nan_ok=True)
    assert "data row 1, U is not above its origin, 5" in codes(prediction)["beyond_origin"].message
    assert "no_value" not in codes(prediction)
    with pytest.raises(core.InputError, match="not above its origin"):
        propose_runs(sand.law, {"U": (1, 20)})
    with pytest.raises(core.InputError, match="derived column"):
        would_find(sand.law, quick=True)


def test_a_model_is_scaled_by_the_difference(sand):
    model = scale_model(sand.law, {"U": 15, "rho": 1, "g": 10}, {"U": 10}, [])
    assert model.factor == pytest.approx(8, rel=0.01)
    assert "must share U0" in model.summary


@pytest.mark.parametrize("name", ["sand", "family"])
def test_every_use_of_a_law_carries_its_origin(name, request, tmp_path):
    found = request.getfixturevalue(name)
    law, sample = found.law, found.sample
    law.save(tmp_path / "law.json")
    assert core.load(tmp_path / "law.json") == law
    case = dict(zip(sample.names, sample.x[3].tolist(), strict=True))
    assert predict_case(law, case).values[0] == pytest.approx(sample.y[3], rel=0.07)
    assert np.median(np.abs(formula_values(law, sample) / sample.y - 1)) < 0.1
    table = table_with_groups(pd.DataFrame(sample.x), found)
    assert table.iloc[:, -2].to_numpy() == pytest.approx(sample.y, rel=0.1)
    assert "Counts from" in render_report(found)
    assert "% An origin, in SI" in law_latex(law)
    assert np.isfinite(propose_runs(law, sample=sample).predicted).all()


def test_the_option_is_checked_and_reproduced():
    assert "--offset U" in discover_command("t.csv", {"offsets": ["U"]}, core.Settings())
    with pytest.raises(core.InputError, match="V"):
        core.prepare(drift(), offsets=["V"])
    with pytest.raises(core.InputError, match="fewer than 3 values"):
        core.discover(drift(), constants={"c": "3 m/s"}, offsets=["c"])


def test_shuffled_outputs_find_no_origin():
    table = drift()
    table.iloc[:, -1] = np.random.default_rng(0).permutation(table.iloc[:, -1])
    for name in ("U", "q"):
        law = core.discover(table, offsets=[name])
        assert (law.verdict, law.origins) == ("no_law", ())


@pytest.mark.parametrize("output", [False, True])
def test_the_jacobian_holds_with_origins_and_a_sign(family, output, jacobians):
    sample = with_output_origin(family.sample, 0.001) if output else family.sample
    data = whiten(core.algebra.basis.lifted_basis(sample), core.Settings())
    response, random = first_response(data, Design()), np.random.default_rng(0)
    span = random.standard_normal((1, data.size))
    fit = fresh_fit(response, span, data.trend, fit_span=True, fit_scale=True, steps=3)
    found, expected = jacobians(fit)
    assert found == expected


def test_the_benchmarks_clusters_wrap_around():
    lattices = np.array([[[1, 0, 1], [0, 0, 0], [1, 0, 0]], [[0, 0, 0], [0, 1, 0], [0, 0, 1]]])
    assert largest_clusters(lattices.astype(bool)).tolist() == [3, 1]


def test_no_origin_is_suggested_for_a_law_that_leaves_only_noise():
    random = np.random.default_rng(0)
    length, gravity = np.exp(random.uniform(0, 3, (2, 300)))
    angle = random.uniform(0.1, 2, 300)
    period = np.sqrt(length / gravity) * (6 + angle**2) * random.normal(1, 0.05, 300)
    columns = {"L [m]": length, "g [m/s^2]": gravity, "a [1]": angle, "T [s]": period}
    law = core.discover(pd.DataFrame(columns))
    assert "origin_suggested" not in [notice.code for notice in law.notices]
