import numpy as np
import pandas as pd
import pytest

import core
from benchmarks import accuracy
from benchmarks.laws import TEXTBOOK
from benchmarks.layouts import LABORATORY, Layout
from core.examples import find_example
from core.law.formulas import preferred
from core.law.prediction import predict
from core.planning.similarity import scale_model
from core.report import law_latex, render_report
from core.saving.analysis import File, Setup, pack, revive, unpack
from core.studies import would_find

SPHERES = find_example("one-liquid").path


@pytest.fixture(scope="module")
def found():
    return core.analyse(core.prepare(SPHERES))


@pytest.mark.parametrize("lab", LABORATORY[:8], ids=lambda lab: lab.name)
def test_one_material_with_its_properties_unrecorded(lab):
    assert accuracy.one_material(lab, 1).right


def test_the_constants_stand_in_the_products_and_say_what_they_could_be(found):
    document = found.law.to_dict()
    assert document["groups"][0]["exponents"] == {"U": 1, "d": 1, "C1": -1}
    first = document["unknown_constants"][0]
    assert first["dimensions"] == {"length": 2, "time": -1}
    assert first["could_be"] == ["kinematic viscosity", "diffusivity"]
    assert 1 < first["value"] / (0.02 / 1100) < 300  # The curve bends at such a Reynolds number.
    assert document["output_scale"] == {"U": 2, "d": 2, "C2": 1}
    assert document["unknown_constants"][1]["could_be"] == ["density"]
    assert 0.015 < document["error"]["floor"] <= document["error"]["rows"] < 0.035


def test_giving_them_closes_the_law_and_names_the_group():
    law = core.discover(SPHERES, constants={"rho": "1100 kg/m^3", "nu": "18 cSt"})
    assert (law.groups[0].name, law.unknown_constants) == ("Reynolds number", ())


def test_a_recorded_constant_is_used_before_an_unknown_one():
    law = core.discover(SPHERES, constants={"rho": "1100 kg/m^3"})
    assert [each.unit for each in law.unknown_constants] == ["m^2/s"]
    assert law.scale.exponents["rho"] == 1
    table = pd.read_csv(SPHERES)
    assert predict(law, table).values == pytest.approx(table.iloc[:, -1], rel=0.1)


def test_the_curve_the_formula_and_a_saved_copy_predict_alike(found, tmp_path):
    law, table, names = found.law, pd.read_csv(SPHERES), {}
    law.save(tmp_path / "law.json")
    prediction = predict(core.load(tmp_path / "law.json"), table)
    assert prediction.values == pytest.approx(table.iloc[:, -1], rel=0.1)
    assert [notice.code for notice in prediction.notices] == ["unknown_constants"]
    formula = preferred(law.formulas)
    exec(formula.python, names)
    given = dict(zip(found.sample.names, found.sample.x.T, strict=True))
    assert names["law"](**given) == pytest.approx(found.sample.y, rel=1.2 * formula.worst)
    assert formula.worst < 0.15
    setup, result = unpack(File("a", pack(Setup(File("a.csv", SPHERES.read_bytes())), found)))
    revived = revive(result, core.prepare(setup.table.data).sample)
    assert "constants are missing" in render_report(revived)
    assert "An unknown constant" in law_latex(revived.law)


def test_a_scale_model_must_share_them(found):
    model = scale_model(found.law, {"d": "20 mm", "U": "0.1 m/s"}, {"d": "5 mm"}, ["U"])
    assert [each.model for each in model.settings if each.name == "U"] == [
        pytest.approx(40)
    ]  # cm/s
    assert "must share C1 and C2" in model.summary
    with pytest.raises(core.InputError, match="unknown constants"):
        would_find(found.law)


def test_they_can_be_forbidden():
    with pytest.raises(core.InputError, match="a density"):
        core.discover(SPHERES, unknown_constants=False)


