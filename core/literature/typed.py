"""The correlations that a user gives: `NAME: FORM for RANGE`, or the name of a published one."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.sample import Sample
from ..errors import InputError
from ..formula.own import fit_own, named_values, own_outputs
from ..formula.own_text import Symbols, masked, read_form
from ..formula.target import without_factors
from ..inference.describe.closing import Closed, with_constant_inputs
from ..law.discovery import Discovery
from ..law.model import Model
from ..law.record import LawRecord
from ..law.symbols import with_symbols
from ..search.whitening import SEARCH_ROWS
from ..settings import Settings
from .catalogue import Entry, called
from .ranges import in_range
from .scores import Tried, scored


class Typed(NamedTuple):
    """`entries` are the published correlations that the `form` names, if it is a name."""

    name: str
    form: str
    range: str
    entries: list[Entry]


def read_typed(settings: Settings, sample: Sample) -> list[Typed]:
    """The parts of each formula. One without a name gets one, unless it is published."""
    found, columns = list[Typed](), (*sample.names, sample.output.name)
    for place, text in enumerate(settings.formulas, 1):
        colon = masked(text, [each for each in columns if ":" in each]).rfind(":")
        name, rest = text[: max(colon, 0)].strip(), text[colon + 1 :].strip()
        clause = re.search(r",?\s+for\s(?=.*[<>≤≥=])", masked(rest))
        form, limits = (rest[: clause.start()], rest[clause.end() :]) if clause else (rest, "")
        if not (entries := called(form, columns)):
            name = name or (f"Formula {place}" if settings.formulas[1:] else "Your formula")
        if name and name in [each.name for each in found]:
            raise InputError(f"Two formulas are called {name}. Give each a name of its own.")
        found.append(Typed(name, form, limits.strip(), entries))
    return found


def check_typed(settings: Settings, sample: Sample) -> None:
    """Raise InputError for a formula that cannot be read, as far as that shows without a law."""
    for typed in read_typed(settings, sample):
        if not typed.entries:
            read_form(typed.form, sample.inputs, sample.output)


def with_constants(law: LawRecord, sample: Sample) -> tuple[Sample, Model]:
    """The sample and the model, with the law's unknown constants as inputs."""
    closed = Closed(law.groups, law.scale, law.model, law.unknown_constants)
    return with_constant_inputs(sample, closed)


def fitted(discovery: Discovery, typed: Typed) -> Tried:
    """A form, fitted to the rows in its range. It is scored on those that a fit did not see."""
    law = discovery.law
    sample, model = with_constants(law, discovery.sample)
    symbols = Symbols(law.numbers.output if law.numbers else None, with_symbols(law), law.origins)
    inside = in_range(typed.range, named_values(sample, model, symbols), len(sample.y))
    rows = np.flatnonzero(inside & ~discovery.outlying)
    if len(rows) < 2:
        raise InputError(f"Fewer than two rows have {typed.range}. Widen the range.")
    rows, sample = rows[sample.take(rows).draw(SEARCH_ROWS)], without_factors(sample, model)
    series = None if discovery.series is None else discovery.series[rows]
    formula = fit_own(typed.form, sample.take(rows), model, series, symbols)
    both = own_outputs(typed.form, formula, sample, model, symbols, rows, discovery.series)
    outputs, unseen = np.where(inside, both, np.nan)
    correlation = scored(discovery, unseen, name=typed.name, text=formula.shown, range=typed.range)
    return Tried(correlation, outputs, replace(formula, name=typed.name))
