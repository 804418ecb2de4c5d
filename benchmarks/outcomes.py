"""Computed regime maps: how often the exact groups and their thresholds are found."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from time import process_time

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import core
from core.base.arrays import Floats
from core.law.result import Law

_RANGES = {
    "U": ("m/s", 0.3, 10), "d": ("m", 5e-4, 2e-2), "rho": ("kg/m^3", 500, 2000),
    "mu": ("Pa s", 1e-3, 0.1), "sigma": ("N/m", 0.015, 0.08), "g": ("m/s^2", 1, 30),
    "L": ("m", 0.1, 3), "F": ("N", 100, 1e5), "E": ("Pa", 1e9, 2e11), "drho": ("kg/m^3", 50, 1500),
    "nu": ("m^2/s", 1e-6, 1e-4), "alpha": ("m^2/s", 1e-7, 1e-5), "beta": ("1/K", 1e-4, 3e-3),
    "dT": ("K", 1, 50), "f": ("Hz", 20, 2000), "h": ("m", 1e-3, 0.1),
}  # fmt: skip
_RE = {"rho": 1, "U": 1, "d": 1, "mu": -1}
_WE = {"rho": 1, "U": 2, "d": 1, "sigma": -1}
_OH = {"mu": 2, "rho": -1, "sigma": -1, "d": -1}


@dataclass(frozen=True)
class Map:
    """`regime` takes the groups' logarithms, each less its median. `edges` are its thresholds."""

    groups: tuple[dict[str, int], ...]
    spare: tuple[str, ...]
    edges: tuple[float, ...] = ()
    regime: Callable[..., Floats] | None = None

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys([*(name for each in self.groups for name in each), *self.spare]))


MAPS = {
    "transition": Map((_RE,), ("L", "sigma"), (0.3,)),
    "splash": Map(({"rho": 3, "U": 5, "d": 3, "sigma": -2, "mu": -1},), ("g",), (-1.0,)),
    "wake": Map((_RE,), ("L", "g"), (-1.5, 0.2, 1.6)),
    "buckling": Map(({"F": 1, "L": 2, "E": -1, "d": -4},), ("h",), (1.0,)),
    "convection": Map(({"g": 1, "beta": 1, "dT": 1, "h": 3, "nu": -1, "alpha": -1},), (), (-2, 3)),
    "dripping": Map(({"drho": 1, "g": 1, "d": 2, "sigma": -1},), ("mu", "U"), (2.0,)),
    "lock-in": Map(({"f": 1, "d": 1, "U": -1},), ("rho", "mu"), (-1, 1), lambda a: abs(a) < 1),
    "drop breakup": Map((_WE, _OH), ("g",), (), lambda a, b: a > np.log1p(np.exp(0.8 * b)) - 1),
    "jet": Map((_RE, _WE), ("L",), (), lambda a, b: np.where(b < -1, 0, np.where(a < 0.3, 1, 2))),
    "rough pipe": Map(
        (_RE, {"h": 1, "d": -1}), ("L",), (),
        lambda a, b: np.where(a < -0.8, 0, np.where(a + b < 0.7, 1, 2)),
    ),
    "printable": Map((_RE, _WE), ("g",), (), lambda a, b: (a > -1) & (b < 1.2)),
}  # fmt: skip


def table_of(name: str, seed: int, rows: int = 400) -> tuple[pd.DataFrame, Floats]:
    """The table, and the middles of its groups' logarithms.

    Each group is blurred as by an error of 5 to 10 % in the input with its largest exponent.
    """
    law, random = MAPS[name], np.random.default_rng([seed, *name.encode()])
    ends = np.log([_RANGES[each][1:] for each in law.inputs])
    logs = random.uniform(*ends.T, (rows, len(ends)))
    exponents = _exponents(law.groups, law.inputs)
    middles, blur = exponents @ ends.mean(axis=1), random.uniform(0.05, 0.1)
    noise = random.normal(0, blur, (rows, len(exponents))) * np.abs(exponents).max(axis=1)
    values = (logs @ exponents.T - middles + noise).T
    codes = law.regime(*values) if law.regime else np.searchsorted(law.edges, values[0])
    table = pd.DataFrame(np.exp(logs), columns=[f"{n} [{_RANGES[n][0]}]" for n in law.inputs])
    return table.assign(regime=np.array(list("abcd"))[codes.astype(int)]), middles


def _exponents(groups: tuple[dict[str, int], ...] | list[dict], inputs: list[str]) -> Floats:
    return np.array([[each.get(name, 0) for name in inputs] for each in groups], dtype=float)


def is_right(law: Law, name: str) -> bool:
    truth, inputs = MAPS[name].groups, MAPS[name].inputs
    if len(law.groups) != len(truth) or not all(each.exact for each in law.groups):
        return False
    both = _exponents([*truth, *(each.exponents for each in law.groups)], inputs)
    return bool(np.linalg.matrix_rank(both) == len(truth))


def covered(law: Law, name: str, middle: float) -> list[bool]:
    """For each true threshold, whether an interval holds it."""
    ((first, power), *_) = MAPS[name].groups[0].items()
    truths = np.exp((middle + np.array(MAPS[name].edges)) * law.groups[0].exponents[first] / power)
    intervals = [each.interval for each in law.classes.boundaries] if law.classes else []
    return [any(low <= each <= high for low, high in intervals) for each in truths]


def trial(name: str, seed: int) -> dict[str, object]:
    (table, middles), start = table_of(name, seed), process_time()
    law = core.discover(table, seed=seed)
    right, single = is_right(law, name), len(middles) == 1
    inside = covered(law, name, middles[0]) if right and single else []
    return {
        "map": name, "groups": len(middles), "tables": 1, "exact": right,
        "clear": law.verdict == "clear", "clear but wrong": law.verdict == "clear" and not right,
        "thresholds": len(inside), "inside": sum(inside), "seconds": process_time() - start,
        "seed": seed, "summary": law.summary,
    }  # fmt: skip


def shuffled(seed: int, share: float) -> bool:
    """Whether labels that are drawn at random, one of them with this share, give `no_law`."""
    table = table_of(list(MAPS)[seed % len(MAPS)], seed)[0]
    labels = np.where(np.random.default_rng(seed).uniform(size=len(table)) < share, "a", "b")
    return core.discover(table.assign(regime=labels), seed=seed).verdict == "no_law"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--misses", action="store_true", help="list each table that is not exact")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    runs = pd.DataFrame(Parallel(-1)(delayed(trial)(name, s) for name in MAPS for s in seeds))
    counts = runs.drop(columns=["seed", "summary"])
    print(counts.groupby(["groups", "map"], sort=False).sum().round(1).to_string())
    print(counts.drop(columns="map").groupby("groups").sum().round(1).to_string())
    for run in runs[~runs.exact].itertuples() if options.misses else ():
        print(run.map, run.seed, run.summary)
    for share in (0.5, 0.9):
        twice = range(options.first_seed, options.first_seed + 2 * options.seeds)
        results = Parallel(-1)(delayed(shuffled)(seed, share) for seed in twice)
        print(f"Random labels, {share:.0%} of one: no_law for {sum(results)} of {len(results)}.")


if __name__ == "__main__":
    main()
