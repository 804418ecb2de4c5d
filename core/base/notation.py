"""Names and products of powers, as plain text and as LaTeX for KaTeX and pdflatex."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

Exponents = Mapping[str, int | float | Fraction]

_GREEK_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Sigma Upsilon Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΣΥΦΨΩ", _GREEK_WORDS.split(), strict=True))
_GREEK |= {"\u00b5": "mu", "\u2126": "Omega", "∆": "Delta", "ϕ": "phi", "ϵ": "epsilon"}
_GREEK |= {"ϑ": "vartheta", "ϱ": "varrho", "ς": "varsigma"}
_SYMBOLS = {letter: "\\" + word for letter, word in _GREEK.items()} | {
    "π": r"\pi", "Π": r"\Pi", "∞": r"\infty", "ħ": r"\hbar", "ℓ": r"\ell", "·": r"\cdot",
    "×": r"\times", "−": "-", "′": "'", "∂": r"\partial", "∇": r"\nabla", "±": r"\pm",
}  # fmt: skip
_WORDS = {word: "\\" + word for word in _GREEK.values()} | {"hbar": r"\hbar"}
# Names that engineers type for a symbol with a mark or a subscript.
_TYPED = {
    "mdot": r"\dot{m}", "Qdot": r"\dot{Q}", "cp": "c_{p}", "cv": "c_{v}", "eps": r"\varepsilon",
    "Tinf": r"T_{\infty}", "Uinf": r"U_{\infty}",
}  # fmt: skip
_ESCAPES = {
    "\\": r"\textbackslash{}", "$": r"\textdollar{}", "<": r"\textless{}", ">": r"\textgreater{}",
    "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}",
    "°": r"\textdegree{}",
    "{": r"\{", "}": r"\}", "_": r"\_", "%": r"\%", "&": r"\&", "#": r"\#",
}  # fmt: skip
# A column with one of these names must not be read as the constant, function or group.
_RESERVED = re.compile(r"pi|π|Π[₀-₉]*|exp|log|sqrt|sin|cos|tan|tanh|abs")
# A name as `name_text` writes it, and the difference of two.
NAME = r"[^\W\d]\w*|`[^`]+`"
_DIFFERENCE = re.compile(f"({NAME})-({NAME})")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LARGEST_DENOMINATOR = 12
_ROWS_NAMED = 8


def name_text(name: str) -> str:
    """A name as one factor of a product: bare, in parentheses (T-T0), or else in backticks."""
    if name.isidentifier() and not _RESERVED.fullmatch(name):
        return name
    if _DIFFERENCE.fullmatch(name):
        return f"({name})"
    return "`" + _one_line(name).replace("`", "``") + "`"


def name_latex(name: str) -> str:
    """A name as one factor, in math mode. A power may follow it directly."""
    if symbol := _symbol_latex(name):
        return symbol
    if name.endswith("*") and (symbol := _symbol_latex(name[:-1])):
        return "{" + symbol + "^{*}}"
    if difference := _DIFFERENCE.fullmatch(name):
        first, second = (
            name_latex(each[1:-1]) if each[0] == "`" else _symbol_latex(each)
            for each in difference.groups()
        )
        if first and second:
            return f"({first} - {second})"
    plain = _verbatim(name)
    return "{" + plain + "}" if name.isidentifier() else f"({plain})"


def factors_latex(categories: Iterable[str]) -> str:
    """What follows a law's right-hand side for the factor of each category."""
    return "".join(rf" \cdot \mathrm{{factor}}({name_latex(name)})" for name in categories)


def listed(names: Iterable[object], word: str = "and") -> str:
    """Such as "a, b and c"."""
    *others, last = map(str, names)
    return f"{', '.join(others)} {word} {last}" if others else last


def rows_text(numbers: Sequence[int]) -> str:
    """Such as "data rows 3, 8 and 9"; of many, the first few and how many more."""
    more = [f"{len(numbers) - _ROWS_NAMED:,} more"] if len(numbers) > _ROWS_NAMED else []
    return f"data row{'s' * (len(numbers) > 1)} {listed([*numbers[:_ROWS_NAMED], *more])}"


def group_symbol(index: int, count: int) -> str:
    """Π for a law's only group; else Π₁, Π₂, ... `index` counts from 0."""
    return "Π" if count == 1 else "Π" + str(index + 1).translate(_SUBSCRIPTS)


def group_latex(index: int, count: int) -> str:
    return r"\Pi" if count == 1 else rf"\Pi_{{{index + 1}}}"


