"""An answer's groups and scale as a user reads them: turned, ordered, named, with intervals."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import plain_number
from ..law.parts import Group, Scale
from ..names import name_group
from ..search.whitening import Frame
from .answer import Answer
from .estimate import Estimate
from .ridge import Chart


def arranged(frame: Frame, answer: Answer) -> Answer:
    """The strongest group first, each the usual way up, whatever the order of the columns.

    That is the classical way; else with the input that was swept on top; else the way that raises
    the output. With the unit basis, gamma starts positive.
    """
    if not len(answer.groups):
        return answer
    fit = answer.fit
    ridge = fit.ridge.moved(shift=(answer.scale - frame.reference) @ frame.from_exponents)
    chart = Chart(fit.target, fit.ridge, turn=False, slide=False)
    values = chart.predict(chart.start)
    slopes = chart.sensitivity(chart.start)
    regauged = np.outer(
        ridge.tilt - fit.ridge.tilt, values / chart.gain if fit.target.signed else 1
    )
    slopes = (slopes + regauged) * chart.gain
    slopes = (ridge.span @ frame.to_exponents @ np.linalg.pinv(answer.groups)).T @ slopes
    strengths = np.abs(slopes).mean(axis=1) * (frame.logs @ answer.groups.T).std(axis=0)
    order = np.argsort(-strengths, kind="stable")
    groups = [
        answer.groups[i] * _sign(frame, answer.groups[i], answer.exact[i], slopes[i].mean()) + 0.0
        for i in order
    ]
    return replace(answer, groups=np.array(groups), exact=tuple(answer.exact[i] for i in order))


def _sign(frame: Frame, exponents: Floats, exact: bool, slope: float) -> float:
    if np.count_nonzero(exponents) == 1:
        return float(np.sign(exponents.sum()))
    if frame.basis.kind == "unit":
        gamma = frame.basis.gamma_of(exponents)
        return float(np.sign(gamma[np.argmax(np.abs(gamma) > 0.1 * np.abs(gamma).max())]))
    named = name_group(_whole(frame, exponents), frame.sample.inputs) if exact else None
    if named:
        return float(named.sign)
    swings = exponents * frame.logs.std(axis=0)
    if max(swings.max(), -swings.min()) > 1.3 * min(swings.max(), -swings.min()):
        return float(np.sign(swings.max() + swings.min()))
    return float(np.sign(slope) or 1.0)


def group_of(frame: Frame, exponents: Floats, exact: bool, estimate: Estimate | None) -> Group:
    gamma = frame.basis.gamma_of(exponents)
    whole = bool(exact and np.array_equal(exponents, exponents.round()))
    named = name_group(_whole(frame, exponents), frame.sample.inputs) if whole else None
    group = Group(
        exponents=_by_name(frame, exponents),
        exact=bool(exact),
        name=named.name if named else None,
        gamma=tuple(_simple(value) if exact else float(value) for value in gamma),
    )
    if estimate is None:
        return group
    values = np.where(exact & (estimate.half_widths >= 1e-10), estimate.values, exponents)
    return replace(
        group,
        estimate=dict(zip(frame.sample.names, values.tolist(), strict=True)),
        interval=_intervals(frame, estimate, values),
    )


def scale_of_answer(frame: Frame, answer: Answer, estimate: Estimate | None) -> Scale:
    interval = _intervals(frame, estimate, answer.scale) if estimate else {}
    return Scale(_by_name(frame, answer.scale), answer.scale_exact, interval)


def _intervals(frame: Frame, estimate: Estimate, shown: Floats) -> dict[str, tuple[float, float]]:
    """Each holds the value shown; an exponent that is held has no width."""
    half = estimate.half_widths
    lower = np.minimum(estimate.values - half, shown)
    upper = np.maximum(estimate.values + half, shown)
    held = half < 1e-10
    lower[held] = upper[held] = shown[held]
    ends = zip(lower.tolist(), upper.tolist(), strict=True)
    return dict(zip(frame.sample.names, ends, strict=True))


def _by_name(frame: Frame, exponents: Floats) -> dict[str, int | float]:
    pairs = zip(frame.sample.names, exponents, strict=True)
    return {name: plain_number(float(value)) for name, value in pairs if value}


def _whole(frame: Frame, exponents: Floats) -> dict[str, int]:
    return {name: round(value) for name, value in _by_name(frame, exponents).items()}


def _simple(value: float) -> int | float:
    """Clears the rounding error of a division whose true result is a simple fraction."""
    fraction = Fraction(value).limit_denominator(10_000)
    return plain_number(fraction) if abs(fraction - value) < 1e-12 else float(value)
