"""Several typed correlations in one table, and what is taken away from it."""

import io
import shlex
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import core
from core.law.formulas import own
from core.report import law_latex, render_report
from core.report.exports import exported
from core.saving.analysis import File, Setup, pack
from core.saving.command import discover_command
from core.saving.reopening import reopen

FORMULAS = {
    "Power law": "Nu = a*Re^b*Pr^c",
    "McAdams": "Nu = 0.023*Re^0.8*Pr^0.4 for Re > 1e4 and 1 < Pr <= 10",
    r"[50% & \input{x}_$]": "gnielinski",
}


@pytest.fixture(scope="module")
def found(heated, compared):
    return compared(heated, FORMULAS)


def test_the_figures_are_those_of_the_rows_in_range(found):
    d, mdot, mu, k, cp = found.sample.x.T
    re, pr = 4 * mdot / (np.pi * d * mu), mu * cp / k
    inside = (re > 1e4) & (pr > 1) & (pr <= 10)
    expected = np.where(inside, 0.023 * re**0.8 * pr**0.4 * k / d, np.nan)
    assert found.correlations["McAdams"] == pytest.approx(expected, nan_ok=True)
    ratios, row = (expected / found.sample.y)[inside], found.law.compared[1]
    assert (row.rows, row.verdict) == (inside.sum(), "worse")
    assert row.bias == pytest.approx(ratios.mean() - 1)
    assert row.error == pytest.approx(np.sqrt(np.mean(np.log(ratios) ** 2)))
    assert 0 < row.within["10"] == np.mean(abs(ratios - 1) <= 0.1) < 1


def test_they_keep_their_order_and_leave_the_law_alone(heated, found, compared):
    assert [each.name for each in found.law.compared][:3] == list(FORMULAS)
    assert [each.name for each in found.law.formulas if each.kind == "own"] == list(FORMULAS)[:2]
    assert compared(found, None).law == heated.law and compared(found, FORMULAS).law == found.law


def test_fitted_constants_are_judged_on_series_that_they_did_not_see(heated, compared):
    """A cubic in Pr passes through the four fluids, and says little of a fifth."""
    sample = heated.sample
    fluids = replace(heated, series=np.unique(sample.x[:, 2], return_inverse=True)[1])
    law = compared(fluids, "Nu = Re^n*(a + b*Pr + c*Pr^2 + e*Pr^3)").law
    assert own(law.formulas).error < 0.06 and law.compared[0].error > 0.15


def test_the_verdict_is_in_words(heated, compared):
    rough = replace(heated, predicted=heated.predicted * 1.1)
    assert compared(rough, "Gnielinski").law.compared[0].verdict == "better"
    alike = replace(heated, predicted=heated.correlations["Gnielinski (1976)"])
    alike = replace(alike, law=replace(heated.law, error=None))
    assert compared(alike, "Gnielinski").law.compared[0].verdict == "as good"


def test_one_that_fails_leaves_the_others(heated, compared):
    law = compared(heated, ["log(-Re)", "Ergun", "Nu = a*Re^b"]).law
    assert [each.code for each in law.notices[:2]] == ["formula_failed"] * 2
    assert law.compared[0].name == "Formula 3"


@pytest.mark.parametrize(
    ("formula", "words"),
    [(["A: a*Re", "A: b*Re"], "Two formulas"), ([1.5], "list or a dict"), ("Gnielinsky", "one of")],
)
def test_a_mistake_is_refused_before_the_search(tubes, formula, words):
    with pytest.raises(core.InputError, match=words):
        core.discover(tubes, formula=formula, progress=pytest.fail)


def test_the_saved_files_and_the_command_keep_them_all(tubes, found, tmp_path):
    settings = found.law.settings
    setup = Setup(File("tubes.csv", tubes.to_csv(index=False).encode()), settings=settings)
    again = reopen(File("tubes.dimlearn", pack(setup, found))).discovery
    assert again.law.formulas == found.law.formulas and again.law.settings == settings
    for name, values in found.correlations.items():
        assert again.law.shown.correlations[name] == pytest.approx(values, nan_ok=True, rel=1e-3)
    found.law.save(tmp_path / "law.json")
    assert core.load(tmp_path / "law.json").compared == found.law.compared
    words = shlex.split(discover_command("tubes.csv", {}, settings))
    assert words[3::2] == ["--formula"] * 3 and core.Settings(formula=words[4::2]) == settings


def test_the_report_has_the_line_and_the_table(found):
    page = render_report(found)
    assert "Agrees with Gnielinski" in page and "<td>McAdams</td>" in page and "50% &amp;" in page


def test_the_text_for_the_paper_has_the_true_counts_and_compiles(found, tmp_path):
    latex = law_latex(found.law)
    for words in ("96 rows with 5 inputs, in 12 series", "arXiv:2512.15760", "Int. Chem. Eng. 16"):
        assert words in latex
    assert r"$\le \mathrm{Re} \le$" in latex and "intervals of its constants" in latex
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    page = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{latex}\end{{document}}"
    )
    (tmp_path / "paper.tex").write_text(page, encoding="utf-8")
    words = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout


@pytest.fixture(scope="module")
def stirred(computed):
    """The output is zero below a Froude number of 2, and its speed is in rpm."""
    ranges = {"N [rpm]": (200, 3000), "=d [m]": (0.05, 0.3), "g [m/s^2]": (5, 15)}
    table = computed(
        ranges, "y [1]", lambda n, d, g: np.maximum((n / 60) ** 2 * d / g - 2, 0) ** 1.5, rows=100
    )
    return table, core.discover(table, formula="y = a*abs(N^2*`=d`/g - 2)^b")


def test_the_code_gives_zero_below_the_threshold_as_a_prediction_does(stirred):
    table, law = stirred
    columns, zero = (
        dict(zip(("N", "=d", "g"), table.to_numpy().T, strict=False)),
        law.predict(table) == 0,
    )
    columns["N"] = columns["N"] / 60
    assert 10 < zero.sum() < 90
    for formula in law.formulas:
        scope = {}
        exec(formula.python, scope)
        values = scope["law"](*(columns[name] for name in formula.columns))
        assert np.isfinite(values).all() and (values[zero] == 0).all()
        assert formula.spreadsheet.startswith("=IF(") and "choose(" in formula.matlab
        sliver = np.sqrt(np.linspace(1.5, 2.5, 999) * 10 / 0.1)
        near = {"N": sliver, "=d": 0.1, "g": 10}
        assert np.isfinite(scope["law"](*(near[name] for name in formula.columns))).all()
    assert values == pytest.approx(table["y [1]"].to_numpy(), rel=0.1)


@pytest.mark.parametrize("suffix", [".py", ".m", ".c", ".tex"])
def test_an_export_says_that_it_counts_revolutions(stirred, heated, suffix):
    assert b"is in revolutions per second" in exported(stirred[1], suffix)
    assert b"revolutions" not in exported(heated.law, suffix)


def test_the_workbook_holds_numbers_and_a_formula_that_no_locale_has_to_read(stirred):
    law = stirred[1]
    headings, cells = openpyxl.load_workbook(io.BytesIO(exported(law, ".xlsx"))).active
    assert [(each.value, each.data_type) for each in headings[:2]] == [
        ("N [rev/s]", "s"), ("=d [SI]", "s"),
    ]  # fmt: skip
    assert [each.data_type for each in cells] == ["n", "n", "n", "f"]
    assert cells[-1].value == own(law.formulas).spreadsheet
