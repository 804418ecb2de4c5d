"""The classical numbers, as products of kinds of quantity.

A definition is "numerator / denominator"; "|" separates alternatives. A capitalised word of
`_COMPOSITES` stands for all its spellings. Three words are no quantities: "root" takes the square
root of the whole, "two" is 2, and "round" is 4/π, by which a diameter squared exceeds its circle.

Where two sets of numbers say the same, the one that stands earlier here is given.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import pi

_COMPOSITES = {
    "Speed": "U | rotation L | round Q / L^2 | Q / area | round mdot / rho L^2 "
    "| mdot / rho area | mass_flux / rho",
    "Stream": "U | round Q / L^2 | Q / area",
    "Nu": "nu | mu / rho",
    "Mu": "mu | nu rho",
    "Alpha": "alpha | k / rho cp | k / rho_cp",
    "Conductivity": "k | alpha rho cp",
    "Expansion": "beta T | rise / T",
    "Area": "L^2 / round | area",
    "Electric": "sigma_e | / resistivity",
    "Magnetic": "eta_m | / mu0 Electric",
}

_NUMBERS = (
    ("Reynolds number", "Re", "Speed L / Nu | circulation / Nu | shear_rate L^2 / Nu"),
    ("Prandtl number", "Pr", "Nu / Alpha"),
    ("Schmidt number", "Sc", "Nu / D"),
    ("Péclet number", "Pe", "Speed L / Alpha | Speed L / D | shear_rate L^2 / D"),
    ("Lewis number", "Le", "Alpha / D"),
    ("Rayleigh number", "Ra", "g Expansion L^3 / Nu Alpha | g drho L^3 / Mu Alpha"),
    ("Rayleigh number", "Ra", "g drho L^3 / Mu D | g beta q L^4 / k Nu Alpha"),
    ("Grashof number", "Gr", "g Expansion L^3 / Nu^2"),
    ("Rayleigh–Darcy number", "Ra_D", "g Expansion permeability L / Nu Alpha"),
    ("Archimedes number", "Ar", "g drho L^3 / rho Nu^2"),
    ("Richardson number", "Ri", "g Expansion L / U^2 | g drho L / rho U^2"),
    ("Froude number", "Fr", "root Stream^2 / g L | shaft^2 L / g"),
    ("Weber number", "We", "rho Speed^2 L / sigma"),
    ("Bond number", "Bo", "rho g L^2 / sigma | drho g L^2 / sigma"),
    ("capillary number", "Ca", "Mu Speed / sigma | Mu shear_rate L / sigma"),
    ("Ohnesorge number", "Oh", "root Mu^2 / rho sigma L"),
    ("Galilei number", "Ga", "g L^3 / Nu^2"),
    ("Morton number", "Mo", "g Mu^4 / rho sigma^3 | g Mu^4 drho / rho^2 sigma^3"),
    ("Marangoni number", "Mg", "sigma_T T L / Mu Alpha"),
    ("elastocapillary number", "Ec_γ", "sigma / modulus L"),
    ("Mach number", "Ma", "U / sound | shaft L / sound | root U^2 / R_gas T"),
    ("Helmholtz number", "He", "f L / sound"),
    ("Darcy friction factor", "f", "two p L / rho Speed^2 L2 | two gradient L / rho Speed^2"),
    ("Euler number", "Eu", "p / rho Speed^2"),
    ("Cauchy number", "Cy", "rho U^2 / modulus"),
    ("cavitation number", "σ", "two margin / rho U^2"),
    ("Knudsen number", "Kn", "free_path / L"),
    ("relative roughness", "ε/d", "roughness / L"),
    ("Strouhal number", "St", "f L / U"),
    ("Keulegan–Carpenter number", "KC", "U period / L"),
    ("advance ratio", "J", "U / screw L"),
    ("tip-speed ratio", "λ", "shaft L / U"),
    ("Rossby number", "Ro", "U / coriolis L"),
    ("Womersley number", "Wo", "root f L^2 / Nu"),
    ("Ekman number", "Ek", "Nu / coriolis L^2"),
    ("Taylor number", "Ta", "rotation^2 L L2^3 / Nu^2"),
    ("Dean number", "Dn", "root U^2 L^3 / two Nu^2 bend"),
    ("Graetz number", "Gz", "Stream L^2 / Alpha L2 | mdot cp / k L"),
    ("Fourier number", "Fo", "Alpha t / L^2 | D t / L^2"),
    ("Biot number", "Bi", "h L / k_solid"),
    ("Nusselt number", "Nu", "h L / k_fluid"),
    ("Sherwood number", "Sh", "transfer L / D"),
    ("Stanton number", "St", "h / rho cp Speed | h / rho_cp U"),
    ("number of transfer units", "NTU", "h area / mdot cp | conductance / mdot cp"),
    ("Eckert number", "Ec", "U^2 / cp T"),
    ("Brinkman number", "Br", "Mu U^2 / Conductivity T"),
    ("Stefan number", "Ste", "cp T / fusion"),
    ("Jakob number", "Ja", "cp T / vaporisation"),
    ("boiling number", "Bl", "q / mass_flux latent | q / rho U latent"),
    ("Kirpichev number", "Ki", "q L / k T"),
    ("Pomerantsev number", "Po", "source L^2 / k T"),
    ("Stark number", "Sk", "sigma_SB T^3 L / k"),
    ("Boltzmann number", "Bz", "rho cp U / sigma_SB T^3"),
    ("Bejan number", "Be", "p L^2 / Mu Alpha"),
    ("Hagen number", "Hg", "gradient L^3 / rho Nu^2"),
    ("Deborah number", "De", "relaxation / t | relaxation f"),
    ("Weissenberg number", "Wi", "relaxation shear_rate | relaxation U / L"),
    ("elasticity number", "El", "relaxation Nu / L^2"),
    ("Bingham number", "Bm", "yield L / Mu U | yield / Mu shear_rate"),
    ("Hedström number", "Hd", "yield rho L^2 / Mu^2"),
    ("Stokes number", "Stk", "response U / L | rho_p L^2 U / mu L2"),
    ("Shields number", "θ", "shear / drho g L"),
    ("Darcy number", "Da", "permeability / L^2"),
    ("Damköhler number", "Da", "reaction L / U | reaction L^3 / Q"),
    ("Thiele modulus", "φ", "root reaction L^2 / D"),
    ("Hatta number", "Ha", "root reaction D / transfer^2"),
    ("Arrhenius number", "γ", "activation / R_molar T"),
    ("Hartmann number", "Ha", "root B^2 L^2 Electric / Mu"),
    ("Stuart number", "N", "B^2 L Electric / rho U"),
    ("Elsasser number", "Λ", "B^2 Electric / rho rotation"),
    ("magnetic Reynolds number", "Rm", "U L / Magnetic"),
    ("magnetic Prandtl number", "Pm", "Nu / Magnetic"),
    ("Alfvén number", "Al", "root U^2 mu0 rho / B^2"),
    ("plasma beta", "β", "two p mu0 / B^2"),
    ("Hersey number", "Hs", "mu rotation / p"),
    ("power number", "Np", "power / rho shaft^3 L^5"),
    ("flow coefficient", "φ", "Q / rotation L^3"),
    ("head coefficient", "ψ", "g head / shaft^2 L^2"),
    ("specific speed", "Ns", "root^2 rotation^4 Q^2 / g^3 head^3"),
    ("drag coefficient", "Cd", "two drag / rho U^2 Area"),
    ("lift coefficient", "Cl", "two lift / rho U^2 L^2 | two lift / rho U^2 area"),
    ("thrust coefficient", "CT", "force / rho shaft^2 L^4"),
    ("force coefficient", "CF", "force / rho U^2 L^2 | force / rho U^2 area"),
    ("skin-friction coefficient", "Cf", "two shear / rho U^2"),
    ("damping ratio", "ζ", "root damping^2 / two^2 stiffness m"),
)

# A dimensionless column with one of these names is that number. Others, such as Ca, Bi or St,
# are also chemical elements or stand for several numbers.
TELLING_SYMBOLS = frozenset(
    {"Re", "Pe", "Pr", "Gr", "Ra", "Fr", "We", "Oh", "Ma", "Kn", "Nu", "Fo"}
)

# Of two names for one product, these are the likelier if the table has a viscosity, else the less.
OF_FLUIDS = {"Nusselt number"}


@dataclass(frozen=True)
class Spelling:
    """The number is (`coefficient` times the product of the `factors`) to the `power`."""

    name: str
    symbol: str
    factors: tuple[tuple[str, int], ...]
    coefficient: float
    power: float


@cache
def spellings() -> list[Spelling]:
    """Every spelling of every number, the commoner numbers first."""
    found = []
    for name, symbol, definition in _NUMBERS:
        for words in map(dict, dict.fromkeys(_expanded(definition))):
            coefficient = 2.0 ** words.pop("two", 0) * (4 / pi) ** words.pop("round", 0)
            power = 0.5 ** words.pop("root", 0)
            found.append(Spelling(name, symbol, tuple(words.items()), coefficient, power))
    return found


def _expanded(definition: str) -> Iterator[tuple[tuple[str, int], ...]]:
    for alternative in definition.split("|"):
        above, _, below = alternative.partition("/")
        choices = [
            _choices(word, sign)
            for sign, side in ((1, above), (-1, below))
            for word in side.split()
        ]
        for chosen in product(*choices):
            total: Counter[str] = Counter()
            for factors in chosen:
                total.update(factors)
            yield tuple(sorted((kind, power) for kind, power in total.items() if power))


def _choices(word: str, sign: int) -> list[dict[str, int]]:
    kind, _, digits = word.partition("^")
    power = sign * int(digits or 1)
    ways = _expanded(_COMPOSITES[kind]) if kind in _COMPOSITES else [((kind, 1),)]
    return [{part: power * each for part, each in way} for way in ways]
