import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.pipeline import analyse
from core.preparation import prepare
from core.saving.analysis import File, FilterChoice, KnownLaw, Setup, pack, revive, unpack
from core.saving.reopening import reopen
from core.settings import Settings

SAVED = Path(__file__).with_name("format-1.dimlearn").read_bytes()


def opened(data):
    return unpack(File("saved.dimlearn", data))


def altered(name, change):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(SAVED)) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return packed.getvalue()


def test_a_file_of_format_1_opens_with_its_result():
    setup, result = opened(SAVED)
    discovery = revive(result, prepare(setup.table.data).sample)
    assert discovery.law.groups[0].name == "Reynolds number"
    assert np.median(discovery.predicted / discovery.sample.y) == pytest.approx(1, abs=0.02)

    again = opened(pack(setup, discovery))[1]
    assert again.law == discovery.law
    assert np.array_equal(again.predicted, discovery.predicted)
    for before, after in zip(discovery.ensemble.members, again.ensemble.members, strict=True):
        assert np.array_equal(before.gamma, after.gamma)
        assert np.array_equal(before.losses, after.losses)


def test_every_choice_comes_back():
    setup = Setup(
        File("é.csv", b"\xff\x00"),
        File("units.csv", b"variable,unit"),
        {"output": "F", "inputs": ["U"], "units": {"U": "m/s"}, "decimal": ","},
        Settings(groups=2, repeating=("U",), scale={"U": 0.5}, seed=2**62),
        FilterChoice("save", 0.9, 7, False),
        fix_count=True,
        truth=KnownLaw(({"U": 1.0},), "F = Π"),
        example="drag",
    )
    assert opened(pack(setup)) == (setup, None)


def test_a_result_is_not_revived_on_other_rows():
    setup, result = opened(SAVED)
    sample = prepare(setup.table.data).sample
    assert revive(result, replace(sample, x=sample.x * 10)) is None
    assert revive(result, sample.take(np.arange(20))) is None


def test_a_newer_file_asks_for_an_update():
    newer = altered(
        "analysis.json", lambda _: json.dumps({"kind": "dimlearn analysis", "format": 99})
    )
    with pytest.raises(InputError, match="newer dimlearn"):
        opened(newer)


def test_a_part_that_unpacks_beyond_its_limit_is_refused():
    with pytest.raises(InputError, match="more than 16 MB"):
        opened(altered("rows", lambda _: bytes(17 << 20)))


@pytest.mark.parametrize("part", ["analysis.json", "law.json", "ensemble.json", "predicted"])
@pytest.mark.parametrize("content", [b"", b"[1]", b"{}"])
def test_a_damaged_part_is_reported(part, content):
    with pytest.raises(InputError, match=r"saved\.dimlearn"):
        opened(altered(part, lambda _: content))


@given(st.integers(0, len(SAVED) - 1), st.integers(1, 255), st.booleans())
def test_damage_anywhere_is_harmless_or_reported(place, flip, cut):
    data = SAVED[:place] + bytes([SAVED[place] ^ flip]) + (b"" if cut else SAVED[place + 1 :])
    try:
        setup, _ = opened(data)
    except InputError:
        return
    assert setup == opened(SAVED)[0]


def revived(name):
    setup, result = opened(Path(__file__).with_name(name).read_bytes())
    return setup, revive(result, prepare(setup.table.data, **setup.options).sample)


def test_format_2_keeps_the_series_the_uncertainties_and_the_factors():
    setup, discovery = revived("format-2.dimlearn")
    assert setup.options == {"series": ["m", "L"], "uncertainties": {"y": "1 %"}}
    assert discovery.series.max() + 1 == discovery.law.series.count == 24
    assert list(discovery.law.to_dict()["factors"]["finish"]) == ["smooth", "rough"]
    assert opened(pack(replace(setup, options={"series": []})))[0].options == {"series": []}


