"""A correlation's range of validity, such as "2300 ≤ Re ≤ 5e6 and Pr > 0.5"."""

import re
from collections.abc import Mapping

import numpy as np

from ..base.arrays import Flags, Floats
from ..errors import InputError
from ..preparation.arithmetic import evaluate
from ..preparation.expression import parse_expression

_TESTS = {
    "<=": np.less_equal, "≤": np.less_equal, "<": np.less,
    ">=": np.greater_equal, "≥": np.greater_equal, ">": np.greater,
}  # fmt: skip


def in_range(text: str, values: Mapping[str, Floats], rows: int) -> Flags:
    """(rows,) true where every condition holds."""
    inside = np.ones(rows, dtype=bool)
    for condition in re.split(r"(?:,|,? and) ", text) if text else ():
        parts = re.split(f"({'|'.join(_TESTS)})", condition)
        if len(parts) == 1:
            raise InputError(f"'{condition}' is no range. Write it like 1e4 < Re < 1e6 and Pr > 1.")
        sides = [
            evaluate(parse_expression(each.strip(), values), values, rows) for each in parts[::2]
        ]
        for left, sign, right in zip(sides, parts[1::2], sides[1:], strict=False):
            inside &= _TESTS[sign](left, right)
    return inside
