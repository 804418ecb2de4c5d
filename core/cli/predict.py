"""`dimlearn predict`."""

from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import JsonFlag, assignments, with_flag_sets
from .table_flags import FileFlags, UnitFlag
from .terminal import say, show_json, warn

if TYPE_CHECKING:
    from ..law.prediction import Prediction


@with_flag_sets
def predict(
    law: Annotated[Path, typer.Argument(help="From discover --save.", metavar="LAW.json")],
    data: Annotated[Path, typer.Argument(help="The new rows.", metavar="DATA")],
    *,
    unit: UnitFlag = None,
    file: FileFlags,
    as_json: JsonFlag = False,
) -> None:
    """Apply a saved law to new rows."""
    from ..law import prediction
    from ..saving.law_file import load

    units = assignments("--unit", unit or (), "'U=cm/s'")
    result = prediction.predict(load(law), file.read(data), units)
    warn(result.notices)
    if as_json:
        show_json(result.to_dict(), indent=None)
    else:
        _show(result)


def _show(result: "Prediction") -> None:
    """Plain lines, since a Rich table would take minutes for a million rows."""
    unit = f" [{result.unit}]" if result.unit else ""
    if len(result.probabilities) > 1:
        say(f"{result.output}{unit}, with the probability of each class", "bold")
        _show_classes(result)
        return
    say(f"{result.output}{unit}, with its 95 % prediction interval", "bold")
    say(f"{'row':>7} {'predicted':>13} {'lower':>13} {'upper':>13}", "dim")
    columns = (result.values, result.lower, result.upper, result.outside)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for row, (value, lower, upper, outside) in enumerate(rows, start=1):
        note = "  outside the range seen" if outside else ""
        line = f"{value:13.6g} {lower:13.6g} {upper:13.6g}{note}"
        print(
            f"{row:7}", "    The law has no value here; see the warning." if isnan(value) else line
        )
    print(end="", flush=True)


def _show_classes(result: "Prediction") -> None:
    names = ["".join(c if c.isprintable() else " " for c in each) for each in result.probabilities]
    width = max(9, *map(len, names))
    print(f"{'row':>7}", *(f"{name:>{width}}" for name in ("predicted", *names)))
    columns = (result.outside, *result.probabilities.values())
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for row, (outside, *chances) in enumerate(rows, start=1):
        name = "" if isnan(chances[0]) else names[chances.index(max(chances))]
        cells = [f"{each:{width}.3f}" for each in chances] + [" outside the range seen"] * outside
        print(f"{row:7} {name:>{width}}", *cells)
    print(end="", flush=True)
