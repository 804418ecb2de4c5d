import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.formula.own import fit_own
from core.law.formulas import own, preferred
from core.literature.comparison import with_comparisons


@pytest.fixture(scope="module")
def bed():
    """Ergun's law, with the Reynolds number as its group."""
    random = np.random.default_rng(0)
    ranges = {"U [m/s]": (0.005, 1), "d [m]": (1e-3, 0.02), "rho [kg/m^3]": (700, 1400)}
    ranges |= {"mu [Pa s]": (1e-3, 0.1)}
    table = pd.DataFrame({n: np.exp(random.uniform(*np.log(e), 150)) for n, e in ranges.items()})
    u, d, rho, mu = table.to_numpy().T
    table["G [Pa/m]"] = (150 * mu * u / d**2 + 1.75 * rho * u**2 / d) * random.normal(1, 0.02, 150)
    return core.analyse(core.prepare(table), core.Settings(scale={"rho": 1, "U": 2, "d": -1}))


@pytest.fixture
def computed_pipe():
    re = np.geomspace(30, 1e5, 80)
    f = np.maximum(64 / re, 0.3164 / re**0.25) * np.random.default_rng(0).normal(1, 0.01, 80)
    return core.analyse(core.prepare(pd.DataFrame({"Re [1]": re, "f [1]": f})))


def with_own_formula(discovery, text):
    law = replace(discovery.law, settings=replace(discovery.law.settings, formula=text))
    return with_comparisons(replace(discovery, law=law), strict=True)


def fitted(discovery, text):
    return own(with_own_formula(discovery, text).law.formulas)


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("a*Pi^b + c", {"a": 150, "b": -1, "c": 1.75}),
        ("G = a*mu*U/d^2 + b*rho*U^2/d", {"a": 150, "b": 1.75}),
        ("c (1 + x0/Π)", {"c": 1.75, "x0": 150 / 1.75}),
        ("a/(rho*U*d/mu) + 1.75", {"a": 150}),
        ("(a/Pi + 1.75 if Pi < 50, else b/Pi + 1.75)", {"a": 150, "b": 150}),
    ],
)
def test_constants_are_fitted_with_intervals_that_hold_the_truth(bed, text, truth):
    formula = fitted(bed, text)
    assert [each.name for each in formula.constants] == list(truth)
    for each in formula.constants:
        low, high = each.interval
        assert low <= each.value <= high and high - low < 0.05 * abs(each.value)
        assert abs(each.value - truth[each.name]) < high - low
    assert formula.adequate and formula.error < 0.022


def test_a_piecewise_formula_is_accepted_as_it_is_printed(computed_pipe):
    pieces = next(each for each in computed_pipe.law.formulas if each.pieces)
    for text in (pieces.text, pieces.short_text, pieces.correlation):
        typed = fitted(computed_pipe, text)
        assert " if " in text and (typed.error, typed.constants) == (
            pytest.approx(pieces.error),
            (),
        )


def test_a_published_correlation_is_tested_and_never_the_headline(bed):
    law = with_own_formula(bed, "180/Pi").law
    formula = own(law.formulas)
    assert (formula.constants, formula.adequate, formula.error > 0.5) == ((), False, True)
    assert preferred(law.formulas) == preferred(bed.law.formulas)
    assert with_own_formula(bed, None).law == bed.law


def test_constants_that_trade_against_each_other_have_no_interval(bed):
    intervals = [each.interval for each in fitted(bed, "a*b/Pi + c").constants]
    assert intervals[:2] == [None, None] and intervals[2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a*Pi2", "groups are Pi"), ("a*Pr^b", "Pr, which is unknown"), ("a*(Pi", "not closed"),
        ("__import__('os')", "unknown"), ("log(-Pi)", "no value in row 1"), ("rho*U", "G is"),
        ("a+b+c+e+f+g+h+i+j+k+l", "more than 10"), ("a*" * 300 + "a", "longer than"),
        ("(a if Pi > 1, else b)", "has cases"), ("(a if Pi < 1)", "has cases"),
        ("a*Pi for Pi < 0", "Fewer than two rows"), ("a*Pi for Pi = 1", "is no range"),
        ("Petukhov (1970)", "No correlation is called"), ("Gnielinski", "do not give those"),
    ],
)  # fmt: skip
def test_a_form_that_cannot_be_used_gets_its_cause(bed, text, words):
    with pytest.raises(core.InputError, match=words):
        fitted(bed, text)


@pytest.mark.parametrize(
    ("text", "curve", "ends"),
    [
        ("b*exp(-Pi/c) + e", lambda p: 3e-7 * np.exp(-p / 4e8) + 1e-7, (1e7, 2e9)),
        ("b*(Pi - c)^n", lambda p: 8 * (p - 0.047) ** 1.5, (0.05, 1)),
        ("1/(b*log10(Pi) - c)^2", lambda p: (1.82 * np.log10(p) - 1.64) ** -2, (4e3, 1e7)),
        ("b*sin(c*Pi) + e", lambda p: 2 * np.sin(3 * p) - 0.5, (0.1, 3)),
    ],
)
def test_no_starting_values_are_needed(curve_case, text, curve, ends):
    assert fit_own(text, *curve_case(curve, ends), None).error < 1e-6


LEAVES = st.sampled_from(["Pi", "a", "2", "0.5", "3", "pi", "1"])
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda parts: st.one_of(
        st.builds("({} {} {})".format, parts, st.sampled_from("+-*/^"), parts),
        st.builds("{}({})".format, st.sampled_from(["-", "sqrt", "exp", "atan", "log10"]), parts),
    ),
    max_leaves=6,
)


@given(EXPRESSIONS)
def test_a_form_is_printed_as_it_was_meant(curve_case, text):
    sample, model = curve_case(lambda p: p - 2, (1.1, 3), rows=12)
    try:
        formula = fit_own(text, sample, model, None)
    except core.InputError as error:
        assert "no value" in str(error)
        return
    scope = {}
    exec(formula.python, scope)
    values = scope["law"](*[sample.x[:, 0]] * len(formula.columns))
    error = np.sqrt(np.mean((values - sample.y) ** 2) / np.mean(sample.y**2))
    assert min(error, 1e40) == pytest.approx(min(formula.error, 1e40))
    again = fit_own(re.sub("^y = ", "", formula.text), sample, model, None)
    assert again.error == pytest.approx(formula.error)
