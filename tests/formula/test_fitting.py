import inspect
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.formula.fitting import fit_formulas
from core.law.formulas import best, preferred


def formulas_of(sample, model):
    return fit_formulas(sample, model)


def run(formula, columns):
    """The generated function, on the columns that it asks for."""
    names = {}
    exec(formula.python, names)
    return names["law"](*(columns[name] for name in inspect.signature(names["law"]).parameters))


def check_claims(formulas, sample):
    """The list is ordered, and both the text and the code are as accurate as it says."""
    columns = dict(zip(sample.names, sample.x.T, strict=True))
    assert [f.length for f in formulas] == sorted(f.length for f in formulas)
    for formula in formulas:
        values = run(formula, columns)
        if (sample.y > 0).all():
            error = np.sqrt(np.mean(np.log(values / sample.y) ** 2))
        else:
            error = np.sqrt(np.mean((values - sample.y) ** 2) / np.mean(sample.y**2))
        assert error == pytest.approx(formula.error, rel=1e-3, abs=1e-12)
        code = formula.python.rpartition("return ")[2].replace("np.", "").replace("**", "^")
        if not re.search("expm1|arctan|where", code):
            assert re.sub(r"\s", "", code) == formula.text.partition("=")[2].replace(" ", "")
        json.dumps(formula.to_dict(), allow_nan=False)


EXACT = [
    ("2 + Π + 2*Π^2", lambda p: 2 + p + 2 * p**2, [(0.6, 1.4)]),
    ("2 + sqrt(Π) + 2*Π", lambda p: 2 + p**0.5 + 2 * p, [(0.1, 9)]),
    ("2 + Π^1.51 + 2*Π^3.02", lambda p: 2 + p**1.51 + 2 * p**3.02, [(0.3, 2)]),
    ("tanh(Π^(1/6))", lambda p: np.tanh(p ** (1 / 6)), [(1e-12, 1e6)]),
    ("0.316/Π^(1/4)", lambda p: 0.316 * p**-0.25, [(4e3, 1e5)]),
    ("24/Π + 3.6/Π^0.313", lambda p: 24 / p * (1 + 0.15 * p**0.687), [(0.1, 800)]),
    ("8*pi/(Π^3*(exp(1/Π) - 1))", lambda p: 8 * np.pi / p**3 / np.expm1(1 / p), [(0.05, 12)]),
    ("1/sqrt(1 - Π^2) - 1", lambda p: (1 - p**2) ** -0.5 - 1, [(0.05, 0.95)]),
    ("1 - exp(-Π)", lambda p: 1 - np.exp(-p), [(0.05, 6)]),
    ("3e5*exp(-Π)", lambda p: 3e5 * np.exp(-p), [(15, 40)]),
    ("tanh(sqrt(Π))/sqrt(Π)", lambda p: np.tanh(p**0.5) / p**0.5, [(0.02, 30)]),
    ("3.3*Π^2.7/(5 + Π^2.7)", lambda p: 3.3 / (1 + 5 * p**-2.7), [(0.2, 20)]),
    ("1/(1 + (Π/1e-20)^2)^0.31", lambda p: (1 + (1e20 * p) ** 2) ** -0.31, [(1e-22, 1e-18)]),
    ("1.7 + 1e-10*Π^(1/3)", lambda p: 1.7 + (p / 1e30) ** (1 / 3), [(1e28, 1e33)]),
    ("5 + 2.44*log(Π)", lambda p: 5 + 2.44 * np.log(p), [(30, 3e4)]),
    ("1/sqrt(1 - 1.91*Π^2 + Π^4)", lambda p: (1 - 1.91 * p**2 + p**4) ** -0.5, [(0.2, 4)]),
    ("3.1*(1 - Π)^1.26", lambda p: 3.1 * (1 - p) ** 1.26, [(0.3, 0.98)]),
    ("8*(Π - 0.047)^1.5", lambda p: 8 * (p - 0.047) ** 1.5, [(0.05, 1)]),
    ("1 + log(1 + Π)", lambda p: 1 + np.log1p(p), [(0.1, 10)]),
    ("sin(1.7*Π)", lambda p: np.sin(1.7 * p), [(0.1, 1.4)]),
    ("1 + Π/2 - 3*Π^2", lambda p: 1 + p / 2 - 3 * p**2, [(-3, 3)]),
    ("2 + 3e-6*Π", lambda p: 2 + 3e-6 * p, [(-1e6, 1e6)]),
    ("2 + tanh(1.7*Π)", lambda p: 2 + np.tanh(1.7 * p), [(-3, 3)]),
    (
        "2 + 0.6*sqrt(Π₁)*Π₂^(1/3)",
        lambda a, b: 2 + 0.6 * a**0.5 * b ** (1 / 3),
        [(1, 1e3), (1, 50)],
    ),
    ("Π₁/2 + tanh(Π₁*Π₂)", lambda a, b: a / 2 + np.tanh(a * b), [(0.1, 4)] * 2),
    (
        "1/(sqrt(Π₁)*sqrt(Π₂)) + exp(2*Π₁)",
        lambda a, b: np.exp(2 * a) + (a * b) ** -0.5,
        [(0.15, 0.8), (0.25, 0.7)],
    ),
    (
        "1.64/log(6.9/Π₁ + 0.27*Π₂)^2",
        lambda a, b: 1.64 / np.log(6.9 / a + 0.27 * b) ** 2,
        [(4e3, 1e7), (1e-6, 0.03)],
    ),
    ("exp(-Π₁)*cos(Π₂)", lambda a, b: np.exp(-a) * np.cos(b), [(0.1, 3), (0.3, 7)]),
    ("(1 + Π₁*Π₂)/(1 + Π₁)", lambda a, b: (1 + a * b) / (1 + a), [(0.2, 5)] * 2),
]


