"""Dimensional analysis: the exact null space of the dimension matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

import numpy as np

from ..base.arrays import Floats, Integers, frozen
from ..base.dimension import Dimension
from ..base.sample import Sample
from ..errors import InputError
from ..settings import BasisKind, Settings
from .lattice import (
    Rational,
    dimension_matrix,
    dimension_rank,
    echelon_null_space,
    simplest_product,
)


class Prepared(Protocol):
    """What `prepare` returns, as far as the basis needs it."""

    @property
    def sample(self) -> Sample: ...


@dataclass(frozen=True, eq=False)
class Basis:
    """The dimensionless products of a sample's inputs.

    matrix: exact, one row for each of `labels` and one column for each input.
    integer: (groups, inputs) primitive whole exponents, first entry positive.
    vectors: (groups, inputs) the basis that gamma refers to: `integer`, or that at unit length.
    scale: one exponent for each input; this product has the output's dimension.
    lifted: the dimensions are ignored, and each input that varies is a group; see `lifted_basis`.
    """

    sample: Sample
    kind: BasisKind
    labels: tuple[str, ...]
    matrix: Rational
    repeating: tuple[str, ...]
    integer: Integers
    vectors: Floats
    scale: tuple[Fraction, ...]
    lifted: bool = False

    @property
    def size(self) -> int:
        return len(self.vectors)

    @property
    def rank(self) -> int:
        return len(self.sample.inputs) - self.size

    def log_groups(self, sample: Sample | None = None) -> Floats:
        """(rows, groups) natural logarithms of the basis groups, for all rows or for `sample`."""
        return (sample or self.sample).differenced().logs() @ self.vectors.T

    def scaled_output(self, sample: Sample | None = None) -> Floats:
        """(rows,) the output divided by the scale, for all rows or for `sample`."""
        sample = (sample or self.sample).differenced()
        return sample.y / np.exp(sample.logs() @ np.array(self.scale, dtype=float))

    def gamma_of(self, exponents: Floats) -> Floats:
        """Coordinates in this basis of dimensionless exponent vectors, (..., inputs)."""
        # Each input that does not repeat stands in one basis group only.
        own = [i for i, name in enumerate(self.sample.names) if name not in self.repeating]
        holders = np.abs(self.vectors[:, own]).argmax(axis=0) if own else np.zeros(0, dtype=int)
        gamma = np.zeros((*exponents.shape[:-1], self.size))
        gamma[..., holders] = exponents[..., own] / self.vectors[holders, own]
        return gamma + 0.0


def find_basis(
    problem: Prepared | Sample,
    *,
    basis: BasisKind = "integer",
    repeating: Sequence[str] = (),
    scale: Mapping[str, float] | None = None,
) -> Basis:
    """The basis groups of a prepared problem (or of its sample).

    Args:
        problem: what `prepare` returned.
        basis: "integer" for whole exponents, or "unit" for vectors of length 1.
        repeating: the variables that are used first to cancel dimensions.
        scale: exponents of the product that divides the output; by default the simplest.

    Example:
        find_basis(prepare("runs.csv"), repeating=["rho", "U", "d"]).vectors
    """
    sample = problem if isinstance(problem, Sample) else problem.sample
    if basis not in ("integer", "unit"):
        raise InputError(f"The basis is {basis!r}. Make it integer or unit.")
    labels, matrix = dimension_matrix([variable.dimension for variable in sample.inputs])
    first = _repeating_columns(sample, repeating)
    order = first + [i for i in range(len(sample.inputs)) if i not in first]
    integer, pivots = echelon_null_space(matrix, order)
    vectors = integer.astype(float)
    if basis == "unit":
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return Basis(
        sample=sample,
        kind=basis,
        labels=labels,
        matrix=matrix,
        repeating=tuple(sample.names[i] for i in pivots),
        integer=frozen(integer),
        vectors=frozen(vectors),
        scale=simplest_scale(sample) if scale is None else _given_scale(sample, scale),
    )


def lifted_basis(sample: Sample, scale: Mapping[str, float] | None = None) -> Basis:
    """All products of the inputs that vary: what a law may use if constants are unknown.

    Its matrix has a row for each fixed input, which keeps that input out of every group.
    """
    fixed, each = sample.fixed(), np.eye(len(sample.inputs), dtype=np.int64)
    names = tuple(name for name, flag in zip(sample.names, fixed, strict=True) if flag)
    return Basis(
        sample=sample,
        kind="integer",
        labels=names,
        matrix=tuple(tuple(Fraction(int(entry)) for entry in row) for row in each[fixed]),
        repeating=names,
        integer=frozen(each[~fixed]),
        vectors=frozen(each[~fixed].astype(float)),
        scale=(Fraction(0),) * len(fixed) if scale is None else _given_scale(sample, scale),
        lifted=True,
    )


def may_lift(sample: Sample, settings: Settings) -> bool:
    """The tutorial's method and the unit basis both ask for a closed law."""
    usual = (settings.method, settings.basis) == ("exact", "integer")
    return usual and (sample.unknown_constants or sample.plain)


