import json
import re
import shlex
import socket
from dataclasses import fields
from pathlib import Path

import pandas as pd
import pytest

import core
from benchmarks.layouts import LABORATORY, LAYOUTS
from core.examples import find_example, list_examples
from core.generation import LAWS, NOISE_MODELS, PRESETS, SAMPLINGS, Recipe
from core.saving.command import discover_command

DRAG = find_example("sphere-drag").path


def roles(outcome):
    return {column["name"]: column["role"] for column in outcome.json["columns"]}


def test_discover_gives_the_apis_numbers_and_saves_what_predict_needs(run):
    law = core.discover(DRAG, seed=3)
    words = ["--seed", 3, "--json", "--save", "law.json", "--report", "report.html"]
    assert run("discover", DRAG, *words).json == law.to_dict()
    assert "--seed 3" in Path("report.html").read_text(encoding="utf-8")

    predicted = run("predict", "law.json", DRAG, "--json").json
    assert (predicted["output"], predicted["unit"]) == ("F", "mN")
    assert predicted["values"] == law.predict(DRAG).tolist()

    first = pd.read_csv(DRAG).head(1)
    first.assign(U=first.pop("U [cm/s]") / 100).to_csv("new.csv", index=False)
    row = run("predict", "law.json", "new.csv", "--unit", "U=m/s").out.splitlines()[-1].split()
    assert float(row[2]) < float(row[1]) == pytest.approx(predicted["values"][0], rel=1e-5)


@pytest.mark.parametrize(
    ("example", "verdict", "parts"),
    [
        ("sphere-drag", "clear", ["Reynolds number; exact", "95 % interval", "Regimes", "Formula"]),
        ("pendulum", "clear", ["T = L^(1/2)/g^(1/2) * constant", "needed"]),
        ("flume-waves", "ambiguous", ["rival"]),
        ("resonance", "clear", ["17, 58, 93"]),
        ("shuffled-drag", "no law", []),
    ],
)
def test_the_readable_result_leads_with_the_verdict(run, example, verdict, parts):
    outcome = run("discover", "--example", example, "--details")
    assert (outcome.status, outcome.out.splitlines()[0]) == (0, f"Verdict: {verdict}")
    assert [part for part in parts if part not in outcome.out] == []
    assert "Warning" not in outcome.out


@pytest.mark.parametrize("example", ["sphere-drag", "flume-waves", "drop-impact"])
def test_the_answer_is_short(run, example):
    outcome = run("discover", "--example", example)
    assert len((outcome.out + outcome.err).split()) <= 150
    assert outcome.err.count("Warning") <= 2 and "--details" in outcome.err


def test_a_warning_that_holds_for_several_files_is_given_once(run):
    header, *rows = Path(DRAG).read_text().splitlines()
    for part in range(3):
        Path(f"run{part}.csv").write_text("\n".join([header, *rows[part::3], "end of the log"]))
    said = run("inspect", "run0.csv", "run1.csv", "run2.csv").err
    assert said.count("The same holds for 2 more") == 1 and "run1.csv:" not in said


def test_the_help_has_the_everyday_options_first(run):
    text = run("discover", "--help").out
    places = [text.index(word) for word in ("--output", "--sheet", "Tuning", "--seed")]
    assert places == sorted(places)


def test_the_reproducing_command_gives_the_same_problem_and_settings(run, monkeypatch):
    rows = [f"{i};{i * i},5;{20 + i};{i % 7 + 1};{i + 3};{i**3}" for i in range(1, 30)]
    Path("-my table.csv").write_text("\n".join(["a, b;it's=x;T;n;skip;y", *rows]))
    options = {
        "output": "y",
        "inputs": ["a, b", "it's=x", "T", "n", "skip", "twice"],
        "units": {"a, b": "m", "it's=x": "s", "T": "degC", "n": "cells", "y": "m/s"},
        "constants": {"g": "9.81 m/s^2", "c": ""},
        "derived": {"twice": "2*n"},
        "roles": {"skip": "ignored", "n": "input"},
        "signs": {"n": "drop"},
        "temperatures": {"T": "difference"},
        "bad_cells": {"n": "drop"},
        "base_dimensions": ["cells"],
        "decimal": ",",
    }
    settings = core.Settings(
        groups=0, repeating=("a, b",), scale={"a, b": 0.5, "g": 0.5}, learning_rate=0.02, seed=9
    )
    seen = []

    def stop(problem, settings, progress):
        seen.extend([problem.sample, settings])
        raise KeyboardInterrupt

    monkeypatch.setattr("core.pipeline.analyse", stop)
    outcome = run(*shlex.split(discover_command("-my table.csv", options, settings))[1:])
    assert (outcome.status, outcome.out, outcome.err) == (130, "", "")
    expected = core.prepare("-my table.csv", **options).sample
    assert (seen[0].inputs, seen[0].digest()) == (expected.inputs, expected.digest())
    assert seen[1] == settings


