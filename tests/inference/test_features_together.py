"""Every pair of features works, or is refused with its true cause. The tables are computed."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import core

FEATURES = (
    "outcome", "zeros", "origin", "signed input", "zero input", "unknown constant", "category",
    "series", "uncertainties", "scale", "count",
)  # fmt: skip
ROWS, ORIGIN, THRESHOLD = 180, 2.0, 12.0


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
        options["scale"] = {"mu": 1, "U": 1, "d": 1}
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
            return law.scale.exponents == {"mu": 1, "U": 1, "d": 1}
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
