"""A verdict is earned, a doubt is fair, and a figure is true. All the tables are computed."""

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.laws import TEXTBOOK, not_simple
from benchmarks.layouts import LABORATORY, Layout
from core.law.equations import typeset_sentence
from core.law.prediction import predict, predict_case
from core.law.values import unit_choices
from core.planning.similarity import scale_model
from core.preparation.computed import computed_columns

DRAG = TEXTBOOK[0]
HEADERS = ["U [m/s]", "d [m]", "rho [kg/m3]", "mu [Pa s]", "F [N]"]


def drag(rows=40):
    return DRAG.table(rows, 0.01, 0).drop(columns=["g", "sigma"]).set_axis(HEADERS, axis=1)


def notices(law):
    return {notice.code: notice.message for notice in law.notices}


def noise(rows, size=0.01):
    return np.random.default_rng(1).normal(1, size, rows)


@pytest.mark.parametrize(
    ("right", "typed", "constants"),
    [
        ("rho [kg/m3]", "rho [kg/m2]", []),
        ("mu [Pa s]", "mu [Pa]", []),
        ("U [m/s]", "x7 [ms]", []),
        ("U [m/s]", "U [ms]", ["g"]),  # With g, this one closes.
    ],
)
def test_a_mistyped_unit_is_asked_about_first(right, typed, constants):
    table = drag().rename(columns={right: typed})
    law, name = core.discover(table, constants=constants), typed.split()[0]
    assert (law.verdict, law.notices[0].code) == ("ambiguous", "unit_suspect")
    assert law.summary.startswith(f"The unit of {name} may be mistyped.")
    (choice,) = unit_choices(law)
    assert (choice.key, f"[{choice.value}]") == (name, right.partition(" ")[2])
    assert core.discover(table, **choice.taken({})).verdict == "clear"


def test_the_summary_speaks_in_the_laws_numbers():
    law = core.discover(drag())
    assert law.summary.startswith("Cd depends on Re. The law is typically within")
    assert typeset_sentence(law, law.summary) == [(law.summary, False)]


def test_estimated_exponents_leave_the_numbers_settled():
    known = not_simple(2**0.5 - 1, in_scale=True)
    law = core.discover(known.table(300, 0.005, 0), units=known.units)
    assert law.verdict == "ambiguous"
    assert "The exponents are estimates." in law.summary and "cannot decide" not in law.summary
    assert any(is_latex for _, is_latex in typeset_sentence(law, law.summary))


@pytest.mark.parametrize("settings", [3, 4, 5])
def test_repeats_of_a_few_random_settings_are_not_clear(settings):
    rows = np.tile(np.exp(np.random.default_rng(settings).uniform(0, 2, (settings, 5))), (10, 1))
    rows[:, -1] *= noise(len(rows), 0.005)
    assert core.discover(pd.DataFrame(rows, columns=HEADERS)).verdict != "clear"


def test_a_copied_row_is_no_repeat():
    table = drag(30).assign(**{"F [N]": np.random.default_rng(1).uniform(1, 2, 30)})
    assert "missing_variable" not in notices(core.discover(pd.concat([table] * 3)))


def test_two_densities_do_not_prove_a_fractional_power_and_constants_are_not_to_be_varied():
    d, density = np.tile([2.0, 2.5, 3, 4, 5], 4), np.repeat([7800.0, 2500], 10)
    time = 3.7e5 / (density - 1260) / d**2 * noise(20, 0.02)
    table = pd.DataFrame({"d [mm]": d, "rho_s [kg/m3]": density, "t [s]": time})
    assert core.discover(table).verdict == "ambiguous"
    given = {"g": "", "rho_f": "1260 kg/m3", "mu": "1 Pa s", "H": "20 cm"}
    law = core.discover(table, constants=given)
    assert law.verdict == "ambiguous"
    assert "tied_inputs" not in notices(law) and "constants_untested" in notices(law)


def test_a_given_constant_closes_a_part_and_is_needed():
    m, arm, spin = np.exp(np.random.default_rng(0).normal(0, 0.5, (3, 40)))
    period = 0.02 * spin / (m * arm) * noise(40)
    table = pd.DataFrame({"m [kg]": m, "l [m]": arm, "f [Hz]": spin, "Tp [s]": period})
    law = core.discover(table, constants=["g"])
    assert (law.scale.exponents["g"], law.unknown_constants[0].unit) == (-1, "kg m^2")
    assert all(need.needed for need in law.needs)
    assert "order of" not in notices(law)["unknown_constants"]


def test_laboratories_that_differ_less_than_rows_do_are_a_note():
    table, lab = drag(400), np.arange(400) % 20
    table["F [N]"] *= np.exp(np.linspace(-0.17, 0.17, 20)[lab]) * noise(400, 0.17)
    law = core.discover(table.assign(lab=[f"lab{i}" for i in lab]), output="F")
    assert "series_scatter" in notices(law) and "series_differ" not in notices(law)


