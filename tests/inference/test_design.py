import numpy as np
import pandas as pd
import pytest

import core
from core.inference.model.design import find_design


def design(columns, **options):
    table = pd.DataFrame(columns).assign(y=lambda table: np.arange(len(table)) + 0.5)
    numbers = [name for name in table if table[name].dtype.kind == "f"]
    return find_design(core.prepare(table, units=dict.fromkeys(numbers, "1"), **options).sample)


def same_sets(series, truth):
    return len(set(zip(series, truth, strict=True))) == len(set(series)) == len(set(truth))


def positive(seed, *shape):
    return np.exp(np.random.default_rng(seed).normal(size=shape))


def test_materials_and_specimens_are_crossed_factors(beams):
    table, material, specimen = beams()
    found = find_design(core.prepare(table).sample)
    assert [factor.held for factor in found.factors] == [("E", "rho"), ("I", "L"), ()]
    assert same_sets(found.series, 5 * material + specimen)
    assert found.text == "The rows come in 20 series, by E and L."


def test_a_label_that_only_numbers_the_runs_keeps_their_factors(beams):
    table, material, specimen = beams()
    found = find_design(
        core.prepare(table.assign(run=[f"r{i}" for i in 5 * material + specimen])).sample
    )
    assert [factor.levels for factor in found.factors] == [4, 5, 20]
    assert found.by == ("run",)


def test_materials_whose_properties_drift_a_little():
    random, material = np.random.default_rng(0), np.arange(90) % 3
    density = np.array([1.2, 800, 1000])[material] * random.normal(1, 0.002, 90)
    viscosity = np.array([0.02, 30, 1])[material] * random.normal(1, 0.02, 90)
    found = design({"U": positive(1, 90), "rho": density, "mu": viscosity})
    assert same_sets(found.series, material)


def test_many_specimens_swept_over_one_grid():
    specimen, speed = np.divmod(np.arange(22 * 14), 14)
    sizes = dict(zip("abcd", positive(0, 22, 4)[specimen].T, strict=True))
    assert same_sets(design(sizes | {"U": 1.0 + speed}).series, specimen)


@pytest.mark.parametrize(
    "values",
    [
        positive(0, 200, 5),
        positive(1, 14, 5),
        1.0 + np.random.default_rng(0).integers(3, size=(100, 7)),
        np.repeat(positive(0, 30, 4), 8, axis=0),
        (1000 + positive(0, 300, 3)).round(),
    ],
    ids=["random", "few", "three levels", "replicates", "rounded"],
)
def test_rows_that_come_in_no_series(values):
    assert design({f"x{i}": column for i, column in enumerate(values.T)}).series is None


def test_a_text_column_is_a_series_or_a_category_by_its_values():
    rows = np.arange(120)
    columns = {
        "lab": [f"lab {i}" for i in rows % 12],
        "finish": np.where(rows // 12 % 2, "rough", "smooth"),
        "remark": [f"note {i}" for i in rows],
        "x": positive(0, 120),
    }
    found = design(columns)
    assert (found.by, [label.name for label in found.categories]) == (("lab",), ["finish"])
    assert found.series_of().noun == "lab"
    assert not design(columns, roles={"finish": "ignored"}).categories


def test_the_name_of_a_material_is_no_category():
    fluid = np.arange(60) % 2
    found = design(
        {"fluid": np.where(fluid, "air", "oil"), "rho": 1.2 + 900 * fluid, "x": positive(0, 60)}
    )
    assert (found.by, found.categories) == (("fluid",), ())


def test_series_can_be_named_or_switched_off(beams):
    table, material, _ = beams()
    assert find_design(core.prepare(table, series=[]).sample).series is None
    assert same_sets(find_design(core.prepare(table, series=["E"]).sample).series, material)
    problem = core.prepare(table.assign(rig=np.arange(120) % 7), series="rig", output="y")
    assert "rig" not in problem.inputs
    assert find_design(problem.sample).count == 7
    for name, message in (("y", "is the output"), ("rig", "not a column")):
        with pytest.raises(core.InputError, match=message):
            core.prepare(table, series=[name])
