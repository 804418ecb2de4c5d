import numpy as np
import pytest

from core import InputError
from core.generation import SAMPLINGS, add_noise, draw_inputs

RANGES = [(1, 100), (2, 3), (9.81, 9.81)]
CLEAN = np.linspace(10, 30, 40_000)


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_inputs_keep_to_their_own_ranges(sampling):
    x = draw_inputs(500, RANGES, sampling, seed=3)
    low, high = np.transpose(RANGES)
    assert ((low <= x) & (x <= high)).all()
    assert np.array_equal(x, draw_inputs(500, RANGES, sampling, seed=3))


@pytest.mark.parametrize(
    ("sampling", "median", "deviation"),
    [
        ("uniform", 50.5, 28.6),
        ("log-uniform", 10, 25),
        ("normal", 50.5, 16.3),
        ("skewed", 27.2, 15.8),
    ],
)
def test_each_distribution_has_its_median_and_spread(sampling, median, deviation):
    x = draw_inputs(40_000, RANGES, sampling)[:, 0]
    assert (np.median(x), x.std()) == pytest.approx((median, deviation), rel=0.03)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.95, 1])
def test_the_correlation_is_that_of_the_logarithms(correlation):
    logs = np.log(draw_inputs(20_000, RANGES[:2], "correlated", correlation=correlation))
    assert np.corrcoef(logs.T)[0, 1] == pytest.approx(correlation, abs=0.03)


def test_levels_are_few_balanced_and_crossed():
    x = draw_inputs(200, RANGES[:2], "levels", levels=4)
    assert np.unique(x[:, 0], return_counts=True)[1].tolist() == [50] * 4
    assert len(np.unique(x, axis=0)) == 16


@pytest.mark.parametrize("ranges", [[(2, 1)], [(0, 1)], [(1, np.inf)], [1, 2]])
def test_unusable_ranges_are_refused(ranges):
    with pytest.raises(InputError, match="range"):
        draw_inputs(5, ranges, "log-uniform")


def test_additive_noise_scales_with_the_range_or_a_given_spread():
    assert (add_noise(CLEAN, 0.1) - CLEAN).std() == pytest.approx(2, rel=0.02)
    assert (add_noise(CLEAN, 0.1, spread=5) - CLEAN).std() == pytest.approx(0.5, rel=0.02)


def test_multiplicative_noise_scales_with_each_value():
    assert (add_noise(CLEAN, 0.1, "multiplicative") / CLEAN).std() == pytest.approx(0.1, rel=0.02)


def test_bias_drifts_over_the_rows():
    assert add_noise(np.array([4.0, 0, 2]), 0.25, "bias").tolist() == [3, 0, 3]


def test_mixed_noise_is_all_three_at_a_lower_level():
    parts = [
        add_noise(CLEAN, 0.1 / np.sqrt(3), model) - CLEAN
        for model in ("additive", "multiplicative", "bias")
    ]
    np.testing.assert_allclose(add_noise(CLEAN, 0.1, "mixed") - CLEAN, sum(parts), atol=1e-12)
    assert abs(np.corrcoef(parts[0], parts[1])[0, 1]) < 0.02
