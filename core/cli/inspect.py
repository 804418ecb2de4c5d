"""`dimlearn inspect`."""

from typing import TYPE_CHECKING, Annotated

from . import terminal
from .options import JsonFlag, option, with_flag_sets
from .table_flags import FileFlags, RunsFlag, TableFlags

if TYPE_CHECKING:
    from ..preparation import Reading


@with_flag_sets
def inspect(
    table: TableFlags,
    file: FileFlags,
    runs: RunsFlag = None,
    lines: Annotated[
        bool, option("Show the top of the file, with the role of each line.", None, "--lines")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show how a table is read, without analysing it."""
    problem, _ = table.prepare(file, runs)
    if as_json:
        terminal.show_json(problem.to_dict())
    else:
        terminal.say(f"{problem.table.name}: {problem.rows:,} rows", "bold")
        if lines:
            shown = ((str(each.number), each.role, each.text) for each in problem.table.lines)
            terminal.table(("line", "taken as", "text"), shown)
        header = ("column", "role", "lowest (SI)", "highest (SI)", "gaps", "read as")
        terminal.table(header, map(_row, problem.columns))
        if not problem.refusals:
            from ..inference.model.design import find_design

            if (design := find_design(problem.sample)).factors or design.categories:
                terminal.say(design.text)
    terminal.warn(problem.notices)
    terminal.offer(problem.fluid_offers)
    for refusal in problem.refusals:
        terminal.tell(f"Warning: discover would stop here. {refusal.message}", "yellow")
        terminal.offer(refusal.choices)


def _row(column: "Reading") -> tuple[str, ...]:
    role = column.role if column.origin == "column" else f"{column.role} ({column.origin})"
    low, high = ("" if end is None else f"{end:.5g}" for end in (column.minimum, column.maximum))
    meaning = column.words or ("" if column.dimension is None else str(column.dimension))
    if not meaning and column.kind == "number":
        meaning = "no unit" + (f"; perhaps {column.suggestion}" if column.suggestion else "")
    notes = "; ".join(filter(None, (meaning, column.reason)))
    return column.name, role, low, high, f"{column.gaps:,}" if column.gaps else "", notes
