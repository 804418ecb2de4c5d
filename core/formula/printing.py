"""One SymPy expression as text, as LaTeX and as a Python function.

SymPy's own printers reorder terms, and write a symbol's name as markup or as code.
"""

import keyword
import re
import unicodedata
from collections.abc import Mapping, Sequence

import sympy as sp
from sympy.printing.printer import Printer

from ..base.notation import factors_latex, group_latex, group_symbol, name_latex, name_text
from ..base.sample import Variable
from ..law.model import Category


class TextPrinter(Printer):
    times, caret = "*", "^"

    def __init__(self, groups: int = 0) -> None:
        super().__init__()
        self.groups = groups

    def enclosed(self, text: str) -> str:
        return f"({text})"

    def factor(self, expression: sp.Expr) -> str:
        text = self._print(expression)
        return self.enclosed(text) if expression.is_Add else text

    def base(self, expression: sp.Expr) -> str:
        text = self._print(expression)
        return text if expression.is_Atom or expression.is_Function else self.enclosed(text)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        """For a positive exponent."""
        if exponent is sp.S.Half:
            return self.call("sqrt", self._print(base))
        text = self._print(exponent)
        return self.base(base) + self.caret + (f"({text})" if "/" in text else text)

    def call(self, name: str, argument: str) -> str:
        return f"{name}({argument})"

    def joined(self, factors: list[str]) -> str:
        return self.times.join(factors) or "1"

    def fraction(self, above: list[str], below: list[str]) -> str:
        under = self.joined(below)
        return f"{self.joined(above)}/{self.enclosed(under) if len(below) > 1 else under}"

    def beside(self, first: str, second: str) -> str:
        return f"{first} * {second}"

    def product(self, factors: Sequence[sp.Expr]) -> str:
        sign, above, below = "", [], []
        # A sum at the end stands beside the fraction, and not on top of it.
        last = factors[-1] if factors[-1].is_Add else None
        for each in factors if last is None else factors[:-1]:
            if each is sp.S.NegativeOne:
                sign = "-"
            elif each.is_Rational:
                above += [str(each.p)] * (each.p != 1)
                below += [str(each.q)] * (each.q != 1)
            elif each.is_Pow and float(each.exp) < 0:
                is_plain = each.exp is sp.S.NegativeOne
                below.append(
                    self.divisor(each.base) if is_plain else self.power(each.base, -each.exp)
                )
            else:
                above.append(self.factor(each))
        text = self.fraction(above, below) if below else self.joined(above)
        if last is None:
            return sign + text
        return sign + (
            self.beside(text, self.factor(last)) if above or below else self.factor(last)
        )

    def divisor(self, expression: sp.Expr) -> str:
        return self.base(expression)

    def _print_Mul(self, expression: sp.Mul) -> str:
        return self.product(expression.args)

    def _print_Pow(self, expression: sp.Pow) -> str:
        if float(expression.exp) < 0:
            return self.product([expression])
        return self.power(*expression.args)

    def _print_Add(self, expression: sp.Add) -> str:
        first, *rest = map(self._print, expression.args)
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)

    def _print_Rational(self, number: sp.Rational) -> str:
        return str(number.p) if number.q == 1 else self.fraction([str(number.p)], [str(number.q)])

    def _print_Float(self, number: sp.Float) -> str:
        value = float(number)
        if 1e-3 <= abs(value) < 1e5:
            return f"{value:.14g}"
        digits, decade = f"{value:.13e}".split("e")
        return f"{digits.rstrip('0').rstrip('.')}e{int(decade)}"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "pi"

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return name_text(symbol.name)

    def _print_GroupSymbol(self, symbol: sp.Symbol) -> str:
        return group_symbol(int(symbol.name), self.groups)

    def _print_Function(self, call: sp.Function) -> str:
        return self.call(type(call).__name__.lower(), self._print(call.args[0]))


class LatexPrinter(TextPrinter):
    times = r" \, "

    def enclosed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent is sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        text = f"{exponent.p}/{exponent.q}".removesuffix("/1") if exponent.is_Rational else None
        return f"{self.base(base)}^{{{text or self._print(exponent)}}}"

    def call(self, name: str, argument: str) -> str:
        if name == "abs":
            return rf"\left|{argument}\right|"
        command = {"log": "ln", "atan": "arctan", "sign": "sgn"}.get(name, name)
        command = (
            rf"\operatorname{{{command}}}" if command in ("erf", "erfc", "sgn") else "\\" + command
        )
        return command + self.enclosed(argument)

    def fraction(self, above: list[str], below: list[str]) -> str:
        return rf"\frac{{{self.joined(above)}}}{{{self.joined(below)}}}"

    def beside(self, first: str, second: str) -> str:
        return first + self.times + second

    def _print_Float(self, number: sp.Float) -> str:
        digits, _, decade = super()._print_Float(number).partition("e")
        return rf"{digits} \times 10^{{{decade}}}" if decade else digits

    def _print_Pi(self, _: sp.Expr) -> str:
        return r"\pi"

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return name_latex(symbol.name)

    def _print_GroupSymbol(self, symbol: sp.Symbol) -> str:
        return group_latex(int(symbol.name), self.groups)


