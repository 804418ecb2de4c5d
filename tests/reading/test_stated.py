"""Values above the header: columns where they differ between files, and else constants."""

import numpy as np
import pytest

from core.preparation.new_rows import read_rows
from tests.reading.forms import SI, assert_right, read, rows, said, with_choice

TABLE = "U [m/s],L [mm],t [s]\n" + rows()
BOTH = np.tile(SI, (2, 1))


def files(*tops):
    return [f"{top}\n{TABLE}".encode() for top in tops]


@pytest.mark.parametrize(
    "form",
    [
        "# D = {} mm",
        "D: {} mm",
        "D,{},mm",
        "D [mm],{},",
        "% D (mm): {}",
        "# D = {},0 mm",
        "# D = {} mm (outer)",
        "# Conditions: rho=998 kg/m3, D={}mm",
    ],
)
def test_a_value_that_differs_is_a_column(form):
    problem = read(files(form.format(12), form.format(19)))
    expected = np.column_stack([np.repeat([0.012, 0.019], 12), BOTH])
    assert_right(problem, ("D", "U", "L", "t"), expected)


def test_each_file_may_have_its_own_unit():
    sample = read(files("# D = 12 mm\n# T = 20 °C", "# T = 300 K\n# D = 1.2 cm")).sample
    assert sample.names == ("T", "U", "L")
    assert sample.x[[0, -1], 0] == pytest.approx([293.15, 300])


@pytest.mark.parametrize("count", [1, 2])
def test_a_value_that_does_not_differ_is_offered_as_a_constant(count):
    sources = files(*["# rho = 998 kg/m3\n# version: 2"] * count)
    problem = read(sources)
    assert problem.inputs == ("U", "L") and "rho = 998 kg/m3" in said(problem)
    (offer,) = problem.offers
    taken = read(sources, **with_choice({}, offer))
    assert taken.sample.inputs[-1].constant == 998 and not taken.offers


def test_what_may_be_no_variable_waits_to_be_asked_for():
    top = "# Re: {0}\n# Time: 14:{0}:00\n# File: run{0}.csv"
    sources = files(top.format(12) + "\n# gap = 1 mm", top.format(19))
    problem = read(sources)
    assert_right(problem, expected=BOTH)
    assert [label.name for label in problem.sample.labels] == ["file"]
    assert read(sources, units={"Re": "1"}).sample.x[[0, -1], 0].tolist() == [12, 19]


def test_new_rows_take_their_values_from_above_the_header():
    inputs = read(files("# D = 12 mm", "# D = 19 mm")).sample.inputs
    assert read_rows(files("# D = 2.5 cm"), inputs).x[:, 0] == pytest.approx(np.full(12, 0.025))
