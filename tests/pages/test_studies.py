import pytest

from core.studies.catalogue import STUDIES
from ui.jobs import Job


@pytest.fixture
def studies(app):
    def opened(kind="Ready-made studies"):
        app.open("optimization").tab("optimization tab", "Studies")
        return app.set("segmented_control", "Kind of study", kind)

    return opened


def start(app, label, name, **fields):
    for field, text in fields.items():
        app.widget("text_input", field).set_value(text)
    return app.click(label).finish(f"study {name}")


def test_a_study_runs_without_a_table(studies):
    app = studies().set("selectbox", "Study", "filtering")
    start(app, "Run the study", "filtering", Noise="0, 20%", Seeds="2")
    assert "seeds 0 to 1" in app.text
    assert set(app.dataframe[0].value["Noise"]) == {"0%", "20%"}
    assert len(app.get("plotly_chart")) == 1


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"Seeds": "900"}, "the app takes 300"), ({"Epochs": "9000"}, "at most 5,000 epochs"),
     ({"Noise": "much"}, "The option noise is 'much'")],
)  # fmt: skip
def test_a_bad_or_huge_study_is_refused(studies, fields, words):
    app = studies()
    for field, text in fields.items():
        app.widget("text_input", field).set_value(text)
    app.click("Run the study")
    assert words in app.text and app.work.job("study noise") is None


def test_a_planned_experiment(studies):
    app = studies("Would my experiment find it?")
    start(app, "Try the experiment", "experiment", Runs="60", Seeds="1")
    assert "called clear in 1 of 1" in app.text


def test_the_visitors_own_result(app, studies):
    app.example("sphere-drag").find()
    start(studies("Is my result stable?"), "Check the stability", "stability", Seeds="1")
    assert "Stable: 1 of 1" in app.text and "There are 150 distinct rows" in app.text
    start(studies("Would my experiment find it?"), "Try the experiment", "experiment", Seeds="1")
    assert "called clear in 1 of 1" in app.text
    app.set("radio", "Inputs", "Planned ranges")
    start(app, "Try the experiment", "experiment", Runs="60", Seeds="1")
    assert "With runs = 60" in app.text and not app.error
    assert "With runs = 60" not in app.set("radio", "Law", "A law that I suppose").text


def test_every_study_starts_at_its_defaults_and_one_that_is_stopped_says_so(studies, monkeypatch):
    monkeypatch.setattr("ui.jobs.JobQueue.submit", lambda queue, work: Job(work))
    app = studies()
    for name in STUDIES:
        app.set("selectbox", "Study", name).click("Run the study")
        assert app.work.job(f"study {name}").active
    assert "Stopped, because you started another" in app.set("selectbox", "Study", "noise").text
