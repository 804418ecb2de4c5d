"""One possible law, with the fit that it gives."""

from dataclasses import dataclass
from typing import Literal

from ..base.arrays import Floats
from .fit import LinkFit

# "accident": they are so large, for the data's precision, that they may fit by chance.
# "strained": they fit practically as well as the estimate, yet measurably worse.
Caveat = Literal["accident", "strained"]


@dataclass(frozen=True, eq=False)
class Candidate:
    """groups: (groups, inputs) exponents, and whether each is `exact`. scale: (inputs,).

    fit: the link, fitted with these exponents held.
    caveat: why exact exponents are not beyond doubt, if they are not.
    """

    groups: Floats
    exact: tuple[bool, ...]
    scale: Floats
    scale_exact: bool
    fit: LinkFit
    caveat: Caveat | None = None

    @property
    def wholly_exact(self) -> bool:
        return all(self.exact) and self.scale_exact
