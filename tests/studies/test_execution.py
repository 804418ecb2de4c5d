import json
import os
import shutil
import signal
import socket
import sys
from pathlib import Path

import pytest

from core.errors import Cancelled, InputError
from core.studies import cluster, run_study
from core.studies.execution import Execution, perform
from core.studies.journal import read_journal
from core.studies.runs import Run

SAMPLE = Path(__file__).with_name("format-1.runs.jsonl")
TRAINED = {
    "quantization": (0, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2),
    "members": 4,
    "epochs": 40,
    "seeds": 2,
    "rows": 30,
}


def squares(numbers, calls=None, **settings):
    def work(settings, progress):
        if calls is not None:
            calls.append(settings["number"])
        return [{"square": settings["number"] ** 2}]

    return [Run("square", {"number": number, **settings}, work) for number in numbers]


def complete(folder, runs):
    return Execution(folder, workers=1).complete("test", runs)


@pytest.fixture(scope="module")
def alone():
    return run_study("penalty", workers=1, **TRAINED)


def test_a_file_cut_at_any_byte_loses_no_finished_run(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    whole, _ = complete(tmp_path, squares(range(3)))
    path = tmp_path / "test.runs.jsonl"
    data = path.read_bytes()
    for end in range(len(data) + 1):
        path.write_bytes(data[:end])
        finished, calls = data[: end + 1].count(b"\n"), []
        assert complete(tmp_path, squares(range(3), calls)) == (whole, finished)
        assert calls == list(range(finished, 3))
        assert read_journal(path) == whole


def test_zeros_left_by_a_power_cut_are_passed_over(tmp_path):
    (tmp_path / "test.runs.jsonl").write_bytes(bytes(100))
    whole, _ = complete(tmp_path, squares([2]))
    assert complete(tmp_path, squares([2])) == (whole, 1)


def test_runs_with_other_settings_or_of_another_release_are_kept_apart(tmp_path):
    complete(tmp_path, squares([1, 2], noise=0.1))
    assert complete(tmp_path, squares([1, 2], noise=0.2))[1] == 0
    done, resumed = complete(tmp_path, squares([2, 3], noise=0.1))
    assert (len(done), resumed) == (2, 1)
    path = tmp_path / "test.runs.jsonl"
    path.write_text(path.read_text().replace('"release": "', '"release": "0.'))
    assert complete(tmp_path, squares([1], noise=0.1))[1] == 0


def test_a_stopped_study_resumes_to_the_same_table(tmp_path, alone):
    def stop(step):
        if step.fraction > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_study("penalty", folder=tmp_path, workers=1, progress=stop, **TRAINED)
    again = run_study("penalty", folder=tmp_path, workers=1, **TRAINED)
    assert (again.resumed, again.runs) == (7, 16)
    assert again.to_csv() == alone.to_csv()


def test_format_1_can_be_read_and_resumed(tmp_path):
    rows = read_journal(SAMPLE)
    assert [json.loads(key)["settings"]["seed"] for key in rows] == [0, 1]
    assert [each[0]["method"] for each in rows.values()] == ["PCA", "PCA"]
    path = shutil.copy(SAMPLE, tmp_path / "filtering.runs.jsonl")
    run_study("filtering", noise=0, noise_model="bias", seeds=3, folder=tmp_path, workers=1)
    assert path.read_bytes().startswith(SAMPLE.read_bytes())
    assert len(read_journal(path)) > 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("my notes\n", "does not hold the runs"),
        ('{"kind": "dimlearn run", "format": 2}\n', "later release"),
    ],
)
def test_a_foreign_or_later_file_is_left_alone(tmp_path, text, words):
    path = tmp_path / "test.runs.jsonl"
    path.write_text(text)
    with pytest.raises(InputError, match=words):
        complete(tmp_path, squares([1]))
    assert path.read_text() == text


def test_a_folder_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "out").touch()
    with pytest.raises(InputError, match="it is a file"):
        complete(tmp_path / "out", squares([1]))


def test_a_worker_of_another_release_refuses():
    with pytest.raises(InputError, match="same release"):
        perform(Run("square", {}, print, release="0.0"))


def test_two_processes_give_the_same_table_with_one_thread_each(alone):
    from joblib.externals.loky import get_reusable_executor

    def threads(settings, progress):
        from threadpoolctl import threadpool_info

        return [{"pid": os.getpid(), "most": max(p["num_threads"] for p in threadpool_info())}]

    try:
        assert run_study("penalty", workers=2, **TRAINED).to_csv() == alone.to_csv()
        runs = [Run("threads", {"number": number}, threads) for number in range(4)]
        rows = [row for (row,) in Execution(workers=2).complete("test", runs)[0].values()]
    finally:
        get_reusable_executor(reuse=True).shutdown(kill_workers=True)
    assert {row["most"] for row in rows} == {1}
    assert os.getpid() not in {row["pid"] for row in rows}


def test_a_cluster_that_loses_a_worker_gives_the_same_table(tmp_path, alone):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=str(tmp_path / "dask"),
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        pids, killed = client.run(os.getpid), []

        def kill_one(step):
            if step.fraction > 0.2 and not killed:
                busy = client.processing()
                address = max(busy, key=lambda worker: len(busy[worker]))
                killed.append((address, len(busy[address])))
                os.kill(pids[address], signal.SIGKILL)

        address = local.scheduler_address
        found = run_study(
            "penalty", scheduler=address, folder=tmp_path, progress=kill_one, **TRAINED
        )
        ((victim, its_runs),) = killed
        assert its_runs and victim not in client.nthreads()
    assert found.to_csv() == alone.to_csv()
    assert len((tmp_path / "penalty.runs.jsonl").read_text().splitlines()) == found.runs


def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    for address, words in ((f"tcp://127.0.0.1:{port}", "No Dask scheduler"), (" ", "is empty")):
        with pytest.raises(InputError, match=words):
            Execution(scheduler=address).complete("test", squares([1]))


def test_a_cluster_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"needs Dask.*\[cluster\]"):
        Execution(scheduler="").complete("test", squares([1]))
