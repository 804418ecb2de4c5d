"""The one place that calls Pint. It is loaded on first use, since that takes half a second."""

from fractions import Fraction
from functools import cache, lru_cache
from threading import Lock
from typing import Any

from ..base.dimension import Dimension

# Pint fills its own caches as it looks units up, and does not guard them.
_LOCK = Lock()
_LABELS = {"substance": "amount", "luminosity": "luminous"}

# Words that Pint defines, but that mean something else in a table, or are no ratio scale.
_UNWANTED = frozenset(
    """are bag baud biot bit byte chain count decade decibel decibelmicrowatt decibelmilliwatt
    decibelwatt degree_Reaumur eon fifth gamma gamma_mass grade hand lambda link ln10 mil neper
    number_english number_meter octave particle pi pica pixel point quarter rads rhe rod shake
    shot sound_pressure_level ton turn zeta eulers_number degree_Celsius degree_Fahrenheit
    revolutions_per_minute revolutions_per_second
    standard_liter_per_minute""".split()  # noqa: SIM905
)
_SPELLED_PREFIXES = ("pico", "nano", "micro", "milli", "centi", "deci", "hecto", "kilo", "mega",
                     "giga", "tera", "peta")  # fmt: skip


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=2048)
def measure(definition: str) -> tuple[float, Dimension]:
    """The SI size and the dimension of one of our own definitions, never of a user's text."""
    if not definition:
        return 1.0, Dimension()
    with _LOCK:
        quantity = _registry().Quantity(definition).to_base_units()
        powers = dict(quantity.dimensionality)
    labelled = {
        _LABELS.get(label.strip("[]"), label.strip("[]")): Fraction(power).limit_denominator(12)
        for label, power in powers.items()
    }
    # Rounded, so that 1 mm is 0.001 m to the last bit whichever way Pint multiplied.
    return float(f"{quantity.magnitude:.15g}"), Dimension.of(labelled)


@lru_cache(maxsize=2048)
def pint_name(word: str) -> str | None:
    """Pint's name for a rarer or spelled-out unit, such as "furlong" or "kilopascals"."""
    if len(word) < 3 or not word.isidentifier():
        return None
    with _LOCK:
        found = _registry().parse_unit_name(word)
    for prefix, name, _ in found:
        # A one-letter prefix would make units of ordinary words: "peak", "mass", "drag".
        spelled = not prefix or (prefix in _SPELLED_PREFIXES and word.startswith(prefix))
        plural_symbol = word.endswith("s") and not word.endswith(name + "s")
        if not spelled or plural_symbol or name in _UNWANTED or "constant" in name:
            continue
        # Pint gives the Gaussian units half powers of mass, which do not mix with SI.
        if all(power.denominator == 1 for _, power in measure(prefix + name)[1].powers):
            return str(prefix + name)
    return None
