"""The true links: functions from (rows, groups) natural logarithms of the groups to the output."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.notation import group_symbol


def symbols(groups: int) -> list[str]:
    return [group_symbol(index, groups) for index in range(groups)]


@dataclass(frozen=True)
class Polynomial:
    """c₀ + c₁Π + c₂Π² + …; several groups each add their own terms to the one constant."""

    coefficients: tuple[float, ...]
    groups: int

    def __call__(self, log_groups: Floats) -> Floats:
        terms = np.polyval((*self.coefficients[:0:-1], 0.0), np.exp(log_groups))
        return self.coefficients[0] + terms.sum(axis=1)

    def __str__(self) -> str:
        terms = [f"{self.coefficients[0]:.12g}"] if self.coefficients[0] else []
        for symbol in symbols(self.groups):
            for degree, value in enumerate(self.coefficients[1:], start=1):
                factor = {1.0: "", -1.0: "-"}.get(value, f"{value:.12g}*")
                if value:
                    terms.append(factor + symbol + (f"^{degree}" if degree > 1 else ""))
        return " + ".join(terms).replace("+ -", "- ")


@dataclass(frozen=True)
class TwoGroup:
    """The tutorial's second law."""

    def __call__(self, log_groups: Floats) -> Floats:
        return np.exp(2 * np.exp(log_groups[:, 0])) + np.exp(-0.5 * log_groups[:, 1])

    def __str__(self) -> str:
        return "exp(2*Π₁) + Π₂^-0.5"


# Each is positive and curved, and varies about as much as the others for a standard normal z.
# Were two of them straight, their groups would merge into one.
_SHAPES: tuple[tuple[str, Callable[[Floats], Floats]], ...] = (
    ("(1 + tanh(1.2*{z}))", lambda z: 1 + np.tanh(1.2 * z)),
    ("0.5*ln(1 + exp(2.5*{z}))", lambda z: 0.5 * np.logaddexp(0, 2.5 * z)),
    ("2/(1 + ({z} - 0.7)^2)", lambda z: 2 / (1 + (z - 0.7) ** 2)),
    ("sqrt(0.25 + ({z} + 0.7)^2)", lambda z: np.hypot(0.5, z + 0.7)),
)


@dataclass(frozen=True)
class Planted:
    """A step, a ramp, a peak and a valley in turn, from `first`, with neighbours coupled.

    Group j enters as z = (ln Π − centres[j]) / widths[j].
    """

    centres: tuple[float, ...]
    widths: tuple[float, ...]
    first: int

    def __call__(self, log_groups: Floats) -> Floats:
        z = (log_groups - np.array(self.centres)) / np.array(self.widths)
        own = sum(self._shape(j)[1](column) for j, column in enumerate(z.T))
        return 1 + own + 0.4 * (np.tanh(z[:, :-1]) * np.tanh(z[:, 1:]) + 1).sum(axis=1)

    def __str__(self) -> str:
        groups = symbols(len(self.centres))
        z = [symbol.replace("Π", "z") for symbol in groups]
        terms = [self._shape(j)[0].format(z=name) for j, name in enumerate(z)]
        terms += [f"0.4*(tanh({z[j - 1]})*tanh({z[j]}) + 1)" for j in range(1, len(z))]
        meanings = [
            f"{name} = ln({symbol}{f'/{np.exp(centre):.6g}' if centre else ''})/{width:.6g}"
            for name, symbol, centre, width in zip(
                z, groups, self.centres, self.widths, strict=True
            )
        ]
        return f"1 + {' + '.join(terms)}, with {', '.join(meanings)}"

    def _shape(self, group: int) -> tuple[str, Callable[[Floats], Floats]]:
        return _SHAPES[(self.first + group) % len(_SHAPES)]


def planted_link(exponents: Floats, low: float, high: float, first: int) -> Planted:
    """A link whose bends lie in the middle of the inputs' range.

    Its widths ignore that range, so that a narrower experiment really sees less of the curve.
    They give z unit variance where inputs are log-uniform over a factor of 4.
    """
    centres = exponents.sum(axis=1) * (np.log(low) + np.log(high)) / 2
    widths = 0.4 * np.linalg.norm(exponents, axis=1)
    return Planted(tuple((centres + 0.0).tolist()), tuple(widths.tolist()), first)


TrueLink = Polynomial | TwoGroup | Planted