class PythonPrinter(TextPrinter):
    times, caret = " * ", "**"

    def __init__(self, identifiers: Mapping[str, str]) -> None:
        super().__init__()
        self.identifiers = identifiers
        self.special: set[str] = set()

    def call(self, name: str, argument: str) -> str:
        if name.startswith("erf"):
            self.special.add(name)
            return f"{name}({argument})"
        return f"np.{name.replace('atan', 'arctan')}({argument})"

    def fraction(self, above: list[str], below: list[str]) -> str:
        under = self.joined(below)
        return f"{self.joined(above)} / {self.enclosed(under) if len(below) > 1 else under}"

    def _print_Add(self, expression: sp.Add) -> str:
        # Written out, exp(u) − 1 loses all its digits where u is tiny.
        first, second = expression.args[0], expression.args[-1]
        if len(expression.args) == 2 and isinstance(first, sp.exp) and second is sp.S.NegativeOne:
            return self.call("expm1", self._print(first.args[0]))
        return super()._print_Add(expression)

    def _print_Pi(self, _: sp.Expr) -> str:
        return "np.pi"

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self.identifiers[symbol.name]


def equation_text(
    output: str, expression: sp.Expr, groups: int, categories: Sequence[Category] = ()
) -> str:
    # On the left, a star cannot be taken for a product.
    left = output if re.fullmatch(r"[^\W\d][\w ]*\*?", output) else name_text(output)
    right = TextPrinter(groups).doprint(expression)
    right = f"({right})" if categories and expression.is_Add else right
    return f"{left} = {right}" + "".join(f" * factor({name_text(c.name)})" for c in categories)


def equation_latex(
    output: str, expression: sp.Expr, groups: int, categories: Sequence[Category] = ()
) -> str:
    right = LatexPrinter(groups).doprint(expression)
    right = rf"\left({right}\right)" if categories and expression.is_Add else right
    return f"{name_latex(output)} = {right}{factors_latex(each.name for each in categories)}"


def python_function(
    output: Variable,
    inputs: Sequence[Variable],
    expression: sp.Expr,
    categories: Sequence[Category] = (),
) -> str:
    """The source of `law`. It takes the inputs in the expression, then constants and categories."""
    names = {symbol.name for symbol in expression.free_symbols}
    used = sorted((v for v in inputs if v.name in names), key=lambda v: v.constant is not None)
    identifiers = _identifiers([each.name for each in used] + [each.name for each in categories])
    words = [(identifiers.pop(each.name), each.factors) for each in categories]
    printer = PythonPrinter(identifiers)
    body = printer.doprint(expression)
    parameters = [
        identifiers[v.name] + ("" if v.constant is None else f"={float(v.constant)!r}")
        for v in used
    ]
    parameters += [f"{word}={next(iter(factors))!r}" for word, factors in words]
    for word, factors in words:
        body = f"({body}) * np.vectorize({factors!r}.__getitem__)({word})"
    lines = ["import numpy as np"]
    lines += [f"from scipy.special import {name}" for name in sorted(printer.special)]
    lines += ["", "", f"def law({', '.join(parameters)}):"]
    lines.append(f"    # Gives {output.name!r}. All values are in SI units.")
    for name, identifier in identifiers.items():
        remark = "" if name == identifier else f"  # {name!r}"
        lines.append(f"    {identifier} = np.asarray({identifier}, dtype=float){remark}")
    return "\n".join([*lines, f"    return {body}", ""])


def _identifiers(names: Sequence[str]) -> dict[str, str]:
    taken = {"np", "float", "erf", "erfc", "__debug__", *keyword.kwlist}
    identifiers = {}
    # Python reads identifiers in NFKC, so two different names could be one parameter.
    plain = {name: unicodedata.normalize("NFKC", name) for name in names}
    for name in sorted(names, key=lambda name: not (name == plain[name] and name.isidentifier())):
        letters = (c if f"x{c}".isidentifier() else " " for c in plain[name].replace("*", " star "))
        identifier = unicodedata.normalize("NFKC", "_".join("".join(letters).split()))
        identifier = identifier if identifier.isidentifier() else f"x{identifier}"
        while identifier in taken:
            identifier += "_"
        taken.add(identifier)
        identifiers[name] = identifier
    return {name: identifiers[name] for name in names}
