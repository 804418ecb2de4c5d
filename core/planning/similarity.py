"""The settings of a model whose governing groups equal those of a full-size case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Literal

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.notation import listed, product_text
from ..base.notice import Notice
from ..base.sample import Variable, log_inputs
from ..errors import InputError
from ..law.extent import extrapolations
from ..law.result import Law
from ..law.values import (
    Typed,
    beyond_text,
    check_names,
    constant_notices,
    in_own_unit,
    typed_value,
    used_inputs,
    usual_case,
)

# Groups count as equal within 0.1 %, which is what typed values of four digits allow.
_EQUAL = 1e-3


@dataclass(frozen=True)
class Setting:
    """An input at full size and in the model, in its own unit."""

    name: str
    unit: str
    full: float
    model: float
    role: Literal["fixed", "free", "same"]


@dataclass(frozen=True)
class GroupMatch:
    text: str
    name: str | None
    full: float
    model: float
    equal: bool


@dataclass(frozen=True)
class ScaledModel:
    """Where it is not `possible`, the settings keep as many groups as they can, strongest first.

    conflicts: indices of the groups that cannot all be kept.
    factor: the full-size output is the model's times this; None where it is not possible.
    """

    possible: bool
    summary: str
    settings: tuple[Setting, ...]
    groups: tuple[GroupMatch, ...]
    conflicts: tuple[int, ...]
    factor: float | None
    notices: tuple[Notice, ...]


def model_inputs(law: Law) -> tuple[Variable, ...]:
    """The inputs that matter to a model: those in the scale or in a group."""
    return tuple(compress(law.inputs, used_inputs(law)))


def scale_model(
    law: Law, full: Mapping[str, Typed], fixed: Mapping[str, Typed], free: Sequence[str]
) -> ScaledModel:
    """`full` describes the full-size case, `fixed` what is given about the model, and `free` what
    may be adjusted. Other inputs keep their full-size values. Free ones move as little as they can.
    """
    _check(law, full, fixed, free)
    x_full = _case(law, usual_case(law), full)
    x_given = _case(law, x_full, fixed)
    _check_sides(law, x_full, x_given)
    sizes = law.model.magnitudes(log_inputs(law.inputs, np.array([x_full, x_given])))
    groups = np.reshape(law.model.groups, (-1, len(law.inputs)))
    adjustable = np.array([variable.name in free for variable in law.inputs])
    for part in (each for each in law.model.differences if each.base is not None):
        adjustable[part.base] &= adjustable[part.place]  # Or it would move their difference.
    wanted = groups @ (sizes[0] - sizes[1])
    change, conflicts = _solve(groups * adjustable, wanted)
    linear = np.array([variable.entry == "linear" for variable in law.inputs])
    with np.errstate(all="ignore"):
        x_model = np.where(linear, x_given + change, x_given * np.exp(change))
        for part in law.model.differences:
            given, start = part.column(x_given[None])[0] - part.origin, part.origin
            start = start if part.base is None else x_model[part.base]
            x_model[part.place] = start + given * np.exp(change[part.place])
        logs = log_inputs(law.inputs, np.array([x_full, x_model]))
        log_groups = law.model.log_groups(logs)
        signed = np.isin(np.arange(len(groups)), law.model.signed_groups(law.inputs))
        values = np.where(signed, log_groups, np.exp(log_groups))
        factor = float(np.exp((sizes[0] - sizes[1] - change) @ law.model.scale))
    if not np.isfinite([*x_model, factor]).all():
        raise InputError("The model's settings are beyond any number. Check the values and units.")

    equal = np.abs(wanted - groups @ change) <= _EQUAL
    matches = tuple(
        GroupMatch(product_text(group.written), group.name, full_value, model_value, same)
        for group, (full_value, model_value), same in zip(
            law.groups, values.T.tolist(), equal.tolist(), strict=True
        )
    )
    settings = tuple(
        Setting(
            v.name,
            v.unit,
            in_own_unit(float(x_full[i]), v),
            in_own_unit(float(x_model[i]), v),
            "fixed" if v.name in fixed else "free" if v.name in free else "same",
        )
        for i, v in compress(enumerate(law.inputs), used_inputs(law))
    )
    if conflicts:
        summary = _refusal(law, [matches[i] for i in conflicts], groups, adjustable, wanted)
    else:
        summary = _recipe(law, settings, factor)
    if shared := [each.name for each in law.unknown_constants] + [o.symbol for o in law.origins]:
        summary += f" The model must share {listed(shared)} with the full-size case and the table."
    notices = _notices(law, logs, groups, adjustable & used_inputs(law))
    possible = not conflicts
    return ScaledModel(
        possible, summary, settings, matches, conflicts, factor if possible else None, notices
    )


def _check(
    law: Law, full: Mapping[str, Typed], fixed: Mapping[str, Typed], free: Sequence[str]
) -> None:
    if law.verdict == "no_law":
        raise InputError("No law was found, so there are no groups to keep equal. Find one first.")
    check_names([*full, *fixed, *free], law.inputs)
    if missing := [v.name for v in model_inputs(law) if v.constant is None and v.name not in full]:
        raise InputError(f"The full-size case lacks {listed(missing)}. Give a value for each.")
    if both := [name for name in free if name in fixed]:
        raise InputError(
            f"For the model, {listed(both)} cannot be both given and adjustable. Choose one."
        )


def _check_sides(law: Law, full: Floats, model: Floats) -> None:
    for part in law.model.differences:
        values, name = part.column(np.array([full, model])), law.inputs[part.place].name
        if part.beyond(values).any():
            raise InputError(f"{beyond_text(law, part)} Change its value.")
        if (part.odd or part.side == "signed") and np.ptp(np.sign(part.of(values))):
            raise InputError(
                f"The sign of {law.scale.labels.get(name, name)} matters, and differs between the "
                "model and the full-size case. Give it one sign in both."
            )


def _case(law: Law, others: Floats, given: Mapping[str, Typed]) -> Floats:
    pairs = zip(law.inputs, others, strict=True)
    return np.array([typed_value(given[v.name], v) if v.name in given else x for v, x in pairs])


def _solve(levers: Floats, wanted: Floats) -> tuple[Floats, tuple[int, ...]]:
    """The least change of log inputs with levers @ change = wanted, and the groups in conflict.

    levers: (groups, inputs). A group that cannot join those before it is left unmatched.
    """
    kept: list[int] = []
    conflicts: set[int] = set()
    for group, row in enumerate(levers):
        weights = np.linalg.lstsq(levers[kept].T, row, rcond=None)[0]
        if np.abs(weights @ levers[kept] - row).max() > 1e-9:
            kept.append(group)
        elif abs(weights @ wanted[kept] - wanted[group]) > _EQUAL:
            conflicts |= {group, *compress(kept, np.abs(weights) > 1e-9)}
    change = np.linalg.lstsq(levers[kept], wanted[kept], rcond=None)[0]
    return change * levers.any(axis=0), tuple(sorted(conflicts))


def _recipe(law: Law, settings: Sequence[Setting], factor: float) -> str:
    moves = [
        f"{each.name} to {each.model:.5g} {'' if each.unit == '1' else each.unit}".strip()
        for each in settings
        if each.role == "free"
    ]
    opening = f"Set {listed(moves)}. Then every" if moves else "Every"
    opening += " governing group is as at full size."
    name = law.output_label + (", in kelvin," if law.output.offset and not law.scale.labels else "")
    result = f"The full-size {name} is {factor:.5g} times the model's."
    if abs(factor - 1) < 1e-9:
        result = f"The full-size {law.output_label} equals the model's."
    if law.classes:
        result = f"The model has the same {law.output.name} as the full-size case."
    return f"{opening if law.groups else 'The law has no group to keep equal.'} {result}"


def _refusal(
    law: Law, matches: Sequence[GroupMatch], groups: Floats, adjustable: Flags, wanted: Floats
) -> str:
    names = listed(f"the {each.name}" if each.name else each.text for each in matches)
    cause = "cannot all keep their" if matches[1:] else "cannot keep its"
    cause = cause.replace("all", "both") if len(matches) == 2 else cause
    helpers = [
        variable.name
        for variable, alone in zip(law.inputs, np.eye(len(law.inputs), dtype=bool), strict=True)
        if not _solve(groups * (adjustable | alone), wanted)[1]
    ]
    remedy = f"Let {listed(helpers, 'or')} change too" if helpers else "Let more inputs change"
    return (
        f"No such model exists: {names} {cause} full-size value{'s' * bool(matches[1:])}. "
        f"{remedy}, or accept the mismatch shown."
    )


def _notices(law: Law, logs: Floats, groups: Floats, adjustable: Flags) -> tuple[Notice, ...]:
    notices = [*constant_notices(law)]
    if law.verdict == "ambiguous":
        message = (
            "The data did not single this law out. If other groups govern, the model will not "
            "behave like the full-size case."
        )
        notices.append(Notice("ambiguous", message))
    for cause, (full, model) in extrapolations(law, logs):
        if full or model:
            cases = listed(compress(("the full-size case", "the model"), (full, model)))
            message = f"In {cases}, {cause}. What did not matter in the table may matter there."
            notices.insert(0, Notice("outside_range", message))
    for group in law.threshold.groups if law.threshold else ():
        powers = [group.exponents.get(each.name, 0) for each in law.inputs]
        if not abs(np.diff(law.model.magnitudes(logs) @ powers)[0]) <= _EQUAL:
            message = (
                f"{product_text(group.written)} decides where {law.output.name} is zero, and "
                "differs in the model. One case may lie below the threshold and the other not."
            )
            notices.append(Notice("threshold_differs", message))
    if adjustable.sum() > (np.linalg.matrix_rank(groups * adjustable) if len(groups) else 0):
        message = "Other settings would do as well. These are the nearest to the full-size ones."
        notices.append(Notice("not_unique", message))
    return tuple(notices)
