import pytest

import core
from core.base import progress
from core.errors import InputError
from core.search.memory import bytes_needed
from ui.jobs import Job, check_size
from ui.visitors import Register
from ui.workspace import Workspace

SAMPLE = core.generate(preset="planted", rows=300).sample


def test_a_job_is_stopped_at_the_hosts_time():
    endless = core.Settings(epochs=100_000, batch=1)
    job = Job(lambda report: core.analyse(SAMPLE, endless, progress=report), seconds=0.5)
    job.run()
    assert job.state == "failed" and "after 0.5 seconds" in job.error


def test_a_job_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setenv("DIMLEARN_JOB_MEGABYTES", "1000")
    check_size(bytes_needed(SAMPLE, core.Settings()))
    with pytest.raises(InputError, match="limit is 1,000 MB"):
        check_size(bytes_needed(SAMPLE, core.Settings(members=200, layers=12, width=128)))


def test_each_long_stage_gives_the_chance_to_cancel(monkeypatch):
    steps = []
    usual = core.analyse(SAMPLE).law
    monkeypatch.setattr(progress, "_BEAT_SECONDS", -1)
    assert core.analyse(SAMPLE, progress=steps.append).law == usual
    stages = [step.stage for step in steps]
    assert stages.count("Scoring and writing the formula") > 20
    assert [step.fraction for step in steps] == sorted(step.fraction for step in steps)


def test_a_workspace_comes_back_by_its_ticket_alone_and_for_a_time():
    register, work, job = Register(patience=900), Workspace(), Job(lambda _: None)
    work.add_job("study", job, "visit")
    register.enter("before", work, now=0)
    assert [register.workspace_of(each) for each in ("", "before", "é")] == [None] * 3
    register.enter("after", register.workspace_of(work.ticket), now=2)
    assert register.sweep("after".__eq__, now=1000) == ["before"] and job.active
    assert register.sweep(lambda _: False, now=1901) == ["after"]
    assert register.workspace_of(work.ticket) is None and not job.active
