from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.algebra.lattice import kernel
from core.base.dimension import BASE_DIMENSIONS, Dimension
from core.base.sample import Sample, Variable


def sample_of(matrix, output=None):
    columns = zip(*matrix, strict=True)
    inputs = tuple(
        Variable(f"p{i + 1}", Dimension.of(dict(zip(BASE_DIMENSIONS, column, strict=False))))
        for i, column in enumerate(columns)
    )
    x = np.random.default_rng(0).uniform(1, 2, (10, len(inputs)))
    return Sample(inputs, Variable("y", Dimension.of(output or {})), x, x[:, 0], np.arange(1, 11))


TUTORIAL = sample_of(
    [
        [2, -2, -1, 2, 2, 2, 0],
        [-2, 0, 0, 1, 1, 0, 0],
        [1, -2, 0, -1, 2, -1, 1],
        [0, 2, -2, 1, 2, -2, 2],
    ]
)
# Speed, diameter, density, viscosity.
PIPE = [[0, 0, 1, 1], [1, 1, -3, -1], [-1, 0, 0, -1]]
PRESSURE = {"mass": 1, "length": -1, "time": -2}


def test_the_tutorials_integer_basis():
    assert core.find_basis(TUTORIAL).integer.tolist() == [
        [20, 29, 62, 14, 26, 0, 0],
        [9, 2, 24, 18, 0, -13, 0],
        [5, 4, 22, 10, 0, 0, 13],
    ]


def test_the_tutorials_unit_basis_to_three_decimals():
    assert core.find_basis(TUTORIAL, basis="unit").vectors.round(3).tolist() == [
        [0.259, 0.376, 0.803, 0.181, 0.337, 0, 0],
        [0.265, 0.059, 0.706, 0.530, 0, -0.383, 0],
        [0.177, 0.142, 0.781, 0.355, 0, 0, 0.461],
    ]


@pytest.mark.parametrize("kind", ["integer", "unit"])
@pytest.mark.parametrize("repeating", [(), ("p7", "p5", "p2")])
def test_gamma_is_recovered_from_exponents(kind, repeating):
    basis = core.find_basis(TUTORIAL, basis=kind, repeating=repeating)
    gamma = np.array([[1, 1, 0], [2, -0.5, 3]])
    assert basis.gamma_of(gamma @ basis.vectors) == pytest.approx(gamma)
    assert basis.repeating[: len(repeating)] == repeating


def test_repeating_variables_must_be_independent():
    with pytest.raises(core.InputError, match="p2 cannot repeat"):
        core.find_basis(sample_of([[1, 2, 0], [0, 0, 1]]), repeating=["p1", "p2"])


def test_the_default_scale_is_the_simplest():
    pendulum = sample_of([[0, 0, 1], [1, 1, 0], [0, -2, 0]], {"time": 1})
    assert core.find_basis(pendulum).scale == (Fraction(1, 2), Fraction(-1, 2), 0)


def test_a_chosen_scale_is_checked():
    sample = sample_of(PIPE, PRESSURE)
    assert core.find_basis(sample, scale={"p3": 1, "p1": 2}).scale == (2, 0, 1, 0)
    with pytest.raises(core.InputError, match="The scale has the dimension"):
        core.find_basis(sample, scale={"p3": 1, "p1": 1})


def test_the_lattice_holds_vectors_that_the_echelon_basis_misses():
    matrix = [[Fraction(2), Fraction(1), Fraction(1)]]
    lattice, echelon = kernel(matrix, 3), core.find_basis(sample_of(matrix)).integer
    cell = [np.linalg.det(rows @ rows.T) for rows in (lattice, echelon)]
    assert cell == pytest.approx([6, 24])


@given(
    st.integers(2, 8).flatmap(
        lambda inputs: st.lists(
            st.lists(st.fractions(-3, 3, max_denominator=3), min_size=inputs, max_size=inputs),
            min_size=1,
            max_size=4,
        )
    )
)
def test_every_basis_group_is_exactly_dimensionless(matrix):
    basis = core.find_basis(sample_of(matrix))
    assert basis.rank == np.linalg.matrix_rank(np.array(matrix, dtype=float))
    whole = kernel(basis.matrix, len(matrix[0]))
    assert len(whole) == basis.size
    for vector in (*basis.integer.tolist(), *whole.tolist()):
        assert all(sum(a * b for a, b in zip(row, vector, strict=True)) == 0 for row in matrix)
