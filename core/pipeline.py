"""The whole way from a table to a law."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from functools import partial, reduce
from inspect import signature
from typing import Any

from .algebra.basis import Basis, first_basis, lifted_basis, may_lift
from .base.difference import OUTPUT
from .base.dimension import Dimension
from .base.notice import Notice
from .base.progress import Progress, Step, beating, within
from .base.sample import Sample
from .base.threads import one_thread
from .errors import InputError
from .figures.printed import with_figures
from .filtering import Filtering, filter_groups
from .formula.own_text import read_form
from .inference.assemble import assemble
from .inference.count import fit_counts
from .inference.design import Design, find_design
from .inference.guesses import guesses, with_output_origin
from .inference.lifting import does_better, may_lack_constants
from .inference.onset import with_onset
from .inference.origins import (
    curve_hides_origin,
    hidden_origin_notice,
    origin_for_a_constant,
    origin_from_curve,
    takes_the_lead,
)
from .inference.own_formula import with_own_formula
from .inference.selection import Selection, check_count, consensus, select
from .law.discovery import Discovery
from .law.onset import as_onset, has_onset, nonzero_rows
from .law.parts import Origin
from .law.result import Law
from .preparation import Problem, prepare
from .search.ensembles import Ensembles
from .search.whitening import SEARCH_ROWS, WhitenedData, whiten
from .settings import BasisKind, Settings

# Where the first rows leave the answer open and the table has more, this many decide.
_DECIDING_ROWS = 16_000
_GUESSING_ROWS = 300
_TEMPERATURE = Dimension.of({"temperature": 1})


def analyse(
    problem: Problem | Sample, settings: Settings | None = None, *, progress: Progress | None = None
) -> Discovery:
    """Run every stage on a prepared problem, and keep what each one gave.

    Args:
        problem: what `prepare` returned.
        settings: the options of the search; the defaults need no change.
        progress: called with each step. Raise `Cancelled` in it to stop.

    Example:
        found = analyse(prepare("runs.csv"), Settings(seed=1))
        found.law, found.basis, found.ensemble
    """
    sample = problem if isinstance(problem, Sample) else problem.sample
    with beating(progress) as report:
        return _analysed(sample, settings or Settings(), report)


def _analysed(sample: Sample, settings: Settings, progress: Progress) -> Discovery:
    progress(Step("Finding the basis", 0.0))
    if sample.output.classes and (settings.formula or settings.scale):
        raise InputError(
            f"{sample.output.name} is an outcome, which has neither a formula nor a scale. "
            "Leave those options out."
        )
    if settings.formula:  # A slip in it is refused before the search.
        read_form(settings.formula, sample.inputs, sample.output)
    if settings.method == "exact" and has_onset(sample):
        own = replace(settings, groups=None, scale=None, formula=None)
        onset = _discovered(as_onset(sample), own, within(progress, 0.0, 0.4), "K").law
        discovery = _discovered(nonzero_rows(sample), settings, within(progress, 0.4, 1.0))
        discovery = replace(discovery, law=with_onset(discovery.law, onset), whole=sample)
    else:
        discovery = _discovered(sample, settings, progress)
    discovery = with_own_formula(discovery, settings.formula)
    progress(Step("Done", 1.0))
    return with_figures(discovery)


def _discovered(
    sample: Sample, settings: Settings, progress: Progress, letter: str = "C"
) -> Discovery:
    with one_thread():
        run, origins = _with_origins(sample, settings, progress)
        progress(Step("Scoring and writing the formula", 0.9))
        law, validation = assemble(run.selection, run.design, settings, origins, letter)
    if run.remark:
        law = replace(law, notices=(*law.notices, run.remark))
    return Discovery(
        law=law,
        basis=run.basis,
        filtering=run.filtering,
        ensemble=run.ensembles.nearest(len(law.groups)),
        predicted=validation.predicted,
        outlying=validation.outlying,
        series=run.design.series,
    )


@dataclass(frozen=True)
class _Run:
    basis: Basis
    filtering: Filtering | None
    design: Design
    ensembles: Ensembles
    selection: Selection
    remark: Notice | None = None


def _infer(basis: Basis, design: Design, settings: Settings, rows: int, progress: Progress) -> _Run:
    """Filtering, ensembles, continuous fits, exact candidates, and the choice among them."""
    check_count(settings.groups, basis.size)
    filtering = filter_groups(basis, seed=settings.seed) if basis.size else None
    data = whiten(basis, settings, design.series, rows)
    ensembles = Ensembles(data, settings, filtering, progress)
    if settings.method == "tutorial":
        selection = consensus(ensembles, design.take(data.positions))
    else:
        selection = select(ensembles, fit_counts(ensembles, design.take(data.positions)))
        if (settings.groups or len(selection.leader.groups)) == data.size > 1:
            ensembles.trained(data.size)  # Its members have nothing to find, but are shown.
    return _Run(basis, filtering, design, ensembles, selection)


def _with_origins(
    sample: Sample, settings: Settings, progress: Progress
) -> tuple[_Run, tuple[Origin, ...]]:
    """The run, and the output's origin where the curve gave it, and no fit of the groups could."""
    design = find_design(sample)
    asked = any(part.place == OUTPUT for part in sample.differences)
    # Someone who writes an output in °C or °F seldom means its kelvins to count.
    in_degrees = bool(sample.output.offset) and sample.output.dimension == _TEMPERATURE
    if not (asked or (in_degrees and settings.method == "exact")):
        return _best_way(sample, design, settings, progress), ()
    run = _best_way(with_output_origin(sample), design, settings, within(progress, 0.0, 0.5))
    hidden = curve_hides_origin(run.selection)
    if asked and not hidden:
        return run, ()
    later = within(progress, 0.5, 1.0)
    if hidden and (origin := origin_from_curve(run.selection)):
        counted = with_output_origin(run.basis.sample, origin.value, unknown=False)
        return _closed_or_lifted(counted, design, settings, later), (origin,)
    inputs = tuple(part for part in sample.differences if part.place != OUTPUT)
    notices = (*sample.notices, *[hidden_origin_notice(sample)] * asked)
    plain = _best_way(replace(sample, differences=inputs, notices=notices), design, settings, later)
    return run if not hidden and takes_the_lead(run.selection, plain.selection) else plain, ()


