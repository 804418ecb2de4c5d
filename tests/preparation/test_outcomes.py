import numpy as np
import pandas as pd
import pytest

import core

RANDOM = np.random.default_rng(0)
TABLE = pd.DataFrame(RANDOM.uniform(1, 9, (60, 3)), columns=["a [m]", "b [m]", "c [m]"])


def prepared(words, **options):
    return core.prepare(TABLE.assign(what=np.resize(words, 60)), output="what", **options)


def message(problem, code):
    return next(each.message for each in (*problem.refusals, *problem.notices) if each.code == code)


def test_case_and_spacing_make_no_class():
    problem = prepared(["slug flow", "Slug  Flow", "slug flow", "annular", " ANNULAR", "annular"])
    assert problem.sample.output.classes == ("annular", "slug flow")
    assert problem.sample.y[:6].tolist() == [1, 1, 1, 0, 0, 0]
    assert "'Slug  Flow'" in message(problem, "classes_merged")


def test_a_gap_drops_its_row_but_none_is_a_class():
    problem = prepared(["none", "severe", "n/a", ""])
    assert (problem.sample.output.classes, len(problem.sample.y)) == (("none", "severe"), 30)
    assert "what in 30" in message(problem, "rows_dropped")


@pytest.mark.parametrize(
    ("cells", "classes", "numbers"),
    [([1, 0], ("0", "1"), (0, 1)), ([2.5, -1], ("-1", "2.5"), (-1, 2.5)), ([0, 1, 2], (), ())],
)
def test_a_number_with_two_values_is_an_outcome(cells, classes, numbers):
    output = prepared(cells).sample.output
    assert (output.classes, output.numbers) == (classes, numbers)


def test_booleans_are_an_outcome():
    assert len(prepared([True, False]).sample.output.classes) == 2


def test_a_rare_class_is_named():
    assert "'odd' (2)" in message(prepared(["x", "y"] * 14 + ["x", "odd"]), "rare_class")


@pytest.mark.parametrize(
    ("words", "options", "fault"),
    [
        ([f"run {i}x" for i in range(60)], {}, "identifiers"),
        ([f"kind{i}x" for i in range(13)], {}, "at most 12 classes"),
        (["Same", "same"], {}, "in every row in use"),
    ],
)
def test_what_is_no_outcome_is_refused(words, options, fault):
    with pytest.raises(core.InputError, match=fault):
        prepared(words, **options).sample  # noqa: B018


def test_a_last_column_of_words_is_the_output_only_where_it_looks_like_one():
    words, result = np.resize(["x", "y"], 60), TABLE.assign(**{"c [m]": TABLE["a [m]"] * 2})
    assert core.prepare(TABLE.assign(outcome=words)).output == "outcome"
    assert core.prepare(TABLE.assign(broke=np.resize(["yes", "no"], 60))).output == "broke"
    assert core.prepare(TABLE.assign(**{"c [m]": 2.0}, what=words)).output == "what"
    assert core.prepare(TABLE.assign(fluid=words)).output == "c"
    assert core.prepare(result.assign(regime=words)).output == "c"
