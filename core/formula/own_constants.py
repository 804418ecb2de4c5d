"""The free constants of a user's form, fitted with no starting values."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from ..base.arrays import Floats
from ..preparation.expression import Node
from .polishing import least_squares
from .target import Target

# From the constants to the scaled output in each row.
Curve = Callable[[Floats], Floats]

_DRAWS, _POLISHED = 300, 6
# A value this far below the output counts by its size, so that it may pass through zero.
_TINY = 1e-3
_WORST = 1e3


def linear_constants(node: Node, constants: Sequence[str]) -> list[int]:
    """The places of as many constants as enter the form linearly, all together."""
    chosen: list[str] = []
    for name in constants:
        chosen += [name] * (_degree(node, [*chosen, name]) <= 1)
    return [constants.index(name) for name in chosen]


def _degree(node: Node, names: Collection[str]) -> int:
    """As a polynomial in the names; above 1 where it is none."""
    if not node.parts:
        return int(node.kind == "name" and node.text in names)
    degrees = [_degree(part, names) for part in node.parts]
    if node.kind in ("+", "-", "negative"):
        return max(degrees)
    if node.kind in ("*", "/"):
        return degrees[0] + degrees[1] * (1 if node.kind == "*" else 2)
    return 2 * max(degrees)


def misses_of(values: Floats, target: Target) -> Floats:
    """The target's residuals, but finite wherever the form has the wrong sign or no value."""
    misses = target.weights * (values - target.z)
    if target.logarithmic:
        misses = np.arcsinh(values / target.z / _TINY) - np.arcsinh(1 / _TINY)
    return np.clip(np.nan_to_num(misses, nan=_WORST), -_WORST, _WORST)


def start_for(curve: Curve, count: int, linear: list[int], sizes: Floats, target: Target) -> Floats:
    """The best of many starts. `sizes` are logarithms of magnitudes that a constant may have."""
    others = [place for place in range(count) if place not in linear]

    def completed(own: Floats) -> Floats:
        constants = np.zeros(count)
        constants[others] = own
        if linear:
            base = curve(constants)
            columns = np.array([curve(constants + unit) - base for unit in np.eye(count)[linear]])
            wanted = (target.z - base) * target.weights
            constants[linear] = least_squares(columns * target.weights, np.nan_to_num(wanted))
        return np.nan_to_num(constants, nan=1.0)

    def misses(own: Floats) -> Floats:
        return misses_of(curve(completed(own)), target)

    if not others:
        return completed(np.zeros(0))
    random, shape = np.random.default_rng(0), (_DRAWS, len(others))
    logs = np.where(random.random(shape) < 0.5, 0.0, random.choice([*sizes, *-sizes], shape))
    draws = np.exp(logs + random.normal(0, 1.2, shape)) * random.choice([1, 1, -1], shape)
    draws = draws[np.argsort([np.sum(misses(each) ** 2) for each in draws], kind="stable")]
    found = (refined(misses, each)[0] for each in (np.ones(len(others)), *draws[:_POLISHED]))
    return completed(
        min(found, key=lambda each: round(np.log(np.sum(misses(each) ** 2) + 1e-20), 3))
    )


def refined(misses: Callable[[Floats], Floats], start: Floats) -> tuple[Floats, Floats]:
    """The constants with the least squared misses, and the (constants, rows) derivatives there."""
    sizes = np.where(start == 0, 1.0, np.abs(start))
    from scipy.optimize import least_squares as minimise  # Slow to import, and seldom needed.

    fit = minimise(
        lambda shares: misses(shares * sizes),
        start / sizes,
        x_scale="jac",
        max_nfev=60,
        gtol=None,
        xtol=1e-12,
    )
    return fit.x * sizes, fit.jac.T / sizes[:, None]
