import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.notation import group_symbol, name_latex, name_text, product_latex, product_text


@pytest.mark.parametrize(
    ("exponents", "text"),
    [
        ({"rho": 1, "U": 1, "d": 1, "mu": -1}, "rho*U*d/mu"),
        ({"L": 0.5, "g": -0.5}, "L^(1/2)/g^(1/2)"),
        ({"a": 1 / 3, "b": -2.0, "T-T0": -1, "c": 0}, "a^(1/3)/(b^2*(T-T0))"),
        ({"a": 0.731642, "b": -1.00002}, "a^0.7316/b^1.000"),
        ({"e*": 2, "=1+1": 1, "pi": 1}, "`e*`^2*`=1+1`*`pi`"),
        ({"a": -1, "b": 1e-17}, "1/a"),
        ({}, "1"),
    ],
)
def test_products_as_text(exponents, text):
    assert product_text(exponents) == text


def test_products_as_latex():
    latex = product_latex({"rho": 1, "e*": 2, "r0": -1.5})
    assert latex == r"\frac{\rho \, {e^{*}}^{2}}{r_{0}^{3/2}}"


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("rho", r"\rho"),
        ("µ", r"\mu"),
        ("T_wall", r"T_{\mathrm{wall}}"),
        ("U_inf", r"U_{\infty}"),
        ("r0", "r_{0}"),
        ("E", "E"),
        ("ΔT", r"{\Delta T}"),
        ("T-T0", "(T - T_{0})"),
        ("a_b_c", r"{\text{a\_b\_c}}"),
        ("$a_b$", r"(\text{\textdollar{}a\_b\textdollar{}})"),
        ("wall speed", r"(\text{wall speed})"),
        ("\\input", r"(\text{\textbackslash{}input})"),
    ],
)
def test_names_as_latex(name, latex):
    assert name_latex(name) == latex


@given(st.text(st.sampled_from("ab1_-*\\{}$%&#^~<>` \nρ²"), min_size=1, max_size=8))
def test_no_character_of_a_name_acts_as_markup(name):
    bare = re.sub(r"\\[{}_%&#]", "", name_latex(name))
    assert not set(bare) & set("$%&#~<>\n")
    assert bare.count("{") == bare.count("}")
    assert "\n" not in name_text(name)


def test_group_symbols():
    assert [group_symbol(0, 1), group_symbol(1, 3)] == ["Π", "Π₂"]
