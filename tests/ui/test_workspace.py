import gc
import weakref
from pathlib import Path

import pytest

from core.errors import InputError
from core.examples import find_example
from core.saving.analysis import File, Setup
from core.settings import Settings
from ui.jobs import Job
from ui.visitors import Register
from ui.workspace import SEARCH, Workspace

SAVED = Path(__file__).parents[1] / "saving" / "format-1.dimlearn"


@pytest.fixture
def work():
    workspace = Workspace()
    workspace.restore(File(SAVED.name, SAVED.read_bytes()))
    return workspace


def test_a_change_discards_only_what_comes_after_it(work):
    table, problem, basis = work.problem.table, work.problem, work.basis
    work.change_filtering(threshold=0.9)
    work.change_settings(members=5)
    assert (work.basis, bool(work.discovery), work.news) == (basis, True, [])
    work.change_settings(basis="unit")
    assert (work.problem, work.basis.kind, work.discovery) == (problem, "unit", None)
    assert work.news == [work.discarded]
    work.change_options(units={"d": "cm"})
    assert work.problem is not problem
    assert work.problem.table is table


def test_a_refused_change_leaves_everything_as_it_was(work):
    setup, discovery = work.setup, work.discovery
    with pytest.raises(InputError):
        work.change_options(derived={"x": "U +"})
    with pytest.raises(InputError):
        work.change_settings(repeating=["nothing"])
    with pytest.raises(InputError):
        work.load(Setup(File("empty.csv", b"")))
    assert (work.setup, work.discovery) == (setup, discovery)


def test_an_unknown_unit_becomes_a_question_that_a_choice_answers(work):
    work.change_options(units={"U": "widgets/s"})
    assert work.discovery
    work.undo()
    assert (work.question, bool(work.discovery)) == (None, True)
    work.change_options(units={"U": "widgets/s"})
    work.choose(next(c for c in work.question.choices if c.option == "base_dimensions"))
    assert work.question is None
    assert work.problem.columns[0].dimension["widgets"] == 1


def test_choices_that_name_a_vanished_input_are_reset_and_the_user_is_told(work):
    work.change_options(constants={"g": ""})
    work.change_settings(repeating=["g"])
    work.change_options(constants={})
    assert work.setup.settings.repeating == ()
    assert "were reset" in work.news[-1]


def test_a_search_on_an_outdated_table_is_stopped_and_never_adopted(work):
    search, study = Job(lambda progress: "stale"), Job(lambda progress: None)
    work.add_job(SEARCH, search, "basis")
    work.add_job("study", study, "visit")
    work.load(Setup(File("other.csv", find_example("resonance").path.read_bytes())))
    search.run()
    work.collect()
    assert (search.state, study.state, work.discovery) == ("cancelled", "waiting", None)


def test_a_visitor_who_left_loses_first_the_jobs_and_then_the_memory(work):
    register, job, other = Register(patience=120), Job(lambda progress: None), Workspace()
    work.add_job(SEARCH, job, "basis")
    held = weakref.ref(work.problem.sample)
    register.enter("gone", work, now=0)
    register.enter("here", other, now=0)
    assert (register.sweep("here".__eq__, now=5), job.state) == ([], "waiting")
    assert (register.sweep("here".__eq__, now=60), job.state) == ([], "cancelled")
    assert work.discovery
    assert register.sweep("here".__eq__, now=121) == ["gone"]
    gc.collect()
    assert held() is None


def test_a_question_outlasts_further_edits_and_loses_none_of_them(work):
    work.change_units({"mu": "mPaa s"})
    work.change_units({"d": "m//"}, roles={"rho": "ignored"})
    work.choose(work.question.choices[0])
    assert work.waiting and work.discovery
    work.change_units({"d": "cm"})
    assert work.setup.options == {"units": {"mu": "mPa s", "d": "cm"}, "roles": {"rho": "ignored"}}


def test_the_defaults_keep_the_result_the_basis_and_the_scale(work):
    found = work.discovery
    work.change_settings(basis="unit", scale={"mu": 1, "U": 1, "d": 1}, seed=4)
    work.discovery, basis = found, work.basis
    work.reset_settings()
    assert (work.discovery, work.basis) == (found, basis)
    assert work.setup.settings == Settings(basis="unit", scale={"mu": 1, "U": 1, "d": 1})


@pytest.mark.parametrize(("text", "number"), [("9.81 m/s^2", "9.81"), ("", "9.80665")])
def test_a_new_unit_for_a_constant_shows_in_its_text(work, text, number):
    work.change_options(constants={"g": text})
    work.change_units({"g": "ft/s^2"})
    assert work.setup.options == {"constants": {"g": f"{number} ft/s^2"}}


def test_a_study_that_a_change_stops_is_there_to_say_why(work):
    work.add_job("study", Job(lambda progress: None), "discovery")
    work.change_units({"d": "cm"})
    work.change_settings(basis="unit")
    assert work.job("study").error == "the columns or their units changed"


def test_a_duplicate_goes_its_own_way(work):
    job = Job(lambda progress: None)
    work.add_job("study", job, "problem")
    work.keep("table", "typed", "3 mm")
    twin = work.duplicate()
    assert (twin.discovery, twin.recall("table", "typed")) == (work.discovery, "3 mm")
    twin.keep("table", "typed", "4 mm")
    twin.put_away()
    assert work.discovery and work.recall("table", "typed") == "3 mm"
    assert job.active and twin.ticket != work.ticket
