import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, find_basis, generate, prepare

PIPE = [[0, 0, 1, 1, 0], [1, 1, -3, -1, 1], [-1, 0, 0, -1, 0]]


def test_the_first_worked_example():
    made = generate(preset="tutorial-one")
    assert made.truth.vectors.round(3).tolist() == [
        [0.259, 0.376, 0.803, 0.181, 0.337, 0, 0],
        [0.265, 0.059, 0.706, 0.530, 0, -0.383, 0],
        [0.177, 0.142, 0.781, 0.355, 0, 0, 0.461],
    ]
    exponents = made.truth.exponents[0]
    assert exponents == pytest.approx([0.524, 0.435, 1.510, 0.711, 0.337, -0.383, 0], abs=1e-3)
    group = (made.sample.x**exponents).prod(axis=1)
    assert made.table["p*"].to_numpy() == pytest.approx(2 + group + 2 * group**2)
    assert made.table.shape == (100, 8)
    assert 0.5 <= made.sample.x.min() < made.sample.x.max() <= 1
    assert (made.truth.law, made.truth.spare) == ("p* = 2 + Π + 2*Π^2", ("p7",))
    assert made.dimensions.to_csv().splitlines()[:2] == [
        "Dimension,p1,p2,p3,p4,p5,p6,p7,p*",
        "Mass,2,-2,-1,2,2,2,0,0",
    ]


def test_the_second_worked_example():
    made = generate(preset="tutorial-two")
    a, b, c = np.exp(find_basis(made.sample, basis="unit").log_groups()).T
    assert made.sample.y == pytest.approx(np.exp(2 * a * b) + (a**2 * c) ** -0.5)


def test_a_given_matrix_gamma_and_polynomial():
    made = generate(dimensions=PIPE, gamma=[[1, 0], [0, 1]], coefficients=[0, -1, 0, 0.5])
    assert made.truth.groups == ({"p1": 1, "p2": 1, "p3": 1, "p4": -1}, {"p2": 1, "p5": -1})
    assert made.truth.law == "p* = -Π₁ + 0.5*Π₁^3 - Π₂ + 0.5*Π₂^3"
    assert made.truth.evaluate(np.array([[2.0, 1, 1, 1, 0.25]])) == pytest.approx([2 + 28])


def test_fractional_dimensions_stay_exact():
    made = generate(dimensions=[[1 / 3, 1]])
    assert made.truth.groups == ({"p1": 3, "p2": -1},)
    assert made.dimensions.loc["Mass", "p1"] == "1/3"


@pytest.mark.parametrize("matrix", [None, [[1 / 3, 1, 0]], [[0, 0]]])
def test_the_table_and_matrix_read_back_as_the_sample(matrix):
    made = generate(dimensions=matrix)
    sample = prepare(made.table, dimensions=made.dimensions).sample
    assert (sample.inputs, sample.digest()) == (made.sample.inputs, made.sample.digest())
    assert generate(dimensions=made.dimensions).sample.inputs == made.sample.inputs


def test_a_list_of_units_serves_as_a_matrix():
    made = generate(dimensions=b"variable,unit\nU,cm/s\nd,mm\nnu,m2/s\n")
    assert made.truth.groups == ({"U": 1, "d": 1, "nu": -1},)


def test_a_drawn_matrix_suits_a_given_gamma():
    assert generate(inputs=5, gamma=[1, 0, -1]).truth.vectors.shape == (3, 5)


@given(st.integers(1, 8), st.integers(1, 25), st.integers(0, 999), st.data())
def test_planted_groups_are_dimensionless_independent_and_small(groups, others, seed, data):
    spare = data.draw(st.none() | st.integers(0, others - 1))
    rank = data.draw(st.none() | st.integers(1, min(others, 7)))
    made = generate(
        preset="planted",
        rows=20,
        inputs=groups + others,
        groups=groups,
        spare=spare,
        rank=rank,
        seed=seed,
    )
    exponents = made.truth.exponents
    assert not (made.dimensions.to_numpy()[:, :-1] @ exponents.T).any()
    assert np.linalg.matrix_rank(exponents) == groups
    assert set(np.abs(exponents).ravel()) <= {0, 1, 2}
    assert made.truth.gamma @ made.truth.vectors == pytest.approx(exponents)
    assert rank in (None, find_basis(made.sample).rank)
    assert (made.truth.clean > 0).all()
    if spare is None:
        assert np.count_nonzero(exponents, axis=1).max() <= 4
    else:
        assert len(made.truth.spare) == spare
    json.dumps(made.truth.to_dict(), allow_nan=False)


