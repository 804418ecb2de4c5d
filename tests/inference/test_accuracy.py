"""A quick seeded part of benchmarks/accuracy.py."""

import pytest

from benchmarks import accuracy
from benchmarks.correlations import CORRELATIONS
from benchmarks.laws import NOISE_FREE, TEXTBOOK
from benchmarks.layouts import LABORATORY, LAYOUTS


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.name)
def test_a_laboratory_layout(layout):
    trials = [accuracy.laid_out(layout, lab, seed=0) for lab in LABORATORY]
    clear = [trial for trial in trials if trial.verdict == "clear"]
    assert sum(not trial.true for trial in clear) <= 1 - layout.well_posed
    if layout.well_posed:
        assert sum(trial.right for trial in trials) >= 8
        assert len(clear) >= 6
    if covered := [trial.series_coverage for trial in trials if trial.series_coverage]:
        assert 0.9 <= sum(covered) / len(covered) <= 0.99


@pytest.mark.parametrize("layout", [LAYOUTS[1], LAYOUTS[8]], ids=lambda layout: layout.name)
def test_the_governing_numbers_hold_a_law_of_plain_groups(layout):
    trials = [accuracy.governed(layout, lab, seed=0) for lab in CORRELATIONS]
    assert sum(trial.right for trial in trials) >= 8


@pytest.mark.parametrize("law", TEXTBOOK, ids=lambda law: law.name)
def test_a_textbook_law_is_exact_and_clear(law):
    trial = accuracy.known(law, 300, 0.02, seed=0)
    assert (trial.right, trial.verdict) == (True, "clear")
    assert 0.88 <= trial.coverage <= 0.995


@pytest.mark.parametrize("law", NOISE_FREE, ids=lambda law: law.name)
def test_a_noise_free_formula_is_exact_and_clear(law):
    trial = accuracy.known(law, 300, 0, seed=0)
    assert (trial.right, trial.verdict) == (True, "clear")


@pytest.mark.parametrize("groups", [1, 3, 5])
def test_sparse_groups_among_twelve_inputs(groups):
    assert accuracy.generated(0, preset="planted", groups=groups).right


def test_two_sparse_groups_among_thirty_inputs():
    assert accuracy.generated(0, preset="planted", groups=2, inputs=30, rows=2000).right


@pytest.mark.parametrize(("noise", "least"), [(0, 10), (0.05, 9), (0.12, 8)])
def test_the_tutorials_group_under_noise(noise, least):
    trials = [accuracy.generated(seed, preset="tutorial-one", noise=noise) for seed in range(10)]
    assert sum(trial.right for trial in trials) >= least
    assert all(trial.true for trial in trials if trial.verdict == "clear")


def test_the_tutorials_formula():
    assert accuracy.tutorial_formula(0).right


@pytest.mark.parametrize("shuffled", [False, True])
def test_noise_is_no_law(shuffled):
    assert all(accuracy.lawless(shuffled, seed).right for seed in (*range(8), 14, 25))


@pytest.mark.parametrize("seed", range(2))
def test_the_measured_tables(shared, seed):
    assert accuracy.keyhole("e*", (), seed).right
    assert accuracy.pipe(seed).right
