"""A law with a category, as format 2 stores it: y = √(T/m) / (2 L), times 1.4 if rough."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
from core.law.formulas import preferred
from core.law.prediction import predict, predict_case

CASE = {"m": "0.004 kg/m", "L": "0.5 m", "T": "40 N"}


@pytest.fixture(scope="module")
def strings():
    return core.load(Path(__file__).with_name("law-format-2.json"))


def test_each_value_has_its_factor(strings):
    smooth, rough = (predict_case(strings, CASE | {"finish": v}) for v in ("smooth", "rough"))
    assert (smooth.values[0], rough.values[0]) == pytest.approx((100, 140), rel=0.01)
    assert not rough.notices


def test_an_unseen_value_gets_the_mean_a_wider_interval_and_a_warning(strings):
    columns = {"m [kg/m]": 0.004, "L [m]": 0.5, "T [N]": 40.0, "finish": ["rough", "waxed"]}
    prediction = predict(strings, pd.DataFrame(columns))
    assert prediction.values[1] == pytest.approx(100 * 1.4**0.5, rel=0.01)
    assert prediction.lower[1] < 100 < prediction.lower[0] < 140 < prediction.upper[1]
    (notice,) = prediction.notices
    assert (notice.code, "data row 2" in notice.message) == ("category_unseen", True)
    absent = predict_case(strings, CASE)
    assert absent.upper == pytest.approx(prediction.upper[1])
    assert "finish is not given" in absent.notices[0].message


def test_the_formula_carries_the_factor(strings):
    formula, names = preferred(strings.formulas), {}
    assert formula.text.endswith(" * factor(finish)")
    exec(formula.python, names)
    values = names["law"](m=0.004, L=0.5, T=40, finish=np.array(["smooth", "rough"]))
    assert values == pytest.approx([100, 140], rel=0.01)


def test_the_new_parts_survive_saving(strings, tmp_path):
    strings.save(tmp_path / "law.json")
    assert core.load(tmp_path / "law.json") == strings
    assert (strings.series.count, strings.error.kind) == (24, "relative")
