"""`dimlearn study`: a command for each study, with a flag for each of its parameters."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base.progress import Progress
from ..errors import InputError
from ..studies.catalogue import EXPERIMENT, STABILITY, STUDIES, Study
from ..studies.parameters import PARAMETERS
from . import terminal
from .options import assignments, given, option, with_flag_sets
from .setting_flags import SettingFlags
from .table_flags import FileFlags, TableFlags
from .targets import check_targets

if TYPE_CHECKING:
    from ..studies import Findings

studies = typer.Typer(
    help="""Run a study: many analyses, gathered into a table and a figure.

    The first seven repeat the tutorial's experiments. The next seven measure how much data is
    needed. The last two take your own problem.

    Try: dimlearn study penalty --quick
    """,
    no_args_is_help=True,
    rich_markup_mode=None,
    subcommand_metavar="NAME ...",
)


@dataclass(frozen=True)
class RunFlags:
    quick: Annotated[bool, typer.Option("--quick", help="Fewer values and seeds.")] = False
    first_seed: Annotated[int, option("The seed of the first table. Default: 0.", "N")] = 0
    folder: Annotated[
        Path, option("For the table, the figure and the finished runs. Default: studies.", "PATH")
    ] = Path("studies")
    workers: Annotated[int | None, option("Processes. Default: one for each core.", "N")] = None
    scheduler: Annotated[str | None, option("Run on this Dask cluster.", "ADDRESS")] = None

    def carry_out(
        self, study: Study, work: Callable[..., "Findings"], *sources: Path | None
    ) -> None:
        from ..studies.execution import made_folder

        folder = made_folder(self.folder)
        check_targets([folder / f"{study.name}.{end}" for end in ("csv", "html")], sources)
        try:
            with terminal.progress_bar() as progress:
                findings = work(**self._options(progress))
        except KeyboardInterrupt:
            terminal.tell(f"Stopped. The same command goes on from the runs in {folder}.")
            raise
        table, page = findings.save(folder)
        _show(findings)
        terminal.tell(f"Saved the table as {table} and the figure as {page}")

    def _options(self, progress: Progress) -> dict[str, Any]:
        options = vars(self) | {"seed": self.first_seed, "progress": progress}
        del options["first_seed"]
        return options


def _show(findings: "Findings") -> None:
    terminal.warn(findings.notices)
    terminal.say(findings.title, "bold")
    terminal.say(f"With {findings.conditions}.")
    for statement in findings.statements:
        terminal.say(statement)
    terminal.say()
    readable = findings.readable()
    terminal.table(list(readable.columns), readable.to_numpy().tolist())
    terminal.say()
    terminal.say(findings.key, "dim")
    if findings.resumed:
        terminal.tell(f"{findings.resumed} of the {findings.runs} runs were finished before.")


def _flag(study: Study, name: str) -> inspect.Parameter:
    parameter = PARAMETERS[name]
    usual = parameter.listing(parameter.read(study.parameters[name]))
    text = f"{parameter.meaning} Default: {usual}"
    if name in study.quick:
        text += f"; quick: {parameter.listing(parameter.read(study.quick[name]))}"
    if parameter.choices and len(parameter.read(study.parameters[name])) == 1:
        text += f". Any of {', '.join(parameter.choices)}"
    metavar = {"seeds": "N", "share": "SHARE"}.get(name, "A,B,...")
    annotation = Annotated[str | None, option(f"{text}.", metavar)]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _command(study: Study) -> Callable[[Callable[..., None]], None]:
    """Register a function whose `**changes` become the flags of the study's parameters."""

    def register(function: Callable[..., None]) -> None:
        *own, run, _ = inspect.signature(function).parameters.values()
        flags = [*own, *(_flag(study, name) for name in study.parameters), run]
        function.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
        text = function.__doc__ or f"{study.title}."
        studies.command(study.name, help=text)(with_flag_sets(function))

    return register


def _ready_made(study: Study) -> None:
    @_command(study)
    def command(*, run: RunFlags, **changes: str | None) -> None:
        from ..studies import run_study

        run.carry_out(study, lambda **options: run_study(study.name, **given(changes), **options))


for _study in STUDIES.values():
    _ready_made(_study)


@_command(EXPERIMENT)
def _experiment(
    *,
    law: Annotated[
        str | None, option("A supposed law: 'T = 2*pi*sqrt(L/g)', in SI.", "EQUATION")
    ] = None,
    saved: Annotated[Path | None, option("A law from discover --save.", "LAW.json")] = None,
    ranges: Annotated[
        list[str] | None,
        option("A planned input: 'L=0.1 to 2 m', or one value. Repeatable.", "NAME=..", "--range"),
    ] = None,
    table: TableFlags,
    file: FileFlags,
    run: RunFlags,
    **changes: str | None,
) -> None:
    """Would my experiment find it? How often a law is recovered.

    The law is --law, --saved, or else the one that is discovered in DATA. The inputs are the rows
    of DATA, or with --range or --runs, are drawn from ranges.
    """
    if law is not None and saved is not None:
        raise InputError("Give either --law or --saved, not both.")
    planned = assignments("--range", ranges or (), "'L=0.1 to 2 m'", bare=True)
    inputs: dict[str, Any] = {"ranges": planned}
    paths = []
    if not table.data and table.example is None:
        if law is None and saved is None:
            raise InputError("Give a law with --law or --saved, or a table to discover one in.")
        if unused := [name for name in given(vars(table) | vars(file)) if name != "constant"]:
            raise InputError(f"--{unused[0].replace('_', '-')} is for a table. Give one as DATA.")
        planned |= assignments("--constant", table.constant or (), "g", bare=True)
    else:
        paths = table.source()[0]
        problem, reading = table.prepare(file)
        inputs |= {"table": problem.table, "reading": reading}

    def work(**options: Any) -> "Findings":
        from ..pipeline import analyse
        from ..saving.law_file import load
        from ..studies import would_find

        if law is None and saved is None:
            own: dict[str, Any] = inputs | {"table": problem}
            return would_find(analyse(problem).law, **own, **given(changes), **options)
        truth = load(saved) if saved else str(law)
        return would_find(truth, **inputs, **given(changes), **options)

    run.carry_out(EXPERIMENT, work, *paths, saved, table.dimensions)


@_command(STABILITY)
def _stability(
    *,
    table: TableFlags,
    file: FileFlags,
    analysis: SettingFlags,
    run: RunFlags,
    **changes: str | None,
) -> None:
    """Find the law again on resamples of your rows."""
    from ..studies import check_stability

    problem, _ = table.prepare(file)
    settings = analysis.settings(problem.sample)
    run.carry_out(
        STABILITY,
        lambda **options: check_stability(problem, settings, **given(changes), **options),
        *table.source()[0],
        table.dimensions,
    )
