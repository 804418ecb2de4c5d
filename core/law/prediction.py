"""A law applied to new rows, or to one typed case."""

import math
import warnings
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Flags, Floats, frozen
from ..base.notation import listed, rows_text
from ..base.notice import Notice
from ..base.sample import Label, Variable, all_variables, log_inputs
from ..errors import InputError
from ..preparation.new_rows import NewRows, fluid_of, needed_columns, read_rows, typed_row
from .extent import extrapolations
from .onset import CLASSES
from .record import LawRecord
from .values import (
    Typed,
    beyond_text,
    check_names,
    constant_notices,
    shown_outputs,
    typed_value,
    used_inputs,
    usual_case,
    verdict_notices,
    zero_chances,
)

_BLOCK = 65_536
# The probability beyond each end of an interval.
_TAIL = 0.025


@dataclass(frozen=True, eq=False)
class Prediction:
    """One entry for each data row, in the output's own unit; NaN where a row cannot be used.

    lower, upper: 95 % of measurements should fall between them.
    outside: the row lies beyond those that the law was fitted on.
    probabilities: by class, for an outcome. Where its classes are words, so are `values`, with
        None for NaN, and there is no interval. With an onset, it has that of "zero".
    """

    output: str
    unit: str
    values: NDArray[Any]
    lower: Floats
    upper: Floats
    outside: Flags
    notices: tuple[Notice, ...]
    probabilities: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def in_words(self) -> bool:
        return bool(self.values.dtype == object)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dimlearn predict`."""
        return {
            "output": self.output,
            "unit": self.unit,
            "values": self.values.tolist() if self.in_words else _plain(self.values),
            "lower": _plain(self.lower),
            "upper": _plain(self.upper),
            "outside": self.outside.tolist(),
            "probabilities": {name: _plain(each) for name, each in self.probabilities.items()},
            "warnings": [notice.to_dict() for notice in self.notices],
        }


def asked_inputs(law: LawRecord) -> tuple[Variable, ...]:
    """The columns that a prediction needs: no constants, and sources in place of derived ones."""
    return tuple(needed_columns(_used(law)))


def predict(law: LawRecord, table: Any, units: Mapping[str, str] | None = None) -> Prediction:
    """For a path, a DataFrame or a Table. Inputs that the law does not use may be absent."""
    return _prediction(law, _read(law, table, units))


def group_values(
    law: LawRecord, table: Any, units: Mapping[str, str] | None = None
) -> tuple[Floats, tuple[Notice, ...]]:
    """(rows, 1 + groups) the scale in SI and then each group, and what the reading gave to note."""
    rows, model = _read(law, table, units), law.model
    with np.errstate(all="ignore"):
        logs = log_inputs(law.inputs, _all_inputs(law, rows.x))
        groups = model.log_groups(logs)
        is_signed = np.isin(np.arange(len(law.groups)), model.signed_groups(law.inputs))
        scale = model.scale_values(logs)
        return np.column_stack([scale, np.where(is_signed, groups, np.exp(groups))]), rows.notices


def _read(law: LawRecord, table: Any, units: Mapping[str, str] | None) -> NewRows:
    spare = {v.name for v in needed_columns(law.inputs)} - {v.name for v in asked_inputs(law)}
    units = {name: unit for name, unit in (units or {}).items() if name not in spare}
    return read_rows(table, _used(law), units, _category_names(law))


def predict_case(law: LawRecord, case: Mapping[str, Typed]) -> Prediction:
    """For one case. A value is text such as "3 mm", or a number in that column's own unit.

    A category takes one of its words, and a fluid its name.
    """
    names = _category_names(law)
    labels = tuple(Label(n, (str(case[n]).strip(),), np.zeros(1, int)) for n in names if n in case)
    case = {name: value for name, value in case.items() if name not in names}
    wanted, fluid = set(all_variables(_used(law))), fluid_of(law.inputs)
    words = {fluid.column} if fluid else set()
    check_names(case.keys() - words, all_variables(law.inputs).values())
    wanted |= words if fluid_of(_used(law)) else set()
    row = typed_row({name: str(v) for name, v in case.items() if name in wanted}, _used(law))
    if not row.usable.all():
        for variable in _used(law):
            if variable.name in case:
                typed_value(case[variable.name], variable)
        for notice in row.notices:
            if notice.code == "fluid_unusable":
                raise InputError(notice.message)
        raise InputError(f"{row.notices[-1].message} Change the values.")
    return _prediction(law, replace(row, labels=labels))


def warned(law: LawRecord, table: Any, units: Mapping[str, str] | None) -> Prediction:
    """The prediction, with each of its notices as a warning to the caller's caller."""
    prediction = predict(law, table, units)
    for notice in prediction.notices:
        warnings.warn(notice.message, stacklevel=3)
    return prediction


def _plain(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _used(law: LawRecord) -> tuple[Variable, ...]:
    return tuple(compress(law.inputs, used_inputs(law)))


def _all_inputs(law: LawRecord, used: Floats) -> Floats:
    """(rows, inputs) the values of those that the law uses, and usual ones for the others."""
    x = np.tile(usual_case(law), (len(used), 1))
    x[:, used_inputs(law)] = used
    return x


def _prediction(law: LawRecord, rows: NewRows) -> Prediction:
    count, used, model = len(rows.x), used_inputs(law), law.model
    numbers = np.empty((3, count))
    outside: defaultdict[str, Flags] = defaultdict(lambda: np.zeros(count, dtype=bool))
    factors, doubts, unseen = _categories(law, rows)
    names = law.output.classes or CLASSES[: bool(law.threshold)]
    chances = np.empty((count, len(names)))
    with np.errstate(all="ignore"):
        for start in range(0, count, _BLOCK):
            block = slice(start, start + _BLOCK)
            x = _all_inputs(law, rows.x[block])
            logs = log_inputs(law.inputs, x)
            zero = zero_chances(law, x)
            for cause, flags in extrapolations(law, logs):
                outside[cause][block] = flags & (zero <= 0.5) & rows.usable[block]
            if law.classes:
                chances[block] = model.link.probabilities(model.log_groups(logs))
                numbers[:, block] = _likely_classes(chances[block])
                continue
            numbers[:, block] = (
                model.predict(logs, factors[block]),
                *model.interval(logs, factors[block], doubts[block]),
            )
            if law.threshold:
                chances[block, 0] = zero
                numbers[:, block] = _with_zeros(numbers[:, block], zero, model.link.sign)
    lost = rows.usable & ~np.isfinite(numbers).all(axis=0)
    numbers[:, lost | ~rows.usable] = chances[lost | ~rows.usable] = np.nan
    notices = [
        *(_outside_notice(cause, flags) for cause, flags in outside.items() if flags.any()),
        *verdict_notices(law),
        *constant_notices(law),
        *rows.notices,
        *unseen,
    ]
    flags = np.any([np.zeros(count, dtype=bool), *outside.values()], axis=0)
    for part in (each for each in model.differences if used[each.place]):
        if (beyond := lost & part.beyond(part.column(_all_inputs(law, rows.x)))).any():
            notices.append(Notice("beyond_origin", f"In {_rows(beyond)}, {beyond_text(law, part)}"))
            lost, flags = lost & ~beyond, flags | beyond
    if lost.any():
        message = f"The law gives no finite value for {_rows(lost)}. Check the units."
        notices.append(Notice("no_value", message))
    values, lower, upper = frozen(shown_outputs(numbers, law.output))
    if values.dtype == object:
        lower = upper = frozen(np.full(count, np.nan))
    probabilities = dict(zip(names, frozen(chances).T, strict=True))
    flags = frozen(flags)
    return Prediction(
        law.output.name, law.output.unit, values, lower, upper, flags, tuple(notices), probabilities
    )


def _likely_classes(chances: Floats) -> Floats:
    """(3, rows) the places of the likeliest class, and of the first and last that are possible."""
    possible, last = chances > _TAIL, chances.shape[1] - 1
    places = [
        chances.argmax(axis=1),
        possible.argmax(axis=1),
        last - possible[:, ::-1].argmax(axis=1),
    ]
    return np.where(np.isnan(chances[:, 0]), np.nan, places)


def _with_zeros(numbers: Floats, zero: Floats, sign: float) -> Floats:
    """(3, rows) values and intervals, with zeros where those are likely, or possible."""
    value, *ends = sign * numbers
    near, far = np.sort(ends, axis=0)
    least = np.where(np.isnan(value), 0.5, [[0.5], [_TAIL], [1 - _TAIL]])  # Beyond an origin.
    sizes = np.where(zero > least, 0.0, [value, near.clip(0), far])
    return sign * sizes[[0, 1, 2] if sign > 0 else [0, 2, 1]] + 0.0


def _category_names(law: LawRecord) -> list[str]:
    return [category.name for category in law.model.categories]


def _categories(law: LawRecord, rows: NewRows) -> tuple[Floats, Floats, list[Notice]]:
    """(rows,) the factor of each row, and the reach of its logarithm where a value is unseen."""
    count, labels, notices = len(rows.x), {label.name: label for label in rows.labels}, []
    factors, doubts = np.ones(count), np.zeros(count)
    for category in law.model.categories:
        name = category.name
        own, unseen = category.of(labels.get(name) or Label(name, ("\0",), np.zeros(count, int)))
        factors, doubts = factors * own, np.hypot(doubts, unseen * category.reach)
        if unseen.any():
            fault = "has a value that the law has not seen" if name in labels else "is not given"
            message = (
                f"In {_rows(unseen)}, {name} {fault}. The mean of its factors is used, with a "
                f"wider interval. The law knows {listed(map(repr, category.factors))}."
            )
            notices.append(Notice("category_unseen", message))
    return factors, doubts, notices


def _outside_notice(cause: str, flags: Flags) -> Notice:
    return Notice(
        "outside_range",
        f"In {_rows(flags)}, {cause}. There the prediction is an extrapolation, and its interval "
        "does not hold.",
    )


def _rows(flags: Flags) -> str:
    if len(flags) == 1:
        return "this case"
    return rows_text((np.flatnonzero(flags) + 1).tolist())
