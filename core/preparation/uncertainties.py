"""Stated uncertainties: from ± cells, from error columns, and from the option."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.dimension import Dimension
from ..base.notice import Notice
from ..base.sample import Variable
from ..errors import InputError
from ..reading import Column, Table
from ..units import UnitError, read_unit
from ..units.quantities import describe
from ..units.unit import split_quantity
from .arithmetic import evaluate
from .expression import Node
from .measures import PLACEHOLDERS, Measure, measure_column
from .names import listed, match_names
from .options import Options
from .rows import row_list

_WORD = r"(?i:err(?:or)?|unc(?:ert(?:ainty)?)?|std(?:[ _.]?(?:dev|err))?|stdev|sd|sem?|sigma|σ)"
_ERROR_NAMES = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(.+?)[ _.-]+{_WORD}\.?",
        r"(.+?)(?:[Ee]rr(?:or)?|Std| ?(?:±|\+/-))",
        rf"{_WORD}[ _.-]+(?:(?:of|in) )?(.+)",
        rf"(?:{_WORD}|[us]) ?\((.+)\)",
        r"(?:σ|± ?|\+/- ?|[ue]_)(.+)",
    )
)
# Under one of these names alone, a column is the uncertainty of the one before it. "Error" and
# "sigma" are not among them, since those are results too.
_BARE = re.compile(r"(?i)±|\+/-|unc(?:ert(?:ainty)?)?\.?|std(?:[ _.]?(?:dev|err))?\.?|stdev|sd|sem")
# What marks one side of an asymmetric uncertainty: "F upper error", "F_err_lo", "F err+".
_SIDE = re.compile(
    r"(?i)(?:^|[ _.-]+|(?<=err)|(?<=error))"
    r"\(?(?:upper|lower|up|down|hi(?:gh)?|low?|plus|minus|pos(?:itive)?|neg(?:ative)?|[-+−])\)?"
    r"(?=$|[ _.]|err)"
)
# A column that is typically more than this share of another is a quantity, not its uncertainty.
_LARGEST_SHARE = 0.5


def error_columns(table: Table, options: Options) -> dict[str, list[str]]:
    """For each variable that has any, the column of its uncertainty, or those of its two sides."""
    columns = {column.name: column for column in table.columns if column.kind == "number"}
    headers = {name: column.header for name, column in columns.items()}
    named = match_names(options.uncertainties.values(), headers)
    given = {name: named[text] for name, text in options.uncertainties.items() if text in named}
    for owner, source in given.items():
        if source in (owner, options.output):
            raise InputError(f"{source} cannot be the uncertainty of {owner}. Name another column.")
    variables = {options.output, *(options.inputs or ()), *options.roles, *given.values()}
    found = {name: [source] for name, source in given.items()}
    before = None
    for column in columns.values():
        name = _owner(column, columns, before)
        if name and column.name not in variables and _fits(columns[name], column, options):
            if name not in found or _side(column.name):
                found.setdefault(name, []).append(column.name)
        elif column.name not in given.values():
            before = column.name
    return found


def _side(name: str) -> bool:
    return bool(_SIDE.search(name))


def _owner(column: Column, names: Collection[str], before: str | None) -> str | None:
    """The variable whose uncertainty this column is by its name. `before` is the last variable."""
    plain = _SIDE.sub("", column.name, count=1).strip(" _.")
    texts = (column.name, column.header, plain)
    matches = (pattern.fullmatch(text) for pattern in _ERROR_NAMES for text in texts)
    owners = (match[1] for match in matches if match and match[1] != column.name)
    is_bare = _BARE.fullmatch(column.name) or (_side(column.name) and re.fullmatch(_WORD, plain))
    return next((name for name in owners if name in names), before if is_bare else None)


def _fits(owner: Column, error: Column, options: Options) -> bool:
    """Whether the column has the dimension and the size of an uncertainty of its owner."""
    measure = measure_column(owner, "ignored", options)
    try:
        errors = _from_column(measure, owner, error, options)
    except InputError:
        return False  # With a dimension of its own it is a variable, such as a stress sigma_t.
    small = errors <= _LARGEST_SHARE * np.abs(measure.values)
    return bool(2 * small.sum() > np.isfinite(errors).sum())


def may_be_error_column(variable: Variable) -> bool:
    """By its name alone. A header such as u(t) may have been read as u, in tonnes."""
    texts = (variable.name, f"{variable.name}({variable.unit})")
    return any(pattern.fullmatch(text) for pattern in _ERROR_NAMES for text in texts)


@dataclass(frozen=True)
class Uncertainties:
    """`errors` is what `error_columns` found."""

    table: Table
    options: Options
    errors: Mapping[str, Sequence[str]]
    measures: Mapping[str, Measure]

    def in_rows(
        self, names: Sequence[str], positions: Integers
    ) -> tuple[dict[str, Floats], list[Notice]]:
        """The SI uncertainties that these variables have, and what the user should know of them."""
        found, sources, notices = {}, [], []
        for name in names:
            errors, source = self._of(name)
            if errors is None or not np.nansum(errors[positions]):
                continue
            errors = errors[positions]
            if (gaps := np.isnan(errors)).any():
                flags = np.isin(np.arange(self.table.rows), positions[gaps])
                message = (
                    f"{name} has no uncertainty in {row_list(flags)}. The median of the other "
                    "rows' is used there."
                )
                notices.append(Notice("uncertainty_missing", message))
                errors = np.where(gaps, np.nanmedian(errors), errors)
            found[name] = errors
            sources.append(f"{name} ({source})")
        if sources:
            message = f"The rows are weighted by the uncertainties of {listed(sources)}."
            if any(name not in self.options.uncertainties for name in found if name in self.errors):
                message += " If such a column is a variable of its own, make it an input."
            notices.insert(0, Notice("uncertainties_used", message))
        for name in self.options.uncertainties.keys() - self._behind(names):
            message = f"The uncertainty of {name} is not used, since {name} is not."
            notices.append(Notice("uncertainty_ignored", message))
        return found, notices

    def _behind(self, names: Sequence[str]) -> set[str]:
        derived = (node for name, node in self.options.definitions.items() if name in names)
        return set(names).union(*(self._behind(node.names()) for node in derived))

    def _of(self, name: str) -> tuple[Floats | None, str]:
        """(rows,) uncertainties in SI, NaN where none is stated, and where they come from."""
        measure, text = self.measures[name], self.options.uncertainties.get(name)
        columns = self.table.by_name
        column = columns.get(name)
        if name in self.errors and (text is None or match_names([text], self.table.headers)):
            sources = self.errors[name] if text is None else self.errors[name][:1]
            sides = [_from_column(measure, column, columns[each], self.options) for each in sources]
            source = "from the column" if len(sides) == 1 else "the mean of the columns"
            return np.mean(sides, axis=0), f"{source} {listed(sources)}"
        if text is not None:
            return _from_text(measure, text, self.options), text
        if column is not None and column.spreads is not None:
            spreads = _in_si(measure, column, column.spreads, self.options)
            return spreads, "from its ± cells"
        if node := self.options.definitions.get(name):
            return self._propagated(measure, node), "from those of its sources"
        return None, ""

    def _propagated(self, measure: Measure, node: Node) -> Floats | None:
        values = {name: self.measures[name].values for name in node.names()}
        changes = [
            evaluate(node, values | {name: values[name] + errors}, self.table.rows) - measure.values
            for name in values
            if (errors := self._of(name)[0]) is not None
        ]
        return np.linalg.norm(changes, axis=0) if changes else None


def _from_column(
    measure: Measure, column: Column | None, error: Column, options: Options
) -> Floats:
    """An error column without a unit has that of its variable."""
    error = replace(error, values=_without_placeholders(error))
    if (negative := error.values < 0).any():
        raise InputError(
            f"{error.name} is negative in {row_list(negative)}, so it cannot be the uncertainty of "
            f"{measure.name}. Correct it, or name another column."
        )
    # In the header "u(t)", the t is no tonne.
    unit = options.units.get(error.name) or (error.unit if error.unit != measure.name else None)
    if not unit and not error.cell_units:
        if column is None:
            return error.values
        return _in_si(measure, column, error.values, options)
    if unit == "%" != measure.unit:
        return np.abs(measure.values) * error.values / 100
    own = measure_column(error, "ignored", options)
    if own.variable is None or measure.variable is None:
        raise InputError(
            f"The unit of {error.name}, the uncertainty of {measure.name}, is not known. Give it."
        )
    _check_dimension(measure, own.variable.dimension, error.name)
    return own.values - own.variable.offset


def _without_placeholders(error: Column) -> Floats:
    """The values with gaps for -1, -999 and the like. A lower error may be written as negative."""
    values = error.values
    codes = np.unique(values[values < 0])
    gaps = np.isin(np.abs(values), np.abs(PLACEHOLDERS))
    if len(codes) == 1 and codes[0] <= -1 and (values > 0).any():
        gaps |= values < 0
    values = np.where(gaps, np.nan, values)
    return np.abs(values) if _side(error.name) else values


def _in_si(measure: Measure, column: Column, errors: Floats, options: Options) -> Floats:
    """Errors that are written in the units of the column's own cells."""
    raised = replace(column, values=column.values + errors)
    if np.isnan(raised.values).all():
        return raised.values
    values = measure_column(raised, "ignored", options).values
    return np.abs(values - measure.values)


def _from_text(measure: Measure, text: str, options: Options) -> Floats:
    try:
        number, written = split_quantity(text)
        unit = read_unit(written, declared=options.declared) if written else None
    except UnitError:
        number, unit = np.nan, None
    if not 0 <= number < np.inf:
        raise InputError(
            f"The uncertainty of {measure.name} is '{text[:40]}'. Give the name of a number "
            "column, a share such as '2 %', or a value such as '0.05 mm'."
        )
    assert measure.variable is not None
    if unit is None:
        return np.full(len(measure.values), number * abs(measure.variable.factor))
    if unit.text == "%":
        return np.abs(measure.values) * number / 100
    _check_dimension(measure, unit.dimension, f"'{text}'")
    return np.full(len(measure.values), number * abs(unit.factor))


def _check_dimension(measure: Measure, dimension: Dimension, source: str) -> None:
    assert measure.variable is not None
    if dimension != measure.variable.dimension:
        raise InputError(
            f"The uncertainty of {measure.name}, {source}, is {describe(dimension)}, but "
            f"{measure.name} is {describe(measure.variable.dimension)}. Give it in a unit of "
            f"{measure.name}, or in %."
        )
