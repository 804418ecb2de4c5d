import numpy as np
import pytest

from core.base.dimension import Dimension
from core.base.sample import Sample, Variable
from core.law.model import Model, Scatter


class KnownLink:
    """The true curve in the place of a fitted one, with a ripple for a fit's own error."""

    sign, biases, signed = 1.0, (), None

    def __init__(self, curve, logarithmic, linear):
        self.curve, self.logarithmic, self.linear = curve, logarithmic, linear

    def __call__(self, log_groups):
        groups = log_groups.T if self.linear else np.exp(log_groups.T)
        return self.curve(*groups) * (1 + 1e-5 * np.sin(7 * log_groups.sum(axis=1)))


@pytest.fixture(scope="session")
def curve_case():
    """A sample of y = curve(a, b, ...), each input a group, and its true model."""

    def make(curve, *ranges, noise=0.0, rows=None, seed=0, names="abcde"):
        rng, rows = np.random.default_rng(seed), rows or 90 * len(ranges)
        linear = ranges[0][0] < 0
        ends = np.array(ranges) if linear else np.log(ranges)
        x = rng.uniform(*ends.T, (rows, len(ranges)))
        x = x if linear else np.exp(x)
        y = curve(*x.T)
        logarithmic = bool((y > 0).all())
        y = y + noise * rng.normal(size=rows) * (y if logarithmic else y.std())
        entry = "linear" if linear else "log"
        inputs = tuple(Variable(name, Dimension(), entry=entry) for name in names[: len(ranges)])
        model = Model(
            scale=(0.0,) * len(ranges),
            groups=tuple(map(tuple, np.eye(len(ranges)).tolist())),
            link=KnownLink(curve, logarithmic, linear),
            scatter=Scatter(noise) if logarithmic else Scatter(0.0, (noise or 1e-5) * y.std()),
        )
        return Sample(inputs, Variable("y", Dimension()), x, y, np.arange(1, rows + 1)), model

    return make
