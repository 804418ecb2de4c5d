"""Speed and memory, as ratios to the plain baseline in one run: python -m benchmarks.speed.

Run it on an otherwise idle machine. It takes about six minutes. `--released FOLDER` times the cold
start of another checkout too.
"""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import pandas as pd
import pyarrow as pa
import pyarrow.csv

import core
from core.generation.result import Generated

from . import measured
from .accuracy import is_exact
from .planted import in_series

ROOT = Path(__file__).resolve().parents[1]
KEYHOLE, MATRIX = measured.FOLDER / "keyhole.csv", measured.FOLDER / "keyhole.dimensions.csv"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)


def made_table(series: int = 0, **recipe: int) -> tuple[Generated, pd.DataFrame]:
    made = core.generate(preset="planted", **recipe)
    return made, in_series(made, series) if series else made.table


def planted(**recipe: int) -> tuple[float, str]:
    """The median time over three tables, and how many of them came out exact."""
    times, exact = [], 0
    for seed in range(3):
        made, table = made_table(seed=seed, **recipe)
        start = perf_counter()
        law = core.discover(table, dimensions=made.dimensions)
        times.append(perf_counter() - start)
        exact += is_exact(law, made.truth.groups)
    return median(times), f"{exact} of 3 exact"


def from_file(**recipe: int) -> tuple[float, float, bool]:
    """Seconds from the CSV to the law, peak GB, and whether it is exact, in a new process."""
    made, frame = made_table(**recipe)
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        table, matrix = Path(folder, "table.csv"), Path(folder, "matrix.csv")
        pyarrow.csv.write_csv(pa.Table.from_pandas(frame), table)
        made.dimensions.to_csv(matrix)
        return pool.submit(_discover_file, table, matrix, made.truth.groups).result()


def _discover_file(table: Path, matrix: Path, truth: tuple) -> tuple[float, float, bool]:
    core.analyse(core.generate(preset="tutorial-one").sample)  # The imports are not timed.
    start = perf_counter()
    law = core.discover(table, dimensions=matrix)
    elapsed = perf_counter() - start
    # ru_maxrss would carry over the parent's peak.
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return elapsed, int(status["VmHWM"].split()[0]) * 1024 / 1e9, is_exact(law, truth)


def against_the_baseline() -> None:
    """The baseline's members train between the rows, so that a change of load hits both sides."""
    import torch

    from .baseline import BATCH, EPOCHS, MEMBERS, RATE, train_one_by_one

    basis = core.find_basis(core.prepare(KEYHOLE, dimensions=MATRIX))
    same = core.Settings(
        method="tutorial", members=MEMBERS, epochs=EPOCHS, batch=BATCH, learning_rate=RATE
    )

    def rows() -> Iterator[tuple[str, float, str]]:
        ensemble = seconds(lambda: core.search_groups(basis, same, groups=1), 5)
        yield "Our ensemble at the baseline's settings", ensemble, "every member, every epoch"
        for case in measured.CASES:
            yield case, seconds(partial(measured.discover, case), 3), ""
        four = planted(groups=4, inputs=9, rows=1500, series=100)
        yield "Four groups among 9 inputs, 1,500 rows in 100 series", *four
        yield "Five groups among 12 inputs, 1,000 rows", *planted(groups=5)
        yield "Two groups among 30 inputs, 2,000 rows", *planted(inputs=30, rows=2000)

    torch.set_num_threads(1)  # More threads only slow such small networks.
    measured.discover("keyhole")
    train_one_by_one(basis, members=1)
    timed, members = [], []
    for row in rows():
        timed.append(row)
        members.append(seconds(partial(train_one_by_one, basis, members=1, seed=len(members))))
    baseline = MEMBERS * sum(members) / len(members)
    print(
        f"| What | Time | Times quicker | |\n|---|---|---|---|\n| Baseline | {baseline:.0f} s | | |"
    )
    for what, time, note in timed:
        print(f"| {what} | {time:.2f} s | {baseline / time:.0f} | {note} |")


def growth() -> None:
    print("\n| Table | Time | Against the row above | Peak memory | |\n|---|---|---|---|---|")
    sizes = (100_000, 1_000_000)
    for tables in (
        {f"{n:,} rows": {"rows": n} for n in sizes},
        {f"{n:,} rows in 200 series": {"rows": n, "series": 200} for n in sizes},
        {f"{n:,} rows, three classes": {"rows": n, "classes": 3} for n in sizes},
        {"2,000 rows of 50 inputs": {"rows": 2000, "inputs": 50}},
        {f"{n:,} series of 20 rows": {"rows": 20 * n, "series": n} for n in (100, 1000, 10_000)},
    ):
        before = 0.0
        for what, recipe in tables.items():
            time, peak, exact = from_file(**recipe)
            ratio, before = f"{time / before:.1f}×" if before else "", time
            note = "exact" if exact else "not exact"
            print(f"| {what} | {time:.1f} s | {ratio} | {peak:.2f} GB | {note} |", flush=True)


def cold_starts(released: Path | None) -> None:
    """The commands take turns, for the same reason as the baseline's members."""
    with TemporaryDirectory() as folder:
        law, files = str(Path(folder, "law.json")), (str(KEYHOLE), "--dimensions", str(MATRIX))
        commands = {
            'python -c "import torch"': (ROOT, "-c", "import torch"),
            "dimlearn --help": (ROOT, "-m", "core", "--help"),
            "dimlearn inspect": (ROOT, "-m", "core", "inspect", *files),
            "dimlearn discover": (ROOT, "-m", "core", "discover", *files, "--save", law),
            "dimlearn predict": (ROOT, "-m", "core", "predict", law, str(KEYHOLE)),
        }
        if released:
            commands["dimlearn discover (released)"] = (released, "-m", "core", "discover", *files)
        turns = [[_command(*each) for each in commands.values()] for _ in range(7)]
    times = [median(each) for each in zip(*turns, strict=True)]
    print("\n| Command, from a cold start | Time | Against `import torch` |\n|---|---|---|")
    for name, time in zip(commands, times, strict=True):
        print(f"| `{name}` | {time:.2f} s | {time / times[0]:.2f}× |")


def _command(folder: Path, *arguments: str) -> float:
    run = [sys.executable, *arguments]
    return seconds(lambda: subprocess.run(run, cwd=folder, capture_output=True, check=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--released", type=Path, metavar="FOLDER")
    parser.add_argument("--only", choices=("baseline", "growth", "cold"))
    options = parser.parse_args()
    if not measured.FOLDER.is_dir():
        sys.exit("The baseline runs on the keyhole table, in ../shared/data, which is absent.")
    parts = {
        "baseline": against_the_baseline,
        "growth": growth,
        "cold": partial(cold_starts, options.released),
    }
    for name, part in parts.items():
        if options.only in (None, name):
            part()


if __name__ == "__main__":
    main()
