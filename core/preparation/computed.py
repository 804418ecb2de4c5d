"""Columns that were computed from other columns, and so are not independent measurements."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.notation import listed, name_text, product_text
from ..base.notice import Notice
from ..base.sample import Sample, Variable

_MOST_ROWS = 300
# A tie must hold for this many more distinct rows than it has coefficients. Any property of three
# materials is a product of powers of two others.
_SPARE_ROWS = 4
# However coarse the digits, a tie leaves at most this share of a column's spread unexplained.
_LOOSEST = 0.01
# Rows are distinct if they differ by about this share of a column's spread.
_CELL = 0.25


class _Tie(NamedTuple):
    """Column `column` is a constant plus a weighted sum of others.

    `alike` are columns that could stand in for some of those, since they vary together.
    """

    column: int
    weights: dict[int, float]
    alike: frozenset[int]


def computed_columns(sample: Sample) -> tuple[Notice, ...]:
    """Notices of inputs that are products of powers, sums or differences of other columns."""
    sample = sample.thinned(_MOST_ROWS)
    variables, values = (*sample.inputs, sample.output), np.column_stack([sample.x, sample.y])
    output, levels = len(sample.inputs), (np.diff(np.sort(values, axis=0), axis=0) != 0).sum(axis=0)
    # A tie is laid to its last column: a computed one is often dimensionless, with many values.
    varying = sorted(
        np.flatnonzero(np.ptp(values, axis=0) > 1e-9 * np.abs(values).max(axis=0)).tolist(),
        key=lambda i: (i == output, levels[i] > 0.9 * len(values), not variables[i].dimension),
    )
    with np.errstate(all="ignore"):
        logs, steps = np.log(np.abs(values)), _last_digits(variables, values)
        relative_steps = np.minimum(steps / np.abs(values), 0.02)
    logged = [i for i in varying if np.isfinite(logs[:, i]).all()]
    products = list(_ties(logs, relative_steps, logged))
    features = np.where(np.isfinite(logs).all(axis=0), logs, values)
    inputs = [i for i in varying if i != output]
    relations = [(tie, _product_relation(tie, variables)) for tie in products]
    told = {frozenset({tie.column, *tie.weights}) for tie in products}
    for dimension in dict.fromkeys(variables[i].dimension for i in varying):
        for tie in _ties(
            values, steps, [i for i in varying if variables[i].dimension == dimension]
        ):
            is_sum = all(abs(2 * w - round(2 * w)) < 0.02 < abs(w) for w in tie.weights.values())
            if is_sum and frozenset({tie.column, *tie.weights}) not in told:
                relations.append((tie, _sum_relation(tie, variables)))
    notices = (
        _with_output(tie, text, variables, features, inputs)
        if tie.column == output
        else _among_inputs(text)
        for tie, text in relations
    )
    return tuple(notice for notice in notices if notice)


def _last_digits(variables: Sequence[Variable], values: Floats) -> Floats:
    """(rows, columns) the SI worth of each value's last digit, as it stood in the file."""
    factors = np.array([variable.factor for variable in variables])
    written = np.abs((values - [variable.offset for variable in variables]) / factors)
    decade = 10 ** np.floor(np.log10(written))
    steps = np.zeros_like(values)
    for digits in range(7, -1, -1):
        count = written / decade * 10**digits
        steps = np.where(np.abs(count - count.round()) < 1e-6, decade / 10**digits, steps)
    return steps * np.abs(factors)


def _ties(values: Floats, steps: Floats, order: list[int]) -> Iterator[_Tie]:
    """The columns of `order` that the columns before them give to within rounding."""
    if len(order) < 2:
        return
    centred = values[:, order] - values[:, order].mean(axis=0)
    largest = np.abs(centred).max(axis=0)
    order = [i for i, size in zip(order, largest, strict=True) if size > 0]
    centred, largest = centred[:, largest > 0], largest[largest > 0]
    spreads = largest * (centred / largest).std(axis=0)
    rounding = np.sqrt(np.mean((steps[:, order] / spreads) ** 2, axis=0) / 12)
    # Regressions among the columns are the same among those of the triangle, which is small.
    columns = np.asarray(np.linalg.qr(centred / spreads / np.sqrt(len(values)), mode="r"))
    independent: list[int] = []
    families: list[set[int]] = []
    for place in range(len(order)):
        weights, left = _regression(columns, independent, place)
        if left > _LOOSEST:
            independent.append(place)
            continue
        used = _needed(columns, independent, place, max(1.5 * left, 1e-7))
        weights, left = _regression(columns, used, place)
        members = [order[i] for i in (*used, place)]
        # Properties that drift with the temperature are still those of a few materials.
        cells = np.round(centred[:, [*used, place]] / spreads[[*used, place]] / _CELL)
        if len(np.unique(cells, axis=0)) < len(members) + _SPARE_ROWS:
            families.append(set(members))
        elif left > 1e-6 + 3 * np.hypot(rounding[place], np.linalg.norm(weights * rounding[used])):
            independent.append(place)
        else:
            alike = {i for family in families if family.intersection(members) for i in family}
            true_weights = (weights * spreads[place] / spreads[used]).tolist()
            yield _Tie(
                order[place], dict(zip(members, true_weights, strict=False)), frozenset(alike)
            )


