"""Which column is the output, which are inputs, and why the rest are ignored."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ..base.arrays import Floats
from ..reading import Column, Table
from ..units.recognition import Likeness, likeness
from .bounds import marked_rows
from .options import Options
from .outcomes import is_default_output
from .problem import Role

_IDENTIFIER = re.compile(
    r"(?:(?:run|test|trial|sample|case|row|exp(?:eriment)?|specimen|point|batch|serial|record|obs"
    r"|lfd|versuch|shot|replicate|rep)[ ._-]*)?(?:id|\(id\)|no|nr|num|number|#|№|n°|index|idx)?\.?"
    r"|unnamed: \d+(?:\.\d+)?|level_\d|.+[ _]id",
    re.IGNORECASE,
)
_DATE = re.compile(r"date|datum|time ?stamp|date ?time|year", re.IGNORECASE)
MARKS = "marks of bounds"
RESULT = "another result"
_KINDS = {"text": "text", "date": "dates", "empty": "empty"}


@dataclass(frozen=True)
class Roles:
    """`reasons` has each ignored name. `unasked` are those that the user did not leave out.

    labels: the columns that are no variables, but sort the rows into series or categories.
    """

    output: str | None
    inputs: tuple[str, ...]
    reasons: dict[str, str]
    unasked: tuple[str, ...]
    labels: tuple[str, ...]

    def of(self, name: str) -> Role:
        return "output" if name == self.output else "input" if name in self.inputs else "ignored"


def assign_roles(table: Table, options: Options, errors: Mapping[str, Sequence[str]]) -> Roles:
    """`errors` has the error columns of each variable that has any."""
    in_listing = options.listing.entries
    sources = {name: node.names() for name, node in options.definitions.items()}
    named = {*options.units, *in_listing, *(n for each in sources.values() for n in each)}
    reasons = {c.name: why for c in table.columns if (why := _no_variable(c, c.name in named))}
    if _is_index(table) and table.columns[0].name not in named:
        reasons[table.columns[0].name] = "a running number"
    owners = {column: name for name, columns in errors.items() for column in columns}
    serving = {column: f"the uncertainty of {name}" for column, name in owners.items()}
    for column in table.columns:
        if column.name in (options.series or ()) and not _is_quantity(column, column.name in named):
            serving[column.name] = "tells the series apart"
        elif _is_label(column, reasons.get(column.name)) and column.name not in options.roles:
            serving[column.name] = reasons[column.name]
    reasons |= serving
    numbers = [column.name for column in table.columns if column.name not in reasons]
    # An empty last column with a unit must not pass the role of output on to an input.
    empty = {c.name for c in table.columns if c.kind == "empty" and has_dimension(c)}
    candidates = [c.name for c in table.columns if c.name in numbers or c.name in empty]
    output = options.output or _default_output(candidates, options)
    last = table.columns[-1]
    is_free = last.name not in (*options.roles, *(options.series or ()), *(options.inputs or ()))
    if not options.output and is_free and not (output or "").endswith("*"):
        others = [c for c in table.columns if c.name in numbers and c.kind == "number"]
        if not (has_dimension(last) or reasons.get(last.name) == MARKS) and (
            is_default_output(last, others) or (output is None and others and last.kind == "text")
        ):
            output = last.name
    results = [name for name, role in options.roles.items() if role == "result" and name != output]
    if options.inputs is not None:
        inputs = list(options.inputs)
    else:
        inputs = numbers
        if options.listing.name:
            inputs = [column.name for column in table.columns if column.name in in_listing]
            inputs = [name for name in inputs if name not in owners]
            reasons |= {n: "not in the dimension matrix" for n in numbers if n not in in_listing}
        tied: dict[str, str] = {}
        for name in results:
            tied |= dict.fromkeys(_tied_to_output(name, inputs, sources), f"tied to {RESULT}")
        tied |= _tied_to_output(output, inputs, sources)
        reasons |= tied
        inputs = [name for name in (*inputs, *options.derived) if name not in tied]
    if not options.properties.keys() & set(inputs):
        inputs += options.properties
    inputs += [*options.constants, *(n for n, role in options.roles.items() if role == "input")]
    unwanted = {output, *(name for name, role in options.roles.items() if role != "input")}
    used = [name for name in dict.fromkeys(inputs) if name not in unwanted]
    reasons = {name: why for name, why in reasons.items() if name != output and name not in used}
    unasked = tuple(name for name in reasons if name not in options.roles and name not in serving)
    labels = tuple(n for n in serving if n in reasons and n not in owners)
    added = (*options.derived, *options.constants, *options.properties)
    reasons |= dict.fromkeys(results, RESULT)
    for name in (*(column.name for column in table.columns), *added):
        if name != output and name not in used:
            reasons.setdefault(
                name, "left out" if name in options.roles else "not among the inputs"
            )
    return Roles(output, tuple(used), reasons, unasked, labels)


def set_aside(roles: Roles, options: Options, reasons: Mapping[str, str]) -> Roles:
    """The roles without those inputs that have a reason, unless the user named them."""
    named = {*options.roles, *(options.inputs or ())}
    aside = {name: reasons[name] for name in roles.inputs if reasons[name] and name not in named}
    inputs = tuple(name for name in roles.inputs if name not in aside)
    # The fluid's name is in use, though it is no variable.
    unasked = tuple(name for name in roles.unasked if name != options.fluid)
    return replace(roles, inputs=inputs, reasons=roles.reasons | aside, unasked=unasked)


def _no_variable(column: Column, is_named: bool) -> str | None:
    """Why a column is no variable, unless the user makes it one."""
    if column.aside and not is_named:
        return column.aside
    if column.kind == "text" and marked_rows(column) is not None:
        return MARKS
    # Text under a unit is a flaw to report, not a label.
    if column.kind != "number":
        return None if column.kind == "text" and has_dimension(column) else _KINDS[column.kind]
    if is_named or column.cell_units or column.unit not in (None, "-", "#", "id", "no", "No."):
        return None
    if _DATE.fullmatch(column.name):
        return "dates"
    values = column.values[np.isfinite(column.values)]
    if (values[:100] % 1).any() or (values % 1).any():
        return None
    counts_up = len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
    if _IDENTIFIER.fullmatch(column.name) or not column.header:
        return "a running number" if counts_up or column.header or _rises(values) else None
    return "a running number" if counts_up and column.unit is None else None


def _is_index(table: Table) -> bool:
    """Whether the first column alone has no header, and holds whole numbers, as pandas writes."""
    first, *others = table.columns
    if first.header or first.unit or first.kind != "number" or first.cell_units:
        return False
    return bool(others) and all(each.header for each in others) and not (first.values % 1).any()


def _is_quantity(column: Column, is_named: bool) -> bool:
    return column.kind == "number" and bool(is_named or column.cell_units or column.unit)


def _is_label(column: Column, reason: str | None) -> bool:
    """Words, or the number of a run or specimen, that have several values and repeat them."""
    if reason == "text" and column.text is not None:
        distinct = pc.count_distinct(column.text).as_py()
    elif reason == "a running number":
        distinct = len(np.unique(column.values))
    else:
        return False
    return bool(1 < distinct <= len(column.values) / 2)


def has_dimension(column: Column) -> bool:
    return column.unit not in (None, "-") and likeness(column.unit) >= Likeness.POSSIBLE


def _rises(values: Floats) -> bool:
    return len(values) > 2 and bool((np.diff(values) > 0).all())


def _default_output(numbers: list[str], options: Options) -> str | None:
    free = [n for n in numbers if n not in (options.inputs or ()) and n not in options.roles]
    starred = [name for name in (*free, *options.derived) if name.endswith("*")]
    if len(starred) == 1 and starred[0] not in (options.inputs or ()):
        return starred[0]
    return free[-1] if free else None


def _tied_to_output(
    output: str | None, inputs: list[str], sources: Mapping[str, list[str]]
) -> dict[str, str]:
    """The default inputs that would give the output away."""
    tied = {}
    if output is not None and output in sources:
        behind = [name for name in inputs if name in sources[output]]
        tied = dict.fromkeys(behind[-1:], "the output is computed from it")
    for name, each in sources.items():
        if name != output and {output, *tied}.intersection(each):
            tied[name] = "computed from the output"
    return tied
