"""The verdict, its sentence, and the warnings that go with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.notation import listed, product_text
from ...base.notice import Notice
from ...law.model import Category
from ...law.parts import Group, Origin, Scale, labels_of
from ...law.record import LawRecord, Verdict
from .. import rules
from ..choice import Choice
from ..describe.origins import vague_origins
from ..describe.validation import Validation
from ..model.neurons import can_fit
from .agreement import (
    assumed_exponents,
    contradicted_exponents,
    open_dimensions,
    unequal_categories,
    unequal_series,
)
from .diagnosis import (
    deciding_inputs,
    few_levels,
    narrow_groups,
    thin_support,
    tied_inputs,
    unexplained,
)

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")

# Why the answer is not clear, and the warning with the remedy.
Doubt = tuple[str, Notice | None]


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    summary: str
    notices: tuple[Notice, ...]


def judge(
    choice: Choice,
    validation: Validation,
    groups: Sequence[Group],
    scale: Scale,
    origins: tuple[Origin, ...],
    accuracy: str,
    onset: LawRecord | None,
) -> Judgement:
    """`scale` has its intervals here, even if it is exact. `accuracy` is the error in words."""
    data = choice.data
    output, leftover = data.sample.output.name, unexplained(data, validation)
    gap = open_dimensions(data, choice.leader.freed.settled)
    if not choice.lawful:
        error = validation.error
        cause = (
            "Nor does any other function of them. Noise hides it, the rows are too few, or a "
            "variable is missing."
        )
        if data.classes:
            cause = (
                "The classes are mixed at random, the rows are too few, or a variable is missing."
            )
        elif (error.floor or 0.0) ** 2 < (1 - rules.MATERIAL_SHARE) * error.rows**2:
            cause = "Other functions of them do, so a constant is missing or a unit is wrong."
        summary = (
            f"No law: no dimensionless combination of these inputs predicts {output} better than "
            f"a constant does. {cause}"
        )
        return Judgement("no_law", summary, tuple(n for n in (gap, leftover) if n))

    doubts: list[Doubt] = [("the tutorial's method gives estimates and tests no rivals", None)]
    contradiction, matters = None, False
    if choice.leader.space.settings.method == "exact":
        doubts = list(_doubts(choice, validation))
        contradiction, matters = _contradiction(choice, groups, scale)
    if matters:
        doubts.append(("the simple exponents fit measurably worse than the estimate", None))
    if vague := vague_origins(data.whole, origins):
        doubts.append(("an origin is hardly known", vague))
    if gap:
        doubts.append(("the dimensions do not close: a variable or constant is missing", gap))
    if onset and onset.verdict == "ambiguous":
        doubts.append((f"other groups may tell as well where {output} is zero", None))
    if leftover and leftover.code == "missing_variable":
        doubts.append(("a variable seems to be missing", None))
    notices = tuple(n for n in (*(notice for _, notice in doubts), contradiction) if n)
    # Where the series differ, the cause of what is left has been named already.
    if leftover and not any(notice.code == "series_differ" for notice in notices):
        notices += (leftover,)
    statement = _statement(
        labels_of(origins).get(output, output), groups, scale, validation.model.categories
    )
    if leftover:
        statement += (
            f". It leaves {min(1 - validation.explained, 1):.0%} of the variation unexplained"
        )
    statement += f". It is {accuracy}"
    if not doubts:
        return Judgement("clear", f"The data singles out one answer: {statement}.", notices)
    reasons = listed([reason for reason, _ in doubts][:2])
    summary = f"The data cannot decide, because {reasons}. The best answer so far: {statement}."
    return Judgement("ambiguous", summary, notices)


def _doubts(choice: Choice, validation: Validation) -> Iterator[Doubt]:
    data, leader, rivals = choice.data, choice.leader, choice.rivals
    if tied := tied_inputs(data, validation.outlying[data.positions]):
        yield "some inputs do not vary independently", tied
    if thin := thin_support(data, leader):
        yield "a group rests on a handful of rows", thin
    if levels := few_levels(data, leader):
        yield "an unknown constant rests on a handful of values", levels
    if unequal := unequal_series(data, leader.fit, validation.error):
        yield "something that the table does not hold differs between the series", unequal
    elif unlike := unequal_categories(leader.space, leader.fit.settled):
        yield "a category changes the law by more than a factor", unlike
    if not leader.wholly_exact:
        message = (
            "No simple exponents fit as well as the estimate, which is given with its interval. "
            "The exponents may truly not be simple, or a variable or a weak group may be missing."
        )
        yield "the exponents are an estimate, not simple values", Notice("not_exact", message)
    if assumed := assumed_exponents(data, leader.fit.settled, leader.used):
        yield "an exponent comes from the dimensions, not from the data", assumed
    if rivals:
        reason = f"{len(rivals)} other answers predict" if rivals[1:] else "another answer predicts"
        yield f"{reason} about as well", None if tied else deciding_inputs(data, leader, rivals)
    elif narrow := narrow_groups(leader):
        yield "over so narrow a range, several groups would act as one", narrow
    if validation.explained < rules.HARDLY_EXPLAINED:
        yield "the law hardly predicts rows that it has not seen", None
    if few := _few_rows(choice):
        yield "the rows are few", few


def _few_rows(choice: Choice) -> Notice | None:
    """Where the rows cannot test one more group, the law must leave no room for one."""
    data, fit = choice.data, choice.leader.fit
    if fit.groups >= np.sum(~data.constant_directions) or can_fit(fit.response, fit.groups + 2):
        return None
    if fit.error < fit.posterior.state.negligible() and not choice.rivals:
        return None
    return Notice(
        "few_rows",
        f"{fit.response.distinct} distinct rows are too few to tell what the law leaves from the "
        "effect of another group. Add runs, or measure more precisely.",
    )


def _contradiction(
    choice: Choice, groups: Sequence[Group], scale: Scale
) -> tuple[Notice | None, bool]:
    """The exact exponents that the data speaks against, and whether that matters in transfer."""
    held, free = choice.leader.fit, choice.leader.freed
    facts = contradicted_exponents(groups, scale)
    if not facts or free.precise or free.deviance > held.deviance - rules.EVIDENCE:
        return None, False
    opening = f"The data contradicts the exponent of {listed(facts)}."
    # Only series have errors of their own that could excuse it.
    if not free.response.held:
        message = (
            f"{opening} The simple exponents predict almost as well. Either the table has a small "
            "systematic error, or the true exponents are not simple."
        )
        return Notice("undecided", message), True
    message = f"{opening} But the estimate predicts unseen series no better, so the law stands."
    return Notice("exponent_contradicted", message), False


def _statement(
    output: str, groups: Sequence[Group], scale: Scale, categories: Sequence[Category]
) -> str:
    divisor = product_text(scale.written) if scale.exponents else ""
    factors = f", with a factor for each {listed(c.name for c in categories)}" if categories else ""
    if not groups:
        claim = f"{output} is a constant times {divisor}" if divisor else f"{output} is constant"
        return claim + factors
    subject = f"{output}, divided by {divisor}," if divisor else output
    count = _NUMBERS[len(groups)] if len(groups) < len(_NUMBERS) else str(len(groups))
    shown = listed(
        product_text(group.written) + (f" (the {group.name})" if group.name else "")
        for group in groups
    )
    return f"{subject} depends on {count} group{'s' if groups[1:] else ''}, {shown}{factors}"
