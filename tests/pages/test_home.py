import io
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from core.examples import find_example
from core.law import encoding
from ui.jobs import UNEXPECTED

SAVED = Path(__file__).parents[1] / "saving" / "format-1.dimlearn"
LANGUAGES = ("Text", "LaTeX", "Python", "Spreadsheet", "MATLAB", "C")
DRAG = pd.read_csv(find_example("sphere-drag").path)


@pytest.fixture
def solved(app):
    """The drag on a sphere with its result, which takes no training."""
    return app.upload(SAVED.name, SAVED.read_bytes())


def test_the_first_screen_is_drawn_before_pytorch_is_imported():
    script = (
        "import sys; from streamlit.testing.v1 import AppTest; from ui import warming;"
        "warming.start = lambda: None;"
        "assert AppTest.from_file(sys.argv[1], default_timeout=180).run().file_uploader;"
        "assert 'torch' not in sys.modules"
    )
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", script, root / "app.py"], cwd=root, check=True)


@pytest.mark.parametrize(
    ("example", "words"),
    [
        ("pendulum", "**Clear.**"),
        ("flume-waves", "**Ambiguous.**"),
        ("shuffled-drag", "**No law.**"),
        ("rough-pipe", "The effect of each group"),
    ],
)
def test_each_kind_of_answer_is_shown_and_fills_the_pages(app, example, words):
    assert words in app.example(example).find().text
    for label in [tab.label for tab in app.tabs if tab.label not in LANGUAGES]:
        assert not app.result_tab(label).error
    for page in ("preprocessing", "dimensional_analysis", "filtering", "optimization"):
        assert not app.open(page).error
    for label in ("Members", "Evidence", "Save", "Fit"):
        assert not app.tab("optimization result tab", label).error
    assert words in app.text


def test_an_unreadable_file_is_explained_and_the_work_stays(solved):
    solved.upload("empty.csv", "")
    assert "empty.csv" in solved.error[0].value.replace("\\", "")
    assert "Reynolds" in solved.success[0].value


def test_a_refusal_offers_its_choices_and_one_can_be_taken_back(app):
    table = DRAG.astype(object)
    table.iloc[4, 1] = "broken"
    app.upload("drag.csv", table.to_csv(index=False))
    assert "'broken' in data row 5" in app.text
    assert app.widget("button", "Find the law").disabled
    app.click("Drop the rows")
    assert len(app.work.problem.sample.y) == len(table) - 1
    assert not app.click("rows where it holds text").work.ready


def test_suggested_units_wait_for_confirmation(app):
    table = DRAG.set_axis(["velocity", "diameter", "density", "viscosity", "force [N]"], axis=1)
    app.upload("bare.csv", table.to_csv(index=False))
    assert not app.work.ready
    assert (
        app.click("Confirm the suggested units (4)").work.setup.options["units"]["diameter"] == "m"
    )
    assert app.work.ready


def test_pasted_cells_are_read(app):
    app.widget("text_area", "Copy the cells").set_value(DRAG.to_csv(index=False, sep="\t"))
    assert app.click("Read the cells").work.problem.inputs == ("U", "d", "rho", "mu")


def test_a_workbook_offers_its_sheets(app):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        DRAG.to_excel(writer, sheet_name="All", index=False)
        DRAG.head(30).to_excel(writer, sheet_name="Some", index=False)
    app.upload("runs.xlsx", book.getvalue()).set("selectbox", "Sheet", "Some")
    assert app.work.problem.rows == 30


def test_constants_and_derived_columns_come_and_go(app):
    app.example("sphere-drag")
    for option, text in (
        ("constants", "g"),
        ("derived", "nu = mu / rho"),
        ("derived", "x = U + d"),
    ):
        app.text_input(key=f"new {option}").set_value(text)
        app.button(key=f"new {option} button").click()
        app.run()
    assert app.run().error and app.text_input(key="new derived").value == "x = U + d"
    assert {"g", "nu"} == set(app.work.problem.inputs) - {"U", "d", "rho", "mu"}
    assert "nu" not in app.click("mu / rho").work.problem.inputs