@pytest.mark.parametrize("groups", [1, 2, 3, 4, 5, 7])
def test_every_direction_of_a_planted_span_matters(groups):
    for seed in range(8):
        made = generate(preset="planted", groups=groups, seed=seed)
        span = np.linalg.qr(made.truth.exponents.T)[0].T
        moved = [made.truth.evaluate(made.sample.x * np.exp(1e-5 * step)) for step in span]
        slopes = (np.array(moved) - made.truth.clean) / 1e-5
        weakest = np.linalg.svd(slopes, compute_uv=False)[-1] / np.sqrt(1000)
        noise = (made.sample.y - made.truth.clean).std()
        assert noise == pytest.approx(0.02 * made.truth.clean.std(), rel=0.1)
        assert weakest * np.log(made.sample.x).std() > 3 * noise


def test_the_planted_law_in_words_gives_its_centre_and_width():
    truth = generate(dimensions=[[1, -1]], law="planted", low=1, high=9).truth
    assert truth.law.endswith(f"with z = ln(Π/9)/{0.4 * 2**0.5:.6g}")


@pytest.mark.parametrize("basis", ["integer", "unit"])
def test_groups_are_drawn_for_a_given_matrix(basis):
    truth = generate(dimensions=PIPE, groups=2, basis=basis).truth
    assert np.abs(PIPE @ truth.exponents.T).max() < 1e-12
    assert np.linalg.matrix_rank(truth.gamma) == 2


def test_the_seed_fixes_the_table_and_the_design_leaves_the_groups_alone():
    made = generate(preset="planted", seed=4)
    assert made.table.equals(generate(preset=made.recipe).table)
    assert np.array_equal(made.sample.x, generate(preset=made.recipe, noise=0.3).sample.x)
    other = generate(preset=made.recipe, rows=30, sampling="levels", low=0.1)
    assert other.truth.groups == made.truth.groups
    assert generate(preset="planted", seed=5).truth.groups != made.truth.groups


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"preset": "tutorial"}, "tutorial-one"),
        ({"samples": 5}, "no option samples"),
        ({"rows": 1.5}, "whole number"),
        ({"noise": float("nan")}, "noise"),
        ({"low": 2}, "less than high"),
        ({"low": 0}, "low"),
        ({"sampling": "sobol"}, "log-uniform"),
        ({"groups": 7}, "at least 8 inputs"),
        ({"law": "two-group", "groups": 3}, "two groups"),
        ({"coefficients": [2]}, "coefficients"),
        ({"gamma": [[1, 1, 0], [2, 2, 0]]}, "independent"),
        ({"gamma": [[1, 1], [2]]}, "equally long"),
        ({"dimensions": [[1, 0], [1]]}, "equally long"),
        ({"dimensions": b"Dimension,a,b,y*\nLength,1,1,1\n"}, "output y"),
        ({"dimensions": PIPE, "groups": 3}, "allow 2"),
        ({"preset": "tutorial-one", "gamma": [1, 1]}, "3 basis groups"),
        ({"preset": "tutorial-one", "inputs": 9}, "7 inputs"),
        ({"preset": "tutorial-one", "groups": 2}, "row for each group"),
        ({"preset": "tutorial-one", "spare": 2}, "Spare"),
        ({"preset": "tutorial-one", "basis": "integer", "high": 0.6}, "constant"),
        ({"preset": "tutorial-two", "high": 100}, "overflows"),
    ],
)
def test_impossible_recipes_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        generate(**options)
