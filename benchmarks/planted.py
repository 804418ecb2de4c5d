"""Computed tables around the generator's planted groups: in series, and with links that turn."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import core
from core.generation.result import Generated

NOISE, SERIES_ERROR = 0.02, 0.03

# Each with its count, on groups whose logarithms z have unit variance. Such a link has no trend
# and hardly a bend overall, so the residuals of a simpler law do not point to its groups.
TURNING: dict[str, tuple[int, Callable[..., np.ndarray]]] = {
    "sin 3z": (1, lambda z: np.sin(3 * z)),
    "cos 3.5z": (1, lambda z: np.cos(3.5 * z)),
    "sin 2z₁ · sin 2z₂": (2, lambda a, b: np.sin(2 * a) * np.sin(2 * b)),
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


def turning(link: str, rows: int, seed: int) -> tuple[Generated, pd.DataFrame]:
    """The output is 2 plus the link, among 14 inputs."""
    groups, function = TURNING[link]
    made = core.generate(preset="planted", groups=groups, inputs=14, rows=rows, seed=seed)
    z = np.log(made.sample.x) @ made.truth.exponents.T
    clean = 2 + function(*((z - z.mean(axis=0)) / z.std(axis=0)).T)
    noise = NOISE * np.random.default_rng(seed).standard_normal(rows)
    return made, made.table.assign(**{made.truth.output: clean * (1 + noise)})
