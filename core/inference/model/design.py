"""How the rows were laid out: their series, and the categories that may be part of the law."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Flags, Floats, Integers
from ...base.notation import listed
from ...base.sample import Label, Sample
from ...law.parts import Series
from ...law.record import LawRecord
from .. import rules

# A column without a repeat among this many rows is passed over unsorted.
_GLANCE = 20_000
# A factor with more levels than this has several of them left out at a time.
_FOLDS = 10


@dataclass(frozen=True, eq=False)
class Factor:
    """One way in which rows share an error, such as their material or their specimen.

    names: the columns that tell its levels apart. codes: (rows,) each row's level, from 0.
    held: the inputs that keep one value within each level. named: a label, not inputs, gave it.
    """

    names: tuple[str, ...]
    codes: Integers
    held: tuple[str, ...] = ()
    named: bool = False

    @cached_property
    def levels(self) -> int:
        return int(self.codes.max()) + 1

    @cached_property
    def folds(self) -> list[Integers]:
        """The rows that are left out together."""
        return [np.flatnonzero(self.codes % _FOLDS == i) for i in range(min(self.levels, _FOLDS))]

    def nearly(self, finer: "Factor") -> bool:
        """Whether this only merges a few levels of another, as where two specimens share a size."""
        close = self.levels < finer.levels < self.levels * rules.ROWS_PER_SERIES
        return close and _combined(finer.codes, self.codes).max() == finer.codes.max()

    def take(self, rows: Integers) -> "Factor":
        """With its levels numbered as they first appear."""
        _, first, codes = np.unique(self.codes[rows], return_index=True, return_inverse=True)
        return replace(self, codes=first.argsort().argsort()[codes])


@dataclass(frozen=True, eq=False)
class Design:
    """factors: each has a variance. Where they are crossed, the last is their combination.

    main: those whose levels a new series would not share. by: the fewest columns that tell all
    the series apart. categories: text columns whose values get a factor each in the law.
    """

    factors: tuple[Factor, ...] = ()
    main: int = 0
    by: tuple[str, ...] = ()
    categories: tuple[Label, ...] = ()

    @property
    def series(self) -> Integers | None:
        """(rows,) the number of each row's series; None where the rows are independent."""
        return self.factors[-1].codes if self.factors else None

    @property
    def count(self) -> int:
        return self.factors[-1].levels if self.factors else 0

    def series_of(self, offset: float = 0.0) -> Series | None:
        """The series as a law records them."""
        if not self.factors:
            return None
        named = [each.names[0] for each in self.factors if each.named and each.names == self.by]
        return Series(self.by, self.count, offset, *named)

    @property
    def text(self) -> str:
        """The design in plain words."""
        series = self.series_of()
        text = (
            f"The rows come in {series.text}." if series else "The rows are taken as independent."
        )
        if names := [label.name for label in self.categories]:
            text += f" The law gets a factor for each {listed(names)}, if the data supports one."
        return text

    def take(self, rows: Integers) -> "Design":
        return replace(
            self,
            factors=tuple(factor.take(rows) for factor in self.factors),
            categories=tuple(replace(each, codes=each.codes[rows]) for each in self.categories),
        )


def find_design(sample: Sample, not_categories: Collection[str] = ()) -> Design:
    """The series that the sample names, or else those that its labels and inputs show."""
    labelled = [
        (label, _factor(sample, (label.name,), label.codes, named=True))
        for label in sorted(sample.labels, key=lambda label: (-len(label.values), label.name))
        if len(label.values) > 1
    ]
    # A label that goes with an input's value names a material or a specimen. A factor for it would
    # hide what that input does.
    categories = tuple(
        label
        for label, factor in labelled
        if label.text
        and not sample.output.classes
        and factor.levels <= rules.FEW_VALUES
        and not factor.held
        and label.name not in (*(sample.series or ()), *not_categories)
    )
    labels = [factor for label, factor in labelled if label not in categories]
    if sample.series is None:
        factors = _recognised(sample, labels)
    else:
        factors = [factor for factor in labels if factor.names[0] in sample.series]
        for name in sorted(set(sample.series).intersection(sample.names)):
            column = sample.x[:, sample.names.index(name)]
            factors.append(_factor(sample, (name,), next(_levels(column))[0]))
    return _arranged([factor for factor in factors if factor.levels > 1], categories)


