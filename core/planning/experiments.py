"""The few runs that best separate the rivals, break ties and narrow the intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, frozen
from ..base.notation import listed, product_text
from ..base.notice import Notice
from ..base.sample import Sample, Variable, log_inputs
from ..errors import InputError
from ..law.result import Law
from ..law.values import (
    Typed,
    beyond_text,
    check_names,
    in_own_unit,
    outside_ranges,
    shown_outputs,
    typed_value,
    zero_chances,
)
from .design import Pick, choose_runs, dimensionless_axes

if TYPE_CHECKING:
    import pandas as pd

_CANDIDATES = 4000
_MOST_RUNS = 200
_MOST_ROWS = 2000
# A product whose logarithm has a smaller standard deviation than this does not vary.
_STILL = 0.01


@dataclass(frozen=True, eq=False)
class Plan:
    """values: (runs, inputs) in `units`, the most telling run first. Constants are left out.

    predicted: (runs,) what the law expects, in the output's own unit, or its class.
    """

    names: tuple[str, ...]
    units: tuple[str, ...]
    values: Floats
    predicted: NDArray[Any]
    reasons: tuple[str, ...]
    summary: str
    notices: tuple[Notice, ...]

    def to_frame(self) -> "pd.DataFrame":
        """The runs under headers that `discover` and `predict` read."""
        import pandas as pd

        pairs = zip(self.names, self.units, strict=True)
        return pd.DataFrame(self.values, columns=[f"{n} [{u}]" if u else n for n, u in pairs])


def seen_ranges(law: Law) -> dict[str, tuple[float, float]]:
    """The lowest and highest value of each input that is no constant, in its own unit."""
    return {
        variable.name: (in_own_unit(low, variable), in_own_unit(high, variable))
        for variable, (low, high) in zip(law.inputs, law.input_ranges, strict=True)
        if variable.constant is None
    }


def propose_runs(
    law: Law,
    ranges: Mapping[str, tuple[Typed, Typed]] | None = None,
    *,
    count: int = 8,
    sample: Sample | None = None,
    seed: int = 0,
) -> Plan:
    """`ranges` gives what each input can reach; by default, the range that was seen.

    With the `sample` that the law was found on, the plan fills what that table lacks.
    """
    ranges = ranges or {}
    check_names(ranges, law.inputs)
    if not (isinstance(count, Integral) and 1 <= count <= _MOST_RUNS):
        raise InputError(f"The number of runs is {count}. Make it from 1 to {_MOST_RUNS}.")
    if sample is not None and sample.inputs != law.inputs:
        raise InputError("The table has other inputs than the law. Plan without the table.")
    random = np.random.default_rng(seed)
    # Runs at the ends of the ranges tell most about exponents, and those inside about the link.
    shares = random.uniform(size=(len(law.inputs), _CANDIDATES))
    shares = np.where(
        random.uniform(size=shares.shape) < random.uniform(size=_CANDIDATES), shares.round(), shares
    )
    ends = [
        _ends(ranges[v.name], v) if v.name in ranges else seen
        for v, seen in zip(law.inputs, law.input_ranges, strict=True)
    ]
    for part in law.model.differences:
        if part.beyond(np.array(ends[part.place])).any():
            raise InputError(f"In part of its range, {beyond_text(law, part)} Narrow the range.")
    x = np.column_stack([_levels(*each) for each in zip(law.inputs, ends, shares, strict=True)])
    logs = log_inputs(law.inputs, x)
    done = logs[:0] if sample is None else sample.thinned(_MOST_ROWS, seed).logs()
    with np.errstate(all="ignore"):
        picks = choose_runs(law, done, logs, count)
        chosen = [pick.candidate for pick in picks]
        zero = zero_chances(law, x[chosen]) > 0.5
        predicted = shown_outputs(np.where(zero, 0, law.model.predict(logs[chosen])), law.output)

    shown = [i for i, v in enumerate(law.inputs) if v.constant is None or v.name in ranges]
    values = np.column_stack([in_own_unit(x[chosen, i], law.inputs[i]) for i in shown])
    runs, (done, logs) = logs[chosen], map(law.model.magnitudes, (done, logs))
    ties = _still_axes(dimensionless_axes(law), done)
    lasting = _still_axes(ties if len(done) else dimensionless_axes(law), np.vstack([done, logs]))
    departures = (logs[chosen] - done.mean(axis=0)) @ ties.T @ ties if len(ties) else 0 * x[chosen]
    return Plan(
        names=tuple(law.inputs[i].name for i in shown),
        units=tuple(law.inputs[i].unit for i in shown),
        values=frozen(_significant(values, 12)),
        predicted=frozen(predicted),
        reasons=tuple(_reason(law, *each) for each in zip(picks, departures, strict=True)),
        summary=_summary(law, picks, len(ties) > len(lasting)),
        notices=_notices(law, runs, lasting),
    )


def _ends(given: tuple[Typed, Typed], variable: Variable) -> tuple[float, float]:
    if isinstance(given, str) or np.shape(given) != (2,):
        raise InputError(f"The range of {variable.name} is {given!r}. Give its two ends.")
    low, high = (typed_value(end, variable) for end in given)
    if low > high:
        raise InputError(
            f"The range of {variable.name} runs from {given[0]} down to {given[1]}. Swap its ends."
        )
    return low, high


def _levels(variable: Variable, ends: tuple[float, float], shares: Floats) -> Floats:
    """SI values at `shares` of the range, with few digits in the input's own unit."""
    low, high = ends
    if not variable.logged or low == 0:
        values = low + (high - low) * shares
    elif low < 0 < high:  # only its magnitude counts
        values = max(ends, key=abs) * 0.05 ** (1 - shares)
    else:
        values = low * (high / low) ** shares
    digits = 3 + int(np.log10(max(1.0, max(-low, high) / (high - low or np.inf))))
    own = in_own_unit(values, variable)
    short = _significant(own, digits)
    # A value that rounding has carried past an end goes one step back inside.
    step = 10 ** (np.floor(np.log10(np.abs(own) + 1e-300)) + 1 - digits)
    lowest, highest = _significant(in_own_unit(np.array(ends), variable), 12)
    short += step * (short < lowest) - step * (short > highest)
    return np.clip(short * variable.factor + variable.offset, low, high)


