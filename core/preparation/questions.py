"""Which of the reader's questions stand in the way of this analysis."""

from collections.abc import Collection

from ..base.notice import Notice
from ..reading import Table
from ..reading.table import Question
from .options import Options
from .problem import Refusal
from .roles import Roles


def open_questions(table: Table, options: Options) -> list[Question]:
    """Those that no unit or role given for their columns has answered."""
    given = {"units": options.units, "roles": options.roles}
    return [
        question
        for question in table.questions
        if not any(each.key in given.get(each.option, ()) for each in question.choices)
    ]


def sort_questions(
    questions: list[Question],
    options: Options,
    roles: Roles,
    used: Collection[str],
    unitless: Collection[str],
) -> tuple[list[Refusal], list[Notice]]:
    """One about a column that is not in use is dropped. One about the table stays as a warning."""
    refusals, notices = [], []
    for question in questions:
        columns = set(question.columns)
        stops = {
            "used": bool(columns.intersection(used)),
            "unit": bool(columns.intersection(unitless) if columns else unitless),
            "output": roles.output in columns and bool(columns.intersection(roles.inputs)),
            "always": not (columns and options.output and options.inputs),
        }[question.when]
        if stops:
            refusals.append(Refusal(question.code, question.message, question.choices))
        elif question.when in ("output", "always"):
            notices.append(Notice(question.code, question.message))
    return refusals, notices
