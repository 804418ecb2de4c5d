from dataclasses import replace

import pytest

import core
from core.generation import compare


def test_any_basis_of_the_true_span_is_exact():
    truth = core.generate(preset="tutorial-two").truth
    assert compare([[3, 1, 1], [-1, 1, -1]], truth).exact


def test_the_angle_is_given_for_gamma_and_for_the_exponents():
    truth = core.generate(dimensions=[[1, 1, 1]], gamma=[1, 0]).truth
    result = compare([0, 1], truth)
    assert (result.gamma_angle, result.angle) == pytest.approx((90, 60))
    assert result.same_count and not result.exact


@pytest.mark.parametrize("gamma", [[1, 1, 0], [[1, 1, 0], [2, 2, 0]], [[0, 0, 0], [2, 0, 1]]])
def test_too_few_independent_groups_are_wrong(gamma):
    result = compare(gamma, core.generate(preset="tutorial-two").truth)
    assert (result.angle, result.same_count, result.exact) == (90, False, False)


def test_a_law_found_from_the_table_is_compared_by_name():
    made = core.generate(preset="planted", inputs=6, groups=1, rows=150)
    law = core.discover(made.table.iloc[:, ::-1], dimensions=made.dimensions)
    assert compare(law, made.truth).exact
    assert compare(law, made.truth).gamma_angle < 1e-4
    assert not compare(
        replace(law, groups=(replace(law.groups[0], exact=False),)), made.truth
    ).exact
    assert not compare(replace(law, groups=()), made.truth).same_count
