from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.accuracy import covers, is_exact
from benchmarks.laws import TEXTBOOK, not_simple
from core.inference.trial import try_groups

LAWS = {law.name: law for law in TEXTBOOK}
DRAG = LAWS["sphere drag"]
REYNOLDS = {"U": 1, "d": 1, "rho": 1, "mu": -1}


def notices(law):
    return {notice.code: notice.message for notice in law.notices}


def recomputed(known, table, noise=0.02, seed=1):
    """The table with its output computed again from its inputs."""
    clean = known.formula(SimpleNamespace(**{name: table[name].to_numpy() for name in table}))
    return table.assign(y=clean * (1 + noise * np.random.default_rng(seed).normal(size=len(table))))


def test_spare_inputs_are_named_and_the_others_priced():
    law = core.discover(DRAG.table(200, 0.02, 0), units=DRAG.units)
    needs = {need.name: need for need in law.needs}
    assert [name for name in needs if not needs[name].needed] == ["g", "sigma"]
    assert needs["U"].r2_without < needs["mu"].r2_without < law.r2
    assert law.groups[0].exponents == REYNOLDS
    assert law.groups[0].name == "Reynolds number"


def test_outliers_are_named_and_do_not_bend_the_answer():
    table = DRAG.table(200, 0.02, 0)
    table.loc[[4, 90, 150], "y"] *= [10, 0.1, 1000]
    law = core.discover(table, units=DRAG.units)
    assert law.outliers == (5, 91, 151)
    assert "5, 91 and 151" in notices(law)["outliers"]
    assert law.verdict == "clear"
    assert is_exact(law, DRAG.groups, DRAG.scale)
    assert law.r2 > 0.999


def test_a_constant_input_is_no_ambiguity_while_every_group_varies():
    law = core.discover(DRAG.table(200, 0.02, 0).assign(g=9.81), units=DRAG.units)
    assert law.verdict == "clear"


def test_a_group_that_never_varies_is_an_ambiguity():
    known = LAWS["fin efficiency"]
    table = known.table(150, 0.02, 0)
    law = core.discover(table.assign(W=3 * table["L"]), units=known.units)
    assert law.verdict == "ambiguous"
    assert "L and W vary only together" in notices(law)["tied_inputs"]
    assert law.rivals
    assert all(abs(rival.r2 - law.r2) < 0.002 for rival in law.rivals)


@pytest.mark.parametrize(
    ("widths", "factors"),
    [([5, 5, 0.2, 0.2], [9, 0.1, 8, 0.12]), ([5, 5.2, 0.2, 0.21], [4, 0.3, 3, 0.2])],
)
def test_a_few_odd_rows_that_alone_vary_a_group_leave_the_answer_open(widths, factors):
    known = LAWS["fin efficiency"]
    table = known.table(150, 0.02, 0)
    table["W"] = 3 * table["L"]
    table.loc[[3, 40, 77, 90], "W"] *= widths
    table.loc[[3, 40, 77, 90], "y"] *= factors
    law = core.discover(table, units=known.units)
    assert law.verdict == "ambiguous"
    assert {"tied_inputs", "thin_support"} & notices(law).keys()


@pytest.mark.parametrize("in_scale", [False, True])
@pytest.mark.parametrize("power", [np.sqrt(2) - 1, 1 / np.e])
def test_an_exponent_that_is_not_simple_stays_an_estimate(in_scale, power):
    known = not_simple(float(power), in_scale=in_scale)
    law = core.discover(known.table(300, 0.005, 0), units=known.units)
    assert law.verdict == "ambiguous"
    assert (law.scale.exact, law.groups[0].exact) == (not in_scale, in_scale)
    assert covers(law, known.groups, known.scale)
    exponents = law.scale.exponents if in_scale else law.groups[0].exponents
    assert abs(exponents["L"]) == pytest.approx(power, abs=0.01)
    assert all(rival.r2 > law.r2 - 0.001 for rival in law.rivals)
    assert ("scale_interval" in law.to_dict()) == in_scale


