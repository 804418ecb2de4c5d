"""Ranking and clustering the members, and the span on which they agree."""

import numpy as np

from ..algebra.spans import on_columns, orthonormal, sparsest_columns
from ..base.arrays import Flags, Floats, Integers, frozen
from .result import Ensemble, Member
from .task import Attempt, Task

# Members within this angle of a better one, in the whitened data, join its cluster.
_SAME_SPAN_DEGREES = 12.0


def gather(task: Task, attempts: list[Attempt], epochs: Integers) -> Ensemble:
    order = np.argsort([attempt.error for attempt in attempts], kind="stable")
    ranked = [attempts[i] for i in order]
    gammas = np.nan_to_num(np.stack([attempt.gamma for attempt in ranked]), posinf=0, neginf=0)
    errors = np.array([attempt.error for attempt in ranked])
    rows = gammas @ task.data.from_gamma * task.data.variance
    sizes = np.linalg.svd(rows, compute_uv=False)
    collapsed = (np.abs(gammas).max(axis=2).min(axis=1) < 0.02) & bool(task.settings.quantization)
    collapsed |= sizes[:, -1] <= 1e-3 * sizes[:, 0]
    spans = orthonormal(rows)
    weights = ((errors[0] + 1e-9) / (errors + 1e-9)) ** 2
    clusters = _clusters(spans, weights, collapsed)

    agreeing = clusters == clusters.clip(max=0).max()
    projector = np.einsum("n,nki,nkj->ij", weights * agreeing, spans, spans)
    consensus = np.linalg.eigh(projector)[1].T[::-1][: task.groups] @ task.data.to_gamma
    columns = sparsest_columns(consensus)
    variance = float(task.response[task.held_out].var()) or 1.0
    members = tuple(
        Member(
            number=int(order[rank]) + 1,
            start=attempt.origin,
            gamma=frozen(gammas[rank]),
            direction=frozen(on_columns(gammas[rank], columns)),
            r2=1 - attempt.error / variance,
            losses=frozen(attempt.losses),
            stopped_early=attempt.stopped_early,
            collapsed=bool(collapsed[rank]),
            cluster=int(clusters[rank]),
        )
        for rank, attempt in enumerate(ranked)
    )
    consensus = frozen(on_columns(consensus, columns))
    return Ensemble(task.settings.optimizer, members, consensus, frozen(epochs))


def _clusters(spans: Floats, weights: Floats, collapsed: Flags) -> Integers:
    """Cluster numbers, heaviest cluster first; -1 for collapsed members."""
    cosines = np.linalg.svd(spans[:, None] @ spans[None].mT, compute_uv=False)[..., -1]
    near = cosines >= np.cos(np.radians(_SAME_SPAN_DEGREES))
    leaders = np.full(len(spans), -1)
    for member in np.flatnonzero(~collapsed):
        if leaders[member] < 0:
            leaders[near[member] & (leaders < 0) & ~collapsed] = member
    ranking = sorted(set(leaders[~collapsed]), key=lambda one: -weights[leaders == one].sum())
    return np.array([ranking.index(leader) if leader >= 0 else -1 for leader in leaders])
