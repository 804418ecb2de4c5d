"""Known laws, laid out as laboratories lay them out.

A laboratory has a few materials and a few specimens, and sweeps a knob. Each law says which of its
inputs are properties of the material and which are sizes of the specimen. The rest are knobs, or
constants where their range is one value. All these tables are computed.
"""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
from numpy import exp, log, log10, pi, sqrt, tanh
from numpy.polynomial.legendre import legvander

from .laws import KnownLaw, law, reynolds

NOISE = 0.02


@dataclass(frozen=True)
class LaboratoryLaw:
    """`unrecorded` are the governing inputs that a table may lack, and still close."""

    known: KnownLaw
    material: tuple[str, ...]
    specimen: tuple[str, ...]
    unrecorded: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.known.name


def laboratory_law(
    known: KnownLaw, material: str, specimen: str, unrecorded: str = ""
) -> LaboratoryLaw:
    return LaboratoryLaw(known, (*material.split(),), (*specimen.split(),), (*unrecorded.split(),))


_lab = laboratory_law
_G = {"g": ("m/s^2", 9.81, 9.81)}
_LIQUID = {"rho": ("kg/m^3", 700, 1600), "mu": ("Pa*s", 1e-3, 0.1)}
_RE = "rho U d mu:-1"

# fmt: off
LABORATORY = (
    _lab(law("twisted rod",
             {"G": ("Pa", 1e10, 8e10), "rho": ("kg/m^3", 1500, 9000), "L": ("m", 0.2, 1.5),
              "J": ("m^4", 1e-10, 1e-8), "M": ("N*m", 0.5, 20)}, "1",
             lambda v: v.M * v.L / (v.G * v.J) * 1.0, "M L G:-1 J:-1"),
         "G rho", "L J", "J"),
    _lab(law("capillary flow",
             {**_LIQUID, "r": ("m", 2e-4, 1e-3), "L": ("m", 0.1, 1), "dp": ("Pa", 500, 2e4)},
             "m^3/s", lambda v: pi * v.dp * v.r**4 / (8 * v.mu * v.L), "", "dp r:4 mu:-1 L:-1"),
         "rho mu", "r L", "L"),
    _lab(law("ringing bar",
             {"E": ("Pa", 1e10, 2e11), "rho": ("kg/m^3", 1000, 9000), "A": ("m^2", 1e-5, 2e-4),
              "L": ("m", 0.2, 1.5), "m": ("kg", 5, 200)}, "1/s",
             lambda v: sqrt(v.E * v.A / (v.L * v.m)) / (2 * pi), "", "E:0.5 A:0.5 L:-0.5 m:-0.5"),
         "E rho", "A L", "A"),
    _lab(law("sphere drag",
             {**_LIQUID, "d": ("m", 2e-3, 0.03), "W": ("m", 0.3, 1.5), "U": ("m/s", 0.01, 1)}, "N",
             lambda v: v.rho * v.U**2 * v.d**2
             * (24 / reynolds(v) + 6 / (1 + sqrt(reynolds(v))) + 0.4), _RE, "rho U:2 d:2"),
         "rho mu", "d W", "d"),
    _lab(law("packed bed",
             {**_LIQUID, "d": ("m", 1e-3, 0.01), "D": ("m", 0.1, 0.5), "U": ("m/s", 0.01, 1), **_G},
             "Pa/m", lambda v: 844 * v.mu * v.U / v.d**2 + 16.4 * v.rho * v.U**2 / v.d,
             _RE, "rho U:2 d:-1"),
         "rho mu", "d D", "d"),
    _lab(law("fin",
             {"k": ("W/(m*K)", 15, 400), "L": ("m", 0.03, 0.12), "t": ("m", 5e-4, 4e-3),
              "W": ("m", 0.05, 0.3), "h": ("W/(m^2*K)", 10, 500)}, "1",
             lambda v: tanh(v.L * sqrt(2 * v.h / v.k / v.t)) / (v.L * sqrt(2 * v.h / v.k / v.t)),
             "h L:2 k:-1 t:-1"),
         "k", "L t W", "t"),
    _lab(law("catalyst pellet",
             {"D": ("m^2/s", 2e-7, 5e-6), "c0": ("mol/m^3", 1, 50), "R": ("m", 1e-3, 6e-3),
              "H": ("m", 0.05, 0.3), "kr": ("1/s", 0.1, 20)}, "1",
             lambda v: 3 * (1 / tanh(v.R * sqrt(v.kr / v.D)) - 1 / (v.R * sqrt(v.kr / v.D)))
             / (v.R * sqrt(v.kr / v.D)), "kr R:2 D:-1"),
         "D c0", "R H", "R"),
    _lab(law("column",
             {"E": ("Pa", 2e10, 2e11), "sy": ("Pa", 8e7, 8e8), "r": ("m", 0.01, 0.05),
              "b": ("m", 0.05, 0.2), "L": ("m", 0.3, 5)}, "Pa",
             lambda v: v.sy / (1 + v.sy * v.L**2 / (pi**2 * v.E * v.r**2)),
             "sy L:2 E:-1 r:-2", "sy"),
         "E sy", "r b", "r"),
    _lab(law("rough pipe",
             {"rho": ("kg/m^3", 700, 1600), "mu": ("Pa*s", 4e-4, 5e-3), "d": ("m", 0.04, 0.2),
              "eps": ("m", 1e-5, 2e-3), "U": ("m/s", 0.3, 10)}, "Pa",
             lambda v: v.rho * v.U**2 / 8
             * (-1.8 * log10((v.eps / v.d / 3.7) ** 1.11 + 6.9 / reynolds(v))) ** -2,
             _RE + ", eps d:-1", "rho U:2"),
         "rho mu", "d eps", "eps"),
    _lab(law("cooling slab",
             {"k": ("W/(m*K)", 2, 20), "alpha": ("m^2/s", 1e-6, 6e-6), "L": ("m", 0.015, 0.05),
              "h": ("W/(m^2*K)", 50, 1500), "t": ("s", 20, 600)}, "1",
             lambda v: 1 - exp(-v.alpha * v.t / v.L**2 / (v.k / (v.h * v.L) + 0.405)),
             "h L k:-1, alpha t L:-2"),
         "k alpha", "L h", "h"),
)
# fmt: on


