import csv
import io
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from core.preparation import prepare
from core.reading import bulk, limits, read_table, text_file

INPUTS = Path(__file__).parent / "inputs"
NAN = float("nan")


def numbers(text, **options):
    table = read_table(text.encode(), **options)
    return {c.name: c.values.tolist() for c in table.columns if c.kind == "number"}


def codes(text):
    return {notice.code for notice in read_table(text.encode()).notices}


@pytest.mark.parametrize(
    ("name", "dimensions"),
    [
        *((f"drag{form}", None) for form in
          (".csv", ".dat", "_european.csv", "_parentheses.csv", "_slash.csv", "_unit_row.csv",
           "_units_in_cells.csv")),
        ("drag_si.csv", "drag_si.dimensions.csv"),
        ("drag_si.csv", "drag_si.transposed.csv"),
    ],
)  # fmt: skip
def test_one_table_saved_many_ways(name, dimensions):
    sample = prepare(INPUTS / name, dimensions=dimensions and INPUTS / dimensions).sample
    truth = np.loadtxt(INPUTS / "drag_si.csv", delimiter=",", skiprows=1)
    assert (*sample.names, sample.output.name) == ("U", "d", "rho", "mu", "F")
    np.testing.assert_allclose(np.column_stack([sample.x, sample.y]), truth, rtol=1e-12)
    assert [str(v.dimension) for v in (*sample.inputs, sample.output)] == [
        "length time^-1",
        "length",
        "mass length^-3",
        "mass length^-1 time^-1",
        "mass length time^-2",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "a,b\r1.5,2\r3,4\r",
        "sep=;\na;b\n1,5;2\n3;4",
        "a\tb\n1,5\t2\n3\t4\n",
        "Title\n\nDate,2024-01-05\nTemp,20\n\na,b\n1.5,2\n\n3,4\n,\n",
        "# a, b\n1.5,2\n#9,9\n3,4\n",
        "a,b\n# calibrated, twice\n1.5,2\n3,4\n",
        "a,b\n1.5,2\na,b\n3,4\n",
        ",a,,b,\n,1.5,,2,\n,3,,4,\n",
        "case,a,b\nx,1.5,2\nMean,9,9\ny,3,4\nTotal,9,9\n\nSource: lab, 2024\n",
        "a,b\n1.5,2\n3,4\n* measured twice\n",
        "| a | b |\n|---|--:|\n| 1.5 | 2 |\n| 3 | 4 |\n",
        "name  a  b\nolive oil  1.5  2\nwater  3  4\n",
        '"a,b"\n"1.5,2"\n"3,4"\n',
        '"a\n[m]","b\n[s]"\n1.5,2\n3,4\n',
        "Speed,Size\na,b\nm/s,1\n1.5,2\n3,4\n",
        "logger,7,x\ntime,a,b\nTS,V,Deg C\n,Min,Avg\n10:00,1.5,2\n10:01,3,4\n",
        'a,b\n\'1.5,"=""2"""\n３,4.\n',
    ],
)
def test_layouts(text):
    assert numbers(text) == {"a": [1.5, 3], "b": [2, 4]}


@pytest.mark.parametrize(
    ("cell", "value"),
    [("1.2D-3", 1.2e-3), ("1.2×10⁻³", 1.2e-3), ("5 x 10^3", 5e3), ("−4", -4), ("+.5", 0.5),
     ("1,2E-3", 1.2e-3), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\xa0234,5", 1234.5),
     ("1'234.5", 1234.5), ("1,234,567", 1234567), ("0,123", 0.123), ("1.5 ± 0.1", 1.5),
     ("NA", NAN), ("-", NAN), ("#DIV/0!", NAN), ("inf", NAN), ("", NAN)],
)  # fmt: skip
def test_notations(cell, value):
    column = read_table(f"a\tb\n1\t7\n2\t{cell}\n3\t8\n".encode()).columns[1]
    np.testing.assert_equal(column.values, [7, value, 8])
    assert not len(column.bad) and column.doubt is None


