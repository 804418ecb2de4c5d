import numpy as np
import pandas as pd
import pytest
from scipy.special import erfc

import core
from benchmarks.accuracy import is_exact
from core.law.prediction import predict_case
from core.planning.experiments import propose_runs
from core.report import render_report
from core.studies import advise, would_find


def codes(law):
    return {notice.code for notice in law.notices}


@pytest.fixture(scope="module")
def wall():
    """Computed concentrations at and beside a wall."""
    x, t = np.meshgrid(np.arange(15.0), [3.0, 8, 20, 50])
    c = 0.2 + erfc(x / 2 / np.sqrt(1.2 * t)) + np.random.default_rng(0).normal(0, 0.004, x.shape)
    table = pd.DataFrame({"x [mm]": x.ravel(), "t [s]": t.ravel(), "c [1]": c.ravel()})
    return core.analyse(
        core.prepare(table, constants={"D": "1.2 mm^2/s"}, uncertainties={"x": "0.01 mm"})
    )


def test_rows_at_zero_are_used_and_predicted(wall, tmp_path):
    law = wall.law
    assert is_exact(law, [{"x": 2, "t": -1, "D": -1}])
    assert (law.rows_used, law.outliers, "zeros_used" in codes(law)) == (60, (), True)
    law.save(tmp_path / "law.json")
    prediction = predict_case(core.load(tmp_path / "law.json"), {"x": "0 mm", "t": "10 s"})
    assert (prediction.values[0], prediction.outside[0]) == (pytest.approx(1.2, abs=0.01), False)


def test_what_is_done_with_a_law_copes_with_a_range_from_zero(wall):
    runs = propose_runs(wall.law, count=4, sample=wall.sample).to_frame()
    assert np.isfinite(runs.select_dtypes("number")).all(axis=None)
    assert "inf" not in str(advise(wall))
    assert "The law of c" in render_report(wall)
    assert len(would_find(wall.law, runs=30, noise=0.01, seeds=1, workers=1).table) == 1


def test_rows_where_the_output_is_zero_too_tell_nothing():
    speed, t = np.repeat([1.0, 2, 5, 10], 10), np.tile(np.arange(10.0), 4)
    x = speed * t * np.random.default_rng(0).normal(1, 0.02, 40)
    law = core.discover(pd.DataFrame({"v [m/s]": speed, "t [s]": t, "x [m]": x}))
    assert (law.scale.exponents, law.rows_used, law.error.kind) == (
        {"v": 1, "t": 1},
        36,
        "relative",
    )
    assert "rows_dropped" in codes(law)
    assert predict_case(law, {"v": 2, "t": 0}).values[0] == pytest.approx(0, abs=0.01)


def test_a_zero_that_the_law_cannot_reach_is_named():
    random = np.random.default_rng(0)
    length, speed = random.uniform(1, 10, (2, 40))
    t = length / speed * random.normal(1, 0.02, 40)
    speed[6] = 0
    law = core.discover(pd.DataFrame({"L [m]": length, "v [m/s]": speed, "t [s]": t}))
    assert (law.scale.exponents, law.outliers) == ({"L": 1, "v": -1}, (7,))
