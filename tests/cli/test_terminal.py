import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import core
from core.base.progress import Step
from core.cli import terminal
from core.examples import find_example

CHECKOUT = Path(core.__file__).parents[1]
PENDULUM = find_example("pendulum")


def start(*words, flags=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": CHECKOUT} | options
    return subprocess.run([sys.executable, *flags, "-m", "core", *words], **options)


def imported(*words):
    done = start(*words, flags=("-X", "importtime"), text=True)
    assert done.returncode == 0, done.stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


@pytest.mark.parametrize("words", [["--help"], ["discover", "--help"], ["study", "--help"]])
def test_help_imports_no_heavy_library(words):
    heavy = {"numpy", "pandas", "scipy", "sympy", "pint", "plotly", "torch", "streamlit"}
    assert imported(*words) & {"typer", *heavy} == {"typer"}


def test_inspect_and_predict_do_not_import_torch(tmp_path):
    core.discover(PENDULUM.path, **PENDULUM.options).save(tmp_path / "law.json")
    assert "torch" not in imported("inspect", PENDULUM.path)
    assert "torch" not in imported("predict", tmp_path / "law.json", PENDULUM.path)


def test_discover_loads_nothing_for_drawing():
    loaded = imported("discover", "--example", "resonance")
    assert "torch" in loaded and not loaded & {"plotly", "matplotlib", "sklearn"}


def test_names_are_neither_markup_nor_escapes(run):
    name = "[bold]L[/x]:smile:\x1b[2J\u202eq"
    header = f"{name} [cm],m [g],T [s]"
    Path("t.csv").write_text("\n".join([header, *PENDULUM.path.read_text().splitlines()[1:]]))
    for words in (["inspect"], ["discover", "--constant", "g"], ["discover", "--output", name * 2]):
        outcome = run(*words, "t.csv")
        assert "[bold]L[/x]:smile:" in outcome.out + outcome.err
        assert not {"\x1b", "\u202e"} & set(outcome.out + outcome.err)


def test_what_an_encoding_lacks_is_spelled_out(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="latin-1")
    monkeypatch.setattr(sys, "stdout", stream)
    terminal.say("Π₁ = λ·x⁴ − é 長")
    assert stream.buffer.getvalue().decode("latin-1") == "Pi1 = lambda·x^4 - é \\u9577\n"


def test_an_ascii_terminal_gets_the_whole_result():
    done = start("examples", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"T = 2pi*sqrt(L/g)" in done.stdout


@pytest.mark.parametrize("words", [["examples"], ["inspect", PENDULUM.path, "--json"]])
def test_a_closed_pipe_ends_quietly(words):
    reading, writing = os.pipe()
    os.close(reading)
    done = start(*words, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_progress_is_drawn_on_standard_error_of_a_terminal(monkeypatch, capsys):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TTY_INTERACTIVE", "1")
    monkeypatch.setenv("TERM", "xterm")
    with terminal.progress_bar() as progress:
        progress(Step("Counting [groups]", 0.5))
    out, err = capsys.readouterr()
    assert out == ""
    assert "Counting [groups]" in err and "50%" in err