@pytest.mark.parametrize("cell", ["<0.01", "1-2", "1/2", "1.2.3", "12,34,5", "(3)", "0x1A", "3 or"])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_text_among_numbers_is_kept_for_a_message(cell, row):
    cells = ["1.5"] * 5
    cells[row] = cell
    table = read_table(("a\tb\n" + "".join(f"{each}\t1\n" for each in cells)).encode())
    assert list(table.columns[0].bad) == [row] and table.columns[0].cell(row) == cell


def test_a_doubtful_separator_is_decided_by_the_file_or_by_the_user():
    assert numbers("a\tb\n1,234\t0,5\n")["a"] == [1.234]
    assert numbers("a\tb\n1,234\t0.5\n")["a"] == [1234]
    assert numbers("a;b\n1.234;0,5\n")["a"] == [1234]
    assert "thousands_separator" in codes("a;b\n1.234;0,5\n")
    assert numbers("a,b\n1.234,5\n")["a"] == [1.234]
    for text, doubt in (("a\tb\n1,234\t5\n", "1,234"), ("a;b\n1.234;5\n", "1.234")):
        assert read_table(text.encode()).columns[0].doubt == doubt
    assert numbers("a\tb\n1,234\t5\n", decimal=".")["a"] == [1234]
    assert numbers("a\tb\n1,234\t5\n", decimal=",")["a"] == [1.234]


def test_text_columns_are_no_evidence_for_the_decimal_mark():
    table = read_table(b"v\tdate\ta\nv1.2\t01.02.2024\t1,234\nv1.3\t02.02.2024\t2,345\n")
    assert [column.kind for column in table.columns] == ["text", "date", "number"]
    assert table.columns[2].doubt == "1,234"


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Re;f(x);T (K);Velocity, m/s;dp/dx [Pa/m];L/D;x/c;Run (id);Cd [-]",
         "Re;f(x);T|K;Velocity|m/s;dp/dx|Pa/m;L/D;x/c;Run (id);Cd|-"),
        ("t/s;x/m", "t|s;x|m"),
        ("d/mm;rho/kg m-3;x/L;T/K", "d|mm;rho|kg m-3;x/L;T|K"),
        ("L/D;x/d;H/L;a/W;m/m0", "L/D;x/d;H/L;a/W;m/m0"),
        ("U_m/s;d_mm;F_N;T_in;c_p", "U|m/s;d|mm;F|N;T_in;c_p"),
        ("T_m/K;d_m/mm;t_s/s;u_m / m s-1", "T_m|K;d_m|mm;t_s|s;u_m|m s-1"),
        ("speed_m_s;density_kg_m3;mu_Pa_s;force_N", "speed|m/s;density|kg/m3;mu|Pa s;force|N"),
        ("Speed m/s;Diameter mm;Force N", "Speed|m/s;Diameter|mm;Force|N"),
        ("T_in;T_s;u_m;k_B;v_cm", "T_in;T_s;u_m;k_B;v_cm"),
        ("Height (h);Mass (m);Length (L)", "Height (h);Mass (m);Length (L)"),
        ("t(s);u(t);m(kg);L(m);ln(A)", "t|s;u(t);m|kg;L|m;ln(A)"),
        ("x[0];x[1];Re[1];[x](y);e*;=1+1;$a_b$", "x[0];x[1];Re|1;[x](y);e*;=1+1;$a_b$"),
        ("mu / kg/(m s);L / D;Length in m;Wall temp °C", "mu|kg/(m s);L / D;Length|m;Wall temp|°C"),
        ("U (m/s);Sample (A);Sample (B);slenderness (L/d)",
         "U|m/s;Sample (A);Sample (B);slenderness (L/d)"),
        ("T [K];T [K];ρ [kg/m³];cost (USD);F [N]*", "T|K;T_2|K;ρ|kg/m³;cost|USD;F*|N"),
    ],
)  # fmt: skip
def test_headers(header, expected):
    row = ";".join(["1,5"] * (header.count(";") + 1))
    columns = read_table(f"{header}\n{row}\n{row}\n".encode()).columns
    assert ";".join("|".join(filter(None, [c.name, c.unit])) for c in columns) == expected


