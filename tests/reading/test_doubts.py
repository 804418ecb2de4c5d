"""A reading is certain, or it is asked about. Every way out that is offered works."""

import io
import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

from core.errors import InputError
from core.preparation import prepare
from core.reading import limits, read_table
from tests.reading.forms import SI, VALUES, assert_right, read, rows, said, with_choice
from tests.reading.test_formats import saved, workbook

AWKWARD = Path(__file__).parent / "inputs" / "awkward"
EXPECTED = json.loads((AWKWARD / "expected.json").read_text(encoding="utf-8"))
ANSWERS = {
    "cell_suffix.csv": {"suffixes": {"t": "marks"}},
    "g_as_gram.csv": {"units": {"Vibration": "g_n"}},
    "wide_table.csv": {"shape": "wide"},
}


@pytest.mark.parametrize("name", EXPECTED)
def test_awkward_files(name):
    options = ANSWERS.get(name, {})
    if options:
        offered = prepare(AWKWARD / name).refusals[0].choices
        assert options in [with_choice({}, choice) for choice in offered]
    problem = prepare(AWKWARD / name, **options)
    found = {each.name: each.to_dict() for each in problem.columns}
    assert problem.rows == EXPECTED[name]["rows"]
    for column, expected in EXPECTED[name]["columns"].items():
        assert found[column]["dimensions"] == expected["dimensions"]
        for end in ("min", "max"):
            assert found[column][end] == pytest.approx(expected[end], rel=1e-6, abs=0)


def between(header, cell="{1}"):
    return f"U [m/s]\t{header}\tt [s]\n" + rows("{0}\t" + cell + "\t{2}")


ASKED = {
    "unit_ambiguous": [
        *map(
            between,
            [
                "Density (20 °C)",
                "Viscosity [40 °C]",
                "Wind (10 m)",
                "Modulus (1 Hz)",
                "Torque (1000 rpm)",
                "Cd [3]",
                "k [4, 7]",
                "Moisture (105 °C)",
                "x (103 kg/m3)",
                "Shock (g)",
                "a_z [g]",
                "Force [kn]",
                "x [Wm2/kgs]",
                "x [Pam]",
                "Length [Wm-2]",
                "c [Mg/L]",
                "c [Mmol/L]",
                "Intensity [AU]",
                "E [kt]",
                "x [CV]",
                "Mass [gr]",
                "T [C]",
                "Pressure [mpa]",
            ],
        ),
        "T (min)\tT (max)\tt [s]\n" + rows("{}\t{}\t{}"),
    ],
    "logarithms": [
        *map(
            between,
            [
                "ln k [1/s]",
                "log(L) (mm)",
                "logM [Msun]",
                "L [log10(mm)]",
                "g [dex(cm / s2)]",
                "log10(L [mm])",
                "Size (log10 mm)",
                "L_log [mm]",
                "lg(L/mm)",
            ],
        ),
    ],
    "cell_suffix": [between("R [ohm]", "{1}k"), between("Re", "{1}K"), between("Sample", "{3}A")],
    "not_a_ratio_scale": [between("p [psig]"), between("L [dB]")],
    "unit_unreadable": [between("x [cells/mL]")],
    "unit_missing": [between("Reynolds number"), between("B/H")],
    "dimensions_disagree": ["U [m/s],L [mm],t [s]\nm/s,cm,s\n" + rows()],
    "unit_line_skipped": ["m/s,mm,s\nTitle\nU,L,t\n" + rows()],
    "table_wide": ["U [m/s],t run 1 [s],t run 2 [s]\n" + rows()],
}


@pytest.mark.parametrize(
    ("code", "text"),
    [(code, text) for code, texts in ASKED.items() for text in texts],
    ids=lambda value: value.partition("\n")[0],
)
def test_a_doubt_is_asked_about_and_each_answer_settles_it(code, text):
    refusal = read(text).refusals[0]
    assert refusal.code == code and refusal.choices
    for choice in refusal.choices:
        after = read(text, **with_choice({}, choice))
        assert refusal.message not in [each.message for each in after.refusals], choice
        assert choice.key not in [
            c.key for each in after.refusals if each.code == code for c in each.choices
        ]


