from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.planning.similarity import model_inputs, scale_model

SHIP = {"U": 10, "L": "100 m", "rho": 1000, "mu": "1 cP"}


@pytest.fixture(scope="module")
def law():
    """Resistance that depends on both the Froude and the Reynolds number."""
    ends = np.log([(0.5, 12), (1, 150), (800, 1200), (5e-4, 0.5)])
    speed, length, rho, mu = np.exp(np.random.default_rng(0).uniform(*ends.T, (200, 4))).T
    share = 30 * (rho * speed * length / mu) ** -0.3 + np.tanh(speed / np.sqrt(9.81 * length))
    columns = {"U [m/s]": speed, "L [cm]": 100 * length, "rho [kg/m^3]": rho, "mu [Pa*s]": mu}
    table = pd.DataFrame(columns | {"F [N]": rho * speed**2 * length**2 * share})
    return core.discover(table, constants={"g": "9.81 m/s^2"})


def settings(model):
    return {setting.name: setting.model for setting in model.settings}


def test_a_model_that_may_change_its_fluid_keeps_both_groups(law):
    model = scale_model(law, SHIP, {"L": "4 m"}, ["U", "mu"])
    assert model.possible and all(group.equal for group in model.groups)
    assert settings(model) == pytest.approx({"U": 2, "L": 400, "rho": 1000, "mu": 8e-6, "g": 9.81})
    assert model.factor == pytest.approx(25**3)
    assert "U to 2 m/s" in model.summary and "15625 times" in model.summary
    assert [variable.name for variable in model_inputs(law)] == list(settings(model))


def test_in_the_same_water_froude_and_reynolds_conflict(law):
    model = scale_model(law, SHIP, {"L": "4 m"}, ["U"])
    assert (model.possible, model.conflicts, model.factor) == (False, (0, 1), None)
    assert [group.equal for group in model.groups] == [True, False]
    assert "cannot both keep" in model.summary and "mu or g change" in model.summary


def test_a_constant_can_be_adjusted_as_in_a_centrifuge(law):
    model = scale_model(law, SHIP, {"L": "50 m"}, ["U", "g"])
    assert (settings(model)["U"], settings(model)["g"]) == pytest.approx((20, 8 * 9.81))


def test_more_freedom_than_needed_is_pointed_out(law):
    model = scale_model(law, SHIP, {"L": "4 m"}, ["U", "mu", "rho"])
    assert model.possible and "not_unique" in [notice.code for notice in model.notices]


def test_nothing_changed_is_its_own_model(law):
    model = scale_model(law, SHIP, {}, [])
    assert model.possible and model.factor == 1


@pytest.mark.parametrize(
    ("full", "fixed", "free", "message"),
    [
        ({"U": 10}, {}, [], "lacks L, rho and mu"),
        (SHIP, {"L": 1}, ["L"], "both given and adjustable"),
        (SHIP, {"L": 0}, ["U"], "above zero"),
        (SHIP, {"L": "4 s"}, ["U"], "L is in s"),
        (SHIP, {}, ["speed"], "speed is not an input"),
    ],
)
def test_bad_requests_are_refused(law, full, fixed, free, message):
    with pytest.raises(core.InputError, match=message):
        scale_model(law, full, fixed, free)


def test_there_is_no_model_without_a_law(law):
    with pytest.raises(core.InputError, match="No law"):
        scale_model(replace(law, verdict="no_law"), SHIP, {}, [])
