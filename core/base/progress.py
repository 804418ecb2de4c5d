"""What a long computation tells its caller while it runs."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """`fraction` runs from 0 to 1 over the whole analysis and never falls.

    While an ensemble trains, `epoch` counts from 1 and `losses` has one loss for each member.
    """

    stage: str
    fraction: float
    epoch: int = 0
    losses: tuple[float, ...] = ()


Progress = Callable[[Step], object]


def silent(step: Step) -> None:
    """The callback of a caller who wants no progress."""


def within(progress: Progress, start: float, end: float) -> Progress:
    """A callback for one part of the work, whose 0 to 1 is `start` to `end` of the whole."""
    return lambda step: progress(
        Step(step.stage, start + (end - start) * step.fraction, step.epoch, step.losses)
    )
