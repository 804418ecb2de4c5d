from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.algebra.spans import largest_angle
from core.errors import InputError
from core.planning.ranges import read_range
from core.studies import advise, check_stability, would_find
from core.studies.outcomes import form_of, form_of_law, judged
from core.studies.plan import make_plan
from core.studies.supposed import typed

DRAG = "F = 0.2*rho*U^2*d^2 + 9*mu*U*d"
RANGES = {
    "U": "0.01 to 1 m/s",
    "d": "1..10 mm",
    "rho": ("800 kg/m^3", "1.3 g/cm^3"),
    "mu": "1 to 100 mPa s",
    "g": "",
}
REYNOLDS, FROUDE, DYNAMIC = [1, 1, 1, -1, 0], [2, -1, 0, 0, -1], [2, 2, 1, 0, 0]
ONCE = {"seeds": 2, "workers": 1}


def form(text, ranges=RANGES):
    plan = make_plan(text, None, ranges, {})
    return typed(text, plan.inputs, plan.draw(200, "log-uniform", np.random.default_rng(0))).form


def runs_table(rows=50, tied=False):
    random = np.random.default_rng(0)
    u, d, rho, mu = np.exp(random.uniform(-1.5, 1.5, (4, rows))) * [[0.1], [3], [1000], [0.01]]
    table = {"U [m/s]": u, "d [mm]": d, "rho [kg/m^3]": rho, "mu [Pa s]": mu}
    return pd.DataFrame(table | ({"L [mm]": 2 * d} if tied else {}))


@pytest.fixture(scope="module")
def discovery():
    table = runs_table()
    u, d, rho, mu = table.to_numpy().T * [[1], [1e-3], [1], [1]]
    noise = np.random.default_rng(1).normal(1, 0.01, len(u))
    table["F [N]"] = (0.2 * rho * u**2 * d**2 + 9 * mu * u * d) * noise
    return core.analyse(core.prepare(table))


@pytest.mark.parametrize(
    ("text", "scale", "groups"),
    [
        (DRAG, DYNAMIC, [REYNOLDS]),
        ("rho*U^2*d^2 * (24/(rho*U*d/mu) + 0.4) * (1 + U^2/(g*d))", DYNAMIC, [REYNOLDS, FROUDE]),
        ("rho*U^2*d^2 * sin(ln(rho*U*d/mu))", DYNAMIC, [REYNOLDS]),
        ("rho*U^2*d^2 * abs(ln(rho*U*d/mu) - 3)", DYNAMIC, [REYNOLDS]),
        ("3*pi*mu*U*d", [1, 1, 0, 1, 0], []),
        ("mu*U*d * (rho*U*d/mu)^0.8", [1.8, 1.8, 0.8, 0.2, 0], []),
        ("(rho*U*d/mu)^0.8", [0] * 5, [REYNOLDS]),
        ("ln(rho*U*d/mu) + ln(U^2/(g*d))", [0] * 5, [np.add(REYNOLDS, FROUDE)]),
    ],
)
def test_the_groups_and_scale_of_a_typed_law(text, scale, groups):
    assert largest_angle(form(text), form_of(np.array(scale), np.array(groups))) < 1e-3


def test_a_signed_input_is_a_group_of_its_own():
    found = form("U*(2 + sin(yaw))", {"U": "1 to 9 m/s", "yaw": "-30 to 30 deg"})
    assert largest_angle(found, form_of(np.array([1, 0]), np.array([0, 1]))) < 1e-3


@pytest.mark.parametrize(
    ("name", "text", "ends"),
    [
        ("d", "2 mm .. 1 m", (0.002, 1)),
        ("d", "1e-3..2e-3 m", (0.001, 0.002)),
        ("T", "-20 to 80 °C", (253.15, 353.15)),
        ("dT", "5 to 10 °C", (5, 10)),
        ("phi", (0.1, 0.4), (0.1, 0.4)),
        ("g", "", (9.80665, 9.80665)),
    ],
)
def test_ranges_are_read_in_si(name, text, ends):
    read = read_range(name, text)
    assert (read.low, read.high) == pytest.approx(ends)


