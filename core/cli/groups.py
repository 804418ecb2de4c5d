"""`dimlearn groups`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..base.files import write_file
from ..errors import InputError
from . import terminal
from .options import JsonFlag, assignments, name_list, option
from .plan import check_sheet
from .table_flags import Texts

if TYPE_CHECKING:
    from ..planning.buckingham import GroupSet


def groups(
    variables: Annotated[
        list[str], typer.Argument(help="Such as U=m/s or 'mu=Pa s'.", metavar="NAME=UNIT...")
    ],
    output: Annotated[str | None, option("The one that depends on the others.", "NAME")] = None,
    repeating: Annotated[Texts, option("Cancel the dimensions with these.", "A,B,C")] = None,
    table: Annotated[
        Path | None, option("Write planned runs, to be filled in.", "RUNS.csv")
    ] = None,
    ranges: Annotated[
        Texts, option("For --table: 'U=0.1 to 5', or one value.", "NAME=RANGE", "--range")
    ] = None,
    runs: Annotated[int | None, option("For --table. Default: 30 for each group.", "N")] = None,
    seed: Annotated[int, option("For --table. Default: 0.", "N")] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Find the dimensionless groups of a list of variables, before there is any data."""
    from ..planning.buckingham import find_groups

    units = assignments("The variable", variables, "U=m/s")
    try:
        found = find_groups(units, output=output, repeating=name_list(repeating or (), units))
    except InputError as error:  # Its message lists the units, and here they have no flag.
        raise InputError(str(error)) from None
    if (ranges or runs) and not table:
        raise InputError("--range and --runs are for planned runs. Give --table RUNS.csv too.")
    if table:
        _plan(found, table, assignments("--range", ranges or (), "'U=0.1 to 5'"), runs, seed)
    terminal.warn(found.notices)
    if as_json:
        terminal.show_json(found.to_dict())
    else:
        _show(found)


def _plan(
    found: "GroupSet", path: Path, ranges: dict[str, str], runs: int | None, seed: int
) -> None:
    from ..planning.first_runs import plan_runs
    from ..report.spreadsheet import safe_csv

    check_sheet(path)
    plan = plan_runs(found, ranges, runs=runs, seed=seed)
    write_file(path, safe_csv(plan.table))
    terminal.warn(plan.notices)
    terminal.tell(f"Saved {len(plan.table)} planned runs as {path}")


def _show(found: "GroupSet") -> None:
    from ..base.notation import group_symbol, product_text

    count, inputs = len(found.groups), len(found.inputs)
    terminal.say(
        f"{inputs} inputs of rank {inputs - count} form {count} group{'s' * (count != 1)}.", "bold"
    )
    symbols = [group_symbol(index, count) for index in range(count)]
    for symbol, group in zip(symbols, found.groups, strict=True):
        terminal.say(f"  {symbol} = {group.text}")
    if found.output:
        parts = [product_text(found.output_scale)] * bool(found.output_scale)
        parts.append(f"f({', '.join(symbols)})" if count else "constant")
        terminal.say(f"  {found.output.name} = {' * '.join(parts)}")
    if found.others:
        terminal.heading("Other sets")
        rows = (each.texts for each in found.others)
        width = 3 if found.output else 2
        terminal.table(("repeating", "groups", "scale")[:width], (row[:width] for row in rows))
