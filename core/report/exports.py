"""A formula as a file for another program."""

import csv
import io
from os import PathLike
from pathlib import PurePath

from ..errors import InputError
from ..law.equations import law_latex
from ..law.formulas import Formula, best, own
from ..law.result import Law
from .spreadsheet import as_text

SUFFIXES = (".py", ".m", ".c", ".csv", ".tex")


def suffix_of(path: str | PathLike[str]) -> str:
    if (suffix := PurePath(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path} cannot hold a formula. End its name in {', '.join(SUFFIXES)}.")
    return suffix


def exported(law: Law, suffix: str) -> bytes:
    """The user's own formula, if there is one; else the headline, or our most accurate."""
    if suffix == ".tex":
        return law_latex(law).encode(errors="replace")
    formula = own(law.formulas) or best(law.formulas)
    if formula is None:
        if law.classes:
            raise InputError(
                "An outcome has no formula. Export its boundaries as .tex, or save it."
            )
        raise InputError("There is no law, and so no formula to export.")
    if suffix == ".csv":
        return sheet(law, formula)
    return {".py": formula.python, ".m": formula.matlab, ".c": formula.c}[suffix].encode()


def sheet(law: Law, formula: Formula) -> bytes:
    """A CSV file with the columns' names, a case within the data's ranges, and the formula."""
    case: dict[str, object] = {
        variable.name: float(f"{(low + high) / 2:.6g}")
        for variable, (low, high) in zip(law.inputs, law.input_ranges, strict=True)
    }
    if law.shown:
        first = law.shown.sample.x[law.shown.outlying.argmin()]
        case = dict(zip(case, first.tolist(), strict=True))
    case |= {each.name: next(iter(each.factors)) for each in law.model.categories}
    words, text = {each.name for each in law.model.categories}, io.StringIO()
    names = (*formula.columns, law.output.name)
    csv.writer(text).writerows([
        [as_text(name + " [SI]" * (name not in words)) for name in names],
        [*(as_text(case[name]) for name in formula.columns), formula.spreadsheet],
    ])  # fmt: skip
    return text.getvalue().encode("utf-8-sig", errors="replace")
