"""What a law says of an outcome: how well it tells the classes apart, and where they meet."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, log10, prod
from typing import Any

from ..base.notation import exponent_text, group_symbol


@dataclass(frozen=True)
class Boundary:
    """Where the product of the groups with these `powers` passes `value`, the class changes.

    interval: of the value, at 95 %. name: that of a product of several groups, if it has one.
    symbols: those of the groups, where they are not Π₁, Π₂, ...
    """

    below: str
    above: str
    powers: tuple[float, ...]
    value: float
    interval: tuple[float, float]
    name: str | None = None
    symbols: tuple[str, ...] = ()

    @property
    def product(self) -> str:
        """Such as Π, or Π₂*Π₁^(-1/2), with the group of power 1 first."""
        count = len(self.powers)
        order = sorted(range(count), key=lambda index: self.powers[index] != 1)
        symbols = self.symbols or [group_symbol(index, count) for index in range(count)]
        if count > 1:
            symbols = [f"({each})" if set(each) & set("*/^") else each for each in symbols]
        pairs = ((symbols[index], power_text(self.powers[index])) for index in order)
        return "*".join(
            symbol + ("" if power == "1" else f"^{power}" if power.isdigit() else f"^({power})")
            for symbol, power in pairs
            if power != "0"
        )

    @property
    def place(self) -> str:
        """Such as "Π = 57.7 (55.1 to 60.4)", with the digits that the interval needs."""
        share = (self.interval[1] - self.interval[0]) / (abs(self.value) or 1.0)
        digits = min(max(2 - floor(log10(share or 1e-9)), 2), 8) - (0.01 <= share < 0.1)
        value, low, high = (
            f"{float(f'{each:.{digits}g}'):,.8g}"
            if 1e-3 <= abs(each) < 1e6
            else f"{each:.{digits}g}"
            for each in (self.value, *self.interval)
        )
        named = f" (the {self.name})" if self.name else ""
        return f"{self.product}{named} = {value} ({low} to {high})"

    def moved(self, powers: Sequence[float], factors: Sequence[float]) -> "Boundary":
        """The same line, with each group as factor × Π^power."""
        main = powers[self.powers.index(1) if 1 in self.powers else 0]
        own = tuple(main * each / power for each, power in zip(self.powers, powers, strict=True))
        size = prod(factor**each for factor, each in zip(factors, own, strict=True))
        value, *ends = (size * each**main for each in (self.value, *self.interval))
        sides = (self.below, self.above) if main > 0 else (self.above, self.below)
        name = self.name if (main, size) == (1, 1) else None
        return Boundary(*sides, own, value, (min(ends), max(ends)), name)

    def to_dict(self) -> dict[str, Any]:
        document = vars(self) | {"powers": list(self.powers), "interval": list(self.interval)}
        del document["symbols"]
        return document


@dataclass(frozen=True)
class Classes:
    """confusion: for each true class, how many unseen rows were predicted as each class.

    series_accuracy: the share of the rows of unseen series predicted right; None without series.
    boundaries: every threshold of one group; with more groups, the boundaries that are power laws.
    """

    names: tuple[str, ...]
    confusion: tuple[tuple[int, ...], ...]
    series_accuracy: float | None = None
    boundaries: tuple[Boundary, ...] = ()

    @property
    def accuracy(self) -> float:
        """The share of unseen rows predicted right."""
        return sum(row[i] for i, row in enumerate(self.confusion)) / sum(map(sum, self.confusion))

    @property
    def commonest(self) -> float:
        """The accuracy of always guessing the commonest class."""
        return max(map(sum, self.confusion)) / sum(map(sum, self.confusion))

    def to_dict(self) -> dict[str, Any]:
        return {
            "names": list(self.names),
            "accuracy": self.accuracy,
            "commonest": self.commonest,
            "series_accuracy": self.series_accuracy,
            "confusion": [list(row) for row in self.confusion],
            "boundaries": [each.to_dict() for each in self.boundaries],
        }


def power_text(power: float) -> str:
    """Only halves and thirds are fractions. Any other is an estimate."""
    return exponent_text(power) if abs(6 * power - round(6 * power)) < 1e-9 else f"{power:.3g}"


def share_text(share: float) -> str:
    """In per cent, and never rounded to all or none."""
    percent = 100 * share
    nearest = min(percent, 100 - percent)
    return f"{percent:.{0 if nearest >= 3 or not nearest else max(1, -floor(log10(nearest)))}f} %"
