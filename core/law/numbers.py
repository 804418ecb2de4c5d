"""The numbers in which a law is said, and the table in which it was compared with others."""

from dataclasses import dataclass
from typing import Any

from .parts import Group, Scale


@dataclass(frozen=True)
class Number:
    """`factor` times the product with these `exponents`, which `definition` writes out.

    symbol: its usual one, or else its definition. range: its lowest and highest value in the table.
    settled: every rival needs it too.
    """

    symbol: str
    name: str | None
    definition: str
    exponents: dict[str, int | float]
    factor: float = 1.0
    range: tuple[float, float] | None = None
    settled: bool = True

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "symbol": self.symbol,
            "name": self.name,
            "definition": self.definition,
            "exponents": dict(self.exponents),
            "factor": self.factor,
        }
        if self.range:
            document |= {"range": list(self.range), "settled": self.settled}
        return document


@dataclass(frozen=True)
class Numbers:
    """The plainest numbers in which a law can be written, its scale included."""

    output: Number
    governing: tuple[Number, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "output": self.output.to_dict(),
            "governing": [each.to_dict() for each in self.governing],
        }


@dataclass(frozen=True)
class Compared:
    """A row of the comparison table. `score` counts from the leader's, and lower is better.

    error: the typical one on unseen series or rows, of the kind of the law's `Error`.
    standard_error: that of `score`. rival: the data does not rule it out.
    """

    text: str
    groups: tuple[Group, ...]
    scale: Scale
    error: float
    score: float
    standard_error: float
    rival: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "groups": [group.to_dict() for group in self.groups],
            "output_scale": dict(self.scale.exponents),
            "error": self.error,
            "score": self.score,
            "standard_error": self.standard_error,
            "rival": self.rival,
        }