def design_of(sample: Sample, law: LawRecord) -> Design:
    """The design under which a law was found from this sample."""
    if law.error is None:  # A law of format 1 knew of neither series nor categories.
        return Design()
    kept = {category.name for category in law.model.categories}
    return find_design(sample, set(law.series.by if law.series else ()) - kept)


def _recognised(sample: Sample, labels: Sequence[Factor]) -> list[Factor]:
    """Take the plainest signs first, while the series stay long enough."""
    signs = _repeating_inputs(sample)
    if not (labels or signs):
        return []
    distinct = len(np.unique(sample.x @ _scramble(sample)))
    series, chosen, passed = np.zeros(len(sample.y), dtype=int), list[Factor](), 0
    coarser: list[Factor] = []
    for factor in (*labels, *signs):
        finer = _combined(series, factor.codes)
        single = not factor.named and len(factor.names) == 1
        weak = single and factor.levels > rules.FEW_VALUES
        # A label with many values names the series itself.
        named = any(each.named and each.levels > rules.FEW_VALUES for each in chosen)
        if finer.max() > series.max():
            wanted = rules.ROWS_PER_SERIES * (1 + (weak or (named and not factor.named)))
            if (weak and named) or distinct < wanted * (finer.max() + 1):
                passed += single and not weak
                continue
        elif not factor.named:
            coarser.append(factor)
            continue
        series = finer
        chosen.append(factor)
    # A label may only number the runs of materials and specimens that are crossed.
    coarser = [
        each
        for each in coarser
        if not any(each.nearly(other) for other in chosen) and each.levels <= series.max()
    ]
    if coarser and _combined(*(each.codes for each in coarser)).max() == series.max():
        chosen += coarser
    if passed > 1:  # Many inputs with a few values each are the knobs of a designed experiment.
        return [factor for factor in chosen if factor.named or len(factor.names) > 1]
    return chosen


def _repeating_inputs(sample: Sample) -> list[Factor]:
    """Inputs that change together make one factor. Those of several inputs come first."""
    found: list[tuple[list[str], Integers, bool]] = []
    for name, column in zip(sample.names, sample.x.T, strict=True):
        if len(np.unique(column[:_GLANCE])) == _GLANCE:
            continue
        for codes, apart in _levels(column):
            if not 0 < codes.max() < len(codes) / rules.ROWS_PER_SERIES:
                continue
            place = next((i for i, each in enumerate(found) if _same(codes, each[1])), None)
            if place is None:
                found.append(([name], codes, apart))
            else:
                found[place] = [*found[place][0], name], codes, apart or found[place][2]
    # Values that lie close together may repeat only because they were rounded, or because they
    # follow the day's temperature.
    factors = [
        _factor(sample, (*names,), codes)
        for names, codes, apart in found
        if apart or (names[1:] and _far_apart(sample, names, codes))
    ]
    return sorted(factors, key=lambda each: (len(each.names) == 1, each.levels, min(each.names)))


def _levels(column: Floats) -> Iterator[tuple[Integers, bool]]:
    """Each row's level, and whether the levels lie further apart than an ordinary error.

    First each value is a level. Then each narrow band of values is, if there are a few such bands,
    as where a property drifts.
    """
    values, codes = np.unique(column, return_inverse=True)
    gaps = np.abs(np.diff(_on_log_axis(values)))
    yield codes, len(values) > 1 and bool(np.median(gaps) > rules.ORDINARY_ERROR)
    if len(values) > rules.FEW_VALUES:
        ordered = np.sort(gaps)[::-1]
        count = 1 + int(np.argmax(ordered[: rules.FEW_VALUES - 1] / ordered[1 : rules.FEW_VALUES]))
        bands = np.append(0, np.cumsum(gaps >= ordered[count - 1]))[codes]
        narrow = ordered[count:].sum() < rules.LEVEL_WIDTH * ordered.sum()
        if narrow and np.bincount(bands).min() >= rules.ROWS_PER_SERIES:
            yield bands, bool(ordered[count - 1] > rules.ORDINARY_ERROR)