@pytest.mark.parametrize(("text", "curve", "ranges"), EXACT, ids=[case[0] for case in EXACT])
def test_noise_free_curves_get_their_true_form(curve_case, text, curve, ranges):
    sample, model = curve_case(curve, *ranges)
    formulas = formulas_of(sample, model)
    assert preferred(formulas).short_text == f"y = {text}"
    check_claims(formulas, sample)


@pytest.mark.parametrize(("text", "curve", "ranges"), EXACT, ids=[case[0] for case in EXACT])
def test_noisy_curves_get_an_adequate_form(curve_case, text, curve, ranges):
    sample, model = curve_case(curve, *ranges, noise=0.02)
    formulas = formulas_of(sample, model)
    assert preferred(formulas).error < 0.025
    check_claims(formulas, sample)


def test_a_long_sum_is_no_headline(curve_case):
    def curve(a, b, c, d, e):
        return 4 + np.tanh(a) + np.log(b) + np.sqrt(c) + 1 / (1 + d) + np.exp(-e)

    sample, model = curve_case(curve, *[(0.1, 10)] * 5, noise=0.01, rows=1000)
    formulas = formulas_of(sample, model)
    assert preferred(formulas) is None and best(formulas).error < 0.04
    check_claims(formulas, sample)


def test_a_curve_beyond_the_library_has_no_adequate_form(curve_case):
    sample, model = curve_case(lambda p: 2 + np.sin(3 * np.log(p)), (0.01, 100), noise=0.01)
    formulas = formulas_of(sample, model)
    assert formulas and preferred(formulas) is None


@given(
    st.floats(-60, 60), st.floats(0.01, 12), st.integers(4, 60), st.sampled_from([0, 0.01, 0.2]),
    st.lists(st.floats(-2, 2), min_size=3, max_size=3),
)  # fmt: skip
def test_any_smooth_curve_gets_honest_formulas(curve_case, middle, width, rows, noise, shape):
    def curve(p):
        u = (np.log(p) - middle) / width
        return np.exp(shape[0] * u + shape[1] * np.tanh(3 * u + shape[2]))

    ends = (np.exp(middle - width), np.exp(middle + width))
    sample, model = curve_case(curve, ends, noise=noise, rows=rows)
    formulas = formulas_of(sample, model)
    assert formulas
    check_claims(formulas, sample)


