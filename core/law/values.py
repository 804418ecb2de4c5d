"""A law's inputs as a user gives them and reads them: by name, in the table's own units."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Flags, Floats
from ..base.difference import Difference
from ..base.notation import listed
from ..base.notice import Notice
from ..base.sample import Variable, log_inputs
from ..errors import Choice, InputError
from .numbers import Number
from .parts import Rival
from .record import LawRecord

# A number in the input's own unit, or text such as "3 mm".
Typed = str | float
_Values = TypeVar("_Values", float, Floats)


def used_inputs(law: LawRecord) -> Flags:
    """(inputs,) true for those in the scale or in a group; for all, if the law is a constant."""
    used = np.abs([law.model.scale, *law.model.groups]).sum(axis=0) > 0
    for part in law.model.all_differences:
        if part.base is not None:
            used[part.base] = True
    if law.threshold:
        used |= used_inputs(law.threshold)
    return used if used.any() else ~used


def usual_case(law: LawRecord) -> Floats:
    """(inputs,) the middle of each seen range in SI; geometric, where the input is `logged`."""
    low, high = np.array(law.input_ranges).T
    middle = np.where(low * np.sign(high) > 0, np.sqrt(np.abs(low)) * np.sqrt(np.abs(high)), 0.0)
    middle = np.where(middle > 0, np.sign(high) * middle, np.maximum(-low, high) / 2)
    linear = np.array([not variable.logged for variable in law.inputs])
    return np.where(linear, (low + high) / 2, middle)


def in_own_unit(si: _Values, variable: Variable) -> _Values:
    return (si - variable.offset) / variable.factor


def shown_outputs(values: Floats, output: Variable) -> NDArray[Any]:
    """A model's values as the table has them: in the output's unit, or as its classes."""
    if not output.classes:
        return in_own_unit(values, output)
    choices = np.array([*output.numbers, np.nan] if output.numbers else [*output.classes, None])
    return choices[np.nan_to_num(values, nan=-1).astype(int)]


def number_values(
    law: LawRecord | Rival, inputs: Sequence[Variable], number: Number, x: Floats
) -> Floats:
    """(rows,) a number's values, from (rows, inputs) SI values."""
    powers = np.array([number.exponents.get(each.name, 0) for each in inputs])
    logs = law.model.magnitudes(log_inputs(inputs, x)) @ powers
    if any(each.entry == "linear" and each.name in number.exponents for each in inputs):
        return logs
    for constant in law.unknown_constants:
        logs += number.exponents.get(constant.name, 0) * np.log(constant.reference)
    values = number.factor * np.exp(logs.clip(-690, 690))
    for part in law.model.differences:
        if part.side == "signed" and powers[part.place] % 2:
            values *= part.signs(part.column(x))
    is_zero = (x == 0) & (powers > 0) & [each.zero != 0 for each in inputs]
    return np.where(is_zero.any(axis=1), 0.0, values)


def zero_chances(law: LawRecord, x: Floats) -> Floats:
    """For (rows, inputs) SI values, the probability that the output lies below its threshold."""
    if law.threshold is None:
        return np.zeros(len(x))
    model = law.threshold.model
    return model.link.probabilities(model.log_groups(log_inputs(law.threshold.inputs, x)))[:, 0]


def typed_value(value: Typed, variable: Variable) -> float:
    """In SI. Raises InputError unless the law can take it."""
    from ..preparation.new_rows import read_value

    si = read_value(value, variable) if isinstance(value, str) else _number(value, variable)
    if not np.isfinite(si):
        raise InputError(f"{variable.name} is {value}. Give a finite number.")
    no_zero = variable.logged and not variable.zero
    if (si == 0 and no_zero) or (si < 0 and variable.entry == "log"):
        need = "above zero" if variable.entry == "log" else "other than zero"
        raise InputError(
            f"{variable.name} is {value}, but the law takes powers of it. Give a value {need}."
        )
    return float(si)


def _number(value: float, variable: Variable) -> float:
    try:
        return float(value) * variable.factor + variable.offset
    except (TypeError, OverflowError):
        raise InputError(
            f"{variable.name} is {value!r}. Give a number, or one with a unit."
        ) from None


def check_names(names: Iterable[str], variables: Iterable[Variable]) -> None:
    known = [variable.name for variable in variables]
    for name in names:
        if name not in known:
            guess = "".join(f" Did you mean {near}?" for near in get_close_matches(name, known, 1))
            raise InputError(
                f"{name} is not an input of this law.{guess} Choose among {', '.join(known)}."
            )


def outside_ranges(law: LawRecord, log_groups: Floats) -> Flags:
    """(rows, groups) true where a group lies beyond the range seen by over 1 % of that range."""
    low, high = np.reshape(law.ranges, (-1, 2)).T
    margin = 0.01 * (high - low) + 1e-9
    return (log_groups < low - margin) | (log_groups > high + margin)


def beyond_text(law: LawRecord, part: Difference) -> str:
    """Why the law has no value on the other side of an origin."""
    variable = law.inputs[part.place]
    origin = f"{in_own_unit(part.origin, variable):.4g} {variable.unit}".removesuffix(" 1").strip()
    origin = f"its origin, {origin}" if part.base is None else law.inputs[part.base].name
    return (
        f"{variable.name} is not {part.side} {origin}. The table held no such rows, so the law "
        "says nothing there."
    )


def unit_choices(law: LawRecord) -> list[Choice]:
    """For each unit that may be mistyped, the option that takes the suggested one."""
    variables, choices = {each.name: each for each in (*law.inputs, law.output)}, []
    for notice in law.notices:
        if notice.variable and notice.unit:
            variable, option, text = variables[notice.variable], "units", notice.unit
            if variable.constant is not None:
                option, text = "constants", f"{in_own_unit(variable.constant, variable):g} {text}"
            choices.append(
                Choice(f"{variable.name} is in {notice.unit}", option, variable.name, text)
            )
    return choices


def constant_notices(law: LawRecord) -> tuple[Notice, ...]:
    """What anyone who takes a law with unknown constants to a new case must be told."""
    if not law.unknown_constants:
        return ()
    names = listed(f"{each.name} ({each.unit})" for each in law.unknown_constants)
    message = (
        f"The law holds only while {names} stay{'s' * (len(law.unknown_constants) == 1)} as in the "
        "table: with the same materials and surroundings. For others, give the constants and find "
        "the law again."
    )
    return (Notice("unknown_constants", message),)


def verdict_notices(law: LawRecord) -> tuple[Notice, ...]:
    """What anyone who uses a law that is not clear must be told."""
    if law.verdict == "no_law":
        guess = "mean of the table, and its interval is the table's spread"
        message = (
            f"No law was found for {law.output.name}. Every prediction is only the "
            f"{'commonest class of the table' if law.classes else guess}."
        )
        return (Notice("no_law", message),)
    if law.verdict == "ambiguous":
        message = (
            "The data did not single this law out. It can be trusted for cases like those in the "
            "table, but not for new combinations of the inputs."
        )
        return (Notice("ambiguous", message),)
    return ()
