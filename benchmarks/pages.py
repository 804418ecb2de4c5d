"""How much longer a page or a slider takes with a large table than with 100 rows, in Chromium.

python -m benchmarks.pages [--rows 1000000] [--rounds 5]
"""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from .browser import button, chromium, go_to, serve, settle, upload, verdict, visit
from .visitors import write_table

_PAGES = ("Preprocessing", "Dimensional analysis", "Filtering", "Optimization", "Home")


def times(browser: Browser, url: str, table: Path, rounds: int) -> dict[str, list[float]]:
    """Seconds for each move, round by round, with the table loaded and its law found."""
    page = visit(browser, url)
    upload(page, table)
    button(page, "Find the law").click()
    verdict(page).wait_for()
    settle(page)
    seconds = defaultdict(list)
    for _ in range(rounds):
        for title in _PAGES:
            seconds[title].append(_timed(partial(_open, page, title)))
            if title == "Filtering":
                seconds["Threshold slider"].append(_timed(partial(_slide, page)))
    page.close()
    return seconds


def _open(page: Page, title: str) -> None:
    go_to(page, title)
    if title == "Home":
        page.get_by_role("heading", name="The law of").wait_for()
    _drawn(page)


def _slide(page: Page) -> None:
    """Move the threshold, and wait for its line to move in the first plot."""
    line = "document.querySelector('.js-plotly-plot').data.at(-1).y[0]"
    before = page.evaluate(line)
    page.get_by_role("slider").press("ArrowRight")
    page.wait_for_function(f"() => {line} != {before}")
    _drawn(page)


def _drawn(page: Page) -> None:
    settle(page)
    page.wait_for_function(
        """() => [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
            .every(chart => chart.querySelector('.main-svg'))"""
    )


def _timed(move: Callable[[], None]) -> float:
    start = time.perf_counter()
    move()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, serve() as server, chromium() as browser:
        few, many = (write_table(Path(folder, f"{n}.csv"), n, 0) for n in (100, asked.rows))
        # Not counted: the server loads its libraries.
        times(browser, server.url, few, 1)
        small, large = (times(browser, server.url, table, asked.rounds) for table in (few, many))
    print(f"| Move | 100 rows, s | {asked.rows:,} rows, s | Ratio | Ratio, first time |")
    print("|---|---|---|---|---|")
    for move in small:
        quick, slow = median(small[move]), median(large[move])
        first = large[move][0] / small[move][0]
        print(f"| {move} | {quick:.2f} | {slow:.2f} | {slow / quick:.1f} | {first:.1f} |")


if __name__ == "__main__":
    main()
