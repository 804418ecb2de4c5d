"""What one word of a unit can mean, the usual meaning first."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from .registry import pint_name


@dataclass(frozen=True)
class Symbol:
    """`shown` is unambiguous when read again. `definition` is for Pint; "" is a pure count."""

    shown: str
    definition: str


@dataclass(frozen=True)
class Meaning:
    """A product of symbols. A power written after the word applies to the last of them.

    Another meaning than the first is taken when the whole unit is then one of the quantities in
    `wins`, or, for a `fallback`, when only it gives a common quantity. With `ties` the user is
    asked. A meaning with none of these is taken only when its dimension is known to be right.
    """

    symbols: tuple[Symbol, ...]
    note: str = ""
    wins: tuple[str, ...] = ()
    ties: tuple[str, ...] = ()
    fallback: bool = False
    whole_power: bool = False

    def powers(self, written: Fraction, side: Fraction) -> list[tuple[Symbol, Fraction]]:
        """`side` is the power of the whole word: -1 after a slash."""
        first = written if self.whole_power else Fraction(1)
        leading = [(symbol, first * side) for symbol in self.symbols[:-1]]
        return [*leading, (self.symbols[-1], written * side)]


_PREFIXES = dict(
    zip(
        "fpnμmcdhkMGT",
        "femto pico nano micro milli centi deci hecto kilo mega giga tera".split(),  # noqa: SIM905
        strict=True,
    )
)

# Only the prefixes in real use, which leaves "Tm", "hs" and the like free to be products.
_PREFIXED = {
    "m": ("meter", "fpnμmcdkM"), "g": ("gram", "pnμmkM"), "s": ("second", "fpnμm"),
    "K": ("kelvin", "nμm"), "A": ("ampere", "pnμmkM"), "mol": ("mole", "pnμmk"),
    "N": ("newton", "pnμmckMG"), "Pa": ("pascal", "μmhkMGT"), "J": ("joule", "pnμmkMGT"),
    "W": ("watt", "pnμmkMGT"), "Hz": ("hertz", "mkMGT"), "V": ("volt", "nμmkM"),
    "Ω": ("ohm", "nμmkMG"), "ohm": ("ohm", "μmkM"), "S": ("siemens", "nμmdM"),
    "F": ("farad", "fpnμm"), "C": ("coulomb", "pnμm"), "H": ("henry", "nμm"),
    "T": ("tesla", "nμm"), "Wb": ("weber", "μm"), "L": ("liter", "pnμmcdhkM"),
    "l": ("liter", "pnμmcdh"), "bar": ("bar", "μmk"), "eV": ("electron_volt", "mkMGT"),
    "cal": ("calorie", "k"), "Wh": ("watt_hour", "mkMGT"), "Ah": ("ampere_hour", "m"),
    "M": ("molar", "pnμm"), "P": ("poise", "μmc"), "St": ("stokes", "c"), "rad": ("radian", "μm"),
    "Torr": ("torr", "m"), "Da": ("dalton", "k"), "pc": ("parsec", "kMG"), "Gy": ("gray", "m"),
    "Sv": ("sievert", "μm"), "Bq": ("becquerel", "kMG"), "VA": ("volt_ampere", "kM"),
    "yr": ("year", "kMG"), "t": ("metric_ton", "kM"), "Gal": ("galileo", "m"),
    "sec": ("second", "nμm"),
}  # fmt: skip

# Each definition with its spellings, the first of which is shown.
_PLAIN = {
    "second": "s secs Sec", "minute": "min mins", "hour": "h hr hrs", "day": "d day days",
    "week": "wk", "year": "yr yrs a y", "inch": 'in inch inches " ″', "foot": "ft feet foot ′",
    "yard": "yd", "mile": "mi", "nautical_mile": "nmi", "thou": "mil mils thou",
    "angstrom": "Å Angstrom", "micrometer": "μm micron microns", "astronomical_unit": "AU au",
    "light_year": "ly", "hectare": "ha", "centimeter**3": "cc ccm", "liter": "L ltr",
    "gram": "g gm gms", "metric_ton": "t tonne tonnes", "pound": "lbm", "slug": "slug slugs",
    "short_ton": "short_ton", "long_ton": "long_ton", "dalton": "Da amu",
    "1.98841e30 kilogram": "Msun M_sun", "6.957e8 meter": "Rsun R_sun",
    "force_pound": "lbf lb_f", "force_kilogram": "kgf kp", "force_gram": "gf",
    "force_ounce": "ozf", "force_metric_ton": "tf", "kip": "kip kips", "dyne": "dyn dyne dynes",
    "10 newton": "daN", "standard_gravity": "g_n", "erg": "erg ergs", "Btu_it": "Btu BTU",
    "horsepower": "hp bhp", "psi": "psi psia psid", "ksi": "ksi kpsi", "1e6 psi": "Msi",
    "force_pound/foot**2": "psf", "pound/foot**3": "pcf", "atm": "atm", "bar": "bar bara",
    "millimeter_Hg": "mm_Hg", "centimeter_Hg": "cm_Hg", "inch_Hg": "in_Hg",
    "millimeter_H2O": "mm_water", "centimeter_H2O": "cm_water", "meter_H2O": "m_water",
    "inch_H2O": "in_water", "foot_H2O": "ft_water", "mile/hour": "mph",
    "kilometer/hour": "kph kmh kmph", "knot": "knot knots kn kts", "gallon/minute": "gpm",
    "gallon/hour": "gph", "foot**3/minute": "cfm", "foot**3/second": "cfs", "foot/minute": "fpm",
    "liter/minute": "lpm", "centimeter**3/minute": "cc_per_min",
    "oil_barrel": "bbl", "gallon": "US_gal", "imperial_gallon": "UK_gal",
    "darcy": "darcy", "millidarcy": "mD", "3.33564095e-30 coulomb*meter": "debye",
    "1e-4 tesla": "gauss Gs", "0.1 tesla": "kG", "1e-7 tesla": "mG", "1e-8 weber": "Mx maxwell",
    "79.5774715459 ampere/meter": "Oe oersted", "79577.4715459 ampere/meter": "kOe",
    "coulomb": "coulomb", "farad": "farad", "candela": "cd", "lumen": "lm",
    "lux": "lx", "steradian": "sr", "ampere": "A amp amps", "gram/meter**2": "gsm",
    "kelvin": "K °K degK", "degree_Rankine": "°R degR R",
    "delta_degree_Celsius": "°C degC Celsius centigrade degree_Celsius",
    "delta_degree_Fahrenheit": "°F degF Fahrenheit degree_Fahrenheit",
    "1 delta_degree_Celsius": "Δ°C delta_degC", "1 delta_degree_Fahrenheit": "Δ°F delta_degF",
    "degree": "° deg degs degree degrees", "1/minute": "rpm", "1/second": "rps",
    "1 / minute": "bpm cpm", "0.01": "% percent pct", "0.001": "‰ permille", "1e-6": "ppm ppmv",
    "1e-9": "ppb ppbv", "1.0e-6": "με microstrain μstrain",
    "": "rev revs revolution revolutions turn turns r", "1": "count counts cycle cycles pcs strain",
}  # fmt: skip

SYMBOLS: dict[str, Symbol] = {}
for _symbol, (_name, _prefixes) in _PREFIXED.items():
    SYMBOLS[_symbol] = Symbol(_symbol, _name)
    for _prefix in _prefixes:
        SYMBOLS[_prefix + _symbol] = Symbol(_prefix + _symbol, _PREFIXES[_prefix] + _name)
        if _prefix == "μ":
            SYMBOLS["u" + _symbol] = SYMBOLS["μ" + _symbol]
for _name, _spellings in _PLAIN.items():
    for _symbol in _spellings.split():
        SYMBOLS[_symbol] = Symbol(_spellings.split()[0], _name)

REVOLUTIONS = frozenset({"rev", "rpm", "rps"})
ANGLES = frozenset({"rad", "mrad", "μrad", "°", "radian"})


def _means(words: str, note: str = "") -> Meaning:
    return Meaning(tuple(SYMBOLS[word] for word in words.split()), note)


def _other(
    words: str, wins: tuple[str, ...] = (), ties: tuple[str, ...] = (), note: str = ""
) -> Meaning:
    return replace(_means(words, note), wins=wins, ties=ties)


def _fallback(words: str, note: str = "") -> Meaning:
    return replace(_means(words, note), fallback=True)


_CONDUCTIVITY = ("thermal conductivity", "surface tension per degree", "thermal expansion")
_FORCE_WINS = ("pressure or stress", "energy or torque", "dynamic viscosity", "bending stiffness")
_POUND = (
    _means("lbm", "lb is taken as a mass; the force is lbf"),
    _other("lbf", _FORCE_WINS, ("surface tension or stiffness", "power"), "lb is taken as a force"),
)
_MILLIKELVIN = (
    _means("mK"),
    _other("m K", _CONDUCTIVITY, ("thermal resistivity",)),
    replace(_other("m K", _CONDUCTIVITY[:2]), whole_power=True),
)
_ASTRONOMICAL = (_means("AU", "this is the astronomical unit, not an arbitrary one"),)
_GALLON = (_means("US_gal", "gal is taken as the US gallon; the imperial one is UK_gal"),)

# Words with more than one meaning.
_SEVERAL: dict[str, tuple[Meaning, ...]] = {
    "mK": _MILLIKELVIN,
    "mk": _MILLIKELVIN,
    "MK": _MILLIKELVIN,
    "ms": (_means("ms"), _other("m s", ("dynamic viscosity", "velocity", "acceleration"))),
    "Km": (_means("km"), _other("K m", _CONDUCTIVITY[:1], ("thermal resistivity",))),
    "lb": _POUND,
    "lbs": _POUND,
    "pound": _POUND,
    "pounds": _POUND,
    "oz": (Meaning((Symbol("oz", "ounce"),)), _other("ozf", _FORCE_WINS)),
    "g": (_means("g"), _other("g_n"), _other("gf")),
    "kg": (_means("kg"), _other("kgf")),
    "M": (_means("M"), replace(_fallback("m", "M is taken as metre"), ties=("velocity",))),
    "S": (_means("S"), replace(_fallback("s", "S is taken as second"), ties=("velocity",))),
    "H": (_means("H"), _fallback("h", "H is taken as hour")),
    "T": (_means("T"), _fallback("t", "T is taken as tonne")),
    "AU": _ASTRONOMICAL,
    "au": _ASTRONOMICAL,
    "rads": (_means("rad"),),
    "KG": (_means("kg"),),
    "Kg": (_means("kg"),),
    "MM": (_means("mm"),),
    "MS": (_means("MS"), _other("ms")),
    "PA": (_means("Pa"),),
    "pa": (_means("Pa"),),
    "cp": (_means("cP"),),
    "KN": (_means("kN"),),
    "Kn": (_means("kN"),),
    "kn": (_means("knot", "kn is taken as the knot"), _fallback("kN")),
    "deg": (_means("°"), _other("°C"), _other("°F")),
    "gal": _GALLON,
    "gallon": _GALLON,
    "gallons": _GALLON,
}
# Pint takes a standard litre per minute as a power: one atmosphere times that flow.
_STANDARD = "this is the volume that the gas would have at standard conditions"
for _spellings, _flow in (("slpm slm", "lpm"), ("sccm", "cc_per_min"), ("scfm", "cfm")):
    for _symbol in (*_spellings.split(), *_spellings.upper().split()):
        _SEVERAL[_symbol] = (_means(_flow, _STANDARD),)
_SEVERAL["°"] = _SEVERAL["degrees"] = _SEVERAL["deg"]

# Words with no usual meaning: the rest of the unit must decide, or else the user.
_OPEN: dict[str, tuple[str, ...]] = {
    "C": ("°C", "coulomb"),
    "F": ("°F", "farad"),
    "G": ("gauss", "g_n"),
    "D": ("darcy", "debye"),
    "ton": ("t", "short_ton", "long_ton"),
    "tons": ("t", "short_ton", "long_ton"),
    "kt": ("knot", "kt"),
    "m_Pa": ("mPa", "MPa", "m Pa"),
    "m_N": ("mN", "MN", "m N"),
    "cps": ("cP", "Hz"),
    "fps": ("Hz", "ft_per_s"),
    "NM": ("N m", "nm", "nmi"),
}
SYMBOLS["ft_per_s"] = Symbol("ft_per_s", "foot/second")

_FOLDED: dict[str, list[str]] = {}
for _symbol in [*SYMBOLS, *_SEVERAL]:
    _FOLDED.setdefault(_symbol.lower(), []).append(_symbol)

# What can follow another symbol with nothing between: the K of kgK, the s of Pas.
_TAILS = ("mol", "lbf", "lbm", "min", "sec", "kg", "cm", "mm", "ft", "in", "hr", "°C", "°F", "Pa",
          "m", "s", "K", "h", "g", "L", "N", "W", "V", "A", "J")  # fmt: skip
_LOOSE_TAILS = {"C": "°C", "F": "°F", "k": "K", "l": "L", "lb": "lb", "S": "s"}
_RARE_HEADS = frozenset('adyrtlRPMH"″′°%')


def _case_folded(word: str) -> list[str]:
    """The symbols that a word in the wrong case may be. The M of Mpa is kept as mega."""
    found = _FOLDED.get(word.lower(), [])
    if len(found) > 1 and not word.islower() and not word.isupper():
        found = [symbol for symbol in found if symbol[0] == word[0]] or found
    distinct = {SYMBOLS[s].definition if s in SYMBOLS else s: s for s in reversed(found)}
    return list(distinct.values())[::-1]


def _splits(word: str, depth: int = 2) -> list[list[str]]:
    found = []
    for tail in (*_TAILS, *_LOOSE_TAILS):
        head = word.removesuffix(tail)
        if head == word or not head:
            continue
        tails = ["lbf", "lbm"] if tail == "lb" else [_LOOSE_TAILS.get(tail, tail)]
        heads = [head] if head in SYMBOLS or len(head) == 1 else _case_folded(head)[:1]
        heads = ["lbm", "lbf"] if head == "lb" else heads
        found += [[h, t] for h in heads for t in tails if h in SYMBOLS and h not in _RARE_HEADS]
        if depth > 1:
            found += [[*parts, t] for parts in _splits(head, depth - 1) for t in tails]
    return sorted(found, key=len)


@lru_cache(maxsize=4096)
def meanings(word: str) -> tuple[tuple[Meaning, ...], bool]:
    """The meanings of a word, and whether none of them is the usual one."""
    if word in _OPEN or word in ("c", "f"):
        return tuple(_means(each) for each in _OPEN.get(word) or _OPEN[word.upper()]), True
    if word in _SEVERAL:
        return _SEVERAL[word], False
    if word in SYMBOLS:
        return (_means(word),), False
    products = tuple(_fallback(" ".join(parts)) for parts in _splits(word)[:4])
    # Nm and Ns are products, not nm and ns with a capital.
    folded = [] if products and word[0] == "N" and word[1:].islower() else _case_folded(word)
    if len(folded) > 1:
        return tuple(meanings(each)[0][0] for each in folded), True
    if folded:
        return meanings(folded[0])[0] + products, False
    name = pint_name(word) or (pint_name(word.lower()) if len(word) > 3 else None)
    if name:
        return (Meaning((Symbol(name, name),)),), False
    return products, False
