"""What the search for closed forms returns. Plain numbers and text only."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal


@dataclass(frozen=True)
class Piece:
    """The scaled output is `text` from the group's value `low` to `high`."""

    text: str
    low: float
    high: float


@dataclass(frozen=True)
class FittedConstant:
    """`interval` is at 95 %; None where the rows do not determine the constant."""

    name: str
    value: float
    interval: tuple[float, float] | None

    @property
    def interval_text(self) -> str:
        """With enough digits to tell the ends apart."""
        if self.interval is None:
            return "not determined"
        low, high = self.interval
        digits = next((n for n in range(3, 7) if high - low > 10 ** (2 - n) * abs(high)), 7)
        return f"{low:.{digits}g} to {high:.{digits}g}"


FormulaKind = Literal["form", "piecewise", "blend", "power_law", "threshold", "own"]


@dataclass(frozen=True)
class Formula:
    """One closed form, printed in several ways from one expression. Constants are for SI values.

    text, latex: the whole equation in the user's variables.
    short_text, short_latex: the same with the groups written as Π, or Π₁, Π₂, ...
    correlation, correlation_latex: the same in the law's numbers, such as Nu = 0.02*Re^0.8.
    python: the source of a function of the inputs, which takes numbers or arrays.
    r2: of the output, or of its logarithm where the link is logarithmic, on the rows fitted.
    error: the root mean square relative error. Where the law's scatter is not relative, the root
        mean square error over the root mean square output.
    length: the price of the form's operations and constants.
    adequate: it transfers about as well as the fitted curve, and as any longer form.
    worst: the largest error of a row, as `error`. ranges: each group's lowest and highest value.
    spreadsheet: a formula for row 2, where row 1 has `columns` from column A on.
    name: for the user's own form, its name among the law's `compared`.
    remark: for the user's own form, the factor by which it is off, if that is all.
    From `worst` on, the fields are empty in a law of format 1 or 2.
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
    kind: FormulaKind = "form"
    worst: float | None = None
    ranges: tuple[tuple[float, float], ...] = ()
    pieces: tuple[Piece, ...] = ()
    constants: tuple[FittedConstant, ...] = ()
    matlab: str = ""
    c: str = ""
    spreadsheet: str = ""
    columns: tuple[str, ...] = ()
    correlation: str = ""
    correlation_latex: str = ""
    remark: str = ""
    name: str = ""

    @property
    def shown(self) -> str:
        """The text for people. A law from before format 4 has it only in Π."""
        return self.correlation or self.short_text

    @property
    def shown_latex(self) -> str:
        return self.correlation_latex or self.short_latex

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(json.dumps(asdict(self)))  # It has lists for tuples.
        if not self.pieces:
            del document["pieces"]
        return document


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

    def moved(self, power: float, factor: float, scaled: float) -> "Regime":
        """The same in factor × Π^power, for a scaled output that is `scaled` times as large."""
        low, high = sorted(factor * end**power for end in (self.low, self.high))
        if self.slope is None or self.coefficient is None:
            return replace(self, low=low, high=high)
        slope = self.slope / power
        size = scaled * self.coefficient / factor**slope
        return replace(self, low=low, high=high, slope=slope, coefficient=size)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def preferred(formulas: Sequence[Formula]) -> Formula | None:
    """The headline: the shortest adequate formula of ours. None where there is none."""
    adequate = (formula for formula in formulas if formula.adequate and formula.kind != "own")
    return min(adequate, key=lambda formula: formula.length, default=None)


def own(formulas: Sequence[Formula]) -> Formula | None:
    """The user's own form, if one was given; the first, if several were."""
    return next((formula for formula in formulas if formula.kind == "own"), None)


def best(formulas: Sequence[Formula]) -> Formula | None:
    """The headline, or else the most accurate formula of ours."""
    ours = (formula for formula in formulas if formula.kind != "own")
    return preferred(formulas) or min(ours, key=lambda formula: formula.error, default=None)
