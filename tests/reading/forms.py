"""One computed table, to be written in every form that the reader should know."""

import numpy as np
import pytest

from core.preparation import prepare

VALUES = np.random.default_rng(3).uniform([1, 10, 1], [9, 90, 9], (12, 3)).round(2)
SI = VALUES * [1, 1e-3, 1]


def rows(form="{},{},{}", values=VALUES):
    """A line for each row. {3} is its number, from 0."""
    return "".join(form.format(*row, i) + "\n" for i, row in enumerate(values.tolist()))


def read(text, **options):
    return prepare(text.encode() if isinstance(text, str) else text, **options)


def assert_right(problem, names=("U", "L", "t"), expected=SI):
    assert not problem.refusals, problem.refusals
    sample = problem.sample
    assert (*sample.names, sample.output.name) == tuple(names)
    assert np.column_stack([sample.x, sample.y]) == pytest.approx(expected, rel=1e-6)
    dimensions = [str(each.dimension) for each in (*sample.inputs, sample.output)]
    assert dimensions[-3:] == ["length time^-1", "length", "time"]


def said(problem):
    return " ".join(notice.message for notice in problem.notices)


def with_choice(options, choice):
    entry = {**options.get(choice.option, {}), choice.key: choice.value}
    return options | {choice.option: choice.value if choice.key is None else entry}
