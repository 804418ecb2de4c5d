"""Speed and memory, as ratios to the plain baseline in one run: python -m benchmarks.speed.

Run it on an otherwise idle machine. It takes about three minutes.
"""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import pyarrow as pa
import pyarrow.csv

import core

from .accuracy import MEASURED, is_exact

ROOT = Path(__file__).resolve().parents[1]


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)


def command(*arguments: str) -> float:
    run = [sys.executable, *arguments]
    return seconds(lambda: subprocess.run(run, cwd=ROOT, capture_output=True, check=True), 5)


def planted(**recipe: int) -> tuple[float, str]:
    """The median time over three tables, and how many of them came out exact."""
    times, exact = [], 0
    for seed in range(3):
        made = core.generate(preset="planted", seed=seed, **recipe)
        start = perf_counter()
        law = core.discover(made.table, dimensions=made.dimensions)
        times.append(perf_counter() - start)
        exact += is_exact(law, made.truth.groups)
    return median(times), f"{exact} of 3 exact"


def from_file(rows: int) -> tuple[float, float, bool]:
    """Seconds from the CSV to the law, peak GB, and whether it is exact, in a new process."""
    made = core.generate(preset="planted", groups=2, rows=rows)
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        table, matrix = Path(folder, "table.csv"), Path(folder, "matrix.csv")
        pyarrow.csv.write_csv(pa.Table.from_pandas(made.table), table)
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


def main() -> None:
    from .baseline import BATCH, EPOCHS, MEMBERS, RATE, train_one_by_one

    if not MEASURED.is_dir():
        sys.exit("The baseline runs on the keyhole table, in ../shared/data, which is absent.")
    table, matrix = MEASURED / "keyhole.csv", MEASURED / "keyhole.dimensions.csv"
    basis = core.find_basis(core.prepare(table, dimensions=matrix))
    core.discover(table, dimensions=matrix)
    train_one_by_one(basis, members=1)
    baseline = seconds(lambda: train_one_by_one(basis))

    def row(what: str, time: float, note: str = "") -> None:
        print(f"| {what} | {time:.2f} s | {baseline / time:.0f}× quicker | {note} |", flush=True)

    print("| What | Time | Against the baseline | |\n|---|---|---|---|")
    print(f"| Baseline: plain members, one after another | {baseline:.1f} s | | |", flush=True)
    same = core.Settings(
        method="tutorial", members=MEMBERS, epochs=EPOCHS, batch=BATCH, learning_rate=RATE
    )
    ensemble = seconds(lambda: core.search_groups(basis, same, groups=1), 5)
    row("Our ensemble at the baseline's settings", ensemble)
    whole = seconds(lambda: core.discover(table, dimensions=matrix), 5)
    row("The whole default `discover`, keyhole table", whole)
    row("Five groups among 12 inputs, 1,000 rows", *planted(groups=5))
    row("Two groups among 30 inputs, 2,000 rows", *planted(groups=2, inputs=30, rows=2000))
    small, _, exact = from_file(100_000)
    row("100,000 rows × 12 inputs, from the CSV", small, "exact" if exact else "not exact")
    large, peak, exact = from_file(1_000_000)
    note = (
        f"{'exact' if exact else 'not exact'}; {large / small:.1f}× the above; peak {peak:.2f} GB"
    )
    row("1,000,000 rows × 12 inputs, from the CSV", large, note)

    torch = command("-c", "import torch")
    print("\n| Command, from a cold start | Time | Against `import torch` |\n|---|---|---|")
    with TemporaryDirectory() as folder:
        law, files = str(Path(folder, "law.json")), (str(table), "--dimensions", str(matrix))
        for arguments in (
            ("--help",),
            ("inspect", *files),
            ("discover", *files, "--save", law),
            ("predict", law, str(table)),
        ):
            time = command("-m", "core", *arguments)
            print(f"| `dimlearn {arguments[0]}` | {time:.2f} s | {time / torch:.2f}× |")


if __name__ == "__main__":
    main()
