"""The four noise models."""

from typing import Literal, get_args

import numpy as np

from ..base.arrays import Floats
from ..base.checks import check_choice, checked_number

NoiseModel = Literal["additive", "multiplicative", "bias", "mixed"]
NOISE_MODELS: tuple[NoiseModel, ...] = get_args(NoiseModel)


def add_noise(
    clean: Floats,
    level: float,
    model: NoiseModel = "additive",
    *,
    spread: float | None = None,
    seed: int | np.random.Generator = 0,
) -> Floats:
    """(rows,) a noisy copy of `clean`, with ε standard normal and R = `spread`, or else its range.

    additive: y + level·R·ε. multiplicative: y(1 + level·ε). bias: y + level·R·t, where t drifts
    from −1 to 1 over the rows. mixed: all three, each at level/√3.
    """
    check_choice("noise_model", model, NOISE_MODELS)
    checked_number("noise", level, 0, 10)
    clean = np.asarray(clean, dtype=float)
    size = np.ptp(clean) if spread is None else spread
    first, second = np.random.default_rng(seed).standard_normal((2, len(clean)))
    errors = {
        "additive": size * first,
        "multiplicative": clean * second,
        "bias": size * np.linspace(-1, 1, len(clean)),
    }
    error = sum(errors.values()) / np.sqrt(3) if model == "mixed" else errors[model]
    return clean + level * error
