"""A physical dimension: exact powers of base dimensions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

BASE_DIMENSIONS = ("mass", "length", "time", "temperature", "current", "amount", "luminous")


def in_order(labels: Iterable[str]) -> list[str]:
    """Distinct labels: those of physics in their usual order, then the user's own."""
    present = set(labels)
    own = sorted(present.difference(BASE_DIMENSIONS))
    return [label for label in BASE_DIMENSIONS if label in present] + own


def plain_number(value: Fraction | float) -> int | float:
    """For JSON: an int where the value is whole."""
    return int(value) if value == int(value) else float(value)


@dataclass(frozen=True)
class Dimension:
    """Build one with `Dimension.of`. It is false when it is dimensionless."""

    powers: tuple[tuple[str, Fraction], ...] = ()

    @classmethod
    def of(cls, powers: Mapping[str, Fraction | int]) -> "Dimension":
        return cls(tuple((k, Fraction(powers[k])) for k in in_order(powers) if powers[k]))

    def __getitem__(self, label: str) -> Fraction:
        return dict(self.powers).get(label, Fraction(0))

    def __bool__(self) -> bool:
        return bool(self.powers)

    def __mul__(self, other: "Dimension") -> "Dimension":
        return Dimension.of({k: self[k] + other[k] for k, _ in self.powers + other.powers})

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return self * other**-1

    def __pow__(self, exponent: Fraction | int) -> "Dimension":
        return Dimension.of({label: power * exponent for label, power in self.powers})

    def __str__(self) -> str:
        parts = (label if power == 1 else f"{label}^{power}" for label, power in self.powers)
        return " ".join(parts) or "dimensionless"

    @property
    def is_temperature(self) -> bool:
        return self.powers == (("temperature", 1),)

    def to_dict(self) -> dict[str, int | float]:
        return {label: plain_number(power) for label, power in self.powers}
