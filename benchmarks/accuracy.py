"""How often the default method finds the exact law: python -m benchmarks.accuracy [--seed N]."""

import argparse
import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from operator import mul
from time import process_time

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import core
from core.algebra.spans import largest_angle
from core.base.dimension import Dimension
from core.law.formulas import preferred
from core.law.parts import Group
from core.law.prediction import predict
from core.law.result import Law

from .correlations import CORRELATIONS
from .laws import NOISE_FREE, TEXTBOOK, KnownLaw, not_simple
from .layouts import LABORATORY, LAYOUTS, LaboratoryLaw, Layout
from .measured import FOLDER as MEASURED
from .measured import law_text
from .planted import TURNING, turning

KEYHOLE = {"etaP": 2, "Vs": -1, "r0": -3, "alpha": -1, "rho": -2, "cp": -2, "Tl-T0": -2}
REYNOLDS = {"U": 1, "d": 1, "rho": 1, "mu": -1}
WEAK = {"members": 1, "epochs": 1}
IN_PLAIN_GROUPS = [LAYOUTS[i] for i in (0, 1, 2, 3, 8, 11)]

Exponents = Mapping[str, float]


@dataclass(frozen=True)
class Trial:
    """`right`: the case's target is met. `true`: the answer itself is the truth."""

    label: str
    right: bool
    true: bool
    verdict: str
    covered: bool | None = None
    coverage: float | None = None
    series_coverage: float | None = None
    lifted: bool = False
    seconds: float = 0.0


def rows_of(law: Law, products: Sequence[Exponents]) -> np.ndarray:
    names = [variable.name for variable in law.inputs]
    rows = [[product.get(name, 0) for name in names] for product in products]
    return np.array(rows, dtype=float).reshape(len(rows), len(names))


def same_span(law: Law, found: Sequence[Exponents], truth: Sequence[Exponents]) -> bool:
    return largest_angle(rows_of(law, found), rows_of(law, truth)) < 1e-5


def takes_differences(law: Law) -> bool:
    """None of the true laws here counts a variable from another column."""
    return any(part.base is not None for part in law.model.all_differences)


def is_exact(law: Law, groups: Sequence[Exponents], scale: Exponents | None = None) -> bool:
    """The same span, exactly, and a scale that differs from the true one only by its groups."""
    flagged = law.verdict != "no_law" and law.scale.exact and all(g.exact for g in law.groups)
    if not flagged or takes_differences(law):
        return False
    if not same_span(law, [group.exponents for group in law.groups], groups):
        return False
    span = rows_of(law, groups)
    gap = rows_of(law, [law.scale.exponents])[0] - rows_of(law, [scale or {}])[0]
    return bool(np.abs(gap - gap @ np.linalg.pinv(span) @ span).max() < 1e-9)


def covers(law: Law, groups: Sequence[Exponents], scale: Exponents | None = None) -> bool | None:
    """Whether all the intervals hold the truth, put on the scale of the exponents that they fix."""
    if len(law.groups) != len(groups) or law.verdict == "no_law":
        return None
    span = rows_of(law, groups)
    checks = [(np.zeros(span.shape[1]), group.interval) for group in law.groups]
    if not law.scale.exact:
        checks.append((rows_of(law, [scale or {}])[0], law.scale.interval))
    for start, interval in checks:
        lower, upper = np.array([interval[variable.name] for variable in law.inputs]).T
        held = upper - lower < 1e-9
        truth = start + (lower - start)[held] @ np.linalg.pinv(span[:, held]) @ span
        if ((truth < lower - 1e-7) | (truth > upper + 1e-7)).any():
            return False
    return bool(checks) or None


def known(known_law: KnownLaw, rows: int, noise: float, seed: int, **settings: int) -> Trial:
    table = known_law.table(rows, noise, seed)
    law = core.discover(table, units=known_law.units, seed=seed, **settings)
    truth = known_law.groups, known_law.scale
    exact, coverage = is_exact(law, *truth), None
    if noise:
        fresh = core.prepare(known_law.table(500, noise, seed + 1), units=known_law.units).sample
        lower, upper = law.model.interval(fresh.logs())
        coverage = float(np.mean((lower <= fresh.y) & (fresh.y <= upper)))
    return Trial(known_law.name, exact, exact, law.verdict, covers(law, *truth), coverage)


