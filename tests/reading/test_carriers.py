"""Tables that carry their units."""

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pint_pandas
import pyarrow as pa
import pytest
from astropy.table import QTable, Table

from core.errors import InputError
from tests.reading.forms import SI, VALUES, assert_right, read

Q = pint_pandas.PintType.ureg.Quantity
U, L, T = VALUES.T
UNITS = ("m/s", "mm", "s")
ASTROPY = {"U": U * u.m / u.s, "L": L * u.mm, "t": T * u.s}
TABLES = {
    "pint-pandas": pd.DataFrame(
        {
            n: pd.Series(v, dtype=f"pint[{unit}]")
            for n, v, unit in zip("ULt", VALUES.T, UNITS, strict=True)
        }
    ),
    "QTable": QTable(ASTROPY),
    "Table": Table(ASTROPY),
    "Astropy's quantities": ASTROPY,
    "Pint's quantities": {"U": Q(U, "m/s"), "L": [Q(each, "mm") for each in L], "t": Q(T, "s")},
    "arrays and lists": {"U [m/s]": U, "L [mm]": L.tolist(), "t [s]": pd.Series(T)},
    "Arrow, as Polars gives it": pa.table({"U [m/s]": U, "L [mm]": L, "t [s]": T}),
    "records": np.rec.fromarrays(VALUES.T, names=["U [m/s]", "L [mm]", "t [s]"]),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_gives_the_table(name):
    assert_right(read(TABLES[name]))


@pytest.mark.parametrize(
    ("quantity", "value"),
    [
        (Q(20.0, "degC"), 293.15),
        (20 * u.deg_C, 293.15),
        (Q(60.0, "rpm"), 1),
        (Q(1.0, "barrel"), 0.11924047),
        (Q(2.0, "coulomb"), 2),
        (Q(1.0, "ton"), 907.18474),
        (Q(1.0, "W/(m*K)"), 1),
        (2 * u.F, 2),
        (1 * u.Mm, 1e6),
        (1 * u.m**0.5, 1),
        (1 * u.imperial.lb, 0.45359237),
        (5 * u.percent, 0.05),
    ],
    ids=str,
)
def test_a_unit_means_what_its_library_says(quantity, value):
    problem = read({"x": quantity, "t [s]": T})
    assert problem.columns[0].maximum == pytest.approx(value, rel=1e-6)
    assert not any(each.code.startswith("unit") for each in problem.refusals)


def test_a_masked_value_is_a_gap():
    for kind in (Table, QTable):
        table = Table(ASTROPY, masked=True)
        table["L"].mask[0] = True
        assert_right(read(kind(table)), expected=SI[1:])


def test_columns_of_other_lengths_are_named():
    with pytest.raises(InputError, match="L has the shape"):
        read({"U": U, "L": L[:5]})


@pytest.mark.parametrize("system", ["cgs", "imperial"])
def test_the_base_units_of_a_registry_do_not_matter(system):
    own = pint.UnitRegistry(system=system).Quantity
    assert_right(read({"U": own(U, "m/s"), "L": own(L, "mm"), "t": own(T, "s")}))
    assert read({"x": own(1.0, "ton"), "t [s]": T}).columns[0].maximum == pytest.approx(907.18474)


def test_what_is_no_table_is_named_with_its_library():
    with pytest.raises(InputError, match=r"not a pandas\.Series"):
        read(pd.Series(T))
