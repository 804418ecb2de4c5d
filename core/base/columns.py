"""The letters of a spreadsheet's columns."""


def column_letters(place: int) -> str:
    """A, B, … Z, AA for the places from 0."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
