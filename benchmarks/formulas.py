"""How often the headline is the true form: python -m benchmarks.formulas [--operon].

The tables are computed: 24 series of 8 rows, each sweeping one input, with 2 % noise and an offset
of 3 % for each series. With --operon (pip install pyoperon), symbolic regression is given the same
groups and the same rows. With --ablation, each stage of the search is switched off in turn.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from time import process_time
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.optimize import least_squares

import core
from core.base.arrays import Floats
from core.formula import search
from core.formula.fitting import fit_formulas
from core.law.discovery import Discovery
from core.law.formulas import Formula, best
from core.law.result import Law
from core.preparation.arithmetic import evaluate
from core.preparation.expression import Node, parse_expression

from .laws import NOISE_FREE, TEXTBOOK, KnownLaw
from .laws import law as known_law

SERIES, ROWS = 24, 8
# The laws that one of the families in docs/formulas.md can write.
AMONG_THE_FORMS = (
    "sphere drag", "rough pipe (Haaland)", "heat from a sphere (Ranz–Marshall)", "fin efficiency",
    "forced oscillator", "packed bed (Ergun)", "column (Rankine)", "series circuit",
    "inhibited enzyme", "pendulum", "gravitation", "blast wave", "Poiseuille flow", "Planck",
    "relativistic energy", "adding velocities", "barometric formula", "isothermal work",
    "Lorentz force", "kinetic energy", "centre of mass", "damped swing",
)  # fmt: skip
_FLOW = {"U": ("m/s", 0.3, 10), "d": ("m", 0.01, 0.1), "nu": ("m^2/s", 1e-6, 3e-5)}
# Laws in the forms that a field tries first.
USUAL = (
    known_law("Blasius", _FLOW, "1", lambda v: 0.316 * (v.U * v.d / v.nu) ** -0.25, "U d nu:-1"),
    known_law("King's law", _FLOW, "1",
              lambda v: 9 + 0.56 * (v.U * v.d / v.nu) ** 0.45, "U d nu:-1"),
    known_law("law of the wall", _FLOW, "m/s",
              lambda v: v.U * (5 + 2.44 * np.log(v.U * v.d / v.nu)), "U d nu:-1", "U"),
    known_law("thin lens", {"a": ("m", 0.25, 2), "f": ("m", 0.05, 0.2)}, "m",
              lambda v: v.a * v.f / (v.a - v.f), "a f:-1", "f"),
    known_law("Langmuir", {"p": ("Pa", 1e3, 1e6), "K": ("1/Pa", 1e-5, 1e-4)}, "1",
              lambda v: v.K * v.p / (1 + v.K * v.p), "p K"),
    known_law("charging capacitor", {"t": ("s", 0.05, 3), "R": ("ohm", 5e3, 2e4),
              "C": ("farad", 5e-5, 2e-4), "V": ("V", 1, 12)}, "V",
              lambda v: v.V * -np.expm1(-v.t / (v.R * v.C)), "t R:-1 C:-1", "V"),
    known_law("decay to a level", {"t": ("s", 5, 300), "k": ("1/s", 0.005, 0.03)}, "1",
              lambda v: 0.3 + 0.7 * np.exp(-v.k * v.t), "t k"),
    known_law("bed load", {"tau": ("Pa", 2.1, 20), "w": ("Pa", 20, 40)}, "1",
              lambda v: 8 * (v.tau / v.w - 0.047) ** 1.5, "tau w:-1"),
    known_law("Carreau", {"r": ("1/s", 0.1, 1e3), "t": ("s", 0.1, 1), "m": ("Pa*s", 1, 9)}, "Pa*s",
              lambda v: v.m * (1 + (v.r * v.t) ** 2) ** -0.3, "r t", "m"),
    known_law("Bingham", {"r": ("1/s", 1, 1e3), "m": ("Pa*s", 0.05, 1), "s": ("Pa", 2, 30)}, "Pa",
              lambda v: v.s + v.m * v.r, "r m s:-1", "s"),
)  # fmt: skip
LAWS = {each.name: each for each in (*TEXTBOOK, *NOISE_FREE) if each.name in AMONG_THE_FORMS}
LAWS |= {each.name: each for each in USUAL}


def table_of(known: KnownLaw, seed: int) -> pd.DataFrame:
    table, random = known.table(SERIES * ROWS, 0.0, seed), np.random.default_rng(seed)
    series = np.arange(len(table)) // ROWS
    varied = [name for name, (_, low, high) in known.inputs.items() if high > low]
    swept = next(name for name in varied if name in (*known.groups, known.scale)[0])
    for name in set(known.inputs) - {swept}:
        table[name] = table[name].to_numpy()[series * ROWS]
    errors = (
        0.02 * random.standard_normal(len(table)) + 0.03 * random.standard_normal(SERIES)[series]
    )
    y = known.formula(SimpleNamespace(**table)) * (1 + errors)
    return table.assign(y=y, run=[f"run {number}" for number in series])


def _numbers(node: Node, exponent: bool = False) -> Iterator[Node]:
    """Those that were fitted: not the 1 of a sum, nor an exponent that is a simple value."""
    if node.kind == "number" and (node.value % 1 if exponent else node.value != 1):
        yield node
    for place, part in enumerate(node.parts):
        yield from _numbers(part, exponent or (node.kind == "^" and place == 1))


def _with_numbers(node: Node, values: dict[int, float]) -> Node:
    if id(node) in values:
        return replace(node, value=values[id(node)])
    return replace(node, parts=tuple(_with_numbers(part, values) for part in node.parts))


def is_true_form(node: Node, clean: pd.DataFrame) -> bool:
    """Whether its fitted numbers, moved by less than a factor of 2, give the noise-free rows."""
    numbers, columns = list(_numbers(node)), {name: clean[name].to_numpy() for name in clean}

    def misses(logs: Floats) -> Floats:
        moved = {id(n): n.value * np.exp(log) for n, log in zip(numbers, logs, strict=True)}
        values = evaluate(_with_numbers(node, moved), columns, len(clean))
        return np.nan_to_num(values / columns["y"] - 1, nan=10.0)

    logs = np.zeros(len(numbers))
    if numbers:
        logs = least_squares(misses, logs, bounds=(-0.7, 0.7), xtol=1e-14, gtol=1e-14).x
    return bool(np.median(np.abs(misses(logs))) < 2e-5)


def _is_true(formula: Formula | None, known: KnownLaw, clean: pd.DataFrame) -> bool:
    if formula is None or formula.pieces:
        return False
    return is_true_form(parse_expression(formula.text.partition("=")[2], known.inputs), clean)


def _formulas_again(discovery: Discovery) -> tuple[Formula, ...]:
    law = discovery.law
    return fit_formulas(discovery.sample, law.model, law.regimes, discovery.series, law.numbers)


def _without(stage: str, discovery: Discovery) -> Formula | None:
    others = {name: price for name, price in search.STAGES.items() if name != stage}
    with patch.dict(search.STAGES, others, clear=True):
        return best(_formulas_again(discovery))


def beyond(known: KnownLaw, law: Law, seed: int) -> pd.DataFrame:
    """Noise-free rows whose farthest group lies a factor of 2 to 3 outside the table's range."""
    wide = {
        name: (unit, low / 3, high * 3) if high > low else (unit, low, high)
        for name, (unit, low, high) in known.inputs.items()
    }
    table = replace(known, inputs=wide).table(4000, 0.0, seed)
    logs, (low, high) = _groups(law, table), np.reshape(law.ranges, (-1, 2)).T
    outside = np.maximum(low - logs, logs - high).max(axis=1, initial=-np.inf)
    return table[(np.log(2) < outside) & (outside < np.log(3)) & np.isfinite(table["y"])]


