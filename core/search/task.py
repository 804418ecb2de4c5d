"""What every optimiser is given, and what it hands back."""

from dataclasses import dataclass

import numpy as np

from ..algebra.spans import orthonormal
from ..base.arrays import Flags, Floats
from ..filtering import Filtering
from ..settings import Settings
from .whitening import WhitenedData


@dataclass(frozen=True, eq=False)
class Task:
    """Find `groups` directions of data.z that predict `response`, (rows,) and standardised.

    starts: (members, groups, basis groups) first directions, whitened, and their `origins`.
    thorough: nothing else has found the groups, so they are worth a longer search.
    """

    data: WhitenedData
    settings: Settings
    groups: int
    response: Floats
    held_out: Flags
    starts: Floats
    origins: tuple[str, ...]
    thorough: bool = False


@dataclass(frozen=True, eq=False)
class Attempt:
    """One member before ranking. `error` is its held-out mean square."""

    origin: str
    gamma: Floats
    error: float
    losses: Floats
    stopped_early: bool = False


def make_task(
    data: WhitenedData,
    settings: Settings,
    groups: int,
    filtering: Filtering | None,
    previous: Floats | None = None,
) -> Task:
    """`previous` is a span with fewer groups, whitened, from which some members start."""
    random = np.random.default_rng([settings.seed, groups])
    shape = (settings.members, groups, data.size)
    origins = ["random"] * settings.members
    starts: Floats
    if settings.method == "tutorial":
        starts = random.uniform(-1, 1, shape) @ data.from_gamma
    else:
        starts = random.standard_normal(shape)
        hints = _hints(data, filtering, previous)
        for member in range(min((settings.members + 1) // 2, 2 * len(hints))):
            origins[member], rows = hints[member % len(hints)]
            starts[member, : len(rows)] = orthonormal(rows[:groups])
        starts = orthonormal(starts * data.variance)
    folds = data.folds(1 << 30, settings.seed)
    held_out = folds < max(1, round(settings.held_out * (folds.max() + 1)))
    return Task(data, settings, groups, _response(data, settings), held_out, starts, (*origins,))


def _hints(
    data: WhitenedData, filtering: Filtering | None, previous: Floats | None
) -> list[tuple[str, Floats]]:
    hints = [] if data.free_scale else [("power law", data.trend[None])]
    if filtering is not None:
        for origin, method in (("SIR", "whitened_sir"), ("SAVE", "save")):
            hints.append((origin, filtering.spectra[method].directions @ data.from_gamma))
    if previous is not None:
        hints += [("fewer groups", previous)] * 2
    return [(origin, rows) for origin, rows in hints if len(rows)]


def _response(data: WhitenedData, settings: Settings) -> Floats:
    """The tutorial fits the scaled output as it is; otherwise its range and outliers are tamed."""
    values = data.basis.scaled_output(data.sample)
    if data.classes:  # The networks take the classes; a polynomial takes each one's mean place.
        members = data.members
        values = members @ data.z @ data.trend / (members.sum(axis=1) + 1e-9) @ members
    elif settings.method == "exact":
        if data.free_scale:
            values = data.sample.y / np.exp(data.envelope.clip(-300, 300))
        if data.one_signed:
            values = np.log(np.abs(values))
        else:
            values = np.arcsinh(values / np.median(np.abs(values[values != 0])))
        low, high = np.quantile(values, [0.05, 0.95])
        if high > low:
            values = np.clip(values, low - (high - low) / 2, high + (high - low) / 2)
    return (values - values.mean()) / (values.std() or 1.0)
