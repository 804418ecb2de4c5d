"""The next few runs: among those that can be done, the ones that leave the least error."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.arrays import Floats, frozen
from ..base.notation import listed, number_text
from ..base.notice import Notice
from ..base.sample import Label, Sample, log_inputs
from ..errors import InputError
from ..inference import rules
from ..law.result import Law
from ..law.values import in_own_unit, number_values, shown_outputs, used_inputs, zero_chances
from ..preparation.new_rows import needed_columns
from ..reading.stacking import PLAN_NOTE
from .design import choose_runs, rival_gaps
from .feasible import feasible_runs, settings_of
from .limits import Limits, numbers_of
from .ranges import TypedRange, header, tidy

_MOST_RUNS, _MOST_ROWS = 200, 5000
# A run tells a rival from the law if they differ by this many standard deviations there.
_TELLING = 2.0


@dataclass(frozen=True, eq=False)
class Plan:
    """values: (runs, settings) in `units`, the most telling run first. Constants are left out.

    predicted: (runs,) what the law expects, in the output's own unit, or its class.
    words: the text columns of the runs, such as the fluid's name.
    sheet: the runs in the table's own columns, with an empty one for each result.
    numbers, numbers_seen: for the runs and for the table's rows, the governing numbers (or else
        the inputs) and then the output.
    """

    names: tuple[str, ...]
    units: tuple[str, ...]
    values: Floats
    predicted: NDArray[Any]
    reasons: tuple[str, ...]
    summary: str
    notices: tuple[Notice, ...]
    words: pd.DataFrame
    sheet: pd.DataFrame
    numbers: pd.DataFrame
    numbers_seen: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """The runs under headers that `discover` and `predict` read."""
        headers = [f"{n} [{u}]" if u else n for n, u in zip(self.names, self.units, strict=True)]
        return self.words.join(pd.DataFrame(self.values, columns=headers))


def seen_ranges(law: Law) -> dict[str, tuple[float, float]]:
    """The lowest and highest value of each input that is no constant, in its own unit."""
    return {
        variable.name: (in_own_unit(low, variable), in_own_unit(high, variable))
        for variable, (low, high) in zip(law.inputs, law.input_ranges, strict=True)
        if variable.constant is None
    }


@np.errstate(all="ignore")
def propose_runs(
    law: Law,
    ranges: Mapping[str, TypedRange] | None = None,
    *,
    count: int = 8,
    sample: Sample | None = None,
    seed: int = 0,
    levels: Any = None,
    limits: Limits | None = None,
) -> Plan:
    """The runs that leave the least expected error over all that can be done.

    Args:
        law: the law found so far.
        ranges: what a knob can reach, such as {"U": (1, 5)}; by default, the range that was seen.
        count: how many runs.
        sample: the law's table. The plan keeps to its materials, and fills what it lacks.
        seed: the same seed gives the same runs.
        levels: fixed steps, such as {"D": [8, 12, 20]}; or a table with a row for each material
            that could be had; or a list of those.
        limits: such as {"Re": (4000, None)} or ["Re > 4000", "L/D > 50"].
    """
    if not (isinstance(count, Integral) and 1 <= count <= _MOST_RUNS):
        raise InputError(f"The number of runs is {count}. Make it from 1 to {_MOST_RUNS}.")
    if sample is not None and sample.inputs != law.inputs:
        raise InputError("The table has other inputs than the law. Plan without the table.")
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"The seed is {seed}. Give a whole number that is not negative.")
    rows = sample and sample.thinned(_MOST_ROWS, seed)
    offer = feasible_runs(law, rows, ranges or {}, levels, limits or (), seed)
    done, outputs = (rows.x, rows.y) if rows else (offer.x[:0], np.zeros(0))
    offered = log_inputs(law.inputs, offer.x)
    chosen = choose_runs(law, log_inputs(law.inputs, done), offered, offer.even, count)

    runs, x = offer.runs.iloc[chosen].reset_index(drop=True), offer.x[chosen]
    shown = [each for each in settings_of(law).values() if each.name in runs]
    runs = runs.assign(**{each.name: tidy(runs[each.name].to_numpy()) for each in shown})
    words = runs.drop(columns=[each.name for each in shown])
    labels = [Label(name, tuple(words[name]), np.arange(count)) for name in words]
    expected = law.model.predict(offered[chosen], law.model.factors(labels))
    expected = np.where(zero_chances(law, x) > 0.5, 0, expected)
    numbers, seen = _numbers(law, x, expected), _numbers(law, done, outputs)
    reasons = tuple(_reasons(law, done, x, numbers))
    # A derived input is no column of the table, so its sources stand in the sheet.
    derived = [each for each in shown if each.definition]
    notes = [
        "".join(f"{header(each)} = {runs[each.name][run]:g}. " for each in derived) + reason
        for run, reason in enumerate(reasons)
    ]
    cells = {header(v): runs.get(v.name, np.nan) for v in needed_columns([*law.inputs, law.output])}
    return Plan(
        names=tuple(each.name for each in shown),
        units=tuple(each.unit for each in shown),
        values=frozen(runs[[each.name for each in shown]].to_numpy()),
        predicted=frozen(shown_outputs(expected, law.output)),
        reasons=reasons,
        summary=_summary(offer.together),
        notices=(*offer.notices, *_notices(law, sample, numbers), *_lasting_rivals(law, offer.x)),
        words=words,
        sheet=words.assign(**{PLAN_NOTE: notes}, **cells),
        numbers=numbers,
        numbers_seen=seen,
    )


def _numbers(law: Law, x: Floats, outputs: Floats) -> pd.DataFrame:
    """The governing numbers of (runs, inputs) SI values, or else the inputs; then the output."""
    inputs = zip(law.inputs, x.T, law.input_ranges, strict=True)
    columns = {each.symbol: number_values(law, law.inputs, each, x) for each in numbers_of(law)}
    columns = columns or {v.name: in_own_unit(c, v) for v, c, (a, b) in inputs if a < b}
    return pd.DataFrame(columns | {header(law.output): shown_outputs(outputs, law.output)})


def _rival_texts(law: Law) -> list[str]:
    """As the comparison table has them. A law of an earlier format has no such table."""
    texts = [each.text for each in law.candidates if each.rival]
    return texts or [f"rival {place + 1}" for place in range(len(law.rivals))]


def _beyond(law: Law, numbers: pd.DataFrame) -> list[str]:
    """The governing numbers that these runs take beyond the table's range by over 1 %."""
    seen = {each.symbol: each.range for each in numbers_of(law) if each.range}
    nearest = {name: numbers[name].clip(*ends) for name, ends in seen.items()}
    return [name for name in seen if not np.allclose(numbers[name], nearest[name], 0.01, 0)]


