"""The functions that a closed form may apply to a product of the groups."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import erf, erfc

from ..base.arrays import Floats


@dataclass(frozen=True)
class Shape:
    """`value` is a function of u, and `slope` its derivative, given u and that value."""

    price: int
    value: Callable[[Floats], Floats]
    slope: Callable[[Floats, Floats], Floats | float]


def _bell(u: Floats) -> Floats:
    return 2 / np.sqrt(np.pi) * np.exp(-u * u)


SHAPES = {
    "u": Shape(0, lambda u: u, lambda u, g: 1.0),
    "1+u": Shape(3, lambda u: 1 + u, lambda u, g: 1.0),
    "exp": Shape(3, np.exp, lambda u, g: g),
    "log": Shape(3, np.log, lambda u, g: 1 / u),
    "1-exp": Shape(4, lambda u: -np.expm1(u), lambda u, g: g - 1),
    "exp-1": Shape(4, np.expm1, lambda u, g: g + 1),
    "1+exp": Shape(5, lambda u: 1 + np.exp(u), lambda u, g: g - 1),
    "log1p": Shape(5, np.log1p, lambda u, g: 1 / (1 + u)),
    "tanh": Shape(4, np.tanh, lambda u, g: 1 - g * g),
    "tanh/u": Shape(6, lambda u: np.tanh(u) / u, lambda u, g: (1 - (u * g) ** 2 - g) / u),
    "sin": Shape(6, np.sin, lambda u, g: np.cos(u)),
    "cos": Shape(7, np.cos, lambda u, g: -np.sin(u)),
    "tan": Shape(7, np.tan, lambda u, g: 1 + g * g),
    "atan": Shape(7, np.arctan, lambda u, g: 1 / (1 + u * u)),
    "sinh": Shape(7, np.sinh, lambda u, g: np.cosh(u)),
    "cosh": Shape(7, np.cosh, lambda u, g: np.sinh(u)),
    "erf": Shape(7, erf, lambda u, g: _bell(u)),
    # Cheaper than erf, so that a constant beside it is the level to which the curve tends.
    "erfc": Shape(6, erfc, lambda u, g: -_bell(u)),
}
