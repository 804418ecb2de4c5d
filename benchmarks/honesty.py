"""Whether the verdict and its figures are earned: python -m benchmarks.honesty [units] [errors].

All the tables are computed.
"""

import argparse
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

import core
from core.law.prediction import predict
from core.law.result import Law

from .laws import TEXTBOOK, KnownLaw
from .layouts import LABORATORY, LAYOUTS


def slipped(unit: str, random: np.random.Generator) -> str:
    """The unit with a wrong power, or without its slash or its last factor."""
    slips = {
        re.sub(r"\^(\d)", lambda power: f"^{int(power[1]) - 1}", unit, count=1),
        re.sub(r"\*\w+", "", unit, count=1),
        unit.replace("/", "*"),
        f"{unit}^2" if unit.isalpha() else unit,
    }
    return str(random.choice(sorted(slips - {unit})))


def with_slip(known: KnownLaw, seed: int) -> tuple[str, Law]:
    """The column of the law whose unit slipped, and the answer."""
    random = np.random.default_rng([seed, len(known.name)])
    used = {name for product in (*known.groups, known.scale) for name in product}
    name = str(random.choice(sorted(n for n in (*used, "y") if known.units[n] != "1")))
    units = known.units | {name: slipped(known.units[name], random)}
    return name, core.discover(known.table(120, 0.02, seed), units=units)


def units(seeds: range) -> Iterator[dict[str, object]]:
    for seed in seeds:
        for known in TEXTBOOK:
            name, law = with_slip(known, seed)
            named = [each for each in law.notices if each.code == "unit_suspect"]
            yield {
                "table": f"{known.name}: {name}",
                "said": [(each.variable, each.unit) for each in named] or law.summary,
                "clear": law.verdict == "clear",
                "named first": bool(named) and named[0].variable == name,
            }


def errors(seeds: range) -> Iterator[dict[str, object]]:
    """The stated error over that on fresh rows of fresh series, within the range seen."""
    for seed in seeds:
        for lab in LABORATORY:
            for layout in LAYOUTS[:4]:
                law = core.discover(layout.table(lab, seed), units=lab.known.units)
                fresh = pd.concat([layout.table(lab, 1000 + 10 * seed + i) for i in range(10)])
                found = predict(law, fresh, lab.known.units)
                misses = np.log(found.values / fresh["y"].to_numpy())
                if law.error.kind == "absolute":
                    misses = found.values - fresh["y"].to_numpy()
                ratio = law.error.typical / np.sqrt(np.mean(misses[~found.outside] ** 2))
                yield {
                    "table": f"{lab.name}, {layout.name}",
                    "said": round(ratio, 2),
                    "within a factor of 1.5": bool(1 / 1.5 < ratio < 1.5),
                    "false floor": law.error.kind == "relative"
                    and (law.error.floor or 0)
                    > 1.5 * np.hypot(layout.noise, 2 * (layout.series_error + layout.stated_error)),
                    "origin advised": any(n.code == "origin_suggested" for n in law.notices),
                    "flagged": found.outside.mean(),
                }


def main() -> None:
    parts = {"units": units, "errors": errors}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seeds", type=int, default=2)
    options = parser.parse_args()
    for part in options.parts:
        runs = []
        for run in parts[part](range(options.seeds)):
            print(*run.values(), sep=" | ", flush=True)
            runs.append(run)
        shares = pd.DataFrame(runs).drop(columns=["table", "said"]).mean()
        print(f"Of {len(runs)} tables:", ", ".join(f"{k} {v:.0%}" for k, v in shares.items()))


if __name__ == "__main__":
    main()
