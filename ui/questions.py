"""What the app asks before it goes on, beside the refusals of `prepare`."""

from dataclasses import dataclass, replace

from core.errors import Choice
from core.preparation import Problem, Refusal
from core.saving.analysis import Setup

_ASSUMED = "output_dimensionless"


@dataclass(frozen=True)
class Question:
    """A setup that could not be read, with the reader's message and its ways out."""

    setup: Setup
    message: str
    choices: tuple[Choice, ...]
    new_table: bool


def with_output_unit_asked(problem: Problem, setup: Setup) -> Problem:
    """The problem, with a refusal in place of the assumption that the output has no dimension.

    A file that gives units to all but its output means a pure number, and passes with a warning.
    Where the visitor types the units, or picks another output, the unit is just not given yet.
    """
    is_assumed = any(notice.code == _ASSUMED for notice in problem.notices)
    if not (is_assumed and (setup.options.get("units") or setup.options.get("output"))):
        return problem
    output = next(column for column in problem.columns if column.role == "output")
    name = output.name
    choices = [Choice(f"{name} is dimensionless", "units", name, "1")]
    if (unit := output.suggestion) and unit != "1":
        choices.insert(0, Choice(f"{name} is in {unit}", "units", name, unit))
    message = f"The output {name} has no unit yet. Type it into the table of units, or choose here."
    return replace(
        problem,
        columns=tuple(replace(c, dimension=None) if c is output else c for c in problem.columns),
        notices=tuple(notice for notice in problem.notices if notice.code != _ASSUMED),
        refusals=(*problem.refusals, Refusal("unit_missing", message, tuple(choices))),
    )
