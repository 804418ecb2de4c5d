"""Checks of an option's value, with one wording for each kind of fault."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from ..errors import InputError


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"The option {name} is {value!r}. Make it one of {', '.join(choices)}.")


def checked_number(
    name: str, value: Any, low: float, high: float, *, whole: bool = False, example: str = ""
) -> Any:
    """The value as an int if it must be `whole`, and else as a float."""
    number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (number and low <= value <= high):
        allowed = f"{'a whole number' if whole else 'a number'} from {low} to {high}"
        such = f", such as {example}" if example else ""
        raise InputError(f"The option {name} is {value!r}. Make it {allowed}{such}.")
    return int(value) if whole else float(value) + 0.0
