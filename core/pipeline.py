"""The whole way from a table to a law."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from inspect import signature
from typing import Any

import numpy as np

from .algebra.basis import first_basis
from .base.arrays import Floats
from .base.criterion import ORDINARY_ERROR
from .base.difference import OUTPUT
from .base.progress import Progress, Step, beating, within
from .base.sample import Sample
from .base.threads import one_thread
from .errors import InputError
from .figures.printed import with_figures
from .inference.candidates.differences import with_differences
from .inference.candidates.guesses import guesses, with_output_origin
from .inference.candidates.search import consensus, search
from .inference.candidates.space import Space
from .inference.checks.bounds import with_bounds
from .inference.choice import Choice, choose, with_row, with_settings
from .inference.describe.assemble import assemble
from .inference.describe.onset import with_onset
from .inference.describe.origins import curve_hides_origin, hidden_origin_notice, origin_from_curve
from .inference.model.design import find_design
from .law.discovery import Discovery
from .law.onset import as_onset, has_onset, nonzero_rows
from .law.parts import Origin
from .law.result import Law
from .literature.comparison import with_comparisons
from .literature.typed import check_typed
from .preparation import Problem, prepare
from .preparation.own_numbers import own_numbers
from .settings import BasisKind, Settings

_LARGEST = 1e150


@dataclass(frozen=True, eq=False, kw_only=True)
class _Searched(Discovery):
    """With what the search gave, so that it can be described again."""

    choice: Choice = field(repr=False)
    level: tuple[Origin, ...]
    onset: Law | None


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
    settings = settings or Settings()
    _check(sample, settings)
    with beating(progress) as report:
        with one_thread():
            discovery = _discovered(sample, settings, report)
        discovery = with_comparisons(discovery)
        report(Step("Done", 1.0))
    return with_figures(discovery)


def restate(discovery: Discovery, sample: Sample, settings: Settings) -> Discovery:
    """The result for a sample again, in other `numbers` or with another `row` as the law.

    No search is run, unless the discovery was opened from a file, which holds none of the fits.
    """
    if not isinstance(discovery, _Searched):
        return analyse(sample, settings)
    _check(sample, settings)
    with one_thread():
        choice = with_settings(discovery.choice, settings)
        stated = _described(choice, discovery.level, discovery.onset)
    stated = replace(stated, ensemble=discovery.ensemble, whole=discovery.whole)
    return with_figures(with_comparisons(stated))


def _check(sample: Sample, settings: Settings) -> None:
    """Refuse before the search what could only fail after it."""
    if sample.output.classes and (settings.formula or settings.scale):
        raise InputError(
            f"{sample.output.name} is an outcome, which has neither a formula nor a scale. "
            "Leave those options out."
        )
    for variable, values in zip(
        (*sample.inputs, sample.output), (*sample.x.T, sample.y), strict=True
    ):
        if abs(values).min() > _LARGEST:
            raise InputError(f"{variable.name} is too large to compute with. Check its unit.")
    numbers = own_numbers(settings.numbers, (*sample.inputs, sample.output))
    if sample.output.classes and any(sample.output.name in each.exponents for each in numbers):
        raise InputError(f"{sample.output.name} is an outcome. Leave it out of the numbers.")
    check_typed(settings, sample)


def _discovered(whole: Sample, settings: Settings, progress: Progress) -> Discovery:
    """The spaces, the candidates in them, the choice among those, and its description."""
    progress(Step("Finding the basis", 0.0))
    exact = settings.method == "exact"
    zeros = exact and has_onset(whole)
    sample = nonzero_rows(whole) if zeros else whole
    spaces = _spaces(sample, settings, within(progress, 0.02, 0.8))
    choice = _chosen(spaces) if exact else choose(consensus(spaces[0]))
    ensemble = choice.leader.space.ensemble_for(len(choice.leader.groups) * choice.lawful)

    progress(Step("Scoring and writing the formula", 0.9))
    choice, level = _with_level(choice, sample, spaces)
    onset = _onset(whole, choice) if zeros else None
    found = _described(choice, level, onset)
    return replace(found, ensemble=ensemble, whole=whole if zeros else None)


def _chosen(spaces: Sequence[Space], near: Floats | None = None) -> Choice:
    return choose([with_bounds(each) for each in search(spaces, near)])


def _described(choice: Choice, level: tuple[Origin, ...], onset: Law | None) -> _Searched:
    taken = with_row(choice, choice.leader.space.settings.row)
    law, validation = assemble(taken, level, onset)
    space = taken.leader.space
    return _Searched(
        law=with_onset(law, onset) if onset else law,
        basis=space.basis,
        filtering=space.ensembles.filtering,
        ensemble=None,
        predicted=validation.predicted,
        outlying=validation.outlying,
        series=space.design.series,
        choice=choice,
        level=level,
        onset=onset,
    )


def _spaces(sample: Sample, settings: Settings, progress: Progress) -> list[Space]:
    """One for each way to take the differences, origins and signs that is worth a search."""
    design = find_design(sample)
    samples = with_differences(sample, design, settings)
    if _in_degrees(sample) and settings.method == "exact" and not _origin_asked(samples[0]):
        samples.append(with_output_origin(samples[0]))
    ways = [way for each in samples for way in guesses(each, design, settings)]
    shares = (within(progress, i / len(ways), (i + 1) / len(ways)) for i in range(len(ways)))
    return [
        Space(first_basis(way, settings), design, settings, share)
        for way, share in zip(ways, shares, strict=True)
    ]


def _in_degrees(sample: Sample) -> bool:
    """Someone who writes an output in °C or °F seldom means its kelvins to count."""
    return bool(sample.output.offset) and sample.output.dimension.is_temperature


def _origin_asked(sample: Sample) -> bool:
    return any(part.place == OUTPUT for part in sample.differences)


def _with_level(
    choice: Choice, sample: Sample, spaces: Sequence[Space]
) -> tuple[Choice, tuple[Origin, ...]]:
    """Where no input scales the output, its origin is the level from which the curve starts."""
    leader, space, asked = choice.leader, choice.leader.space, _origin_asked(sample)
    if not (choice.lawful and (asked or _in_degrees(sample)) and curve_hides_origin(leader)):
        return choice, ()
    level, counted = origin_from_curve(leader), space.basis.sample
    if level and (holding := [each for each in spaces if _holds_level(each.basis.sample, level)]):
        return _chosen(holding), ()
    if not (level or asked or _origin_asked(counted)):
        return choice, ()
    if level:
        counted = with_output_origin(counted, level.value, unknown=False)
    else:
        inputs = tuple(part for part in counted.differences if part.place != OUTPUT)
        notices = (*counted.notices, *[hidden_origin_notice(sample)] * asked)
        counted = replace(counted, differences=inputs, notices=notices)
    space = replace(space, basis=first_basis(counted, space.settings))
    return _chosen([space]), (level,) if level else ()


def _holds_level(sample: Sample, level: Origin) -> bool:
    """Whether the output counts from an input that has this level, so that none need be fitted."""
    margin = ORDINARY_ERROR * np.ptp(sample.y)
    return bool(np.ndim(sample.origin) and np.allclose(sample.origin, level.value, 0, margin))


def _onset(whole: Sample, choice: Choice) -> Law:
    """The law of where the output is zero. It is looked for near that of the other rows."""
    space = choice.leader.space
    settings = replace(space.settings, groups=None, scale=None, formula=None, numbers=None, row=1)
    counted = (
        p for p in space.basis.sample.differences if p.base is not None and p.place != OUTPUT
    )
    whole = replace(whole, differences=(*whole.differences, *counted))
    spaces = _spaces(as_onset(whole), settings, space.progress)
    return assemble(_chosen(spaces, near=choice.leader.groups))[0]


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
    tuning = {each.name for each in fields(Settings)}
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
