"""Rows of a table as a law saw them, for its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample

_MOST_OUTLIERS = 50


@dataclass(frozen=True, eq=False)
class Rows:
    """Some of `total` rows. The arrays are as in a Discovery."""

    sample: Sample
    total: int
    outlying: Flags
    predicted: Floats
    series: Integers | None
    correlations: Mapping[str, Floats] = field(default_factory=dict)


def shown_positions(outlying: Flags, most: int) -> Integers:
    """Of all rows; or of a random draw, and some outliers."""
    if len(outlying) <= most:
        return np.arange(len(outlying))
    drawn = np.random.default_rng(0).choice(len(outlying), most, replace=False)
    return np.union1d(drawn, np.flatnonzero(outlying)[:_MOST_OUTLIERS])