@pytest.mark.parametrize(
    ("law", "ranges", "words"),
    [
        (DRAG, {"U": "5 to 1 m/s"}, "Swap"),
        (DRAG, {"U": "0 to 1 m/s"}, "includes zero"),
        (DRAG, {"U": "1-5 m/s"}, "like 0.1 to 5"),
        (DRAG, {"U": "fast"}, "like 0.1 to 5"),
        (DRAG, {"U": "1 kg to 5 m/s"}, "U"),
        ("F = rho*V", {}, "names V"),
        ("F = U + d", {}, "adds"),
        ("U = d", {}, "both the law's output and an input"),
        ("F =", {}, "Give the law"),
        ("F = 3", {}, "holds no input"),
        ("F = 2*g", {}, "same output in every run"),
        ("F = 0*U", {}, "is zero"),
        ("F = U + 1 [m/s]", {}, "constant with dimensions"),
        ("F = ln(1 - rho*U*d/mu)", {}, "no finite value where U ="),
    ],
)
def test_bad_plans_are_refused(law, ranges, words):
    with pytest.raises(InputError, match=words):
        would_find(law, ranges=RANGES | ranges, **ONCE)


def test_a_good_plan_finds_the_law_and_a_noisy_one_does_not():
    found = would_find(DRAG, ranges=RANGES, runs=60, noise=(0.02, 1), **ONCE)
    assert found.summary["found"].tolist() == [2, 0]
    assert "governed by U*d*rho/mu" in found.statements[0]
    assert "clear in 2 of 2" in found.statements[1]


def test_planned_rows_need_no_output_and_their_ties_show():
    found = would_find(DRAG, table=runs_table(tied=True), **ONCE)
    assert found.design.axis == "noise"
    assert set(found.table["verdict"]) == {"ambiguous"}


def test_a_discovered_law_is_recovered_and_another_plan_shares_no_run(discovery, tmp_path):
    options = {"folder": tmp_path, "seeds": 1, "workers": 1}
    found = would_find(discovery.law, table=runs_table(), **options)
    assert found.summary["found"].tolist() == [1]
    assert would_find(discovery.law, table=runs_table(), **options).resumed == 1
    assert would_find(discovery.law, table=runs_table(40), **options).resumed == 0
    far = would_find(discovery.law, ranges={"U": (50, 500)}, runs=20, **options)
    assert "outside_range" in {notice.code for notice in far.notices}


def test_outcomes(discovery):
    law, truth = discovery.law, form_of_law(discovery.law)
    other = form_of(np.array([2, 2, 1, 0]), np.zeros((0, 4)))
    doubtful = replace(law, verdict="ambiguous")
    estimate = replace(doubtful, groups=(replace(law.groups[0], exact=False),))
    cases = [(law, truth), (doubtful, truth), (estimate, truth), (doubtful, other), (law, other)]
    outcomes = [judged(*case)["outcome"] for case in cases]
    assert outcomes == ["found", "doubted", "close", "missed", "wrong"]


def test_a_sound_result_is_stable_and_copies_do_not_hide_a_row(discovery):
    found = check_stability(discovery, **ONCE)
    assert found.statements[0].startswith("Stable: 2 of 2 resamples of 40 rows")
    doubled = check_stability(discovery.sample.take(np.tile(np.arange(50), 2)), **ONCE)
    assert doubled.table["rows"].tolist() == [40, 40]
    assert [notice.code for notice in doubled.notices] == ["rows_repeated"]


def test_a_result_from_too_few_rows_is_not_stable():
    made = core.generate(preset="planted", inputs=8, rows=30, noise=0.1, seed=1)
    found = check_stability(made.sample, share=0.5, seeds=4, workers=1)
    assert found.statements[0].startswith("Unstable")
    assert found.summary["resamples"].sum() == 4


def test_too_small_a_resample_is_refused(discovery):
    with pytest.raises(InputError, match="would keep 5 of the 50"):
        check_stability(discovery, share=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rows": 12}, "Add runs"),
        ({"low": 1.0, "high": 1.3}, "less than a factor of 2"),
        ({"sampling": "correlated", "correlation": 0.99}, "vary almost together: p1 with p2"),
        ({"sampling": "levels", "levels": 2}, "only two values"),
        ({"inputs": 20, "rows": 60}, "There are 20 inputs"),
    ],
)
def test_advice_names_each_weakness(options, words):
    def advice(**changes):
        return advise(core.generate(preset="planted", **{"inputs": 8} | changes).sample)

    assert words in " ".join(advice(**options))
    assert len(advice()) == 1 and words not in advice()[0]


def test_advice_from_a_law_alone(discovery):
    assert advise(discovery.law) == advise(discovery)
    assert "enough for one group" in advise(discovery.law)[0]
    three = replace(discovery.law, groups=discovery.law.groups * 3)
    assert "3 groups usually took" in advise(three)[0]
