"""What a program written against a release relies on.

`release-1.json` is `surface()` as commit a69764f gave it. Today's may hold more, but never less.
"""

import dataclasses
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer

import core
from core.cli import commands
from core.examples import find_example, list_examples
from core.generation import compare
from core.law.prediction import predict, predict_case
from core.planning.experiments import propose_runs
from core.planning.similarity import scale_model

TESTS = Path(__file__).parents[1]
STORED_LAW = TESTS / "law" / "law-format-1.json"
IMPORTS = {
    "core": "discover prepare analyse find_basis filter_groups search_groups generate load "
    "Settings InputError",
    "core.law.prediction": "predict predict_case",
    "core.generation": "compare",
    "core.planning.experiments": "propose_runs",
    "core.planning.similarity": "scale_model",
    "core.studies": "run_study would_find check_stability advise",
}
CASE = {"U": "0.5 m/s", "d": "3 mm", "rho": "998 kg/m^3", "mu": "20 cP"}


def arguments(function):
    """Each argument's default, and its place if it can be given by position."""
    parameters = inspect.signature(function).parameters.values()
    return {
        each.name: {
            "place": place if each.kind == each.POSITIONAL_OR_KEYWORD else each.kind.name,
            "default": "required" if each.default is each.empty else repr(each.default),
        }
        for place, each in enumerate(parameters)
    }


def flags(command):
    own = {flag: True for each in command.params for flag in (*each.opts, *each.secondary_opts)}
    return own | {name: flags(each) for name, each in getattr(command, "commands", {}).items()}


def shape(value):
    """The keys of a JSON value, and the type of each."""
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    if isinstance(value, list):
        return {"[0]": shape(value[0])} if value else {}
    return "number" if type(value) in (int, float) else type(value).__name__


def fields(result):
    names = {*dir(result), *(field.name for field in dataclasses.fields(result))}
    return {name: True for name in sorted(names) if not name.startswith("_")}


def words(pattern):
    sources = (path for folder in ("core", "ui") for path in (TESTS.parent / folder).rglob("*.py"))
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    return dict.fromkeys(sorted(re.findall(pattern, text)), True)


def surface():
    problem = core.prepare(find_example("sphere-drag").path)
    found = core.analyse(problem)
    document = found.law.to_dict()
    document["output_scale"].setdefault("mu", 0)  # Which equivalent scale leads is not promised.
    stored = core.load(STORED_LAW)
    prediction = predict_case(stored, CASE)
    made = core.generate(preset="tutorial-one")
    results = {
        "problem": problem,
        "discovery": found,
        "law": found.law,
        "group": found.law.groups[0],
        "scale": found.law.scale,
        "model": found.law.model,
        "basis": found.basis,
        "filtering": found.filtering,
        "ensemble": found.ensemble,
        "prediction": prediction,
        "scaled model": scale_model(stored, CASE, fixed={"d": "1 mm"}, free=["U"]),
        "plan": propose_runs(stored, count=2),
        "generated": made,
        "comparison": compare(core.analyse(made.sample).law, made.truth),
    }
    return {
        "arguments": {
            f"{module}.{name}": arguments(getattr(import_module(module), name))
            for module, names in IMPORTS.items()
            for name in names.split()
        },
        "flags": flags(typer.main.get_command(commands)),
        "json": {
            "discover": shape(document),
            "stored": shape(stored.to_dict()),
            "inspect": shape(problem.to_dict()),
            "predict": shape(prediction.to_dict()),
        },
        "fields": {name: fields(result) for name, result in results.items()},
        "examples": {example.name: True for example in list_examples()},
        "environment": words(r'"(DIMLEARN_[A-Z]+)"'),
        "codes": words(r'"([a-z_]+)"'),
    }


def lacking(released, today, path=""):
    if not (isinstance(released, dict) and isinstance(today, dict)):
        return [] if released == today else [f"{path}: {released} is now {today}"]
    return [
        fault
        for key, value in released.items()
        for fault in lacking(value, today.get(key, "absent"), f"{path}/{key}")
    ]


@pytest.fixture(scope="module")
def released():
    return json.loads(Path(__file__).with_name("release-1.json").read_text(encoding="utf-8"))


def test_all_that_was_released_is_still_there(released):
    today = surface()
    assert lacking(released["surface"], today) == []
    for name, given in today["arguments"].items():
        new = given.keys() - released["surface"]["arguments"][name].keys()
        assert not [each for each in new if given[each]["default"] == "required"], name


def test_the_errors_keep_their_kinds():
    assert issubclass(core.InputError, ValueError)
    assert issubclass(core.Cancelled, Exception)


def test_a_stored_law_predicts_what_it_predicted(released):
    prediction = predict(core.load(STORED_LAW), pd.DataFrame(released["rows"]))
    for name, values in released["predicted"].items():
        np.testing.assert_allclose(getattr(prediction, name), values, rtol=1e-12)
