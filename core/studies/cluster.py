"""Runs on a Dask cluster.

Runs go to the scheduler as plain tasks. joblib's own Dask back end scatters their arrays, which
cannot be computed again when the worker that holds them dies.
"""

import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from ..errors import InputError
from .runs import Rows, Run

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_WORKER = 120
_AGAIN = "Run the study again: it goes on from the runs that are in its folder."


def on_cluster(
    perform: Callable[[Run], Rows], runs: Sequence[Run], address: str
) -> Generator[tuple[Run, Rows], None, None]:
    """Each run with its rows, as they finish. The scheduler repeats those of a lost worker."""
    with _without_tracebacks(), _connect(address) as client:
        from distributed import KilledWorker, as_completed

        try:
            waiting = {client.submit(perform, run, pure=False): run for run in runs}
            # After submitting, since an adaptive cluster starts workers only when it has tasks.
            _await_worker(client, address)
            for future in as_completed(list(waiting), loop=client.loop):
                yield waiting.pop(future), future.result()
        except KilledWorker:
            raise InputError(
                f"One run ended several workers, perhaps for lack of memory. {_AGAIN}"
            ) from None
        except (CancelledError, OSError):
            raise InputError(f"The scheduler at {address} was lost. {_AGAIN}") from None
        except (ImportError, RuntimeError) as error:
            if not isinstance(error, ImportError) and "deserialization" not in str(error):
                raise
            raise InputError(
                f"The cluster at {address} cannot load the study. Install dimlearn for its "
                "scheduler and workers in the same way as on this machine."
            ) from None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask's client logs one for a lost scheduler, which gets a message of its own here."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    log = logging.getLogger("distributed.client")
    log.addFilter(is_plain)
    try:
        yield
    finally:
        log.removeFilter(is_plain)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A study on a cluster needs Dask. Install dimlearn with its extra, as in "
            "pip install '.[cluster]', or leave the scheduler out."
        ) from None
    # Without an address, Dask would start a cluster of its own.
    if not address.strip():
        raise InputError("The scheduler's address is empty. Write it like tcp://HOST:8786.")
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError, OverflowError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Check that it runs and that the address "
            "is like tcp://HOST:8786, or leave the scheduler out."
        ) from None


def _await_worker(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
    except TimeoutError:
        raise InputError(
            f"The scheduler at {address} has had no worker for {_SECONDS_FOR_A_WORKER} seconds. "
            f"Start one with: dask worker {address} --nthreads 1"
        ) from None