def test_a_small_systematic_error_keeps_the_simple_group_but_not_the_certainty():
    known = not_simple(0.003, in_scale=False)
    law = core.discover(known.table(2000, 0.005, 0), units=known.units)
    assert law.groups[0].exponents == REYNOLDS
    assert law.verdict == "ambiguous"
    assert "systematic error" in notices(law)["undecided"]


def test_noise_over_a_scale_is_not_blamed_on_a_missing_constant():
    table = DRAG.table(100, 0.02, 0)
    table["y"] = np.random.default_rng(0).permutation(table["y"])
    law = core.discover(table, units=DRAG.units)
    assert (law.verdict, law.groups, law.formulas) == ("no_law", (), ())
    assert law.r2 < 0.05
    assert "missing_dimension" not in notices(law)


def test_without_unknown_constants_a_missing_one_is_noticed():
    known = LAWS["catalyst pellet (Thiele)"]
    table = known.table(200, 0.02, 0).assign(D=1e-6)
    law = core.discover(recomputed(known, table).drop(columns="D"), units={
        name: unit for name, unit in known.units.items() if name != "D"
    }, unknown_constants=False)  # fmt: skip
    assert law.verdict != "clear"
    assert "missing_dimension" in notices(law)


@pytest.mark.parametrize(
    ("repeats", "hidden", "noise", "code"),
    [(1, 0, 0.5, "unexplained"), (3, 0, 0.5, "noisy"), (3, 0.5, 0.01, "missing_variable")],
)
def test_repeated_rows_tell_noise_from_a_missing_variable(repeats, hidden, noise, code):
    random = np.random.default_rng(0)
    a, b, c, unseen = np.repeat(random.normal(0, 0.7, (4, 240 // repeats)), repeats, axis=1)
    y = np.exp(a - b + hidden * unseen + noise * random.normal(size=240))
    table = pd.DataFrame({"a [m]": np.exp(a), "b [m]": np.exp(b), "c [m]": np.exp(c), "y [-]": y})
    law = core.discover(table)
    assert code in notices(law)
    assert "unexplained" in law.summary
    assert code != "missing_variable" or law.verdict == "ambiguous"


def test_copied_rows_do_not_make_noise_look_like_a_law():
    table = DRAG.table(30, 0.02, 0).assign(y=np.random.default_rng(1).uniform(1, 2, 30))
    law = core.discover(pd.concat([table] * 8), units=DRAG.units | {"y": "1"})
    assert (law.verdict, law.rows_used) == ("no_law", 240)
    assert "counted once" in notices(law)["rows_fitted"]


@pytest.mark.parametrize("name", ["water waves", "inhibited enzyme"])
def test_few_rows_are_not_interpolated_by_an_extra_group(name):
    known = LAWS[name]
    law = core.discover(known.table(40, 0.02, 6), units=known.units)
    assert is_exact(law, known.groups, known.scale)


def test_a_dozen_noisy_rows_are_not_called_clear():
    law = core.discover(DRAG.table(12, 0.02, 0), units=DRAG.units)
    assert law.verdict == "ambiguous"
    assert "few_rows" in notices(law)


@pytest.mark.parametrize("unit", ["-", "m"])
def test_a_signed_input_is_a_group_of_its_own(unit):
    random = np.random.default_rng(0)
    a, b, c = np.exp(random.normal(0, 0.7, (3, 200)))
    yaw, spare = random.uniform(-0.5, 0.5, (2, 200))
    # The logarithm is linear in yaw, so one blended group would fit perfectly.
    y = (1 + a / b * np.exp(yaw)) * (c if unit == "m" else 1)
    columns = {"a [s]": a, "b [s]": b, "c [m]": c, "yaw [rad]": yaw, "roll [rad]": spare}
    law = core.discover(pd.DataFrame(columns | {f"y [{unit}]": y * random.normal(1, 0.01, 200)}))
    assert is_exact(law, [{"a": 1, "b": -1}, {"yaw": 1}], {"c": 1} if unit == "m" else {})
    assert {"yaw": 1} in [group.exponents for group in law.groups]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_large_table_is_searched_in_part_and_scored_in_full(seed):
    """The lowest and highest rows lie beyond the fitted ones, and are no outliers for that."""
    table = DRAG.table(30_000, 0.02, seed)
    table.loc[29_999, "y"] *= 5
    law = core.discover(table, units=DRAG.units)
    assert (law.verdict, law.rows_used, law.outliers) == ("clear", 30_000, (30_000,))
    assert "scored on all 30,000" in notices(law)["rows_fitted"]


def test_a_users_group_is_scored_beside_the_one_found():
    discovery = core.analyse(core.prepare(DRAG.table(150, 0.02, 0), units=DRAG.units))
    same = try_groups(discovery, [REYNOLDS])
    froude = try_groups(discovery, [{"U": 1, "g": -0.5, "d": -0.5}])
    assert same.r2 == pytest.approx(discovery.law.r2, abs=1e-4)
    assert 1 - froude.r2 > 20 * (1 - same.r2)
    with pytest.raises(core.InputError, match="has dimensions"):
        try_groups(discovery, [{"U": 1}])


def test_one_wild_row_at_the_edge_does_not_buy_a_clear_group():
    t = np.geomspace(1e-4, 6e-2, 25)
    radius = (7e13 * t**2 / 1.25) ** 0.2 * np.random.default_rng(0).normal(1, 0.02, 25)
    radius[0] *= 0.75
    constants = {"E": "7e13 J", "rho": "1.25 kg/m^3", "p": "1 bar"}
    law = core.discover(pd.DataFrame({"t [s]": t, "R [m]": radius}), constants=constants)
    assert () in [law.groups, *(rival.groups for rival in law.rivals)]


def test_each_materials_calibration_error_is_neither_a_group_nor_a_missing_constant():
    table, material = DRAG.table(150, 0, 0), np.arange(150) % 6
    for name in ("rho", "mu", "g", "sigma"):
        table[name] = table[name].to_numpy()[material]
    table = recomputed(DRAG, table)
    table["y"] *= np.random.default_rng(2).normal(1, 0.03, 6)[material]
    law = core.discover(table, units=DRAG.units)
    assert is_exact(law, DRAG.groups, DRAG.scale)
    assert law.verdict == "clear"


def test_a_pole_lowers_r2_but_is_not_called_noise():
    force, mass, drive, natural = np.random.default_rng(0).uniform(1, 5, (4, 1500))
    columns = {"F [N]": force, "m [kg]": mass, "w [1/s]": drive, "w0 [1/s]": natural}
    law = core.discover(pd.DataFrame(columns | {"x [m]": force / mass / (natural**2 - drive**2)}))
    assert is_exact(law, [{"w": 1, "w0": -1}], {"F": 1, "m": -1, "w": -2})
    assert law.verdict == "clear"
    assert "unexplained" not in notices(law)


def test_between_tied_inputs_the_scale_takes_the_one_that_the_group_uses():
    depth, length = np.exp(np.random.default_rng(0).normal(size=(2, 80)))
    table = pd.DataFrame({"b [m]": 2 * depth, "h [m]": depth, "lam [m]": length})
    table["c [m/s]"] = np.sqrt(9.81 * length * np.tanh(depth / length))
    law = core.discover(table, constants={"g": "9.81 m/s^2"})
    assert law.verdict == "ambiguous"
    assert len({"b", "h"} & {*law.groups[0].exponents, *law.scale.exponents}) == 1


@pytest.mark.parametrize("seed", [0, 3, 5])
def test_groups_that_merge_over_a_narrow_range_are_not_called_clear(seed):
    narrow = {"low": 1.0, "high": 1.2, "sampling": "log-uniform", "noise_model": "multiplicative"}
    made = core.generate(preset="planted", groups=2, inputs=8, rows=60, seed=seed, **narrow)
    law = core.analyse(made.sample).law
    assert law.verdict == "ambiguous"
    assert all(rival.r2 > law.r2 - 0.1 for rival in law.rivals)