def _significant(values: Floats, digits: int) -> Floats:
    return np.reshape([float(f"{v:.{digits}g}") for v in values.ravel().tolist()], values.shape)


def _still_axes(axes: Floats, logs: Floats) -> Floats:
    """The directions among the (axes, inputs) along which the (rows, inputs) do not vary."""
    if not len(logs):
        return axes[:0]
    along = (logs - logs.mean(axis=0)) @ axes.T
    variances, directions = np.linalg.eigh(along.T @ along / len(logs))
    return directions[:, variances < _STILL**2].T @ axes


def _involved(law: Law, sizes: Floats, share: float) -> str:
    return listed(compress((v.name for v in law.inputs), sizes > share * sizes.max()))


def _reason(law: Law, pick: Pick, departure: Floats) -> str:
    reasons = []
    if pick.rival is not None:
        rival = law.rivals[pick.rival]
        answer = listed(product_text(g.written) for g in rival.groups) if rival.groups else ""
        if rival.scale.exponents != law.scale.exponents or not answer:
            answer += " with " * bool(answer) + f"the scale {product_text(rival.scale.written)}"
        reasons.append(f"tests the answer against {answer}")
    if np.linalg.norm(departure) > 10 * _STILL:
        reasons.append(f"breaks the tie among {_involved(law, np.abs(departure), 0.25)}")
    usual = "narrows the intervals of the exponents" if law.groups else "spreads the inputs widely"
    if law.classes and law.groups:
        usual = "lies near a boundary, where a run tells most"
    text = "; ".join(reasons) or usual
    return text[0].upper() + text[1:]


def _summary(law: Law, picks: list[Pick], unties: bool) -> str:
    aims = ["tell the answer from its rivals"] * any(pick.rival is not None for pick in picks)
    aims += ["vary independently what has only varied together"] * unties
    aims += ["show a law, if there is one" if law.verdict == "no_law" else "narrow the intervals"]
    runs = f"These {len(picks)} runs are" if picks[1:] else "This run is"
    return f"{runs} chosen to {listed(aims)}. Add the results to the table and find the law again."


def _notices(law: Law, logs: Floats, lasting: Floats) -> tuple[Notice, ...]:
    notices = []
    if len(lasting):
        names = _involved(law, np.linalg.norm(lasting, axis=0), 0.02)
        message = (
            f"Within these ranges a group of {names} keeps one value, so no run can show "
            "whether it matters. Widen the range of one of them."
        )
        notices.append(Notice("tie_remains", message))
    if outside_ranges(law, law.model.log_groups(logs)).any():
        message = "Some runs lie beyond the groups seen so far, so their predictions are rough."
        notices.append(Notice("outside_range", message))
    if derived := [f"{v.name} = {v.definition}" for v in law.inputs if v.definition]:
        message = f"Set the columns behind {listed(derived)} so that they give the planned values."
        notices.append(Notice("derived_inputs", message))
    return tuple(notices)
