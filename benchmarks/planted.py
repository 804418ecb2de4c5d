"""Computed tables around the generator's planted groups: in series, and with links that turn."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import core
from core.generation.result import Generated

NOISE, SERIES_ERROR = 0.02, 0.03

# Links of groups whose logarithms z have unit variance, each with its count, inputs and rows. With
# no trend and hardly a bend overall, the residuals of a simpler law do not point to its groups.
TURNING: dict[str, tuple[Callable[..., np.ndarray], int, int, int]] = {
    "sin 3z among 14 inputs": (lambda z: np.sin(3 * z), 1, 14, 400),
    "sin 3z among 30 inputs": (lambda z: np.sin(3 * z), 1, 30, 2000),
    "cos 3.5z among 20 inputs": (lambda z: np.cos(3.5 * z), 1, 20, 2000),
    "sin 2z₁ · sin 2z₂ among 20 inputs": (lambda a, b: np.sin(2 * a) * np.sin(2 * b), 2, 20, 1500),
}


def in_series(made: Generated, series: int, seed: int = 0) -> pd.DataFrame:
    """Each series keeps the first half of the inputs, and has an error of its own."""
    random, x = np.random.default_rng(seed), np.array(made.sample.x)
    codes, held = np.arange(len(x)) % series, x.shape[1] // 2
    x[:, :held] = x[codes, :held]
    errors = SERIES_ERROR * random.standard_normal(series)[codes]
    errors += NOISE * random.standard_normal(len(x))
    table = pd.DataFrame(x, columns=made.sample.names)
    table[made.truth.output] = made.truth.evaluate(x) * np.exp(errors)
    return table


def turning(case: str, seed: int) -> tuple[pd.DataFrame, pd.DataFrame, list[dict[str, float]]]:
    """The table, its dimensions and its groups. The output is 2 plus the link.

    Each group is the product of two planted ones, so that no scan of simple groups holds it.
    """
    link, count, inputs, rows = TURNING[case]
    made = core.generate(preset="planted", groups=2 * count, inputs=inputs, rows=rows, seed=seed)
    exponents = made.truth.exponents[:count] + made.truth.exponents[count:]
    z = np.log(made.sample.x) @ exponents.T
    clean = 2 + link(*((z - z.mean(axis=0)) / z.std(axis=0)).T)
    noise = NOISE * np.random.default_rng(seed).standard_normal(rows)
    groups = [dict(zip(made.sample.names, row, strict=True)) for row in exponents.tolist()]
    return made.table.assign(**{made.truth.output: clean * (1 + noise)}), made.dimensions, groups
