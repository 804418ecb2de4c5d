"""The numbers in which a law is said, and the table in which it was compared with others."""

from dataclasses import dataclass, field
from typing import Any

from .parts import Group, Scale


@dataclass(frozen=True)
class Number:
    """`factor` times the product with these `exponents`, which `definition` writes out.

    symbol: its usual one, or else its definition. range: its lowest and highest value in the table.
    settled: every rival needs it too. assumes: the shape for which its factor holds, if any.
    parts: where it is a product of plain numbers, their powers by their symbols.
    own: the user gave it.
    """

    symbol: str
    name: str | None
    definition: str
    exponents: dict[str, int | float]
    factor: float = 1.0
    range: tuple[float, float] | None = None
    settled: bool = True
    assumes: str = ""
    parts: dict[str, int | float] = field(default_factory=dict)
    own: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether a formula can name it: a classical number, the user's, a column or a ratio."""
        is_ratio = sorted(self.exponents.values()) in ([1], [-1, 1])
        return is_ratio or (bool(self.name or self.own) and self.symbol != self.definition)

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
    """The plainest numbers in which a law can be written, its scale included.

    scaled, groups: the law's scaled output and its groups as they are shown, each with its factor
        and at its power. An outcome has no scaled output.
    idle: the user's own numbers that the law does without.
    """

    output: Number
    governing: tuple[Number, ...]
    scaled: Number | None = None
    groups: tuple[Number, ...] = ()
    idle: tuple[Number, ...] = ()

    def parts_of(self, number: Number) -> list[tuple[Number, float]]:
        """The plain numbers whose product it is, with their powers; or else itself."""
        plain = (each for each in (self.output, *self.governing) if each.symbol in number.parts)
        return [(each, float(number.parts[each.symbol])) for each in plain] or [(number, 1.0)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "output": self.output.to_dict(),
            "governing": [each.to_dict() for each in (*self.governing, *self.idle)],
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
