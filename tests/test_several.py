"""Several results in one table: the period and the energy of a mass on a spring."""

import json

import numpy as np
import pandas as pd
import pytest

import core
from core.cli import main

m, k, A = np.random.default_rng(0).uniform(1, 9, (3, 20))
SPRING = pd.DataFrame(
    {
        "m [kg]": m,
        "k [N/m]": k,
        "A [m]": A,
        "T [s]": 2 * np.pi * (m / k) ** 0.5,
        "E [J]": k * A**2 / 2,
    }
)
SCALES = {"T": {"m": 0.5, "k": -0.5}, "E": {"k": 1, "A": 2}}


def test_each_output_gets_a_law_without_the_others():
    laws = core.discover_each(SPRING, outputs=["T", "E"], derived={"f": "1/T"})
    assert {name: law.to_dict()["output_scale"] for name, law in laws.items()} == SCALES
    assert [law.to_dict()["inputs"] for law in laws.values()] == [["m", "k", "A"]] * 2


def test_the_source_of_a_derived_result_is_no_input():
    problem = core.prepare(SPRING, output="E", derived={"f": "1/T"}, roles={"f": "result"})
    assert problem.inputs == ("m", "k", "A")
    assert problem.columns[-1].reason == "another result"


@pytest.mark.parametrize(
    "options", [{"outputs": []}, {"outputs": ["T", "x"]}, {"outputs": ["T"], "output": "E"}]
)
def test_wrong_outputs_are_refused(options):
    with pytest.raises(core.InputError):
        core.discover_each(SPRING, **options)


def test_the_command_prints_and_saves_each_law(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    SPRING.to_csv("spring.csv", index=False)
    with pytest.raises(SystemExit, match="0"):
        main(["discover", "spring.csv", "--outputs", "T,E", "--json", "--save", "law.json"])
    printed = json.loads(capsys.readouterr().out)
    assert {name: each["output_scale"] for name, each in printed.items()} == SCALES
    assert [core.load(f"law_{name}.json").to_dict() for name in SCALES] == [*printed.values()]
