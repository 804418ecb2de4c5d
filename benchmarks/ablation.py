"""What each price earns: python -m benchmarks.ablation [--seed N] [--only NAME ...].

Each is switched off in turn, on a part of the computed tables of `benchmarks.accuracy`.
"""

import argparse
from collections.abc import Callable
from functools import partial
from math import inf
from unittest.mock import patch

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import core
from core.base import criterion
from core.inference import rules

from . import accuracy
from .accuracy import Trial
from .correlations import CORRELATIONS
from .layouts import LABORATORY, LAYOUTS, LaboratoryLaw

OFF = {
    "MOST_FACTS": 10**6,
    "FACTS_IN_SERIES": 10**6,
    "SERIES_WEIGHT": 0.0,
    "OFFSET_SHARE": 1e9,
    "VARIABLE_PRICE": 0.0,
    "EXPONENT_PRICE": 0.0,
    "CLASSICAL_PRICE": 1e3,
    "LARGE_EXPONENT": inf,
    "INPUT_PRICE": 0.0,
    "GROUP_PRICE": 0.0,
    "ESTIMATE_PRICE": 0.0,
    "CONSTANT_PRICE": 0.0,
    "TERM_PRICE": 0.0,
    "DIFFERENCE_PRICE": 0.0,
    "RIVAL_MARGIN": 0.0,
}


def idle_category(lab: LaboratoryLaw, seed: int) -> Trial:
    """Right if a text column that does nothing gets no factor."""
    table = LAYOUTS[0].table(lab, seed)
    table.insert(0, "shift", np.where(np.arange(len(table)) % 2, "day", "night"))
    law = core.discover(table, units=lab.known.units)
    return Trial(lab.name, not law.model.categories, not law.model.categories, law.verdict)


def sets() -> dict[str, list[Callable[[int], Trial]]]:
    def laid_out(*numbers: int) -> list[Callable[[int], Trial]]:
        return [partial(accuracy.laid_out, LAYOUTS[i], x) for i in numbers for x in LABORATORY]

    whole = {"preset": "tutorial-one", "basis": "integer", "low": 0.99, "high": 1.0, "noise": 0.01}
    return {
        "in series": laid_out(2, 3, 8),
        "drifting": laid_out(11),
        "misread": laid_out(7),
        "plain groups": [
            partial(accuracy.governed, LAYOUTS[i], lab) for i in (2, 8) for lab in CORRELATIONS
        ],
        "not simple": [partial(accuracy.second_kind, flag) for flag in (False, True)] * 3,
        "idle text": [partial(idle_category, lab) for lab in LABORATORY],
        "odd dimensions": [partial(accuracy.generated, **whole)] * 4,
    }


def _trial(name: str, run: Callable[[int], Trial], seed: int) -> dict[str, object]:
    off = {name: OFF[name]} if name in OFF else {}
    with patch.dict(vars(rules), off), patch.dict(vars(criterion), off):
        return vars(run(seed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="*", default=["nothing", *OFF])
    options = parser.parse_args()
    runs = [(title, run) for title, each in sets().items() for run in each]
    headings = [f"{title} ({len(each)})" for title, each in sets().items()]
    print("| Off |", " | ".join(headings), "| Clear | Clear but wrong |")
    for name in options.only:
        jobs = (delayed(_trial)(name, run, options.seed + i) for i, (_, run) in enumerate(runs))
        trials = pd.DataFrame(Parallel(-1)(jobs)).assign(title=[title for title, _ in runs])
        clear = trials[trials.verdict == "clear"]
        cells = [*trials.groupby("title", sort=False).right.sum(), len(clear), (~clear.true).sum()]
        print(f"| {name} |", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
