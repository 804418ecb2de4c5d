from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.notation import product_text
from core.base.sample import Variable
from core.errors import InputError
from core.preparation.arithmetic import dimension_of, evaluate
from core.preparation.expression import parse_expression
from core.preparation.groups import read_group
from core.units import read_unit

UNITS = {"rho": "kg/m3", "U": "m/s", "d": "m", "mu": "Pa s", "e": "m", "e*": "1", "T-T0": "K",
         "T": "K", "lambda": "m", "pipe length": "m", "a`b": "1"}  # fmt: skip
INPUTS = [Variable(name, read_unit(unit).dimension) for name, unit in UNITS.items()]


@pytest.mark.parametrize(
    ("text", "exponents"),
    [
        ("rho*U*d/mu", {"rho": 1, "U": 1, "d": 1, "mu": -1}),
        ("2 rho U d / mu", {"rho": 1, "U": 1, "d": 1, "mu": -1}),
        ("(mu/(rho·U))**2 × d⁻²", {"rho": -2, "U": -2, "d": -2, "mu": 2}),
        ("e* * d/e", {"e*": 1, "d": 1, "e": -1}),
        ("e*d/lambda^2", {"e": 1, "d": 1, "lambda": -2}),
        ("e**2/d^2", {"e": 2, "d": -2}),
        ("T-T0/T", {"T-T0": 1, "T": -1}),
        ("sqrt(pipe length)*d^(-1/2)", {"pipe length": 0.5, "d": -0.5}),
    ],
)
def test_groups(text, exponents):
    assert read_group(text, INPUTS) == exponents


def test_a_printed_group_reads_back():
    exponents = {"e*": 2, "T-T0": -0.5, "T": 0.5, "pipe length": 1, "lambda": -1, "a`b": 3}
    assert read_group(product_text(exponents), INPUTS) == exponents


def test_a_scale_has_the_dimension_asked_for():
    assert read_group("rho*U^2", INPUTS, read_unit("Pa").dimension) == {"rho": 1, "U": 2}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rho*U/mu", "lacks a factor of dimension length"),
        ("rh*U*d/mu", "Did you mean rho"),
        ("d/e + 1", "not a product"),
        ("d/e d", "put \\* or brackets"),
        ("d/d", "holds no input"),
        ("(d/e)^9^9^9", "plain number"),
        ("(" * 30 + "d" + ")" * 30, "nests"),
        ("d*" * 300 + "d", "longer"),
        ("__import__('os')", "unknown"),
    ],
)
def test_what_is_no_group(text, words):
    with pytest.raises(InputError, match=words):
        read_group(text, INPUTS)


@pytest.mark.parametrize(
    ("text", "value"),
    [("a - b - 1", -2), ("-a^2", -4), ("2^b^2", 512), ("a/b*3", 2), ("a^-1", 0.5), ("1e1*a", 20),
     ("log10(50*a) + cos(pi)", 1), ("abs(a - b)", 1), ("a/(b - 3)", np.nan), ("ln(-a)", np.nan)],
)  # fmt: skip
def test_values(text, value):
    values = {"a": np.array([2.0]), "b": np.array([3.0])}
    np.testing.assert_allclose(evaluate(parse_expression(text, values), values, 1), [value])


PIECES = [*UNITS, *"+-*/^()`²√ .", "2", "0", "1e308", "sqrt", "exp", "[m]", "[°C]", "**"]


@settings(max_examples=500)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_an_expression_or_is_refused(text):
    with suppress(InputError):
        node = parse_expression(text, UNITS)
        dimension_of(node, {v.name: v.dimension for v in INPUTS}, text)
        assert not np.isinf(evaluate(node, dict.fromkeys(UNITS, np.ones(2)), 2)).any()
    with suppress(InputError):
        assert set(read_group(text, INPUTS)) <= set(UNITS)
