"""Rates of rotation, whose SI value counts revolutions if the table did."""

from collections.abc import Iterable
from contextlib import suppress

from ..base.sample import Variable
from ..errors import InputError


def in_revolutions(variables: Iterable[Variable]) -> list[str]:
    """The names of those that a formula takes in revolutions, not radians, per second."""
    from ..units import read_unit  # Slow to import, and a loaded law seldom needs it.

    names = []
    for rate in (each for each in variables if each.dimension.powers == (("time", -1),)):
        with suppress(InputError):  # A unit of the user's own.
            if read_unit(rate.unit).turn == "revolution":
                names.append(rate.name)
    return names
