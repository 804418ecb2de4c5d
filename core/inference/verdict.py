"""The verdict, its sentence, and the warnings that go with it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..base.notation import listed, product_text
from ..base.notice import Notice
from ..law.parts import Group, Scale
from ..law.record import Verdict
from .diagnosis import deciding_inputs, open_dimensions, thin_support, tied_inputs, unexplained
from .solve import Solution
from .validation import Validation

# Rows needed for each effective parameter of the fit before any answer is called clear.
_ROWS_PER_PARAMETER = 2.5
_HARDLY_PREDICTS = 0.25
_CAVEATS = {
    "accident": (
        "exponents this large could fit by accident",
        "Exponents this large can fit by accident. Rows with less noise would tell.",
    ),
    "strained": (
        "the simple exponents fit measurably worse than the estimate",
        "The simple exponents fit almost as well as the estimate, but lie outside its intervals. "
        "Either the table has a small systematic error, or the true exponents are not simple.",
    ),
}
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    summary: str
    notices: tuple[Notice, ...]


def judge(
    solution: Solution, validation: Validation, groups: Sequence[Group], scale: Scale, snapped: bool
) -> Judgement:
    data = solution.data
    output = data.sample.output.name
    gap = open_dimensions(data, solution.free, solution.evidence, lawful=solution.lawful)
    leftover = unexplained(data, validation)
    if not solution.lawful:
        summary = (
            f"No law: no dimensionless combination of these inputs predicts {output} better than "
            "a constant does. Noise hides it, the rows are too few, or a variable is missing."
        )
        return Judgement("no_law", summary, tuple(n for n in (gap, leftover) if n))

    doubts = _doubts(solution, validation, snapped)
    if gap:
        doubts.append(("the dimensions do not close: a variable or constant is missing", gap))
    if leftover and leftover.code == "missing_variable":
        doubts.append(("a variable seems to be missing", None))
    notices = tuple(n for n in (*(notice for _, notice in doubts), leftover) if n)
    statement = _statement(output, groups, scale)
    if leftover:
        statement += (
            f". It leaves {min(1 - validation.explained, 1):.0%} of the variation unexplained"
        )
    if not doubts:
        return Judgement("clear", f"The data singles out one answer: {statement}.", notices)
    reasons = listed([reason for reason, _ in doubts][:2])
    summary = f"The data cannot decide, because {reasons}. The best answer so far: {statement}."
    return Judgement("ambiguous", summary, notices)


def _doubts(
    solution: Solution, validation: Validation, snapped: bool
) -> list[tuple[str, Notice | None]]:
    data, answer, rivals = solution.data, solution.answer, solution.rivals
    r2 = validation.explained
    doubts: list[tuple[str, Notice | None]] = []
    if not snapped:
        return [("the tutorial's method gives estimates and tests no rivals", None)]
    if tied := tied_inputs(data, validation.outlying[data.positions]):
        doubts.append(("some inputs do not vary independently", tied))
    if thin := thin_support(data, answer):
        doubts.append(("a group rests on a handful of rows", thin))
    if not answer.wholly_exact:
        message = (
            "No simple exponents fit as well as the estimate, which is given with its interval. "
            "The exponents may truly not be simple, or a variable or a weak group may be missing."
        )
        doubts.append(
            ("the exponents are an estimate, not simple values", Notice("not_exact", message))
        )
    if rivals:
        reason = f"{len(rivals)} other answers fit" if rivals[1:] else "another answer fits"
        advice = None if tied else deciding_inputs(data, answer, rivals)
        doubts.append((f"{reason} about as well", advice))
    elif answer.wholly_exact and answer.caveat:
        reason, message = _CAVEATS[answer.caveat]
        doubts.append((reason, Notice("undecided", message)))
    if r2 < _HARDLY_PREDICTS:
        doubts.append(("the law hardly predicts rows that it has not seen", None))
    distinct = solution.free.response.distinct
    wanted = max(round(_ROWS_PER_PARAMETER * solution.free.freedom) + 3, 5 * data.size + 5)
    proven = (solution.free.perfect and r2 > 0.999) or (
        distinct >= max(50, 3 * data.size) and r2 > 0.97
    )
    if distinct < wanted and not proven:
        message = (
            f"{distinct} distinct rows are too few to be sure. Add runs: at least {wanted} in all."
        )
        doubts.append(("the rows are few", Notice("few_rows", message)))
    return doubts


def _statement(output: str, groups: Sequence[Group], scale: Scale) -> str:
    divisor = product_text(scale.exponents) if scale.exponents else ""
    if not groups:
        return f"{output} is a constant times {divisor}" if divisor else f"{output} is constant"
    subject = f"{output}, divided by {divisor}," if divisor else output
    count = _NUMBERS[len(groups)] if len(groups) < len(_NUMBERS) else str(len(groups))
    shown = listed(
        product_text(group.exponents) + (f" (the {group.name})" if group.name else "")
        for group in groups
    )
    return f"{subject} depends on {count} group{'s' if groups[1:] else ''}, {shown}"
