"""What is typed is kept, what is asked can be answered, and what matters is not folded away."""

import numpy as np
import pandas as pd
import pytest

from core.examples import find_example
from core.saving.analysis import File, Setup
from ui import matrix

DRAG = pd.read_csv(find_example("sphere-drag").path)


def number(app):
    return float(app.metric[0].value.replace(",", "").split()[0])


def test_the_typed_list_outlasts_a_slip_a_table_and_a_reload(app):
    listed = "F (N)\nU: m/s\nd = mm\nrho = kg/m3"
    app.open("dimensional_analysis").set("text_area", "Your variables", listed)
    app.set("selectbox", "The output", "F").set("text_input", "U [m/s]", "1 to 5")
    app.set("text_area", "Your variables", f"{listed}\nmu = mPaa s").click("mu is in mPa s")
    app.open("home").example("pendulum").click("Put the table away")
    app = app.reloaded().open("dimensional_analysis")
    assert "Reynolds number" in app.text
    assert app.widget("selectbox", "The output").value == "F"
    assert app.widget("text_input", "U [m/s]").value == "1 to 5"


def test_refused_cells_stay_pasted(app):
    app.set("text_area", "Copy the cells", "no table").click("Read the cells")
    assert app.error and app.widget("text_area", "Copy the cells").value == "no table"


@pytest.mark.parametrize("options", [{}, {"units": {"d": "cm"}}, {"units": {"d": "°C"}}])
def test_a_dimension_that_is_set_back_has_its_old_unit(app, monkeypatch, options):
    work = app.work
    monkeypatch.setattr(matrix, "workspace", lambda: work)
    work.load(Setup(File("a.csv", DRAG.to_csv(index=False).encode()), options=options))
    before = work.problem.sample
    matrix._apply({("Length", "column d"): "2"})
    assert work.problem.sample.inputs[1].factor == before.inputs[1].factor
    matrix._apply({("Length", "column d"): str(before.inputs[1].dimension["length"])})
    assert work.setup.options == options and (work.problem.sample.x == before.x).all()


def test_the_unit_of_the_output_is_asked_for_until_it_is_given(app):
    app.upload("a.csv", DRAG.set_axis(["U", "d", "rho", "mu", "F"], axis=1).to_csv(index=False))
    for name in ("U", "d", "rho", "mu"):
        app.click(f"{name} is in")
        assert "output F has no unit" in app.text
    assert app.widget("button", "Find the law").disabled
    assert app.click("F is in N").work.ready


def test_an_output_without_a_unit_passes_with_a_warning_unless_the_visitor_picked_it(app):
    table = DRAG.assign(e=DRAG["d [mm]"] ** 2, Cd=DRAG["U [cm/s]"] ** 0.5)
    app.upload("a.csv", table.drop(columns="e").to_csv(index=False))
    assert app.work.ready and "taken as dimensionless" in app.warning[0].value
    app.upload("a.csv", table.to_csv(index=False)).set("selectbox", "Output", "e")
    app.set("multiselect", "Other results", [])
    assert not app.click("Cd is dimensionless").work.ready
    assert app.click("e is dimensionless").work.ready


def test_the_table_shows_ranges_and_dropped_rows_and_offers_its_last_words(app):
    table = DRAG.assign(wake=["steady", "shedding"] * (len(DRAG) // 2))
    table.iloc[3, 0] = np.nan
    app.upload("a.csv", table.to_csv(index=False))
    low, high = (DRAG["d [mm]"].agg(end) / 1000 for end in ("min", "max"))
    assert app.dataframe[0].value["Range"]["d"] == f"{low:.4g} to {high:.4g} m"
    assert "1 of 150 rows was dropped" in app.warning[0].value
    assert app.click("Explain wake instead").work.problem.output == "wake"


def test_hertz_for_radians_is_a_question_in_a_field_and_in_a_file(app):
    app.example("resonance").find().use("Predict").click("Predict")
    expected = number(app.set("text_input", "omega", f"{6 * np.pi}"))
    assert not app.set("text_input", "omega", "0.003 kHz").metric
    assert number(app.click("Convert omega with 2π").reloaded()) == expected

    app.upload("a.csv", "m,k,omega,F\n1.531,798.8,20,3.071\n", "New rows")
    assert app.dataframe and "for lack of one" in app.warning[-1].value
    app.upload("b.csv", "m,k,omega [Hz],F\n1.531,798.8,3,3.071\n", "New rows")
    assert not app.dataframe
    shown = app.click("Convert omega with 2π").dataframe[0].value
    assert shown.iloc[0, 0] == pytest.approx(expected, rel=1e-3)


def test_a_category_to_predict_for_outlasts_the_tab(app):
    rng = np.random.default_rng(0)
    x, rough = rng.uniform(1, 9, (2, 80)), np.arange(80) % 2
    time = x[0] / x[1] * (1 + 0.4 * rough) * rng.lognormal(0, 0.005, 80)
    columns = {"finish": np.where(rough, "rough", "fine"), "L [m]": x[0], "U [m/s]": x[1]}
    app.upload("a.csv", pd.DataFrame(columns | {"t [s]": time}).to_csv(index=False)).find()
    fine = number(app.use("Predict").click("Predict"))
    app.set("selectbox", "finish", "rough").result_tab("Save").result_tab("Use")
    assert number(app) == pytest.approx(1.4 * fine, rel=0.02)


def test_a_quantity_in_two_missing_constants_is_asked_for_once_and_checked(app):
    app.example("one-liquid").find()
    assert "all the rows with the same d" in app.text and "diameter of the sphere" in app.text
    app.set("selectbox", "in m^2/s", "dynamic viscosity over density")
    assert sorted(each.label.split()[0] for each in app.text_input) == ["mu", "rho"]
    app.set("text_input", "rho", "1100").set("text_input", "mu", "3 m").click("with them")
    assert "needs dynamic viscosity" in app.text and not app.work.setup.options
    app.set("text_input", "mu", "20 cP").click("with them").finish()
    assert app.work.setup.options["constants"] == {"mu": "20 cP", "rho": "1100 kg/m^3"}


def test_a_law_that_repeats_a_definition_says_so_first(app):
    rng = np.random.default_rng(0)
    speed, radius, time = rng.uniform(1, 9, (3, 60))
    depth = np.sqrt(speed * time * radius) * rng.lognormal(0, 0.05, 60)
    columns = {"U [m/s]": speed, "r [m]": radius, "t [s]": time, "melt depth [m]": depth}
    table = pd.DataFrame(columns | {"ratio [1]": depth / radius})
    app.upload("a.csv", table.to_csv(index=False, float_format="%.5g")).find()
    assert "only repeats that definition" in app.warning[0].value and "`" not in app.text
    assert app.use("Predict").click("Predict").metric[0].value.split()[1:] == []


def test_a_suggested_unit_is_taken_with_a_button(app):
    slipped = DRAG.rename(columns=lambda name: name.replace("kg/m3", "kg/m2").replace("m^3", "m^2"))
    app.upload("slip.csv", slipped.to_csv(index=False)).find()
    assert "may be mistyped" in app.text
    assert app.click("rho is in").finish().work.discovery.law.verdict == "clear"