def test_a_second_header_row_of_symbols_is_no_unit_row():
    columns = read_table(b"mass,height,time\nm,h,t\n1.5,2,3\n").columns
    assert [(c.name, c.unit) for c in columns] == [("m", None), ("h", None), ("t", None)]


def test_groups_over_repeated_names():
    text = "Inlet,,Outlet,\nT [K],p [Pa],T [K],p [Pa]\n1,2,3,4\n"
    assert list(numbers(text)) == ["Inlet T", "Inlet p", "Outlet T", "Outlet p"]


def test_blank_cells_in_aligned_text_keep_their_columns():
    text = "  a [m]  b [Pa s]    c\n    1.0       2.0  3.0\n    4.0            6.0\n"
    np.testing.assert_equal(numbers(text), {"a": [1, 4], "b": [2, NAN], "c": [3, 6]})


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8-sig", "ρ"), ("utf-16", "ρ"), ("utf-16-be", "ρ"), ("utf-32", "ρ"), ("cp1252", "Größe"),
     ("cp850", "Größe"), ("mac_roman", "Größe"), ("cp1251", "Скорость"), ("cp1253", "ρ")],
)  # fmt: skip
def test_encodings(encoding, name):
    columns = read_table(f"{name} [µm];T [°C]\n1,5;2\n3;4\n".encode(encoding)).columns
    assert [(c.name, c.unit) for c in columns] == [(name, "µm"), ("T", "°C")]


def test_a_stray_byte_in_utf8():
    table = read_table("ρ [kg/m³],note\n1.5,caf".encode() + b"\xe9\n")
    assert (table.columns[0].name, table.columns[1].cell(0)) == ("ρ", "café")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b" \n,,\n", "is empty"),
        (b"a,b\n", "no data rows"),
        (b"a,b\n0,5,1,5\n2,5,3,5\n", "row 1 .* has 4 cells"),
        (b'a,b\n1,"2\n3,4\n5,6\n', "Line 2 .* quote"),
        (b"a b c\n1 2 3\n4 6\n7 8 9\n", "Line 3 .* which are missing"),
        (bytes(range(256)), "binary"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"<html><body></body></html>", "HTML"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1\x00\x00", "damaged"),
        (b",".join([b"a"] * 501) + b"\n" + b",".join([b"1"] * 501), "501 columns"),
        (b"a,b\n" + b"1" * 2_000_000, "line of over"),
        (b"a,b\n" + b"1,2\n" * 2_000_001, "more than 2,000,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(data, cause):
    with pytest.raises(InputError, match=cause):
        read_table(data, name="lab.csv")


def test_unreadable_paths(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="cannot be read"):
        read_table(tmp_path)
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit is 500 MB"):
        read_table(tmp_path / "huge.csv")


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), ("\t", ".")])
def test_a_file_reads_the_same_in_blocks(delimiter, mark, monkeypatch):
    values = np.random.default_rng(0).lognormal(size=(3000, 3)).round(3)
    rows = [["oil", *(str(v).replace(".", mark) for v in row)] for row in values]
    rows[700][2], rows[900][1], rows[1100][3], rows[1300][0] = "NA", "broken", "2 cm", "a\nb"
    header = ["fluid", "a [m]", "b [s]", "c [mm]"]
    odd = {1500: ["# pause"], 1700: [""] * 4, 1900: header, 2100: ["Mean", "1", "1", "1"]}
    for position, row in odd.items():
        rows.insert(position, row)
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([["A\ntitle"], header, *rows, ["The end"]])
    whole = read_table(stream.getvalue().encode())
    monkeypatch.setattr(text_file, "_LARGE", 0)
    monkeypatch.setattr(bulk, "BLOCK", 2500)
    blocks = read_table(stream.getvalue().encode())
    assert blocks.rows == 3000 and blocks.notices == whole.notices
    for ours, theirs in zip(blocks.columns, whole.columns, strict=True):
        np.testing.assert_array_equal(ours.values, theirs.values)
        assert (list(ours.bad), ours.cell_units) == (list(theirs.bad), theirs.cell_units)
    np.testing.assert_array_equal(blocks.columns[3].values[1101:], values[1101:, 2])


