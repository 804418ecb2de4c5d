"""Rows that only bound the output. The tables are computed."""

import numpy as np
import pytest

import core

RANDOM = np.random.default_rng(0)
LENGTH, GRAVITY = np.exp(RANDOM.uniform(-2, 2, (2, 60)))
PERIOD = 2 * np.pi * np.sqrt(LENGTH / GRAVITY) * RANDOM.normal(1, 0.01, 60)


def found(times, marks):
    return core.discover({"L [m]": LENGTH, "g [m/s2]": GRAVITY, "t [s]": times, "flag": marks})


def test_a_law_that_keeps_to_its_bounds_is_clear_and_goes_beyond_them():
    law = found(PERIOD.clip(4), np.where(PERIOD < 4, "<", ""))
    assert law.verdict == "clear"
    assert law.model.predict(np.log([[1.0, 9.0]])) == pytest.approx(2 * np.pi / 3, rel=0.01)


def test_a_law_on_the_wrong_side_of_its_bounds_is_not_clear():
    law = found(PERIOD.clip(4), np.where(PERIOD < 4, ">", ""))
    assert law.verdict == "ambiguous"
    assert "bounds_broken" in [each.code for each in law.notices]
