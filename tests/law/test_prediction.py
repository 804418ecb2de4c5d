import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.law.prediction import asked_inputs, predict, predict_case

CASE = {"U": 1, "d": 20, "rho": 1000, "mu": 0.01}


def codes(prediction):
    return [notice.code for notice in prediction.notices]


def test_only_the_inputs_that_the_law_uses_are_asked_for(law):
    assert [variable.name for variable in asked_inputs(law)] == list(CASE)


def test_any_units_give_the_same_answer_in_the_outputs_own(law):
    table = pd.DataFrame({"mu [cP]": [10], "d [cm]": [2], "U": [3.6], "rho [g/cm3]": [1]})
    filed = predict(law, table, {"U": "km/h", "L": "m"})
    typed = predict_case(law, CASE | {"d": "2 cm", "L": "3 m"})
    assert (filed.output, filed.unit, codes(filed)) == ("F", "mN", [])
    assert filed.values == pytest.approx(typed.values)
    assert filed.values == pytest.approx([164.8], rel=0.02)
    assert filed.lower < filed.values < filed.upper


def test_a_column_without_a_unit_is_read_as_in_training_with_a_warning(law):
    with pytest.warns(UserWarning, match="training"):
        values = law.predict(pd.DataFrame([CASE]))
    assert values == pytest.approx(predict_case(law, CASE).values)


def test_rows_that_are_unusable_or_outside_keep_their_places(law):
    table = pd.DataFrame([CASE] * 4).assign(U=[1, np.nan, 5000, -1])
    prediction = predict(law, table)
    document = json.loads(json.dumps(prediction.to_dict(), allow_nan=False))
    assert [value is None for value in document["values"]] == [False, True, False, True]
    assert document["outside"] == [False, False, True, False]
    assert "data row 3," in prediction.notices[codes(prediction).index("outside_range")].message


@pytest.mark.parametrize(
    ("change", "message"),
    [({"U": -1}, "above zero"), ({"d": "3 kg"}, "d is in kg"), ({"rh": 1}, "Did you mean rho")],
)
def test_a_bad_typed_value_is_refused(law, change, message):
    with pytest.raises(core.InputError, match=message):
        predict_case(law, CASE | change)


def test_an_ambiguous_law_says_so(law):
    assert codes(predict_case(replace(law, verdict="ambiguous"), CASE)) == ["ambiguous"]


def test_with_no_law_the_prediction_is_the_mean_and_says_so():
    values = np.random.default_rng(0).uniform(1, 2, (80, 3))
    table = pd.DataFrame(values, columns=["a [m]", "b [m]", "y [1]"])
    prediction = predict(core.discover(table), table)
    assert "no_law" in codes(prediction)
    assert prediction.values == pytest.approx(values[:, 2].mean())


def test_intervals_cover_fresh_rows_of_an_output_in_celsius():
    rng = np.random.default_rng(0)
    start, time, constant = rng.uniform((20, 1, 5), (300, 10, 20), (2300, 3)).T
    kelvin = (start + 273.15) * (1 + np.exp(-time / constant)) * rng.normal(1, 0.02, 2300)
    columns = {"T0 [°C]": start, "t [s]": time, "tau [s]": constant, "T [°C]": kelvin - 273.15}
    table = pd.DataFrame(columns)
    prediction = predict(core.discover(table[:300]), table[300:])
    fresh = table["T [°C]"][300:]
    assert 0.9 < np.mean((prediction.lower < fresh) & (fresh < prediction.upper)) < 0.99
