from pathlib import Path

import pandas as pd

SAVED = Path(__file__).parents[1] / "saving" / "format-1.dimlearn"


def test_a_sheet_is_planned_from_a_saved_analysis_and_replaces_no_file(run):
    Path("oils.csv").write_text("oil,rho [kg/m3],mu [Pa s]\n=thin,850,0.01\nthick,900,0.2\n")
    words = ("plan", SAVED, "--levels", "oils.csv", "--levels", "d=2,4 mm", "--count", 5)
    words += ("--range", "U=0.1 to 2 m/s", "--limit", "rho*U*d/mu > 10", "--table", "next.csv")
    result = run(*words)
    assert result.status == 0 and result.out.count("At ") == 5
    sheet = pd.read_csv("next.csv").rename(columns=lambda name: name.partition(" [")[0])
    assert set(zip(sheet.oil, sheet.rho, strict=True)) <= {("'=thin", 850), ("thick", 900)}
    assert len(sheet) == 5 and sheet.iloc[:, -1].isna().all()
    assert "may hold measurements" in run(*words).err
    assert "Leave out the options" in run("plan", SAVED, "--output", "U").err


def test_a_table_and_its_saved_law_can_be_planned_from(run):
    rows = (f"{length},9.81,{2.006 * length**0.5:.4f}\n" for length in range(1, 13))
    Path("swings.csv").write_text("L [m],g [m/s2],T [s]\n" + "".join(rows))
    assert run("discover", "swings.csv", "--save", "law.json").status == 0
    for source in ("swings.csv", "law.json"):
        assert run("plan", source, "--range", "L=20 to 30", "--count", 1).out.count("At L = ") == 1
    refused = run("plan", "law.json", "--limit", "L > 50 [m]")
    assert refused.status == 2 and "keeps to 50 [m] < L" in refused.err
