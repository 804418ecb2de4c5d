"""The listed words of a unit, and what each can mean, the usual meaning first."""

from dataclasses import dataclass, replace
from fractions import Fraction

from .spellings import trades, translations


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
    A `guess` comes from parting letters or changing their case, and needs something to bear it out.
    """

    symbols: tuple[Symbol, ...]
    note: str = ""
    wins: tuple[str, ...] = ()
    ties: tuple[str, ...] = ()
    fallback: bool = False
    whole_power: bool = False
    guess: bool = False

    def powers(self, written: Fraction, side: Fraction) -> list[tuple[Symbol, Fraction]]:
        """`side` is the power of the whole word: -1 after a slash."""
        first = written if self.whole_power else Fraction(1)
        leading = [(symbol, first * side) for symbol in self.symbols[:-1]]
        return [*leading, (self.symbols[-1], written * side)]


PREFIXES = dict(
    zip(
        "fpnμmcdhkMGTP",
        "femto pico nano micro milli centi deci hecto kilo mega giga tera peta".split(),  # noqa: SIM905
        strict=True,
    )
)

# Only the prefixes in real use, which leaves "Tm", "hs" and the like free to be products.
PREFIXED = {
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
for _symbol, (_name, _prefixes) in PREFIXED.items():
    SYMBOLS[_symbol] = Symbol(_symbol, _name)
    for _prefix in _prefixes:
        SYMBOLS[_prefix + _symbol] = Symbol(_prefix + _symbol, PREFIXES[_prefix] + _name)
        if _prefix == "μ":
            SYMBOLS["u" + _symbol] = SYMBOLS["μ" + _symbol]
for _name, _spellings in _PLAIN.items():
    for _symbol in _spellings.split():
        SYMBOLS[_symbol] = Symbol(_spellings.split()[0], _name)

UNPREFIXED = frozenset(word for each in _PLAIN.values() for word in each.split())

REVOLUTIONS = frozenset({"rev", "rpm", "krpm", "rps"})
ANGLES = frozenset({"rad", "mrad", "μrad", "°", "radian"})


def means(words: str, note: str = "") -> Meaning:
    return Meaning(tuple(SYMBOLS[word] for word in words.split()), note)


def _other(
    words: str, wins: tuple[str, ...] = (), ties: tuple[str, ...] = (), note: str = ""
) -> Meaning:
    return replace(means(words, note), wins=wins, ties=ties)


def _fallback(words: str, note: str = "") -> Meaning:
    return replace(means(words, note), fallback=True)


_CONDUCTIVITY = ("thermal conductivity", "surface tension per degree", "thermal expansion")
_FORCE_WINS = ("pressure or stress", "energy or torque", "dynamic viscosity", "bending stiffness")
_POUND = (
    means("lbm", "lb is taken as a mass; the force is lbf"),
    _other("lbf", _FORCE_WINS, ("surface tension or stiffness", "power"), "lb is taken as a force"),
)
_MILLIKELVIN = (
    means("mK"),
    _other("m K", _CONDUCTIVITY, ("thermal resistivity",)),
    replace(_other("m K", _CONDUCTIVITY[:2]), whole_power=True),
)
_ASTRONOMICAL = (means("AU", "this is the astronomical unit, not an arbitrary one"),)
_GALLON = (means("US_gal", "gal is taken as the US gallon; the imperial one is UK_gal"),)

# Words with more than one meaning.
SEVERAL: dict[str, tuple[Meaning, ...]] = {
    "mK": _MILLIKELVIN,
    "mC": (means("mC"), _other("m °C", _CONDUCTIVITY)),
    "mk": _MILLIKELVIN,
    "MK": _MILLIKELVIN,
    "ms": (means("ms"), _other("m s", ("dynamic viscosity", "velocity", "acceleration"))),
    "Km": (means("km"), _other("K m", _CONDUCTIVITY[:1], ("thermal resistivity",))),
    "lb": _POUND,
    "lbs": _POUND,
    "pound": _POUND,
    "pounds": _POUND,
    "oz": (Meaning((Symbol("oz", "ounce"),)), _other("ozf", _FORCE_WINS)),
    "g": (means("g"), _other("g_n"), _other("gf")),
    "kg": (means("kg"), _other("kgf")),
    "M": (means("M"), replace(_fallback("m", "M is taken as metre"), ties=("velocity",))),
    "S": (means("S"), replace(_fallback("s", "S is taken as second"), ties=("velocity",))),
    "H": (means("H"), _fallback("h", "H is taken as hour")),
    "T": (means("T"), _fallback("t", "T is taken as tonne")),
    "AU": _ASTRONOMICAL,
    "au": _ASTRONOMICAL,
    "rads": (means("rad"),),
    "KG": (means("kg"),),
    "Kg": (means("kg"),),
    "MM": (means("mm"),),
    "MS": (means("MS"), _other("ms")),
    "PA": (means("Pa"),),
    "pa": (means("Pa"),),
    "cp": (means("cP"),),
    "KN": (means("kN"),),
    "Kn": (means("kN"),),
    "kn": (means("knot", "kn is taken as the knot"), _fallback("kN")),
    "deg": (means("°"), _other("°C"), _other("°F")),
    "gal": _GALLON,
    "gallon": _GALLON,
    "gallons": _GALLON,
}
# Pint takes a standard litre per minute as a power: one atmosphere times that flow.
_STANDARD = "this is the volume that the gas would have at standard conditions"
for _spellings, _flow in (("slpm slm", "lpm"), ("sccm", "cc_per_min"), ("scfm", "cfm")):
    for _symbol in (*_spellings.split(), *_spellings.upper().split()):
        SEVERAL[_symbol] = (means(_flow, _STANDARD),)
SEVERAL["°"] = SEVERAL["degrees"] = SEVERAL["deg"]

# Words with no usual meaning: the rest of the unit must decide, or else the user.
OPEN: dict[str, tuple[str, ...]] = {
    "C": ("°C", "coulomb"),
    "F": ("°F", "farad"),
    "G": ("gauss", "g_n"),
    "D": ("darcy", "debye"),
    "ton": ("t", "short_ton", "long_ton"),
    "tons": ("t", "short_ton", "long_ton"),
    "kt": ("knot", "kilotonne", "kt_TNT"),
    "Mm": ("mm", "Mm"),
    "Ml": ("mL", "ML"),
    "m_Pa": ("mPa", "MPa", "m Pa"),
    "m_N": ("mN", "MN", "m N"),
    "cps": ("cP", "Hz"),
    "fps": ("Hz", "ft_per_s"),
    "NM": ("N m", "nm", "nmi"),
}
SYMBOLS["ft_per_s"] = Symbol("ft_per_s", "foot/second")

# The words above are common enough to be known in the wrong case, before any of those below.
GENERAL = (*SYMBOLS, *SEVERAL)

# Words that are a guess even as they are written.
DOUBTFUL: dict[str, tuple[Meaning, ...]] = {}
for _each in (*trades(), *translations()):
    if _each.definition:
        SYMBOLS.setdefault(_each.symbol, Symbol(_each.symbol, _each.definition))
    _usual = replace(means(_each.symbol), note=_each.note)
    _found = (_usual,) if _each.definition else SEVERAL.get(_each.symbol, (_usual,))[:1]
    if _each.doubtful:
        DOUBTFUL[_each.word] = (*DOUBTFUL.get(_each.word, ()), replace(_found[0], guess=True))
    elif _each.word not in GENERAL:
        SEVERAL[_each.word] = SEVERAL["deg"] if _each.symbol == "deg" else _found