def _logs(law: Law, table: pd.DataFrame) -> Floats:
    return np.log(table[[each.name for each in law.inputs]].to_numpy())


def _groups(law: Law, table: pd.DataFrame) -> Floats:
    return law.model.log_groups(_logs(law, table))


def _size(node: Node) -> int:
    return 1 + sum(map(_size, node.parts))


def _operon(law: Law, table: pd.DataFrame, seed: int) -> tuple[Callable[..., Floats], int]:
    """It fits the logarithm of a positive output, so that its error is relative too."""
    from pyoperon.sklearn import SymbolicRegressor

    def features(rows: pd.DataFrame) -> Floats:
        return np.asfortranarray(np.exp(_groups(law, rows) - _groups(law, table).mean(axis=0)))

    z = law.model.scaled(_logs(law, table), table["y"].to_numpy())
    positive = bool((z > 0).all())
    regressor = SymbolicRegressor(
        allowed_symbols="add,sub,mul,div,exp,log,sqrt,square,tanh,constant,variable",
        objectives=["r2", "length"], max_length=25, optimizer_iterations=5,
        max_evaluations=500_000, model_selection_criterion="bayesian_information_criterion",
        uncertainty=[0.036 * (1.0 if positive else float(z.std()))], n_threads=1, random_state=seed,
    ).fit(features(table), np.log(z) if positive else z)  # fmt: skip

    def predict(rows: pd.DataFrame) -> Floats:
        values = regressor.predict(features(rows))
        return (np.exp(values) if positive else values) * law.model.scale_values(_logs(law, rows))

    return predict, int(regressor.stats_["model_complexity"])


