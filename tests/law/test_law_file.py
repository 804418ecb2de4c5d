import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.law.encoding import to_bytes
from core.saving.law_file import from_bytes

ROWS = pd.DataFrame(
    {"U [m/s]": [0.05, 1.0], "d [mm]": [2, 20], "rho [kg/m^3]": 1000, "mu [Pa*s]": 0.01}
)


def discovered():
    """What the sample file was saved from: `discovered().save(path)`."""
    rng = np.random.default_rng(0)
    ends = np.log([(0.01, 3), (1, 50), (500, 2000), (1e-3, 0.1), (0.1, 1)])
    speed, bore, density, viscosity, length = np.exp(rng.uniform(*ends.T, (120, 5))).T
    reynolds = density * speed * bore / 1000 / viscosity
    force = density * (speed * bore / 1000) ** 2 * (24 / reynolds + 0.4)
    columns = dict(zip(ROWS, (speed, bore, density, viscosity), strict=True)) | {"L [m]": length}
    table = pd.DataFrame(columns | {"F [mN]": 1000 * force * rng.normal(1, 0.02, 120)})
    return core.discover(table, constants={"g": "9.81 m/s^2"})


def test_a_file_of_format_1_predicts_what_it_did(law):
    assert law.predict(ROWS) == pytest.approx([0.02801968988284498, 164.53550876240843], rel=1e-12)
    assert law.predict(ROWS) == pytest.approx([0.028, 164.8], rel=0.02)
    assert law.to_dict()["groups"][0]["name"] == "Reynolds number"


def test_a_law_comes_back_the_same(tmp_path):
    found = discovered()
    found.save(tmp_path / "law.json")
    loaded = core.load(tmp_path / "law.json")
    assert loaded == found and loaded.to_dict() == found.to_dict()
    assert np.array_equal(loaded.predict(ROWS), found.predict(ROWS))
    assert [path.name for path in tmp_path.iterdir()] == ["law.json"]


def test_loading_and_predicting_need_no_torch(sample_file, tmp_path):
    ROWS.to_csv(tmp_path / "rows.csv", index=False)
    code = "import sys, core; core.load(sys.argv[1]).predict(sys.argv[2]); print(*sys.modules)"
    command = [sys.executable, "-c", code, sample_file, tmp_path / "rows.csv"]
    done = subprocess.run(
        command, cwd=Path(core.__file__).parents[1], capture_output=True, text=True
    )
    assert "numpy" in done.stdout.split() and "torch" not in done.stdout.split()


def test_a_file_that_another_tool_has_laid_out_anew_opens(law):
    text = json.dumps(json.loads(to_bytes(law)), sort_keys=True, ensure_ascii=False)
    assert from_bytes(text.replace("1.0,", "1,").encode("utf-8-sig")) == law


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda d: d.update(format=99), "newer dimlearn"),
        (lambda d: d.update(format="1"), "no format number"),
        (lambda d: d.pop("kind"), "not a saved law"),
        (lambda d: d["law"].pop("model"), "missing required field `model`"),
        (lambda d: d["law"].update(verdict="sure"), "verdict"),
        (lambda d: d["law"]["model"]["scale"].pop(), "exponents do not match"),
        (lambda d: d["law"]["model"]["link"]["biases"].append(1.0), "wrong size"),
        (lambda d: d["law"]["model"]["link"].update(level=3.0), "changed since it was saved"),
        (lambda d: d["law"]["model"]["link"].update(level=float("nan")), "damaged"),
        (lambda d: d["law"]["output"].update(factor=0), "no size"),
        (lambda d: d["law"]["output"]["dimension"].update(powers=[["mass", "1e999999999"]]), "1/2"),
        (lambda d: d["law"]["settings"].update(members=-1), "members"),
    ],
)
def test_an_edited_file_is_refused_with_the_cause(law, edit, message):
    document = json.loads(to_bytes(law))
    edit(document)
    with pytest.raises(core.InputError, match=f"^my.json .*{message}"):
        from_bytes(json.dumps(document).encode(), "my.json")


def test_foreign_files_are_refused_with_the_cause(law, tmp_path):
    files = {
        b"": "is empty",
        b"U,d\n1,2\n": "not JSON",
        b"\x89PNG\xff": "not JSON",
        b"[" * 100_000: "not JSON",
        b"[1]": "not a saved law",
        to_bytes(law)[:900]: "cut short",
        json.dumps(law.to_dict()).encode(): "--json",
    }
    for data, message in files.items():
        with pytest.raises(core.InputError, match=message):
            from_bytes(data)
    for path in (tmp_path, tmp_path / "absent.json"):
        with pytest.raises(core.InputError, match="cannot be read"):
            core.load(path)


@given(st.floats(0, 1, exclude_max=True), st.binary(min_size=1, max_size=1))
def test_a_changed_byte_never_gives_another_law(law, place, byte):
    data = to_bytes(law)
    at = int(place * len(data))
    try:
        assert from_bytes(data[:at] + byte + data[at + 1 :]) == law
    except core.InputError as error:
        assert str(error).startswith("The file ")


def launched():
    """What the samples of format 3 were saved from, with `offsets=["U"]` and an own formula."""
    rng = np.random.default_rng(0)
    speed, size = rng.uniform(2.3, 9, 60), rng.uniform(0.1, 0.9, 60)
    force = 4 * (speed - 2) ** 2 * size**2 * rng.normal(1, 0.003, 60)
    return pd.DataFrame({"U [m/s]": speed, "d [m]": size, "F [N]": force}).round(5)


def test_a_file_of_format_3_keeps_its_origin_its_unknown_constant_and_its_formulas():
    law = core.load(Path(__file__).with_name("law-format-3.json"))
    rows = launched()
    with pytest.warns(UserWarning, match="only while C1"):
        assert law.predict(rows) == pytest.approx(rows["F [N]"], rel=0.02)
    assert [each.value for each in law.origins] == pytest.approx([2], abs=0.005)
    assert len(law.unknown_constants) == 1
    assert law.formulas[-1].kind == "own" and "pow(" in law.formulas[0].c


def test_a_file_of_format_4_keeps_its_numbers_its_table_and_its_correlation():
    law = core.load(Path(__file__).with_name("law-format-4.json"))
    rows = pd.read_csv(Path(__file__).parents[1] / "inference/tables/nusselt.csv")
    document = law.to_dict()
    assert law.predict(rows) == pytest.approx(rows.iloc[:, -1], rel=0.15)
    assert [each["symbol"] for each in document["numbers"]["governing"]] == ["Re", "Pr"]
    assert document["candidates"][0]["text"] == "Nu = f(Re, Pr)"
    assert document["correlation"].startswith("Nu = ")


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_file_has_no_numbers_and_no_table(version):
    document = core.load(Path(__file__).with_name(f"law-format-{version}.json")).to_dict()
    assert (document["numbers"], document["candidates"]) == (None, [])