def test_a_fish_lacks_a_density_and_a_planet_no_such_thing():
    random = np.random.default_rng(0)
    length = random.uniform(0.1, 0.8, 30)
    fish = pd.DataFrame({"L [m]": length, "m [kg]": 11 * length**3 * random.normal(1, 0.05, 30)})
    (constant,) = core.discover(fish).unknown_constants
    assert (constant.could_be, constant.value) == (("density",), pytest.approx(11, rel=0.05))
    axis = np.geomspace(0.39, 39, 9)
    planets = pd.DataFrame({"a [au]": axis, "T [year]": axis**1.5 * random.normal(1, 0.003, 9)})
    law = core.discover(planets)
    assert (law.verdict, law.scale.exponents["a"]) == ("clear", 1.5)
    assert law.unknown_constants[0].unit == "m^3/s^2"


def test_a_poor_closed_law_gives_way():
    known = LABORATORY[3].known
    table = Layout("", (1, 5, 12)).table(LABORATORY[3], 0).drop(columns="mu")
    units = {name: known.units[name] for name in table}
    law = core.discover(table, units=units, constants=["g"])
    assert accuracy.is_exact(law, [{"U": 1, "d": 1}], known.scale)
    assert [each.unit for each in law.unknown_constants] == ["m^2/s"]


def test_a_small_smooth_misfit_makes_a_simple_power_an_estimate_and_no_curve():
    """As with the radii of a blast, which fall behind t^(2/5) towards the end."""
    t = np.geomspace(2e-4, 6e-2, 25)
    radius = 580 * t**0.4 * (1 - 0.04 * (t / 6e-2) ** 0.7)
    radius *= np.random.default_rng(0).normal(1, 0.003, 25)
    law = core.discover(pd.DataFrame({"t [s]": t, "R [m]": radius}))
    assert (law.verdict, law.scale.exponents["t"], law.groups) == (
        "ambiguous",
        pytest.approx(0.4, abs=0.01),
        (),
    )


def test_no_units_at_all_is_a_way_out():
    table = pd.read_csv(SPHERES).set_axis(["d", "U", "F"], axis=1)
    (choice,) = (c for c in core.prepare(table).refusals[0].choices if "no units" in c.label)
    law = core.discover(table, **{choice.option: {choice.key: choice.value}})
    assert accuracy.is_exact(law, [{"U": 1, "d": 1}], {"U": 2, "d": 2})
    assert not law.unknown_constants


def test_no_law_says_whether_anything_predicts():
    known = TEXTBOOK[4]
    table = known.table(150, 0.02, 0)
    shuffled = table.assign(y=np.random.default_rng(0).permutation(table["y"]))
    assert "Nor does any other function" in core.discover(shuffled, units=known.units).summary
    units = {name: unit for name, unit in known.units.items() if name != "k"}
    law = core.discover(
        table.drop(columns="k").assign(y=table["h"] ** 0.3), units=units, unknown_constants=False
    )
    assert law.verdict == "no_law"
    assert "Other functions of them do" in law.summary
    assert law.error.floor < law.error.rows / 3


def test_a_curve_through_a_few_specimens_is_not_clear():
    """The tubes' unrecorded lengths happen to follow their radii."""
    capillary = LABORATORY[1]
    table = Layout("", (4, 5, 6), unrecorded=True).table(capillary, 7312)
    law = core.discover(table, units={name: capillary.known.units[name] for name in table})
    assert law.verdict == "ambiguous"
    assert {"series_differ", "thin_support"} & {notice.code for notice in law.notices}


def test_a_curve_of_five_points_with_an_unknown_constant_is_doubted():
    r, dp = np.repeat([1.0, 2, 4, 8, 16], 8), np.tile(np.geomspace(1, 30, 8), 5)
    flow = dp * r**3 * (1 + r / 4) ** 2 * np.random.default_rng(0).normal(1, 0.01, 40)
    law = core.discover(pd.DataFrame({"r [mm]": r, "dp [kPa]": dp, "Q [mL/s]": flow}), series=[])
    assert law.verdict == "ambiguous"
    assert "thin_support" in {notice.code for notice in law.notices}


@pytest.mark.parametrize("seed", range(3))
def test_free_exponents_that_only_pass_through_three_materials_do_not_lead(seed):
    """As with keyholes in three alloys: each material is off by a factor that nothing records."""
    drag = LABORATORY[3]
    table = Layout("", (3, 6, 6)).table(drag, seed)
    table["y"] *= np.repeat([1.0, 1.3, 0.8], 36)
    assert not core.discover(table, units=drag.known.units).lifted
