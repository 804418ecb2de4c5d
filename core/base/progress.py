"""What a long computation tells its caller while it runs."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

_BEAT_SECONDS = 0.25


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


class _Heart:
    """Passes steps on, none behind the one before, and remembers the last."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.step, self.time = progress, Step("Starting", 0.0), time.monotonic()

    def __call__(self, step: Step) -> None:
        self.step = replace(step, fraction=max(step.fraction, self.step.fraction))
        self.time = time.monotonic()
        self.progress(self.step)


_heart: ContextVar[_Heart | None] = ContextVar("heart", default=None)


@contextmanager
def beating(progress: Progress | None) -> Iterator[Progress]:
    """The callback to report to. Within this, `beat` reaches it from any depth."""
    heart = None if progress is None or progress is silent else _Heart(progress)
    token = _heart.set(heart)
    try:
        yield heart or silent
    finally:
        _heart.reset(token)


def beat() -> None:
    """In a loop that may take long: repeat the last step now and then, so that it can cancel."""
    if (heart := _heart.get()) and time.monotonic() - heart.time > _BEAT_SECONDS:
        heart(Step(heart.step.stage, heart.step.fraction))
