"""An output that is zero below a threshold is two problems: where it is not, and how large."""

from dataclasses import replace

import numpy as np

from ..base.difference import OUTPUT
from ..base.dimension import Dimension
from ..base.sample import Sample, Variable

CLASSES = ("zero", "not zero")
# Fewer zeros than this place no threshold, and are fitted as numbers like the others.
_FEWEST_ZEROS = 5
_FEWEST_OTHERS = 12


def has_onset(sample: Sample) -> bool:
    """Whether the output is zero in some rows, and of one sign in enough others."""
    others = sample.y[sample.y != 0]
    if sample.output.classes or len(sample.y) - len(others) < _FEWEST_ZEROS:
        return False
    if any(part.place == OUTPUT for part in sample.differences):
        return False
    enough = len(others) >= max(_FEWEST_OTHERS, len(sample.inputs) + 3) and np.ptp(others) > 0
    return bool(enough and np.ptp(np.sign(others)) == 0)


def nonzero_rows(sample: Sample) -> Sample:
    return sample.take(np.flatnonzero(sample.y))


def as_onset(sample: Sample) -> Sample:
    """The same rows, with the outcome "zero" or "not zero".

    A threshold does what an origin does, so fitted origins go, unless their input changes sign.
    """
    kept = tuple(
        p for p in sample.differences if p.base is not None or sample.x[:, p.place].min() <= 0
    )
    inputs = list(sample.inputs)
    for part in set(sample.differences).difference(kept):
        inputs[part.place] = replace(inputs[part.place], entry="log")
    return replace(
        sample,
        inputs=tuple(inputs),
        output=Variable(sample.output.name, Dimension(), classes=CLASSES),
        y=(sample.y != 0).astype(float),
        notices=(),
        uncertainties={},
        bounds=None,
        differences=kept,
    )
