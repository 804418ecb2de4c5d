import numpy as np

from core.search.series import find_series

RANDOM = np.random.default_rng(0)


def partition(series, truth):
    return len(set(zip(series, truth, strict=True))) == len(set(series)) == len(set(truth))


def test_materials_whose_properties_drift_a_little():
    material = np.arange(90) % 3
    density = np.log([1.2, 800, 1000])[material] + RANDOM.normal(0, 0.002, 90)
    viscosity = np.log([0.02, 30, 1])[material] + RANDOM.normal(0, 0.02, 90)
    logs = np.column_stack([RANDOM.normal(size=90), density, viscosity])
    assert partition(find_series(logs), material)


def test_many_specimens_swept_over_one_grid():
    specimen, speed = np.divmod(np.arange(22 * 14), 14)
    logs = np.column_stack([RANDOM.normal(size=(22, 4))[specimen], np.log(1 + speed)])
    assert partition(find_series(logs), specimen)


def test_random_designs_have_no_series():
    assert not find_series(RANDOM.normal(size=(200, 5))).any()
    assert not find_series(RANDOM.integers(3, size=(100, 7)).astype(float)).any()
    assert not find_series(np.repeat(RANDOM.normal(size=(30, 4)), 8, axis=0)).any()
