"""From the text of a unit to its dimension and its size in SI."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from typing import Literal

from ..base.dimension import Dimension
from .constants import CONSTANTS
from .grammar import MAX_LENGTH, Term, UnitError, parse, plain_characters
from .quantities import quantity_name, unit_text
from .registry import measure
from .symbols import ANGLES, REVOLUTIONS, Meaning, Symbol
from .words import first_meanings, lookalikes, meanings

_ATMOSPHERE = 101325.0
_ZEROS = {"°C": 273.15, "°F": 459.67 * 5 / 9}
# Spelled out, these raise no question when a choice is read again.
_SPELLED = {
    "mK": "millikelvin", "M": "molar", "kg": "kilogram", "km": "kilometer", "S": "siemens",
    "Mm": "megameter", "Mg": "megagram", "kt": "kilotonne", "mC": "millicoulomb",
}  # fmt: skip
# 10³ without its superscript.
_LOST_POWER = re.compile(r"(?:[x*] ?)?10([2-9]|1\d)(?![\d.,^eE]) ?(.*)")
_MOST_READINGS = 64
_OFTEN_MILLI = (
    "dynamic viscosity", "surface tension or stiffness", "electrical conductivity",
    "heat flux or intensity",
)  # fmt: skip
_NO_UNIT = re.compile(
    r"-*|/|\(-?\)|none|no units?|unitless|dimensionless|non-?dim(?:ensional|\.)?|dimless|n\.?d\.?"
    r"|ratio|fraction|frac|number|#|n/a|adim\.?",
    re.IGNORECASE,
)
_LEVEL = re.compile(r"dB(?:[AaBCcmiVWZ]|FS|μV|uV)?(?: ?\(\w+\)| SPL| re .*)?|pH|pOH|pKa|Np|mag|dex")
_GAUGE = re.compile(r"(psi|m?bar|[kM]?Pa)(?:[ _-]?g|,? ?gau?ge| ?\((?:g|gau?ge)\))|(bar)ü", re.I)
_ABSOLUTE = re.compile(r"(psi|m?bar|[kM]?Pa)(?:,? ?abs\.?| ?\((?:a|abs)\))", re.IGNORECASE)
_NUMBER = re.compile(
    r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eEdD]([-+]?\d+)|\s*[x*·]\s*10\^\(?([-+]?\d+)\)?)?"
)

Declared = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Unit:
    """SI value = value × `factor` + `offset`.

    `symbols` is the reading, written with its powers and brackets. `scale` is "level" for dB or pH,
    "gauge" for a pressure above the atmosphere's, and "degrees" for a lone °C or °F. `turn`
    says what a rate of rotation counts. `note` is a judgement that the user should hear of.
    `guessed` says that letters were parted, or their case changed, to give a common quantity.
    """

    text: str
    dimension: Dimension
    factor: float = 1.0
    offset: float = 0.0
    symbols: str = "1"
    scale: Literal["ratio", "degrees", "gauge", "level"] = "ratio"
    turn: Literal["revolution", "radian", "hertz"] | None = None
    note: str = ""
    guessed: bool = False

    @property
    def words(self) -> str:
        """For example "W/mK: thermal conductivity, W/(m·K)"."""
        if self.scale == "level":
            return f"{self.text}: a level, on a logarithmic scale"
        parts = [quantity_name(self.dimension) or str(self.dimension)]
        if self.scale == "degrees":
            parts = ["absolute temperature" if self.offset else "temperature difference"]
        if self.symbols not in (self.text, "1"):
            parts.append(self.symbols)
        return f"{self.text}: {', '.join(parts)}"

    def as_difference(self) -> "Unit":
        return replace(self, offset=0.0) if self.scale == "degrees" else self


@dataclass(frozen=True)
class _Reading:
    unit: Unit
    picks: tuple[Meaning, ...]
    unusual: tuple[Meaning, ...]

    @property
    def name(self) -> str | None:
        return quantity_name(self.unit.dimension)


def read_unit(
    text: str, *, declared: Mapping[str, str] | None = None, expect: Dimension | None = None
) -> Unit:
    """Read a unit, or raise `UnitError`, which lists the readings of an ambiguous one.

    `declared` maps words such as "USD" to base dimensions of the user's own. Where the dimension
    is known from elsewhere, `expect` picks among the readings; it is not checked.
    """
    return _read(text.strip(), tuple(sorted((declared or {}).items())), expect)


def unit_or_none(text: str) -> Unit | None:
    """As `read_unit`, with None for a unit that is unknown or ambiguous."""
    try:
        return read_unit(text)
    except UnitError:
        return None


@lru_cache(maxsize=4096)
def _read(text: str, declared: Declared, expect: Dimension | None) -> Unit:
    plain = plain_characters(text[: MAX_LENGTH + 1])
    if len(text) <= MAX_LENGTH:
        if _NO_UNIT.fullmatch(plain):
            return Unit(text or "1", Dimension())
        if _LEVEL.fullmatch(plain):
            return Unit(text, Dimension(), scale="level")
        if match := _GAUGE.fullmatch(plain):
            return replace(_read(match[1] or match[2], (), None), text=text, scale="gauge")
        if match := _ABSOLUTE.fullmatch(plain):
            return replace(_read(match[1], (), None), text=text)
        if match := re.fullmatch(r"([^+]+)\+ ?atm", plain):
            unit = _read(match[1].strip(), (), None)
            if quantity_name(unit.dimension) == "pressure or stress":
                return replace(unit, text=text, offset=_ATMOSPHERE, symbols=f"{unit.symbols}+atm")
        if match := _LOST_POWER.fullmatch(plain):
            return _with_lost_power(text, match[1], match[2], declared, expect)
    scale, terms = parse(text)
    readings, is_open = _readings(text, scale, terms, dict(declared))
    fitting = [reading for reading in readings if reading.unit.dimension == expect]
    if fitting and (len(fitting) == 1 or not is_open):
        chosen = fitting[0]
    else:
        chosen = _choose(text, terms, fitting or readings, is_open)
    _check_capital(text, terms, chosen)
    if any(pick.guess for pick in chosen.picks):
        _check_guess(text, chosen, readings, bool(fitting) or _is_compound(terms))
        return replace(chosen.unit, guessed=True)
    return chosen.unit


def _check_capital(text: str, terms: list[Term], chosen: _Reading) -> None:
    """Mpa.s and Mn/m may be mPa.s and mN/m, with the first letter made a capital."""
    symbols = chosen.unit.symbols
    is_recased = bool(terms) and terms[0].word.istitle() and not symbols.startswith(terms[0].word)
    if is_recased and symbols[0] == "M" and chosen.name in _OFTEN_MILLI:
        ways = ("m" + symbols[1:], symbols)
        message = f"The unit '{text}' can mean {ways[0]} or {ways[1]}. Say which."
        raise UnitError(message, tuple((each, each) for each in ways))


def _with_lost_power(
    text: str, power: str, rest: str, declared: Declared, expect: Dimension | None
) -> Unit:
    unit = _read(f"1e{power} {rest}".strip(), declared, expect)
    if unit.dimension == expect and unit.scale == "ratio":
        note = f"10{power} is taken as 10^{power}, which has lost its superscript"
        return replace(unit, text=text, note=note)
    ways = (unit.symbols, f"10{power}.0 {rest}".strip())
    labels = (f"10^{power} {rest}".strip(), f"10{power} {rest}".strip())
    raise UnitError(
        f"In the unit '{text}', 10{power} may be 10^{power} without its superscript. Say which.",
        tuple(zip(labels, ways, strict=True)),
        guess=True,
    )


def _check_guess(text: str, chosen: _Reading, readings: list[_Reading], borne_out: bool) -> None:
    """A guess must give a common quantity, in one size, and not from a lone word."""
    guesses = [each for each in readings if all(p.guess or p in chosen.picks for p in each.picks)]
    sizes = {each.unit.factor for each in guesses if each.unit.dimension == chosen.unit.dimension}
    is_common = chosen.name or any(c.dimension == chosen.unit.dimension for c in CONSTANTS.values())
    if not (borne_out and is_common and len(sizes) == 1):
        common = [each for each in guesses if each.name]
        choices = _ambiguous(text, common or [chosen]).alternatives
        listed = " or ".join(label for label, _ in choices)
        message = f"'{text}' is not a sure spelling of a unit. It may be {listed}. Say what it is."
        raise UnitError(message, choices, guess=True)


def _is_compound(terms: list[Term]) -> bool:
    return len(terms) > 1 or any(term.written * term.side != 1 for term in terms)


def _readings(
    text: str, scale: float, terms: list[Term], declared: dict[str, str]
) -> tuple[list[_Reading], bool]:
    """Every reading, the usual one first, and whether some word has no usual meaning."""
    options, is_open = [], False
    for term in terms:
        own = _declared_word(term.word, declared)
        found, undecided = ((Meaning((Symbol(own, ""),)),), False) if own else meanings(term.word)
        if term is terms[0] and term.written < 0 and not own:
            found = first_meanings(term.word) or found
        if not found:
            raise _unknown(text, term.word)
        options.append(found)
        is_open |= undecided
    readings = []
    for picks in islice(product(*options), _MOST_READINGS):
        unusual = tuple(p for p, each in zip(picks, options, strict=True) if p is not each[0])
        readings.append(_Reading(_unit(text, scale, terms, picks, declared), picks, unusual))
    return readings, is_open


def _declared_word(word: str, declared: dict[str, str]) -> str | None:
    spellings = [word, word + "s", word.removesuffix("s")] if len(word) > 2 else [word]
    return next((each for each in spellings if each in declared), None)


def _unknown(text: str, word: str) -> UnitError:
    part = "" if word == text else f" in '{text}'"
    return UnitError(
        f"'{word}'{part} is not a known unit. Correct it, or declare it as a new base dimension.",
        unknown=word,
        text=text,
    )


def _unit(
    text: str, scale: float, terms: list[Term], picks: tuple[Meaning, ...], own: dict[str, str]
) -> Unit:
    powers = [
        pair
        for term, pick in zip(terms, picks, strict=True)
        for pair in pick.powers(term.written, term.side)
    ]
    factor, dimension = scale, Dimension()
    try:
        for symbol, power in powers:
            if symbol.shown in own and not symbol.definition:
                dimension *= Dimension.of({own[symbol.shown]: power})
            else:
                size, base = measure(symbol.definition)
                factor *= size ** float(power)
                dimension *= base**power
    except OverflowError:
        factor = math.inf
    if not 1e-100 < factor < 1e100:
        raise UnitError(f"The size of the unit '{text}' is zero or out of range. Correct it.")
    shown = [(symbol.shown, power) for symbol, power in powers]
    symbols = unit_text(shown, "·")
    if scale != 1:
        symbols = f"{scale:.12g} {symbols}" if shown else f"{scale:.12g}"
    lone = shown[0][0] if len(shown) == 1 and shown[0][1] == 1 else ""
    notes = [pick.note for pick in picks if pick.note]
    if any(t.word == "ms" and t.written < 0 for t in terms) and "ms" not in dict(shown):
        notes.append("ms is taken as metre and second, not as millisecond")
    return Unit(
        text,
        dimension,
        float(f"{factor:.15g}"),
        _ZEROS.get(lone, 0.0),
        symbols,
        "degrees" if lone in _ZEROS else "ratio",
        _turn(shown),
        "; ".join(dict.fromkeys(notes)),
    )


def _turn(shown: list[tuple[str, Fraction]]) -> Literal["revolution", "radian", "hertz"] | None:
    above = {symbol for symbol, power in shown if power == 1}
    if above & REVOLUTIONS:
        return "revolution"
    if above & ANGLES:
        return "radian"
    return "hertz" if any(symbol.endswith(("Hz", "hertz")) for symbol in above) else None


def _choose(text: str, terms: list[Term], readings: list[_Reading], is_open: bool) -> _Reading:
    usual, compound = readings[0], _is_compound(terms)
    common = [reading for reading in readings if reading.name]
    if is_open:
        words = {term.word for term in terms}
        if words in ({"F", "m"}, {"F", "cm"}):
            return readings[-1]  # °F does not go with metres.
        if compound and len(common) == 1:
            return common[0]
        raise _ambiguous(text, (compound and common) or readings)
    if re.fullmatch(r"kg/[cm]m\^2", usual.unit.symbols):
        raise _ambiguous(text, readings)
    if re.fullmatch(r"Mg/(?:d?[Ll]|k?g)", text):
        raise _ambiguous(text, [_readings(text, 1.0, parse("m" + text[1:])[1], {})[0][0], usual])
    if compound and text.isupper():  # Typed in capitals: M/S.
        for reading in reversed(common):
            if len(reading.unusual) > 1 and all(pick.fallback for pick in reading.unusual):
                return reading
    for reading in readings[1:]:
        changed = reading.unusual
        if all(reading.name in pick.wins for pick in changed) and _idiom(reading, terms):
            return reading
        if all(reading.name in pick.ties for pick in changed):
            raise _ambiguous(text, [usual, reading])
    if usual.name:
        return usual
    for reading in common:
        if all(pick.fallback for pick in reading.unusual):
            return reading
    if not compound and terms and usual.picks[0].fallback and len(usual.picks[0].symbols) > 1:
        raise _unknown(text, terms[0].word)
    return usual


def _idiom(reading: _Reading, terms: list[Term]) -> bool:
    """Whether to part ms or mK. "1/mK" and "m2/ms" mean what they say; "μm/mK" does not."""
    if reading.name == "thermal expansion":
        return len(terms) > 1
    return reading.name not in ("velocity", "acceleration") or len(terms) == 1


def _ambiguous(text: str, readings: list[_Reading]) -> UnitError:
    def spelled(reading: _Reading) -> str:
        return re.sub(r"\w+", lambda word: _SPELLED.get(word[0], word[0]), reading.unit.symbols)

    units = {spelled(reading): reading.name or reading.unit.dimension for reading in readings}
    choices = tuple((f"{symbols} ({name})", symbols) for symbols, name in list(units.items())[:4])
    listed = " or ".join(label for label, _ in choices)
    return UnitError(f"The unit '{text}' can mean {listed}. Say which.", choices)


def split_quantity(text: str) -> tuple[float, str]:
    """The number at the start of a text, and the rest."""
    plain = plain_characters(text[: 2 * MAX_LENGTH])
    if re.match(r"[-+]?[1-9]\d{0,2},\d{3}(?!\d)", plain):
        raise UnitError(
            f"The comma in '{plain}' may mark decimals or thousands. Write the number with a "
            "decimal point and no separator."
        )
    plain = re.sub(r"^([-+]?\d+),(?=\d)", r"\1.", plain)
    plain = re.sub(r"^([-+]?)10\^", r"\g<1>1*10^", plain)
    match = _NUMBER.match(plain)
    value = float(f"{match[1]}e{match[2] or match[3] or 0}") if match else math.nan
    rest = plain[match.end() :].strip() if match else ""
    # A second number would be read as a scale: "1 000 m" is not one times 000 m.
    if not math.isfinite(value) or re.match(r"(?!1\s*(?:/\s*\D|$))[\d.,]|/\s*\d", rest):
        raise UnitError(f"'{text[:40]}' is not a number with a unit. Write it like 9.81 m/s^2.")
    return value, re.sub(r"^\(([^()]+)\)$", r"\1", rest)


def read_quantity(
    text: str, *, declared: Mapping[str, str] | None = None, expect: Dimension | None = None
) -> tuple[float, Unit | None]:
    """A number as it is written, and its unit if it has one: "20 cm/s"."""
    value, rest = split_quantity(text)
    return value, read_unit(rest, declared=declared, expect=expect) if rest else None


def reading_with(text: str, dimension: Dimension) -> Unit | None:
    """The reading of a unit that has this dimension, however unusual, if there is one."""
    try:
        unit = read_unit(text, expect=dimension)
    except UnitError as error:
        units = (read_unit(symbols) for _, symbols in error.alternatives)
        return next((unit for unit in units if unit.dimension == dimension), None)
    return unit if unit.dimension == dimension else None


def lookalike_with(text: str, dimension: Dimension) -> Unit | None:
    """As `reading_with`, or else a unit for which one word may be a slip, as nm is for N m."""
    words = re.finditer(r"[^\W\d]+", text)
    slips = (
        text[: word.start()] + other + text[word.end() :]
        for word in words
        for other in lookalikes(word[0])
    )
    return next(filter(None, (reading_with(each, dimension) for each in (text, *slips))), None)