def first_basis(sample: Sample, settings: Settings) -> Basis:
    """The closed basis, or the lifted one where no closed law is possible."""
    if may_lift(sample, settings) and (sample.plain or not _can_close(sample, settings.groups)):
        return lifted_basis(sample, settings.scale)
    return find_basis(
        sample, basis=settings.basis, repeating=settings.repeating, scale=settings.scale
    )


def _can_close(sample: Sample, groups: int | None) -> bool:
    """Whether the inputs give the output's dimension, and so many groups or else the one needed."""
    given = [variable.dimension for variable in sample.inputs]
    rank = dimension_rank(given)
    if len(given) - rank < (groups or (0 if sample.output.dimension else 1)):
        return False
    return dimension_rank([*given, sample.output.dimension]) == rank


def _position(sample: Sample, name: str, role: str) -> int:
    if name not in sample.names:
        raise InputError(
            f"The {role} names {name}, which is not an input. "
            f"Choose among {', '.join(sample.names)}."
        )
    return sample.names.index(name)


def _repeating_columns(sample: Sample, names: Sequence[str]) -> list[int]:
    columns: list[int] = []
    for name in dict.fromkeys(names):
        columns.append(_position(sample, name, "list of repeating variables"))
        if dimension_rank([sample.inputs[i].dimension for i in columns]) < len(columns):
            raise InputError(
                f"{name} cannot repeat: it is dimensionless, or its dimension is a product of "
                "those of the repeating variables before it. Leave it out of them."
            )
    return columns


def simplest_scale(sample: Sample) -> tuple[Fraction, ...]:
    dimensions = [variable.dimension for variable in (*sample.inputs, sample.output)]
    scale = simplest_product(dimension_matrix(dimensions)[1], len(sample.inputs))
    if scale is None:
        raise InputError(
            f"No product of the inputs has the dimension of {sample.output.name} "
            f"({sample.output.dimension}). Add the variable or constant that is missing."
        )
    return scale


def _given_scale(sample: Sample, exponents: Mapping[str, float]) -> tuple[Fraction, ...]:
    scale, dimension = [Fraction(0)] * len(sample.inputs), Dimension()
    for name, exponent in exponents.items():
        i = _position(sample, name, "scale")
        if exponent and sample.inputs[i].entry == "linear":
            raise InputError(f"{name} is zero or changes sign. Leave it out of the scale.")
        scale[i] = Fraction(exponent).limit_denominator(1000)
        dimension *= sample.inputs[i].dimension ** scale[i]
    if dimension != sample.output.dimension:
        raise InputError(
            f"The scale has the dimension {dimension}, but {sample.output.name} has "
            f"{sample.output.dimension}. Choose a product of that dimension, or give no scale."
        )
    return tuple(scale)
