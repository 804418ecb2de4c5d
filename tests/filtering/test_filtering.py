from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, filter_groups, find_basis, generate
from core.base.dimension import Dimension
from core.base.sample import Sample, Variable
from core.filtering.coordinates import slice_numbers

METHODS = ["pca", "sir", "whitened_sir", "save"]


def basis_of(logs, y):
    """Dimensionless inputs, so that each is a basis group."""
    inputs = tuple(Variable(f"x{i}", Dimension()) for i in range(logs.shape[1]))
    rows = np.arange(1, len(y) + 1)
    return find_basis(Sample(inputs, Variable("y", Dimension()), np.exp(logs), y, rows))


def tutorial(seed=0, **options):
    return find_basis(generate(preset="tutorial-one", seed=seed, **options).sample, basis="unit")


def degrees(a, b):
    return np.degrees(np.arccos(min(1, abs(a @ b) / np.linalg.norm(a) / np.linalg.norm(b))))


def normal(rows, columns, seed=0):
    return np.random.default_rng(seed).standard_normal((rows, columns))


def codes(filtering):
    return [notice.code for notice in filtering.notices]


def test_the_tutorials_shares_lie_within_four_points_of_our_medians():
    runs = [filter_groups(tutorial(seed)) for seed in range(60)]
    for method, shares in {"pca": [83.5, 7.8, 7.5, 1.2], "sir": [98.7, 0.8, 0.5]}.items():
        median = 100 * np.median([run.spectra[method].shares for run in runs], axis=0)
        assert median == pytest.approx(shares, abs=4)
    assert {run.spectra["sir"].count for run in runs} == {1}


def test_pca_without_the_output_ignores_it():
    clean, noisy = (filter_groups(tutorial(noise=n), include_output=False) for n in (0, 5))
    assert len(clean.spectra["pca"].shares) == 3
    assert clean.spectra["pca"].shares == pytest.approx(noisy.spectra["pca"].shares)


@pytest.mark.parametrize("kind", ["integer", "unit"])
def test_directions_are_gamma_in_the_chosen_basis(kind):
    made = generate(preset="tutorial-one", rows=2000)
    basis = find_basis(made.sample, basis=kind)
    for method in ("whitened_sir", "save"):
        direction = filter_groups(basis).spectra[method].directions[0]
        assert degrees(direction, basis.gamma_of(made.truth.exponents)[0]) < 3
        assert direction.max() == np.abs(direction).max()
        assert np.linalg.norm(direction) == pytest.approx(1)


def test_the_tutorials_sir_undoes_its_standardising():
    logs = normal(5000, 2) * [1, 10]
    found = filter_groups(basis_of(logs, logs @ [10, 1])).spectra["sir"].directions[0]
    assert degrees(found, np.array([10, 1])) < 1


def test_only_whitened_sir_sees_that_noise_is_noise():
    runs = []
    for seed in range(100):
        sample = replace(tutorial(seed).sample, y=normal(100, 1, seed + 1000)[:, 0])
        runs.append(filter_groups(find_basis(sample, basis="unit")))
    assert np.median([run.spectra["sir"].shares[0] for run in runs]) > 0.75
    assert sum(run.spectra["whitened_sir"].count > 0 for run in runs) <= 4
    assert 0.35 < np.median([run.spectra["whitened_sir"].p_values[0] for run in runs]) < 0.65


def test_whitened_sir_finds_two_directions_significant():
    logs = normal(2000, 5)
    y = logs[:, 0] / (0.5 + (logs[:, 1] + 1.5) ** 2)
    assert filter_groups(basis_of(logs, y)).spectra["whitened_sir"].significant == 2


def test_save_sees_a_resonance_peak_that_sir_misses():
    logs, gamma = normal(600, 4), np.array([1, -1, 0, 0])
    spectra = filter_groups(basis_of(logs, 1 / (1 + (logs @ gamma) ** 2))).spectra
    assert spectra["whitened_sir"].count == 0
    assert degrees(spectra["save"].directions[0], gamma) < 8


