"""How near an answer lies to the truth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..algebra.spans import largest_angle
from ..errors import InputError
from ..law.result import Law
from .result import Truth

# Degrees that the rounding of floats can put between equal spans.
_SAME = 1e-4


@dataclass(frozen=True)
class Comparison:
    """Largest principal angles in degrees, 90 where the counts differ.

    angle: between the spans of the exponents. gamma_angle: between those of gamma.
    exact: the spans are the same, and a law marks each of its groups as exact.
    """

    angle: float
    gamma_angle: float
    same_count: bool
    exact: bool


def compare(found: Law | ArrayLike, truth: Truth) -> Comparison:
    """`found` is a law, or gamma as (groups, basis groups) in the truth's basis."""
    if isinstance(found, Law):
        if unknown := {name for g in found.groups for name in g.exponents} - set(truth.inputs):
            raise InputError(
                f"The law uses {min(unknown)}, which the generated table lacks. "
                "Compare a law that was found from that table."
            )
        rows = [[group.exponents.get(name, 0) for name in truth.inputs] for group in found.groups]
        exponents = np.array(rows, dtype=float).reshape(len(rows), len(truth.inputs))
        gamma = exponents @ np.linalg.pinv(truth.vectors)
        snapped = all(group.exact for group in found.groups)
    else:
        gamma = np.atleast_2d(np.asarray(found, dtype=float))
        if gamma.shape[1:] != (len(truth.vectors),):
            raise InputError(f"Give gamma with {len(truth.vectors)} entries in each row.")
        exponents, snapped = gamma @ truth.vectors, True
    if not len(gamma) == np.linalg.matrix_rank(gamma) == len(truth.gamma):
        return Comparison(90.0, 90.0, same_count=False, exact=False)
    angle = float(largest_angle(exponents, truth.exponents))
    gamma_angle = float(largest_angle(gamma, truth.gamma))
    return Comparison(angle, gamma_angle, same_count=True, exact=snapped and angle < _SAME)