@pytest.mark.parametrize("name", ["pendulum", "curve-family"])
def test_the_command_does_not_put_back_what_was_removed_from_an_example(run, monkeypatch, name):
    seen = []

    def stop(problem, settings, progress):
        seen.append(problem.sample)
        raise KeyboardInterrupt

    monkeypatch.setattr("core.pipeline.analyse", stop)
    run(*shlex.split(discover_command("", {}, core.Settings(), example=name))[1:])
    expected = core.prepare(find_example(name).path).sample
    assert (seen[0].inputs, seen[0].differences) == (expected.inputs, expected.differences)


def test_inspect_prints_the_problem(run):
    assert run("inspect", DRAG, "--json").json == core.prepare(DRAG).to_dict()
    lines = run("inspect", DRAG).out.splitlines()
    assert lines[0] == "sphere-drag.csv: 150 rows"
    assert lines[-1].split()[:2] == ["F", "output"]


def test_inspect_describes_a_table_that_discover_refuses(run):
    Path("bare.csv").write_text("a,b,y\n" + "".join(f"{i}.5,{i * i},{i % 5}\n" for i in range(30)))
    inspected, refused = run("inspect", "bare.csv"), run("discover", "bare.csv")
    assert (inspected.status, refused.status) == (0, 2)
    assert refused.err.splitlines()[0].removeprefix("Error: ") in inspected.err


def test_a_refusal_offers_flags_that_resolve_it(run):
    table = pd.read_csv(DRAG)
    table.iloc[:5, :2] *= -1
    table.to_csv("signed.csv", index=False)
    offers = [line for line in run("discover", "signed.csv").err.splitlines() if ": --" in line]
    assert len(offers) >= 2
    for offer in offers:
        flags = shlex.split(offer[offer.index(": --") + 1 :])
        assert "signed.csv" in run("inspect", "signed.csv", *flags).out
        assert offer not in run("inspect", "signed.csv", *flags).err


@pytest.mark.parametrize(
    "words",
    [
        ["--inputs", "mass, dry,wall speed"],
        ["--inputs", '"mass, dry", wall speed'],
        ["--inputs", "mass, dry", "--inputs", "wall speed"],
    ],
)
def test_inputs_may_hold_commas_and_spaces(run, words):
    header = '"mass, dry [kg]",wall speed [m/s],mass [kg],y [-]\n'
    Path("t.csv").write_text(header + "1.5,2.5,7,4\n2.5,1.5,3,5\n")
    found = roles(run("inspect", "t.csv", *words, "--json"))
    assert found == {"mass, dry": "input", "wall speed": "input", "mass": "ignored", "y": "output"}


def test_flags_add_to_an_examples_own_options(run):
    found = roles(run("inspect", "--example", "pendulum", "--constant", "c", "--json"))
    assert found["g"] == found["c"] == "input"


def test_examples_are_listed_with_their_credit(run):
    listing = run("examples").out
    assert all(each.name in listing and each.credit in listing for each in list_examples())


def test_generate_writes_files_that_discover_reads(run):
    words = ["--preset", "tutorial-one", "--gamma", "1,1/2,0", "--rows", 60]
    command = run("generate", "my t.csv", *words).out.splitlines()[-1].partition(": ")[2]
    truth = json.loads(Path("my t.truth.json").read_text())
    assert truth["groups"][0]["gamma"] == [1, 0.5, 0]
    found = run(*shlex.split(command)[1:], "--json").json
    assert found["rows_used"] == 60
    gamma = found["groups"][0]["gamma"]
    assert [entry / gamma[0] for entry in gamma] == [1, 0.5, 0]


def test_generate_takes_a_matrix_and_replaces_files_only_when_forced(run):
    Path("m.csv").write_text("Dimension,U,d,nu\nLength,1,1,2\nTime,-1,0,-1\n")
    truth = run("generate", "--dimensions", "m.csv", "--json").json
    assert truth["groups"][0]["exponents"] == {"U": 1, "d": 1, "nu": -1}
    assert run("generate").status == 2
    assert Path("generated.csv").read_text().startswith("U,d,nu,p*")
    assert run("generate", "--force").status == 0
    assert Path("generated.csv").read_text().startswith("p1,")


