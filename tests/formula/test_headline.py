"""Which form leads, on computed twins of what measured tables show."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from benchmarks import formulas as benchmark
from core.base.dimension import Dimension
from core.formula.adequacy import Judge, link_misfits
from core.formula.fitting import fit_formulas
from core.formula.regimes import find_regimes
from core.formula.target import target_of
from core.formula.unseen import left_out
from core.law.formulas import preferred


def formulas_of(sample, model, series=None):
    return fit_formulas(sample, model, find_regimes(sample, model), series)


def function_of(formula):
    scope = {}
    exec(formula.python, scope)
    return scope["law"]


def of_kind(formulas, kind):
    return next(each for each in formulas if each.kind == kind)


def friction(laminar):
    def curve(re_):
        share = 1 / (1 + (2500 / re_) ** 14)
        return (1 - share) * laminar / re_ + share * 0.0396 * re_**-0.25

    return curve


@pytest.mark.parametrize(("laminar", "text"), [(8.0, r"8/Π"), (8.5, r"8\.[45]\d?/Π")])
def test_regimes_give_pieces_that_are_snapped_one_by_one(curve_case, laminar, text):
    sample, model = curve_case(friction(laminar), (300, 3e5), noise=0.02, rows=250)
    formulas = formulas_of(sample, model)
    headline, blend = preferred(formulas), of_kind(formulas, "blend")
    first, *_, last = pieces = headline.to_dict()["pieces"]
    assert re.fullmatch(text, first["text"]) and last["text"].endswith("/Π^(1/4)")
    assert len(pieces) == 3 and 1800 < first["high"] < last["low"] < 3400
    assert (first["low"], last["high"]) == headline.ranges[0]
    assert headline.error < 0.025 < headline.worst < 0.1
    for each in (headline, blend):
        assert function_of(each)([100, 1e6]) == pytest.approx([laminar / 100, 0.00125], rel=0.03)
    assert "pieces" not in blend.to_dict()
    assert not of_kind(formulas, "power_law").adequate


def test_two_laws_that_cross_need_no_third_piece(curve_case):
    sample, model = curve_case(lambda p: np.maximum(16 / p, 0.2 * p**-0.2), (3, 1e5), noise=0.01)
    first, second = of_kind(formulas_of(sample, model), "piecewise").pieces
    assert (first.text, first.high) == ("16/Π", pytest.approx(80**1.25, rel=0.03))
    assert second.low == first.high


@pytest.mark.parametrize(("noise", "seed"), [(0.003, 0), (0.01, 0), (0.01, 3)])
def test_an_instruments_smooth_error_gets_no_term(curve_case, noise, seed):
    def spectrum(p):
        return p**3 / np.expm1(p) * (1 + 0.015 * np.sin(3 * np.log(p)))

    sample, model = curve_case(spectrum, (0.3, 9), noise=noise, rows=200, seed=seed)
    assert re.fullmatch(
        r"y = ([\d.]+\*)?Π\^3/\(exp\(Π\) - 1\)", preferred(formulas_of(sample, model)).short_text
    )


def test_a_noisy_coefficient_is_not_taken_for_a_special_constant(curve_case):
    for seed in range(5):
        sample, model = curve_case(lambda p: 3.13 * p, (1, 9), noise=0.1, rows=30, seed=seed)
        assert not any("pi" in each.text for each in formulas_of(sample, model))


def test_a_noisy_curve_goes_on_beyond_its_rows(curve_case):
    for seed in range(6):
        sample, model = curve_case(lambda p: 1 + 0.3 * p**0.6, (0.5, 20), noise=0.12, seed=seed)
        headline = preferred(formulas_of(sample, model))
        assert not re.search(r"sin|cos|tan\(", headline.text)
        assert function_of(headline)([1 / 6, 60]) == pytest.approx([1.1, 4.5], rel=0.45)


def test_a_threshold_is_listed_although_offsets_let_a_shorter_form_lead(curve_case):
    sample, model = curve_case(
        lambda p: 12 * (1 - 1 / p) ** (11 / 9), (1.01, 3), noise=0.2, rows=400
    )
    powers = re.findall(
        r"\(1 - 1/Π\)\^\(?([\d./]+)", str([f.short_text for f in formulas_of(sample, model)])
    )
    assert powers and all(
        each in ("5/4", "6/5") or abs(float(each) - 11 / 9) < 0.05 for each in powers
    )


def test_the_power_laws_intervals_allow_for_the_series(curve_case):
    hits = 0
    for seed in range(20):
        sample, model = curve_case(lambda p: 2 * p**0.37, (1, 100), noise=0.02, seed=seed)
        series = np.argsort(np.argsort(sample.x[:, 0])) // 9
        y = sample.y * np.exp(np.random.default_rng(seed).normal(0, 0.05, 10))[series]
        sample = type(sample)(sample.inputs, sample.output, sample.x, y, sample.rows)
        _, exponent = of_kind(formulas_of(sample, model, series), "power_law").constants
        hits += exponent.interval[0] < 0.37 < exponent.interval[1]
    assert hits >= 17


@given(st.integers(0, 1000), st.booleans())
def test_leaving_out_matches_a_refit(seed, in_series):
    random = np.random.default_rng(seed)
    design, y = np.vstack([np.ones(60), random.uniform(size=60)]), random.normal(size=60)
    units = np.arange(60) // (6 if in_series else 1)
    residuals = np.linalg.lstsq(design.T, y)[0] @ design - y
    changes = left_out(design, residuals, units if in_series else None).changes
    misses = residuals + np.sum(design.T * changes, axis=1)
    refit = np.linalg.lstsq(design.T[units != 3], y[units != 3])[0] @ design - y
    assert misses[units == 3] == pytest.approx(refit[units == 3])


@cache
def flow(formula, unit):
    random = np.random.default_rng(1)
    ranges = {"U [m/s]": (1, 20), "d [m]": (0.02, 0.2), "rho [kg/m^3]": (700, 1400)}
    ranges |= {"mu [Pa s]": (1e-3, 0.02), "k [W/(m K)]": (0.1, 1), "cp [J/(kg K)]": (1e3, 4e3)}
    table = pd.DataFrame({n: np.exp(random.uniform(*np.log(e), 200)) for n, e in ranges.items()})
    u, d, rho, mu, k, cp = table.to_numpy().T
    y = formula(rho * u * d / mu, mu * cp / k, rho * u**2) * random.normal(1, 0.003, 200)
    return core.discover(table.assign(**{f"y [{unit}]": y}))


def test_an_odd_exponent_is_written_through_its_group():
    law = flow(lambda re_, _, head: 0.0253 * head * re_**-0.2137, "Pa")
    assert re.fullmatch(
        r"y = 0\.025\d*\*U\^2\*rho/\(U\*d\*rho/mu\)\^0\.21\d*", law.to_dict()["formula"]
    )


def test_the_power_law_of_heat_transfer_is_in_the_classical_numbers():
    law = flow(lambda re_, pr, _: 0.023 * re_**0.8 * pr**0.4, "1")
    found = {each.name: each for each in of_kind(law.formulas, "power_law").constants}
    truth = {"coefficient": 0.023, "exponent of Re": 0.8, "exponent of Pr": 0.4}
    assert {name: each.value for name, each in found.items()} == pytest.approx(truth, rel=0.01)
    assert all(0 < each.interval[1] - each.interval[0] < 0.003 for each in found.values())


@pytest.mark.parametrize("name", ["fin efficiency", "series circuit", "damped swing", "Planck"])
def test_the_true_form_leads_despite_offsets_between_series(name):
    assert benchmark.trial(name, 0, operon=False)["true"]


def test_a_logarithm_is_written_the_right_way_up(curve_case):
    sample, model = curve_case(lambda p: 7.3 * np.log(p), (1.05, 3), noise=0.05)
    assert re.fullmatch(r"y = 7\.\d+\*log\(Π\)", preferred(formulas_of(sample, model)).short_text)


def test_the_power_at_a_threshold_is_that_within_the_series(curve_case):
    """As with surface tensions: the few liquids that come near their critical point lie high."""
    sample, model = curve_case(
        lambda p: 12 * (1 - 1 / p) ** (11 / 9), (1.01, 3), noise=0.01, rows=400
    )
    series = np.arange(400) % 20
    series[sample.x[:, 0] < 1.1] %= 3
    offsets = np.random.default_rng(0).normal(0, 0.15, 20) + 0.25 * (np.arange(20) < 3)
    sample = replace(sample, y=sample.y * np.exp(offsets - offsets.mean())[series])
    text = of_kind(formulas_of(sample, model, series), "threshold").short_text
    assert float(re.search(r"\^([\d.]+)$", text)[1]) == pytest.approx(11 / 9, abs=0.02)


def test_an_unknown_constant_of_odd_dimension_gets_a_power_law_too(curve_case):
    sample, model = curve_case(lambda a, b, c: 2 * (a * b / c) ** 0.4, *[(1, 9)] * 3, noise=0.02)
    powers = {"mass": Fraction(147739, 842616), "time": Fraction(377297, 371734)}
    dimensions = [*(Dimension.of({name: 1}) for name in powers), Dimension.of(powers)]
    inputs = (replace(v, dimension=d) for v, d in zip(sample.inputs, dimensions, strict=True))
    power_law = of_kind(formulas_of(replace(sample, inputs=tuple(inputs)), model), "power_law")
    assert power_law.error < 0.025


def test_a_form_is_scored_by_its_rows_and_by_each_series_left_out(curve_case):
    """A constant, on twelve series whose rows miss it by 2 % to either side: no offset is left."""
    sample, model = curve_case(lambda p: 3 + 0 * p, (1, 9), rows=48)
    sample = replace(sample, y=3 * np.exp(np.resize([0.02, -0.02], 48)))
    target = target_of(sample, model, np.arange(48) // 4)
    judge = Judge(target, *link_misfits(sample, model, target))
    standing = judge.standing(np.full(48, 3.0), np.ones((1, 48)), 8, long=False)
    expected = 20 * np.log(0.02**2) + 1.5 * 12 * np.log(0.02**2 + 0.03**2) + 8
    assert standing.score == pytest.approx(expected) and standing.near


@pytest.mark.parametrize(("bend", "is_power_law"), [(0.005, True), (0.12, False)])
def test_the_power_law_leads_until_a_bend_is_clear(curve_case, bend, is_power_law):
    def curve(a, b):
        return 0.02 * a**0.83 * b**0.37 * np.exp(bend * np.log(a / 300) ** 2)

    sample, model = curve_case(curve, (100, 3e4), (1, 30), noise=0.03, rows=108)
    headline = preferred(formulas_of(sample, model, np.arange(108) // 6))
    assert (
        bool(headline and re.fullmatch(r"y = [\d.]+(\*Π.\^[\d.()/]+){2}", headline.short_text))
        is is_power_law
    )


def test_a_decay_sampled_from_time_zero_gets_its_whole_coefficient(curve_case):
    sample, model = curve_case(lambda p: np.exp(-6 * p), (0.01, 0.5), noise=0.01)
    at_zero = np.arange(90) % 30 == 0
    x, y = np.where(at_zero[:, None], 1e-12, sample.x), np.where(at_zero, 1.0, sample.y)
    sample = replace(sample, x=x, y=y)
    assert preferred(formulas_of(sample, model)).short_text == "y = exp(-6*Π)"


def test_a_headline_keeps_to_a_precise_plateau_beside_wide_scatter(curve_case):
    """As with a wind turbine, whose rated power is held closely."""
    sample, model = curve_case(lambda p: p / (1 + p**4) ** 0.25, (0.03, 20), noise=0.2, rows=400)
    x = sample.x[:, 0]
    errors = np.random.default_rng(1).normal(0, np.where(x < 2, 0.3, 0.005))
    sample = replace(sample, y=x / (1 + x**4) ** 0.25 * np.exp(errors))
    assert function_of(preferred(formulas_of(sample, model)))([5, 20]) == pytest.approx(1, rel=0.06)