def test_estimated_exponents_are_printed_with_the_digits_that_they_need(curve_case):
    power = 0.7316283946
    sample, model = curve_case(lambda a, b: 1 + a * (b / 1e20) ** power, (0.1, 9), (1e19, 1e21))
    link = type(model.link)(lambda p: 1 + p / 1e20**power, True, False)
    formulas = formulas_of(sample, replace(model, groups=((1.0, power),), link=link))
    assert preferred(formulas).error < 1e-9
    check_claims(formulas, sample)


@pytest.mark.parametrize(
    "names",
    [
        ("<b>x</b>", "=1+1"), ("$a_b$", "[x](y)"), ("lambda", "E"), ("e*", "T-T0"), ("np", "pi"),
        ("a b", "a_b"), ("µ", "μ"), ('"""\nimport os', "back\\slash"), ("2", "Π"),
    ],
)  # fmt: skip
def test_odd_names_stay_names(curve_case, names):
    sample, model = curve_case(lambda a, b: 3 + a / b**2, (1, 5), (1, 5), names=names)
    formula = preferred(formulas_of(sample, model))
    scope = {}
    exec(formula.python, scope)
    assert scope.keys() == {"__builtins__", "np", "law"}
    assert scope["law"](8, 2) == 5
    assert all(name.replace("\n", " ") in formula.text for name in names)
    assert not set(formula.latex) & set("<>$\n")


def test_an_input_used_by_magnitude_is_written_so(curve_case):
    sample, model = curve_case(lambda p: 1 + np.sqrt(p), (1, 50))
    sample = replace(sample, x=-sample.x, inputs=(replace(sample.inputs[0], entry="magnitude"),))
    formulas = formulas_of(sample, model)
    assert preferred(formulas).text == "y = 1 + sqrt(abs(a))"
    check_claims(formulas, sample)


@pytest.mark.parametrize(
    ("text", "ranges", "constants", "curve"),
    [
        (
            "T = 2*pi*sqrt(L/g)",
            {"L [m]": (0.1, 3), "m [kg]": (1, 5)},
            {"g": "9.81 m/s^2"},
            ("T [s]", lambda length, mass: 2 * np.pi * np.sqrt(length / 9.81)),
        ),
        (
            "E = m*c^2/sqrt(1 - v^2/c^2)",
            {"m [kg]": (1e-30, 1e-27), "v [m/s]": (3e7, 2.9e8)},
            {"c": "3e8 m/s"},
            ("E [J]", lambda m, v: m * 9e16 / np.sqrt(1 - v**2 / 9e16)),
        ),
        (
            "B = 2*f^3*h/(c^2*(exp(f*h/(T*k)) - 1))",
            {"f [Hz]": (1e13, 3e14), "T [K]": (1500, 6000)},
            {"h": "6e-34 J*s", "k": "1.4e-23 J/K", "c": "3e8 m/s"},
            ("B [J/m^2]", lambda f, t: 12e-34 * f**3 / 9e16 / np.expm1(6e-34 * f / 1.4e-23 / t)),
        ),
    ],
)
def test_laws_of_physics_from_their_tables(text, ranges, constants, curve):
    rng = np.random.default_rng(0)
    columns = {name: np.exp(rng.uniform(*np.log(ends), 80)) for name, ends in ranges.items()}
    table = pd.DataFrame(columns | {curve[0]: curve[1](*columns.values())})
    formula = preferred(core.discover(table, constants=constants).formulas)
    assert formula.text == text
    scope = {}
    exec(formula.python, scope)
    used = [
        values for name, values in columns.items() if f"{name.split()[0]} = np" in formula.python
    ]
    assert scope["law"](*used) == pytest.approx(table[curve[0]], rel=1e-9, abs=0)
