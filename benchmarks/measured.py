"""The answer for each measured table: python -m benchmarks.measured [--seeds 3].

Every run after the first has another seed, and the table's rows and columns shuffled. With
`--dropped` it lacks some rows too, and only the governing numbers must stay the same. The tables
are read from ../shared/data; its README gives their origins.
"""

import argparse
import re
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import core
from core.base.notation import product_text
from core.law.formulas import best
from core.law.result import Law

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data"
_KEYHOLE = {
    "dimensions": FOLDER / "keyhole.units.csv",
    "inputs": ["etaP", "Vs", "r0", "alpha", "rho", "cp", "Tl-T0"],
}
_AIR = {"rho": "1.2 kg/m3", "mu": "1.8e-5 Pa s"}
_TURBINE = {"rho": "1.2 kg/m3", "D": "117 m", "Pr": "3600 kW"}
_TANK = {"g": "", "mu": "0.2 Pa s", "rho": "1147.6 kg/m3", "D": "75 mm"}

# For each case its file, its options, and the rows to keep.
CASES = {
    "keyhole": ("keyhole", _KEYHOLE | {"output": "e*"}, None),
    "keyhole, depth": ("keyhole", _KEYHOLE | {"output": "e"}, None),
    "pipe friction": ("pipe_friction", {}, None),
    "MHD duct": ("mhd_duct", {"constants": {"l": "1 m"}}, None),
    "propellers": ("propellers", {"constants": _AIR, "signs": {"V": "drop"}}, None),
    "propellers, at rest too": ("propellers", {"constants": _AIR}, None),
    "slabs": ("slabs", {}, None),
    "slabs, one laboratory": ("slabs", {}, "lab == 'lab7'"),
    "melt pools": ("melt_pools", {}, None),
    "scour": ("scour", {}, None),
    "air ducts": ("air_ducts", {}, None),
    "critical heat flux": ("critical_heat_flux", {}, None),
    "blast": ("blast", {}, None),
    "viscometer": ("viscometer", {}, None),
    "duct friction": ("duct_friction", {"constants": {"D": "0.6017 cm"}}, None),
    "surface tension": ("surface_tension", {"constants": ["k_B", "N_A"]}, None),
    "bed load": ("bed_load", {"constants": {"rho": "1000 kg/m3"}}, None),
    "flow patterns": ("flow_patterns", {"constants": ["g"]}, None),
    "Nikuradse's pipes": ("nikuradse", {}, None),
    "skin friction": ("skin_friction", {}, None),
    "overtopping": ("overtopping", {"constants": ["g"], "series": ["set"]}, None),
    "wind turbine": ("wind_turbine", {"constants": _TURBINE}, None),
    "falling spheres": ("stokes_lab", {"constants": _TANK}, None),
    "gyroscope": ("gyroscope_lab", {"constants": ["g"]}, None),
    "cantilever": ("cantilever_lab", {}, None),
    "lens": ("lens_lab", {"constants": {"f": "0.15 m"}}, None),
    "craters": ("crater_lab", {"constants": {"g": "", "rho": "1500 kg/m3"}}, None),
}


def discover(case: str, seed: int = 0, dropped: float = 0.0) -> Law:
    """With a seed other than 0, the columns and the rows are shuffled, and a share `dropped`."""
    name, options, rows = CASES[case]
    table = pd.read_csv(FOLDER / f"{name}.csv", encoding="utf-8-sig")
    table = table.query(rows) if rows else table
    options = {"output": table.columns[-1].partition(" [")[0]} | options
    if seed:
        random = np.random.default_rng(seed)
        table = table.iloc[random.permutation(len(table)), random.permutation(table.shape[1])]
        table = table.iloc[round(dropped * len(table)) :]
    return core.discover(table.reset_index(drop=True), seed=seed, **options)


def essence(law: Law) -> tuple[object, ...]:
    """What must not change with the seed, or with the order of rows and columns."""
    products = (law.scale.exponents, *(group.exponents for group in law.groups))
    exponents = (sorted((k, round(e, 2)) for k, e in each.items()) for each in products)
    formula = best(law.formulas)  # Its inputs stand in the order of the columns.
    return law.verdict, *exponents, formula and sorted(re.findall(r"[\w.]+", formula.short_text))


def governing(law: Law) -> set[frozenset[str]] | None:
    """The variables of each governing number."""
    return law.numbers and {frozenset(each.exponents) for each in law.numbers.governing}


def law_text(law: Law) -> str:
    groups = ", ".join(product_text(group.exponents) for group in law.groups)
    scale = f"{product_text(law.scale.exponents)} * " if law.scale.exponents else ""
    return f"{scale}f({groups})" if groups else f"{scale}constant"


def _timed(case: str, seed: int, dropped: float) -> tuple[Law, float]:
    start = process_time()
    return discover(case, seed, dropped), process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", nargs="*", default=[""], help="cases whose name holds this text")
    parser.add_argument("--details", action="store_true", help="print rivals and warnings too")
    parser.add_argument("--dropped", type=float, default=0.0, help="a share of rows, such as 0.05")
    options = parser.parse_args()
    cases = [case for case in CASES if any(text in case for text in options.only)]
    jobs = (
        delayed(_timed)(case, seed, options.dropped)
        for case in cases
        for seed in range(options.seeds)
    )
    results = iter(Parallel(-1, return_as="generator")(jobs))
    print("| Table | Series | Verdict | Law | Error | The same |\n|---|---|---|---|---|---|")
    for case in cases:
        laws, seconds = zip(*(next(results) for _ in range(options.seeds)), strict=True)
        kept = governing if options.dropped else essence
        law, same = laws[0], [kept(each) == kept(laws[0]) for each in laws]
        error = law.error.text(law.error.typical, law.output.unit)
        series = law.series.text if law.series else "none"
        cells = (
            case,
            series,
            law.verdict,
            f"`{law.candidates[0].text}`" if law.candidates else "",
            error,
        )
        print("|", " | ".join(cells), f"| {sum(same)} of {len(same)} |", flush=True)
        if options.details:
            for each in filter(None, (best(one.formulas) for one in laws)):
                print(
                    f"    {each.short_text}: {each.error:.1%}"
                    + ", inadequate" * (not each.adequate)
                )
            print(f"    {min(seconds):.1f} s; {law.error}; {law.corrections}")
            print(f"    {[notice.code for notice in law.notices]}")
            for rival in law.rivals:
                print(f"    rival {law_text(rival)}, {rival.error.typical:.3g}")
            for each in (each for each, alike in zip(laws, same, strict=True) if not alike):
                print(f"    another run: {each.verdict}, {law_text(each)}")


if __name__ == "__main__":
    main()
