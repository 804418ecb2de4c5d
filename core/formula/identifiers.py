"""Users' names as identifiers of a programming language: distinct, and none of its own words."""

import keyword
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

_FUNCTIONS = (
    "law abs sqrt exp expm1 log log10 sin cos tan asin acos atan sinh cosh tanh erf erfc sign"
)
MATLAB_WORDS = re.compile(
    "|".join(_FUNCTIONS.split())
    + "|result|choose|factor_of|pi|char|break|case|catch|classdef|continue|do|else|elseif|end.*"
    "|for|function|global|if|otherwise|parfor|persistent|return|spmd|switch|try|until|while"
    "|unwind_protect.*|varargin|varargout|arguments"
)
# With the macros of math.h and string.h, and those that compilers define.
C_WORDS = re.compile(
    "|".join(_FUNCTIONS.split())
    + "|pow|fabs|copysign|strcmp|NAN|NULL|INFINITY|MAXFLOAT|linux|unix|i386|errno|asm|typeof|auto"
    "|bool|true|false|break|case|char|const|continue|default|do|double|else|enum|extern|float|for"
    "|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch"
    "|typedef|union|unsigned|void|volatile|while|nullptr|constexpr|alignas|alignof"
    "|(M_(E|PI|LN|LOG|SQRT|[12]_)|HUGE|FP_|MATH_|math_)\\w*"
)
_PYTHON_WORDS = re.compile("|".join(["np", "float", "erf", "erfc", "__debug__", *keyword.kwlist]))
_LONGEST = 60


def python_identifiers(names: Sequence[str]) -> dict[str, str]:
    def spelled(name: str) -> str:
        # Python reads identifiers in NFKC, so two different names could be one parameter.
        letters = (c if f"x{c}".isidentifier() else " " for c in _normal(name))
        identifier = unicodedata.normalize("NFKC", "_".join("".join(letters).split()))
        return identifier if identifier.isidentifier() else f"x{identifier}"

    return _distinct(names, spelled, _PYTHON_WORDS, "{}_")


def ascii_identifiers(names: Sequence[str], reserved: re.Pattern[str]) -> dict[str, str]:
    """Greek letters are spelled out."""

    def letter(character: str) -> str:
        if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
            word = greek[2].lower().replace("lamda", "lambda")
            return word.title() if greek[1] == "CAPITAL" else word
        return "" if unicodedata.combining(character) else character

    def spelled(name: str) -> str:
        letters = "".join(map(letter, unicodedata.normalize("NFD", _normal(name))))
        identifier = "_".join(re.findall(r"[A-Za-z0-9]+", letters))[:_LONGEST]
        return identifier if identifier[:1].isalpha() else f"x{identifier}"

    return _distinct(names, spelled, reserved, "x_{}")


def _normal(name: str) -> str:
    return unicodedata.normalize("NFKC", name).replace("*", " star ")


def _distinct(
    names: Collection[str], spelled: Callable[[str], str], reserved: re.Pattern[str], other: str
) -> dict[str, str]:
    """A name that needs no change keeps its spelling. `other` makes another from one taken."""
    identifiers: dict[str, str] = {}
    for name in sorted(names, key=lambda name: spelled(name) != name):
        identifier = spelled(name)
        while reserved.fullmatch(identifier) or identifier in identifiers.values():
            identifier = other.format(identifier)
        identifiers[name] = identifier
    return {name: identifiers[name] for name in names}
