"""The verdict, its sentence, and the warnings that go with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.notation import listed
from ...base.notice import Notice
from ...law.record import LawRecord
from ...law.result import Law
from ...law.summary import summary
from .. import rules
from ..choice import Choice
from ..describe.numbers import numbers_of
from ..describe.origins import vague_origins
from ..describe.validation import Validation
from ..model.neurons import can_fit
from .agreement import (
    assumed_exponents,
    contradicted_exponents,
    mistyped_units,
    open_dimensions,
    unequal_categories,
    unequal_series,
)
from .bounds import broken_bounds
from .diagnosis import (
    deciding_inputs,
    few_levels,
    narrow_groups,
    thin_support,
    tied_inputs,
    unexplained,
    untested_constants,
)


class Doubt(NamedTuple):
    """Why the answer is not clear, and the warning with the remedy.

    reason: None for a mere note, and for rivals, of which the summary tells anyway.
    basic: it leaves open what governs at all.
    """

    reason: str | None
    notice: Notice | None = None
    basic: bool = False


def judge(law: Law, choice: Choice, validation: Validation, onset: LawRecord | None) -> Law:
    """The law with its verdict, its summary, and the warnings that go with them."""
    data, leader = choice.data, choice.leader
    leftover, gap = unexplained(data, validation), open_dimensions(leader)
    if leftover and law.settings.groups is not None and law.settings.groups < data.size:
        more = "But first ask for more groups, or let the data decide how many."
        leftover = replace(leftover, message=f"{leftover.message} {more}")
    if not choice.lawful:
        notices = (*law.notices, *filter(None, (gap, leftover)))
        return replace(law, verdict="no_law", summary=_no_law(law, validation), notices=notices)

    doubts = [Doubt("the tutorial's method gives estimates and tests no rivals")]
    contradiction = None
    if law.settings.method == "exact":
        doubts = list(_doubts(law, choice, validation))
        contradiction = _contradiction(law, choice)
    if contradiction and contradiction.code == "undecided":
        doubts.append(Doubt("the simple exponents fit measurably worse than the estimate"))
    if vague := vague_origins(data.whole, law.origins):
        doubts.append(Doubt("an origin is hardly known", vague))
    if law.settings.row > 1:
        doubts.insert(0, Doubt("this law was chosen over one that scores better"))
    if broken := broken_bounds(validation.model, data.whole.bounds):
        doubts.append(Doubt("the law does not keep to all the bounds", broken))
    if gap:
        doubts.append(Doubt("the misses follow the inputs in a way that this law cannot", gap))
    if onset and onset.verdict == "ambiguous":
        doubts.append(Doubt(f"other groups may tell as well where {law.output.name} is zero"))
    if leftover and leftover.code == "missing_variable":
        doubts.append(Doubt("a variable seems to be missing"))
    remarks = [*(doubt.notice for doubt in doubts), contradiction, untested_constants(leader)]
    # Where the series differ, the cause of what is left has been named already.
    if not any(each and each.code == "series_differ" for each in remarks):
        remarks.append(leftover)

    slips = mistyped_units(leader)
    law = replace(law, notices=(*slips, *law.notices, *filter(None, remarks)))
    reasons = [each.reason for each in sorted(doubts, key=lambda d: not d.basic) if each.reason]
    left = min(1 - validation.explained, 1) if leftover else None
    doubted = reasons or law.rivals or slips
    basic, own = any(doubt.basic for doubt in doubts), law.settings.numbers
    theirs = [n for each in law.rivals[:2] for n in numbers_of(data.whole, each, (), own).governing]
    text = summary(law, reasons, theirs, left, undecided=basic)
    return replace(law, verdict="ambiguous" if doubted else "clear", summary=text)


def _no_law(law: Law, validation: Validation) -> str:
    error = validation.error
    cause = "Noise hides it, the rows are too few, or a variable is missing."
    if law.classes:
        cause = "The classes are mixed at random, the rows are too few, or a variable is missing."
    elif error.floor is not None:
        cause = f"Nor does any other function of them. {cause}"
        if error.floor**2 < (1 - rules.MATERIAL_SHARE) * error.rows**2:
            cause = "Other functions of them do, so a constant is missing or a unit is wrong."
            if law.settings.groups is not None:
                cause = "Other functions of them do, so the number of groups may be fixed too low."
    return (
        f"No law: no dimensionless combination of these inputs predicts {law.output.name} better "
        f"than a constant does. {cause}"
    )


def _doubts(law: Law, choice: Choice, validation: Validation) -> Iterator[Doubt]:
    data, leader, rivals = choice.data, choice.leader, choice.rivals
    if tied := tied_inputs(data, validation.outlying[data.positions]):
        yield Doubt("some inputs do not vary independently", tied)
    if thin := thin_support(data, leader):
        yield Doubt("a group rests on a handful of rows", thin)
    if levels := few_levels(leader):
        invented = bool(law.unknown_constants and law.groups)
        yield Doubt("a part of the law rests on a handful of values", levels, basic=invented)
    if len(law.unknown_constants) > rules.MOST_CONSTANTS:
        yield Doubt(f"the law needs {len(law.unknown_constants)} unknown constants", basic=True)
    if not leader.wholly_exact:
        message = (
            "No simple exponents fit as well as the estimate, which is given with its interval. "
            "The exponents may truly not be simple, or a variable or a weak group may be missing."
        )
        yield Doubt("the exponents are estimates", Notice("not_exact", message))
    if unequal := unequal_series(data, leader.fit, validation.error):
        reason = "something that the table does not hold differs between the series"
        yield Doubt(reason if unequal.code == "series_differ" else None, unequal)
    elif unlike := unequal_categories(leader.space, leader.fit.settled):
        yield Doubt("a category changes the law by more than a factor", unlike)
    if assumed := assumed_exponents(data, leader.fit.settled, leader.used):
        yield Doubt("an exponent comes from the dimensions, not from the data", assumed)
    if rivals:
        yield Doubt(None, None if tied else deciding_inputs(data, leader, rivals))
    elif narrow := narrow_groups(leader):
        yield Doubt("over so narrow a range, several groups would act as one", narrow)
    if validation.explained < rules.HARDLY_EXPLAINED:
        yield Doubt("the law hardly predicts rows that it has not seen", basic=True)
    if few := _few_rows(choice):
        yield few


def _few_rows(choice: Choice) -> Doubt | None:
    """Repeats test no law. And where the rows cannot test one more group, none may have room."""
    data, fit = choice.data, choice.leader.estimated
    settings = fit.response.distinct
    if settings <= rules.HANDFUL or settings - fit.posterior.freedom < rules.SPARE_SETTINGS:
        message = (
            f"The table has only {settings} different settings, and a law could be drawn through "
            "any outputs there. Repeats do not test it. Add runs at other settings."
        )
        return Doubt("the settings are too few", Notice("few_rows", message), basic=True)
    if fit.groups >= np.sum(~data.constant_directions) or can_fit(fit.response, fit.groups + 2):
        return None
    if fit.error < fit.posterior.state.negligible() and not choice.rivals:
        return None
    message = (
        f"{settings} distinct rows are too few to tell what the law leaves from the effect of "
        "another group. Add runs, or measure more precisely."
    )
    return Doubt("the rows are too few to rule out another group", Notice("few_rows", message))


def _contradiction(law: Law, choice: Choice) -> Notice | None:
    """The exact exponents that the data speaks against; "undecided" where that matters."""
    held, free = choice.leader.fit, choice.leader.freed
    facts = contradicted_exponents(law.groups, law.scale)
    if not facts or free.precise or free.deviance > held.deviance - rules.EVIDENCE:
        return None
    opening = f"The data contradicts the exponent of {listed(facts)}."
    # Only series have errors of their own that could excuse it.
    if not free.response.held:
        message = (
            f"{opening} The simple exponents predict almost as well. Either the table has a small "
            "systematic error, or the true exponents are not simple."
        )
        return Notice("undecided", message)
    message = f"{opening} But the estimate predicts unseen series no better, so the law stands."
    return Notice("exponent_contradicted", message)
