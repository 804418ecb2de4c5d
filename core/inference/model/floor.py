"""The least error that any law of the inputs could reach, whatever their dimensions."""

import numpy as np

from ...base.arrays import Floats
from ...search.whitening import WhitenedData
from .residuals import capped, spread

_ROWS = 400
# The lengths of the kernel, in standard deviations of the inputs, and its shares of noise.
_LENGTHS = (1.0, 3.0, 9.0)
_NOISES = 10.0 ** np.arange(-7, 3)


def floor_share(data: WhitenedData, misses: Floats) -> float:
    """What is left of a law's (rows,) misses once a flexible model has taken what it can, 0 to 1.

    The model is a Gaussian process on the logarithms of the inputs, with a Matérn 3/2 and a linear
    kernel. Its error is that on rows left out one at a time.
    """
    logs, misses = data.logs[:_ROWS], misses[:_ROWS] - np.median(misses[:_ROWS])
    varying = np.ptp(logs, axis=0) > 0
    if not (varying.any() and (size := spread(misses))):
        return 1.0
    points = (logs - logs.mean(axis=0))[:, varying] / logs[:, varying].std(axis=0)
    products = points @ points.T / points.shape[1]
    distances = np.sqrt(
        np.maximum(products.diagonal()[:, None] + products.diagonal() - 2 * products, 0)
    )
    misses = np.clip(misses / size, -10, 10)
    best = before = capped(misses, 0.0).mean()
    for length in _LENGTHS:
        scaled = np.sqrt(3) * distances / length
        sizes, axes = np.linalg.eigh((1 + scaled) * np.exp(-scaled) + products)
        inverse = 1 / (sizes.clip(0)[:, None] + _NOISES)
        left_out = (axes @ (inverse * (misses @ axes)[:, None])) / (axes**2 @ inverse)
        best = min(best, *(capped(each, 0.0).mean() for each in left_out.T))
    return float(np.sqrt(best / before))
