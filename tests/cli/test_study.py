from pathlib import Path

import pandas as pd
import pytest

from core.studies import run_study

ONE = ("--workers", 1, "--seeds", 1)


def test_a_study_writes_its_files_and_resumes(run):
    words = ("study", "filtering", "--noise", "0,10%", "--noise-model", "bias", "--workers", 1)
    first = run(*words, "--seeds", 2, "--first-seed", 5)
    assert first.status == 0 and "seeds 5 to 6" in first.out and "First share" in first.out
    same = run_study("filtering", noise=(0, 0.1), noise_model="bias", seeds=2, seed=5, workers=1)
    assert Path("studies/filtering.csv").read_bytes() == same.to_csv()
    assert Path("studies/filtering.html").exists()
    assert (
        "4 of the 6 runs were finished before" in run(*words, "--seeds", 3, "--first-seed", 5).err
    )


def test_an_experiment_from_planned_ranges(run):
    plan = ("--range", "L=0.1 to 2 m", "--range", "m=50 to 500 g", "--constant", "g", "--runs", 20)
    done = run("study", "experiment", "--law", "T = 2*pi*sqrt(L/g)", *plan, *ONE)
    assert "called clear in 1 of 1" in done.out
    assert pd.read_csv("studies/experiment.csv")["groups_found"].tolist() == [0]


def test_an_experiment_from_a_discovered_or_saved_law(run):
    table = ("--example", "pendulum")
    assert run("discover", *table, "--save", "law.json").status == 0
    for law in (table, ("--saved", "law.json", *table), ("--saved", "law.json", "--runs", 40)):
        done = run("study", "experiment", *law, "--noise", "0.2%", *ONE)
        assert "called clear in 1 of 1" in done.out, done.err


def test_stability_of_an_example(run):
    assert "Stable: 1 of 1" in run("study", "stability", "--example", "sphere-drag", *ONE).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("noise", "--noise", "5"), "such as 0.5 or 50%"),
        (("experiment",), "Give a law"),
        (("experiment", "--law", "x", "--saved", "y"), "not both"),
        (("experiment", "--law", "x"), "has 0 inputs"),
        (("experiment", "--law", "x", "--unit", "x=m"), "--unit is for a table"),
        (("stability",), "Give either a table"),
        (("stability", "stability.csv", "--folder", "."), "already reads or writes"),
    ],
)
def test_bad_input_is_refused(run, words, message):
    Path("stability.csv").write_text(
        "L [m],h [m],y [-]\n" + "".join(f"{n * n},{n + 3},{n % 5}\n" for n in range(2, 20))
    )
    done = run("study", *words)
    assert done.status == 2 and message in done.err
