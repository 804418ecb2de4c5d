"""Every line is accounted for, and every shape is read or offered."""

import numpy as np
import pandas as pd
import pytest

from core.errors import InputError
from core.preparation import prepare
from core.reading import bulk, read_table, text_file
from tests.reading.forms import SI, VALUES, assert_right, read, rows, said
from tests.reading.test_formats import saved, workbook

HEADER = "U [m/s],L [mm],t [s]\n"
MEANS = "{:.2f},{:.1f},{:.3f}\n".format(*VALUES.mean(axis=0))
SPREADS = "{:.2f},{:.1f},{:.3f}\n".format(*VALUES.std(axis=0, ddof=1))
TURNED = [",".join(map(str, each)) for each in VALUES.T]
FIRST, LAST = VALUES[:7], VALUES[7:]

SAME = {
    "a scale row": "U,L,t\nm/s,m,s\n,×10⁻³,\n" + rows(),
    "a scale row over the units": "U,L,t\n1,x1e-3,1\nm/s,m,s\n" + rows(),
    "a labelled scale row": "run,U [m/s],L [m],t [s]\nScale,1,0.001,1\n" + rows("r{3},{0},{1},{2}"),
    "a sparse scale row": "U [m/s],L [m],t [s]\n,1e-3,\n" + rows(),
    "a second header": HEADER
    + rows(values=FIRST)
    + "\nU [m/s],L [m],t [s]\n"
    + rows(values=SI[7:]),
    "a second order": f"# {HEADER}{rows(values=FIRST)}# t [s],U [m/s],L [mm]\n"
    + rows("{2},{0},{1}", LAST),
    "a second unit row": f"U,L,t\nm/s,mm,s\n{rows(values=FIRST)}"
    f"U,L,t\nm/s,m,s\n{rows(values=SI[7:9])}"
    f"U,L,t\nm/s,mm,s\n{rows(values=VALUES[9:])}",
    "a second commented unit row": "# U L t\n# m/s mm s\n"
    + rows("{} {} {}", FIRST)
    + "# m/s m s\n"
    + rows("{} {} {}", SI[7:]),
    "a labelled unit comment": "# U L t\n# units: m/s mm s\n" + rows("{} {} {}"),
    "a remark of three words": "U[m/s] L[mm] t[s]\n"
    + rows("{} {} {}", FIRST)
    + "# pump was restarted\n"
    + rows("{} {} {}", LAST),
    "statistics without labels": HEADER + rows() + "\n" + MEANS + SPREADS,
    "statistics with odd labels": f"id,{HEADER}"
    + rows("S{3},{0},{1},{2}")
    + f"Media,{MEANS}Spanne,1,2,3\n",
    "statistics under numbers": f"No.,{HEADER}"
    + rows("{3},{0},{1},{2}")
    + "95th percentile,8,80,8\n",
    "a range under names": f"fluid,{HEADER}" + rows("f{3}{3},{0},{1},{2}") + "Range,7,70,8\n",
    "an exponent for a scale": "U,L,t\nm/s,m,s\n,E-03,\n" + rows(),
    "a small table below": HEADER + rows() + "\nParameter,Value\nrho,998\nmu,0.001\n",
    "a small wider table below": "U[m/s] L[mm] t[s]\n" + rows("{} {} {}") + "\nA B C D\n1 2 3 4\n",
    "numbers that touch": " U[m/s] L[mm] t[s]\n" + rows(" {:.3E} {:.3E} {:.3E}"),
    "long names": "% U (m/s) L (mm) t (s)\n" + rows("{}    {}    {}"),
    "names between bars": "| U [m/s] | L [mm] | t [s] |\n" + rows("{}    {}    {}"),
    "a logger's table": '"TOA5","st"\n"TIMESTAMP","RECORD","U","L","t"\n"TS","RN","m/s","mm","s"\n'
    '"","","Avg","Smp","Smp"\n' + rows('"2024-01-01 10:00",{3},{0},{1},{2}'),
    "a shuffled index": pd.DataFrame(
        VALUES, np.arange(12) * 7 % 17, HEADER.strip().split(",")
    ).to_csv(),
    "units beside": "U,Unit,L,Unit,t,t_unit\n" + rows("{},m/s,{},mm,{},s"),
    "mixed units beside": "U [m/s],L,L units,t [s]\n"
    + rows("{},{},mm,{}", FIRST)
    + rows("{},{},m,{}", SI[7:]),
    "turned": "".join(f"{n},{v}\n" for n, v in zip(HEADER.strip().split(","), TURNED, strict=True)),
    "turned, with runs and units": "Rig 2\nVariable,Unit,"
    + ",".join(f"run {i}" for i in range(12))
    + "\n"
    + "".join(f"{n},{v}\n" for n, v in zip(["U,m/s", "L,mm", "t,s"], TURNED, strict=True)),
    "turned, in spaces": "".join(
        f"{n} {v.replace(',', ' ')}\n"
        for n, v in zip(["U [m/s]", "L [mm]", "t [s]"], TURNED, strict=True)
    ),
    "full-width brackets": "U【m/s】,L［毫米］,t（秒）\n" + rows(),
    "gaps": HEADER + rows() + "1,Unknown,2\n",
}


