"""Carrying out runs: in this process, on all cores, or on a cluster."""

import json
import os
import signal
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from .. import __version__
from ..base.progress import Progress, Step, silent
from ..base.threads import one_thread
from ..errors import InputError
from .journal import append_run, read_journal
from .parameters import PARAMETERS
from .runs import Rows, Run

Folder = str | PathLike[str]
Finished = Generator[tuple[Run, Rows], None, None]


@dataclass(frozen=True)
class Execution:
    """How runs are carried out. None of it changes a result.

    folder: where finished runs are kept; None keeps none. workers: None is one for each core.
    scheduler: the address of a Dask scheduler, whose workers then do the runs.
    """

    folder: Folder | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.workers is not None:
            object.__setattr__(self, "workers", PARAMETERS["workers"].read_one(self.workers))
            if self.scheduler is not None:
                raise InputError("A cluster has its own workers. Leave workers or scheduler out.")

    def complete(self, name: str, runs: Iterable[Run]) -> tuple[dict[str, Rows], int]:
        """The rows of each distinct run by its key, and how many runs were finished before."""
        wanted = {run.key: run for run in runs}
        journal = None if self.folder is None else made_folder(self.folder) / f"{name}.runs.jsonl"
        done = read_journal(journal, wanted) if journal else {}
        resumed = len(done)

        def report() -> None:
            stage = f"{len(done):,} of {len(wanted):,} runs done"
            (self.progress or silent)(Step(stage, len(done) / len(wanted)))

        report()
        if waiting := [run for key, run in wanted.items() if key not in done]:
            with closing(self._finished(waiting, report)) as finished:
                for run, rows in finished:
                    if journal:
                        append_run(journal, run, rows)
                    done[run.key] = rows
                    report()
        return done, resumed

    def _finished(self, runs: Sequence[Run], report: Callable[[], None]) -> Finished:
        from joblib import cpu_count

        if self.scheduler is not None:
            from .cluster import on_cluster

            return on_cluster(perform, runs, self.scheduler)
        workers = min(self.workers or cpu_count(), len(runs))
        if workers == 1:
            # Reporting from within a run lets the caller cancel it.
            return ((run, perform(run, lambda _: report())) for run in runs)
        return _on_cores(runs, workers)


def made_folder(folder: Folder) -> Path:
    path = Path(os.path.expanduser(folder))
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if path.is_file() else str(error.strerror).lower()
        raise InputError(f"The folder {path} cannot be made: {cause}. Choose another.") from None
    return path


def perform(run: Run, progress: Progress = silent) -> Rows:
    if run.release != __version__:
        raise InputError(
            f"A worker has dimlearn {__version__}, and this machine has {run.release}. "
            "Install the same release on every worker."
        )
    with one_thread():
        rows = run.work(run.settings, progress)
    # The same values as a resumed study reads from its file.
    return json.loads(json.dumps(rows, allow_nan=False))


def _numbered(number: int, run: Run) -> tuple[int, Rows]:
    return number, perform(run)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Workers that start within this never hear Ctrl-C, so that this process alone answers it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for each in (resource_tracker, loky_tracker):  # Starting one lets the signal through again.
        each.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _on_cores(runs: Sequence[Run], workers: int) -> Finished:
    from concurrent.futures import BrokenExecutor

    from joblib import Parallel, delayed, parallel_config

    with parallel_config(backend="loky", inner_max_num_threads=1):
        pool = Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    try:
        with _ctrl_c_held():
            results = pool(delayed(_numbered)(*each) for each in enumerate(runs))
        for number, rows in results:
            yield runs[number], rows
    except BrokenExecutor:
        raise InputError(
            "A worker was ended, perhaps for lack of memory. Run the study again with fewer "
            "workers: it goes on from the runs that are in its folder."
        ) from None
