import numpy as np
import pandas as pd
import pytest

from core.base.dimension import Dimension
from core.base.sample import Sample, Variable
from core.preparation.computed import computed_columns

LENGTH = Dimension.of({"length": 1})


def notices(columns, output, digits=None, plain=()):
    def saved(values):
        return np.array([float(f"{v:.{digits or 17}g}") for v in values])

    inputs = tuple(Variable(name, Dimension() if name in plain else LENGTH) for name in columns)
    x = np.column_stack([saved(values) for values in columns.values()])
    sample = Sample(inputs, Variable("y", LENGTH), x, saved(output), np.arange(len(x)))
    return computed_columns(sample)


@pytest.fixture
def free():
    a, b, c, noise = np.exp(np.random.default_rng(0).uniform(0, 2, (4, 60)))
    return a, b, c, (a + b * c) * noise**0.05


@pytest.mark.parametrize("digits", [3, 4, 6, None])
def test_a_product_is_found_to_the_rounding_of_the_file(free, digits):
    a, b, c, y = free
    (notice,) = notices({"Re": 7 * a * b**0.5, "a": a, "b": b, "c": c}, y, digits, plain=["Re"])
    assert notice.code == "computed_column"
    assert "Re is proportional to a*b^(1/2)." in notice.message


@pytest.mark.parametrize("digits", [4, None])
def test_a_difference_is_found(free, digits):
    a, b, c, y = free
    (notice,) = notices({"a": a, "b": b, "c": c, "gap": a - b}, y, digits)
    assert "gap equals a - b" in notice.message


def test_an_input_computed_from_the_output_is_named(free):
    a, b, c, y = free
    (notice,) = notices({"a": a, "ratio": y / a, "b": b, "c": c}, y, 5)
    assert (notice.code, notice.message[:5]) == ("computed_column", "ratio")


def test_free_constant_and_merely_correlated_columns_pass(free):
    a, b, c, y = free
    assert notices({"a": a, "b": b, "g": 9.81 + 0 * a, "near": a * c**0.004}, y) == ()


def test_a_few_materials_are_no_computation(free):
    a, b, _, y = free
    properties = np.random.default_rng(1).uniform(1, 9, (5, 4))[:, np.arange(60) % 4]
    assert notices({"a": a, "b": b} | dict(zip("pqrst", properties, strict=True)), y) == ()


def test_a_noise_free_power_law_is_not_accused(free):
    a, b, c, _ = free
    assert notices({"a": a, "b": b}, a**2 / b) == ()
    assert [n.code for n in notices({"a": a, "b": b, "c": c}, a**2 / b)] == ["exact_relation"]


def test_a_sum_with_the_output_is_judged_by_whether_an_input_follows_the_others(free):
    a, b, c, y = free
    assert notices({"a": a, "b": b}, a + 2 * b) == ()
    (notice,) = notices({"a": a, "b": b, "c": c, "total": y + a}, y)
    assert notice.message.startswith("total seems") and "y equals total - a" in notice.message


def test_too_few_rows_prove_nothing(free):
    a, b, c, y = (values[:4] for values in free)
    assert notices({"a": a, "b": b, "c": c}, y) == ()


def test_the_keyhole_table(shared):
    table = pd.read_csv(shared / "data" / "keyhole.csv")
    usual = ["etaP", "Vs", "r0", "alpha", "rho", "cp", "Tl-T0", "Tv-T0", "Lm", "Lv"]

    def with_columns(*extra):
        found = notices({name: table[name] for name in [*usual, *extra]}, table["e*"], plain=["Ke"])
        return [notice.message for notice in found if notice.code == "computed_column"]

    assert with_columns() == []
    (published,) = with_columns("Ke")
    assert "Ke is a product of powers of etaP, Vs, r0, alpha" in published
    (depth,) = with_columns("e")
    assert depth.startswith("e seems") and "y is proportional to e/r0" in depth
    assert len(with_columns("e", "Ke")) == 2
