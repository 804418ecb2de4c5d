"""The basis groups: their exponents, and the output against each."""

import plotly.graph_objects as go

from ..algebra.basis import Basis
from ..base.dimension import plain_number
from .axes import at_zeros, column_axis, log_axis
from .data import heat_map
from .points import Points, scatter
from .screen import on_screen
from .titles import product_title
from .view import Axis

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def basis_symbols(basis: Basis) -> list[str]:
    """B₁, B₂, ...: the letter Π is kept for the groups that govern the output."""
    return ["B" + str(number).translate(_SUBSCRIPTS) for number in range(1, basis.size + 1)]


def basis_exponents(basis: Basis, index: int) -> dict[str, float]:
    powers = zip(basis.sample.names, basis.vectors[index].tolist(), strict=True)
    return {name: plain_number(power) for name, power in powers if power}


def scale_exponents(basis: Basis) -> dict[str, float]:
    powers = zip(basis.sample.names, basis.scale, strict=True)
    return {name: plain_number(power) for name, power in powers if power}


def scaled_output(basis: Basis, points: Points) -> Axis:
    sample, inverse = points.sample, {name: -e for name, e in scale_exponents(basis).items()}
    if sample.output.classes:
        return column_axis(sample, sample.output.name)
    values = basis.scaled_output(sample) * at_zeros(sample, inverse)
    return Axis(values, product_title({sample.output.name: 1, **inverse}))


def exponent_map(basis: Basis) -> go.Figure:
    inputs = "Exponent of the input", basis.sample.names
    return heat_map(basis.vectors.round(3), ("Basis group", basis_symbols(basis)), inputs)


def output_against_group(basis: Basis, points: Points, index: int) -> go.Figure:
    exponents = basis_exponents(basis, index)
    title = product_title(exponents).between(f"{basis_symbols(basis)[index]} = ", "")
    signed = any(each.entry == "linear" and each.name in exponents for each in basis.sample.inputs)
    x = log_axis(title, basis.log_groups(points.sample)[:, index], signed=signed)
    x = Axis(x.values * at_zeros(points.sample, exponents), x.title)
    return on_screen(scatter(points, x, scaled_output(basis, points)), 300)
