from xml.etree.ElementTree import fromstring

import pytest

from core.base.mathml import mathml
from core.base.notation import product_latex


def tags(tree):
    return {element.tag.partition("}")[2] for element in tree.iter()}


def test_a_group_becomes_a_fraction_of_greek_letters():
    tree = fromstring(mathml(product_latex({"rho": 1, "U": 2, "mu": -1})))
    assert {"mfrac", "msup"} <= tags(tree)
    assert "".join(tree.itertext()) == "ρU2μ"


@pytest.mark.parametrize(
    "name", ["<b>x</b>", "=1+1", "$a_b$", "[x](y)", "a_b_c", r"\href{x}{y}", "a&amp;b", "}{", "7 %"]
)
def test_a_name_stays_text(name):
    tree = fromstring(mathml(product_latex({name: 2})))
    assert name in "".join(tree.itertext())
    assert tags(tree) <= {"math", "mrow", "mtext", "mo", "mn", "msup"}