def test_the_count_follows_the_threshold_and_never_exceeds_the_groups():
    filtering = filter_groups(tutorial(), threshold=0.5)
    assert filtering.counts()["pca"] == 1
    assert filtering.counts(0.9)["pca"] == 2
    assert filtering.counts(1.0)["pca"] == 3
    assert filtering.projected("sir").shape == (100, 3)


def test_tied_and_constant_groups_are_left_out_with_a_notice():
    free = normal(200, 2)
    printed = np.log([float(f"{value:.7g}") for value in np.exp(2 * free[:, 0])])
    logs = np.column_stack([free, printed, np.full(200, 0.3)])
    filtering = filter_groups(basis_of(logs, np.tanh(free[:, 1])))
    assert codes(filtering) == ["filtering_tied"]
    assert filtering.spectra["whitened_sir"].directions.shape == (2, 4)
    assert degrees(filtering.spectra["whitened_sir"].directions[0], np.eye(4)[1]) < 3
    assert max(filtering.counts(1.0).values()) == 2


def test_nothing_is_suggested_where_no_group_varies():
    filtering = filter_groups(basis_of(np.full((30, 2), 0.7), np.arange(30.0)))
    assert filtering.counts() == dict.fromkeys(METHODS, 0)


def test_an_output_that_is_constant_but_for_rounding_has_no_direction():
    logs = normal(50, 2)
    filtering = filter_groups(basis_of(logs, 3 + 1e-15 * logs[:, 0]))
    assert codes(filtering) == ["filtering_constant"]
    assert [filtering.counts()[method] for method in METHODS[1:]] == [0, 0, 0]


def test_tied_outputs_share_a_slice():
    assert slice_numbers(np.array([5.0, 1, 5, 5, 5, 5, 5, 9]), 4).tolist() == [1, 0, *[1] * 5, 2]
    assert np.bincount(slice_numbers(np.arange(100.0), 10)).tolist() == [10] * 10


@pytest.mark.parametrize("link", [np.exp, np.sinh, lambda z: -np.exp(z)])
def test_an_output_over_many_decades_still_counts_in_pca(link):
    logs = normal(500, 1)
    filtering = filter_groups(basis_of(logs, link(60 * logs[:, 0])))
    assert codes(filtering) == ["filtering_log_output"]
    assert filtering.spectra["pca"].shares[0] > 0.9


def test_a_tiny_input_without_a_logarithm_is_not_taken_for_a_constant():
    values = normal(300, 2)
    inputs = (Variable("a", Dimension()), Variable("strain", Dimension(), entry="linear"))
    x = np.column_stack([np.exp(values[:, 0]), 1e-9 * values[:, 1]])
    sample = Sample(inputs, Variable("y", Dimension()), x, values.sum(axis=1), np.arange(300))
    direction = filter_groups(find_basis(sample)).spectra["whitened_sir"].directions[0]
    assert direction[0] / direction[1] == pytest.approx(1e-9, rel=0.1)


def test_a_large_sample_is_thinned_by_the_seed():
    basis = tutorial(rows=25_000)
    first, again, other = (filter_groups(basis, seed=seed) for seed in (1, 1, 2))
    assert codes(first) == ["filtering_thinned"]
    assert len(first.rows) == 20_000
    assert first.rows.tolist() == again.rows.tolist() != other.rows.tolist()


@given(st.integers(1, 14), st.integers(1, 6), st.integers(0, 99), st.sampled_from([None, 2, 50]))
def test_any_small_table_gives_finite_spectra(rows, columns, seed, slices):
    values = np.round(normal(rows, columns + 1, seed))
    filtering = filter_groups(basis_of(values[:, 1:], values[:, 0]), slices=slices)
    assert list(filtering.spectra) == METHODS
    for spectrum in filtering.spectra.values():
        assert np.isfinite(spectrum.directions).all()
        assert (np.diff(spectrum.shares) <= 0).all()
        assert 0 <= spectrum.count <= min(columns, rows - 1)


@pytest.mark.parametrize("options", [{"threshold": 75}, {"threshold": "a"}, {"slices": 1}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="Make it"):
        filter_groups(tutorial(), **options)
