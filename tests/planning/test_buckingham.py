import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.base.dimension import Dimension
from core.planning.buckingham import split_variables
from core.planning.first_runs import plan_runs
from core.units import QUANTITIES

DRAG = {"F": "N", "U": "m/s", "d": "mm", "rho": "kg/m3", "mu": "mPa s"}
SHIP = DRAG | {"g": "m/s2", "sigma": "N/m"}
RANGES = {"U": "0.1 to 2", "d": "1 mm to 2 cm", "rho": (800, 1300), "mu": "1 to 100"}


def test_the_drag_of_a_sphere():
    found = core.find_groups(DRAG, output="F").to_dict()
    reynolds = {"exponents": {"U": 1, "d": 1, "rho": 1, "mu": -1}, "name": "Reynolds number"}
    assert (found["groups"], found["output_scale"]) == ([reynolds], {"U": 2, "d": 2, "rho": 1})
    assert {"U": 1, "d": 1, "mu": 1} in [each["output_scale"] for each in found["others"]]
    assert len(core.find_groups(DRAG).groups) == 2


def test_repeating_variables_give_their_own_set():
    assert all(group.name for group in core.find_groups(SHIP, output="F").groups)
    found = core.find_groups(SHIP, output="F", repeating=["rho", "U", "d"])
    assert [each.name.split()[0] for each in found.groups] == ["Reynolds", "Froude", "Weber"]


def test_a_pendulum_has_no_group():
    found = core.find_groups({"T": "s", "L": "m", "g": "m/s^2", "m": "kg"}, output="T")
    assert (found.groups, found.output_scale) == ((), {"L": 0.5, "g": -0.5})


@given(st.lists(st.sampled_from(QUANTITIES), min_size=1, max_size=7))
def test_every_set_is_dimensionless_independent_and_complete(quantities):
    found = core.find_groups({f"x{i}": each.unit for i, each in enumerate(quantities)})
    labels = sorted({label for each in quantities for label, _ in each.dimension.powers})
    rank = np.linalg.matrix_rank([[float(q.dimension[k]) for k in labels] for q in quantities])
    for each in (found, *found.others):
        powers = [[g.exponents.get(v.name, 0) for v in found.inputs] for g in each.groups]
        assert (
            len(powers)
            == len(quantities) - rank
            == (np.linalg.matrix_rank(powers) if powers else 0)
        )
        for row in powers:
            product = Dimension()
            for quantity, power in zip(quantities, row, strict=True):
                product *= quantity.dimension**power
            assert not product


@pytest.mark.parametrize(
    ("variables", "options", "cause"),
    [
        ({}, {}, "Give 1 to"),
        ({"U": ""}, {}, "a name and a unit"),
        ({"T": "C"}, {}, "can mean"),
        (DRAG, {"output": "x"}, "x is not one of"),
        ({"F": "N", "U": "m/s"}, {"output": "F"}, "No product of U"),
        (DRAG, {"repeating": ["U", "d", "rho", "mu"]}, "cannot all repeat"),
    ],
)
def test_a_fault_is_named(variables, options, cause):
    with pytest.raises(core.InputError, match=cause):
        core.find_groups(variables, **options)


def test_a_typed_list():
    assert split_variables("U = m/s\n\nmu [Pa s]; n=1") == {"U": "m/s", "mu": "Pa s", "n": "1"}


@pytest.mark.parametrize(
    "text",
    [
        "F (N)\nT(wall) (K)\nk(W/(m K))",
        "F: N\nT(wall): K\nk: W/(m K)",
        "Variable\tUnit\nF\tN\nT(wall)\t[K]\nk\tW/(m K)",
        "F [N]\tT(wall) [K]\tk (W/(m K))",
        "F\tT(wall)\tk\nN\tK\tW/(m K)",
    ],
)
def test_a_list_in_other_spellings_and_as_pasted_cells(text):
    assert split_variables(text) == {"F": "N", "T(wall)": "K", "k": "W/(m K)"}


def test_planned_runs_vary_the_groups_independently_and_find_the_law():
    found = core.find_groups(SHIP, output="F", repeating=["rho", "U", "d"])
    plan = plan_runs(found, RANGES | {"g": "9.81", "sigma": "0.02 to 0.07"})
    table = plan.table.copy()
    assert not plan.notices and len(table) == 90 and table["F [N]"].isna().all()
    assert table["d [mm]"].between(1, 20).all() and set(table["g [m/s2]"]) == {9.81}
    x = table.iloc[:, :-1].to_numpy() * [each.factor for each in found.inputs]
    powers = np.array([[g.exponents.get(v.name, 0) for v in found.inputs] for g in found.groups])
    logs = np.log(x) @ powers.T
    assert np.abs(np.corrcoef(logs.T) - np.eye(3)).max() <= 0.3
    table["F [N]"] = x[:, 2] * (x[:, 0] * x[:, 1]) ** 2 * (0.4 + 24 / np.exp(logs[:, 0]))
    assert [each.name for each in core.discover(table).groups] == ["Reynolds number"]


def test_groups_that_cannot_vary_apart_are_named():
    fixed = {"d": 5, "rho": 1000, "mu": 1, "g": 9.81, "sigma": 0.07}
    plan = plan_runs(
        core.find_groups(SHIP, output="F", repeating=["rho", "U", "d"]), RANGES | fixed
    )
    assert [notice.code for notice in plan.notices] == ["groups_tied"]
