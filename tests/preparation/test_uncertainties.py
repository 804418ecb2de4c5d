import numpy as np
import pandas as pd
import pytest

import core

T = np.linspace(2, 9, 12)


def prepared(extra, **options):
    columns = {"L [mm]": T**2, "U [m/s]": np.sqrt(T[::-1]), "t [ms]": T} | extra
    return core.prepare(pd.DataFrame(columns), **options)


@pytest.mark.parametrize(
    "header",
    ["t_err [ms]", "t_err", "sigma_t [ms]", "u(t)", "u(t) [ms]", "t std [ms]", "σ_t", "±t"],
)
def test_an_error_column_is_neither_the_output_nor_an_input(header):
    problem = prepared({header: T / 50})
    assert (problem.output, problem.inputs) == ("t", ("L", "U"))
    assert problem.sample.uncertainties["t"] == pytest.approx(T / 50e3)
    assert "uncertainties_used" in [notice.code for notice in problem.notices]


@pytest.mark.parametrize(("header", "values"), [("t_err [us]", 20 * T), ("t_err [%]", 2 + 0 * T)])
def test_an_error_column_may_have_another_unit(header, values):
    assert prepared({header: values}).sample.uncertainties["t"] == pytest.approx(T / 50e3)


@pytest.mark.parametrize(
    ("header", "values", "options"),
    [
        ("sigma_t [MPa]", T / 50, {}),
        ("sigma_t [ms]", 3 * T, {}),
        ("sigma_t [ms]", T / 50, {"roles": {"sigma_t": "input"}}),
    ],
    ids=["another dimension", "too large", "asked for"],
)
def test_a_variable_with_such_a_name_stays_one(header, values, options):
    problem = prepared({header: values}, output="t", **options)
    assert "sigma_t" in problem.inputs
    assert not problem.sample.uncertainties


@pytest.mark.parametrize("form", ["{} ± 0.05", "{}+/-5e-2", "{} +- 0,05", "{} ± 0.05 ms"])
def test_cells_with_a_spread(form):
    sample = prepared({"t [ms]": [form.format(round(t, 2)) for t in T]}).sample
    assert sample.y == pytest.approx(T.round(2) / 1e3)
    assert sample.uncertainties["t"] == pytest.approx(5e-5)


def test_a_spread_in_per_cent_and_a_cell_without_one():
    problem = prepared({"t [ms]": ["4.5", *(f"{t:.2f} ± 2 %" for t in T[1:])]})
    expected = T[1:].round(2) / 50e3
    assert problem.sample.uncertainties["t"] == pytest.approx([np.median(expected), *expected])
    assert (
        "data row 1" in next(n for n in problem.notices if n.code == "uncertainty_missing").message
    )


def test_the_option_takes_shares_values_and_columns():
    given = {"L": "0.05 mm", "U": "2 %", "t": "scatter"}
    found = prepared({"scatter [ms]": T / 10}, uncertainties=given).sample.uncertainties
    assert found["L"] == pytest.approx(5e-5)
    assert found["U"] == pytest.approx(0.02 * np.sqrt(T[::-1]))
    assert found["t"] == pytest.approx(T / 1e4)


def test_degrees_are_a_difference_and_derived_columns_inherit_their_sources():
    problem = prepared(
        {"hot [degC]": 60 + T, "hot_err [degC]": 0.3 + 0 * T, "cold [degC]": 20 - T},
        output="t",
        inputs=["L", "U", "dT"],
        derived={"dT": "hot - cold"},
        uncertainties={"cold": "0.4 K"},
    )
    assert problem.sample.uncertainties["dT"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [("much", "Give the name"), ("-1 %", "Give the name"), ("2 kg", "in a unit of t")],
)
def test_a_wrong_uncertainty_is_explained(text, message):
    with pytest.raises(core.InputError, match=message):
        prepared({}, uncertainties={"t": text})


@pytest.mark.parametrize("of", ["T", "L"])
def test_precise_rows_count_for_more(of):
    random = np.random.default_rng(0)
    share, length = np.where(np.arange(60) % 2, 0.15, 0.001), random.uniform(0.2, 2, 60)
    table = pd.DataFrame({"L [m]": length, "T [s]": 2 * np.pi * np.sqrt(length / 9.81)})
    truth, column = table.copy(), next(name for name in table if name.startswith(of))
    table[column] *= np.exp(share * random.normal(0.3, 1, 60))
    misses = []
    for each in (table, table.assign(**{f"{of}_err": share * table[column]})):
        law = core.discover(each, constants={"g": "9.81 m/s^2"})
        misses.append(np.abs(law.predict(truth) / truth["T [s]"] - 1).max())
    assert misses[1] < min(0.001, misses[0] / 4)
    assert not law.outliers


@pytest.mark.parametrize(
    ("upper", "lower", "sign"),
    [
        ("t upper error [ms]", "t lower error [ms]", 1),
        ("t_err_hi", "t_err_lo", 1),
        ("t err+", "t err-", -1),
        ("t_errplus", "t_errminus", -1),
        ("+err", "-err", 1),
        ("upper error [ms]", "lower error [ms]", 1),
    ],
)
def test_the_two_sides_of_an_uncertainty_give_their_mean(upper, lower, sign):
    problem = prepared({upper: 0.03 * T, lower: sign * 0.01 * T})
    assert (problem.output, problem.inputs) == ("t", ("L", "U"))
    assert problem.sample.uncertainties["t"] == pytest.approx(T / 50e3)


@pytest.mark.parametrize(("header", "code"), [("t_err", -999), ("t_err [ms]", -1), ("SD", 9999)])
def test_a_placeholder_in_an_error_column_is_a_gap(header, code):
    problem = prepared({header: np.where(T > 8, code, 0.1)})
    assert problem.sample.uncertainties["t"] == pytest.approx(np.full(12, 1e-4))
    assert "no uncertainty in data rows 11 and 12" in problem.notices[-1].message
