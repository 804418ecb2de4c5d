"""Rows that hold bounds are named, and set apart from the measured ones."""

import numpy as np
import pytest

from core.preparation import prepare

LENGTHS = np.geomspace(0.1, 10, 40)
TIMES = 2 * np.sqrt(LENGTHS)


def prepared(columns, **options):
    problem = prepare({"L [m]": LENGTHS, **columns}, constants=["g"], **options)
    return problem.sample, {each.code: each.message for each in problem.notices}


@pytest.mark.parametrize(("low", "high"), [(1.0, np.inf), (0, 4.0), (1.0, 4.0)])
def test_an_output_at_a_limit(low, high):
    sample, notices = prepared({"t [s]": TIMES.clip(low, high)})
    assert sample.y == pytest.approx(TIMES[(low < TIMES) & (high > TIMES)])
    assert "count as bounds" in notices["output_at_limit"]
    assert sample.bounds.sides.tolist() == (1 * (high < TIMES) - (low > TIMES)).tolist()


@pytest.mark.parametrize(
    ("times", "options"),
    [
        ((4 * TIMES).round(), {}),
        (np.where(TIMES < 1, 0, TIMES), {}),
        (TIMES.clip(1, None), {"offsets": ["t"]}),
    ],
    ids=["rounded", "zeros", "on its origin"],
)
def test_other_ties_are_no_limit(times, options):
    sample, notices = prepared({"t [s]": times}, **options)
    assert len(sample.y) == 40 and "output_at_limit" not in notices


def test_a_pure_number_that_levels_off_is_named_and_kept():
    sample, notices = prepared({"d [m]": LENGTHS**2, "C [-]": TIMES.clip(1, None)})
    assert len(sample.y) == 40 and "lowest value, 1, in 8 rows" in notices["output_at_limit"]


@pytest.mark.parametrize(("mark", "other"), [("<", ""), (">=", "="), ("< LOD", "ok")])
def test_marks_are_neither_a_category_nor_the_output(mark, other):
    columns = {"t [s]": TIMES, "status": np.where(TIMES < 1, mark, other)}
    sample, notices = prepared(columns)
    assert sample.y == pytest.approx(TIMES[8:]) and not sample.labels
    assert set(sample.bounds.sides[:8]) == {-1 if "<" in mark else 1}
    assert "8 of the rows are marked" in notices["bounds_marked"]
    assert len(prepared(columns, roles={"status": "ignored"})[0].y) == 40


def test_the_marks_of_an_unused_column_cost_no_rows():
    columns = {"m [kg]": TIMES, "m flag": np.where(TIMES < 1, "<", ""), "t [s]": TIMES}
    assert len(prepared(columns, inputs=["L"])[0].y) == 40
    assert len(prepared(columns)[0].y) == 32


def test_marks_in_the_outputs_own_cells():
    cells = ["<1" if time < 1 else ">= 5" if time > 5 else f"{time:.4f}" for time in TIMES]
    sample, notices = prepared({"t [ms]": cells})
    assert sample.bounds.sample.y == pytest.approx(TIMES.clip(1, 5) / 1000, rel=1e-3)
    assert sample.bounds.sides.tolist() == (1 * (TIMES > 5) - (TIMES < 1)).tolist()
    assert "count as bounds" in notices["bounds_marked"]
