"""Do the proposed runs teach more than as many other runs that could be done?

python -m benchmarks.experiments [--seeds N] [--first-seed N] [--runs N ...]
"""

import argparse
from collections.abc import Callable
from itertools import product
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.stats import gmean

import core
from core.base.sample import log_inputs
from core.law.discovery import Discovery
from core.law.result import Law
from core.planning.experiments import propose_runs
from core.planning.feasible import feasible_runs
from core.planning.limits import number_values, numbers_of

from .laws import TEXTBOOK, KnownLaw

NOISE = 0.02
LAWS = [law for law in TEXTBOOK if len(law.groups) <= 2]


class Campaign(NamedTuple):
    """The first runs, the options that say which further ones can be done, and cases to predict."""

    runs: pd.DataFrame
    options: dict[str, Any]
    cases: pd.DataFrame


def anywhere(law: KnownLaw, rows: int, random: np.random.Generator) -> pd.DataFrame:
    return law.table(rows, 0, int(random.integers(2**32))).drop(columns="y")


def free(law: KnownLaw, random: np.random.Generator, rows: int = 15) -> Campaign:
    ranges = {name: (low, high) for name, (_, low, high) in law.inputs.items()}
    return Campaign(anywhere(law, rows, random), {"ranges": ranges}, anywhere(law, 500, random))


def middle(law: KnownLaw, random: np.random.Generator) -> Campaign:
    """Each input covers the middle half of its range, on a logarithmic axis."""
    campaign = free(law, random, 20)
    return campaign._replace(runs=np.sqrt(campaign.runs * _centre(law)))


def narrow(law: KnownLaw, random: np.random.Generator) -> Campaign:
    """All inputs but the first two stay within about 0.5 % of one value."""
    campaign = free(law, random, 60)
    drift = np.exp(0.003 * random.standard_normal((60, len(law.inputs) - 2)))
    campaign.runs.iloc[:, 2:] = _centre(law)[2:] * drift
    return campaign


def materials(law: KnownLaw, random: np.random.Generator) -> Campaign:
    """The first two inputs are knobs. The others are those of two materials, of six to be had."""
    runs, options, cases = free(law, random, 60)
    stock = anywhere(law, 6, random).iloc[:, 2:]
    runs.iloc[:, 2:] = stock.iloc[random.integers(2, size=len(runs))].to_numpy()
    cases.iloc[:, 2:] = stock.iloc[random.integers(6, size=len(cases))].to_numpy()
    knobs = {name: options["ranges"][name] for name in runs.columns[:2]}
    return Campaign(runs, {"ranges": knobs, "levels": stock}, cases)


def _centre(law: KnownLaw) -> np.ndarray:
    return np.array([np.sqrt(low * high) for _, low, high in law.inputs.values()])


CAMPAIGNS: dict[str, Callable[[KnownLaw, np.random.Generator], Campaign]] = {
    "20 rows in the middle of the ranges": middle,
    "15 rows anywhere": free,
    "60 rows, two materials of six": materials,
    "60 rows, most inputs hardly vary": narrow,
}


def true_values(law: KnownLaw, runs: pd.DataFrame) -> np.ndarray:
    return law.formula(SimpleNamespace(**{name: runs[name].to_numpy() for name in runs}))


def measured(law: KnownLaw, runs: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    return runs.assign(y=true_values(law, runs) * random.normal(1, NOISE, len(runs)))


def error(found: Law, law: KnownLaw, cases: pd.DataFrame) -> float:
    """The root mean square of log(predicted/true). No miss counts for over 100 times."""
    x = cases[[each.name for each in found.inputs]].to_numpy()
    ratios = found.model.predict(log_inputs(found.inputs, x)) / true_values(law, cases)
    return float(np.sqrt(np.mean(np.log(np.nan_to_num(ratios).clip(0.01, 100)) ** 2)))


def outcome(found: Law, law: KnownLaw) -> str:
    if found.verdict != "clear":
        return "open"
    products = [*law.groups, *(group.exponents for group in found.groups)]
    rows = np.array([[each.get(name, 0) for name in law.inputs] for each in products])
    is_right = len(found.groups) == len(law.groups) == np.linalg.matrix_rank(rows)
    return "right" if is_right else "wrong"


def further_runs(
    first: Discovery, options: dict[str, Any], count: int, seed: int
) -> dict[str, np.ndarray]:
    """(count, inputs) runs of each kind, all from the same feasible set."""
    law, sample = first.law, first.sample
    offer = feasible_runs(law, sample, options["ranges"], options.get("levels"), (), seed)
    return {
        "proposed": propose_runs(law, count=count, sample=sample, seed=seed, **options).values,
        "space-filling": space_filling(law, sample.x, offer.x, count),
        "random": offer.x[offer.even][:count],
    }


def space_filling(law: Law, done: np.ndarray, offered: np.ndarray, count: int) -> np.ndarray:
    """Each run in turn lies furthest from all others, in the logs of the governing numbers."""
    x = np.vstack([done, offered])
    logs = np.log([number_values(law, each, x) for each in numbers_of(law)] or x.T).T
    points = logs / logs[len(done) :].std(axis=0).clip(1e-3)
    chosen = list(range(len(done)))
    for _ in range(count):
        chosen.append(int(cdist(points, points[chosen]).min(axis=1).argmax()))
    return x[chosen[len(done) :]]


def trial(title: str, law: KnownLaw, seed: int, counts: list[int]) -> list[dict[str, Any]]:
    """A record for each kind and count of runs that are added to one first table."""
    random = np.random.default_rng([seed, list(CAMPAIGNS).index(title), LAWS.index(law)])
    campaign = CAMPAIGNS[title](law, random)
    table = measured(law, campaign.runs, random)
    first = core.analyse(core.prepare(table, output="y", units=law.units))
    records = []
    for count in counts:
        errors = {}
        for kind, x in reversed(further_runs(first, campaign.options, count, seed).items()):
            added = measured(law, pd.DataFrame(x, columns=first.sample.names), random)
            found = core.discover(pd.concat([table, added]), output="y", units=law.units)
            errors[kind], result = error(found, law, campaign.cases), outcome(found, law)
            records.append(
                {"runs": count, "first table": title, "kind": kind}
                | {"error": errors[kind] / errors["random"]}
                | {"ambiguous": first.law.verdict == "ambiguous"}
                | {"settled": first.law.verdict == "ambiguous" and result == "right"}
                | {"wrong": result == "wrong"}
            )
    return records


def report(records: list[dict[str, Any]]) -> None:
    print("error: the geometric mean, as a share of that after random runs")
    print("settled: ambiguous, and then clear and right; wrong: then clear and wrong")
    frame = pd.DataFrame(records)
    figures = {"error": gmean, "ambiguous": "sum", "settled": "sum", "wrong": "sum"}
    for keys in (["runs", "first table", "kind"], ["runs", "kind"]):
        print(f"\n{frame.groupby(keys).agg(figures).round(2).to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--runs", type=int, nargs="+", default=[3, 8])
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    trials = product(CAMPAIGNS, LAWS, seeds)
    report([record for each in trials for record in trial(*each, options.runs)])


if __name__ == "__main__":
    main()