def simple_fraction(value: float | Fraction) -> Fraction | None:
    """The fraction with a small denominator that `value` is, to rounding; else None."""
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction if abs(float(fraction) - value) <= 1e-9 * abs(float(value)) else None


def exponent_text(value: float | Fraction) -> str:
    """Such as 2, -1/3 or 0.7316."""
    fraction = simple_fraction(value)
    if fraction is not None:
        return str(fraction)
    text = f"{float(value):.4g}"
    # An estimate that rounds to a whole number must not pass for an exact one.
    return text if "." in text or "e" in text else f"{float(value):#.4g}".rstrip(".")


def product_text(exponents: Exponents, numbers: Exponents | None = None) -> str:
    """Such as rho*U*d/mu or a^(1/2)/(b*c^2); 1 for the empty product.

    `numbers` are factors that stand first and as they are, such as 4 or pi.
    """
    above, below = _factors(numbers or {}, _raised)
    top, under = _factors(exponents, lambda name, power: _raised(name_text(name), power))
    above, below = above + top, below + under
    text = "*".join(above) or "1"
    if len(below) > 1:
        return f"{text}/({'*'.join(below)})"
    return f"{text}/{below[0]}" if below else text


def product_latex(exponents: Exponents) -> str:
    above, below = (r" \, ".join(part) for part in _factors(exponents, _power_latex))
    return rf"\frac{{{above or 1}}}{{{below}}}" if below else above or "1"


def product_inline(exponents: Exponents) -> str:
    """LaTeX with a slash, for a line of text or an axis."""
    above, below = _factors(exponents, _power_latex)
    top, under = (r"\,".join(part) for part in (above or ["1"], below))
    return f"{top}/({under})" if below[1:] else f"{top}/{under}" if below else top


def _factors(exponents: Exponents, write: Callable[[str, str], str]) -> tuple[list[str], list[str]]:
    # An estimate that is zero but for rounding is no factor.
    powers = {name: float(power) for name, power in exponents.items()}
    least = 1e-12 * max(map(abs, powers.values()), default=0)
    above, below = (
        [write(name, exponent_text(abs(p))) for name, p in powers.items() if side * p > least]
        for side in (1, -1)
    )
    return above, below


def _raised(base: str, power: str) -> str:
    if power == "1":
        return base
    return f"{base}^({power})" if set(power) & set("/e") else f"{base}^{power}"


def _power_latex(name: str, power: str) -> str:
    if "e" in power:
        digits, decade = power.split("e")
        power = rf"{digits} \times 10^{{{int(decade)}}}"
    return name_latex(name) if power == "1" else f"{name_latex(name)}^{{{power}}}"


def _symbol_latex(name: str) -> str | None:
    """The usual typesetting of a letter or word with at most one subscript; else None."""
    if name in _TYPED:
        return _TYPED[name]
    parts = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|([0-9]+))?", name)
    if not parts or _RESERVED.fullmatch(name):
        return None
    stem, subscript = _word_latex(parts[1]), parts[2] or parts[3]
    if stem is None or subscript is None:
        return stem
    lower = r"\infty" if subscript in ("inf", "infty") else _word_latex(subscript)
    return lower and f"{stem}_{{{lower}}}"


def _word_latex(word: str) -> str | None:
    if word in _WORDS or word in _GREEK:
        return _WORDS.get(word) or _SYMBOLS[word]
    if word[0] in "Δ∆" and (rest := _word_latex(word[1:])):
        return rf"{{\Delta {rest}}}"
    if not word.isascii():
        return None
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def _verbatim(name: str) -> str:
    """Upright text in which no character acts as markup."""
    pieces = []
    for piece in re.split(f"([{''.join(_SYMBOLS)}⁰¹²³⁴-⁹₀-₉])", _one_line(name)):
        if piece in _SYMBOLS:
            pieces.append("{" + _SYMBOLS[piece] + "}")
        elif re.fullmatch("[⁰¹²³⁴-⁹₀-₉]", piece):
            pieces.append(f"{{}}{'_' if piece >= '₀' else '^'}{{{unicodedata.digit(piece)}}}")
        elif piece:
            escaped = "".join(_ESCAPES.get(character, character) for character in piece)
            pieces.append(r"\text{" + re.sub(r"([-`'!?])(?=[-`'])", r"\1{}", escaped) + "}")
    return "".join(pieces)


def _one_line(name: str) -> str:
    composed = unicodedata.normalize("NFC", name)
    return "".join(character if character.isprintable() else " " for character in composed)


def number_text(value: float, digits: int = 3) -> str:
    """So many significant digits, without a power of ten where the number is of everyday size."""
    return f"{float(f'{value:.{digits}g}'):,.7g}"
