from dataclasses import replace

import numpy as np
import pytest

import core
from benchmarks.laws import TEXTBOOK
from core.base.sample import Label
from core.inference.model.design import Design
from core.inference.model.link import fresh_fit
from core.inference.model.response import direct_response, first_response
from core.law.model import Scatter
from core.search.whitening import whiten


@pytest.mark.parametrize("kind", ["logarithmic", "one-signed", "signed"])
def test_the_jacobian_matches_finite_differences(kind, jacobians):
    known = TEXTBOOK[0]
    table = known.table(50, 0.02, 0)
    table["y"] -= table["y"].median() * (kind == "signed")
    basis = core.find_basis(core.prepare(table, units=known.units))
    data = whiten(basis, core.Settings())
    design = Design(categories=(Label("finish", ("rough", "smooth"), np.arange(50) % 2),))
    response = first_response(data, design)
    if kind == "one-signed":
        response = direct_response(data, design, Scatter(1.0, table["y"].median()), data.sample.y)
    random = np.random.default_rng(0)
    span = random.standard_normal((2, data.size))
    fit = fresh_fit(response, span, data.trend, fit_span=True, fit_scale=True, steps=3)
    found, expected = jacobians(fit)
    assert found == expected
    found, expected = jacobians(replace(fit, powers=fit.across[:1]))
    assert found == expected