def laid_out(layout: Layout, lab: LaboratoryLaw, seed: int) -> Trial:
    """Right if exact, or if only a weak group is missing and is given as a correction.

    With a variable unrecorded no answer is right, so any that is clear is wrong.
    """
    table, truth = layout.table(lab, seed), lab.known
    units = {name: unit for name, unit in truth.units.items() if name in table}
    try:
        law = core.discover(table, units=units, seed=seed)
    except core.InputError:
        return Trial(lab.name, False, False, "refused")
    label = f"{lab.name}: {law_text(law)} {[notice.code for notice in law.notices]}"
    if layout.unrecorded or law.unknown_constants:
        return Trial(label, False, False, law.verdict, lifted=law.lifted and not layout.unrecorded)
    corrected = (
        replace(law, groups=(*law.groups, Group(each.exponents, True, None, ())))
        for each in law.corrections
    )
    right = any(is_exact(each, truth.groups, truth.scale) for each in (law, *corrected))
    if layout.finish:
        factors = law.to_dict()["factors"].get("finish", {"rough": 1, "smooth": 1})
        right = right and abs(factors["rough"] / factors["smooth"] / layout.finish - 1) < 0.05
    coverage = None
    if right and layout.well_posed and len(layout.shape) > 1:
        fresh = pd.concat(layout.table(lab, seed + 10**7 + i) for i in range(4))
        prediction = predict(law, fresh.reset_index(drop=True), units)
        inside = (prediction.lower <= fresh.y) & (fresh.y <= prediction.upper)
        coverage = float(inside[~prediction.outside].mean())
    return Trial(label, right, right, law.verdict, series_coverage=coverage)


def holds_the_truth(law: Law, truth: KnownLaw) -> bool:
    """Whether the true law can be written in the governing numbers, which hold no spare input."""
    numbers = law.to_dict()["numbers"]
    if numbers is None or law.unknown_constants or takes_differences(law):
        return False
    output, governing = numbers["output"]["exponents"], numbers["governing"]
    scale = {name: -power / output["y"] for name, power in output.items() if name != "y"}
    found, (ours, theirs) = (
        rows_of(law, [each["exponents"] for each in governing]),
        rows_of(law, [scale, truth.scale]),
    )
    needed = np.vstack([rows_of(law, truth.groups), ours - theirs])
    outside = needed - needed @ np.linalg.pinv(found) @ found
    spare = ~rows_of(law, [*truth.groups, truth.scale]).any(axis=0)
    return bool(np.abs(outside).max() < 1e-6 and not np.vstack([found, ours])[:, spare].any())


def governed(layout: Layout, lab: LaboratoryLaw, seed: int) -> Trial:
    """Right if the governing numbers hold the truth."""
    law = core.discover(layout.table(lab, seed), units=lab.known.units, seed=seed)
    right = holds_the_truth(law, lab.known)
    label = f"{lab.name}: {law_text(law)} {[notice.code for notice in law.notices]}"
    return Trial(label, right, right, law.verdict)


def one_material(lab: LaboratoryLaw, seed: int) -> Trial:
    """Its properties and g are unrecorded. Right if exact in the rest, and closed."""
    truth, table = lab.known, Layout("", (1, 5, 12)).table(lab, seed)
    table = table.loc[:, table.nunique() > 1]
    law = core.discover(table, units={n: truth.units[n] for n in table}, seed=seed)
    dimensions = {each.name: each.dimension for each in (*law.inputs, *law.unknown_constants)}
    wanted = [(law.scale, law.output.dimension), *((each, Dimension()) for each in law.groups)]
    closed = all(
        dimension
        == reduce(
            mul,
            (
                dimensions[n] ** Fraction(e).limit_denominator(1000)
                for n, e in part.exponents.items()
            ),
            Dimension(),
        )
        for part, dimension in wanted
    )
    right = closed and bool(law.unknown_constants) and is_exact(law, truth.groups, truth.scale)
    return Trial(f"{lab.name}: {law_text(law)}", right, right, law.verdict)


def generated(seed: int, *, count: int | None = None, **recipe: object) -> Trial:
    made = core.generate(seed=seed, **recipe)
    settings = core.Settings(basis=made.truth.basis, groups=count, seed=seed)
    law = core.analyse(made.sample, settings).law
    exact = is_exact(law, made.truth.groups)
    label = f"{len(made.truth.groups)} groups"
    return Trial(label, exact, exact, law.verdict, covers(law, made.truth.groups))


def turning_link(case: str, settings: Mapping[str, int], seed: int) -> Trial:
    table, dimensions, groups = turning(case, seed)
    law = core.discover(table, dimensions=dimensions, seed=seed, **settings)
    exact = is_exact(law, groups)
    return Trial(law_text(law), exact, exact, law.verdict)


