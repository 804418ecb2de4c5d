"""Axes for groups and for the scaled output."""

import re
from collections.abc import Mapping

import numpy as np

from ..base.arrays import Floats
from ..base.notation import name_text, product_text
from ..law.numbers import Number
from .style import Axis, plain, product_label

_LONGEST_TITLE = 44
# Beyond e^±230 = 1e±100 a browser's plotting arithmetic is no longer safe.
_LARGEST_LOG = 230


def group_axis(
    symbol: str, exponents: Mapping[str, float], logs: Floats, *, signed: bool = False
) -> Axis:
    """A group's values from its column of log groups. A long product is left to the symbol.

    For a `signed` group, that column holds the values themselves.
    """
    title = symbol
    if len(product_text(exponents)) <= _LONGEST_TITLE:
        title += f" = {product_label(exponents)}"
    if signed:
        return Axis(logs, title)
    if np.abs(logs).max() > _LARGEST_LOG:
        return Axis(logs / np.log(10), f"log₁₀ {symbol}")
    return Axis(np.exp(logs), title)


def number_axis(number: Number, logs: Floats, *, signed: bool = False) -> Axis:
    """The same for a number, whose factor and power are in `logs` already."""
    axis = group_axis(plain(number.symbol), {}, logs, signed=signed)
    return axis if axis.title.startswith("log₁₀") else Axis(axis.values, number_title(number))


def number_title(number: Number) -> str:
    """Such as "Re = rho·U·d/mu". A long definition is left to the symbol."""
    texts = [number.symbol, number.definition][: 1 + (len(number.definition) <= _LONGEST_TITLE)]
    title = plain(" = ".join(dict.fromkeys(texts))).replace("sqrt(", "√(")
    title = re.sub(r"\^(?:\(([-\d./]+)\)|([\d.]+))", r"<sup>\1\2</sup>", title)
    return re.sub(r"`([^`]*)`|\*", lambda match: match[1] or "·", title)


def scaled_axis(name: str, scale: Mapping[str, float], values: Floats) -> Axis:
    """`values` are the output divided by the product with the exponents `scale`."""
    if not any(scale.values()):
        return Axis(values, plain(name))
    if len(product_text(scale)) > _LONGEST_TITLE:
        return Axis(values, f"{plain(name_text(name))} / scale")
    return Axis(values, product_label({name: 1} | {key: -power for key, power in scale.items()}))
