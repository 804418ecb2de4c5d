"""Dimension matrices as the generator takes and returns them."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..basis import dimension_matrix
from ..dimension import BASE_DIMENSIONS, Dimension
from ..errors import InputError
from ..sample import Sample
from .planting import dimensions_of

if TYPE_CHECKING:
    import pandas as pd

OUTPUT = "p*"

Variables = tuple[tuple[str, Dimension], ...]


def numbered(dimensions: list[Dimension]) -> Variables:
    return tuple((f"p{number}", each) for number, each in enumerate(dimensions, start=1))


def read_variables(matrix: Any) -> Variables:
    """The inputs of a matrix: rows of powers, or (name, Dimension) pairs."""
    try:
        if all(isinstance(row[-1], Dimension) for row in matrix):
            variables = tuple((str(name), dimension) for name, dimension in matrix)
        elif len(matrix) > len(BASE_DIMENSIONS):
            raise ValueError
        else:
            rows = [[Fraction(entry).limit_denominator(1000) for entry in row] for row in matrix]
            variables = numbered(dimensions_of(rows))
    except (TypeError, ValueError, LookupError, ArithmeticError):
        raise InputError(
            "Give the dimension matrix as a file, a DataFrame, or up to seven equally long rows "
            "of numbers: the powers of mass, length, time and so on."
        ) from None
    if not 1 <= len(variables) <= 50:
        raise InputError(f"The dimension matrix has {len(variables)} inputs. Give from 1 to 50.")
    return variables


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
