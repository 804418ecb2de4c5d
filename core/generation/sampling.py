"""The six ways of drawing inputs."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats
from ..base.checks import check_choice, checked_number
from ..errors import InputError

Sampling = Literal["uniform", "log-uniform", "normal", "skewed", "correlated", "levels"]
SAMPLINGS: tuple[Sampling, ...] = get_args(Sampling)


def draw_inputs(
    rows: int,
    ranges: ArrayLike,
    sampling: Sampling = "uniform",
    *,
    correlation: float = 0.8,
    levels: int = 3,
    seed: int | np.random.Generator = 0,
) -> Floats:
    """(rows, inputs) values within `ranges`, a (low, high) pair for each input.

    normal: centred, and cut off at the ends, which lie three standard deviations out.
    skewed: Beta(2, 5), crowded towards the low end.
    correlated: log-uniform, from normal scores of which every pair has this `correlation`.
    levels: each input takes only `levels` values, drawn uniformly, and each about equally often.
    """
    from scipy.special import ndtr, ndtri

    check_choice("sampling", sampling, SAMPLINGS)
    checked_number("correlation", correlation, 0, 1)
    checked_number("levels", levels, 2, 1000, whole=True)
    logarithmic = sampling in ("log-uniform", "correlated")
    low, high = _ends(ranges, logarithmic)
    random, shape = np.random.default_rng(seed), (rows, len(low))
    if sampling == "normal":
        position = 0.5 + ndtri(random.uniform(ndtr(-3), ndtr(3), shape)) / 6
    elif sampling == "skewed":
        position = random.beta(2, 5, shape)
    elif sampling == "correlated":
        common = np.sqrt(correlation) * random.standard_normal((rows, 1))
        position = ndtr(common + np.sqrt(1 - correlation) * random.standard_normal(shape))
    elif sampling == "levels":
        values = random.random((levels, len(low)))
        position = random.permuted(values[np.arange(rows) % levels], axis=0)
    else:
        position = random.random(shape)
    return low * (high / low) ** position if logarithmic else low + (high - low) * position


def _ends(ranges: ArrayLike, logarithmic: bool) -> tuple[Floats, Floats]:
    ends = np.asarray(ranges, dtype=float)
    if ends.shape[1:] != (2,) or not np.isfinite(ends).all() or (np.diff(ends) < 0).any():
        raise InputError("Give each input's range as two finite numbers, the lower one first.")
    if logarithmic and (np.sign(ends).prod(axis=1) <= 0).any():
        raise InputError(
            "A range that includes zero has no logarithm. Narrow it, or sample it uniformly."
        )
    return ends[:, 0], ends[:, 1]
