"""The rows in use: gaps, and inputs that are zero or change sign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Flags
from ..base.difference import NEAR_ZERO
from ..base.notice import Notice
from ..base.sample import Entry
from ..errors import Choice
from .measures import Measure, leave_out
from .names import listed
from .problem import Refusal


@dataclass
class Selection:
    """keep: (rows,) whether each row is in use. `entries` says how each input enters a group.

    zeros: what stands in for 0 in the inputs that have it. signed: the input that keeps its sign.
    outcome: the output has classes.
    """

    keep: Flags
    entries: dict[str, Entry] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    zeros: dict[str, float] = field(default_factory=dict)
    signed: str | None = None
    outcome: bool = False
    costly: list[str] = field(default_factory=list)


def row_list(flags: Flags) -> str:
    """ "data rows 3, 8 and 9", counted from 1."""
    rows = np.flatnonzero(flags) + 1
    shown = listed(rows) if len(rows) <= 8 else f"{', '.join(map(str, rows[:8]))}, …"
    return f"data row{'s' * (len(rows) > 1)} {shown}"


def select_rows(
    inputs: Sequence[Measure],
    output: Measure | None,
    signs: Mapping[str, str],
    offsets: Sequence[str],
    measured: Flags,
) -> Selection:
    """Those of the `measured` rows, (rows,), that the inputs and the output allow."""
    selection = Selection(measured)
    selection.outcome = bool(output and output.variable and output.variable.classes)
    inputs = [each for each in inputs if each.kind == "number"]
    _drop_gaps(selection, [*inputs, *filter(None, [output])], output)
    for each in inputs:
        if each.name in signs:
            _drop_signs(selection, each, signs[each.name])
    for each in inputs:
        if each.name not in (*signs, *offsets):
            _keep_zeros(selection, each, output)
    for each in inputs:
        shifted = each.name in offsets
        selection.entries[each.name] = (
            "difference" if shifted else _entry(selection, each, signs.get(each.name))
        )
    return selection


def _drop_gaps(selection: Selection, used: list[Measure], output: Measure | None) -> None:
    gaps = {each.name: np.isnan(each.values) for each in used if each.kind == "number"}
    gaps = {name: flags for name, flags in gaps.items() if flags.any()}
    if not gaps:
        return
    lacking = np.zeros(len(selection.keep), dtype=np.int16)
    for flags in gaps.values():
        lacking += flags
    selection.keep = selection.keep & (lacking == 0)
    rows, lost = len(lacking), int((lacking > 0).sum())
    causes = listed(f"{name} in {flags.sum():,}" for name, flags in gaps.items())
    message = (
        f"{lost:,} of {rows:,} rows {'was' if lost == 1 else 'were'} dropped for lack of a number: "
        f"{causes} ({row_list(lacking > 0)})."
    )
    selection.notices.append(Notice("rows_dropped", message))
    for name, flags in gaps.items():
        alone = int((flags & (lacking == 1)).sum())
        if 3 * alone > rows and not (output and name == output.name):
            selection.costly.append(name)
            message = (
                f"{name} alone costs {alone:,} of the {rows:,} rows. Without it, "
                f"{rows - lost + alone:,} rows could be used."
            )
            selection.notices.append(Notice("sparse_column", message))


def _drop_signs(selection: Selection, measure: Measure, how: str) -> None:
    values, keep = measure.values, selection.keep
    only_zeros = how == "magnitude" or not (values[keep] > 0).any()
    dropped = keep & ((values == 0) if only_zeros else (values <= 0))
    if dropped.any():
        selection.keep = keep & ~dropped
        message = (
            f"{dropped.sum():,} of the rows were dropped where {measure.name} is "
            f"{'zero' if only_zeros else 'zero or negative'} ({row_list(dropped)})."
        )
        selection.notices.append(Notice("rows_dropped", message))


def _keep_zeros(selection: Selection, measure: Measure, output: Measure | None) -> None:
    """An input with a dimension that starts from zero, as a time or a distance from a wall does."""
    name, values, keep = measure.name, measure.values, selection.keep
    zeros, positive = keep & (values == 0), keep & (values > 0)
    dimensional = measure.variable is not None and bool(measure.variable.dimension)
    if not (dimensional and zeros.any() and positive.any()) or (values[keep] < 0).any():
        return
    selection.zeros[name] = NEAR_ZERO * float(values[positive].min())
    where = f"{name} is zero in {zeros.sum():,} of {keep.sum():,} rows ({row_list(zeros)})"
    if output and not (output.kind != "number" or selection.outcome or output.values[zeros].any()):
        selection.keep = keep & ~zeros
        message = (
            f"{where}, and so is {output.name}. Any power fits those rows, so they are not used."
        )
        selection.notices.append(Notice("rows_dropped", message))
    else:
        message = (
            f"{where}. They are used as the law's limit, at a thousandth of the smallest other "
            "value. If the law has no such limit, they are named as outliers."
        )
        selection.notices.append(Notice("zeros_used", message))


def _entry(selection: Selection, measure: Measure, how: str | None) -> Entry:
    name, keep = measure.name, selection.keep
    unusable = keep & (measure.values <= 0)
    if not unusable.any() or name in selection.zeros:
        return "magnitude" if how == "magnitude" else "log"
    count, rows = int(unusable.sum()), int(keep.sum())
    zeros = int((keep & (measure.values == 0)).sum())
    if how or (count == rows and not zeros):
        why = "is negative throughout" if count == rows else "changes sign"
        selection.notices.append(Notice("magnitude_used", f"{name} {why}; its magnitude is used."))
        return "magnitude"
    if measure.variable is None:
        return "log"  # The unit comes first: 0 °C is no zero, and a pure number may be one.
    if zeros == rows:
        message = f"{name} is zero in every row, so it tells nothing. Leave it out."
        selection.refusals.append(Refusal("zero_or_negative", message, (leave_out(name),)))
        return "log"
    if not measure.variable.dimension:
        message = (
            f"{name} is zero or changes sign. It is dimensionless, so it enters the law as it is, "
            "in a group of its own."
        )
        selection.notices.append(Notice("linear_input", message))
        return "linear"
    if zeros < count < rows and not selection.signed:
        selection.signed = name
        return "difference"
    if count == rows:
        unusable, count = keep & (measure.values == 0), zeros
    state = "zero" if zeros == count else "zero or negative" if zeros else "negative"
    choices = [Choice(f"Drop the rows where {name} is {state}", "signs", name, "drop")]
    if zeros < count:
        choices.append(Choice(f"Use the magnitude of {name}", "signs", name, "magnitude"))
    message = (
        f"{name} is {state} in {count:,} of {rows:,} rows ({row_list(unusable)}), so it cannot be "
        f"raised to a power. Drop those rows, {'use its magnitude, ' * (zeros < count)}or leave "
        "it out."
    )
    if zeros < count and selection.signed:
        message += (
            f" Only one input with a dimension can keep its sign, and {selection.signed} does."
        )
    selection.refusals.append(Refusal("zero_or_negative", message, (*choices, leave_out(name))))
    return "log"
