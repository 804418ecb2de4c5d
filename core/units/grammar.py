"""The shape of a unit: a scale, and words with their powers."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction

from ..errors import Choice, InputError
from .symbols import GENERAL

MAX_LENGTH = 100
MAX_NESTING = 5
MAX_POWER = 12

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᐟ", "0123456789-+/")
_CHARACTERS = str.maketrans("−–—‐‑⋅∙•×∗⁄∕º˚{}[]∆", "-----*****//°°()()Δ")
_AMOUNT_OF = r"(?:[kmnμu]?g|t|lbs?|[mμu]?[lL]|[kmnμu]?mol)"
_SUBSTANCES = (
    r"(?:CO2(?:-?(?:eq?|C))?|O2|H2O|H2|N2O|N2|CH4|CaCO3|P2O5|K2O|(?:NO3|NO2|NH4|NH3|PO4)(?:-[NP])?"
    r"|SO4|SO2|NaCl|KOH|COD|BOD5?|TSS|VSS|VS|TS|[dD][wW]|[fF][wW]|DM|DCW|Chl|cat|protein|soil|air"
    r"|dry(?: air)?)"
)
_REWRITES = tuple(
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"\$(.+?)\$", r"\1"),
        (r"<sup>([^<>]*)</sup>", r"^(\1)"),
        (r"</?(?:sub|i|em)>", ""),
        (r"\b([MRL])_?\(?(?:☉|⊙|\\odot)\)?", r"\1sun"),
        (r"\b([MR])_?\(?(?:⊕|\\oplus)\)?", r"\1earth"),
        (r"(?:°|\b(?:град|grad|degrés?)\.?) ?(?:[CС](?:elsius)?|Цельсия)\b", "°C"),
        (r"\bмм ?рт\.? ?ст\b\.?", "mm_Hg"),
        (r"\b(м|мм) ?вод\.? ?ст\b\.?", lambda match: "m" * len(match[1]) + "_water"),
        (r"\bл\. ?с\b\.?", "metric_hp"),
        (r"(?:\bкв\. ?|平方)(?!每)([^\W\d每]+)", r"\1^2"),
        (r"(?:\bкуб\. ?|立方)(?!每)([^\W\d每]+)", r"\1^3"),
        ("每", "/"),
        (r"(?-i:^U)(?=/ ?min$)", "rev"),
        (r"(?<=Ω)/(?:sq(?:uare)?\.?|□)$|(?<=ohm)s?(?:/| per )(?:sq(?:uare)?\.?|□)$", ""),
        (r"(?<=[VA])[ _](?:rms|dc|ac|eff)\b", ""),
        (r"\b(?:ac|acre)[ .*·-]?(?:ft|feet|foot)\b", "acre_ft"),
        (r"(?-i:\b[kK](?=[-·](?:ft|in)\b)|\bk(?=[ */](?:ft|in))|(?:(?<=ft-)|(?<=in-))k\b)", "kip"),
        (r"\b(kg|lb|g)[ -]mol(?:es?)?(?=$|[/)]| [^\W\d]| °)", r"\1mol"),
        # What is weighed or counted, as in "kg N/ha" and "mL O2/h".
        (rf"(?-i:\b({_AMOUNT_OF})[ _-]?{_SUBSTANCES})(?=$|[ /)])", r"\1"),
        (rf"(?-i:^({_AMOUNT_OF})[ _-]?(?:[NPC]|[KS](?= ?/?(?:ha|[lL]|kg)\b)))"
         r"(?= ?/| \w+(?:-\d|\^\(?-))", r"\1"),
        (r"(?<=\bm) ?a\.?s\.?l\.?$", ""),
        (r"\^?\(?\\circ\)?", "°"),
        (r"\\mu\s*", "μ"),
        (r"\\cdot|\\,", " "),
        (r"\\(?:mathrm|text|rm)|\\(?=%)", ""),
        (r"(?:°|\bdeg(?:rees?|\.)?)[ _]*(?:(C)(?:elsius)?|(F)(?:ahrenheit)?|(K)(?:elvin)?|(R))\b",
         lambda match: "°" + "".join(match.groups("")).upper()),
        (r"(?-i:\bo([CF]))\b", r"°\1"),
        (r"\b(mm|cm|m|in|ft)(?:ch|ches)?[ .]*(?:of )?"
         r"(?:H2[O0]|w\.?[cg]\b\.?|water|(?-i:WS)\b|Aq\b)",
         lambda match: match[1].lower() + "_water"),
        (r"\b(mm|cm|in)[ .]*Hg", lambda match: match[1].lower() + "_Hg"),
        (r"\b(?:[uμ]m|microns?)[ .]*Hg", "μm_Hg"),
        (r"\b(?:wt|vol|mol|at|mass|weight|w/w|v/v|Gew|Masse|Ma|масс?|об)[ .-]*%", "%"),
        (r"%[ (]*(?:wt|vol|mol|mass|massique|w/w|v/v|RH|rF|масс?|об)\b[.)]*", "%"),
        (r"(?-i:\b[NSs](c?m))(?=\^?\(?3(?!\d))", r"\1"),
        (r"\b(?:square|sq(?!rt)\.?) *([a-z]+)", r"\1^2"),
        (r"\b(?:cu\. *|cu +|cubic +)([a-z]+)", r"\1^3"),
        (r" +squared\b", "^2"),
        (r" +cubed\b", "^3"),
        (r"\bper\b", "/"),
        (r"^m Pa\b", "m_Pa"),  # A stray space after a prefix.
        (r"(?-i:^M N)\b", "m_N"),
        (r"^(?:a\. ?u|arb\.?(?: ?u(?:nits?)?)?)\.?$", "arb"),
        (r"^kgs(?=/|$)", "kg"),
        (r"\bfl\.? ?oz\b", "fluid_ounce"),
        (r"(?<=[^\W\d])\.$", ""),
    )
)  # fmt: skip

_WORD = re.compile(r"(?:[^\W\d]|°)+|[%‰$€£¥₹\"″′]")
_SCALE = re.compile(
    r"(?:x\s*)?(?:(?P<mantissa>\d+(?:\.\d+)?)\s*[x*]\s*)?10\s*(?:\^\s*|(?=[-+]\d))"
    r"(?:\((?P<wrapped>[-+]?\d+)\)|(?P<exponent>[-+]?\d+))"
    r"|(?:x\s*)?(?P<plain>(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?|[eE][-+]\d+)"
)
_AMOUNT = r"[-+]?\d+(?:\.\d+)?"
_POWER = re.compile(
    rf"\s*\^\s*\(\s*({_AMOUNT}(?:/\d+)?)\s*\)"
    rf"|(?:\s*\^\s*|\s+(?=-\d))?({_AMOUNT}(?:/[2-4](?![\w.]))?)"
)
_TIMES = re.compile(r"\s*[*.·]\s*|\s*-\s*(?=[^\W\d]|°)|\s+x\s+|\s*")


class UnitError(InputError):
    """`alternatives` are (label, unit) pairs to choose from. `unknown` is a word not understood.

    `guess` says that the alternatives are guesses, which a column's name may bear out.
    `text` is the whole unit in which the `unknown` word stands.
    """

    def __init__(
        self,
        message: str,
        alternatives: tuple[tuple[str, str], ...] = (),
        unknown: str = "",
        guess: bool = False,
        text: str = "",
    ) -> None:
        super().__init__(message)
        self.alternatives = alternatives
        self.unknown = unknown
        self.guess = guess
        self.text = text

    def choices_for(self, name: str, label: str = "") -> tuple[Choice, ...]:
        """The ways out, for the column `name`. `label` names the dimension of an unknown word."""
        if self.unknown:
            words = f"Count {self.unknown} as a base dimension of its own"
            own = Choice(words, "base_dimensions", self.unknown, label or self.unknown)
            near = get_close_matches(self.unknown, GENERAL, n=1, cutoff=0.85)
            if not near or self.unknown not in self.text:
                return (own,)
            corrected = self.text.replace(self.unknown, near[0])
            return Choice(f"{name} is in {corrected}", "units", name, corrected), own
        return tuple(
            Choice(f"{name} is in {words}", "units", name, text)
            for words, text in self.alternatives
        )


@dataclass(frozen=True)
class Term:
    """`written` is the power after the word; `side` comes from slashes and brackets around it."""

    word: str
    written: Fraction
    side: Fraction


def is_word(text: str) -> bool:
    """Whether the text could stand in a unit as one symbol."""
    return len(text) <= 40 and bool(_WORD.fullmatch(text))


def plain_characters(text: str) -> str:
    """With superscripts as powers, and one form of each minus, times, slash and bracket."""
    text = re.sub(
        "[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+(?:[ᐟ/][²³⁴])?", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text
    )
    text = re.sub(r"\^?½", "^(1/2)", text).translate(_CHARACTERS)
    text = unicodedata.normalize("NFKC", text).replace("′′", "″").replace("**", "^")
    return " ".join(text.split())


def parse(text: str) -> tuple[float, list[Term]]:
    """The scale and the terms of a unit."""
    if len(text) > MAX_LENGTH:
        raise UnitError(
            f"The unit '{text[:30]}…' is longer than {MAX_LENGTH} characters. Shorten it."
        )
    plain = plain_characters(text)
    for pattern, replacement in _REWRITES:
        plain = pattern.sub(replacement, plain)
    parser = _Parser(text, plain.strip().removeprefix("*").strip())
    try:
        scale, terms = parser.quotient(0)
    except (OverflowError, ZeroDivisionError):
        raise parser.fault("a number in it is out of range") from None
    if parser.rest:
        raise parser.fault()
    if any(abs(term.written * term.side) > MAX_POWER for term in terms):
        raise parser.fault(f"a power is beyond {MAX_POWER}")
    return scale, terms


class _Parser:
    def __init__(self, text: str, plain: str) -> None:
        self.text = text
        self.rest = plain

    def fault(self, cause: str = "") -> UnitError:
        cause = cause or (f"'{self.rest}' is out of place" if self.rest else "it ends too soon")
        return UnitError(
            f"The unit '{self.text}' cannot be read: {cause}. Write it like kg/m3 or W/(m^2 K)."
        )

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        match = re.match(pattern, self.rest)
        if match:
            self.rest = self.rest[match.end() :]
        return match

    def quotient(self, depth: int) -> tuple[float, list[Term]]:
        if depth > MAX_NESTING:
            raise self.fault(f"its brackets nest more than {MAX_NESTING} deep")
        self.take(r"\s*(?:[#-]\s*(?=/))?")
        scale, terms = (1.0, []) if self.rest.startswith("/") else self.product(depth)
        while self.take(r"\s*/\s*"):
            below, more = self.product(depth)
            scale /= below
            terms += _raised(more, Fraction(-1))
        return scale, terms

    def product(self, depth: int) -> tuple[float, list[Term]]:
        number = self.take(_SCALE)
        scale, terms = (_scale(number), []) if number else self.factor(depth)
        while not re.match(r"\s*(?:[/)]|$)", self.rest):
            self.take(_TIMES)
            # Only the 1 of "1e-6 1/K": any other number here is more likely a slip than a scale.
            if not terms and self.take(r"1(?=\s*/)"):
                continue
            size, more = self.factor(depth)
            scale *= size
            terms += more
        return scale, terms

    def factor(self, depth: int) -> tuple[float, list[Term]]:
        root = Fraction(1, 2) if self.take(r"(?:√|sqrt)\s*") else Fraction(1)
        if self.take(r"\("):
            scale, terms = self.quotient(depth + 1)
            if not self.take(r"\s*\)"):
                raise self.fault("a bracket is not closed")
            power = self.power() * root
            return scale ** float(power), _raised(terms, power)
        word = self.take(_WORD)
        if not word:
            raise self.fault()
        # "MPasqrt(m)" has no space to end its first word.
        if word[0].endswith("sqrt"):
            self.rest = "sqrt" + self.rest
            return 1.0, [Term(word[0][:-4], Fraction(1), root)]
        return 1.0, [Term(word[0], self.power(), root)]

    def power(self) -> Fraction:
        match = self.take(_POWER)
        if not match:
            return Fraction(1)
        above, _, below = (match[1] or match[2]).partition("/")
        power = simple_fraction(Fraction(above) / int(below or 1))
        if not power or abs(power) > MAX_POWER:
            raise self.fault(f"a power is zero or beyond {MAX_POWER}")
        if self.rest.lstrip().startswith("^"):
            raise self.fault("it has a power of a power")
        return power


def simple_fraction(value: Fraction) -> Fraction:
    """0.333 and 0.6667 stand for thirds. Other decimals are taken as they are."""
    near = value.limit_denominator(12)
    return near if abs(near - value) < Fraction(4, 10000) else value


def _raised(terms: list[Term], power: Fraction) -> list[Term]:
    return [Term(term.word, term.written, term.side * power) for term in terms]


def _scale(match: re.Match[str]) -> float:
    if match["plain"]:
        return float("1" + match["plain"] if match["plain"][0] in "eE" else match["plain"])
    return float(f"{match['mantissa'] or 1}e{match['wrapped'] or match['exponent']}")
