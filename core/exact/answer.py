"""One possible law, with the fit that it gives."""

from dataclasses import dataclass

from ..arrays import Floats
from .refine import Fit


@dataclass(frozen=True, eq=False)
class Answer:
    """groups: (groups, inputs) exponents, and whether each is `exact`. scale: (inputs,).

    fit: the link, fitted with these exponents held.
    sure: no exact exponent is so large, for the data's precision, that it may fit by accident.
    """

    groups: Floats
    exact: tuple[bool, ...]
    scale: Floats
    scale_exact: bool
    fit: Fit
    sure: bool = True

    @property
    def wholly_exact(self) -> bool:
        return all(self.exact) and self.scale_exact
