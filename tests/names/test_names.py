import random

import pytest

from core.base.dimension import BASE_DIMENSIONS, Dimension
from core.base.sample import Variable
from core.names import name_group
from core.names.kinds import KINDS
from core.names.numbers import spellings

UNITS = {
    "1": (), "m": (0, 1), "s": (0, 0, 1), "1/s": (0, 0, -1), "m/s": (0, 1, -1), "kg": (1,),
    "m/s2": (0, 1, -2), "kg/m3": (1, -3), "Pa.s": (1, -1, -1), "m2/s": (0, 2, -1),
    "N/m": (1, 0, -2), "Pa": (1, -1, -2), "K": (0, 0, 0, 1), "1/K": (0, 0, 0, -1),
    "W/mK": (1, 1, -3, -1), "J/kgK": (0, 2, -2, -1), "W/m2K": (1, 0, -3, -1), "J/kg": (0, 2, -2),
    "m3/s": (0, 3, -1), "kg/s": (1, 0, -1), "T": (1, 0, -2, 0, -1), "S/m": (-1, -3, 3, 0, 2),
}  # fmt: skip


def group(text):
    """From "name:unit:power ..." to exponents and variables."""
    exponents, variables = {}, []
    for name, unit, power in (factor.split(":") for factor in text.split()):
        exponents[name] = int(power)
        dimension = Dimension.of(dict(zip(BASE_DIMENSIONS, UNITS[unit], strict=False)))
        variables.append(Variable(name, dimension))
    return exponents, variables


KNOWN = [
    ("rho:kg/m3:1 U:m/s:1 d:m:1 mu:Pa.s:-1", "Reynolds number"),
    ("x1:kg/m3:1 x2:m/s:1 x3:m:1 x4:Pa.s:-1", "Reynolds number"),
    ("U:m/s:1 d:m:1 ν:m2/s:-1", "Reynolds number"),
    ("Q:m3/s:1 d:m:-1 nu:m2/s:-1", "Reynolds number"),
    ("mdot:kg/s:1 d:m:-1 mu:Pa.s:-1", "Reynolds number"),
    ("N:1/s:1 D:m:2 rho:kg/m3:1 mu:Pa.s:-1", "Reynolds number"),
    ("rotation:1/s:1 R:m:1 gap:m:1 nu:m2/s:-1", "Reynolds number"),
    ("omega:1/s:1 R:m:2 nu:m2/s:-1", "Reynolds number or Womersley number"),
    ("U:m/s:1 d:m:1 x:m2/s:-1", "Reynolds number or Péclet number"),
    ("U:m/s:1 d:m:1 alpha:m2/s:-1", "Péclet number"),
    ("U:m/s:1 d:m:1 thermal_diffusivity:m2/s:-1", "Péclet number"),
    ("U:m/s:1 d:m:1 rho:kg/m3:1 cp:J/kgK:1 k:W/mK:-1", "Péclet number"),
    ("mu:Pa.s:1 cp:J/kgK:1 k:W/mK:-1", "Prandtl number"),
    ("nu:m2/s:1 alpha:m2/s:-1", "Prandtl number"),
    ("mu:Pa.s:1 rho:kg/m3:-1 D:m2/s:-1", "Schmidt number"),
    ("g:m/s2:1 beta:1/K:1 dT:K:1 H:m:3 nu:m2/s:-1 kappa:m2/s:-1", "Rayleigh number"),
    (
        "g:m/s2:1 b:1/K:1 dT:K:1 H:m:3 rho:kg/m3:2 cp:J/kgK:1 mu:Pa.s:-1 k:W/mK:-1",
        "Rayleigh number",
    ),
    ("g:m/s2:1 beta:1/K:1 dT:K:1 H:m:3 nu:m2/s:-2", "Grashof number"),
    ("g:m/s2:1 Δρ:kg/m3:1 rho:kg/m3:1 d:m:3 mu:Pa.s:-2", "Archimedes number"),
    ("U:m/s:2 g:m/s2:-1 L:m:-1", "Froude number"),
    ("rho:kg/m3:1 U:m/s:2 d:m:1 sigma:N/m:-1", "Weber number"),
    ("rho:kg/m3:1 g:m/s2:1 a:m:1 b:m:1 gamma:N/m:-1", "Bond number"),
    ("mu:Pa.s:2 rho:kg/m3:-1 sigma:N/m:-1 d:m:-1", "Ohnesorge number"),
    ("alpha:m2/s:1 t:s:1 L:m:-2", "Fourier number"),
    ("h:W/m2K:1 L:m:1 k:W/mK:-1", "Biot number or Nusselt number"),
    ("h:W/m2K:1 L:m:1 k_solid:W/mK:-1", "Biot number"),
    ("k_c:m/s:1 L:m:1 D:m2/s:-1", "Sherwood number"),
    ("U:m/s:1 d:m:2 alpha:m2/s:-1 L:m:-1", "Graetz number"),
    ("Omega:1/s:2 R:m:1 d:m:3 nu:m2/s:-2", "Taylor number"),
    ("f:1/s:1 d:m:1 U:m/s:-1", "Strouhal number"),
    ("U:m/s:1 c:m/s:-1 rho:kg/m3:0", "Mach number"),
    ("U:m/s:1 sound_speed:m/s:-1", "Mach number"),
    ("dp:Pa:1 rho:kg/m3:-1 U:m/s:-2", "Euler number"),
    ("x:Pa:1 rho:kg/m3:-1 U:m/s:-2", "Euler number or inverse Cauchy number"),
    ("cp:J/kgK:1 dT:K:1 Lm:J/kg:-1", "Stefan number"),
    ("B:T:2 L:m:2 s:S/m:1 mu:Pa.s:-1", "Hartmann number"),
    ("c:kg/s:2 k:N/m:-1 m:kg:-1", "damping ratio"),
    ("Re:1:1", "Reynolds number"),
]