def test_a_text_column_colours_the_plots(app):
    table = DRAG.assign(rig=["old", "new"] * (len(DRAG) // 2))
    app.upload("drag.csv", table.to_csv(index=False)).open("preprocessing")
    app.tab("preprocessing tab", "Distributions").set("selectbox", "Colour", "rig")
    assert '"name":"new"' in app.get("plotly_chart")[-1].proto.spec


def test_a_typed_case_is_predicted_in_any_unit_with_a_warning_outside_the_range(solved):
    solved.use("Predict").click("Predict")
    assert float(solved.metric[0].value.replace("\\", "").split()[0]) == pytest.approx(63, rel=0.1)
    assert not solved.warning
    solved.widget("text_input", "U").set_value("90000 km/h")
    assert solved.click("Predict").warning


def test_a_new_file_is_predicted(solved):
    solved.use("Predict").upload("new.csv", DRAG.head(5).to_csv(index=False), "New rows")
    shown = solved.dataframe[0].value
    assert shown["predicted F [mN]"].to_numpy() == pytest.approx(shown["F [mN]"], rel=0.1)


def test_a_model_of_half_the_size_needs_twice_the_speed(solved):
    solved.use("Scale a model")
    for name, text in (("full U [cm/s]", "10"), ("full d [mm]", "20"), ("model d [mm]", "1 cm")):
        solved.text_input(key=name).set_value(text)
    solved.widget("pills", "adjust").set_value(["U"])
    settings = solved.click("Find the model").dataframe[0].value.set_index("Input")
    assert float(settings["Model"]["U"]) == pytest.approx(20)


def test_next_experiments_are_proposed(solved):
    solved.use("Next experiments").click("Propose runs").finish("next experiments")
    assert len(solved.dataframe[0].value) == 8
    assert not solved.set("number_input", "Number of runs", 5).dataframe


def test_a_group_of_ones_own_is_checked_and_scored(solved):
    solved.compare("Test my own group").widget("text_area", "Your group").set_value("U*d")
    assert solved.click("Test it").error
    solved.widget("text_area", "Your group").set_value("mu/(rho*U*d)")
    solved.click("Test it").finish("own group")
    assert "**Yours:** 2" in solved.text  # The example has 2 % noise.
    assert "**Yours:**" not in solved.set("text_area", "Your group", "U").text


def test_a_saved_law_predicts_without_its_table(solved):
    law = encoding.to_bytes(solved.work.discovery.law)
    solved.work.release()
    assert solved.run().upload("law.json", law).click("Predict").metric
    assert "Find the law in your measurements" in solved.click("Close it").text


def test_a_fault_of_ours_shows_no_traceback(solved, monkeypatch):
    monkeypatch.setattr("ui.answer.collapse", lambda *_: 1 / 0)
    solved.test.run()
    assert not solved.exception
    assert UNEXPECTED in solved.text
    assert "ZeroDivision" not in solved.text


def test_an_own_formula_is_fitted_without_a_search_and_kept(solved):
    app = solved.compare("Test my own formula")
    assert "$" in app.success[0].value and "U^2" not in app.success[0].value
    app.widget("text_input", "Your formula").set_value("a*(Pi")
    assert "not closed" in app.click("Fit it").text
    app.widget("text_input", "Your formula").set_value("a/Pi + b/sqrt(Pi) + c")
    app.click("Fit it")
    assert ") and c (" in app.text
    law = app.work.discovery.law
    assert law.settings.formula == app.work.setup.settings.formula == "a/Pi + b/sqrt(Pi) + c"
    assert [each.name for each in law.formulas[-1].constants] == ["a", "b", "c"]
    assert "ends too soon" in app.set("text_input", "Your formula", "a*Pi^").text
    assert app.reloaded().widget("text_input", "Your formula").value == "a*Pi^"


def test_own_numbers_and_another_row_are_followed_and_kept(app):
    first = app.example("sphere-drag").find().work.discovery
    app.compare("Use my own numbers")
    assert (
        "lacks a factor" in app.set("text_area", "Your numbers", "R = U*d").click("Use these").text
    )
    app.set("text_area", "Your numbers", "Cd = 8*F/(pi*rho*U^2*d^2)\nR = rho*U*d/(2*mu)")
    assert "Cd depends on R." in app.click("Use these").finish().text
    assert app.work.discovery.ensemble is first.ensemble
    assert app.work.setup.settings.numbers["R"] == "rho*U*d/(2*mu)"
    app.compare("Use my own numbers").set("selectbox", "The law, among", 2)
    assert "chosen over one that scores better" in app.click("Use these").finish().text


def test_an_outcome_is_mapped_and_predicted(app):
    app.example("drop-impact")
    app.click("Find the law").finish()
    assert "splash above" in app.text and "Always guessing the commonest class" in app.text
    assert "Probability: " in app.use("Predict").click("Predict").text
    for page in ("preprocessing", "dimensional_analysis", "filtering", "optimization"):
        assert not app.open(page).error


def test_an_older_analysis_keeps_its_output_although_words_would_now_take_that_role(app):
    path = Path(__file__).parents[1] / "saving" / "format-1-last-words.dimlearn"
    assert app.upload(path.name, path.read_bytes()).work.discovery.law.output.name == "c"
