"""Axes for groups and for the scaled output."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.notation import product_text
from ..base.sample import Sample, Variable
from .style import Axis, plain, product_label

_LONGEST_TITLE = 44
# Beyond e^±230 = 1e±100 a browser's plotting arithmetic is no longer safe.
_LARGEST_LOG = 230


def is_linear(exponents: Mapping[str, float], inputs: Sequence[Variable]) -> bool:
    """Whether the group is an input that enters as it is, without a logarithm."""
    return any(each.entry == "linear" and exponents.get(each.name) for each in inputs)


def group_axis(
    symbol: str, exponents: Mapping[str, float], inputs: Sequence[Variable], logs: Floats
) -> Axis:
    """A group's values from its column of log groups. A long product is left to the symbol."""
    title = symbol
    if len(product_text(exponents)) <= _LONGEST_TITLE:
        title += f" = {product_label(exponents)}"
    if is_linear(exponents, inputs):
        return Axis(logs, title)
    if np.abs(logs).max() > _LARGEST_LOG:
        return Axis(logs / np.log(10), f"log₁₀ {symbol}")
    return Axis(np.exp(logs), title)


def scaled_axis(sample: Sample, scale: Mapping[str, float], values: Floats) -> Axis:
    """`values` are the output divided by the product with the exponents `scale`."""
    name = sample.output.name
    if not any(scale.values()):
        return Axis(values, plain(name))
    if len(product_text(scale)) > _LONGEST_TITLE:
        return Axis(values, f"{plain(name)} / scale")
    return Axis(values, product_label({name: 1} | {key: -power for key, power in scale.items()}))