def _best_way(sample: Sample, design: Design, settings: Settings, progress: Progress) -> _Run:
    """The best among the ways to take the differences, if there are any."""

    def whitened(guess: Sample) -> WhitenedData:
        progress(Step("Looking for the origins", 0.0))
        lifts = may_lift(guess, settings)
        basis = lifted_basis(guess) if lifts else first_basis(guess, settings)
        return whiten(basis, settings, rows=_GUESSING_ROWS)

    ways = guesses(sample, design, whitened)
    runs = (
        _closed_or_lifted(
            way, design, settings, within(progress, i / len(ways), (i + 1) / len(ways))
        )
        for i, way in enumerate(ways)
    )
    return reduce(
        lambda old, new: new if takes_the_lead(new.selection, old.selection) else old, runs
    )


def _closed_or_lifted(
    sample: Sample, design: Design, settings: Settings, progress: Progress
) -> _Run:
    """A law that the inputs close; or one with unknown constants, if no such law does as well."""
    basis = first_basis(sample, settings)
    closed = _settled(basis, design, settings, within(progress, 0.02, 0.8))
    if basis.lifted or not (may_lift(sample, settings) and settings.groups is None and basis.rank):
        return closed
    basis, rows = lifted_basis(sample), len(closed.selection.data.z)
    if basis.size and may_lack_constants(
        closed.selection, partial(whiten, basis, settings, closed.design.series, rows)
    ):
        lifted = _infer(basis, closed.design, settings, rows, within(progress, 0.8, 0.9))
        if does_better(lifted.selection, closed.selection):
            return replace(lifted, remark=origin_for_a_constant(closed.selection, lifted.selection))
    return closed


def _settled(basis: Basis, design: Design, settings: Settings, progress: Progress) -> _Run:
    """Infer, and again where a text column is no category after all, or more rows may decide."""
    large = len(basis.sample.y) >= 2 * SEARCH_ROWS and settings.method == "exact"
    end = 0.5 if large or design.categories else 1.0
    run = _infer(basis, design, settings, SEARCH_ROWS, within(progress, 0.0, end))
    if idle := run.selection.idle_categories():
        design = find_design(basis.sample, idle)
    # More rows add nothing to a few series, nor to a group that never varies.
    more = large and not (run.selection.decided or design.factors)
    more = more and not run.selection.data.constant_directions.any()
    if not (idle or more):
        return run
    rows = _DECIDING_ROWS if more else SEARCH_ROWS
    return _infer(basis, design, settings, rows, within(progress, end, 1.0))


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
    """The dimensionless groups that govern a table's output, and the law that links them.

    Args:
        table: a path, a DataFrame, an Astropy table, a dict of arrays, or a list of those.
        output: the column to explain; by default the last.
        inputs: the columns that may matter; by default the other number columns.
        dimensions: a dimension matrix or a list of units, as a path or a DataFrame.
        units: by column, where the header gives none, such as {"U": "cm/s"}.
        constants: inputs that are not in the table, such as {"g": "9.81 m/s^2"}.
        groups: how many groups govern; by default they are counted.
        basis: "integer" or "unit", the basis in which gamma is given.
        seed: the same table and seed give the same law.
        progress: called with each step. Raise `Cancelled` in it to stop.
        options: those of `prepare`, and the fields of `Settings`.

    Raises:
        InputError: the table cannot be used. The message names the cause and the remedy.

    Example:
        law = discover("runs.csv", output="F", units={"U": "cm/s"})
        law.verdict, law.groups, law.predict("new.csv")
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