def test_four_fluids_make_no_computed_column():
    random = np.random.default_rng(0)
    properties = np.exp(random.normal(size=(4, 4)))[np.arange(60) % 4]
    properties *= np.exp(np.outer(random.uniform(-1, 1, 60), [0.001, 0.004, 0.001, 0.0005]))
    table = pd.DataFrame(properties, columns=["a [m]", "b [m]", "c [m]", "e [m]"]).round(3)
    assert not computed_columns(core.prepare(table.assign(**{"y [m]": noise(60)})).sample)


def test_too_few_groups_are_not_blamed_on_the_units():
    pipe = TEXTBOOK[1]
    law = core.discover(pipe.table(150, 0.02, 0), units=pipe.units, groups=0)
    assert "fixed too low" in law.summary and "unit" not in " ".join(notices(law).values())


def test_ten_rows_state_their_noise_and_no_floor():
    a = np.linspace(0.25, 0.7, 10)
    table = pd.DataFrame({"a [m]": a, "b [m]": noise(10) / (1 / 0.15 - 1 / a)})
    error = core.discover(table, constants={"f": "0.15 m"}).error
    assert error.typical < 0.025 and error.floor is None


def test_the_error_on_a_new_series_is_that_of_new_series():
    pipe, layout = LABORATORY[8], Layout("", (4, 5, 6))
    law = core.discover(layout.table(pipe, 0), units=pipe.known.units)
    fresh = pd.concat([layout.table(pipe, seed) for seed in range(1, 6)])
    found = predict(law, fresh, pipe.known.units)
    misses = np.log(found.values / fresh["y"])[~found.outside]
    assert 0.5 < law.error.typical / np.sqrt(np.mean(misses**2)) < 2


def test_tiny_outputs_do_not_blow_up_the_error():
    x = np.random.default_rng(0).uniform(0.15, 2, 400)
    y = np.abs(np.tanh(x**3) + np.hypot(0.02, 0.04 * np.tanh(x**3)) * (noise(400, 1) - 1))
    assert core.discover(pd.DataFrame({"x [-]": x, "y [-]": y})).error.typical < 0.3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [0, -999, 1e200])
@pytest.mark.parametrize("end", ["idxmin", "idxmax"])
def test_one_impossible_output_is_an_outlier_at_either_end(value, end):
    table = drag()
    row = getattr(table["F [N]"], end)()
    table.loc[row, "F [N]"] = value
    law = core.discover(table)
    assert (law.verdict, law.outliers) == ("clear", (row + 1,))
    assert law.error.typical < 0.03 and "rows_fitted" not in notices(law)


def test_a_placeholder_among_degrees_is_an_outlier_whatever_their_origin():
    x = np.geomspace(0.1, 3, 30)
    table = pd.DataFrame({"x [-]": x, "T [°C]": 20 + 60 * np.exp(-x) * noise(30)})
    table.iloc[4, 1] = -999
    assert core.discover(table).outliers == (5,)


def test_a_column_near_the_largest_number_is_refused():
    with pytest.raises(core.InputError, match="too large"):
        core.discover(drag() * [1, 1, 1e300, 1e300, 1e300])


@pytest.mark.parametrize("seed", range(3))
def test_a_sparse_laminar_end_is_followed_or_flagged(seed):
    random = np.random.default_rng(seed)
    re = np.r_[np.geomspace(400, 900, 5), np.geomspace(3500, 3e5, 200)]
    f = np.where(re < 2300, 64 / re, 0.316 * re**-0.25) * random.normal(1, 0.02, 205)
    law = core.discover(pd.DataFrame({"Re [-]": re, "f [-]": f}))
    case = predict_case(law, {"Re": 500})
    assert case.outside[0] or case.values[0] == pytest.approx(64 / 500, rel=0.15)


def test_a_power_law_is_flagged_beyond_its_rows(beams):
    law = core.discover(beams()[0])
    usual = {"E": 7e10, "L": 0.5, "I": 4e-9, "F": 10}
    assert not predict_case(law, usual).outside[0]
    heavy = predict_case(law, usual | {"F": 1e5})
    assert heavy.outside[0] and "F lies outside" in " ".join(n.message for n in heavy.notices)
    model = scale_model(law, usual, {"F": 1e5}, [])
    assert model.notices[0].code == "outside_range" and "the model" in model.notices[0].message


def test_a_corner_that_two_groups_never_reached_is_flagged(tmp_path):
    along, across = np.random.default_rng(0).uniform(-1, 1, (2, 150))
    a, b = np.exp(2 * along + 0.6 * across), np.exp(2 * along - 0.6 * across)
    y = (1 + a) / (1 + np.log(b) ** 2) * noise(150)
    core.discover(pd.DataFrame({"a [-]": a, "b [-]": b, "y [-]": y})).save(tmp_path / "law.json")
    cases = pd.DataFrame({"a [-]": [5, 5], "b [-]": [5, 0.2]})
    assert predict(core.load(tmp_path / "law.json"), cases).outside.tolist() == [False, True]
