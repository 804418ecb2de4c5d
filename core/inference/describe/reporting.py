"""An answer's groups and scale as a user reads them: turned, ordered, named, with intervals."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import mul

import numpy as np

from ...algebra.lattice import form_price, whole_vector
from ...algebra.spans import leading_columns, on_columns
from ...base.arrays import Floats, Integers
from ...base.dimension import plain_number
from ...law.parts import Correction, Group, Scale
from ...names import name_group
from ...names.governing import governing_numbers
from ...search.whitening import WhitenedData
from ...units.missing import usually_held
from .. import rules
from ..candidates.candidate import Candidate
from ..candidates.estimate import Estimate
from ..candidates.prices import scale_of, with_output
from ..candidates.signed import with_difference_apart

# Among equivalent scales: the price of one that leaves the scaled output e times as spread, and
# the worth of one that makes it a classical number, such as a drag coefficient.
_FLATNESS, _FAMILIAR = 4.5, 3.0


def arranged(answer: Candidate) -> Candidate:
    """The same law in its plainest form: the strongest group first, each the usual way up.

    That is the classical way; else with the input that was swept on top; else the way that raises
    the output. With the unit basis, gamma starts positive.
    """
    data = answer.data
    if not len(answer.groups):
        return answer
    if all(answer.exact):
        answer = replace(answer, groups=answer.space.prices.cheapest(answer.groups)[0])
    if data.free_scale and answer.scale_exact and data.basis.kind != "unit":
        answer = replace(answer, scale=_plainest_scale(answer))
    answer = with_difference_apart(data, _in_numbers(answer))
    slopes = answer.fit.slopes[:-1] - np.outer(answer.scale, answer.fit.slopes[-1])
    if data.classes:  # A margin rises towards its own class. Take the way towards the last one.
        slopes = slopes * np.where(data.members[-1], 1, -1)
    slopes = np.linalg.pinv(answer.groups).T @ slopes
    strengths = np.abs(slopes).mean(axis=1) * (data.logs @ answer.groups.T).std(axis=0)
    order = np.argsort(-strengths, kind="stable")
    groups = [
        answer.groups[i] * _sign(data, answer.groups[i], answer.exact[i], slopes[i].mean()) + 0.0
        for i in order
    ]
    return replace(answer, groups=np.array(groups), exact=tuple(answer.exact[i] for i in order))


def _in_numbers(answer: Candidate) -> Candidate:
    """With the classical numbers of the law as its groups and its scale, as far as they can be."""
    data, variables = answer.data, (*answer.data.sample.inputs, answer.data.sample.output)
    if not (all(answer.exact) and answer.scale_exact) or data.basis.kind == "unit":
        return answer
    rows = np.vstack([with_output(answer.groups), whole_vector(np.append(-answer.scale, 1))])
    if data.basis.lifted and data.unclosed(rows).any():
        return answer
    own, names = answer.space.prices.own, [each.name for each in variables]
    numbers = governing_numbers(variables, rows.astype(float), own)
    named = [
        row in own.tolist() or name_group(dict(zip(names, row, strict=True)), variables)
        for row in numbers.tolist()
    ]
    if not any(named):
        return answer
    # Each group gets one number to itself, the longest first, and so takes it out of the scale.
    basis = np.array([numbers[0], *sorted(numbers[1:], key=lambda row: -np.count_nonzero(row))])
    powers = rows @ np.linalg.pinv(basis)
    columns = leading_columns(powers[:-1], 1e-6)
    groups = on_columns(powers[:-1], columns)
    scaled = powers[-1] - powers[-1, columns] @ groups
    whole = np.array([whole_vector(row.round(12)) for row in np.vstack([groups, scaled]) @ basis])
    answer = replace(answer, groups=whole[:-1, :-1].astype(float))
    if data.free_scale and named[0] and not data.classes:
        return replace(answer, scale=scale_of(whole[-1]))
    return answer


def _plainest_scale(answer: Candidate) -> Floats:
    """Among those that differ by the exact groups, one that is short and leaves a flat curve."""
    data, own = answer.data, whole_vector(np.append(answer.scale, -1))
    exact = with_output(answer.groups[list(answer.exact)])
    vectors = answer.space.prices.within(np.vstack([exact, own]))
    vectors = vectors[vectors[:, -1] != 0]
    rows = np.flatnonzero(data.sample.y)[:300]
    scaled = np.log(np.abs(data.sample.y[rows])) - scale_of(vectors) @ data.logs[rows].T
    spreads = np.abs(scaled - scaled.mean(axis=1, keepdims=True)).mean(axis=1)
    prices = form_price(vectors) + _FLATNESS * np.log(spreads + 0.1)
    prices += rules.TERM_PRICE * data.unclosed(vectors)
    best = np.argsort(prices.round(6), kind="stable")[:6]
    return scale_of(vectors[min(best, key=lambda i: prices[i] - _worth(data, vectors[i]))])


def _worth(data: WhitenedData, vector: Integers) -> float:
    """That of a classical number, and of a scale that lacks only a constant that is often held.

    It is three times as much where that is a density, which every material has.
    """
    variables = (*data.sample.inputs, data.sample.output)
    pairs = [(each, int(e)) for each, e in zip(variables, vector, strict=True) if e]
    if not data.unclosed(vector):
        return _FAMILIAR * (name_group({each.name: e for each, e in pairs}, variables) is not None)
    lacking = reduce(mul, (each.dimension ** Fraction(e, int(vector[-1])) for each, e in pairs))
    names = [part.name for part in usually_held() if part.dimension == lacking]
    return _FAMILIAR * (3 if "density" in names else len(names[:1]))


def _sign(data: WhitenedData, exponents: Floats, exact: bool, slope: float) -> float:
    if data.signed is not None and exponents[data.signed]:
        return 1.0
    if np.count_nonzero(exponents) == 1:
        return float(np.sign(exponents.sum()))
    if data.basis.kind == "unit":
        gamma = data.basis.gamma_of(exponents)
        return float(np.sign(gamma[np.argmax(np.abs(gamma) > 0.1 * np.abs(gamma).max())]))
    named = name_group(_whole(data, exponents), data.sample.inputs) if exact else None
    if named:
        return float(named.sign)
    swings = exponents * data.logs.std(axis=0)
    if max(swings.max(), -swings.min()) > 1.3 * min(swings.max(), -swings.min()):
        return float(np.sign(swings.max() + swings.min()))
    return float(np.sign(slope) or 1.0)


def group_of(
    data: WhitenedData, exponents: Floats, exact: bool, estimate: Estimate | None
) -> Group:
    gamma = data.basis.gamma_of(exponents)
    whole = bool(exact and np.array_equal(exponents, exponents.round()))
    named = name_group(_whole(data, exponents), data.sample.inputs) if whole else None
    group = Group(
        exponents=_by_name(data, exponents),
        exact=bool(exact),
        name=named.name if named else None,
        gamma=tuple(_simple(value) if exact else float(value) for value in gamma),
    )
    if estimate is None:
        return group
    values = np.where(exact & (estimate.half_widths >= 1e-10), estimate.values, exponents)
    return replace(
        group,
        estimate=dict(zip(data.whole.names, values[data.places].tolist(), strict=True)),
        interval=_intervals(data, estimate, values),
    )


def correction_of(data: WhitenedData, exponents: Floats, effect: float) -> Correction:
    group = group_of(data, exponents * _sign(data, exponents, True, 1.0) + 0.0, True, None)
    return Correction(group.exponents, group.name, effect)


def scale_of_answer(data: WhitenedData, answer: Candidate, estimate: Estimate | None) -> Scale:
    interval = _intervals(data, estimate, answer.scale) if estimate else {}
    return Scale(_by_name(data, answer.scale), answer.scale_exact, interval)


def _intervals(
    data: WhitenedData, estimate: Estimate, shown: Floats
) -> dict[str, tuple[float, float]]:
    """An exponent that is held has no width, and the value that is `shown`."""
    half = estimate.half_widths
    lower, upper = estimate.values - half, estimate.values + half
    held = half < 1e-10
    lower[held] = upper[held] = shown[held]
    ends = zip(lower[data.places].tolist(), upper[data.places].tolist(), strict=True)
    return dict(zip(data.whole.names, ends, strict=True))


def _by_name(data: WhitenedData, exponents: Floats) -> dict[str, int | float]:
    pairs = zip(data.whole.names, exponents[data.places], strict=True)
    return {name: plain_number(float(value)) for name, value in pairs if value}


def _whole(data: WhitenedData, exponents: Floats) -> dict[str, int]:
    return {name: round(value) for name, value in _by_name(data, exponents).items()}


def _simple(value: float) -> int | float:
    """Clears the rounding error of a division whose true result is a simple fraction."""
    fraction = Fraction(value).limit_denominator(10_000)
    return plain_number(fraction) if abs(fraction - value) < 1e-12 else float(value)
