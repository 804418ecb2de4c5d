import numpy as np
import pytest

import core
from benchmarks.laws import TEXTBOOK
from core.inference.link import fresh_fit
from core.inference.ridge import Chart
from core.inference.target import direct_target, first_target
from core.law.model import Scatter
from core.search.whitening import make_frame


@pytest.mark.parametrize("kind", ["logarithmic", "one-signed", "signed"])
def test_the_jacobian_matches_finite_differences(kind):
    known = TEXTBOOK[0]
    table = known.table(50, 0.02, 0)
    table["y"] -= table["y"].median() * (kind == "signed")
    basis = core.find_basis(core.prepare(table, units=known.units))
    frame = make_frame(basis, core.Settings())
    target = first_target(frame)
    if kind == "one-signed":
        target = direct_target(frame, Scatter(1.0, table["y"].median()), frame.sample.y)
    random = np.random.default_rng(0)
    span = random.standard_normal((2, frame.size))
    fit = fresh_fit(target, span, frame.trend, random, turn=True, slide=True, steps=3)
    chart = Chart(target, fit.ridge, turn=True, slide=True)
    point = chart.start + 0.02 * random.standard_normal(len(chart.start))

    steps = 1e-6 * np.eye(len(point))
    numeric = np.array([chart.predict(point + s) - chart.predict(point - s) for s in steps]) / 2e-6
    predicted = chart.predict(point).copy()
    assert chart.jacobian(point, np.ones(50)) == pytest.approx(numeric, rel=1e-4, abs=1e-6)
    assert chart.ridge_at(point).predict(target) == pytest.approx(predicted)