def _on_log_axis(values: Floats) -> Floats:
    one_signed = (values > 0).all() or (values < 0).all()
    return np.log(np.abs(values)) if one_signed else values / (np.abs(values).max() or 1.0)


def _far_apart(sample: Sample, names: Sequence[str], codes: Integers) -> bool:
    """Whether one level typically differs from the next by more than an ordinary error."""
    rows = np.unique(codes, return_index=True)[1]
    columns = (sample.x[rows, sample.names.index(name)] for name in sorted(names))
    points = np.column_stack([_on_log_axis(column) for column in columns])
    points = points[np.lexsort(points.T)]
    steps = np.abs(np.diff(points, axis=0)).max(axis=1)
    return bool(np.median(steps) > rules.ORDINARY_ERROR)


def _factor(sample: Sample, names: tuple[str, ...], codes: Integers, named: bool = False) -> Factor:
    codes = np.unique(codes, return_inverse=True)[1]
    rows = sample.draw(_GLANCE)
    logs, levels = sample.take(rows).logs(), np.unique(codes[rows], return_inverse=True)[1]
    held = (name for name, flag in zip(sample.names, _held(logs, levels), strict=True) if flag)
    return Factor(names, codes, tuple(sorted(held)), named)


def _held(logs: Floats, codes: Integers) -> Flags:
    counts = np.bincount(codes)
    means = np.array([np.bincount(codes, column) / counts for column in logs.T]).T
    within = (logs - means[codes]).std(axis=0)
    return (np.ptp(logs, axis=0) > 0) & (within < rules.HELD_SHARE * logs.std(axis=0))


def _arranged(factors: Sequence[Factor], categories: tuple[Label, ...]) -> Design:
    """Each factor once, coarsest first, and their combination where it is none of them."""
    kept: list[Factor] = []
    for factor in factors:
        if not any(_same(factor.codes, other.codes) for other in kept):
            kept.append(factor)
    if not kept:
        return Design(categories=categories)
    kept.sort(key=lambda factor: factor.levels)
    series, needed = _combined(*(factor.codes for factor in kept)), list(kept)
    for factor in sorted(kept, key=lambda factor: factor.named):
        others = [other for other in needed if other is not factor]
        if others and _combined(*(other.codes for other in others)).max() == series.max():
            needed = others
    by = tuple(factor.names[0] for factor in sorted(needed, key=lambda factor: not factor.named))
    # An input's stated value is off once, for the coarsest factor that holds it.
    main = tuple(_without_repeats(kept))
    combination = (Factor(by, series),) if series.max() >= kept[-1].levels else ()
    return Design((*main, *combination), len(main), by, categories)


def _without_repeats(factors: Sequence[Factor]) -> Iterator[Factor]:
    seen: set[str] = set()
    for factor in factors:
        yield replace(factor, held=tuple(name for name in factor.held if name not in seen))
        seen.update(factor.held)


def _combined(first: Integers, *others: Integers) -> Integers:
    for codes in others:
        first = np.unique(first * (codes.max() + 1) + codes, return_inverse=True)[1]
    return first


def _same(one: Integers, other: Integers) -> bool:
    return bool(one.max() == other.max() == _combined(one, other).max())


def _scramble(sample: Sample) -> Floats:
    """Weights under which different rows of inputs have different sums."""
    sizes = np.maximum(np.abs(sample.x.max(axis=0)), np.abs(sample.x.min(axis=0)))
    return np.sqrt(np.arange(len(sizes)) + np.pi) / np.where(sizes > 0, sizes, 1.0)
