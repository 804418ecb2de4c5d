"""Long computations, run in background threads so that clicks cannot interrupt them."""

import logging
import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any, Literal

from core.base.progress import Progress, Step
from core.errors import Cancelled, InputError

Work = Callable[[Progress], Any]
State = Literal["waiting", "running", "done", "failed", "cancelled"]

UNEXPECTED = (
    "Something went wrong inside dimlearn, through no fault of yours. Your data and settings are "
    "kept: try again, or change a setting. The server's log has the details."
)
_CURVE_POINTS = 200
_log = logging.getLogger("dimlearn")


def explain(error: Exception) -> str:
    """Plain words for any failure. What is not the user's fault goes to the log alone."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Use fewer rows, inputs or networks."
    _log.error("Unexpected failure", exc_info=error)
    return UNEXPECTED


class Job:
    """One call of `work(progress)`, for at most `seconds`.

    Its worker writes the fields; any thread may read them.
    given: what its owner asked it for, to tell later whether the result still answers that.
    error: why it failed, or why it was cancelled if its owner did not ask for that.
    curve: the steps of the training in progress that carry losses, thinned to a bounded number.
    """

    def __init__(self, work: Work, seconds: float = math.inf) -> None:
        self.state: State = "waiting"
        self.step = Step("Starting", 0.0)
        self.curve: tuple[Step, ...] = ()
        self.result: Any = None
        self.given: object = None
        self.error = ""
        self._work: Work | None = work
        self._lock = threading.Lock()
        self._seconds, self._deadline = seconds, math.inf

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")

    def cancel(self, reason: str = "") -> None:
        """Takes effect at once for the owner; the thread stops at its next report of progress."""
        self._end("cancelled", error=reason)

    def run(self) -> None:
        with self._lock:
            work = self._work
            if work is None:
                return
            self.state, self._deadline = "running", time.monotonic() + self._seconds
        try:
            self._end("done", result=work(self._report))
        except Cancelled:
            self._end("cancelled")
        except Exception as error:
            self._end("failed", error=explain(error))

    def _end(self, state: State, result: Any = None, error: str = "") -> None:
        with self._lock:
            if self.active:
                self.result, self.error, self._work = result, error, None
                self.state = state

    def _report(self, step: Step) -> None:
        if self.state == "cancelled":
            raise Cancelled
        if time.monotonic() > self._deadline:
            raise InputError(
                f"The job was stopped after {self._seconds:g} seconds, which is this server's "
                "limit (DIMLEARN_JOB_SECONDS). Use fewer rows, inputs, epochs or networks, or run "
                "it on the command line, which has no limit."
            )
        self.step = step
        if step.losses:
            curve = self.curve
            if curve and (
                step.epoch <= curve[-1].epoch or len(step.losses) != len(curve[0].losses)
            ):
                curve = ()
            self.curve = (*(curve[::2] if len(curve) >= _CURVE_POINTS else curve), step)


class JobQueue:
    """Runs `workers` jobs at a time, in order of arrival. At most `capacity` more may wait."""

    def __init__(self, workers: int, capacity: int, seconds: float = math.inf) -> None:
        self.workers, self.capacity, self.seconds = workers, capacity, seconds
        self._waiting: deque[Job] = deque()
        self._busy = 0
        self._lock = threading.Lock()

    def submit(self, work: Work) -> Job:
        job = Job(work, self.seconds)
        with self._lock:
            self._waiting = deque(each for each in self._waiting if each.active)
            if self._busy < self.workers:
                threading.Thread(target=self._serve, args=(job,), daemon=True).start()
                self._busy += 1
            elif len(self._waiting) < self.capacity:
                self._waiting.append(job)
            else:
                raise InputError(
                    "The server is busy and its queue is full. Your data and settings are kept: "
                    "try again in a minute."
                )
        return job

    def place(self, job: Job) -> int:
        """1 for the job that starts next, and 0 for one that is not waiting."""
        with self._lock:
            waiting = [each for each in self._waiting if each.active]
        return waiting.index(job) + 1 if job in waiting else 0

    def _serve(self, job: Job) -> None:
        while True:
            job.run()
            with self._lock:
                if not self._waiting:
                    self._busy -= 1
                    return
                job = self._waiting.popleft()


_queue: JobQueue | None = None
_making = threading.Lock()


def server_queue() -> JobQueue:
    """The one queue that all visitors share."""
    # Unlike os.cpu_count, joblib's count honours a container's quota.
    from joblib import cpu_count

    global _queue
    with _making:
        if _queue is None:
            _queue = JobQueue(
                _from_host("DIMLEARN_WORKERS", cpu_count()),
                _from_host("DIMLEARN_QUEUE", 20),
                _from_host("DIMLEARN_JOB_SECONDS", 900),
            )
        return _queue


def check_size(size: int) -> None:
    """Refuse a job that would take more bytes than the host allows."""
    if size > 1e6 * (most := _from_host("DIMLEARN_JOB_MEGABYTES", 4000)):
        raise InputError(
            f"This job would take about {math.ceil(size / 1e6):,} MB, and this server's limit is "
            f"{most:,} MB (DIMLEARN_JOB_MEGABYTES). Use fewer rows, members, layers or a smaller "
            "width, or run it on the command line, which has no limit."
        )


def _from_host(name: str, default: int) -> int:
    text = os.environ.get(name, "")
    return max(int(text), 1) if text.isdecimal() else default
