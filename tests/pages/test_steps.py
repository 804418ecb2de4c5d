import pytest

from core.settings import Settings


@pytest.mark.parametrize("page", ["dimensional_analysis", "filtering", "optimization"])
def test_a_page_opened_too_early_says_what_to_do_first(app, page):
    assert "needs a table" in app.open(page).text
    assert app.get("page_link")
    app.open("preprocessing").upload("bare.csv", "a,b\n1,2\n3,5\n")
    assert "needs attention" in app.open(page).text


def test_generated_data_carries_its_truth_to_the_result(app):
    app.open("generation").click("Use this data")
    assert app.work.setup.settings.basis == "unit"
    assert app.open("dimensional_analysis").metric[2].value == "3"
    assert "SIR suggests 1 group." in app.open("filtering").text
    app.open("optimization").find()
    assert app.work.discovery.law.groups[0].gamma == pytest.approx((1, 1, 0))
    members = app.tab("optimization result tab", "Members").dataframe[0].value
    assert "The result has γ = (1, 1, 0)" in app.text
    best = [float(power) for power in members["γ"][0].strip("()").split(",")]
    assert best == pytest.approx((1, 1, 0), abs=0.2)
    assert any("found exactly" in each.label for each in [*app.expander, *app.status])


@pytest.mark.parametrize("start", ["tutorial-two", "planted", "random"])
def test_each_start_of_the_generator_gives_a_table(app, start):
    app.open("generation").set("selectbox", "Start from", start)
    assert not app.error
    assert app.click("Use this data").work.ready


def test_a_wrong_recipe_is_explained_and_the_controls_survive_a_change_of_page(app):
    app.open("generation").set("number_input", "Rows", 321).set("text_area", "γ", "1 one 0")
    assert "is not all numbers" in app.text
    assert app.open("home").open("generation").widget("number_input", "Rows").value == 321
    assert app.reloaded().open("generation").widget("number_input", "Rows").value == 321


def test_every_view_of_the_table_is_drawn(app):
    app.open("preprocessing").example("pendulum")
    assert app.tab("preprocessing tab", "Dimension matrix").dataframe[0].value.shape == (7, 4)
    app.tab("preprocessing tab", "Rows").set("toggle", "Divide each", True)
    assert (app.dataframe[0].value.max() == 1).all()
    assert app.dataframe[0].proto.columns.count("%.4g") == 3
    assert app.tab("preprocessing tab", "Statistics").dataframe[0].value["unit"]["L"] == "m"
    for label, plots in (("Correlations", 1), ("Distributions", 3)):
        assert len(app.tab("preprocessing tab", label).get("plotly_chart")) == plots


def test_the_scale_is_checked_for_its_dimension(app):
    app.open("preprocessing").example("sphere-drag").set("text_input", "dividing", "rho*U")
    assert app.error
    assert (
        app.widget("text_input", "dividing").value == "rho*U"
        and app.work.setup.settings.scale is None
    )
    app.set("text_input", "dividing", "rho*U^2*d^2")
    assert app.work.basis.scale == (2, 2, 1, 0)


def test_the_user_chooses_the_repeating_variables(app):
    app.example("rough-pipe").open("dimensional_analysis")
    app.set("multiselect", "Repeating", ["L", "nu"])
    assert app.work.basis.repeating == ("L", "nu")
    assert "cannot repeat" in app.set("multiselect", "Repeating", ["L", "D"]).text
    assert len(app.tab("analysis tab", "Output against each").get("plotly_chart")) == 3
    assert "Length" in app.tab("analysis tab", "Dimension matrix").dataframe[0].value.index
    assert len(app.tab("analysis tab", "Common quantities").dataframe[0].value) > 20


def test_a_fixed_count_starts_from_the_chosen_filtering_method(app):
    app.example("cooling-wall").open("filtering")
    app.set("segmented_control", "Carry forward", "pca").set("slider", "Threshold", 95)
    count = app.work.filtering.spectra["pca"].count_at(0.95)
    assert count > 1
    assert len(app.tab("filtering tab", "Directions").get("plotly_chart")) == 3
    assert f"(PCA) suggests {count}" in app.open("optimization").text
    assert app.work.run_settings == Settings()
    app.set("segmented_control", "Number of groups", "Fixed")
    assert app.widget("number_input", "Groups").value == count
    app.set("segmented_control", "Number of groups", "From the data")
    app.set("segmented_control", "Method", "tutorial")
    assert app.work.run_settings == Settings(method="tutorial", groups=count)
    assert app.open("filtering").widget("slider", "Threshold").value == 95


def test_settings_outlast_the_page_and_a_change_upstream_discards_the_result(app):
    app.example("resonance").open("optimization").set("selectbox", "Optimiser", "pattern").find()
    assert app.work.discovery.ensemble.optimizer == "pattern"
    assert "members agree" in app.tab("optimization result tab", "Members").text
    assert "from other settings" in app.set("number_input", "Seed", 5).text
    app.open("dimensional_analysis").set("selectbox", "Exponents", "unit").open("optimization")
    assert "discarded, because the basis or the scale changed" in app.text
    assert not app.success
    assert app.widget("number_input", "Seed").value == 5