def test_help_names_every_setting_and_choice(run):
    for command, options in (("discover", core.Settings), ("generate", Recipe)):
        text = run(command, "--help").out
        names = (field.name.replace("numbers", "number") for field in fields(options))
        assert all(f"--{name.replace('_', '-')} " in text for name in names)
    joined = "".join(text.split())
    assert all(name in joined for name in (*PRESETS, *LAWS, *SAMPLINGS, *NOISE_MODELS))
    assert run("--version").out == f"dimlearn {core.__version__}\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["discover"], "--example"),
        (["discover", DRAG, "--example", "pendulum"], "either"),
        (["discover", "--example", "nothing"], "pendulum"),
        (["discover", "absent.csv"], "absent.csv"),
        (["discover", "."], "directory"),
        (["discover", DRAG, "--output", "G"], "G"),
        (["discover", DRAG, "--unit", "cm/s"], "NAME=VALUE"),
        (["discover", DRAG, "--unit", "U=m/s", "--unit", "U=cm/s"], "two values"),
        (["discover", DRAG, "--scale", "rho"], "dimension"),
        (["discover", "absent.csv", "--members", "0"], "members"),
        (["discover", "absent.csv", "--save", "nowhere/law.json"], "no folder nowhere"),
        (["discover", "absent.csv", "--report", "."], "is a folder"),
        (["discover", "absent.csv", "--report", "absent.csv"], "already reads"),
        (["discover", "absent.csv", "--save", "a", "--report", "./a"], "already reads"),
        (["predict", DRAG, DRAG], "sphere-drag.csv"),
        (["generate", "table.xlsx"], ".csv"),
        (["generate", "--gamma", "1,x"], "list of numbers"),
        (["generate", "--levels", "4"], "--sampling levels"),
    ],
)
def test_unusable_input_gets_one_message_and_status_2(run, words, cause):
    outcome = run(*words)
    assert (outcome.status, outcome.out, outcome.err.count("Error: ")) == (2, "", 1)
    assert cause in outcome.err
    assert list(Path().iterdir()) == []


def test_the_app_refuses_a_port_that_is_taken(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = run("app", "--address", "127.0.0.1", "--port", taken.getsockname()[1])
    assert outcome.status == 2
    assert "Choose another --port" in outcome.err


def test_an_unexpected_failure_shows_no_traceback(run, monkeypatch):
    monkeypatch.delenv("DIMLEARN_DEBUG")
    monkeypatch.setattr("core.examples.list_examples", lambda: 1 / 0)
    outcome = run("examples")
    assert (outcome.status, len(outcome.err.splitlines())) == (1, 1)
    assert "DIMLEARN_DEBUG" in outcome.err


def test_series_and_uncertainties_by_flag(run):
    lab = LABORATORY[0]
    table = LAYOUTS[4].table(lab, 0)
    table.columns = [f"{n} [{lab.known.units[n]}]" if n != "finish" else n for n in table]
    table.to_csv("rods.csv", index=False)
    assert "The rows come in 24 series, by G and L." in run("inspect", "rods.csv").out
    text = run("discover", "rods.csv", "--uncertainty", "y=2 %", "--report", "rods.html").out
    assert "% on a new series" in " ".join(text.split())
    assert re.search(r"factor\(finish\) is .*1\.[34]\d? for rough", text)
    assert "--uncertainty &#39;y=2 %&#39;" in Path("rods.html").read_text(encoding="utf-8")
    assert run("discover", "rods.csv", "--series", "G", "--json").json["series"]["count"] == 4
    alone = run("discover", "rods.csv", "--no-series", "--json", "--report", "rods.html").json
    assert (alone["series"], alone["error"]["series"]) == (None, None)
    assert "--no-series" in Path("rods.html").read_text(encoding="utf-8")
    assert run("discover", "rods.csv", "--no-series", "--series", "G").status == 2


def test_own_numbers_stand_in_the_answer_and_in_the_command_that_repeats_it(run, tmp_path):
    numbers = ("--number", "R=rho*U*d/(2*mu)", "--number", "Cd", "--formula", "Cd = a/R + b")
    outcome = run("discover", "--example", "sphere-drag", *numbers, "--report", "r.html")
    assert "Cd depends on R." in outcome.out and "Agrees with" in outcome.out
    assert "--number &#39;R=rho*U*d/(2*mu)&#39; --number Cd" in (tmp_path / "r.html").read_text()


def test_an_own_formula_with_its_figures_and_exports(run, tmp_path):
    words = ("discover", "--example", "pendulum", "--formula", "T = a*L^b", "--report", "r.html")
    files = ("--figure", "a.pdf", "--figure", "parity=b.png", "--export", "law.c")
    outcome = run(*words, *files, "--export", "law.csv")
    assert "Your formula: T = 2" in outcome.out and "fitted" in outcome.out
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF") and (tmp_path / "b.png").exists()
    assert "double law(double L)" in (tmp_path / "law.c").read_text()
    assert ",=" in (tmp_path / "law.csv").read_text()
    assert "--formula &#39;T = a*L^b&#39;" in (tmp_path / "r.html").read_text()
    for flag in ("--figure", "--export"):
        refused = run("discover", "--example", "pendulum", flag, "a.doc")
        assert (refused.status, refused.out) == (2, "") and "End its name in" in refused.err
