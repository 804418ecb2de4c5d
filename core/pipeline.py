"""The whole way from a table to a law."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from difflib import get_close_matches
from inspect import signature
from typing import Any

from .algebra.basis import Basis, find_basis
from .base.progress import Progress, Step, silent, within
from .base.sample import Sample
from .base.threads import one_thread
from .filtering import Filtering, filter_groups
from .inference.assemble import assemble
from .inference.count import fit_counts
from .inference.design import Design, find_design
from .inference.selection import Selection, check_count, consensus, select
from .law.discovery import Discovery
from .law.result import Law
from .preparation import Problem, prepare
from .search.ensembles import Ensembles
from .search.whitening import SEARCH_ROWS, whiten
from .settings import BasisKind, Settings

# Where the first rows leave the answer open and the table has more, this many decide.
_DECIDING_ROWS = 16_000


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
        check_count(settings.groups, basis.size)
        design, ensembles, selection = _settled(basis, filtering, settings, progress)
        progress(Step("Scoring and writing the formula", 0.9))
        law, validation = assemble(selection, design, settings)
    progress(Step("Done", 1.0))
    ensemble = ensembles.nearest(len(law.groups))
    return Discovery(
        law, basis, filtering, ensemble, validation.predicted, validation.outlying, design.series
    )


def _infer(
    basis: Basis,
    filtering: Filtering | None,
    design: Design,
    settings: Settings,
    rows: int,
    progress: Progress,
) -> tuple[Ensembles, Selection]:
    """Ensembles, then continuous fits, then exact candidates and the choice among them."""
    data = whiten(basis, settings, design.series, rows)
    ensembles = Ensembles(data, settings, filtering, progress)
    if settings.method == "tutorial":
        return ensembles, consensus(ensembles, design.take(data.positions))
    fits = fit_counts(ensembles, design.take(data.positions))
    return ensembles, select(ensembles, fits)


def _settled(
    basis: Basis, filtering: Filtering | None, settings: Settings, progress: Progress
) -> tuple[Design, Ensembles, Selection]:
    """Infer, and again where a text column is no category after all, or more rows may decide."""
    sample, design = basis.sample, find_design(basis.sample)
    large = len(sample.y) >= 2 * SEARCH_ROWS and settings.method == "exact"
    end = 0.5 if large or design.categories else 0.9
    first = within(progress, 0.02, end)
    ensembles, selection = _infer(basis, filtering, design, settings, SEARCH_ROWS, first)
    idle = selection.idle_categories()
    if idle:
        design = find_design(sample, idle)
    # More rows add nothing to a few series, nor to a group that never varies.
    more = large and not (selection.decided or design.factors)
    more = more and not selection.data.constant_directions.any()
    if idle or more:
        rows, second = _DECIDING_ROWS if more else SEARCH_ROWS, within(progress, end, 0.9)
        ensembles, selection = _infer(basis, filtering, design, settings, rows, second)
    return design, ensembles, selection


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
