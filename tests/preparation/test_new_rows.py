import math

import numpy as np
import pytest

from core.errors import InputError
from core.preparation import prepare
from core.preparation.new_rows import needed_columns, read_rows, read_value, typed_row


@pytest.fixture
def trained(table):
    def inputs(header, **options):
        data = table(f"{header},size [m],y [m]")
        return prepare(data, **options).sample.inputs

    return inputs


def test_the_training_table_reads_as_it_did(table):
    data = table("Tw [°C],Ti [°F],L [mm],c [USD/kg],y [s]", Tw=range(60, 72))
    options = {"derived": {"dT": "Tw - Ti"}, "constants": ["g"], "inputs": ["dT", "L", "c"]}
    sample = prepare(data, base_dimensions={"USD": "currency"}, **options).sample
    rows = read_rows(data, sample.inputs)
    np.testing.assert_array_equal(rows.x, sample.x)
    assert rows.notices == ()
    assert {v.name for v in needed_columns(sample.inputs)} == {"Tw", "Ti", "L", "c"}
    other = read_rows(b"dT [\xc2\xb0C],L [m],c [USD/g]\n5,1,2\n", sample.inputs)
    assert other.x[0] == pytest.approx([5, 1, 2000, 9.80665])


def test_units_and_names(trained):
    inputs = trained("U [cm/s]")
    rows = read_rows(b"other,Size [ft],U\nx,1,20\n", inputs)
    assert rows.x[0] == pytest.approx([0.2, 0.3048])
    assert [n.code for n in rows.notices] == ["unit_assumed", "name_matched"]
    assert read_rows(b"size,U\n1,36\n", inputs, {"U": "km/h"}).x[0] == pytest.approx([10, 1])
    with pytest.raises(InputError, match="U is in kg, which is mass"):
        read_rows(b"size,U [kg]\n1,2\n", inputs)
    with pytest.raises(InputError, match=r"needs size.*Did you mean sise"):
        read_rows(b"sise,U\n1,2\n", inputs)


def test_unusable_rows_stay_and_are_named(trained):
    rows = read_rows(b"U,size\n1,1\nNA,1\n0,1\n-1,1\n,\nbad,1\n2,1\n", trained("U [m/s]"))
    assert rows.usable.tolist() == [True, False, False, False, False, True]
    assert np.isnan(rows.x[~rows.usable]).all()
    text = " ".join(notice.message for notice in rows.notices)
    assert "rows 2 and 5, where U has no number" in text and "row 4, where U is negative" in text


@pytest.mark.parametrize(
    ("training", "typed", "value"),
    [
        ("w [rpm]", "60", 1),
        ("w [rpm]", f"{2 * math.pi} rad/s", 1),
        ("w [rpm]", "1 Hz", 1),
        ("w [rad/s]", "60 rpm", 2 * math.pi),
        ("T [K]", "25 °C", 298.15),
        ("T [°C]", "77 F", 298.15),
        ("dT [°C]", "9 °F", 5),
        ("dT [K]", "5 °C", 5),
        ("F [N]", "1 lb", 4.4482216),
        ("U [m/s]", "20 cm/s", 0.2),
    ],
)
def test_typed_values(trained, training, typed, value):
    assert read_value(typed, trained(training)[0]) == pytest.approx(value)


@pytest.mark.parametrize(
    ("training", "unit", "values"),
    [("rad/s", "Hz", [2 * math.pi, 1]), ("Hz", "rad/s", [1 / (2 * math.pi), 1]),
     ("Pa", "barg", [1e5, 201325])],
)  # fmt: skip
def test_what_cannot_be_converted_without_asking(trained, training, unit, values):
    inputs, data = trained(f"w [{training}]"), f"w [{unit}],size [m]\n1,1\n".encode()
    with pytest.raises(InputError) as caught:
        read_rows(data, inputs)
    found = [read_rows(data, inputs, {c.key: c.value}).x[0, 0] for c in caught.value.choices]
    assert found == pytest.approx(values)


def test_a_typed_row(trained):
    inputs = trained("U [cm/s]", constants=["g"])
    assert typed_row({"U": "20", "size": "3 mm"}, inputs).x[0] == pytest.approx(
        [0.2, 3e-3, 9.80665]
    )
    with pytest.raises(InputError, match="U: 'fast' is not a number"):
        typed_row({"U": "fast", "size": "1"}, inputs)
