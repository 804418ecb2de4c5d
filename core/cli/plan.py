"""`dimlearn plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from ..base.files import write_file
from ..errors import InputError
from . import terminal
from .options import assignments, given, option, with_flag_sets
from .setting_flags import SettingFlags
from .table_flags import FileFlags, RunsFlag, TableFlags, Texts
from .targets import check_targets

if TYPE_CHECKING:
    from ..base.sample import Sample
    from ..law.result import Law


@with_flag_sets
def plan(
    *,
    ranges: Annotated[
        Texts, option("What a knob can reach: 'U=0.1 to 5'. Repeatable.", "NAME=RANGE", "--range")
    ] = None,
    levels: Annotated[
        Texts, option("Steps, as D=8,12,20, or a file of materials. Repeatable.", "NAME=A,B|FILE")
    ] = None,
    limit: Annotated[Texts, option("Such as 'Re > 4000'. Repeatable.", "TEXT")] = None,
    count: Annotated[int, option("How many runs. Default: 8.", "N")] = 8,
    target: Annotated[
        Path | None, option("Write the sheet to fill in.", "RUNS.csv", "--table")
    ] = None,
    table: TableFlags,
    file: FileFlags,
    analysis: SettingFlags,
    runs: RunsFlag = None,
) -> None:
    """Propose the next runs. DATA is a table, a saved analysis or a saved law."""
    from ..pipeline import analyse
    from ..planning.experiments import propose_runs
    from ..report.spreadsheet import safe_csv

    check_sheet(target)
    knobs = assignments("--range", ranges or (), "'U=0.1 to 5'")
    lists = [assignments("--levels", [t], "D=8,12") if "=" in t else Path(t) for t in levels or ()]
    if saved := _saved(table.source()[0]):
        if given(vars(table) | vars(file) | vars(analysis)).keys() - {"data", "seed"} or runs:
            raise InputError("A saved file has its law. Leave out the options for finding one.")
        law, sample = saved
    else:
        with terminal.progress_bar() as progress:
            problem = table.prepare(file, runs)[0]
            found = analyse(problem, analysis.settings(problem.sample), progress=progress)
        law, sample = found.law, found.sample
    made = propose_runs(
        law, knobs, count=count, sample=sample, seed=analysis.seed or 0, levels=lists, limits=limit
    )
    if target:
        write_file(target, safe_csv(made.sheet))
    frame = made.to_frame().map(lambda cell: cell if isinstance(cell, str) else f"{cell:g}")
    terminal.say(made.summary)
    terminal.table([*frame.columns, "why"], frame.assign(_=made.reasons).to_numpy().tolist())
    terminal.warn(made.notices)
    terminal.tell(f"Saved the sheet as {target}" if target else "--table RUNS.csv saves the sheet.")


def check_sheet(path: Path | None) -> None:
    """A sheet to fill in replaces no file."""
    check_targets([path])
    if path and path.expanduser().exists():
        raise InputError(f"{path} exists, and may hold measurements. Choose another name.")


def _saved(paths: list[Path]) -> "tuple[Law, Sample | None] | None":
    """The law in a saved file, with its rows if the file has them. None for a table."""
    from ..saving import analysis, law_file, reopening

    path = paths[0].expanduser()
    if paths[1:] or path.suffix.lower() not in (".json", analysis.SUFFIX) or not path.is_file():
        return None
    data = path.read_bytes()
    if path.suffix.lower() == ".json":
        return (law_file.load(path), None) if law_file.may_be_law(data) else None
    opened = reopening.reopen(analysis.File(path.name, data))
    if opened.discovery:
        return opened.discovery.law, opened.discovery.sample
    if not opened.law:
        raise InputError(f"{path} holds no result. Find the law in the app, and save it again.")
    return opened.law, None