def tutorial_formula(seed: int) -> Trial:
    made = core.generate(preset="tutorial-one", seed=seed)
    law = core.analyse(made.sample, core.Settings(basis="unit", seed=seed)).law
    formula = preferred(law.formulas)
    text = formula.short_text.partition("=")[2].replace(" ", "") if formula else ""
    right = sorted(text.split("+")) == ["2", "2*Π^2", "Π"]
    return Trial(text, right, is_exact(law, made.truth.groups), law.verdict)


def second_kind(in_scale: bool, seed: int) -> Trial:
    """Right if left as an estimate whose intervals hold the truth, or snapped at no real cost."""
    power = float(np.random.default_rng(seed).uniform(0.15, 0.85))
    known_law = not_simple(power, in_scale=in_scale)
    table = known_law.table(300, 0.005, seed)
    law = core.discover(table, units=known_law.units, seed=seed)
    covered = covers(law, known_law.groups, known_law.scale)
    snapped = law.scale.exact and all(group.exact for group in law.groups)
    clean = core.prepare(known_law.table(300, 0.0, seed), units=known_law.units).sample
    misfit = np.std(np.log(law.model.predict(clean.logs()) / clean.y))
    right = misfit < 0.0025 if snapped else bool(covered)
    return Trial(f"power {power:.4f}", bool(right), False, law.verdict, covered)


def lawless(shuffled: bool, seed: int) -> Trial:
    random = np.random.default_rng(seed)
    known_law = TEXTBOOK[seed % len(TEXTBOOK)]
    table = known_law.table(int(random.choice([40, 100, 300])), 0.02, seed)
    noise = random.standard_normal(len(table)) + random.choice([0, 10])
    table["y"] = random.permutation(table["y"]) if shuffled else noise
    verdict = core.discover(table, units=known_law.units, seed=seed).verdict
    return Trial(known_law.name, verdict == "no_law", verdict == "no_law", verdict)


def keyhole(output: str, extra: tuple[str, ...], seed: int) -> Trial:
    """Right if the published group is that of the best law of one group, or of a rival."""
    table, units = MEASURED / "keyhole.csv", MEASURED / "keyhole.units.csv"
    law = core.discover(
        table, dimensions=units, output=output, inputs=[*KEYHOLE, *extra], seed=seed
    )
    best, *others = (each for each in law.candidates if len(each.groups) == 1)
    shown = [best, *(each for each in others if each.rival)]
    right = any(same_span(law, [each.groups[0].exponents], [KEYHOLE]) for each in shown)
    true = is_exact(law, [KEYHOLE], {"r0": 1} if output == "e" else {})
    return Trial(best.text, right, true, law.verdict)


def pipe(seed: int) -> Trial:
    law = core.discover(MEASURED / "pipe_friction.csv", seed=seed)
    true = is_exact(law, [REYNOLDS], {"rho": 1, "U": 2})
    right = (
        true
        and law.groups[0].name == "Reynolds number"
        and [need.name for need in law.needs if not need.needed] == ["L", "g"]
        and {22, 156, 222} <= set(law.outliers)
        and len(law.outliers) <= law.rows_used / 10
    )
    return Trial(f"{len(law.outliers)} outliers", right, true, law.verdict)


def cases() -> Iterator[tuple[str, list[Callable[[int], Trial]]]]:
    for layout in LAYOUTS:
        yield f"layout: {layout.name}", [partial(laid_out, layout, lab) for lab in LABORATORY] * 3
    for layout in IN_PLAIN_GROUPS:
        yield f"numbers: {layout.name}", [partial(governed, layout, x) for x in CORRELATIONS] * 3
    simple = [lab for lab in LABORATORY if len(lab.known.groups) < 2]
    yield "one material, its constants unrecorded", [partial(one_material, x) for x in simple] * 4
    if MEASURED.is_dir():
        yield "keyhole, seven inputs", [partial(keyhole, "e*", ())] * 6
        yield "keyhole, depth as the output", [partial(keyhole, "e", ())] * 6
        yield "keyhole, ten inputs", [partial(keyhole, "e*", ("Tv-T0", "Lm", "Lv"))] * 6
        yield "pipe friction", [pipe] * 6
    for rows in (300, 100):
        runs = [partial(known, law, rows, 0.02) for law in TEXTBOOK]
        yield f"textbook laws, {rows} rows, 2 % noise", runs * 4
    planted = [partial(generated, preset="planted", groups=count) for count in range(1, 6)]
    yield "1 to 5 sparse groups among 12 inputs", planted * 6
    yield "noise-free formulas, 300 rows", [partial(known, law, 300, 0) for law in NOISE_FREE] * 3
    for percent in (0, 5, 12, 20):
        run = partial(generated, preset="tutorial-one", noise=percent / 100)
        yield f"tutorial, one group, {percent} % noise", [run] * 20
    run = partial(generated, preset="tutorial-two", noise=0.05, count=2)
    yield "tutorial, two groups given, 5 % noise", [run] * 20
    yield "tutorial, the formula 2 + Π + 2Π²", [tutorial_formula] * 5
    yield "exponent not simple, in the group", [partial(second_kind, False)] * 20
    yield "exponent not simple, in the scale", [partial(second_kind, True)] * 20
    yield "no law: pure noise", [partial(lawless, False)] * 32
    yield "no law: shuffled output", [partial(lawless, True)] * 32


