"""The exported functions, run by their own programs, against the Python."""

import csv
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from core.base.difference import Difference
from core.formula.fitting import fit_formulas
from core.formula.own import fit_own
from core.formula.regimes import find_regimes
from core.law.model import Category

WORDS = {"smooth": 1.0, 'it\'s "rough" */ µ??/': 1.4}
CASE = (0.7, 1.9)


@pytest.fixture(scope="module")
def cases(curve_case):
    """Each formula, with the values of its columns."""
    found = []
    for names, text in [
        ("ab", "-Pi1^2 + 2^(-Pi2^2) + 1/3/Pi2^(1/3) - pi*log10(Pi1)/(2*3)"),
        (("end", "double"), "abs(Pi1 - 5)/(exp(Pi2) - 1) + atan(Pi1)*ln(Pi2)"),
        (("µ", "*/ x\n%{"), "exp(-Pi1^2)*sqrt(Pi2) - (1 - Pi1)^3"),
        (("pow", "M_PI"), "Pi1^Pi2 + tanh(Pi1/2)"),
    ]:
        sample, model = curve_case(lambda a, b: a + b, (0.5, 3), (0.5, 3), names=names)
        found.append((fit_own(text, sample, model, None), CASE))
    model = replace(model, categories=(Category("finish", WORDS),), origin=-2.5)
    found.append((fit_own("Pi1 + 2*Pi2", sample, model, None), (*CASE, list(WORDS)[1])))
    constant = replace(sample.inputs[1], constant=2e-3)
    sample = replace(sample, inputs=(sample.inputs[0], constant))
    found.append((fit_own("Pi1/Pi2", sample, replace(model, categories=()), None), CASE[:1]))

    sample, model = curve_case(lambda p: np.maximum(16 / p, 0.2 * p**-0.2), (3, 1e5), noise=0.01)
    for each in fit_formulas(sample, model, find_regimes(sample, model)):
        found += [(each, (value,)) for value in (20.0, 3e4)]
    sample, model = curve_case(lambda p: p, (0.5, 3))
    odd = Difference(0, 5.0, side="either", odd=True)
    sample = replace(sample, inputs=(replace(sample.inputs[0], entry="difference"),))
    found.append((fit_own("Pi", sample, replace(model, differences=(odd,)), None), CASE[:1]))
    assert any(formula.pieces for formula, _ in found)
    return found


def expected(cases):
    values = []
    for formula, case in cases:
        scope = {}
        exec(formula.python, scope)
        named = dict(zip(("pow", "M_PI", "finish"), case, strict=False))
        values.append(float(scope["law"](**named) if case[2:] else scope["law"](*case)))
    return pytest.approx(values, rel=1e-12)


def run(program, *words, folder):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *words], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_c_compiles_to_the_same_numbers(cases, tmp_path):
    parts, calls = ["#include <stdio.h>"], []
    for number, (formula, case) in enumerate(cases):
        parts.append(formula.c.replace("double law(", f"double law{number}("))
        values = (
            '"' + "".join(f"\\{b:03o}" for b in v.encode()) + '"' if isinstance(v, str) else str(v)
            for v in case
        )
        calls.append(f'printf("%.17g\\n", law{number}({", ".join(values)}));')
    (tmp_path / "law.c").write_text("\n".join([*parts, "int main(void) {", *calls, "}"]))
    run("gcc", "-Wall", "-Werror", "law.c", "-o", "law", "-lm", folder=tmp_path)
    printed = run(str(tmp_path / "law"), folder=tmp_path)
    assert list(map(float, printed.split())) == expected(cases)


def test_the_spreadsheet_recalculates_to_the_same_numbers(cases, tmp_path):
    book = openpyxl.Workbook()
    for number, (formula, case) in enumerate(cases):
        sheet = book.create_sheet(f"case{number}")
        for column, value in enumerate((*case, formula.spreadsheet), 1):
            sheet.cell(2, column, value)
        book.active.append([f"=case{number}!{'ABCD'[len(case)]}2"])
    book.save(tmp_path / "law.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    unrounded = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false"
    run("soffice", profile, "--headless", "--convert-to", unrounded, "law.xlsx", folder=tmp_path)
    rows = csv.reader((tmp_path / "law.csv").read_text().splitlines())
    assert [float(row[0]) for row in rows] == expected(cases)


def test_the_matlab_runs_in_octave_to_the_same_numbers(cases, tmp_path):
    calls = []
    for number, (formula, case) in enumerate(cases):
        (tmp_path / f"law{number}.m").write_text(
            formula.matlab.replace("= law(", f"= law{number}(")
        )
        values = (
            "'" + v.replace("'", "''") + "'" if isinstance(v, str) else f"[{v} {v}]" for v in case
        )
        calls.append(f"fprintf('%.17g\\n', law{number}({', '.join(values)})(2));")
    (tmp_path / "calls.m").write_text("\n".join(calls))
    printed = run("octave", "--no-gui", "--norc", "calls.m", folder=tmp_path)
    assert list(map(float, printed.split())) == expected(cases)
