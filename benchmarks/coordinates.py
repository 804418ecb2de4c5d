"""The tutorial's claims about the penalty, in our coordinates and in its own.

`python -m benchmarks.coordinates`. Our networks see whitened groups and a standardised output. The
tutorial's see the logarithms of the basis groups, with each input and the output divided by its
largest value. The tables, the starts of gamma, the networks and the schedule are the same.
"""

import argparse
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed

from core.algebra.basis import find_basis
from core.algebra.spans import largest_angle
from core.base.progress import silent
from core.generation import generate
from core.search.ensemble import train_ensemble
from core.search.task import Task, make_task
from core.search.whitening import whiten
from core.settings import Settings

CASES = {
    "no noise": ({}, (0.0, 0.02)),
    "12 % noise": ({"noise": 0.12}, (0.0, 0.03, 0.12)),
    "20 % noise": ({"noise": 0.2}, (0.0, 0.12)),
    "three levels": ({"sampling": "levels", "levels": 3}, (0.0, 0.04)),
    "two groups, 5 % noise": ({"preset": "tutorial-two", "noise": 0.05}, (0.0, 0.03)),
}
ACCURATE = 5.0


def in_own_coordinates(task: Task) -> Task:
    data, vectors = task.data, task.data.basis.vectors
    own = replace(
        data,
        z=(data.logs - data.logs.max(axis=0)) @ vectors.T,
        to_exponents=vectors,
        from_exponents=np.linalg.pinv(vectors),
    )
    response = data.sample.y / np.abs(data.sample.y).max()
    return replace(task, data=own, response=response, starts=task.starts @ data.to_gamma)


def errors(recipe: dict, penalty: float, own: bool, seed: int) -> list[float]:
    """The angle of each member to the truth, the best on held-out rows first."""
    made = generate(**{"preset": "tutorial-one", "noise": 0.0} | recipe, seed=seed)
    settings = Settings(method="tutorial", basis="unit", quantization=penalty, seed=seed)
    data = whiten(find_basis(made.sample, basis="unit"), settings)
    task = make_task(data, settings, len(made.truth.gamma), None)
    members, _ = train_ensemble(in_own_coordinates(task) if own else task, silent)
    ranked = sorted(members, key=lambda member: member.error)
    return [largest_angle(member.gamma, made.truth.gamma) for member in ranked]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--workers", type=int, default=-1)
    arguments = parser.parse_args()
    print("| Table | λ | Ours: members, within 5°, best | Its own |\n|---|---|---|---|")
    for name, (recipe, penalties) in CASES.items():
        for penalty in penalties:
            cells = []
            for own in (False, True):
                runs = (delayed(errors)(recipe, penalty, own, s) for s in range(arguments.seeds))
                angles = np.array(Parallel(arguments.workers)(runs))
                share, best = (angles < ACCURATE).mean(), np.median(angles[:, 0])
                cells.append(f"{np.median(angles):.0f}°, {100 * share:.0f} %, {best:.0f}°")
            print(f"| {name} | {penalty:g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
