import datetime
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from core.errors import InputError
from core.preparation import prepare
from core.reading import limits, read_table

INPUTS = Path(__file__).parent / "inputs"


def assert_is_drag(source, **options):
    ours, truth = prepare(source, **options).sample, prepare(INPUTS / "drag.csv").sample
    assert ours.names == truth.names
    np.testing.assert_allclose(ours.x, truth.x, rtol=1e-12)
    np.testing.assert_allclose(ours.y, truth.y, rtol=1e-12)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("suffix", [".xlsx", ".ods", ".parquet"])
def test_workbooks_and_parquet(suffix, tmp_path):
    frame, path = pd.read_csv(INPUTS / "drag.csv"), tmp_path / f"drag{suffix}"
    if suffix == ".parquet":
        frame.to_parquet(path)
    else:
        frame.to_excel(path, startrow=2, startcol=1)
    assert_is_drag(path)
    assert_is_drag(path.read_bytes())


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("drag.csv", {}),
        ("drag.csv", {"dtype": str}),
        ("drag.csv", {"dtype": "Float64"}),
        ("drag.csv", {"index_col": 0}),
        ("drag_unit_row.csv", {}),
        ("drag_unit_row.csv", {"header": [0, 1]}),
        ("drag_units_in_cells.csv", {}),
    ],
)
def test_frames(name, options):
    assert_is_drag(pd.read_csv(INPUTS / name, **options))


def test_a_matrix_as_a_frame_a_table_bytes_or_a_workbook():
    path = INPUTS / "drag_si.transposed.csv"
    frame = pd.read_csv(path, index_col=0)
    book = workbook(Dimensions=[line.split(",") for line in path.read_text().splitlines()])
    forms = (frame, frame.T, frame.reset_index(), read_table(path), path.read_bytes(), saved(book))
    for matrix in forms:
        assert_is_drag(INPUTS / "drag_si.csv", dimensions=matrix)


def test_a_frame_is_left_as_it_was():
    frame = pd.DataFrame({"a": [1.0, np.inf], "b": [None, "x"], 3: [True, False]})
    frame["when"] = pd.to_datetime(["2024-01-01", None])
    table = read_table(frame)
    assert [column.kind for column in table.columns] == ["number", "text", "text", "date"]
    assert frame["a"][1] == np.inf
    frame.loc[0, "a"] = 5
    assert table.columns[0].values[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        table.columns[0].values[0] = 2


def test_the_choice_of_sheet():
    rows = [["a", "b"], *([i, 2.5] for i in range(9))]
    data = saved(workbook(Cover=[["Notes", 1]], First=rows, Second=rows[:5]))
    table = read_table(data)
    assert (table.sheet, table.sheets) == ("First", ("Cover", "First", "Second"))
    assert "Second" in table.notices[0].message
    assert read_table(data, sheet="second").rows == read_table(data, sheet="3").rows == 4
    with pytest.raises(InputError, match="no sheet 'Third'") as caught:
        read_table(data, sheet="Third")
    assert [choice.value for choice in caught.value.choices] == ["Cover", "First", "Second"]


def test_cells_of_a_workbook():
    day = datetime.date(2024, 1, 5)
    rows = [["day", "a", "b"], [day, 1.234, 7], [day, "2,5", None], [day, "#DIV/0!", 8]]
    book = workbook(Sheet=rows)
    book["Sheet"].merge_cells("C2:C3")
    day, a, b = read_table(saved(book)).columns
    assert day.kind == "date"
    np.testing.assert_equal(a.values, [1.234, 2.5, np.nan])
    assert b.values.tolist() == [7, 7, 8]


def test_a_far_flung_cell_is_refused_before_the_sheet_is_laid_out():
    book = workbook(Sheet=[["a", "b"], [1, 2]])
    book["Sheet"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="spans 1,048,576 rows"):
        read_table(saved(book))


def zipped(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


def test_repeats_count_towards_the_size_of_an_open_document():
    content = (
        '<table:table><table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
        "</table:table-row></table:table>"
    )
    with pytest.raises(InputError, match="spans 1,000,000 rows"):
        read_table(zipped("content.xml", content))


def test_the_limit_is_on_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1_000_000)
    with pytest.raises(InputError, match="when unpacked"):
        read_table(zipped("xl/sharedStrings.xml", " " * 2_000_000))
    stream = io.BytesIO()
    pd.DataFrame({"a": ["x" * 1000] * 5000}).to_parquet(stream)
    with pytest.raises(InputError, match="when unpacked"):
        read_table(stream.getvalue())


def test_an_archive_that_is_no_workbook():
    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        read_table(zipped("notes.txt", "hello"))


def test_preview():
    preview = read_table(b"fluid,U [m/s]\nair,1.5\noil,2\n").preview(1)
    assert preview.to_dict("index") == {1: {"fluid": "air", "U [m/s]": 1.5}}


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_merged_cell_holds_for_each_of_its_rows(suffix, tmp_path):
    frame = pd.DataFrame({"finish": [*"aaaabb"], "d [mm]": [2, 2, 3, 3, 5, 5], "U": range(6)})
    path = tmp_path / f"merged{suffix}"
    frame.assign(F=1.5).set_index([*frame]).to_excel(path, startrow=1, startcol=2)
    assert read_table(path).preview().to_dict("list") == frame.assign(F=1.5).to_dict("list")


def test_a_name_that_spans_the_unit_row_is_no_unit():
    book = workbook(Sheet=[["N", "U", "F"], [None, "m/s", "kN"], [1.5, 2, 3], [2.5, 3, 4]])
    book["Sheet"].merge_cells("A1:A2")
    assert [each.unit for each in read_table(saved(book)).columns] == [None, "m/s", "kN"]


def test_the_preview_has_each_row_in_the_unit_of_its_header():
    first = b"d [mm],T [degC],dT [degC],n [rpm],F\n4,20,1.5,60,1.5\n"
    second = b"d [cm],T [K],dT [K],n [rad/s],F [N]\n1.2,303.15,2.5,7,2.5\n"
    assert read_table([first, second]).preview().drop(columns="file").to_dict("list") == {
        "d [mm]": [4, 12],
        "T [degC]": [20, 30],
        "dT [degC]": [1.5, 2.5],
        "n [rpm]": [60, "7 rad/s"],
        "F": [1.5, "2.5 N"],
    }


@pytest.mark.parametrize("name", ["drag_si.dimensions.csv", "drag_si.transposed.csv", None])
def test_a_matrix_or_a_list_of_units_among_the_files(name):
    units = b"variable,unit\nU,m/s\nd,m\nrho,kg/m3\nmu,Pa s\nF,N\n"
    files = [INPUTS / name if name else units, INPUTS / "drag_si.csv"]
    assert_is_drag(files)
    assert str(prepare(files[::-1]).sample.output.dimension) == "mass length time^-2"
    with pytest.raises(InputError, match="Give no other"):
        prepare(files, dimensions=units)


def test_small_whole_numbers_under_m_and_t_are_measurements():
    assert read_table([b"run,m,L,t\na,1,2,0\nb,2,1,3\n", b"run,m,L,t\nc,1,2.13,4\n"]).rows == 3
