"""Running a ready-made study."""

from functools import partial
from typing import Any

from ..base.progress import Progress
from . import summaries
from .catalogue import Study
from .design import Design, design_of, find_study
from .execution import Execution, Folder
from .figures import ensembles, rates
from .outcomes import OUTCOMES
from .result import Findings, RunsOf, tabulate
from .trials import runs_of, table_of

_ERRORS = (
    "Errors are median angles to the true span of gamma. Members, the best of them by held-out R² "
    "and their consensus are the tutorial's method, with the count given. Default is the default "
    "method on the same tables; it is wrong where it misses the span and still says clear."
)
_SHARES = "Shares are medians. A method suggests the fewest components that reach 75 %."
_RATES = "From and To bound the rate of exact recovery, at 95 %. " + " ".join(
    f"{name.capitalize()}: {meaning}." for name, meaning in OUTCOMES.items()
)
_FIGURES = {
    "gamma": ensembles.gamma_figure,
    "errors": ensembles.error_figure,
    "line": ensembles.line_figure,
    "plane": ensembles.plane_figure,
    "filtering": rates.filtering_figure,
    "recovery": rates.recovery_figure,
}


def run_study(
    name: str,
    *,
    quick: bool = False,
    seed: int = 0,
    folder: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **changes: Any,
) -> Findings:
    """One of STUDIES. `changes` give its parameters one value or several; `seeds` is a count.

    With a `folder`, finished runs are kept there, and a later call resumes from them.
    """
    study = find_study(name)
    design = design_of(study, changes, quick=quick, seed=seed)
    execution = Execution(folder, workers, scheduler, progress)
    # A setting that makes no table is refused before any work is done.
    for setting in design.settings():
        table_of({**study.fixed, **setting, "rows": 10})
    return conduct(study, design, partial(runs_of, study), execution)


def conduct(study: Study, design: Design, runs_of: RunsOf, execution: Execution) -> Findings:
    """Carry out the runs, and give them the summary and the figure of the study's kind."""
    table, runs, resumed = tabulate(study.name, design, runs_of, execution)
    names, line, key = design.varied, summaries.gamma_line, _ERRORS
    if study.kind == "filtering":
        names, line, key = ["method", *names], summaries.filtering_line, _SHARES
    elif study.kind == "recovery":
        line, key = summaries.recovery_line, _RATES
    summary = summaries.summarise(table, names, line)
    figure = _FIGURES[study.kind](table, design)
    return Findings(study.name, study.title, design, table, summary, figure, key, runs, resumed)
