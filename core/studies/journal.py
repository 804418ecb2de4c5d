"""The file of finished runs: one line of JSON each, only ever appended to.

docs/studies.md describes the format.
"""

import json
import os
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError
from .runs import Rows, Run, key_of

KIND = "dimlearn run"
FORMAT = 1

_OPENING = json.dumps({"kind": KIND})[:-1].encode()


def read_journal(path: Path, wanted: Container[str] | None = None) -> dict[str, Rows]:
    """The rows of each finished run, by its key. A line that was cut short is passed over."""
    finished = {}
    for record in _records(path):
        key = key_of(record["run"])
        if wanted is None or key in wanted:
            finished[key] = record["rows"]
    return finished


def append_run(path: Path, run: Run, rows: Rows) -> None:
    record = {"kind": KIND, "format": FORMAT, "run": run.identity, "rows": rows}
    line = json.dumps(record, allow_nan=False).encode() + b"\n"
    try:
        with path.open("a+b") as stream:
            if stream.tell():
                stream.seek(-1, os.SEEK_END)
                if stream.read(1) != b"\n":
                    line = b"\n" + line
            stream.write(line)
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {str(error.strerror).lower()}. The runs in it are kept: "
            "put that right and run the study again, or choose another folder."
        ) from None


def _records(path: Path) -> Iterator[dict[str, Any]]:
    try:
        with path.open("rb") as stream:
            # After a power cut, a file system may leave zeros where the data was to go.
            start = stream.readline(len(_OPENING)).rstrip(b"\r\n\0")
            if not _OPENING.startswith(start):
                raise InputError(
                    f"{path} does not hold the runs of a study. Move it, or choose another folder."
                )
            stream.seek(0)
            for line in stream:
                if record := _record(line, path):
                    yield record
    except FileNotFoundError:
        return
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(f"{path} cannot be read: {cause}. Choose another folder.") from None


def _record(line: bytes, path: Path) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    match record:
        case {"format": int(version)} if version > FORMAT:
            raise InputError(
                f"{path} was written by a later release of dimlearn. Upgrade it, or choose "
                "another folder."
            )
        case {"format": 1, "run": dict(), "rows": [dict(), *_]}:
            return record
    return None
