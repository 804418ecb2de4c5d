"""The basis groups: their exponents, and the output against each."""

import plotly.graph_objects as go

from ..algebra.basis import Basis
from ..base.dimension import plain_number
from .data import heat_map
from .groups import group_axis, scaled_axis
from .points import Points, scatter
from .style import Axis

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
    if basis.sample.output.classes:
        return Axis.of(basis.sample.output, points.sample.y)
    return scaled_axis(
        basis.sample.output.name, scale_exponents(basis), basis.scaled_output(points.sample)
    )


def exponent_map(basis: Basis) -> go.Figure:
    figure = heat_map(basis.vectors, basis_symbols(basis), list(basis.sample.names))
    return figure.update_layout(xaxis_title="Exponent of the input", yaxis_title="Basis group")


def output_against_group(basis: Basis, points: Points, index: int) -> go.Figure:
    logs = basis.log_groups(points.sample)[:, index]
    symbol = basis_symbols(basis)[index]
    exponents = basis_exponents(basis, index)
    signed = any(each.entry == "linear" and each.name in exponents for each in basis.sample.inputs)
    x = group_axis(symbol, exponents, logs, signed=signed)
    return scatter(points, x, scaled_output(basis, points), height=300)