def trial(name: str, seed: int, operon: bool, ablation: bool = False) -> dict[str, object]:
    known = LAWS[name]
    table, clean = table_of(known, seed), known.table(300, 0.0, seed + 1)
    discovery = core.analyse(core.prepare(table, units=known.units, output="y"))
    law, start = discovery.law, process_time()
    if law.unknown_constants or (formula := best(law.formulas)) is None:
        return {"law": name, "true": False}
    _formulas_again(discovery)
    row: dict[str, object] = {"law": name, "text": formula.shown, "groups": len(law.groups)}
    row["seconds"], scope = process_time() - start, {}
    row["true"] = _is_true(formula, known, clean)
    for stage in ("nothing", *search.STAGES) if ablation else ():
        row[f"without {stage}"] = _is_true(_without(stage, discovery), known, clean)
    exec(formula.python, scope)

    def ours(rows: pd.DataFrame) -> Floats:
        return scope["law"](*(rows[each].to_numpy() for each in formula.columns))

    if not formula.pieces:
        names = [*known.inputs, "Π", *(f"Π{digit}" for digit in "₁₂₃₄₅")]
        short = parse_expression(formula.short_text.partition("=")[2], names)
        scale = sum(2 + 2 * (abs(power) != 1) for power in law.scale.exponents.values())
        row["length"] = max(_size(short) - scale, 1)
    predictors = {"": ours}
    if operon and law.groups:
        start = process_time()
        predictors["operon "], row["operon length"] = _operon(law, table, seed)
        row["operon seconds"] = process_time() - start
    with np.errstate(all="ignore"):
        for place, rows in (("within", clean), ("beyond", beyond(known, law, seed))):
            for who, predict in predictors.items() if len(rows) else ():
                misses = np.nan_to_num(np.abs(predict(rows) / rows["y"] - 1), nan=np.inf)
                row[who + place] = float(np.median(misses))
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--operon", action="store_true")
    parser.add_argument("--ablation", action="store_true")
    parser.add_argument("--details", action="store_true", help="print each headline that is wrong")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    flags = (options.operon, options.ablation)
    jobs = (delayed(trial)(name, seed, *flags) for name in LAWS for seed in seeds)
    rows = pd.DataFrame(Parallel(options.jobs)(jobs))
    if options.details:
        print(rows[~rows["true"]][["law", "text", "beyond"]].to_string())
    for stage in ("nothing", *search.STAGES) if options.ablation else ():
        kept = rows[f"without {stage}"].eq(True)
        lost = ", ".join(rows["law"][rows["without nothing"].eq(True) & ~kept].unique())
        print(f"Without {stage}: {kept.sum()} true. Lost: {lost or 'none'}.")
    curved = rows[rows["groups"] > 0]
    print(f"The true form is the headline in {rows['true'].sum()} of {len(rows)} tables,")
    print(f"and in {curved['true'].sum()} of the {len(curved)} with a group. For those:\n")
    print("| Median | Length | Error within | Error beyond | Over 20 % beyond | Seconds |")
    print("|---|---|---|---|---|---|")
    for title, who in (("dimlearn", ""), ("Operon", "operon "))[: 1 + options.operon]:
        length, within, far, seconds = (
            curved[who + name].dropna() for name in ("length", "within", "beyond", "seconds")
        )
        print(
            f"| {title} | {length.median():.0f} | {within.median():.2%} | {far.median():.1%} "
            f"| {(far > 0.2).sum()} of {len(far)} | {seconds.median():.2f} |"
        )


if __name__ == "__main__":
    main()
