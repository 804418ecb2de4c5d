"""The letters of a spreadsheet's columns, and names for new ones."""

from collections.abc import Collection


def column_letters(place: int) -> str:
    """A, B, … Z, AA for the places from 0."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def free_name(name: str, taken: Collection[str]) -> str:
    """The name itself, or else the first of name_2, name_3, … that is not taken."""
    names = (name, *(f"{name}_{number}" for number in range(2, len(taken) + 2)))
    return next(each for each in names if each not in taken)
