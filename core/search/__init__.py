"""The search for gamma: the PyTorch ensemble, grid search or pattern search."""

from typing import TYPE_CHECKING

from ..base.progress import Progress, beating
from ..errors import InputError
from ..settings import Settings
from .result import Ensemble

if TYPE_CHECKING:
    from ..algebra.basis import Basis
    from ..filtering import Filtering
    from .task import Task


def search_groups(
    basis: "Basis",
    settings: Settings | None = None,
    *,
    groups: int,
    filtering: "Filtering | None" = None,
    progress: Progress | None = None,
) -> Ensemble:
    """Search for gamma, without refining or snapping it.

    Args:
        basis: what `find_basis` returned.
        settings: the optimiser and its networks.
        groups: how many groups to search for.
        filtering: what `filter_groups` returned; it suggests starts.
        progress: called with each step. Raise `Cancelled` in it to stop.

    Example:
        search_groups(find_basis(prepare("runs.csv")), groups=1).consensus
    """
    from .task import make_task
    from .whitening import whiten

    settings = settings or Settings()
    if not 1 <= groups <= basis.size:
        raise InputError(
            f"A search for {groups} groups is not possible: the inputs form {basis.size} "
            "independent groups. Ask for at least one, and at most that many."
        )
    data = whiten(basis, settings)
    with beating(progress) as report:
        return run_task(make_task(data, settings, groups, filtering), report)


def run_task(task: "Task", progress: Progress) -> Ensemble:
    from .consensus import gather

    if task.settings.optimizer == "ensemble":
        from .ensemble import train_ensemble as optimize
    elif task.settings.optimizer == "grid":
        from .grid import grid_search as optimize
    else:
        from .pattern import pattern_search as optimize
    return gather(task, *optimize(task, progress))
