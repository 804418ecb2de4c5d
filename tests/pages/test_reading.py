from pathlib import Path

from tests.reading.forms import rows

SAVED = Path(__file__).parents[1] / "saving"
SHEET = Path(__file__).parents[1] / "fluids" / "heated_tubes_sheet.csv"


def test_the_lines_are_shown_and_can_be_named(app):
    app.upload("a.csv", "m/s,mm,s\nTitle\nU,L,t\n" + rows())
    assert "may hold the units" in app.text
    roles = next(each.value for each in app.dataframe if "Taken as" in each.value)["Taken as"]
    assert roles.tolist()[:4] == ["skipped", "skipped", "header", "data"]
    app.tab(f"file lines {app.work.versions['table']}", True).set("number_input", "Unit line", 1)
    assert app.work.ready and app.work.problem.columns[1].unit == "mm"
    assert not app.set("number_input", "Unit line", None).work.ready


def test_a_file_that_cannot_be_read_opens_from_a_later_line(app):
    app.upload("a.csv", '"a title\n1,2,3\n4,5,6\nU [m/s],L [mm],t [s]\n' + rows())
    assert "opens a quote" in app.text and not app.work.loaded
    assert app.set("number_input", "Header line", 4).work.ready


def test_a_wide_table_is_stacked_by_one_click_whatever_was_chosen_before(app):
    app.upload("a.csv", "U [m/s],t run 1 [s],t run 2 [s]\n" + rows())
    app.set("selectbox", "Output", "t run 1").set("multiselect", "Other results", [])
    app.click("Stack these columns")
    assert (app.work.problem.rows, app.work.problem.output) == (24, "t")


def test_several_files_and_a_table_in_json(app):
    data = ("U [m/s],L [mm],t [s]\n" + rows()).encode()
    app.set(
        "file_uploader", "Your table", [(name, data, "text/csv") for name in ("a.csv", "b.csv")]
    )
    assert "a.csv and 1 more** · 24 rows" in app.text
    app.upload("c.json", '{"U [m/s]": [1, 2], "t [s]": [3, 4]}')
    assert app.work.problem.rows == 2


def test_a_result_opens_where_its_table_now_reads_otherwise(app):
    for kind, words in (("units", "earlier reading is kept"), ("rows", "without its rows")):
        app.upload("a.dimlearn", (SAVED / f"format-1-misread-{kind}.dimlearn").read_bytes())
        assert words in app.text and "law of t" in app.text


def test_a_value_above_the_header_becomes_a_constant_by_one_click(app):
    app.upload("a.csv", "# D = 12 mm\nU [m/s],L [mm],t [s]\n" + rows())
    app.click("Use D = 12 mm")
    assert app.work.problem.inputs == ("U", "L", "D")


def test_a_fluid_is_offered_changed_and_taken_back(app):
    app.upload(SHEET.name, SHEET.read_bytes())
    assert "rho" not in app.work.problem.inputs
    app.click("Look up the properties of Fluid").set("text_input", "The state", "p = 2 bar")
    assert "CoolProp" in app.text and "p = 2 bar" in app.text
    app.set("multiselect", "Its properties", ["nu"])
    assert app.work.problem.inputs == ("D", "L", "mdot", "dp", "nu")
    assert not app.set("text_input", "A fluid whose", "").work.options


def test_an_earlier_output_becomes_another_result(app):
    app.upload("a.csv", "U [m/s],L [mm],t [s]\n" + rows()).set("selectbox", "Output", "L")
    assert app.work.problem.inputs == ("U",)
    assert app.set("multiselect", "Other results", []).work.problem.inputs == ("U", "t")


def test_a_log_is_joined_and_removed(app):
    data = ("U [m/s],L [mm],t [s]\n" + rows()).encode()
    app.set("file_uploader", "Your table", [(f"{name}.csv", data, "text/csv") for name in "ab"])
    app.upload("log.csv", "run,D [mm]\na,1\nb,2\nc,3\n", "A log").set("selectbox", "Output", "L")
    assert app.work.problem.inputs == ("D", "U") and "not in the data: c" in app.text
    assert app.click("log").work.problem.inputs == ("U",)
