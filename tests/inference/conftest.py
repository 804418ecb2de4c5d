import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def jacobians():
    """A fit's Jacobian a little off its optimum, and the same by finite differences."""

    def both(fit):
        state = fit.state()
        parameters, size = state.parameters, len(state.parameters.start)
        at = parameters.start + 0.02 * np.random.default_rng(0).standard_normal(size)
        ends = np.array(
            [
                [state.point_at(parameters, at + s * h).values for s in (-1, 1)]
                for h in 1e-6 * np.eye(size)
            ]
        )
        found = state.point_at(parameters, at).jacobian(np.ones(fit.response.rows))
        return found, pytest.approx((ends[:, 1] - ends[:, 0]) / 2e-6, rel=1e-4, abs=1e-5)

    return both


@pytest.fixture
def beams():
    """Computed deflections y = F L³ / (3 E I) of four materials and five specimens."""

    def table(seed=0, noise=0.02, settings=6):
        random = np.random.default_rng(seed)
        material, specimen, _ = np.indices((4, 5, settings)).reshape(3, -1)
        columns = {
            "E [Pa]": np.array([2e10, 7e10, 1.1e11, 2e11])[material],
            "rho [kg/m^3]": np.array([1800, 2700, 8900, 7800])[material],
            "L [m]": np.array([0.25, 0.4, 0.55, 0.8, 1.1])[specimen],
            "I [m^4]": np.array([4e-9, 5e-10, 2e-8, 1.5e-9, 9e-9])[specimen],
            "F [N]": np.exp(random.uniform(0, 3.5, len(material))),
        }
        modulus, _, length, inertia, force = columns.values()
        y = force * length**3 / (3 * modulus * inertia) * random.normal(1, noise, len(force))
        return pd.DataFrame(columns | {"y [m]": y}), material, specimen

    return table
