import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.generation import NOISE_MODELS, SAMPLINGS
from core.studies import STUDIES, run_study
from core.studies.design import design_of
from core.studies.parameters import PARAMETERS
from core.studies.summaries import wilson
from core.studies.trials import runs_of, table_of


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_every_setting_makes_a_table(study, quick):
    design = design_of(study, {}, quick=quick)
    assert len(design.values[design.axis]) > 1 and len(design.seeds) > 1
    for setting in design.settings():
        made = table_of(runs_of(study, setting, 0)[0].settings)
        assert len(made.sample.y) == setting["rows"]


def test_the_generator_gets_what_the_axis_says():
    def made(name, **changes):
        study = STUDIES[name]
        setting = next(design_of(study, changes, quick=True).settings())
        return table_of(runs_of(study, setting, 3)[0].settings)

    x = made("range", factor=10, rows=2000).sample.x
    assert x.max() / x.min() == pytest.approx(10, rel=0.01)
    assert len(made("spare", spare=7).truth.spare) == 7
    assert len(set(made("levels", levels=5).sample.x[:, 0])) == 5
    assert len(set(made("three-levels").sample.x[:, 0])) == 3
    assert len(made("groups", groups=4).truth.gamma) == 4
    assert made("correlation", correlation=0.9).recipe.sampling == "correlated"


def test_choices_are_the_generators():
    assert PARAMETERS["noise_model"].choices == NOISE_MODELS
    assert {*PARAMETERS["sampling"].choices, "correlated", "levels"} == set(SAMPLINGS)


def test_values_are_read_from_text_and_sorted():
    assert PARAMETERS["noise"].read("0.2, 7%,0.07,0") == (0.0, 0.07, 0.2)


@given(st.lists(st.integers(0, 1000), min_size=1, max_size=20))
def test_a_listing_reads_back(thousandths):
    noise = PARAMETERS["noise"]
    values = noise.read([each / 1000 for each in thousandths])
    assert noise.read(noise.listing(values)) == values


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("nois", {}, "Did you mean noise"),
        ("noise", {"levels": 3}, "has no option levels"),
        ("noise", {"noise": 5}, "from 0 to 1, such as 0.5 or 50%"),
        ("noise", {"noise": "nan"}, "from 0 to 1"),
        ("noise", {"noise": ""}, "has 0 values"),
        ("noise", {"noise_model": "pink"}, "one of additive"),
        ("noise", {"rows": 10.5}, "whole number"),
        ("noise", {"rows": (20, 30, 40)}, "12 cases"),
        ("noise", {"seeds": 0}, "seeds"),
        ("noise", {"workers": 0}, "workers"),
        ("noise", {"workers": 2, "scheduler": "x"}, "its own workers"),
        ("groups", {"inputs": 4}, "need at least"),
    ],
)
def test_bad_options_are_refused_before_any_run(name, options, words, tmp_path):
    with pytest.raises(InputError, match=words):
        run_study(name, folder=tmp_path, **options)
    assert not list(tmp_path.iterdir())


def test_wilson_interval():
    assert wilson(8, 10) == pytest.approx((0.4902, 0.9433), abs=1e-4)
    assert wilson(0, 20) == pytest.approx((0, 0.1611), abs=1e-4)


def test_help_lists_the_studies_and_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", "-m", "core", "study", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    listed = {line.split()[0] for line in done.stdout.splitlines() if line.strip()}
    assert {*STUDIES, "experiment", "stability"} <= listed
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "scipy", "sympy", "plotly", "torch", "joblib", "dask"}