def test_format_3_keeps_the_origins_and_the_own_formula():
    setup, discovery = revived("format-3.dimlearn")
    assert setup.options == {"offsets": ["U"]} and setup.settings.formula == "a*(U - b)^2*d^2"
    assert discovery.law.origins[0].value == pytest.approx(2, abs=0.005)
    assert discovery.law.formulas[-1].constants[1].value == pytest.approx(2, abs=0.005)
    assert opened(pack(setup, discovery))[1].law == discovery.law


def test_a_format_1_result_opens_although_its_error_columns_would_now_be_read_otherwise():
    setup, discovery = revived("format-1-error-columns.dimlearn")
    assert (discovery.law.output.name, "L_err" in discovery.sample.names) == ("T_err", True)
    again, result = opened(pack(setup, discovery))
    assert revive(result, prepare(again.table.data, **again.options).sample).law == discovery.law


def test_a_format_1_result_for_two_values_stays_a_number():
    _, discovery = revived("format-1-two-values.dimlearn")
    assert discovery.law.classes is None and set(discovery.sample.y) == {0.002, 0.005}


@pytest.mark.parametrize(
    ("name", "classes"), [("outcome", ("a", "b")), ("onset", ("zero", "not zero"))]
)
def test_format_3_keeps_its_maps(name, classes):
    law = revived(f"format-3-{name}.dimlearn")[1].law
    assert (law.onset or law).classes.names == classes
    assert (law.onset or law).classes.accuracy > 0.9


def reopened(name):
    return reopen(File(name, Path(__file__).with_name(name).read_bytes()))


@pytest.mark.parametrize("path", Path(__file__).parent.glob("*.dimlearn"), ids=lambda p: p.stem)
def test_each_sample_opens_with_its_result(path):
    found = reopened(path.name)
    assert (found.law or found.discovery.law) == opened(path.read_bytes())[1].law
    assert bool(found.remark) == ("misread" in path.name)


def test_a_result_keeps_the_units_that_it_was_found_with():
    found = reopened("format-1-misread-units.dimlearn")
    assert set(found.setup.options["units"]) == {"Q", "log V"}
    assert found.discovery.sample.x.max() < 11 and "earlier reading is kept" in found.remark
    again = reopen(File("again", pack(found.setup, found.discovery)))
    assert again.discovery.law == found.discovery.law


@pytest.mark.parametrize("role", ["input", "output"])
def test_a_duration_keeps_the_unit_that_replaced_its_seconds(role):
    found = reopened(f"format-3-misread-duration-{role}.dimlearn")  # Seconds, given the unit ms.
    again = reopen(File("again", pack(found.setup, found.discovery)))
    for discovery in (found.discovery, again.discovery):
        np.testing.assert_allclose(discovery.sample.y, discovery.predicted, rtol=0.05)
    today = analyse(found.setup.prepare())
    assert reopen(File("today", pack(found.setup, today))).remark == ""


def test_a_result_of_other_rows_opens_beside_the_table():
    found = reopened("format-1-misread-rows.dimlearn")
    assert (found.problem.rows, found.discovery) == (30, None) and found.law.output.name == "t"


def test_several_files_and_the_choices_about_them_are_kept():
    tables = [File(f"{name}.csv", b"x\nlog10 a (m),b [s]\n1,2\n2,3\n") for name in "pqr"]
    options = {"header_line": 2, "unit_line": 0, "logarithms": {"log10 a": "10"}, "shape": "plain"}
    setup = Setup(tables[0], options=options, more_tables=tuple(tables[1:]))
    found = reopen(File("a", pack(setup)))
    assert found.setup == setup and (found.problem.rows, found.problem.inputs) == (6, ("a",))


@pytest.mark.parametrize(("kind", "labels"), [("bounds", []), ("misread-marks", ["remark"])])
def test_bounds_that_an_earlier_format_fitted_as_values_open_with_their_rows(kind, labels):
    path = Path(__file__).with_name(f"format-3-{kind}.dimlearn")
    opened = reopen(File(path.name, path.read_bytes()))
    assert len(opened.problem.sample.y) == 55
    assert len(opened.discovery.sample.y) == opened.discovery.law.rows_used == 80
    assert [each.name for each in opened.discovery.sample.labels] == labels
