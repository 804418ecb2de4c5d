"""Pattern search: poll a step along each axis, move to the best, or halve the step."""

import numpy as np

from ..algebra.spans import complement, orthonormal
from ..base.arrays import Integers
from ..base.progress import Progress, Step
from .polynomial import polynomial_errors
from .task import Attempt, Task

_POLLS = 60
_FINEST_STEP = 2e-3


def pattern_search(task: Task, progress: Progress) -> tuple[list[Attempt], Integers]:
    spans = orthonormal(task.starts)
    errors, held_out = polynomial_errors(task, spans)
    steps = np.full(len(spans), 0.5 if task.groups < task.data.size else 0.0)
    for poll in range(_POLLS):
        progress(Step("Pattern search", poll / _POLLS))
        for member in np.flatnonzero(steps > _FINEST_STEP):
            axes = np.einsum("ij,ab->iajb", np.eye(task.groups), complement(spans[member]))
            moves = steps[member] * axes.reshape(-1, *spans[member].shape)
            trials = spans[member] + np.concatenate([moves, -moves])
            polled = polynomial_errors(task, trials)[0]
            # All the improving moves at once often go much further than the best one alone.
            ahead, behind = polled.reshape(2, -1)
            signs = np.sign(behind - ahead) * (np.minimum(ahead, behind) < errors[member])
            trials = np.stack(
                [trials[np.argmin(polled)], spans[member] + np.tensordot(signs, moves, 1)]
            )
            training, unseen = polynomial_errors(task, trials)
            best = int(np.argmin(training))
            if training[best] < errors[member] * (1 - 1e-6):
                spans[member] = orthonormal(trials[best])
                errors[member], held_out[member] = training[best], unseen[best]
            else:
                steps[member] /= 2
    gammas = spans @ task.data.to_gamma
    gammas /= np.abs(gammas).max(axis=2, keepdims=True)
    attempts = [
        Attempt(origin, gamma, float(error), np.zeros(0))
        for origin, gamma, error in zip(task.origins, gammas, held_out, strict=True)
    ]
    return attempts, np.zeros(0, dtype=int)
