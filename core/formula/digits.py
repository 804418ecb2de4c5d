"""A model's origins, cut to the digits that a formula prints."""

from dataclasses import replace
from math import floor, log10

import numpy as np

from ..base.arrays import Floats
from ..base.sample import Sample
from ..law.model import Model


def with_short_origins(sample: Sample, model: Model, error: float) -> Model:
    """Each origin at the fewest digits that move no row by much of the relative `error`."""

    def short(origin: float, values: Floats) -> float:
        sizes = np.abs(values - origin)
        size = sizes.min() if not values.min() <= origin <= values.max() else np.median(sizes)
        return round(origin, -floor(log10(max(0.1 * error, 1e-12) * size or 1.0)))

    parts = (replace(p, origin=short(p.origin, p.column(sample.x))) for p in model.differences)
    return replace(model, origin=short(model.origin, sample.y), differences=tuple(parts))
