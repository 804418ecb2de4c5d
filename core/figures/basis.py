"""The basis groups, and the directions that filtering finds among them."""

import numpy as np
import plotly.graph_objects as go

from ..algebra.basis import Basis
from ..base.dimension import plain_number
from ..filtering import Spectrum
from .axes import column_axis, log_axis, with_zeros
from .points import Points, scatter
from .screen import on_screen
from .titles import Title, product_title
from .view import GREYED, Axis, Curve, View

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
    title = product_title({sample.output.name: 1, **inverse})
    return with_zeros(Axis(basis.scaled_output(sample), title), sample, inverse)


def exponent_map(basis: Basis) -> go.Figure:
    x = Axis.of_names("Exponent of the input", basis.sample.names)
    y = Axis.of_names("Basis group", basis_symbols(basis))
    return on_screen(View(x, y, cells=basis.vectors.round(3)))


def output_against_group(basis: Basis, points: Points, index: int) -> go.Figure:
    exponents = basis_exponents(basis, index)
    title = product_title(exponents).between(f"{basis_symbols(basis)[index]} = ", "")
    signed = any(each.entry == "linear" and each.name in exponents for each in basis.sample.inputs)
    x = log_axis(title, basis.log_groups(points.sample)[:, index], signed=signed)
    x = with_zeros(x, points.sample, exponents)
    return on_screen(scatter(points, x, scaled_output(basis, points)), 300)


def shares(spectrum: Spectrum, threshold: float) -> go.Figure:
    """Each component's share as a bar, their running total, and the threshold."""
    numbers = np.arange(1.0, len(spectrum.shares) + 1)
    edges = np.append(numbers, len(numbers) + 1) - 0.47
    total = Curve("running total", numbers, spectrum.cumulative)
    level = Curve("threshold", edges[[0, -1]], np.full(2, threshold), GREYED, dash=1)
    x, y = Axis(edges, Title("Component"), scale="linear"), Axis(np.array([0, 1.0]), Title("Share"))
    figure = on_screen(View(x, y, bars=(edges, spectrum.shares), curves=(total, level)), 280)
    return figure.update_layout(xaxis_dtick=1 + len(numbers) // 12, yaxis_tickformat=".0%")


def directions(spectrum: Spectrum, basis: Basis, most: int = 5) -> go.Figure:
    leading = spectrum.directions[:most].round(2)
    x = Axis.of_names("γ of the basis group", basis_symbols(basis))
    y = Axis.of_names("Direction", map(str, range(1, len(leading) + 1)))
    return on_screen(View(x, y, cells=leading))


def output_along(spectrum: Spectrum, basis: Basis, points: Points, index: int) -> go.Figure:
    """The scaled output against the group that one direction makes of the basis groups."""
    along = basis.log_groups(points.sample) @ spectrum.directions[index]
    title = Title(f"Direction {index + 1} (natural logarithm of its group)")
    x = Axis(along, title, scale="linear")
    return on_screen(scatter(points, x, scaled_output(basis, points)), 300)