def _reasons(law: Law, done: Floats, x: Floats, numbers: pd.DataFrame) -> Iterator[str]:
    """For each run: where it lies, and what it does there."""
    gaps = np.abs(rival_gaps(law, log_inputs(law.inputs, x)))
    for run, row in enumerate(numbers.iloc[:, :-1].to_dict("records")):
        aims = [f"takes {name} beyond the table" for name in _beyond(law, numbers.iloc[[run]])]
        if gaps[run].max(initial=0) > _TELLING:
            rival, gap = _rival_texts(law)[gaps[run].argmax()], number_text(gaps[run].max(), 2)
            aims.append(f"tells the law from {rival}, which differs by {gap} times the scatter")
        if np.isclose(np.vstack([done, x[:run]]), x[run], atol=0).all(axis=1).any():
            aims.append("repeats a run, to average its scatter")
        place = listed(f"{name} = {number_text(value)}" for name, value in row.items())
        yield f"At {place}, it {listed(aims) if aims else 'tests a weakly known part of the law'}."


def _summary(together: list[str]) -> str:
    text = "Of the runs that can be done, these should leave the least error."
    if together:
        text += f" They keep {listed(together)} as the table's rows have them."
    return f"{text} Fill in the sheet, and find the law again from both tables."


def _possible_results(law: Law, sample: Sample | None) -> list[str]:
    """The knobs that the law does not use, and that a power law of the others nearly gives."""
    if sample is None:
        return []
    logs = sample.thinned(_MOST_ROWS).logs()
    follows = _own_spreads(logs) < rules.HELD_SHARE * logs.std(axis=0)
    is_knob = [len(np.unique(column)) > len(column) / 2 for column in logs.T]
    flags = follows & is_knob & ~used_inputs(law)
    return [each.name for each in compress(law.inputs, flags) if not each.sources]


def _own_spreads(logs: Floats) -> Floats:
    """(inputs,) the standard deviation that each log input has beside the others."""
    covariance = np.cov(logs.T, bias=True) + 1e-9 * np.eye(logs.shape[1])
    return np.linalg.inv(covariance).diagonal() ** -0.5


def _notices(law: Law, sample: Sample | None, numbers: pd.DataFrame) -> Iterator[Notice]:
    if sample is None and law.series:
        message = (
            "A law file holds no rows, so each input without levels is set by itself, which may "
            "give a material that does not exist. Plan from the table, or give the levels."
        )
        yield Notice("materials_unknown", message)
    if results := _possible_results(law, sample):
        message = (
            f"In the table {listed(results)} follows from the other inputs, but these runs set it "
            "by itself. If it is measured and cannot be set, mark it as a result and plan again."
        )
        yield Notice("input_follows", message)
    if beyond := _beyond(law, numbers):
        message = (
            f"Some runs take {listed(beyond)} beyond the table, so their predictions are rough. "
            "Set a limit where another regime begins."
        )
        yield Notice("outside_range", message)
    if derived := [f"{v.name} = {v.definition}" for v in settings_of(law).values() if v.definition]:
        message = f"Set the columns behind {listed(derived)} so that they give the planned values."
        yield Notice("derived_inputs", message)


def _lasting_rivals(law: Law, x: Floats) -> Iterator[Notice]:
    """For each rival that none of these runs tells from the law: the inputs that would.

    Those are the inputs that the runs cannot vary by themselves, and whose doubling parts the two.
    """
    logs = log_inputs(law.inputs, x)
    gaps, identity = rival_gaps(law, logs), np.eye(len(law.inputs))
    shifts = {
        variable.name: np.abs(rival_gaps(law, log_inputs(law.inputs, x * (1 + unit))) - gaps)
        for variable, unit, spread in zip(law.inputs, identity, _own_spreads(logs), strict=True)
        if spread < rules.NARROW_RANGE and variable.constant is None
    }
    for place, text in enumerate(_rival_texts(law)):
        names = [name for name, shift in shifts.items() if np.median(shift[:, place]) > _TELLING]
        if names and np.abs(gaps[:, place]).max() < _TELLING:
            message = (
                f"No run that can be done tells the law from {text}. To part them, vary "
                f"{listed(names, 'or')} by itself: by a new material, specimen or range."
            )
            yield Notice("tie_remains", message)
