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
_JUDGED = "verdict groups_found error r2"
_NEEDED = {
    "ensemble": "estimate error",
    "default": f"estimate exact {_JUDGED}",
    "filtering": "method first_share count",
    "recovery": f"outcome answer {_JUDGED}",
    "experiment": f"outcome answer {_JUDGED}",
    "stability": f"rows same exact answer {_JUDGED}",
}
_WORDS = {
    "estimate": ("member", "consensus", "default"),
    "verdict": ("clear", "ambiguous", "no_law"),
    "outcome": ("found", "doubted", "wrong", "close", "missed"),
}
_TYPES: dict[str, tuple[type, ...]] = {
    "method": (str,), "answer": (str,), "exact": (bool,), "same": (bool,), "collapsed": (bool,),
}  # fmt: skip


def read_journal(path: Path, wanted: Container[str] | None = None) -> dict[str, Rows]:
    """The rows of each finished run, by its key. A line that was cut short is passed over."""
    finished = {}
    for line, record in _records(path):
        key = key_of(record["run"])
        if wanted is None or key in wanted:
            if not all(_is_sound(row, str(record["run"].get("trial"))) for row in record["rows"]):
                raise InputError(
                    f"Line {line} of {path} has been changed, and holds no run that can be used. "
                    "Delete that line, and the run will be done again."
                )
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


def _is_sound(row: Any, trial: str) -> bool:
    if not isinstance(row, dict) or not row.keys() >= set(_NEEDED.get(trial, "").split()):
        return False
    if row.get("estimate") == "member" and not row.keys() >= {"rank", "r2", "collapsed"}:
        return False
    return all(
        value in _WORDS[name] if name in _WORDS else type(value) in _TYPES.get(name, (int, float))
        for name, value in row.items()
    )


def _records(path: Path) -> Iterator[tuple[int, dict[str, Any]]]:
    try:
        with path.open("rb") as stream:
            # After a power cut, a file system may leave zeros where the data was to go.
            start = stream.readline(len(_OPENING)).rstrip(b"\r\n\0")
            if not _OPENING.startswith(start):
                raise InputError(
                    f"{path} does not hold the runs of a study. Move it, or choose another folder."
                )
            stream.seek(0)
            for number, line in enumerate(stream, 1):
                if record := _record(line, path):
                    yield number, record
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
