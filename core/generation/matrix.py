"""Dimension matrices as the generator takes and returns them."""

from contextlib import suppress
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any

from ..algebra.lattice import dimension_matrix
from ..base.dimension import BASE_DIMENSIONS, Dimension
from ..base.sample import Sample
from ..errors import InputError
from .planting import dimensions_of

if TYPE_CHECKING:
    import pandas as pd

OUTPUT = "p*"

Variables = tuple[tuple[str, Dimension], ...]


def numbered(dimensions: list[Dimension]) -> Variables:
    return tuple((f"p{number}", each) for number, each in enumerate(dimensions, start=1))


def read_variables(matrix: Any) -> Variables:
    """The inputs of a matrix given as a file, a DataFrame, rows, or (name, Dimension) pairs."""
    is_file = isinstance(matrix, str | bytes | PathLike) or hasattr(matrix, "columns")
    variables = _from_file(matrix) if is_file else _from_rows(matrix)
    if not 1 <= len(variables) <= 50:
        raise InputError(f"The dimension matrix has {len(variables)} inputs. Give from 1 to 50.")
    return variables


def _from_file(source: Any) -> Variables:
    """A name that ends in * is an output, as in the matrix of a generated table."""
    from ..preparation.listing import read_listing
    from ..units import read_unit

    listing, variables = read_listing(source, {}), []
    for name, entry in listing.entries.items():
        if entry == "":
            raise InputError(f"{listing.name} gives no unit for {name}. For a pure number, give 1.")
        dimension = entry if isinstance(entry, Dimension) else read_unit(entry).dimension
        if not name.endswith("*"):
            variables.append((name, dimension))
        elif dimension:
            raise InputError(
                f"{listing.name} gives the output {name} a dimension, but a generated output has "
                "none. Leave it out of the matrix."
            )
    return tuple(variables)


def _from_rows(matrix: Any) -> Variables:
    with suppress(TypeError, ValueError, LookupError, ArithmeticError):
        if all(isinstance(row[-1], Dimension) for row in matrix):
            return tuple((str(name), dimension) for name, dimension in matrix)
        if len(matrix) <= len(BASE_DIMENSIONS):
            rows = [[Fraction(entry).limit_denominator(1000) for entry in row] for row in matrix]
            return numbered(dimensions_of(rows))
    raise InputError(
        "Give the dimension matrix as a file, a DataFrame, or up to seven equally long rows of "
        "numbers: the powers of mass, length, time and so on."
    )


def matrix_frame(sample: Sample) -> "pd.DataFrame":
    """Base dimensions by variables, the output included. A fraction is text, such as 1/3."""
    import pandas as pd

    variables = (*sample.inputs, sample.output)
    labels, rows = dimension_matrix([variable.dimension for variable in variables])
    cells = [[int(each) if each.denominator == 1 else str(each) for each in row] for row in rows]
    titles = [label.title() if label in BASE_DIMENSIONS else label for label in labels]
    return pd.DataFrame(
        cells or [[0] * len(variables)],
        index=pd.Index(titles or ["Mass"], name="Dimension"),
        columns=[variable.name for variable in variables],
    )
