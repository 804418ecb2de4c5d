"""The answer in the numbers of its field, and those numbers typed back in."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import core
from core.figures.collapse import collapse
from core.figures.points import points_by_series
from core.inference.trial import read_own_group, try_groups
from core.law.comparison import comparison_notes
from core.law.formulas import best, own, preferred
from core.law.symbols import in_numbers
from core.literature.comparison import with_comparisons
from core.preparation.arithmetic import evaluate
from core.preparation.expression import parse_expression
from core.report import law_latex
from core.report.spreadsheet import table_with_groups

FLUID = {"rho [kg/m^3]": (700, 1400), "mu [Pa s]": (1e-3, 0.1)}
SPHERE = {"U [m/s]": (0.01, 1), "d [m]": (1e-3, 0.02)} | FLUID
TUBE = {"mdot [kg/s]": (0.1, 2), "D [m]": (0.01, 0.05), "mu [Pa s]": (3e-4, 5e-3)}
TUBE |= {"k [W/(m K)]": (0.1, 0.7), "cp [J/(kg K)]": (1500, 4200)}
SHIP = {"U [m/s]": (0.5, 5), "L [m]": (1, 9), "g [m/s^2]": (5, 15)}
BEAM = {"P [W]": (100, 900), "V [m/s]": (0.2, 2), "r [m]": (2e-5, 2e-4), "q [J/m^3]": (2e9, 9e9)}
BEAM |= {"a [m^2/s]": (5e-6, 5e-5)}


def drag(u, d, rho, mu):
    return (24 * mu / (rho * u * d) + 0.44) * np.pi / 8 * rho * u**2 * d**2


def heat(mdot, d, mu, k, cp):
    return 0.023 * (4 * mdot / (np.pi * d * mu)) ** 0.83 * (mu * cp / k) ** 0.37 * k / d


CASES = {
    "sphere": (SPHERE, "F [N]", drag),
    "tube": (TUBE, "h [W/(m^2 K)]", heat),
    "ship": (SHIP, "c [1]", lambda u, length, g: 2 + 3 * u / np.sqrt(g * length)),
    "beam": (BEAM, "e [1]", lambda p, v, r, q, a: 1 + 0.1 * p / (q * np.sqrt(a * v * r**3))),
}


def table_of(ranges, output, formula, noise=0.01):
    random = np.random.default_rng(0)
    table = pd.DataFrame({n: np.exp(random.uniform(*np.log(e), 120)) for n, e in ranges.items()})
    return table.assign(**{output: formula(*table.to_numpy().T) * random.normal(1, noise, 120)})


@cache
def found(name):
    return core.analyse(core.prepare(table_of(*CASES[name])))


def with_own_formula(discovery, text):
    law = replace(discovery.law, settings=replace(discovery.law.settings, formula=text))
    return with_comparisons(replace(discovery, law=law), strict=True)


def value(text, columns):
    return evaluate(parse_expression(text, columns), columns, 120)


@pytest.mark.parametrize("name", CASES)
def test_the_correlation_and_the_formula_are_the_same_law(name):
    sample, document = found(name).sample, found(name).law.to_dict()
    columns = dict(zip(sample.names, sample.x.T, strict=True))
    columns[sample.output.name] = value(document["formula"].partition("=")[2], columns)
    assert columns[sample.output.name] == pytest.approx(sample.y, rel=0.05)
    for number in (document["numbers"]["output"], *document["numbers"]["governing"]):
        if number["symbol"].isidentifier():
            columns[number["symbol"]] = value(number["definition"], columns)
    left, right = (value(side, columns) for side in document["correlation"].split("="))
    assert left == pytest.approx(right, rel=1e-9)


def test_drag_is_its_coefficient_against_the_reynolds_number():
    discovery = found("sphere")
    law, headline = discovery.law, preferred(discovery.law.formulas)
    assert law.scale.exponents == {"U": 2, "d": 2, "rho": 1}
    assert re.fullmatch(r"Cd = 2[34][.\d]*/Re \+ 0\.4\d+", headline.correlation)
    assert "Cd = 8*F/(pi*U^2*d^2*rho)  (drag coefficient, for a round" in repr(law)
    assert r"C_{d} = \frac{8\,F}{\pi" in law_latex(law)
    layout = collapse(law, points_by_series(discovery)).layout
    assert (layout.xaxis.title.text[:5], layout.yaxis.title.text[:5]) == ("Re = ", "Cd = ")
    table = table_with_groups(table_of(*CASES["sphere"]), discovery)
    truth = 24 / table["Re = U*d*rho/mu"] + 0.44
    assert table["Cd = 8*F/(pi*U^2*d^2*rho)"].tolist() == pytest.approx(truth.tolist(), rel=0.05)


def test_the_power_law_has_the_constants_of_the_textbook():
    power_law = next(each for each in found("tube").law.formulas if each.kind == "power_law")
    values = {each.name: each.value for each in power_law.constants}
    truth = {"coefficient": 0.023, "exponent of Re": 0.83, "exponent of Pr": 0.37}
    assert values == pytest.approx(truth, rel=0.03) and power_law.correlation.startswith("Nu = ")


@pytest.mark.parametrize(
    ("name", "definition"), [("ship", "U/sqrt(L*g)"), ("beam", "P/(sqrt(V*r^3*a)*q)")]
)
def test_a_group_stands_at_the_power_that_is_usual_or_simplest(name, definition):
    (number,) = found(name).law.numbers.groups
    assert number.definition == definition


@pytest.mark.parametrize("name", CASES)
def test_a_law_in_its_numbers_predicts_the_same(name):
    law, logs = found(name).law, found(name).sample.logs()
    assert in_numbers(law).model.predict(logs) == pytest.approx(law.model.predict(logs))


@pytest.mark.parametrize("name", CASES)
def test_every_printed_formula_can_be_typed_back(name):
    headline = preferred(found(name).law.formulas)
    for text in (headline.text, headline.short_text, headline.correlation):
        typed = own(with_own_formula(found(name), text).law.formulas)
        assert (typed.error, typed.constants) == (pytest.approx(headline.error), ())


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("24/Re + 0.44", "Cd = 24/Re + 0.44. as good"),
        ("Cd = stokes/Re + β", ") and β (0.43"),
        ("F/(rho*U^2*d^2) = 9.42/Re + 0.173*erfc(0)", "as good"),
        ("24/Pi + 0.44", "times 0.39"),
        ("Cd = 24 + 0.44*Re", "*Re^-1,"),
    ],
)
def test_a_typed_form_is_told_what_it_equals_and_what_it_lacks(text, said):
    law = with_own_formula(found("sphere"), text).law
    assert said in f"{comparison_notes(law)[0]} {law.compared[0].verdict}"


def test_a_form_that_fails_leaves_the_law():
    law = core.discover(table_of(*CASES["sphere"]), formula="log(-Re)")
    assert law.verdict == "clear" and law.notices[0].code == "formula_failed"


def test_symbols_and_unknown_constants_may_stand_in_a_typed_group():
    assert read_own_group("1/Re", found("sphere").law) == {"U": -1, "d": -1, "rho": -1, "mu": 1}
    speeds = {name: SPHERE[name] for name in ("U [m/s]", "d [m]")}
    discovery = core.analyse(core.prepare(table_of(speeds, "c [1]", lambda u, d: 1 + 900 * u * d)))
    group = read_own_group(discovery.law.numbers.groups[0].definition, discovery.law)
    assert try_groups(discovery, [group]).error.typical < 0.02


def test_a_ratio_of_linear_terms_leads_on_a_few_rows():
    a = np.linspace(0.25, 0.7, 10)
    b = 0.16 * a / (a - 0.16) * np.random.default_rng(0).normal(1, 0.012, 10)
    law = core.discover(pd.DataFrame({"a [m]": a, "b [m]": b}), constants={"f": "0.15 m"})
    assert "^" not in preferred(law.formulas).text and preferred(law.formulas).error < 0.02


def test_a_formula_is_finite_where_an_input_is_zero():
    ranges = SPHERE | {"h [m]": (1e-3, 0.02)}
    table = table_of(ranges, "F [N]", lambda *x: np.ones(120))
    table.loc[::6, "h [m]"] = 0
    *others, h, noise = table.to_numpy().T
    table["F [N]"] = drag(*others) * (1 + h / others[1]) * noise
    law = core.discover(table)
    for formula in law.formulas:
        scope = {}
        exec(formula.python, scope)
        columns = {name.split()[0]: table[name].to_numpy() for name in table}
        assert np.isfinite(scope["law"](*(columns[name] for name in formula.columns))).all()
    assert best(law.formulas).error < 0.05
