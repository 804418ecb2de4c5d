def test_several_correlations_are_added_and_removed_without_a_search(app):
    app.example("sphere-drag").find()
    assert "Agrees with Clift et al. (1978) within" in app.text
    app.compare("Test my own formula")
    app.set("text_input", "Your formula", "Newton: Cd = c for Re > 2000")
    app.set("text_input", "Another formula", "Cd = 24/Re for Re < 1")
    table = app.dataframe[0].value.set_index("Correlation")
    assert list(table.index[:2]) == ["This work, fitted curve", "This work, formula"]
    assert list(table.index[2:5]) == ["Newton", "Formula 2", "Clift et al. (1978)"]
    assert "Newton" in app.work.discovery.law.shown.correlations
    assert r"\begin{tabular}" in app.code[-1].value
    app.set("text_input", "Your formula 1", "")
    assert app.work.setup.settings.formula == "Cd = 24/Re for Re < 1"
    assert "Newton" not in app.work.discovery.correlations
    assert app.widget("text_input", "Another formula").value == ""