def _regression(columns: Floats, given: list[int], wanted: int) -> tuple[Floats, float]:
    weights = np.linalg.lstsq(columns[:, given], columns[:, wanted], rcond=None)[0]
    return weights, float(np.linalg.norm(columns[:, wanted] - columns[:, given] @ weights))


def _needed(columns: Floats, given: list[int], wanted: int, allowed: float) -> list[int]:
    weights = _regression(columns, given, wanted)[0]
    for _, column in sorted(zip(np.abs(weights), given, strict=True)):
        others = [other for other in given if other != column]
        if _regression(columns, others, wanted)[1] > allowed:
            break
        given = others
    return given


def _product_relation(tie: _Tie, variables: Sequence[Variable]) -> str:
    name = variables[tie.column].name
    if tie.alike:
        sources = listed(variables[i].name for i in sorted(tie.alike.union(tie.weights)))
        return f"{name} is a product of powers of {sources}"
    powers = {}
    for i, weight in sorted(tie.weights.items()):
        simple = round(12 * weight) / 12
        powers[variables[i].name] = simple if abs(simple - weight) < 0.01 * abs(weight) else weight
    return f"{name} is proportional to {product_text(powers)}"


def _with_output(
    tie: _Tie, relation: str, variables: Sequence[Variable], logs: Floats, inputs: list[int]
) -> Notice | None:
    """The tie is either a noise-free law, or the definition of an input."""
    sources = sorted(tie.alike.union(tie.weights))
    # An experimenter sets the inputs freely. One that follows the others is a result.
    shares = {i: _share_explained(logs, i, inputs, tie) for i in tie.weights if i not in tie.alike}
    suspect = max(shares, key=shares.__getitem__, default=None)
    if suspect is not None and shares[suspect] > 0.5:
        return _from_output(variables[suspect].name, relation)
    if (
        len(sources) == 1 < len(inputs)
        and variables[sources[0]].dimension == variables[-1].dimension
    ):
        return _from_output(variables[sources[0]].name, relation)
    if len(sources) == len(inputs):
        return None
    return Notice(
        "exact_relation",
        f"To the rounding of the table, {relation}. That is usual for computed data. "
        "If one of those inputs was worked out from the output, leave it out.",
    )


def _share_explained(logs: Floats, column: int, inputs: list[int], tie: _Tie) -> float:
    """The share of what the tie's other inputs leave of a column, that the rest explain."""
    left = []
    for given in (tie.weights, inputs):
        design = np.column_stack([np.ones(len(logs)), logs[:, [i for i in given if i != column]]])
        weights, _, rank, _ = np.linalg.lstsq(design, logs[:, column], rcond=1e-9)
        if len(logs) - rank < 2 * _SPARE_ROWS:
            return 0.0
        left.append(np.sum((logs[:, column] - design @ weights) ** 2) / (len(logs) - rank))
    # With nothing left, the column is tied to other inputs, and has a notice of its own.
    return 0.0 if left[1] < 1e-5 * left[0] else float(1 - left[1] / left[0])


def _sum_relation(tie: _Tie, variables: Sequence[Variable]) -> str:
    text = ""
    for i, weight in sorted(tie.weights.items(), key=lambda item: item[1] < 0):
        size = round(2 * abs(weight)) / 2
        text += (" - " if weight < 0 else " + ") + (f"{size:g}*" if size != 1 else "")
        text += name_text(variables[i].name)
    text = text.removeprefix(" + ").strip()
    return f"{variables[tie.column].name} equals {text}, or differs from it by a constant"


def _among_inputs(relation: str) -> Notice:
    return Notice(
        "computed_column",
        f"To the rounding of the table, {relation}. One of these columns seems to be computed "
        "from the others, so the data cannot tell their effects apart. Leave it out of the inputs.",
    )


def _from_output(name: str, relation: str) -> Notice:
    return Notice(
        "computed_column",
        f"{name} seems to hold the output itself: to the rounding of the table, {relation}. "
        "If so, a law that uses it only repeats that definition. Leave it out of the inputs.",
    )