@pytest.mark.parametrize("name", SAME)
def test_the_table_is_the_same(name):
    assert_right(read(SAME[name]))


@pytest.mark.parametrize("name", [each for each in SAME if "second" in each or "below" in each])
def test_it_is_the_same_in_blocks(name, monkeypatch):
    monkeypatch.setattr(text_file, "_LARGE", 0)
    monkeypatch.setattr(bulk, "BLOCK", 40)
    monkeypatch.setattr(bulk, "_TAIL", 10)
    assert_right(read(SAME[name]))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("a scale row", "multiplied by 1e-3"),
        ("a second header", "another header in line 10"),
        ("statistics without labels", "last 2 rows"),
        ("a small table below", "second table of 2 rows"),
        ("a logger's table", "2 lines"),
        ("turned, with runs and units", "was turned"),
    ],
)
def test_what_was_done_is_said(name, words):
    assert words in said(read(SAME[name]))


def test_numbers_in_a_fixed_width_may_touch():
    text = "  a[m]   b[m]\n" + rows("{0:6.2f} {1:6.2f}") + "  1.50-100.25\n"
    assert read_table(text.encode()).preview().iloc[-1].tolist() == [1.5, -100.25]
    always = "  a[m]   b[m] c[s]\n" + rows("{0:6.2f}-{1:5.2f} {2}")
    assert read_table(always.encode()).columns[1].values.tolist() == (-VALUES[:, 1]).tolist()


def test_a_last_row_with_an_odd_label_stays_with_a_warning():
    problem = read(f"id,{HEADER}" + rows("S{3},{0},{1},{2}") + "Control,7,70,8\n")
    assert problem.rows == 13 and "(Control) are labelled unlike" in said(problem)


def test_a_centre_point_or_a_last_short_series_is_no_statistic():
    grid = [(u, d, u * d * d) for u in (1, 3) for d in (10, 30) for _ in range(2)] + [(2, 20, 800)]
    assert read(HEADER + rows(values=np.array(grid))).rows == 9
    series = rows("oil,{},{},{}", VALUES[:9]) + "Mean,1,1,1\n" + rows("air,{},{},{}", VALUES[9:])
    assert_right(read(f"fluid,{HEADER}{series}"))


def test_each_line_has_a_role():
    text = (
        "Rig 2, T = 20 °C\n\nU,L,t\nm/s,m,s\n,x10^-3,\n"
        + rows(values=FIRST)
        + "# pause\n"
        + rows(values=LAST)
        + MEANS
    )
    problem = read(text)
    roles = [
        "skipped",
        "empty",
        "header",
        "unit",
        "scale",
        *["data"] * 7,
        "skipped",
        *["data"] * 5,
        "skipped",
    ]
    assert [line.role for line in problem.table.lines] == roles
    assert [line.text for line in problem.table.lines] == text.splitlines()
    assert "Numbers or units stand in line 1, 'Rig 2 T = 20 °C'" in said(problem)


def test_the_lines_can_be_given():
    text = 'a "title\nU,L,t\nnote,note,note\nm/s,mm,s\n9,9,9\n' + rows()
    assert_right(read(text, header_line=2, unit_line=4, data_line=6))
    book = workbook(Sheet=[[], *(line.split(",") for line in text.splitlines())])
    assert_right(read(saved(book), header_line=3, unit_line=5, data_line=7))
    assert read(HEADER + rows(), header_line=0).columns[0].name == "column_1"
    assert read("U,L,t\nm/s,mm,s\n" + rows(), unit_line=0).columns[0].unit is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"header_line": 99}, "beyond its end"),
        ({"header_line": 3, "data_line": 2}, "above the first"),
        ({"data_line": 0}, "from 1"),
        ({"unit_line": "x"}, "number of a line"),
        ({"shape": "x"}, "turned"),
        ({"shape": "wide"}, "no columns to stack"),
        ({"suffixes": {"x": "marks"}}, "not a column"),
        ({"logarithms": {"t": "3"}}, "10 or e or 2"),
    ],
)
def test_a_wrong_request_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        read(HEADER + rows(), **options)


