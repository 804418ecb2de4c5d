"""Would my experiment find it? Take a law as true, compute the experiment, and analyse that."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.notice import Notice
from ..base.progress import Progress
from ..base.sample import Sample, log_inputs
from ..errors import InputError
from ..generation import add_noise
from ..law.result import Law
from ..law.values import outside_ranges
from ..pipeline import analyse
from ..planning.ranges import TypedRange
from ..preparation.sufficiency import basis_size, check_rows
from ..settings import Settings
from .catalogue import EXPERIMENT
from .design import Design, Setting, design_of
from .execution import Execution, Folder
from .outcomes import is_exact, judged
from .parameters import setting_text
from .plan import Plan, make_plan
from .result import Findings
from .runs import Rows, Run
from .stage import conduct
from .supposed import Supposed, check_values, discovered, typed

_PROBES = 1000


def would_find(
    law: Law | str,
    *,
    table: Any = None,
    ranges: Mapping[str, TypedRange] | None = None,
    reading: Mapping[str, Any] | None = None,
    runs: Any = None,
    noise: Any = None,
    noise_model: Any = None,
    sampling: Any = None,
    seeds: int | None = None,
    quick: bool = False,
    seed: int = 0,
    folder: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Findings:
    """How often the default analysis recovers `law`: a Law, or text such as "T = sqrt(L/g)".

    table: a Problem, a Sample, or a file or DataFrame that `prepare` reads with the options in
        `reading`. Its own rows are used, unless `ranges`, `runs` or `sampling` is given.
    ranges: such as {"L": "0.1 to 2 m", "g": "9.81 m/s^2"}, from which `runs` rows are drawn.
    runs, noise, noise_model, sampling: one value or several. The rest is as for `run_study`.
    """
    if not isinstance(law, Law | str):
        raise InputError("Give the law as text, or as a Law from discover or load.")
    if isinstance(law, Law) and law.lifted:
        raise InputError(
            "This law has unknown constants or no units, so no table can be computed from it in "
            "other ranges. Give the constants and find it again, or type the law as text."
        )
    execution = Execution(folder, workers, scheduler, progress)
    plan = make_plan(law, table, ranges or {}, reading or {})
    asked = {"runs": runs, "noise": noise, "noise_model": noise_model, "sampling": sampling}
    changes = {name: v for name, v in (asked | {"seeds": seeds}).items() if v is not None}
    study = EXPERIMENT
    if plan.x is not None and not ranges and runs is None and sampling is None:
        free = {k: v for k, v in study.parameters.items() if k not in ("runs", "sampling")}
        study, probe, rows = replace(study, parameters=free), plan.x, len(plan.x)
    else:
        plan = _drawn(plan)
        probe, rows = plan.draw(_PROBES, "log-uniform", np.random.default_rng(0)), 0
    design = design_of(study, changes, quick=quick, seed=seed)
    truth = discovered(law) if isinstance(law, Law) else typed(law, plan.inputs, probe)
    _check(truth, probe, rows or int(design.values["runs"][0]))

    basis = law.settings.basis if isinstance(law, Law) else "integer"
    problem = {"law": truth.digest(), "inputs": plan.digest(), "basis": basis}
    work = partial(_rehearse, truth, plan)

    def runs_of(setting: Setting, seed: int) -> list[Run]:
        return [Run("experiment", {**problem, **setting, "seed": seed}, work)]

    findings = conduct(study, design, runs_of, execution)
    return replace(
        findings,
        statements=(truth.statement, *_conclusions(findings.summary, design)),
        notices=(*plan.notices, *(_cautions(law, probe) if isinstance(law, Law) else ())),
    )


def _drawn(plan: Plan) -> Plan:
    if plan.x is None:
        return plan
    message = (
        "Runs were drawn from the ranges with each input varied by itself. Inputs that vary "
        "together in your table would do worse."
    )
    return replace(plan, x=None, notices=(*plan.notices, Notice("runs_drawn", message)))


def _check(truth: Supposed, probe: np.ndarray, rows: int) -> None:
    values = truth.values(probe)
    check_values(values, truth.inputs, probe)
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        raise InputError(
            "The law gives the same output in every run. Let an input that it uses vary."
        )
    for refusal in check_rows(rows, basis_size(truth.inputs), ()):
        raise InputError(refusal.message)


def _rehearse(truth: Supposed, plan: Plan, settings: Mapping[str, Any], progress: Progress) -> Rows:
    for_inputs, for_noise = np.random.default_rng(settings["seed"]).spawn(2)
    x = plan.draw(settings["runs"], settings["sampling"], for_inputs) if plan.x is None else plan.x
    clean = truth.values(x)
    check_values(clean, truth.inputs, x)
    y = add_noise(clean, settings["noise"], settings["noise_model"], seed=for_noise)
    sample = Sample(truth.inputs, truth.output, np.array(x), y, np.arange(1, len(y) + 1))
    chosen = Settings(basis=settings["basis"], seed=settings["seed"])
    return [judged(analyse(sample, chosen, progress=progress).law, truth.form)]


def _conclusions(summary: pd.DataFrame, design: Design) -> Iterator[str]:
    """The best setting, and any warning that the rates alone would hide."""
    tables = len(design.seeds)
    best = max(summary.to_dict("records"), key=lambda line: line["found"])
    where = setting_text({name: best[name] for name in design.varied})
    if best["found"]:
        yield (
            f"{'At best, with' if len(summary) > 1 else 'With'} {where}, the exact law was found "
            f"and called clear in {best['found']} of {tables} computed experiments."
        )
    elif summary["doubted"].any():
        yield (
            "The exact law came first in some computed experiments, but none could single it out. "
            "Vary more inputs independently, widen their ranges, or add runs."
        )
    elif summary["close"].any():
        yield (
            "No computed experiment gave the exact law, though some gave a close estimate. Where "
            "the true exponents are not simple, that is the best outcome."
        )
    else:
        yield "No computed experiment found the law. Widen the ranges, add runs, or cut the noise."
    if wrong := int(summary["wrong"].sum()):
        yield (
            f"In {wrong} of {design.size}, another law was called clear, so such an experiment can "
            "mislead. The table of all runs has the answers."
        )


def _cautions(law: Law, x: np.ndarray) -> Iterator[Notice]:
    if not is_exact(law):
        message = "This law's exponents are an estimate, so a close estimate is the best outcome."
        yield Notice("not_exact", message)
    groups = law.model.log_groups(log_inputs(law.inputs, x))
    if (share := outside_ranges(law, groups).any(axis=1).mean()) > 0.1:
        message = (
            f"{share:.0%} of the runs lie beyond the range of groups that the law has seen, where "
            "its curve is a guess. The rates are for that guess."
        )
        yield Notice("outside_range", message)
