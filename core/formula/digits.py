"""A model's origins and estimated exponents, cut to the digits that a formula prints."""

from collections.abc import Sequence
from dataclasses import replace
from math import floor, log10

import numpy as np

from ..base.arrays import Floats
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.model import Model
from .snapping import significant


def with_short_origins(sample: Sample, model: Model, error: float) -> Model:
    """Each origin at the fewest digits that move no row by much of the relative `error`."""

    def short(origin: float, values: Floats) -> float:
        sizes = np.abs(values - origin)
        size = sizes.min() if not values.min() <= origin <= values.max() else np.median(sizes)
        return round(origin, -floor(log10(max(0.1 * error, 1e-12) * size or 1.0)))

    parts = (replace(p, origin=short(p.origin, sample.x[:, p.place])) for p in model.differences)
    return replace(model, origin=short(model.origin, sample.y), differences=tuple(parts))


def with_digits(model: Model, digits: int) -> Model:
    def shorten(row: Sequence[float]) -> tuple[float, ...]:
        least = 1e-13 * max(map(abs, row))
        return tuple(
            0.0 if abs(e) <= least else e if simple_fraction(e) else significant(e, digits)
            for e in row
        )

    return replace(model, scale=shorten(model.scale), groups=tuple(map(shorten, model.groups)))