@pytest.mark.parametrize("value", ["21 kt", "3 C", "2 ton", "5 mpa", "1 PS", "4 cells"])
def test_each_answer_about_a_constant_works(value):
    text, options = "U [m/s],L [mm],t [s]\n" + rows(), {"constants": {"E": value}}
    try:
        assert "E" in read(text, **options).inputs
    except InputError as error:
        assert error.choices
        for choice in error.choices:
            assert "E" in read(text, **with_choice(options, choice)).inputs


@pytest.mark.parametrize(
    ("header", "name", "factor"),
    [
        ("Wind speed (10 m) [m/s]", "Wind speed (10 m)", 1),
        ("Wind (km/h) (10 m)", "Wind (10 m)", 1 / 3.6),
        ("k (W/mK) [12]", "k [12]", 1),
        ("Mass (1000 kg)", "Mass", 1e3),
        ("Depth (10 cm)", "Depth", 0.1),
        ("x (0.1 mm)", "x", 1e-4),
        ("x (10-3 m)", "x", 1e-3),
        ("Modulus (x105 Pa)", "Modulus", 1e5),
        ("Density (l, g/ml)", "Density (l)", 1e3),
        ("x [mm/s, mean]", "x (mean)", 1e-3),
        ("长度/mm", "长度", 1e-3),
        ("密度/(g·cm-3)", "密度", 1e3),
        ("Давление, кПа", "Давление", 1e3),
        ("Power (PS)", "Power", 735.49875),
        ("B(m)", "B", 1),
        ("Period (min)", "Period", 60),
        ("Log mean difference [K]", "Log mean difference", 1),
        ("log Re [-]", "log Re", 1),
    ],
)
def test_what_is_certain_is_not_asked_about(header, name, factor):
    problem = read(between(header))
    assert not problem.refusals and problem.inputs == ("U", name)
    assert problem.sample.x[:, 1] == pytest.approx(VALUES[:, 1] * factor)


def test_a_unit_beside_a_column_of_its_name():
    problem = read("B(m),H(m),m(kg),L(m)\n" + rows("{0},{1},{2},{2}"))
    assert [(each.name, each.unit) for each in problem.columns][:2] == [("B", "m"), ("H", "m")]


def test_a_column_is_addressed_without_its_bracket():
    problem = read(between("W (Width)"), units={"W": "mm"}, inputs=["U", "W"])
    assert_right(problem, ("U", "W (Width)", "t"))


def test_a_ratio_is_offered_as_a_pure_number():
    for name in ("Reynolds number", "B/H", "x/D"):
        assert read(between(name)).columns[1].suggestion == "1"


def test_known_units_survive_unknown_ones_in_their_row():
    problem = read("U,a,b,c,t\nm/s,NTU,API,PFU,s\n" + rows("{0},{1},{1},{1},{2}"))
    assert [each.unit for each in problem.columns] == ["m/s", "NTU", "API", "PFU", "s"]


@pytest.mark.parametrize(("header", "base"), [("log10 L (mm)", "10"), ("ln(L) [mm]", "e")])
def test_a_logarithm_is_undone(header, base):
    logs = np.log(VALUES[:, 1]) / (np.log(10) if base == "10" else 1)
    text = f"U [m/s],{header},t [s]\n" + rows(values=np.column_stack([SI[:, 0], logs, SI[:, 2]]))
    choice = read(text).refusals[0].choices[0]
    assert (choice.option, choice.value) == ("logarithms", base)
    assert_right(read(text, **with_choice({}, choice)))


def test_letters_after_numbers_may_be_prefixes():
    problem = read(between("L [um]", "{1}k"), suffixes={"L": "prefixes"})
    assert_right(problem)
    assert "but for its cells in cm" in said(read(between("L [mm]") + "1\t2 cm\t3\n"))


