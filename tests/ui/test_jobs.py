import threading
import time

import pytest

from core.base.progress import Step
from core.errors import InputError
from ui.jobs import UNEXPECTED, Job, JobQueue


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def held_by(gate):
    def work(progress):
        while not gate.wait(0.005):
            progress(Step("Waiting", 0.5))
        return "answer"

    return work


def test_jobs_beyond_the_workers_wait_in_order_and_the_queue_is_bounded():
    gate, queue = threading.Event(), JobQueue(workers=1, capacity=2)
    jobs = [queue.submit(held_by(gate)) for _ in range(3)]
    wait_until(lambda: jobs[0].state == "running")
    assert [queue.place(job) for job in jobs] == [0, 1, 2]
    with pytest.raises(InputError, match="queue is full"):
        queue.submit(held_by(gate))
    gate.set()
    wait_until(lambda: not any(job.active for job in jobs))
    assert [job.result for job in jobs] == ["answer"] * 3


def test_cancelling_frees_the_worker_and_the_place_in_the_queue():
    queue, started = JobQueue(workers=1, capacity=1), []
    running = queue.submit(held_by(threading.Event()))
    queue.submit(started.append).cancel()
    last = queue.submit(lambda progress: 7)
    assert queue.place(last) == 1
    running.cancel()
    wait_until(lambda: last.state == "done")
    assert (running.state, running.result, started, last.result) == ("cancelled", None, [], 7)


@pytest.mark.parametrize(
    ("error", "message"),
    [(InputError("Add rows."), "Add rows."), (KeyError("secret"), UNEXPECTED)],
)
def test_a_failure_becomes_plain_words(error, message):
    def work(progress):
        raise error

    job = Job(work)
    job.run()
    assert (job.state, job.error) == ("failed", message)


def test_the_loss_curve_is_bounded_and_restarts_with_each_training():
    def work(progress):
        for last in (50, 5000):
            for epoch in range(1, last + 1):
                progress(Step("Training", 0.5, epoch, (float(last),)))

    job = Job(work)
    job.run()
    assert len(job.curve) <= 201
    assert {step.losses for step in job.curve} == {(5000.0,)}
    assert (job.curve[0].epoch, job.curve[-1].epoch) == (1, 5000)
