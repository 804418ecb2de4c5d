"""Whether differences are taken where a law has them, and only there. The tables are computed.

python -m benchmarks.differences [--seeds 10]
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import core
from core.base.arrays import Floats

_ROWS = 80


@dataclass(frozen=True)
class Case:
    """ranges: by header. law: the output, from the inputs by name. written: its differences.

    absolute: the noise is this size, in place of 2 % of the output.
    """

    ranges: dict[str, tuple[float, float]]
    output: str
    law: Callable[[SimpleNamespace], Floats]
    written: set[str] = field(default_factory=set)
    absolute: float = 0.0

    def table(self, seed: int, noise: float = 1.0) -> pd.DataFrame:
        random = np.random.default_rng(seed)
        columns = {
            header: np.exp(random.uniform(*np.log(ends), _ROWS))
            for header, ends in self.ranges.items()
        }
        y = self.law(SimpleNamespace(**{h.split()[0]: values for h, values in columns.items()}))
        errors = noise * random.standard_normal(_ROWS) * (self.absolute or 0.02 * y)
        return pd.DataFrame(columns | {self.output: y + errors})


def _settling(v: SimpleNamespace) -> Floats:
    archimedes = v.g * (v.rho_s - v.rho_f) * v.rho_f * v.d**3 / v.mu**2
    return np.asarray(archimedes / (18 + 0.6 * archimedes**0.5) * v.mu / (v.rho_f * v.d))


def _free_convection(v: SimpleNamespace) -> Floats:
    rayleigh = v.g * v.beta * (v.Tw - v.Tinf) * v.L**3 / (v.nu * v.alpha)
    return np.asarray(v.k / v.L * (5 + 0.52 * rayleigh**0.25))


_BALL = {"rho_s [kg/m3]": (1500, 8000), "rho_f [kg/m3]": (800, 1300), "g [m/s2]": (9.81, 9.81)}
_TIMES = {"t [s]": (1, 100), "tau [s]": (20, 100)}
_RESERVOIRS = {"Th [K]": (400, 1200), "Tc [K]": (250, 350)}

DIFFERENCES = {
    "Stokes": Case(
        _BALL | {"d [m]": (1e-4, 1e-3), "mu [Pa s]": (0.1, 2)},
        "v [m/s]",
        lambda v: (v.rho_s - v.rho_f) * v.g * v.d**2 / (18 * v.mu),
        {"rho_s-rho_f"},
    ),
    "settling": Case(
        _BALL | {"d [m]": (1e-4, 1e-2), "mu [Pa s]": (1e-3, 0.1)},
        "v [m/s]",
        _settling,
        {"rho_s-rho_f"},
    ),
    "free convection": Case(
        {"Tw [degC]": (40, 120), "Tinf [degC]": (10, 30), "L [m]": (0.02, 0.5)}
        | {"nu [m2/s]": (1e-6, 2e-5), "alpha [m2/s]": (1e-7, 2e-5), "beta [1/K]": (2e-4, 3e-3)}
        | {"k [W/m/K]": (0.03, 0.6), "g [m/s2]": (9.81, 9.81)},
        "h [W/m2/K]",
        _free_convection,
        {"Tw-Tinf"},
    ),
    "heating and cooling": Case(
        {"T0 [K]": (260, 360), "Tinf [K]": (285, 305)} | _TIMES,
        "T [K]",
        lambda v: v.Tinf + (v.T0 - v.Tinf) * np.exp(-v.t / v.tau),
        {"T-Tinf", "T0-Tinf"},
        absolute=0.1,
    ),
    "oven": Case(
        {"T0 [degC]": (5, 40), "Toven [degC]": (150, 170)} | _TIMES,
        "T [degC]",
        lambda v: v.Toven + (v.T0 - v.Toven) * np.exp(-v.t / v.tau),
        {"T-Toven", "T0-Toven"},
        absolute=0.2,
    ),
    "orifice": Case(
        {
            "p1 [bar]": (2.1, 5),
            "p2 [bar]": (1, 2),
            "A [m2]": (1e-5, 1e-3),
            "rho [kg/m3]": (700, 1300),
        },
        "Q [m3/s]",
        lambda v: 0.61 * v.A * np.sqrt(2e5 * (v.p1 - v.p2) / v.rho),
        {"p1-p2"},
    ),
    "heated wall": Case(
        {"q [W/m2]": (1e2, 1e4), "h [W/m2/K]": (50, 500), "Tinf [degC]": (10, 30)},
        "Tw [degC]",
        lambda v: v.Tinf + v.q / v.h,
        {"Tw-Tinf"},
        absolute=0.1,
    ),
}
WITHOUT = {
    "reversible engine": Case(
        _RESERVOIRS | {"Qh [W]": (10, 1e3)}, "Qc [W]", lambda v: v.Qh * v.Tc / v.Th
    ),
    "radiation": Case(
        _RESERVOIRS | {"sigma [W/m2/K4]": (5.67e-8, 5.67e-8)},
        "q [W/m2]",
        lambda v: v.sigma * (v.Th**4 - v.Tc**4),
    ),
    "lever": Case(
        {"a [m]": (1, 3), "b [m]": (0.2, 0.9), "W [N]": (1, 100)},
        "F [N]",
        lambda v: v.W * v.b / v.a,
    ),
}


def _outcome(case: Case, seed: int) -> tuple[bool, bool]:
    """Whether the law has just the true differences, and whether it is clear."""
    law = core.discover(case.table(seed))
    return set(law.scale.labels.values()) == case.written, law.verdict == "clear"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    seeds = range(100, 100 + parser.parse_args().seeds)
    print("| Law | Right differences | Clear | Clear but wrong |\n|---|---|---|---|")
    for name, case in (DIFFERENCES | WITHOUT).items():
        right, clear = np.transpose(Parallel(2)(delayed(_outcome)(case, seed) for seed in seeds))
        print(
            f"| {name} | {right.sum()} of {len(seeds)} | {clear.sum()} | {(clear & ~right).sum()} |"
        )


if __name__ == "__main__":
    main()
