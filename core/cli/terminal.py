"""All that reaches the terminal passes through here, so that users' text stays text."""

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..base.notice import Notice
from ..base.progress import Progress, Step, silent
from ..errors import Choice, InputError

if TYPE_CHECKING:
    from rich.console import Console

_SPELLINGS = {"·": "*", "×": "x", "−": "-", "–": "-", "—": "-", "√": "sqrt", "±": "+-", "…": "..."}
_SPELLINGS |= {"°": "deg", "µ": "u", "’": "'", "‘": "'", "“": '"', "”": '"', "≈": "~"}
# Control characters move the cursor, and these bidirectional ones reorder the text around them.
_UNSAFE = [*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A)]
_ESCAPED = {code: chr(code).encode("unicode_escape").decode() for code in _UNSAFE}


def prepare_streams() -> None:
    """Spell out what the streams' encoding lacks, where Python would raise an error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="dimlearn.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error("dimlearn.spell", _spell)


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "").split()
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if name[:1] == ["GREEK"] and len(name) == 4:
        letter = name[-1].lower().replace("lamda", "lambda")
        return letter.title() if "CAPITAL" in name else letter
    if (digit := unicodedata.digit(character, None)) is not None:
        return f"^{digit}" if "SUPERSCRIPT" in name else str(digit)
    return character.encode("ascii", "backslashreplace").decode()


def _console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 100_000
    return console


def _shown(text: str, *, stderr: bool = False) -> str:
    """The text as it will appear, so that columns are measured right."""
    encoding = (sys.stderr if stderr else sys.stdout).encoding or "utf-8"
    return text.translate(_ESCAPED).encode(encoding, "dimlearn.spell").decode(encoding)


def say(text: str = "", style: str = "") -> None:
    """One line of the result. It is never broken, so that a formula can be copied."""
    _console().print(_shown(text), style=style, soft_wrap=True)


def heading(text: str) -> None:
    say()
    say(text, "bold")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, indent: int = 2) -> None:
    from rich.table import Table

    grid = Table(box=None, pad_edge=False, header_style="dim", show_header=any(header))
    for title in header:
        grid.add_column(_shown(title), overflow="fold")
    for row in rows:
        grid.add_row(*map(_shown, row))
    console = _console()
    with console.capture() as drawn:
        console.print(grid, width=console.width - indent)
    for line in drawn.get().splitlines():
        print(" " * indent + line.rstrip(), flush=True)


def show_json(document: dict[str, Any], *, indent: int | None = 2) -> None:
    """Strict JSON in ASCII, which is the same in every encoding."""
    print(json.dumps(document, indent=indent, allow_nan=False), flush=True)


def tell(text: str, style: str = "") -> None:
    """A message on standard error. Its further lines are indented."""
    lines = (_shown(line, stderr=True) for line in text.split("\n"))
    _console(stderr=True).print("\n  ".join(lines), style=style, soft_wrap=True)


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        tell(f"Warning: {notice.message}", "yellow")


def offer(choices: Iterable[Choice]) -> None:
    from ..saving.command import choice_flags

    for choice in choices:
        tell(f"  {choice.label}: {choice_flags(choice)}")


def refuse(error: InputError) -> None:
    tell(f"Error: {error}", "red")
    offer(error.choices)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A callback that draws on standard error, where that is a terminal, and then clears it."""
    from rich import progress

    console = _console(stderr=True)
    if not console.is_interactive:
        yield silent
        return
    columns = (progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn())
    stage = progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(
        *columns, stage, console=console, transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Reading the table", total=1.0)

        def advance(step: Step) -> None:
            bar.update(task, completed=step.fraction, description=_shown(step.stage, stderr=True))

        yield advance
