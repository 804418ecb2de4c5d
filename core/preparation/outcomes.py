"""An output that is an outcome: words, or a number with two values."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ..base.arrays import Floats
from ..base.dimension import Dimension
from ..base.notation import listed
from ..base.notice import Notice
from ..base.sample import Sample, Variable
from ..reading import Column
from ..reading.cells import is_gap
from .measures import Measure
from .problem import Refusal

MOST_CLASSES = 12
# With fewer rows than this, a class has a region but hardly a boundary.
FEW_ROWS = 5
_OUTCOME = re.compile(
    r"outcome|regime|pattern|class|result|mode|state|status|behaviou?r|phase|type of flow|\?$|\*$",
    re.IGNORECASE,
)
_ANSWERS = ({"yes", "no"}, {"y", "n"}, {"true", "false"}, {"pass", "fail"})


def is_default_output(words: Column, numbers: Sequence[Column]) -> bool:
    """Whether a last column of words is the output, rather than the last of the `numbers`.

    It is where that never varies. It is too where the words are named like an outcome, unless the
    other numbers explain the last one, as they would a result.
    """
    if words.kind != "text" or not numbers or not 1 < len(_spellings(words)[1]) <= MOST_CLASSES:
        return False
    last = numbers[-1].values
    distinct = len(np.unique(last[np.isfinite(last)]))
    if distinct == 1:
        return True
    if not (_OUTCOME.search(words.name) or set(_spellings(words)[1]) in _ANSWERS):
        return False
    return distinct <= min(len(last) / 4, MOST_CLASSES) or not _is_explained(numbers)


def _is_explained(numbers: Sequence[Column]) -> bool:
    """Whether a plane through the ranks takes more of the last column than chance would."""
    values = np.column_stack([each.values[:: 1 + len(each.values) // 2000] for each in numbers])
    ranks = values[np.isfinite(values).all(axis=1)].argsort(axis=0).argsort(axis=0) + 0.0
    if len(ranks) < 4 * len(numbers):
        return True
    ranks -= ranks.mean(axis=0)
    varying = ranks[:, :-1][:, np.nanmin(values, axis=0)[:-1] < np.nanmax(values, axis=0)[:-1]]
    fitted = varying @ np.linalg.lstsq(varying, ranks[:, -1], rcond=None)[0]
    return bool(fitted.var() > (0.1 + 3 * len(numbers) / len(ranks)) * ranks[:, -1].var())


def as_outcome(measure: Measure, column: Column) -> Measure:
    """The output with each row's place among its classes, if it is an outcome."""
    if column.kind == "text":
        return _of_words(column)
    if column.kind != "number" or measure.refusals or len(column.cell_units) > 1:
        return measure
    values = column.values
    numbers = np.array([np.nanmin(values), np.nanmax(values)])
    if not numbers[0] < numbers[1] or ((values > numbers[0]) & (values < numbers[1])).any():
        return measure
    names = tuple(np.format_float_positional(each + 0.0, trim="-") for each in numbers)
    variable = Variable(
        column.name, Dimension(), measure.unit or "", classes=names, numbers=(*numbers.tolist(),)
    )
    outcome = _measure(variable, np.where(np.isnan(values), np.nan, values > numbers[0]))
    outcome.note(
        "outcome",
        f"{column.name} takes only the values {listed(names)}, so it is taken as an outcome.",
    )
    return outcome


def _measure(variable: Variable, codes: Floats) -> Measure:
    words = f"an outcome: {listed(variable.classes, 'or')}"
    return Measure(variable.name, codes, variable=variable, unit=variable.unit or None, words=words)


def _spellings(column: Column) -> tuple[Floats, dict[str, Counter[str]]]:
    """Each row's place among the classes, NaN for a gap; and how often each is spelled how."""
    assert column.text is not None
    encoded = pc.dictionary_encode(pc.fill_null(column.text, ""))
    words, places = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    # "None" is a regime like any other, as in "none, slight, severe".
    keys = ["" if is_gap(w) and w.strip().lower() != "none" else _key(w) for w in words]
    spellings: dict[str, Counter[str]] = {key: Counter() for key in sorted(set(keys) - {""})}
    for key, word, count in zip(keys, words, np.bincount(places).tolist(), strict=True):
        spellings.get(key, Counter())[word] += count
    order = {key: place for place, key in enumerate(spellings)}
    return np.array([order.get(key, np.nan) for key in keys], dtype=float)[places], spellings


def _key(word: str) -> str:
    return "".join(word.casefold().split())


def _of_words(column: Column) -> Measure:
    codes, spellings = _spellings(column)
    usual = (min(each, key=lambda word: (-each[word], word)) for each in spellings.values())
    names = tuple(" ".join(word.split()) for word in usual)
    if len(names) > MOST_CLASSES:
        measure = Measure(column.name, column.values, kind="text")
        kind = "identifiers" if len(names) > len(codes) / 2 else "too many kinds"
        measure.refuse(
            "too_many_classes",
            f"{column.name} holds {len(names):,} different words, such as '{names[0][:40]}'. "
            f"Those are {kind}: an outcome has at most {MOST_CLASSES} classes. Merge some, or "
            "choose another output.",
        )
        return measure
    measure = _measure(Variable(column.name, Dimension(), classes=names), codes)
    merged = [
        f"{listed(repr(word[:40]) for word in sorted(each))} as '{name[:40]}'"
        for name, each in zip(names, spellings.values(), strict=True)
        if len(each) > 1
    ]
    if merged:
        measure.note(
            "classes_merged",
            f"In {column.name}, labels that differ only in case or spacing were taken as one "
            f"class: {'; '.join(merged)}.",
        )
    return measure


def with_classes_in_use(sample: Sample) -> Sample:
    """Without the classes that have no row in use, and with a word on those that have few."""
    output, counts = sample.output, np.bincount(sample.y.astype(int))
    present, codes = np.unique(sample.y.astype(int), return_inverse=True)
    output = replace(
        output,
        classes=tuple(output.classes[i] for i in present),
        numbers=tuple(output.numbers[i] for i in present if output.numbers),
    )
    pairs = zip(output.classes, counts[present].tolist(), strict=True)
    few = [f"'{name[:40]}' ({count})" for name, count in pairs if count < FEW_ROWS]
    notices = sample.notices
    if few:
        message = (
            f"In {output.name}, too few rows have {listed(few)} to place a boundary. Add rows, "
            "merge such a class with another, or check its spelling."
        )
        notices += (Notice("rare_class", message),)
    return replace(sample, output=output, y=codes.astype(float), notices=notices)


def check_outcome(sample: Sample, offsets: Sequence[str]) -> list[Refusal]:
    name, classes = sample.output.name, sample.output.classes
    if len(classes) == 1:
        message = (
            f"{name} is '{classes[0][:40]}' in every row in use, so there is no boundary to find. "
            "Add rows with another outcome, or choose another output."
        )
        return [Refusal("constant_output", message)]
    if len(sample.y) < 2 * len(classes):
        message = (
            f"{name} has {len(classes)} different words in {len(sample.y)} rows, so they are "
            "identifiers rather than classes. Choose another output, or add rows."
        )
        return [Refusal("too_many_classes", message)]
    if name in offsets:
        message = f"{name} is an outcome, which has no origin. Take it out of the offsets."
        return [Refusal("offset_unusable", message)]
    return []
