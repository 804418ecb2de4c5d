"""Checks of the generator's options."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from ..errors import InputError


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"The option {name} is {value!r}. Make it one of {', '.join(choices)}.")


def check_number(name: str, value: Any, low: float, high: float, *, whole: bool = False) -> None:
    number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (number and low <= value <= high):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"The option {name} is {value!r}. Make it {kind} from {low} to {high}.")
