from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from core.base.dimension import Dimension
from core.base.sample import Sample, Variable
from core.formula.regimes import find_regimes
from core.law.model import Model, Scatter


def slopes(regimes):
    return [regime.slope for regime in regimes if regime.kind == "power_law"]


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("curve", "ends", "expected"),
    [
        (lambda p: np.where(p < 2300, 64 / p, 0.316 * p**-0.25), (100, 1e5), [-1, -0.25]),
        (lambda p: p / (1 + p), (1e-3, 1e3), [1, 0]),
        (lambda p: -np.maximum(p, p**2), (0.05, 20), [1, 2]),
        (lambda p: np.clip(p, 1e20, 1e22) ** 0.5, (1e18, 1e24), [0, 0.5, 0]),
        (lambda p: 24 / p + 6 / (1 + p**0.5) + 0.4, (1e-3, 1e6), [-1, 0]),
        (lambda p: 0.1 + 0.4 / (1 + p**8), (0.01, 100), [0, 0]),
    ],
)
def test_straight_stretches_are_found(curve_case, curve, ends, expected, seed, noise):
    sample, model = curve_case(lambda p: np.abs(curve(p)), ends, noise=noise, rows=150, seed=seed)
    sample = Sample(
        sample.inputs, sample.output, sample.x, np.copysign(sample.y, curve(1.0)), sample.rows
    )
    regimes = find_regimes(sample, model)
    assert slopes(regimes) == pytest.approx(expected, abs=0.06)
    assert all(regime.kind == "transition" for regime in regimes[1::2])
    middle = np.sqrt(regimes[0].low * regimes[0].high)
    assert regimes[0].coefficient * middle ** regimes[0].slope == pytest.approx(curve(middle), 0.06)


@pytest.mark.parametrize("noise", [0, 0.02, 0.1])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("curve", "ends"),
    [
        (lambda p: 3 * p**0.7, (0.01, 100)),
        (lambda p: 2 + p + 2 * p**2, (0.3, 3)),
        (lambda p: np.exp(-(np.log(p) ** 2) / 4), (0.02, 50)),
        (lambda p: p / (1 + p), (0.1, 10)),
        (lambda p: np.exp(-p), (0.1, 5)),
        (np.sin, (0.1, 6)),
    ],
)
def test_one_power_law_or_a_smooth_bend_has_none(curve_case, curve, ends, seed, noise):
    assert find_regimes(*curve_case(curve, ends, noise=noise, seed=seed)) == ()


def test_pipe_flow_turns_turbulent(shared):
    table = pd.read_csv(shared / "data" / "pipe_friction.csv").drop([21, 155, 186, 221])
    speed, bore, _, density, viscosity, _, stress = table.iloc[:, 1:].to_numpy().T
    x = (density * speed * bore / (viscosity / 100))[:, None]
    inputs, output = (Variable("Re", Dimension()),), Variable("f", Dimension())
    sample = Sample(inputs, output, x, stress / density / speed**2, np.arange(len(x)))
    model = Model((0,), ((1,),), SimpleNamespace(signed=None), Scatter(0))
    laminar, transition, turbulent = find_regimes(sample, model)
    assert laminar.slope == pytest.approx(-1, abs=0.12)
    assert turbulent.slope == pytest.approx(-0.25, abs=0.03)
    assert 1800 < transition.low < transition.high < 4500