def comparisons() -> Iterator[tuple[str, list[Callable[[int], Trial]]]]:
    """What the ensemble earns: the same tables with the default, and with hardly any search."""
    for name, settings in (("default", {}), ("one member, one epoch", WEAK)):
        for case in TURNING:
            yield f"ensemble: {case}, {name}", [partial(turning_link, case, settings)] * 20
        runs = [partial(known, law, 300, 0.02, **settings) for law in TEXTBOOK]
        yield f"ensemble: textbook laws, {name}", runs


def _timed(run: Callable[[int], Trial], seed: int) -> dict[str, object]:
    start = process_time()
    return vars(run(seed)) | {"seconds": process_time() - start, "seed": seed}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**6), help="default: fresh")
    parser.add_argument("--only", nargs="*", default=[""], help="cases whose name holds this text")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--misses", action="store_true", help="list each miss with its seed")
    options = parser.parse_args()
    print(f"First seed {options.seed}.\n\n| Case | Right | Called clear | Clear but wrong |")
    print("|---|---|---|---|")
    tables = []
    for name, runs in (*cases(), *comparisons()):
        if any(text in name for text in options.only):
            jobs = (delayed(_timed)(run, options.seed + i) for i, run in enumerate(runs))
            trials = pd.DataFrame(Parallel(options.jobs)(jobs))
            clear = trials[trials.verdict == "clear"]
            cells = (name, f"{trials.right.sum()} of {len(runs)}", len(clear), (~clear.true).sum())
            print("|", " | ".join(map(str, cells)), "|", flush=True)
            if options.misses:
                missed = trials[
                    ~trials.right & ("unrecorded" not in name)
                    | trials.covered.eq(False)
                    | (trials.verdict == "clear") & ~trials.true
                ]
                for row in missed.itertuples():
                    print(
                        f"    {row.label}, seed {row.seed}: {row.verdict}, right {row.right}, "
                        f"covered {row.covered}, {row.seconds:.1f} s"
                    )
            tables.append(trials.assign(case=name))
    trials = pd.concat(tables)
    if len(trials := trials[~trials.case.str.startswith("ensemble")]):
        _summarise(trials)


def _summarise(trials: pd.DataFrame) -> None:
    clear, covered = trials[trials.verdict == "clear"], trials.covered.dropna().astype(bool)
    print(f"\nCalled clear: {len(clear)}, of which wrong: {(~clear.true).sum()}.")
    print(f"All of a law's intervals hold the truth: {covered.sum()} of {len(covered)}.")
    layouts = trials[trials.case.str.startswith("layout")]
    posed = layouts[layouts.case.isin([f"layout: {x.name}" for x in LAYOUTS if x.well_posed])]
    if len(posed):
        sure = layouts[layouts.verdict == "clear"]
        print(
            f"Layouts: {(~sure.true).sum()} of {len(sure)} clear answers are wrong. The well-posed "
            f"ones are {posed.right.mean():.0%} right, and "
            f"{(posed.right & (posed.verdict == 'clear')).mean():.0%} right and clear."
        )
        print(f"Complete tables given an unknown constant: {layouts.lifted.sum()}.")
    if len(plain := trials[trials.case.str.startswith("numbers")]):
        sure = plain[plain.verdict == "clear"]
        print(
            f"The governing numbers hold the truth in {plain.right.mean():.0%} of the tables, and "
            f"{(~sure.true).sum()} of {len(sure)} clear answers are wrong."
        )
    if len(by_layout := layouts.groupby("case").series_coverage.mean().dropna()):
        print(
            f"95 % prediction intervals cover {by_layout.mean():.1%} of fresh series "
            f"(by layout, {by_layout.min():.1%} to {by_layout.max():.1%})."
        )
    by_law = trials.dropna(subset="coverage").groupby("label").coverage.mean()
    if len(by_law):
        print(
            f"95 % prediction intervals cover {by_law.mean():.1%} of fresh rows "
            f"(by law, {by_law.min():.1%} to {by_law.max():.1%})."
        )


if __name__ == "__main__":
    main()
