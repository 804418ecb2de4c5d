"""Durations are seconds, and times of day are no variables."""

import datetime

import numpy as np
import pandas as pd
import pytest

from core.preparation.new_rows import read_rows
from tests.reading.forms import VALUES, read, said

SECONDS = 24.0 + 407 * np.arange(12)
LENGTHS = VALUES[:, 1]


def table(header, form, seconds=SECONDS):
    parts = ((s // 3600, s // 60 % 60, s % 60, s // 60) for s in seconds.astype(int))
    cells = (f"{form.format(*each)};{x}\n" for each, x in zip(parts, LENGTHS, strict=True))
    return f"{header};x [m]\n" + "".join(cells)


@pytest.mark.parametrize(
    ("header", "form", "seconds"),
    [
        ("t [hh:mm:ss]", "{:02}:{:02}:{:02}", SECONDS),
        ("t (h:mm:ss)", "{}:{:02}:{:02},5", SECONDS + 0.5),
        ("t [mm:ss]", "{3}:{2:02}", SECONDS),
        ("t [hh:mm]", "{3}:{2:02}", 60 * SECONDS),
        ("t", "{3}:{2:02}.25", SECONDS + 0.25),
        ("t [min]", "{}:{:02}:{:02}", SECONDS),
        ("t", "2 days {:02}:{:02}:{:02}", SECONDS + 172800),
        ("t", "1 day, {}:{:02}:{:02}", SECONDS + 86400),
        ("t", "{}h {}min {}s", SECONDS),
        ("t", "PT{}H{}M{}S", SECONDS),
    ],
)
def test_each_way_to_write_one(header, form, seconds):
    sample = read(table(header, form)).sample
    assert (sample.names, str(sample.inputs[0].dimension)) == (("t",), "time")
    assert sample.x[:, 0] == pytest.approx(seconds)


@pytest.mark.parametrize(
    "values",
    [pd.to_timedelta(SECONDS, "s"), [datetime.timedelta(seconds=each) for each in SECONDS]],
)
def test_a_given_unit_converts_a_duration(values):
    columns = {"t": values, "x [m]": LENGTHS}
    sample = read(columns, units={"t": "min"}).sample
    assert sample.inputs[0].unit == "min" and sample.x[:, 0] == pytest.approx(SECONDS)
    assert read_rows(columns, sample.inputs, {"t": "h"}).x[:, 0] == pytest.approx(SECONDS)
    assert read(columns, units={"t": "m"}).refusals[0].code == "cell_units"


def test_times_of_day_count_only_when_asked_for():
    text = table("Time", "{}:{:02}:{:02}", SECONDS + 9 * 3600)
    assert read(text).inputs == () and "times of day" in said(read(text))
    assert read(text).table.preview(1)["Time"].tolist() == ["9:00:24"]
    assert read(text, units={"Time": "s"}).sample.x[:, 0] == pytest.approx(SECONDS + 9 * 3600)


def test_two_parts_alone_are_not_guessed():
    problem = read(table("t", "{3}:{2:02}"))
    assert problem.inputs == () and "[mm:ss] or [hh:mm]" in said(problem)


def test_a_bare_number_among_durations_is_a_flaw():
    (refusal,) = read(table("t", "{}:{:02}:{:02}").replace("0:07:11", "431")).refusals
    assert "'431' in data row 2" in refusal.message