UNITS = {
    "U": {"m/s": 1, "km/h": 1 / 3.6, "ft s-1": 0.3048},
    "diameter": {"mm": 1e-3, "µm": 1e-6, "ft": 0.3048},
    "rho": {"kg/m³": 1, "g/cc": 1000},
    "mu": {"mPa·s": 1e-3, "Pa s": 1},
    "F": {"kN": 1e3, "lbf": 4.4482216152605},
}


@settings(max_examples=120)
@given(
    seed=st.integers(0, 1000),
    dialect=st.sampled_from([",.", ",,", ";,", ";.", "\t.", "\t,", "|."]),
    style=st.sampled_from(["{} [{}]", "{} ({})", "{} / {}", "{}, {}", "row", "cells"]),
    notation=st.sampled_from([".9f", ".9e", ",.9f"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    above=st.sampled_from([[], [["Rig 2"], []], [["# note"]], [["Date", "2024-03-01"], [""]]]),
    below=st.sampled_from([[], [[], ["Computed values"]], [[""] * 5]]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_table_in_any_dialect_reads_back(
    seed, dialect, style, notation, encoding, ending, above, below, quoting
):
    random = np.random.default_rng(seed)
    units = [str(random.choice(list(each))) for each in UNITS.values()]
    values = random.lognormal(3, 3, (12, 5)).round(4) + 0.5
    marks = str.maketrans(".,", ",.") if dialect[1] == "," else {}
    rows = [[format(value, notation).translate(marks) for value in row] for row in values]
    header = [list(UNITS)]
    if style == "row":
        header.append(units)
    elif style == "cells":
        rows = [[f"{cell} {unit}" for cell, unit in zip(row, units, strict=True)] for row in rows]
    else:
        header = [[style.format(*pair) for pair in zip(UNITS, units, strict=True)]]
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=dialect[0], lineterminator=ending, quoting=quoting)
    writer.writerows([*above, *header, *rows, *below])
    sample = prepare(stream.getvalue().encode(encoding)).sample
    factors = [each[unit] for each, unit in zip(UNITS.values(), units, strict=True)]
    assert (*sample.names, sample.output.name) == tuple(UNITS)
    np.testing.assert_allclose(np.column_stack([sample.x, sample.y]), values * factors, rtol=1e-8)


PIECES = [*',,;\t \n\n\n"#[]()/-.e%', "1", "2.5", "1,234", "m", "a", "NA", "Mean", "°C", "\r", "|"]


@settings(max_examples=500)
@given(st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_bytes_are_described_or_refused(data):
    data = data if isinstance(data, bytes) else data.encode()
    with suppress(InputError):
        assert prepare(data).to_dict()["rows"] > 0
    with suppress(InputError):
        assert prepare(b"a,m\n1,2\n", dimensions=data).rows == 1


PARTS = [
    *PIECES,
    *"~|=:@{}\\（）±",
    "log ",
    "d = 5 mm",
    "run 1",
    "x10^-3",
    "(4)",
    "kg",
    "U [m/s]",
    "103 Pa",
]


@settings(max_examples=300)
@given(
    cells=st.lists(
        st.lists(st.sampled_from(PARTS), max_size=3).map("".join), min_size=9, max_size=9
    ),
    mark=st.sampled_from([",", "\t", "  "]),
    shape=st.sampled_from([None, None, "wide", "turned"]),
    header_line=st.sampled_from([None, None, 0, 1, 2]),
)
def test_any_heading_over_numbers_is_described_or_refused(cells, mark, shape, header_line):
    lines = [cells[:3], cells[3:6], *([f"{i}.5", "2", f"{i}"] for i in range(9)), cells[6:]]
    data = "".join(mark.join(line) + "\n" for line in lines).encode()
    with suppress(InputError):
        assert prepare(data, shape=shape, header_line=header_line).to_dict()["columns"]
