import json
from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from benchmarks.accuracy import KEYHOLE
from benchmarks.laws import TEXTBOOK
from core.algebra.spans import largest_angle

DRAG, WAVES = TEXTBOOK[0], TEXTBOOK[6]
TABLE = DRAG.table(120, 0.02, 0)


def essence(law):
    groups = sorted(sorted(group.exponents.items()) for group in law.groups)
    return groups, law.scale.exponents, law.verdict


def test_the_json_has_the_promised_keys():
    document = core.discover(TABLE, units=DRAG.units).to_dict()
    assert json.loads(json.dumps(document, allow_nan=False)) == document
    assert document["format"] == 1
    assert document["inputs"] == ["U", "d", "rho", "mu", "g", "sigma"]
    assert (document["output"], document["rows_used"], document["r2_of"]) == ("y", 120, "log")
    assert (document["output_scale"], document["scale_exact"]) == ({"U": 2, "d": 2, "rho": 1}, True)
    assert (document["verdict"], document["alternatives"]) == ("clear", [])
    assert document["formula"].startswith("y = ")
    assert "U*d*rho/mu" in document["formula"]
    (group,) = document["groups"]
    assert group["exponents"] == {"U": 1, "d": 1, "rho": 1, "mu": -1}
    assert (group["exact"], group["name"], group["gamma"]) == (True, "Reynolds number", [1, 0, 0])
    for name, (lower, upper) in group["interval"].items():
        assert lower <= group["estimate"][name] <= upper
        assert group["estimate"][name] == pytest.approx(group["exponents"].get(name, 0), abs=0.1)


def test_the_same_seed_gives_the_same_law():
    first, second = (core.discover(TABLE, units=DRAG.units, seed=5) for _ in range(2))
    assert first == second


def test_results_cannot_be_changed():
    discovery = core.analyse(core.prepare(TABLE, units=DRAG.units))
    with pytest.raises(FrozenInstanceError):
        discovery.law.verdict = "clear"
    with pytest.raises(ValueError, match="read-only"):
        discovery.predicted[0] = 0


@settings(max_examples=5)
@given(st.permutations(list(WAVES.inputs)))
def test_the_order_of_the_columns_does_not_matter(order):
    table = WAVES.table(150, 0.02, 0)
    law = core.discover(table[[*order, "y"]], units=WAVES.units)
    assert essence(law) == essence(core.discover(table, units=WAVES.units))
    assert law.verdict == "clear"


@settings(max_examples=5)
@given(
    st.sampled_from([("cm/s", 0.01), ("ft/s", 0.3048), ("km/h", 1 / 3.6)]),
    st.sampled_from([("mN", 1e-3), ("dyn", 1e-5), ("kN", 1e3)]),
)
def test_the_units_do_not_matter(speed, force):
    table = TABLE.assign(U=TABLE["U"] / speed[1], y=TABLE["y"] / force[1])
    units = DRAG.units | {"U": speed[0], "y": force[0]}
    law, in_si = core.discover(table, units=units), core.discover(TABLE, units=DRAG.units)
    assert essence(law) == essence(in_si)
    predicted = law.predict(table, units=units) * force[1]
    assert predicted == pytest.approx(in_si.predict(TABLE, units=DRAG.units), rel=0.01)


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_any_table_gets_dimensionless_groups_or_a_refusal(seed):
    random = np.random.default_rng(seed)
    rows, names = int(random.choice([9, 20, 60])), "abcde"[: random.integers(2, 6)]
    units = {name: str(random.choice(["m", "m", "s", "m/s", "1"])) for name in names}
    logs = random.normal(0, random.choice([0, 0.01, 0.5, 2], len(names)), (rows, len(names)))
    along = logs @ random.uniform(-1, 1, len(names))
    y = [np.exp(along), np.sin(along), np.maximum(along, 0), -np.cosh(along)][random.integers(4)]
    table = pd.DataFrame(np.exp(logs), columns=list(names)).assign(y=y)
    try:
        discovery = core.analyse(core.prepare(table, units=units | {"y": units["a"]}, output="y"))
    except core.InputError:
        return
    law = discovery.law
    json.dumps(law.to_dict(), allow_nan=False)
    wanted = [(group.exponents, {}) for group in law.groups]
    for exponents, dimension in [*wanted, (law.scale.exponents, law.output.dimension.to_dict())]:
        for label in ("length", "time"):
            variables = (*law.inputs, *law.unknown_constants)
            total = sum(exponents.get(v.name, 0) * v.dimension[label] for v in variables)
            assert total == pytest.approx(dimension.get(label, 0), abs=1e-5 if law.lifted else 1e-9)


def test_the_count_and_the_scale_can_be_fixed():
    assert len(core.discover(TABLE, units=DRAG.units, groups=2).groups) == 2
    assert core.discover(TABLE, units=DRAG.units, groups=0).groups == ()
    viscous = {"U": 1, "d": 1, "mu": 1}
    assert core.discover(TABLE, units=DRAG.units, scale=viscous).scale.exponents == viscous
    with pytest.raises(core.InputError, match="form only 3"):
        core.discover(TABLE, units=DRAG.units, groups=4, unknown_constants=False)


def test_large_exponents_are_exact_where_gamma_is_simple():
    made = core.generate(preset="tutorial-one", basis="integer", low=0.99, high=1.0, noise=0.01)
    (group,) = core.analyse(made.sample).law.groups
    assert group.exact
    assert [abs(entry) for entry in group.gamma] == [1, 1, 0]


@pytest.mark.parametrize("optimizer", ["ensemble", "pattern"])
def test_the_tutorials_method_on_the_keyhole_table(shared, optimizer):
    table, matrix = shared / "data/keyhole.csv", shared / "data/keyhole.dimensions.csv"
    law = core.discover(table, dimensions=matrix, method="tutorial", optimizer=optimizer)
    assert largest_angle(law.model.groups, [list(KEYHOLE.values())]) < 4
    assert law.r2 >= 0.95
    assert (law.groups[0].exact, law.verdict) == (False, "ambiguous")


def test_tied_material_properties_are_named(shared):
    law = core.discover(
        shared / "data/keyhole.csv",
        dimensions=shared / "data/keyhole.units.csv",
        output="e*",
        inputs=[*KEYHOLE, "Tv-T0", "Lm", "Lv"],
    )
    (message,) = (notice.message for notice in law.notices if notice.code == "tied_inputs")
    assert all(name in message for name in ("cp", "Tl-T0", "Tv-T0", "Lm", "Lv"))
    assert "etaP" not in message


def test_progress_rises_to_one_and_can_cancel():
    steps = []
    core.discover(TABLE, units=DRAG.units, progress=steps.append)
    fractions = [step.fraction for step in steps]
    assert np.diff(fractions).min() > -1e-12
    assert fractions[-1] == 1
    assert any(len(step.losses) == 20 for step in steps)

    def cancel(step):
        if step.losses:
            raise core.Cancelled

    with pytest.raises(core.Cancelled):
        core.discover(TABLE, units=DRAG.units, progress=cancel)


def test_wrong_options_are_explained():
    with pytest.raises(TypeError, match="Did you mean members"):
        core.discover(TABLE, units=DRAG.units, member=3)
    with pytest.raises(core.InputError, match="members is 0"):
        core.discover(TABLE, units=DRAG.units, members=0)
    with pytest.raises(core.InputError, match="integers, halves, quarters"):
        core.discover(TABLE, units=DRAG.units, grid="thirds")
