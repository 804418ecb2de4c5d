"""Does the answer survive leaving rows out?"""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from functools import partial
from hashlib import sha256
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.notice import Notice
from ..base.progress import Progress, Step, silent
from ..base.sample import Sample
from ..errors import InputError
from ..law.discovery import Discovery
from ..law.result import Law
from ..pipeline import analyse
from ..preparation import Problem
from ..preparation.sufficiency import basis_size, check_rows
from ..settings import Settings
from .catalogue import STABILITY
from .design import Setting, design_of
from .execution import Execution, Folder
from .figures.rates import answers_figure
from .outcomes import CLOSE, SAME, answer_text, form_of_law, is_exact, judged
from .plan import MOST_ROWS
from .result import Findings, tabulate
from .runs import Rows, Run

_KEY = (
    "An answer is the same if its groups and scale span the same space as those from all rows; "
    "where either is an estimate, to within 3°. Clear counts the resamples with that verdict."
)
_STABLE, _FAIRLY_STABLE = 0.9, 0.6


def check_stability(
    subject: Discovery | Problem | Sample,
    settings: Settings | None = None,
    *,
    share: float | str | None = None,
    seeds: int | None = None,
    quick: bool = False,
    seed: int = 0,
    folder: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Analyse `seeds` resamples, each a `share` of the rows, and compare them with the whole.

    Rows are drawn without replacement, since an analysis counts a repeated row once. A Discovery
    brings its own settings. The other options are as for `run_study`.
    """
    changes = {name: v for name, v in {"share": share, "seeds": seeds}.items() if v is not None}
    design = design_of(STABILITY, changes, quick=quick, seed=seed)
    if design.values["share"][1:]:
        raise InputError("The stability check takes one share of the rows. Give one.")
    execution = Execution(folder, workers, scheduler, progress)
    whole = subject if isinstance(subject, Sample) else subject.sample
    sample, notices = _distinct(whole)
    kept = round(float(design.values["share"][0]) * len(sample.y))
    if kept == len(sample.y) or check_rows(kept, basis_size(sample.inputs), ()):
        raise InputError(
            f"A resample would keep {kept} of the {len(sample.y)} distinct rows, which tests "
            "nothing. Choose another share, or add rows."
        )
    if isinstance(subject, Discovery) and settings in (None, subject.law.settings):
        law = subject.law
    else:
        waiting = Step("Analysing all the rows", 0.0)
        law = analyse(whole, settings, progress=lambda _: (progress or silent)(waiting)).law

    form = None if law.verdict == "no_law" else form_of_law(law)
    variables = [(str(each.dimension), each.entry) for each in (*sample.inputs, sample.output)]
    problem = {
        "table": sha256(f"{sample.digest()} {variables}".encode()).hexdigest(),
        "analysis": {k: v for k, v in asdict(law.settings).items() if k != "formula"},
        "answer": answer_text(law),
    }
    work = partial(_resample, sample, replace(law.settings, formula=None), form, is_exact(law))

    def runs_of(setting: Setting, seed: int) -> list[Run]:
        return [Run("stability", {**problem, **setting, "seed": seed}, work)]

    table, runs, resumed = tabulate(STABILITY.name, design, runs_of, execution)
    answers = _answers(table, answer_text(law))
    return Findings(
        name=STABILITY.name,
        title=STABILITY.title,
        design=design,
        table=table,
        summary=answers,
        figure=answers_figure(answers),
        statements=tuple(_conclusions(table, law, kept)),
        key=_KEY,
        runs=runs,
        resumed=resumed,
        notices=notices,
    )


def _distinct(whole: Sample) -> tuple[Sample, tuple[Notice, ...]]:
    """Without copies of rows, which would bring a row back that a resample has left out."""
    sample, notices = whole.thinned(MOST_ROWS), []
    if len(sample.y) < len(whole.y):
        message = f"Resamples come from {MOST_ROWS:,} of the {len(whole.y):,} rows."
        notices.append(Notice("study_thinned", message))
    first = np.unique(np.column_stack([sample.x, sample.y]), axis=0, return_index=True)[1]
    if copies := len(sample.y) - len(first):
        message = f"{copies:,} row(s) repeat another in full, and were counted once."
        notices.append(Notice("rows_repeated", message))
    return sample.take(np.sort(first)), tuple(notices)


def _resample(
    sample: Sample,
    analysis: Settings,
    form: Floats | None,
    exact: bool,
    settings: Mapping[str, Any],
    progress: Progress,
) -> Rows:
    part = sample.thinned(round(settings["share"] * len(sample.y)), settings["seed"])
    law = analyse(part, replace(analysis, seed=settings["seed"]), progress=progress).law
    row = judged(law, np.zeros((0, 0)) if form is None else form)
    del row["outcome"]
    if form is None and law.verdict == "no_law":
        row["error"] = 0.0
    same = row["error"] < (SAME if exact and is_exact(law) else CLOSE)
    return [{"rows": len(part.y), "same": same, "exact": is_exact(law), **row}]


def _answers(table: pd.DataFrame, whole: str) -> pd.DataFrame:
    """Each distinct answer, the most frequent first."""
    lines = table.assign(
        answer=table["answer"].mask(table["same"], whole),
        same=table["same"].map({True: "yes", False: "no"}),
        resamples=1,
        clear=table["verdict"] == "clear",
    )
    counts = lines.groupby(["answer", "same"], as_index=False)[["resamples", "clear"]].sum()
    return counts.sort_values("resamples", ascending=False, kind="stable", ignore_index=True)


def _conclusions(table: pd.DataFrame, law: Law, kept: int) -> Iterator[str]:
    share = table["same"].mean()
    word = (
        "Stable" if share >= _STABLE else "Fairly stable" if share >= _FAIRLY_STABLE else "Unstable"
    )
    yield (
        f"{word}: {table['same'].sum()} of {len(table)} resamples of {kept:,} rows gave the same "
        f"answer as all the rows, {answer_text(law)}."
    )
    if share < _STABLE:
        yield (
            "The answer depends on which rows are used. Before you rely on it, add runs, above "
            "all with new combinations of the inputs."
        )
    elif law.verdict == "ambiguous":
        yield (
            "That does not settle it: the verdict is ambiguous, and every resample shares the "
            "table's ties and narrow ranges."
        )
