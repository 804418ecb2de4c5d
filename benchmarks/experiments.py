"""Do the proposed runs settle an ambiguous table more often than as many more rows like its own?

python -m benchmarks.experiments [--seeds N] [--runs N]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from types import SimpleNamespace

import numpy as np
import pandas as pd

import core
from core.law.result import Law
from core.planning.experiments import propose_runs

from .laws import TEXTBOOK, KnownLaw

NOISE = 0.02
LAWS = [law for law in TEXTBOOK if len(law.groups) <= 2]
Design = Callable[[KnownLaw, int, np.random.Generator], pd.DataFrame]


def free(law: KnownLaw, rows: int, random: np.random.Generator) -> pd.DataFrame:
    return law.table(rows, 0, int(random.integers(2**32))).drop(columns="y")


def tied(law: KnownLaw, rows: int, random: np.random.Generator) -> pd.DataFrame:
    """Only the first two inputs are set freely. The others are those of two materials."""
    table, materials = free(law, rows, random), free(law, 2, random)
    table.iloc[:, 2:] = materials.iloc[random.integers(2, size=rows), 2:].to_numpy()
    return table


def narrow(law: KnownLaw, rows: int, random: np.random.Generator) -> pd.DataFrame:
    """All inputs but the first two stay within about 0.5 % of one value."""
    table = free(law, rows, random)
    middle = [np.sqrt(low * high) for _, low, high in law.inputs.values()][2:]
    table.iloc[:, 2:] = middle * np.exp(0.003 * random.standard_normal((rows, len(middle))))
    return table


DESIGNS: dict[str, tuple[Design, int]] = {
    "two materials, 60 rows": (tied, 60),
    "inputs that hardly vary, 60 rows": (narrow, 60),
    "free inputs, 15 rows": (free, 15),
}


def measured(law: KnownLaw, runs: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    clean = law.formula(SimpleNamespace(**{name: runs[name].to_numpy() for name in runs}))
    return runs.assign(y=clean * (1 + NOISE * random.standard_normal(len(runs))))


def outcome(found: Law, law: KnownLaw) -> str:
    if found.verdict != "clear":
        return "open"
    products = [*law.groups, *(group.exponents for group in found.groups)]
    rows = np.array([[product.get(name, 0) for name in law.inputs] for product in products])
    is_right = len(found.groups) == len(law.groups) == np.linalg.matrix_rank(rows)
    return "right" if is_right else "wrong"


def trial(law: KnownLaw, design: Design, rows: int, runs: int, seed: int) -> dict[str, str]:
    """The outcome with each kind of added rows; nothing where the first table is not ambiguous."""
    random = np.random.default_rng(seed)
    drawn = design(law, rows + runs, random)
    table = measured(law, drawn[:rows], random)
    first = core.analyse(core.prepare(table, output="y", units=law.units))
    if first.law.verdict != "ambiguous":
        return {}
    ranges = {name: (low, high) for name, (_, low, high) in law.inputs.items()}
    plan = propose_runs(first.law, ranges, count=runs, sample=first.sample, seed=seed)
    additions = {
        "proposed": pd.DataFrame(plan.values, columns=plan.names),
        "more of the same": drawn[rows:],
        "random in the ranges": free(law, runs, random),
    }
    outcomes = {}
    for kind, added in additions.items():
        longer = pd.concat([table, measured(law, added, random)], ignore_index=True)
        outcomes[kind] = outcome(core.discover(longer, output="y", units=law.units), law)
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--runs", type=int, default=8)
    options = parser.parse_args()
    kinds = ("proposed", "more of the same", "random in the ranges")
    print(f"Clear and right (clear and wrong) after adding {options.runs} rows\n")
    print("| First table | Ambiguous | " + " | ".join(kinds) + " |\n" + "|---" * 5 + "|")
    for title, (design, rows) in DESIGNS.items():
        trials = [
            trial(law, design, rows, options.runs, seed)
            for law in LAWS
            for seed in range(options.seeds)
        ]
        counts = Counter(pair for each in trials for pair in each.items())
        cells = " | ".join(f"{counts[kind, 'right']} ({counts[kind, 'wrong']})" for kind in kinds)
        print(f"| {title} | {sum(map(bool, trials))} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
