"""Formats that announce their structure."""

import io
import json
import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import scipy.io

from core.errors import InputError
from core.reading import limits, read_table, text_file
from tests.reading.forms import SI, VALUES, assert_right, read, rows, said

HEADERS = ["U [m/s]", "L [mm]", "t [s]"]
FRAME = pd.DataFrame(VALUES, columns=HEADERS)
LISTED = '"U [m/s]" "L [mm]" "t [s]"'
LABVIEW = "LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{}\n***End_of_Header***\t\n\t\n"
SEGMENT = (
    "Channels\t3\t\t\t\nY_Unit_Label\tm/s\t{}\ts\t\nX_Dimension\tTime\tTime\tTime\t\n"
    "Delta_X\t0.1\t0.1\t0.1\t\n***End_of_Header***\t\t\t\t\nX_Value\tU\tL\tt\tComment\n"
)
LAS = "# log\n~Version\nVERS. 2.0 :\nWRAP. {} :\n~Well\nNULL. -999.25 :\n~Curve\n"
CURVES = "U .M/S : speed\nL .MM 00 001 : size\nt .S : time\n~Parameter\nBHT .DEGC 35 :\n~A\n"
SPACED = rows("{} {} {}")

TEXTS = {
    "LabVIEW": LABVIEW.format("No") + SEGMENT.format("mm") + rows("\t{}\t{}\t{}"),
    "LabVIEW in segments": LABVIEW.format("No")
    + (SEGMENT.format("mm") + rows("\t{}\t{}\t{}", VALUES[:5]) + "\t\n")
    + (SEGMENT.format("m") + rows("\t{}\t{}\t{}", SI[5:])),
    "LabVIEW with commas": (LABVIEW.format("No") + SEGMENT.format("mm") + rows("\t{}\t{}\t{}"))
    .replace("\t", ",")
    .replace("Tab", "Comma"),
    "Fluent report": f'"r"\n"Iteration" "U etc.."\n("Iteration" {LISTED})\n'
    + rows("{3} {0} {1} {2}"),
    "Tecplot": f"VARIABLES = {LISTED}\nZONE I=12\n{SPACED}",
    "Tecplot, a name to a line": 'TITLE = "a"\nVARIABLES = "U [m/s]"\n"L [mm]"\n"t [s]"\n'
    'ZONE T="b"\n STRANDID=0, SOLUTIONTIME=0\n I=4, J=3, K=1, ZONETYPE=Ordered\n'
    " DATAPACKING=BLOCK\n DT=(SINGLE SINGLE SINGLE )\n"
    + "".join(" ".join(map(str, each)) + "\n" for each in VALUES.T.reshape(-1, 4)),
    "Tecplot in zones": f'variables={LISTED}\nzone t="a" n=6 e=1 f=fepoint\n'
    + (rows("{}, {}, {}", VALUES[:6]) + '1 2 3\nzone t="b"\n' + rows("{}\n{} {}", VALUES[6:])),
    "COMSOL": "% Model: a.mph\n% Length unit: mm\n% U (m/s)    L (mm) t (s)\n" + SPACED,
    "COMSOL as CSV": '% Model,a.mph\n% Date,"Jan 1 2024, 10:00"\n% U (m/s),L (mm),t (s)\n' + rows(),
    "Ansys": "# \n# ;P1 - U [m s^-1];P4 - L [mm];P3 - t [s]\n#\nName;P1;P4;P3\n"
    + rows("DP {3};{0};{1};{2}").replace(".", ","),
    "ECSV": "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: U, unit: m / s, datatype: float64}\n"
    "# - {name: L, datatype: float64, description: 'a, b',\n#     unit: mm}\n"
    "# - name: t\n#   unit: s\n#   datatype: float64\n# schema: astropy-2.0\nU L t\n" + SPACED,
    "ECSV with commas": "# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n"
    "# - {name: U, unit: m / s}\n# - {name: L, unit: mm}\n# - {name: t, unit: s}\nU,L,t\n" + rows(),
    "LAS": LAS.format("NO") + CURVES + SPACED + "1 -999.2500 1\n",
    "LAS, wrapped": LAS.format("YES") + CURVES + rows("{}\n {} {}"),
    "RDB": "# a\nsite_nm\t"
    + "\t".join(HEADERS)
    + "\n5s\t14n\t14n\t8n\n"
    + rows("S{3}\t{0}\t{1}\t{2}"),
    "IPAC": "\\a = 1\n|     U|     L|     t|\n|double|double|double|\n|   m/s|    mm|     s|\n"
    "|  null|  null|  null|\n" + rows(" {:6} {:6} {:6} "),
    "numbered": "#  1 U   speed [m/s]\n#  2 L   size [mm]\n# Column 3: t (s)\n" + SPACED,
    "OpenFOAM": "# Time U[m/s] (L[mm] t[s])\n" + rows("{3} {0} ({1} {2})"),
    "JSON records": FRAME.to_json(orient="records"),
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    **{
        f"JSON {each}": FRAME.to_json(orient=each)
        for each in ("columns", "index", "split", "table")
    },
    "JSON lists": json.dumps({"rig": "A"} | FRAME.to_dict("list")),
    "JSON rows": json.dumps([HEADERS, *VALUES.tolist()]),
    "JSON within": json.dumps({"meta": {"by": "me"}, "data": FRAME.to_dict("records")}),
    "JSON with units": json.dumps(
        [{"U": {"value": u, "unit": "m/s"}, "L [mm]": d, "t [s]": t} for u, d, t in VALUES.tolist()]
    ),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_each_format_gives_the_table(name, ending):
    assert_right(read(TEXTS[name].replace("\n", ending)))


@pytest.mark.parametrize("name", ["COMSOL as CSV", "Ansys", "ECSV with commas", "RDB"])
def test_a_large_file_is_read_in_blocks(name, monkeypatch):
    monkeypatch.setattr(text_file, "_LARGE", 0)
    assert_right(read(TEXTS[name]))


def columns(text):
    return {c.name: c.unit for c in read_table(text.encode()).columns}


def test_labview_gives_its_time_a_unit():
    text = LABVIEW.format("One") + SEGMENT.format("mm") + rows("{3}\t{0}\t{1}\t{2}")
    assert columns(text) == {"X_Value": "s", "U": "m/s", "L": "mm", "t": "s"}


def test_the_curves_of_a_fluent_plot_are_labelled():
    curves = "".join(f'((xy/key/label "{name}")\n0.1\t2\n0.2\t3\n)\n\n' for name in "ab")
    table = read_table(f'(title "p")\n(labels "Position" "Static Pressure")\n\n{curves}'.encode())
    assert table.preview().to_numpy().tolist() == [
        [n, x, y] for n in "ab" for x, y in ((0.1, 2), (0.2, 3))
    ]


def test_comsol_gives_its_coordinates_their_unit():
    text = "% Model: a\n% Length unit: mm\n% x y T (K) @ t=0 T (K) @ t=1\n" + rows(
        "{0} {1} {2} {2}"
    )
    assert columns(text) == {"x": "mm", "y": "mm", "T @ t=0": "K", "T @ t=1": "K"}
    stacked = read_table(text.encode(), shape="wide")
    assert ([c.name for c in stacked.columns], stacked.rows) == (["x", "y", "t", "T"], 24)


@pytest.mark.parametrize(
    ("head", "row", "names"),
    [
        (
            "# Time forces(pressure, viscous)",
            "1 (((1 2 3) (4 5 6)))",
            "Time forces_pressure_x forces_pressure_y forces_pressure_z forces_viscous_x",
        ),
        (
            "# Probe 0 (0 0 0)\n# Probe 1 (1 0 0)\n# Probe 0 1\n# Time",
            "1 (1 2 3) (4 5 6)",
            "Time probe_0_x probe_0_y probe_0_z probe_1_x",
        ),
        ("# Probe 0 (0 0 0)\n# Probe 1 (1 0 0)\n# Time", "1 2 3", "Time probe_0 probe_1"),
        (
            "# Time\tareaAverage(U)\tmax(p)",
            "1\t(1 2 3)\t4",
            "Time areaAverage(U)_x areaAverage(U)_y areaAverage(U)_z max(p)",
        ),
    ],
)
def test_openfoam_vectors_give_a_column_to_each_component(head, row, names):
    assert list(columns(f"{head}\n{row}\n{row}\n"))[:5] == names.split()


def test_the_types_of_rdb_are_no_newtons():
    assert columns("a\tb\tc\nN\tN\tN\n1\t2\t3\n") == dict.fromkeys("abc")
    assert set(columns("Fx\tFy\tFz\nN\tN\tN\n1\t2\t3\n").values()) == {"N"}


def test_rdb_takes_units_from_its_list_of_parameters():
    text = "#   699  00060  Discharge, cubic feet per second\nsite_no\t699_00060\n5s\t14n\n1\t2.5\n"
    assert columns(text) == {"site_no": None, "699_00060": "cubic feet per second"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"VARIABLES = {LISTED}\nZONE I=13\n{SPACED}", "36 values, but 13 points"),
        (f"VARIABLES = {LISTED}\nZONE VARLOCATION=([3]=CELLCENTERED)\n{SPACED}", "centres"),
        (f"VARIABLES = {LISTED}\n99999999999*1\n1*1", "more than 2,000,000 rows"),
        ("# Time a b c\n1 (1 2 3) (4 5 6)\n", "vectors in brackets"),
        ('{"a": 1, "b": 2}', "holds no table"),
        ('[{"a": 1},\n{"a" 2}]', "fault in line 2"),
        ("[" * 100_000, "JSON with a fault"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(text.encode())


def saved(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


ARRAYS = dict(zip("ULt", VALUES.T, strict=True))
RECORDS = np.rec.fromarrays(VALUES.T, names="U,L,t")
BINARIES = {
    "npz": saved(np.savez, **ARRAYS, rho=1000.0, notes=np.array([None])),
    "npz, compressed": saved(np.savez_compressed, **ARRAYS),
    "npy": saved(np.save, RECORDS),
    "mat": saved(scipy.io.savemat, ARRAYS | {"rho": 1000.0, "rig": "A"}),
    "mat, compressed": saved(scipy.io.savemat, ARRAYS, do_compression=True, oned_as="column"),
    "mat, a structure": saved(scipy.io.savemat, {"run": ARRAYS}),
    "mat, many structures": saved(scipy.io.savemat, {"runs": RECORDS}),
}


@pytest.mark.parametrize("name", BINARIES)
def test_arrays_are_columns(name):
    problem = read(BINARIES[name], units={"U": "m/s", "L": "mm", "t": "s"})
    assert_right(problem)
    assert ("rho = 1000" in said(problem)) == (name in ("npz", "mat"))


def test_a_matrix_and_labels():
    labels = np.array(["oil", "air"] * 6, dtype=object)
    table = read_table(saved(scipy.io.savemat, {"fluid": labels, "A": VALUES}))
    assert table.preview(1).to_dict("records") == [
        dict(zip(["fluid", "A_1", "A_2", "A_3"], ["oil", *VALUES[0]], strict=True))
    ]


@pytest.mark.parametrize("name", [*BINARIES, *TEXTS])
def test_a_damaged_file_is_read_or_refused(name):
    chance, data = random.Random(0), BINARIES.get(name) or TEXTS[name].encode()
    for _ in range(25):
        damaged = bytearray(data[: chance.choice([len(data), chance.randrange(len(data))]) + 1])
        damaged[chance.randrange(min(len(damaged), 400))] = chance.choice(b'\x08\x1e\xff\n (",9')
        with suppress(InputError):
            assert read(bytes(damaged)).rows > 0


def test_arrays_are_held_to_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    zeros = {"a": np.zeros(100_000)}
    for data in (
        saved(np.savez_compressed, **zeros),
        saved(scipy.io.savemat, zeros, do_compression=True),
    ):
        with pytest.raises(InputError, match="when unpacked"):
            read_table(data)


UNITS = {"U": "m/s", "L": "mm", "t": "s"}
HALVES = [{name: each[half] for name, each in ARRAYS.items()} for half in (slice(5), slice(5, 12))]
RUNS = np.array([tuple(half.values()) for half in HALVES], dtype=[(n, object) for n in UNITS])
STRUCTURES = {
    "two alike": {"water": HALVES[0], "oil": HALVES[1], "units": UNITS},
    "an array of runs": {"runs": RUNS, "units": UNITS},
    "units of their own": {
        "a": HALVES[0] | {"units": UNITS},
        "b": HALVES[1] | {"L": SI[5:, 1], "units": UNITS | {"L": "m"}},
    },
    "units and notes": {"data": ARRAYS, "notes": dict.fromkeys(UNITS, "a note"), "units": UNITS},
    "value and unit": {name: {"value": ARRAYS[name], "unit": UNITS[name]} for name in UNITS},
    "cells with a header": {"c": np.array([[*UNITS], [*UNITS.values()], *VALUES], dtype=object)},
}


@pytest.mark.parametrize("name", STRUCTURES)
def test_structures_and_cells(name):
    assert_right(read(saved(scipy.io.savemat, STRUCTURES[name])))


def test_structures_side_by_side_and_cells_of_numbers():
    both = saved(scipy.io.savemat, {"a": ARRAYS, "b": ARRAYS})
    assert [*read_table(both, shape="plain").preview()][2:4] == ["a.t", "b.U"]
    cells = read_table(saved(scipy.io.savemat, {"c": VALUES.astype(object)}))
    assert cells.preview().to_numpy() == pytest.approx(VALUES)