@pytest.mark.parametrize(
    ("cell", "value", "spread"),
    [
        ("1.23(4)", 1.23, 0.04),
        ("12.345(67)e-3", 0.012345, 6.7e-5),
        ("12.3(1.2)", 12.3, 1.2),
        ("1234(5)", 1234, 5),
        ("1.5+-0.1", 1.5, 0.1),
        ("1.5 +- 0.1 m", 1.5, 0.1),
        ("1,25(3)", 1.25, 0.03),
        ("(1.2 ± 0.1)e3", 1200, 100),
        ("(1.2±0.1)×10⁻³", 1.2e-3, 1e-4),
        ("−6.67(2)×10^-11", -6.67e-11, 2e-13),
    ],
)
def test_uncertainties_in_cells(cell, value, spread):
    column = read_table(f"a\tb\n1\t{cell}\n2\t{cell}\n".encode()).columns[1]
    assert (column.values[0], column.spreads[0]) == pytest.approx((value, spread), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("page", "header"),
    [
        ("cp1250", "Průměr [mm];Rychlost proudění [m/s]"),
        ("cp1250", "Hőmérséklet [°C];Erő [N]"),
        ("cp1254", "Sıcaklık [°C];Yoğunluk [kg/m³]"),
        ("cp1252", "Température [°C];Diamètre [µm]"),
        ("cp1252", "Pressão [Pa];Diâmetro [mm]"),
        ("cp1251", "U, м/с;t, с"),
        ("cp1250", "Długość [m];Siła [N]"),
        ("gb18030", "速度（米/秒）;长度（毫米）"),
        ("cp866", "Скорость, м/с;Длина, мм"),
    ],
)
def test_code_pages(page, header):
    table = read_table(f"{header}\n1,5;2\n3;4\n".encode(page))
    assert ";".join(column.header for column in table.columns) == header


@pytest.mark.parametrize(
    "cell", ["1" * 30_000 + "x", '"' + "a, b; " * 9000 + '"'], ids=["digits", "words"]
)
def test_a_long_cell_does_not_hide_the_delimiter(cell):
    assert_right(read("note;U [m/s];L [mm];t [s]\n" + rows(cell + ";{};{};{}"), decimal="."))


@pytest.mark.parametrize("mark", [",", " "])
def test_a_cell_has_a_limit(mark):
    text = "a,b\n" + rows("{},{}") + "1," + "x" * (limits.MAX_CELL + 1) + "\n2,3\n"
    with pytest.raises(InputError, match="131,072"):
        read_table(text.replace(",", mark).encode())


@pytest.mark.parametrize("keeps_codes", [True, False])
def test_a_repeated_label_counts_for_each_row_of_parquet(keeps_codes):
    labels = pa.DictionaryArray.from_arrays(np.zeros(70_000, dtype="int32"), ["x" * 100_000])
    stream = io.BytesIO()
    parquet.write_table(pa.table({"label": labels}), stream, store_schema=keeps_codes)
    with pytest.raises(InputError, match="when unpacked"):
        read_table(stream.getvalue())


def test_a_stray_cell_is_refused_before_the_sheet_is_laid_out():
    book = workbook(Runs=[["a", "b"], [1, 2]])
    book["Runs"]["AC1000000"] = 1
    with pytest.raises(InputError, match=r"'Runs' .* 1,000,000 rows and 29 columns.*stray cells"):
        read_table(saved(book))


def test_formulas_without_values_stop_the_analysis():
    table = [
        ["U [m/s]", "L [mm]", "t [s]", "ratio"],
        *([*row, "=A2/B2"] for row in VALUES.tolist()),
    ]
    data = saved(workbook(Sheet=table))
    refusal = read(data).refusals[0]
    assert refusal.code == "formulas_unsaved" and "column D" in refusal.message
    assert_right(read(data, **with_choice({}, refusal.choices[0])))
    totals = read(saved(workbook(Sheet=[*(row[:3] for row in table), ["=SUM(A2:A13)"]])))
    assert_right(totals)
    assert "Open it in a spreadsheet and save it" in said(totals)