@dataclass(frozen=True)
class Layout:
    """shape: materials × specimens × settings, or one number of independent rows.

    series_error: of each series' output. stated_error: of each material's and specimen's values.
    reading_error: of every input in every row. finish: what a rough finish multiplies by.
    drift: the size of a smooth error along the sweep: one that all share, and each series' own.
    """

    name: str
    shape: tuple[int, ...]
    well_posed: bool = True
    series_error: float = 0.0
    stated_error: float = 0.0
    reading_error: float = 0.0
    finish: float | None = None
    unrecorded: bool = False
    drift: float = 0.0
    noise: float = NOISE

    def table(self, lab: LaboratoryLaw, seed: int) -> pd.DataFrame:
        """The output is `y`, in the law's `units`."""
        random, known = np.random.default_rng([seed, *self.shape]), lab.known
        levels = np.indices(self.shape).reshape(len(self.shape), -1)
        rows, in_series = levels.shape[1], len(self.shape) > 1
        true, stated = {}, {}
        for name, (_, low, high) in known.inputs.items():
            axis = 0 if name in lab.material else 1 if name in lab.specimen else 2
            if not in_series:
                place, error = random.uniform(size=rows), np.zeros(rows)
            elif axis == 2:
                place, error = (levels[2] + random.uniform(size=rows)) / self.shape[2], 0.0
            else:  # An experimenter spreads the few materials and specimens over the range.
                count = self.shape[axis]
                places = (random.permutation(count) + random.uniform(size=count)) / count
                place = places[levels[axis]]
                error = self.stated_error * random.standard_normal(count)[levels[axis]]
            true[name] = low * exp(place * log(high / low))
            error = error + self.reading_error * random.standard_normal(rows) * (high > low)
            stated[name] = true[name] * exp(error)
        y = known.formula(SimpleNamespace(**true)) * (1 + self.noise * random.standard_normal(rows))
        table = pd.DataFrame(stated)
        if in_series:
            y *= exp(self.series_error * random.standard_normal(self.shape[:2]))[(*levels[:2],)]
        if self.drift:
            sweep = legvander(2 * (levels[2] + 0.5) / self.shape[2] - 1, 2)[:, 1:]
            own = random.standard_normal((*self.shape[:2], 2))[(*levels[:2],)]
            y *= exp(self.drift * np.sum(sweep * (own + random.standard_normal(2) / 2), axis=1))
        if self.finish:
            rough = (random.permutation(self.shape[1]) % 2 == 1)[levels[1]]
            table.insert(0, "finish", np.where(rough, "rough", "smooth"))
            y *= np.where(rough, self.finish, 1.0)
        if self.unrecorded:
            table = table.drop(columns=random.choice(lab.unrecorded))
        return table.assign(y=y)


LAYOUTS = (
    Layout("120 independent rows", (120,)),
    Layout("4 materials × 5 specimens × 6 settings", (4, 5, 6)),
    Layout("the same, with a 3 % error for each series", (4, 5, 6), series_error=0.03),
    Layout("the same, with stated values 3 % off", (4, 5, 6), stated_error=0.03),
    Layout("4 × 6 × 6, a finish adds 40 %", (4, 6, 6), finish=1.4),
    Layout("4 × 5 × 6, one variable unrecorded", (4, 5, 6), well_posed=False, unrecorded=True),
    Layout("300 independent rows, inputs read to 5 %", (300,), reading_error=0.05),
    Layout("2,000 independent rows, inputs read to 10 %", (2000,), False, reading_error=0.1),
    Layout("2 × 3 × 8", (2, 3, 8), well_posed=False),
    Layout("1 × 4 × 10", (1, 4, 10), well_posed=False),
    Layout("15 independent rows", (15,), well_posed=False),
    Layout(
        "3 × 6 × 30, each sweep drifts by 3 %",
        (3, 6, 30),
        well_posed=False,
        series_error=0.03,
        drift=0.03,
        noise=0.005,
    ),
)
