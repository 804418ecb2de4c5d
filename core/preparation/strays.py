"""The names of a dimension matrix that match none of the table's."""

from ..base.notice import Notice
from ..errors import Choice
from ..units import si_unit
from .listing import Listing
from .measures import Measure
from .names import listed, near_miss
from .problem import Refusal
from .roles import Roles


def check_strays(
    listing: Listing, measures: dict[str, Measure], roles: Roles
) -> tuple[list[Refusal], list[Notice]]:
    """A listed name that is not in the table may be a slip that would cost an input."""
    at_risk = [n for n in roles.unasked if roles.reasons[n] == "not in the dimension matrix"]
    in_question = (name for name in measures if name in at_risk or name not in roles.reasons)
    unlisted = [name for name in in_question if name not in listing.entries]
    refusals, notices = [], []
    for name, entry in listing.strays.items():
        message = f"{listing.name} lists {name}, which is not in the table."
        if close := near_miss(name, unlisted):
            unit = measures[close].unit or (entry if isinstance(entry, str) else si_unit(entry))
            choice = Choice(f"{name} is the column {close}", "units", close, unit or "1")
            refusals.append(Refusal("name_unknown", f"{message} Did you mean {close}?", (choice,)))
        elif at_risk:
            message += f" Is it one of {listed(at_risk)}? Correct the name, or give the inputs."
            refusals.append(Refusal("name_unknown", message))
        else:
            notices.append(Notice("name_unknown", f"{message} It is not used."))
    return refusals, notices
