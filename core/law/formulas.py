"""What the search for closed forms returns. Plain numbers and text only."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Formula:
    """One closed form, printed five ways from one expression. Constants are for SI values.

    text, latex: the whole equation in the user's variables.
    short_text, short_latex: the same with the groups written as Π, or Π₁, Π₂, ...
    python: the source of a function of the inputs, which takes numbers or arrays.
    r2: of the output, or of its logarithm where the link is logarithmic, on the rows fitted.
    error: the root mean square relative error. Where the law's scatter is not relative, the root
        mean square error over the root mean square output.
    length: the price of the form's operations and constants.
    adequate: it is about as accurate as the fitted curve.
    """

    text: str
    latex: str
    short_text: str
    short_latex: str
    python: str
    r2: float
    error: float
    length: int
    adequate: bool

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Regime:
    """A stretch of a one-group curve, from the group's value `low` to `high`.

    In a "power_law" stretch the scaled output is coefficient × Π^slope. A "transition" lies
    between two of them, and has neither number.
    """

    kind: Literal["power_law", "transition"]
    low: float
    high: float
    rows: int
    slope: float | None = None
    coefficient: float | None = None

    @property
    def text(self) -> str:
        stretch = f"Π from {self.low:.3g} to {self.high:.3g}"
        if self.slope is None:
            return f"{stretch}: transition"
        return f"{stretch}: {self.coefficient:.3g} Π^{self.slope:.3g}"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def preferred(formulas: Sequence[Formula]) -> Formula | None:
    """The shortest adequate formula; None where only the fitted curve is accurate enough."""
    adequate = (formula for formula in formulas if formula.adequate)
    return min(adequate, key=lambda formula: formula.length, default=None)