@pytest.mark.parametrize(("text", "name"), KNOWN)
def test_numbers_are_named_up_to_a_power_in_any_order(text, name):
    exponents, variables = group(text)
    for power in (1, -1, 3):
        random.Random(power).shuffle(variables)
        named = name_group({key: power * value for key, value in exponents.items()}, variables)
        assert (named.name, named.sign) == (name, 1 if power > 0 else -1)


@pytest.mark.parametrize(
    "text",
    [
        "U1:m/s:1 U2:m/s:-1 rho:kg/m3:0",
        "v:m/s:1 c:m/s:-1 m:kg:0",
        "L:m:1 d:m:-1",
        "lambda:m:1 d:m:-1",
        "x:m2/s:1 y:m2/s:-1",
        "nu1:m2/s:1 nu2:m2/s:-1",
        "U:m/s:1 d:m:2 L:m:-1 nu:m2/s:-1",
        "U:m/s:2 d:m:1 L:m:1 nu:m2/s:-2",
        "rho_p:kg/m3:1 U:m/s:1 d:m:1 mu:Pa.s:-1",
        "rho:kg/m3:1 U:m/s:1 d:m:1 mu:Pa.s:-1 phi:1:1",
        "omega:1/s:2 L:m:1 g:m/s2:-1",
        "rho:kg/m3:1 U:m/s:2 d:m:1 k:N/m:-1",
        "nu:m2/s:1 t:s:1 L:m:-2",
        "Ca:1:1",
        "L:m:0",
    ],
)
def test_lookalikes_stay_unnamed(text):
    assert name_group(*group(text)) is None


def test_the_speed_of_light_gives_no_mach_number():
    exponents, (v, c, rho) = group("v:m/s:1 c:m/s:-1 rho:kg/m3:0")
    assert name_group(exponents, [v, Variable("c", c.dimension, constant=3e8), rho]) is None


def test_every_spelling_is_dimensionless():
    for spelling in spellings():
        for axis in range(6):
            assert not sum(KINDS[k].powers[axis] * p for k, p in spelling.factors), spelling
    assert len({spelling.name for spelling in spellings()}) >= 60