@pytest.mark.parametrize("mark", [",", "  "])
@pytest.mark.parametrize("first", [True, False])
def test_of_two_tables_the_user_chooses_one(mark, first):
    ours, other = HEADER + rows(), "p [Pa],T [K]\n" + rows("{1},{2}", VALUES[:8])
    text = (f"{ours}\n{other}" if first else f"{other}\n{ours}").replace(",", mark)
    refusal = read(text).refusals[0]
    assert refusal.code == "several_tables"
    tables = [read(text, header_line=choice.value) for choice in refusal.choices]
    tables.sort(key=lambda problem: problem.rows)
    assert [problem.rows for problem in tables] == [8, 12]
    assert_right(tables[1])


def test_a_lost_header_is_named_before_the_units():
    refusal = read("mean speed tube length time\n" + rows("{} {} {}")).refusals[0]
    assert refusal.code == "header_missing" and "Line 1" in refusal.message


def test_units_in_the_preamble_are_suggested():
    problem = read("# U: mean speed [cm/s]\n# t: the time (min)\nU,L [m],t\n" + rows())
    assert [each.suggestion for each in problem.columns] == ["cm/s", None, "min"]
    assert "U and t have no unit" in problem.refusals[0].message


WIDE = {
    "U [m/s],t [s],,\n,L = 5 mm,L = 10 mm,L = 20 mm\n": "L",
    "U (m/s),t (L=5 mm) (s),t (L=10 mm) (s),t (L=20 mm) (s)\n": "L",
    "U,t at L=5mm,t at L=10mm,t at L=20mm\nm/s,s,s,s\n": "L",
    "U [m/s],t_5mm [s],t_10mm [s],t_20mm [s]\n": "level",
    "U [m/s],t [s] @ 5 mm,t [s] @ 10 mm,t [s] @ 2 cm\n": "level",
    "U [m/s],t [s] for L [mm],,\n,5,10,20\n": "L",
    ",t [s],,\nU [m/s] \\ L [mm],5,10,20\n": "L",
    "U [m/s],t [s],t [s],t [s]\n,5 mm,10 mm,20 mm\n": "level",
    "t [s]\nU [m/s],5 mm,10 mm,20 mm\n": "level",
    "U [m/s],t (s),,\n,5 mm,10 mm,20 mm\n": "level",
}


@pytest.mark.parametrize("header", WIDE)
def test_a_wide_table_is_offered_for_stacking(header):
    text = header + rows("{0},{2},{2},{2}", VALUES[:11]) + rows("{0},{2},,", VALUES[11:])
    assert read(text).refusals[0].code == "table_wide"
    blocks = [
        np.column_stack([VALUES[:, 0], np.full(12, d), VALUES[:, 2]]) for d in (0.005, 0.01, 0.02)
    ]
    expected = np.vstack([blocks[0], blocks[1][:11], blocks[2][:11]])
    assert_right(read(text, shape="wide"), ("U", WIDE[header], "t"), expected)
    assert "table_wide" not in {each.code for each in read(text, shape="plain").refusals}


def test_values_alone_in_the_header_are_no_row():
    table = read_table(("T [K],1 bar,5 bar\n" + rows()).encode(), shape="wide")
    assert table.rows == 24 and [c.unit for c in table.columns] == ["K", "bar", None]


@pytest.mark.parametrize(
    "header",
    ["U [m/s],L [mm],t run 1 [s],t run 2 [s]\n", "U [m/s],L [mm],t [s],\n,,Trial 1,Trial 2\n"],
)
def test_repeats_are_offered_for_stacking(header):
    text = header + rows("{0},{1},{2},{2}")
    assert read(text).refusals[0].code == "table_wide"
    assert_right(read(text, shape="wide"), expected=np.vstack([SI, SI]))


def test_numbered_inputs_are_not_asked_about():
    for header in ("d1 [m],d2 [m],d3 [m]\n", "nu at 40 °C [cSt],nu at 100 °C [cSt],t [s]\n"):
        assert not read(header + rows()).refusals


