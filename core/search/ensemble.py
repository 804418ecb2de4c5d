"""Training the tutorial's ensemble, with its quantization penalty."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil
from threading import Lock

import numpy as np
import torch
from torch import Tensor

from ..base.arrays import Floats, Integers
from ..base.progress import Progress, Step
from ..errors import InputError
from .network import Networks, initial_layers
from .targets import TARGETS
from .task import Attempt, Task

_RECORDS = 25
# For each training under way, the number of threads that PyTorch had before the first.
_trainings: list[int] = []
_counting = Lock()


@dataclass(frozen=True)
class Schedule:
    """With `thrifty`, the rate decays, and hopeless members stop early."""

    epochs: int
    batch: int
    rate: float
    thrifty: bool


def schedule(task: Task) -> Schedule:
    """The exact method needs only a rough span, so it takes few, large steps."""
    settings, rows = task.settings, int((~task.held_out).sum())
    if settings.method == "tutorial":
        batch = settings.batch or max(32, ceil(rows / 8))
        return Schedule(settings.epochs or 1000, batch, settings.learning_rate or 1e-3, False)
    batch = settings.batch or ceil(rows / ceil(rows / 128))
    steps = (40 + 20 * task.groups + 8 * min(task.data.size, 25)) * (4 if task.thorough else 1)
    epochs = settings.epochs or ceil(steps / ceil(rows / batch))
    return Schedule(epochs, batch, settings.learning_rate or 0.02, settings.epochs is None)


def penalty_slope(gamma: Tensor, grid: str) -> Tensor:
    """The slope of Σ min |gamma − target|, for each entry of gamma."""
    spacing, reach = TARGETS[grid]
    nearest = gamma.div(spacing).round_().mul_(spacing).clamp_(-reach, reach)
    return nearest.neg_().add_(gamma).sign_()


def train_ensemble(task: Task, progress: Progress) -> tuple[list[Attempt], Integers]:
    with _one_thread(), torch.inference_mode():
        return _Training(task).run(progress)


@contextmanager
def _one_thread() -> Iterator[None]:
    """A training that starts during another would find one thread, and keep it so afterwards."""
    with _counting:
        threads = _trainings[0] if _trainings else torch.get_num_threads()
        _trainings.append(threads)
        torch.get_num_threads()  # A new thread takes the process's setting at its first use.
        torch.set_num_threads(1)
    try:
        yield
    finally:
        with _counting:
            torch.set_num_threads(_trainings.pop())


class _Training:
    def __init__(self, task: Task) -> None:
        data, settings = task.data, task.settings
        self.task, self.plan = task, schedule(task)
        self.device = _usable_device(settings.device)
        self.random = np.random.default_rng([settings.seed, task.groups, 1])
        # The next layer can undo any common factor. This one makes a gamma of order 1 give a
        # signal of order 1, so that the penalty's targets are within reach.
        gain = float(np.sqrt(np.mean(np.sum(data.from_gamma**2, axis=1))))
        starts = task.starts / gain if settings.method == "tutorial" else task.starts
        self.to_gamma = self._tensor(data.to_gamma * gain)
        self.outputs = data.classes or 1
        self.networks = Networks(
            starts,
            initial_layers(starts, settings.layers, settings.width, self.random, self.outputs),
            shortcut=data.free_scale,
            device=self.device,
        )
        wanted = data.members.T if data.classes else task.response
        self.variance = float(np.var(wanted, axis=0).mean()) if data.classes else 1.0
        table = np.column_stack([data.z, np.ones(len(data.z)), wanted])
        self.training = self._tensor(table[~task.held_out].T)
        self.held_out = self._tensor(table[task.held_out].T)

    def _tensor(self, values: Floats) -> Tensor:
        return torch.tensor(np.ascontiguousarray(values), dtype=torch.float32, device=self.device)

    def run(self, progress: Progress) -> tuple[list[Attempt], Integers]:
        plan, members = self.plan, self.task.settings.members
        records = min(plan.epochs, _RECORDS // 3 if plan.thrifty else _RECORDS * 2)
        marks = np.linspace(0, plan.epochs, records + 1).round().astype(int)
        active, attempts = np.arange(members), {}
        losses = np.full((members, records), np.nan)
        latest = np.zeros(members)
        stage = f"Training {members} members on {_groups(self.task.groups)}"
        for record in range(records):
            for epoch in range(marks[record], marks[record + 1]):
                if epoch % 50 == 0:
                    progress(Step(stage, epoch / plan.epochs))
                remaining = 1 - epoch / plan.epochs
                self._epoch(plan.rate * (min(1.0, 0.1 + 2.5 * remaining) if plan.thrifty else 1))
            latest[active] = losses[active, record] = self._errors(self.training[:, :512])
            done = int(marks[record + 1])
            progress(Step(stage, done / plan.epochs, done, tuple(latest.tolist())))
            last = record == records - 1
            if last or (plan.thrifty and record == records // 3):
                errors = self._errors(self.held_out)
                gammas = (self.networks.gamma @ self.to_gamma).cpu().numpy().astype(float)
                for member, gamma, error in zip(active.tolist(), gammas, errors, strict=True):
                    curve = losses[member, : record + 1]
                    origin = self.task.origins[member]
                    attempts[member] = Attempt(origin, gamma, float(error), curve, not last)
                if not last:
                    hopeful = np.sort(np.argsort(errors + latest[active])[: ceil(members / 2)])
                    self.networks.keep(hopeful)
                    active = active[hopeful]
        return [attempts[member] for member in range(members)], marks[1:]

    def _epoch(self, rate: float) -> None:
        networks, settings = self.networks, self.task.settings
        table = self.training
        if self.plan.batch < table.shape[1]:
            order = torch.from_numpy(self.random.permutation(table.shape[1])).to(self.device)
            table = table.index_select(1, order)
        for start in range(0, table.shape[1], self.plan.batch):
            end = start + self.plan.batch
            networks.backward(table[: -self.outputs, start:end], table[-self.outputs :, start:end])
            if settings.quantization:
                slope = penalty_slope(networks.gamma @ self.to_gamma, settings.grid)
                networks.gamma_gradient.add_(slope @ self.to_gamma.T, alpha=settings.quantization)
            networks.step(rate)

    def _errors(self, table: Tensor) -> Floats:
        misses = self.networks.forward(table[: -self.outputs]) - table[-self.outputs :]
        errors = misses.square_().mean(dim=(1, 2)) / self.variance
        return np.nan_to_num(errors.cpu().numpy().astype(float), nan=1e9, posinf=1e9)


def _groups(count: int) -> str:
    return f"{count} group" if count == 1 else f"{count} groups"


def _usable_device(name: str) -> str:
    try:
        torch.zeros(1, device=name).cpu()
    except Exception as error:  # Each back end has its own way to say that it is absent.
        raise InputError(
            f"PyTorch cannot use the device {name!r} on this machine. Choose cpu, or a device "
            "that this build of PyTorch supports, such as cuda or mps."
        ) from error
    return name
