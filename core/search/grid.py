"""Grid search: gamma takes only the penalty's target values."""

import numpy as np

from ..algebra.lattice import complexity, distinct
from ..base.arrays import Floats, Integers
from ..base.progress import Progress, Step
from .polynomial import polynomial_errors
from .targets import TARGETS
from .task import Attempt, Task

_MOST_POINTS = 3000


def grid_search(task: Task, progress: Progress) -> tuple[list[Attempt], Integers]:
    """Try each grid direction for one group at a time, with the others held at their best."""
    points = _directions(task)
    from_gamma = task.data.from_gamma
    held = np.zeros((0, task.data.size))
    sweeps = 1 if task.groups == 1 else 2 * task.groups
    for sweep in range(sweeps):
        progress(Step("Searching the grid", sweep / sweeps))
        gammas = np.concatenate([np.repeat(held[None], len(points), 0), points[:, None]], axis=1)
        gammas = gammas[np.linalg.matrix_rank(gammas) == gammas.shape[1]]
        training, held_out = polynomial_errors(task, gammas @ from_gamma)
        best = np.argsort(training.round(12), kind="stable")[: task.settings.members]
        held = gammas[best[0]][max(0, gammas.shape[1] - task.groups + 1) :]
    attempts = [Attempt("grid", gammas[i], float(held_out[i]), np.zeros(0)) for i in best]
    return attempts, np.zeros(0, dtype=int)


def _directions(task: Task) -> Floats:
    """The grid's distinct directions, simplest first; of a large grid, only the simplest."""
    spacing, reach = TARGETS[task.settings.grid]
    steps = np.arange(-round(reach / spacing), round(reach / spacing) + 1)
    points: Integers = np.zeros((1, 0), dtype=np.int64)
    for _ in range(task.data.size):
        points = np.column_stack([np.repeat(points, len(steps), 0), np.tile(steps, len(points))])
        points = points[np.argsort(complexity(points), kind="stable")[: 2 * _MOST_POINTS]]
    points = distinct(points)
    points = points[np.argsort(complexity(points), kind="stable")]
    return np.where(np.abs(points).max(axis=1, keepdims=True) > reach, spacing, 1.0) * points
