"""A formula as a file for another program."""

import csv
import io
import re
from os import PathLike
from pathlib import PurePath

from ..errors import InputError
from ..law.formulas import Formula, best, own
from ..law.result import Law
from ..law.rotation import in_revolutions
from .paper import law_latex
from .spreadsheet import as_text

SUFFIXES = (".py", ".m", ".c", ".xlsx", ".csv", ".tex")


def suffix_of(path: str | PathLike[str]) -> str:
    if (suffix := PurePath(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path} cannot hold a formula. End its name in {', '.join(SUFFIXES)}.")
    return suffix


def exported(law: Law, suffix: str) -> bytes:
    """The first of the user's own formulas; else the headline, or our most accurate."""
    if suffix == ".tex":
        return law_latex(law).encode(errors="replace")
    formula = own(law.formulas) or best(law.formulas)
    if formula is None:
        if law.classes:
            raise InputError(
                "An outcome has no formula. Export its boundaries as .tex, or save it."
            )
        raise InputError("There is no law, and so no formula to export.")
    if suffix in (".xlsx", ".csv"):
        return sheet(law, formula, suffix)
    return {".py": formula.python, ".m": formula.matlab, ".c": formula.c}[suffix].encode()


def sheet(law: Law, formula: Formula, suffix: str = ".xlsx") -> bytes:
    """The columns' names, a case within the data's ranges, and the formula.

    A workbook opens in every locale, and a CSV file only where numbers have a decimal point.
    """
    case: dict[str, object] = {
        variable.name: float(f"{(low + high) / 2:.6g}")
        for variable, (low, high) in zip(law.inputs, law.input_ranges, strict=True)
    }
    if law.shown:
        first = law.shown.sample.x[law.shown.outlying.argmin()]
        case = dict(zip(case, first.tolist(), strict=True))
    case |= {each.name: next(iter(each.factors)) for each in law.model.categories}
    units = dict.fromkeys(in_revolutions((*law.inputs, law.output)), " [rev/s]")
    units |= {each.name: "" for each in law.model.categories}
    headings = [name + units.get(name, " [SI]") for name in (*formula.columns, law.output.name)]
    cells = [case[name] for name in formula.columns]
    if suffix == ".xlsx":
        return _workbook(headings, cells, formula.spreadsheet)
    text = io.StringIO()
    csv.writer(text).writerows(
        [map(as_text, headings), [*map(as_text, cells), formula.spreadsheet]]
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _workbook(headings: list[str], cells: list[object], formula: str) -> bytes:
    import openpyxl  # Slow to import, and seldom needed.

    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (headings, [*cells, formula]):
        # A workbook cannot hold control characters.
        book.active.append([re.sub("[\0-\x1f]", " ", c) if isinstance(c, str) else c for c in row])
    for cell in (*book.active[1], *book.active[2][:-1]):
        if isinstance(cell.value, str):  # A name that starts with = stays text.
            cell.data_type = "s"
    book.save(file)
    return file.getvalue()
