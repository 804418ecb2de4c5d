from pathlib import Path

SAVED = Path(__file__).parents[1] / "saving" / "format-1.dimlearn"


def test_steps_materials_and_limits_reach_the_plan(app):
    app.upload(SAVED.name, SAVED.read_bytes()).use("Next experiments")
    app.widget("text_input", "U").set_value("1, 2")
    app.widget("text_area", "Materials").set_value("name,rho [kg/m3]\noil,870\nbrine,1100")
    app.set("text_area", "Limits", "rho < 1 [g/cm3]").click("Propose runs")
    runs = app.finish("next experiments").dataframe[0].value
    assert set(runs["name"]) == {"oil"} and set(runs.filter(like="U [").iloc[:, 0]) <= {1, 2}
    app.set("text_area", "Limits", "rho > 2 [g/cm3]").click("Propose runs")
    assert "No run within the ranges" in app.finish("next experiments").text
