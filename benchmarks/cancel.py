"""How long a job can go without the chance to be cancelled: `python -m benchmarks.cancel`.

Each case runs for a while, and the longest wait between two reports of progress is noted.
"""

import time
from contextlib import suppress
from itertools import pairwise

import core

PLANTED = {"preset": "planted", "noise": 0.02}
CASES = {
    "the largest networks": (
        {"rows": 2000},
        {"members": 200, "layers": 12, "width": 128, "epochs": 100_000, "batch": 100},
    ),
    "a batch of one row": ({"rows": 2000}, {"batch": 1, "epochs": 100_000}),
    "grid search": ({"inputs": 20, "groups": 3}, {"optimizer": "grid", "degree": 10}),
    "five groups": ({"inputs": 12, "groups": 5}, {}),
    "50 inputs": ({"inputs": 50, "groups": 2, "rows": 2000}, {}),
    "a million rows": ({"rows": 1_000_000, "groups": 2}, {}),
    "an outcome": ({"rows": 200_000, "groups": 2, "classes": 12}, {}),
}
SECONDS = 10


def longest_wait(table: dict, settings: dict) -> tuple[float, str]:
    """In seconds of this thread, and the stage in which it fell."""
    sample, steps = core.generate(**PLANTED | table).sample, [(time.thread_time(), "start")]

    def note(step) -> None:
        steps.append((time.thread_time(), step.stage))
        if steps[-1][0] - steps[0][0] > SECONDS:
            raise core.Cancelled

    with suppress(core.Cancelled):
        core.analyse(sample, core.Settings(**settings), progress=note)
    return max((later[0] - earlier[0], earlier[1]) for earlier, later in pairwise(steps))


def main() -> None:
    core.analyse(core.generate(**PLANTED).sample)
    print("| Case | Longest wait | In |\n|---|---|---|")
    for name, case in CASES.items():
        wait, stage = longest_wait(*case)
        print(f"| {name} | {wait:.2f} s | {stage} |", flush=True)


if __name__ == "__main__":
    main()
