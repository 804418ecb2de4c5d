"""The parts of a law."""

from dataclasses import dataclass, field
from typing import Any

from .model import Model


@dataclass(frozen=True)
class Group:
    """A governing group. The fields are the JSON's; see docs/api.md."""

    exponents: dict[str, int | float]
    exact: bool
    name: str | None
    gamma: tuple[int | float, ...]
    estimate: dict[str, float] = field(default_factory=dict)
    interval: dict[str, tuple[float, float]] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return {
            "exponents": dict(self.exponents),
            "exact": self.exact,
            "name": self.name,
            "gamma": list(self.gamma),
            "estimate": dict(self.estimate),
            "interval": {name: list(ends) for name, ends in self.interval.items()},
        }


@dataclass(frozen=True)
class Scale:
    """The product of inputs that divides the output; no exponents for a dimensionless output."""

    exponents: dict[str, int | float]
    exact: bool = True
    interval: dict[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Rival:
    """Another answer that the data does not rule out."""

    groups: tuple[Group, ...]
    scale: Scale
    r2: float
    model: Model

    def to_dict(self) -> dict[str, Any]:
        return {
            "groups": [group.to_dict() for group in self.groups],
            "output_scale": dict(self.scale.exponents),
            "r2": self.r2,
        }


@dataclass(frozen=True)
class Need:
    """Whether the law uses an input, and the held-out R² of the best law without it.

    `r2_without` is None where the other inputs cannot give the output's dimension.
    """

    name: str
    needed: bool
    r2_without: float | None
