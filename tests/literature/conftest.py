from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.literature.comparison import with_comparisons


def computed(ranges, output, formula, rows=60, noise=0.02):
    random = np.random.default_rng(0)
    table = pd.DataFrame({n: np.exp(random.uniform(*np.log(e), rows)) for n, e in ranges.items()})
    return table.assign(**{output: formula(*table.to_numpy().T) * random.normal(1, noise, rows)})


@pytest.fixture(scope="session", name="computed")
def computed_table():
    return computed


@pytest.fixture(scope="session")
def tubes():
    """Gnielinski's equation in 12 series, each of one tube and one fluid."""
    random, rows = np.random.default_rng(0), []
    for d in (0.008, 0.015, 0.03):
        for mu, k, cp in (
            (1.8e-5, 0.026, 1007),
            (1e-3, 0.6, 4184),
            (4e-4, 0.66, 4190),
            (3e-3, 0.4, 3400),
        ):
            for re in np.geomspace(4500, 9e4, 8) * random.uniform(0.9, 1.1, 8):
                pr, f = mu * cp / k, (0.79 * np.log(re) - 1.64) ** -2
                nu = f / 8 * (re - 1000) * pr / (1 + 12.7 * (f / 8) ** 0.5 * (pr ** (2 / 3) - 1))
                rows.append(
                    (d, re * np.pi * d * mu / 4, mu, k, cp, nu * k / d * random.normal(1, 0.02))
                )
    names = ["D [m]", "mdot [kg/s]", "mu [Pa s]", "k [W/(m K)]", "cp [J/(kg K)]", "h [W/(m^2 K)]"]
    return pd.DataFrame(rows, columns=names)


@pytest.fixture(scope="session")
def heated(tubes):
    return core.analyse(core.prepare(tubes))


@pytest.fixture(scope="session")
def compared():
    def with_formulas(discovery, formula, **options):
        law = replace(discovery.law, settings=replace(discovery.law.settings, formula=formula))
        return with_comparisons(replace(discovery, law=law), **options)

    return with_formulas
