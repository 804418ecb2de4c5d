"""Closed pipes, full disks, protected files and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import torch

import core
from benchmarks.laws import TEXTBOOK
from core.examples import find_example

COMMAND = [sys.executable, "-m", "core"]
OPTIONS = {"env": os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}, "text": True}


def test_a_closed_pipe_costs_no_file(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    words = ["discover", "--example", "pendulum", "--save", "a", "--report", "b"]
    subprocess.run([*COMMAND, *words], cwd=tmp_path, stdout=writing, stderr=writing, **OPTIONS)
    os.close(writing)
    assert {path.name for path in tmp_path.iterdir()} == {"a", "b"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_no_fault_of_ours():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*COMMAND, "examples"], stdout=full, stderr=subprocess.PIPE, **OPTIONS
        )
    assert done.stderr.startswith("Error: The disk is full") and len(done.stderr.splitlines()) == 1


def test_a_law_goes_to_the_home_folder_and_replaces_no_protected_file(tmp_path, monkeypatch):
    example = find_example("pendulum")
    law = core.discover(example.path, **example.options)
    monkeypatch.setenv("HOME", str(tmp_path))
    law.save("~/law.json")
    assert core.load("~/law.json") == law
    (tmp_path / "law.json").chmod(0o444)
    with pytest.raises(core.InputError, match="read-only"):
        law.save("~/law.json")


@pytest.mark.parametrize("rows", [[{"method": "PCA", "first_share": "x", "count": 1}], [{}, 3]])
def test_an_edited_journal_is_named(run, rows):
    words = ("study", "filtering", "--seeds", 1, "--noise", 0, "--workers", 1)
    assert run(*words).status == 0
    journal = Path("studies/filtering.runs.jsonl")
    record = json.loads(journal.read_text().splitlines()[0])
    journal.write_text(json.dumps(record | {"rows": rows}) + "\n")
    outcome = run(*words)
    assert outcome.status == 2 and "Line 1 of" in outcome.err


@pytest.mark.skipif(not hasattr(os, "killpg"), reason="needs process groups")
def test_ctrl_c_as_the_workers_start(tmp_path):
    study = subprocess.Popen(
        [*COMMAND, "study", "noise", "--workers", "2"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # Tests that run in the background would pass on that Ctrl-C is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **OPTIONS,
    )
    try:
        while len(psutil.Process(study.pid).children()) < 4 and study.poll() is None:
            time.sleep(0.01)
        time.sleep(0.15)
        os.killpg(study.pid, signal.SIGINT)
        said = study.communicate(timeout=60)[1]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(study.pid, signal.SIGKILL)
    assert study.returncode == 130 and "Traceback" not in said, said


def test_two_analyses_at_once_leave_pytorch_its_threads():
    basis = core.find_basis(core.generate(preset="planted", rows=100).sample)
    before, counts = torch.get_num_threads(), []
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def search(entered, awaited):
        core.search_groups(basis, groups=1, progress=lambda _: (entered.set(), awaited.wait(60)))

    torch.set_num_threads(2)
    threads = [
        threading.Thread(target=search, args=each)
        for each in ((first_in, second_in), (second_in, first_out))
    ]
    threads[0].start()
    first_in.wait(60)
    threads[1].start()
    threads[0].join()
    first_out.set()
    threads[1].join()
    later = threading.Thread(target=lambda: counts.append(torch.get_num_threads()))
    later.start()
    later.join()
    torch.set_num_threads(before)
    assert counts == [2]


def test_a_mistyped_unit_comes_with_the_flag_that_mends_it(run):
    table = TEXTBOOK[0].table(40, 0.01, 0).drop(columns=["g", "sigma"])
    headers = ["U [m/s]", "d [m]", "rho [kg/m2]", "mu [Pa s]", "F [N]"]
    table.set_axis(headers, axis=1).to_csv("slip.csv", index=False)
    assert "--unit rho=kg/m3" in run("discover", "slip.csv").err
    assert run("discover", "slip.csv", "--unit", "rho=kg/m3", "--json").json["verdict"] == "clear"