def test_several_files_are_stacked_as_series(tmp_path):
    texts = {
        "a": HEADER + rows(values=FIRST),
        "b": "t [s];U [m/s];L [m]\n" + rows("{2};{0};{1}", SI[7:]),
    }
    for name, text in texts.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "run.csv").write_text(text)
    problem = prepare(sorted(tmp_path.glob("*/run.csv")), decimal=".")
    assert_right(problem)
    assert problem.sample.series == ("file",)
    assert problem.sample.labels[0].values == ("a/run", "b/run")


def test_a_file_without_a_unit_borrows_none():
    problem = prepare([(HEADER + rows()).encode(), ("U [m/s],L,t [s]\n" + rows()).encode()])
    assert "none in data row 13" in problem.refusals[0].message
    with pytest.raises(InputError, match="table 2 has the columns T and p"):
        prepare([(HEADER + rows()).encode(), ("p,T\n" + rows("{},{}")).encode()])


def test_sheets_are_stacked_with_the_values_in_their_names():
    sheets = {f"L = {d} mm": [["U [m/s]", "t [s]"], *VALUES[:, ::2].tolist()] for d in (5, 10)}
    data = saved(workbook(Notes=[["Rig", 2]], **sheets))
    for wanted in ("*", list(sheets)):
        sample = read(data, sheet=wanted).sample
        assert (sample.names, sample.series) == (("L", "U"), ("sheet",))
        assert sample.x[:, 0].tolist() == [0.005] * 12 + [0.01] * 12


@pytest.mark.parametrize("note", ["a note", "# step {}", "gain_{0},{0}", ""])
@pytest.mark.parametrize("count", [597, 2000])
def test_a_header_under_a_long_preamble(note, count):
    notes = "".join(note.format(i) + "\n" for i in range(count))
    assert_right(read(notes + "U,L,t\nm/s,mm,s\n" + rows()))


def test_the_limit_is_named_where_no_header_is_found():
    assert "first 600 lines" in said(read("gain 1,2\n" * 700 + "U,L,t\n" + rows()))


def test_a_long_table_of_few_plain_numbers_is_no_preamble():
    text = "L,t\n" + "4mm,2.5s\n" * 700 + "\na,b\n" + "1,2\n" * 6
    assert read(text).table.columns[0].name == "L"


def test_a_header_with_a_label_under_a_report():
    report = "Model:  t = b1*U\n\n  b1 =   1     2    2.5E+00  1.2E-02\n\nResidual:   3.1E-02\n\n"
    problem = read(report + "Data:   U    L    t\n" + rows("   {}   {}   {}"))
    assert [column.name for column in problem.columns] == ["U", "L", "t"]
    assert [refusal.code for refusal in problem.refusals] == ["unit_missing"]


PAIRS = rows("{0},{2},{1},{0}") + ",,7.5,8.5\n"


@pytest.mark.parametrize(
    ("labels", "first"),
    [("0.1,,0.2,\n", [0.1, 0.2]), ("oil,,air,\n", ["oil", "air"]), ("", ["series 1", "series 2"])],
)
def test_pairs_of_x_and_y_are_stacked(labels, first):
    found = read_table((labels + "X,Y,X,Y\n" + PAIRS).encode()).preview()
    assert found.iloc[:, 0].tolist() == [first[0]] * 12 + [first[1]] * 13
    assert found["X"].tolist() == [*VALUES[:, 0], *VALUES[:, 1], 7.5]
    assert found["Y"].tolist() == [*VALUES[:, 2], *VALUES[:, 0], 8.5]


@pytest.mark.parametrize(
    "header",
    ["d = 5 mm,,d = 8 mm,\nU [m/s],F [N],U [m/s],F [mN]", "U1 [m/s],F1 [N],U2 [m/s],F2 [mN]"],
)
def test_other_blocks_side_by_side_are_asked_about(header):
    text = f"{header}\n{PAIRS}"
    assert read(text).refusals[0].code == "table_wide"
    assert read(text, shape="wide").sample.y[[0, -1]] == pytest.approx([VALUES[0, 2], 8.5e-3])


def test_numbered_variables_are_no_curves():
    assert not read("m1 [g],v1 [m/s],m2 [g],v2 [m/s]\n" + rows("{0},{2},{1},{0}")).refusals
