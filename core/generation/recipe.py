"""All the options of a synthetic table."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Literal, get_args

import numpy as np

from ..base.checks import check_choice, checked_number
from ..base.dimension import BASE_DIMENSIONS
from ..errors import InputError
from ..settings import BasisKind
from .matrix import read_variables
from .noise import NOISE_MODELS, NoiseModel
from .sampling import SAMPLINGS, Sampling

LawKind = Literal["polynomial", "two-group", "planted"]
LAWS: tuple[LawKind, ...] = get_args(LawKind)

_WHOLE = {
    "rows": (2, 2_000_000),
    "inputs": (2, 50),
    "rank": (1, len(BASE_DIMENSIONS)),
    "groups": (1, 49),
    "spare": (0, 48),
    "levels": (2, 1000),
    "classes": (2, 12),
    "seed": (0, 2**63 - 1),
}
_REAL = {"low": (1e-30, 1e30), "high": (1e-30, 1e30), "correlation": (0, 1), "noise": (0, 10)}
_AUTOMATIC = {"inputs", "rank", "groups", "spare", "classes"}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """An option left at None follows from the others.

    dimensions: a matrix as a file, a DataFrame or rows (mass, length, time, …), kept as pairs of a
        name and its Dimension. None draws one of `inputs` (7) variables and `rank` (up to 4).
    gamma: (groups, basis groups) in `basis`. None draws `groups` (1) simple groups.
    spare: how many inputs stand in no group, where both the matrix and the groups are drawn.
    coefficients: of the polynomial law, the constant first.
    low, high: the range of every input.
    correlation, levels: used by the samplings `correlated` and `levels` only.
    noise: the level; 0.05 is 5 %.
    classes: the noisy output is cut into so many, each about as common, which are named A, B, ….
    """

    rows: int = 100
    inputs: int | None = None
    rank: int | None = None
    dimensions: Any = None
    groups: int | None = None
    gamma: tuple[tuple[float, ...], ...] | None = None
    basis: BasisKind = "integer"
    spare: int | None = None
    law: LawKind = "polynomial"
    coefficients: tuple[float, ...] = (2.0, 1.0, 2.0)
    sampling: Sampling = "uniform"
    low: float = 0.5
    high: float = 1.0
    correlation: float = 0.8
    levels: int = 3
    noise: float = 0.0
    noise_model: NoiseModel = "additive"
    classes: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("basis", self.basis, get_args(BasisKind))
        check_choice("law", self.law, LAWS)
        check_choice("sampling", self.sampling, SAMPLINGS)
        check_choice("noise_model", self.noise_model, NOISE_MODELS)
        for name, (low, high) in (_WHOLE | _REAL).items():
            value, whole = getattr(self, name), name in _WHOLE
            if value is not None or name not in _AUTOMATIC:
                object.__setattr__(self, name, checked_number(name, value, low, high, whole=whole))
        object.__setattr__(self, "coefficients", _coefficients(self.coefficients))
        if self.gamma is not None:
            object.__setattr__(self, "gamma", _gamma(self.gamma))
        if self.dimensions is not None:
            object.__setattr__(self, "dimensions", read_variables(self.dimensions))
        self._check_agreement()

    @property
    def input_count(self) -> int:
        return len(self.dimensions) if self.dimensions else self.inputs or 7

    @property
    def group_count(self) -> int:
        if self.gamma:
            return len(self.gamma)
        return self.groups or (2 if self.law == "two-group" else 1)

    def _check_agreement(self) -> None:
        inputs, groups = self.input_count, self.group_count
        drawn = not self.dimensions and not self.gamma and self.basis == "integer"
        needed = groups + max(self.rank or 1, 1 + (self.spare or 0))
        faults = {
            f"The range runs from {self.low:g} to {self.high:g}. Make low less than high.": (
                self.low >= self.high
            ),
            f"The dimension matrix has {inputs} inputs, not {self.inputs}. Leave inputs out.": (
                self.inputs not in (None, inputs)
            ),
            "A given dimension matrix has its own rank. Leave rank out.": (
                self.dimensions and self.rank
            ),
            f"Gamma has {groups} row(s), but groups is {self.groups}. Give a row for each group.": (
                self.groups not in (None, groups)
            ),
            f"The two-group law needs two groups, not {groups}. Give two, or choose another law.": (
                self.law == "two-group" and groups != 2
            ),
            "Spare inputs can be set only where the matrix and gamma are drawn, in the integer "
            "basis. Leave spare out.": self.spare is not None and not drawn,
            f"These groups, rank and spare inputs need at least {needed} inputs, not {inputs}. "
            "Add inputs, or ask for less.": not self.dimensions and inputs < needed,
        }
        for message, found in faults.items():
            if found:
                raise InputError(message)


def _finite(values: Any) -> np.ndarray:
    """`values` as an array, or an empty one where they are not all finite numbers."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        return np.zeros(0)
    return array if np.isfinite(array).all() else np.zeros(0)


def _coefficients(values: Any) -> tuple[float, ...]:
    array = _finite(values)
    if array.ndim != 1 or not array[1:].any():
        raise InputError(
            "Give the coefficients as numbers, the constant first and another that is not zero: "
            "2, 1, 2 is 2 + Π + 2Π²."
        )
    return tuple(array.tolist())


def _gamma(values: Any) -> tuple[tuple[float, ...], ...]:
    array = np.atleast_2d(_finite(values))
    if array.ndim != 2 or not array.size:
        raise InputError("Give gamma as rows of numbers, one row for each group, equally long.")
    if np.linalg.matrix_rank(array) < len(array):
        raise InputError(
            "A row of gamma is zero, or a combination of the others. Give independent rows."
        )
    return tuple(tuple(row) for row in array.tolist())


_TUTORIAL_MATRIX = (
    (2, -2, -1, 2, 2, 2, 0),
    (-2, 0, 0, 1, 1, 0, 0),
    (1, -2, 0, -1, 2, -1, 1),
    (0, 2, -2, 1, 2, -2, 2),
)

# The first two are the worked examples of Gan and Xie, arXiv:2512.15760.
PRESETS: Mapping[str, Recipe] = MappingProxyType(
    {
        "tutorial-one": Recipe(dimensions=_TUTORIAL_MATRIX, basis="unit", gamma=((1, 1, 0),)),
        "tutorial-two": Recipe(
            dimensions=_TUTORIAL_MATRIX, basis="unit", gamma=((1, 1, 0), (2, 0, 1)), law="two-group"
        ),
        "planted": Recipe(
            rows=1000,
            inputs=12,
            groups=2,
            law="planted",
            sampling="log-uniform",
            high=2.0,
            noise=0.02,
        ),
    }
)
