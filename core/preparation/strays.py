"""Matching the names of a dimension matrix with the table's, and those that match none."""

from ..base.dimension import Dimension
from ..base.notice import Notice
from ..errors import Choice
from ..units import si_unit
from .listing import Listing
from .measures import Measure
from .names import listed, match_names, near_miss
from .options import Options
from .problem import Refusal
from .roles import Roles

Entries = dict[str, Dimension | str]


def match_listing(
    listing: Listing, headers: dict[str, str], options: Options
) -> tuple[Entries, Entries]:
    """The listing's entries by the table's names, and those that match no name."""
    names = match_names(listing.entries, headers)
    entries = {names[name]: entry for name, entry in listing.entries.items() if name in names}
    strays = {}
    for name in (name for name in listing.entries if name not in names):
        # Giving the unit of a near miss confirms it.
        close = near_miss(name, [each for each in headers if each not in entries])
        if close is not None and close in options.units:
            entries[close] = listing.entries[name]
        else:
            strays[name] = listing.entries[name]
    return entries, strays


def check_strays(
    source: str,
    strays: Entries,
    measures: dict[str, Measure],
    entries: Entries,
    roles: Roles,
    notices: list[Notice],
    refusals: list[Refusal],
) -> None:
    """A listed name that is not in the table may be a slip that would cost an input."""
    at_risk = [n for n in roles.unasked if roles.reasons[n] == "not in the dimension matrix"]
    unlisted = [
        n for n in measures if n not in entries and (n in at_risk or n not in roles.reasons)
    ]
    for name, entry in strays.items():
        message = f"{source} lists {name}, which is not in the table."
        if close := near_miss(name, unlisted):
            unit = measures[close].unit or (entry if isinstance(entry, str) else si_unit(entry))
            choice = Choice(f"{name} is the column {close}", "units", close, unit or "1")
            refusals.append(Refusal("name_unknown", f"{message} Did you mean {close}?", (choice,)))
        elif at_risk:
            message += f" Is it one of {listed(at_risk)}? Correct the name, or give the inputs."
            refusals.append(Refusal("name_unknown", message))
        else:
            notices.append(Notice("name_unknown", f"{message} It is not used."))
