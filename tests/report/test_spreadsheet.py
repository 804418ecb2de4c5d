import csv
import io

import pandas as pd

from core.report import safe_csv


def test_no_cell_or_heading_opens_as_a_formula_and_numbers_stay_numbers():
    frame = pd.DataFrame(
        {"=1+1": [-1.5, 2.0], "note": ["@SUM(A1)", " +A1"], "text": ["-3e2", "-"], "ρ": ["a", None]}
    )
    rows = list(csv.reader(io.StringIO(safe_csv(frame).decode("utf-8-sig"))))
    assert rows == [
        ["'=1+1", "note", "text", "ρ"],
        ["-1.5", "'@SUM(A1)", "-3e2", "a"],
        ["2.0", "' +A1", "-", ""],
    ]
    assert frame["note"][0] == "@SUM(A1)"
