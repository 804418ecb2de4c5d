"""Every pair of features works, or is refused with its true cause. The tables are computed."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks.accuracy import is_exact

FEATURES = (
    "outcome", "zeros", "origin", "signed input", "zero input", "unknown constant", "category",
    "series", "uncertainties", "scale", "count",
)  # fmt: skip
ROWS, ORIGIN, THRESHOLD = 180, 2.0, 12.0
TABLES, VISCOUS = Path(__file__).parent / "tables", {"mu": 1, "U": 1, "d": 1}


def table_with(features):
    """The drag of a sphere, and the options with which it is analysed."""
    random, options = np.random.default_rng(0), {}
    ranges = (0.2, 5), (0.01, 0.1), (500, 3000), (0.1, 3)
    speed, size, rho, mu = (np.exp(random.uniform(*np.log(ends), ROWS)) for ends in ranges)
    rho = np.full(ROWS, 1000.0) if "unknown constant" in features else rho
    reynolds, factor = rho * speed * size / mu, random.normal(1, 0.01, ROWS)
    table = pd.DataFrame({"U [m/s]": speed, "d [m]": size, "rho [kg/m3]": rho, "mu [Pa s]": mu})
    if "unknown constant" in features:
        del table["rho [kg/m3]"]
    if "origin" in features:
        table["U [m/s]"] += ORIGIN
        options["offsets"] = ["U"]
    if "signed input" in features:
        table["w [m]"] = size * random.uniform(-2, 2, ROWS)
        factor *= 2 ** np.tanh(table["w [m]"] / size)
    if "zero input" in features:
        table["h [m]"] = size * random.uniform(0.05, 2, ROWS) * (np.arange(ROWS) % 9 > 0)
        factor *= 1 + table["h [m]"] / size
    if "category" in features:
        table.insert(0, "finish", np.where(np.arange(ROWS) % 2, "rough", "smooth"))
        factor *= np.where(np.arange(ROWS) % 2, 3.0 if "outcome" in features else 1.4, 1.0)
    if "series" in features:
        table.insert(0, "lab", [f"L{row // 15}" for row in range(ROWS)])
        factor *= random.normal(1, 0.02, 12).repeat(15)
    drag = (24 / reynolds + 0.4) * factor
    force = drag * rho * speed**2 * size**2 * (reynolds > THRESHOLD * ("zeros" in features))
    if "uncertainties" in features:
        table["U_err [m/s]"] = 0.005 * speed
    if "outcome" in features:
        table["F"] = np.where(force == 0, "none", np.where(drag > np.median(drag), "high", "low"))
    else:
        table["F [N]"] = force
    if "scale" in features:
        options["scale"] = VISCOUS
    if "count" in features:
        options["groups"] = 1 + len({"signed input", "zero input"} & set(features))
    return table, options | {"output": "F"}


def shows(feature, law, outcome):
    codes = {notice.code: notice.message for notice in law.notices}
    used = {name for number in law.numbers.governing for name in number.exponents}
    match feature:
        case "outcome":
            return law.classes.accuracy > (0.55 if law.series else 0.9)
        case "zeros":
            return "none" in law.classes.names if outcome else law.threshold.classes.accuracy > 0.9
        case "origin":
            return law.origins[0].value == pytest.approx(ORIGIN, abs=0.3 if outcome else 0.03)
        case "signed input":
            return "w" in used and "sign_changes" in codes
        case "zero input":
            return "h" in used and law.rows_used == ROWS
        case "unknown constant":
            return bool(law.unknown_constants)
        case "category" if outcome:
            return "a map has no factor for a category" in codes["series_differ"]
        case "category":
            factors = law.to_dict()["factors"]["finish"]
            return factors["rough"] / factors["smooth"] == pytest.approx(1.4, rel=0.02)
        case "series":
            return "lab" in law.series.by
        case "uncertainties":
            return ("uncertainty_ignored" if outcome else "uncertainties_used") in codes
        case "scale":
            return law.scale.exponents == VISCOUS
        case "count":
            return len(law.groups) == law.settings.groups


@pytest.mark.parametrize("pair", list(combinations(FEATURES, 2)), ids=" + ".join)
def test_a_pair_of_features_works_or_is_refused_with_its_cause(pair):
    table, options = table_with(pair)
    if pair == ("outcome", "scale"):
        with pytest.raises(core.InputError, match="is an outcome, which has neither"):
            core.discover(table, **options)
        return
    law = core.discover(table, **options)
    assert [feature for feature in pair if not shows(feature, law, "outcome" in pair)] == []
    assert "outcome" in pair or law.r2 > 0.998


def test_a_given_count_finds_no_law_in_noise():
    assert core.discover(TABLES / "noise.csv", groups=2).verdict == "no_law"


@pytest.mark.parametrize("options", [{"groups": 1}, {"scale": VISCOUS}])
def test_a_given_count_or_scale_keeps_the_unknown_constant(options):
    law = core.discover(TABLES / "one_liquid.csv", **options)
    assert is_exact(law, [{"U": 1, "d": 1, "mu": -1}], VISCOUS)
    assert (law.verdict, len(law.unknown_constants)) == ("clear", 1)


def test_a_category_keeps_its_factor_beside_an_unknown_constant():
    factors = core.discover(TABLES / "one_liquid_with_finish.csv").to_dict()["factors"]["finish"]
    assert factors["rough"] / factors["smooth"] == pytest.approx(1.4, rel=0.02)


def test_a_category_multiplies_an_output_of_both_signs():
    table, _ = table_with(["category"])
    table["F [N]"] *= np.tanh(np.log(table.iloc[:, 1:4].prod(axis=1) / table["mu [Pa s]"] / 60))
    factors = core.discover(table).to_dict()["factors"]["finish"]
    assert factors["rough"] / factors["smooth"] == pytest.approx(1.4, rel=0.02)


def test_a_category_that_multiplies_only_a_part_of_the_output_is_a_doubt():
    law = core.discover(TABLES / "signed_with_finish.csv")
    assert law.verdict == "ambiguous"
    assert any("finish changes the law by more than a factor" in n.message for n in law.notices)


def test_an_origin_of_the_output_is_found_under_a_given_scale():
    law = core.discover(TABLES / "origin_and_scale.csv", offsets=["F"], scale=VISCOUS)
    assert (len(law.groups), law.origins[0].value) == (1, pytest.approx(20, abs=0.02))


def test_zeros_are_predicted_beside_a_signed_input():
    table = pd.read_csv(TABLES / "zeros_and_signs.csv")
    zeros = table["F [N]"] == 0
    assert np.mean((core.discover(table).predict(table) == 0) == zeros) > 0.95


def test_nine_classes_that_one_group_parts_cleanly_are_clear():
    assert core.discover(TABLES / "nine_classes.csv").verdict == "clear"


def test_a_law_is_not_clear_while_its_threshold_is_open():
    table, options = table_with([])
    table["F [N]"] *= table["U [m/s]"].rank() + np.random.default_rng(0).normal(0, 45, ROWS) > 50
    law = core.discover(table, **options)
    assert (law.onset.verdict, law.verdict) == ("ambiguous", "ambiguous")
    assert "where F is zero" in law.summary


def test_a_threshold_at_an_origin_is_that_origin(tmp_path):
    random = np.random.default_rng(0)
    speed, size = random.uniform(0.5, 8, ROWS), random.uniform(0.01, 0.1, ROWS)
    force = 1000 * (size * np.maximum(speed - ORIGIN, 0)) ** 2 * random.normal(1, 0.01, ROWS)
    table = pd.DataFrame({"U [m/s]": speed, "d [m]": size, "F [N]": force})
    core.discover(table, offsets=["U"], constants={"rho": "1000 kg/m3"}).save(tmp_path / "law")
    law = core.load(tmp_path / "law")
    (constant,), (origin,) = law.onset.unknown_constants, law.origins
    assert (constant.name, constant.value) == (origin.symbol, origin.value)
    assert origin.value == pytest.approx(ORIGIN, abs=0.005)
    below, above = law.predict({"U [m/s]": [1.9, 2.1], "d [m]": [0.05, 0.05]})
    assert (below, above) == (0, pytest.approx(0.025, rel=0.1))
