import json
import pickle
from dataclasses import replace
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy
from nbclient import NotebookClient

import core
from core.examples import find_example
from core.law.formulas import preferred

ROOT = Path(__file__).parents[1]


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "distribution"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    book = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    NotebookClient(book, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    results = [each for cell in book.cells for each in cell.get("outputs", ()) if "data" in each]
    shown = json.dumps([each["data"] for each in results])
    for sign in ("<mfrac>", "Reynolds number", "application/vnd.plotly", "text/latex"):
        assert sign in shown
    assert results[-1]["data"]["text/plain"].count("0.9") + shown.count("1.   ") >= 3


@pytest.mark.parametrize("name", ["sphere-drag", "one-liquid", "resonance", "rough-pipe"])
def test_the_sympy_expression_is_the_formula(name):
    example = find_example(name)
    found = core.analyse(core.prepare(example.path, **example.options))
    law, names = pickle.loads(pickle.dumps(found.law)), {}
    exec(preferred(law.formulas).python, names)
    expression = law.to_sympy()
    symbols = sorted(expression.free_symbols, key=str)
    given = {str(each): found.sample.x[:, found.sample.names.index(str(each))] for each in symbols}
    values = sympy.lambdify(symbols, expression, ["scipy", "numpy"])(*given.values())
    assert values == pytest.approx(names["law"](**given), rel=1e-9, abs=0)
    assert len(repr(law).splitlines()) <= 7 and {"before", "collapse", "parity"} <= set(law.plots())


def test_names_stay_text_and_a_stored_formula_is_never_run(tmp_path):
    x = np.random.default_rng(0).uniform(1, 9, (2, 60))
    law = core.discover({"<b>x</b> [m]": x[0], "lambda [m]": x[1], "y": 2 + np.log(x[0] / x[1])})
    assert "<b>" not in law._repr_html_() and "&lt;b&gt;" in law._repr_html_()
    assert {str(each) for each in law.to_sympy().free_symbols} == {"<b>x</b>", "lambda"}
    code = f"def law(x):\n    return open({str(tmp_path / 'ran')!r}, 'w')"
    edited = replace(law, formulas=(replace(preferred(law.formulas), python=code),))
    with pytest.raises(core.InputError, match="cannot be read"):
        edited.to_sympy()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", [each for each in core.__all__ if each.islower()])
def test_a_public_function_has_its_arguments_and_an_example(name):
    assert "Args:" in getattr(core, name).__doc__ and "Example:" in getattr(core, name).__doc__
