from core.examples import find_example


def test_the_editor_changes_the_figure_and_warns_of_letters_that_the_font_lacks(app):
    app.upload("drag.csv", find_example("sphere-drag").path.read_bytes()).find().result_tab("Save")
    assert not app.get("imgs") and not app.get("image") and "font" not in app.text
    assert "fitted curve" in app.widget("multiselect", "Curves to leave out").options
    app.set("multiselect", "Curves to leave out", ["fitted curve"])
    app.set("selectbox", "Vertical axis", "linear").set("text_input", "Vertical label", "阻力")
    assert "lacks the letters 阻力" in app.text
    app.tab("editor", True)
    assert app.get("imgs") or app.get("image")
    assert "font" not in app.set("selectbox", "Figure for print", "parity").text
