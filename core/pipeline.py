"""The whole way from a table to a law."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from difflib import get_close_matches
from inspect import signature
from typing import Any

from .algebra.basis import find_basis
from .base.progress import Progress, Step, silent, within
from .base.sample import Sample
from .base.threads import one_thread
from .filtering import filter_groups
from .inference.assemble import assemble
from .inference.solve import solve
from .law.discovery import Discovery
from .law.result import Law
from .preparation import Problem, prepare
from .settings import BasisKind, Settings


def analyse(
    problem: Problem | Sample, settings: Settings | None = None, *, progress: Progress | None = None
) -> Discovery:
    """Run every stage on a prepared problem, and keep what each one gave."""
    settings, progress = settings or Settings(), progress or silent
    progress(Step("Finding the basis", 0.0))
    with one_thread():
        basis = find_basis(
            problem, basis=settings.basis, repeating=settings.repeating, scale=settings.scale
        )
        filtering = filter_groups(basis, seed=settings.seed) if basis.size else None
        solution = solve(basis, filtering, settings, within(progress, 0.02, 0.9))
        progress(Step("Scoring and writing the formula", 0.9))
        law, validation = assemble(solution, settings)
    progress(Step("Done", 1.0))
    return Discovery(
        law, basis, filtering, solution.ensemble, validation.predicted, validation.outlying
    )


def discover(
    table: Any,
    *,
    output: str | None = None,
    inputs: Sequence[str] | None = None,
    dimensions: Any = None,
    units: Mapping[str, str] | None = None,
    constants: Mapping[str, str] | None = None,
    groups: int | None = None,
    basis: BasisKind = "integer",
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> Law:
    """The law behind a table (a path or a DataFrame).

    Further options are those of `prepare` and the fields of `Settings`.
    """
    tuning = {field.name for field in fields(Settings)}
    known = tuning | set(signature(prepare).parameters)
    for name in options.keys() - known:
        guess = "".join(f" Did you mean {near}?" for near in get_close_matches(name, known, 1))
        raise TypeError(f"discover() has no option {name}.{guess}")
    chosen = {name: options.pop(name) for name in tuning & options.keys()}
    settings = Settings(groups=groups, basis=basis, seed=seed, **chosen)
    problem = prepare(
        table,
        output=output,
        inputs=inputs,
        dimensions=dimensions,
        units=units,
        constants=constants,
        **options,
    )
    return analyse(problem, settings, progress=progress).law
