"""Several visitors at once, each with a table of their own: do all get their answers, and does the
server's memory come back down?

    python -m benchmarks.visitors [--visitors 10] [--rows 100000]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import Browser, expect

from .browser import Server, button, chromium, serve, upload, verdict, visit

# Seconds for which the server keeps the work of a visitor who has left; 120 by default.
_KEPT_FOR = 3
_MOST_VISITORS = 20


def write_table(path: Path, rows: int, seed: int, output: str = "F") -> Path:
    """Drag on a sphere, computed with 1 % noise. The Reynolds number governs it."""
    random = np.random.default_rng(seed)
    ranges = {"U [m/s]": (0.01, 1), "d [m]": (0.002, 0.05), "rho [kg/m^3]": (700, 1400)}
    ranges |= {"mu [Pa*s]": (0.001, 0.5), "L [m]": (0.5, 2)}
    table = pd.DataFrame({k: np.exp(random.uniform(*np.log(r), rows)) for k, r in ranges.items()})
    speed, size, density, viscosity, _ = table.to_numpy().T
    drag = 0.4 + 24 * viscosity / (density * speed * size)
    noise = 1 + 0.01 * random.standard_normal(rows)
    table[f"{output} [N]"] = density * speed**2 * size**2 * drag * noise
    table.to_csv(path, index=False, float_format="%.6g")
    return path


def crowd(browser: Browser, server: Server, tables: dict[str, Path]) -> tuple[int, float, float]:
    """How many got their own answer, the seconds that all took, and the memory before they left."""
    pages = {output: visit(browser, server.url) for output in tables}
    for output, page in pages.items():
        upload(page, tables[output])
    for page in pages.values():
        expect(button(page, "Find the law")).to_be_enabled()
    start = time.perf_counter()
    for page in pages.values():
        button(page, "Find the law").dispatch_event("click")
    answered = 0
    for output, page in pages.items():
        verdict(page).wait_for()
        own = page.get_by_role("heading", level=1).inner_text() == f"The law of {output}"
        answered += own and "Reynolds" in verdict(page).inner_text()
    seconds, held = time.perf_counter() - start, _megabytes(server)
    for page in pages.values():
        page.close()
    time.sleep(_KEPT_FOR + 5)
    return answered, seconds, held


def _megabytes(server: Server) -> float:
    return psutil.Process(server.pid).memory_info().rss / 2**20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=10, choices=range(1, _MOST_VISITORS + 1))
    parser.add_argument("--rows", type=int, default=100_000)
    asked = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=str(_KEPT_FOR)) as server,
        chromium() as browser,
    ):
        tables = {
            f"F{n}": write_table(Path(folder, f"{n}.csv"), asked.rows, n, f"F{n}")
            for n in range(asked.visitors)
        }
        # The first visitor makes the server load its libraries, which stay.
        crowd(browser, server, {"F0": tables["F0"]})
        before = _megabytes(server)
        answered, seconds, held = crowd(browser, server, tables)
        after = _megabytes(server)
    print(f"{answered} of {asked.visitors} visitors got their own answer, in {seconds:.1f} s")
    print(f"Server memory, MB: {before:.0f} before, {held:.0f} with them, {after:.0f} afterwards")
    print(f"Given back: {(held - after) / max(held - before, 1):.0%} of the rise")
    return 0 if answered == asked.visitors else 1


if __name__ == "__main__":
    sys.exit(main())
