"""One SymPy expression as text and as LaTeX.

SymPy's own printers reorder terms, and write a symbol's name as markup or as code.
"""

import re
from collections.abc import Sequence

import sympy as sp
from sympy.printing.printer import Printer

from ..base.notation import factors_latex, name_latex, name_text
from ..law.model import Model
from ..law.symbols import letter_latex
from .symbolic import Cases, Ratio


def _summed(terms: Sequence[str]) -> str:
    return terms[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:])


def _divides(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Number and factor.exp < 0)


class TextPrinter(Printer):
    times, caret = "*", "^"

    def output(self, rise: sp.Expr, origin: sp.Expr, factors: str) -> str:
        """origin + rise, with the categories' `factors` following the rise."""
        text = self.factor(rise) + factors if factors else self._print(rise)
        return _summed([self._print(origin), text]) if origin != 0 else text

    def enclosed(self, text: str) -> str:
        return f"({text})"

    def factor(self, expression: sp.Expr) -> str:
        text = self._print(expression)
        return self.enclosed(text) if expression.is_Add or text[0] == "-" else text

    def base(self, expression: sp.Expr) -> str:
        text = self._print(expression)
        is_fraction = expression.is_Rational and not expression.is_Integer
        is_bare = (expression.is_Atom or expression.is_Function) and not is_fraction
        return text if is_bare and not re.match(r"-|[\d.]+ \\times", text) else self.enclosed(text)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        """For a positive exponent."""
        if exponent is sp.S.Half:
            return self.call("sqrt", self.bare(base))
        return self.base(base) + self.caret + self.base(exponent)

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
        last = factors[-1] if factors[-1].is_Add or isinstance(factors[-1], Cases) else None
        for each in factors if last is None else factors[:-1]:
            if each is sp.S.NegativeOne:
                sign = "" if sign else "-"
            elif each.is_Rational:
                above += [str(each.p)] * (each.p != 1)
                below += [str(each.q)] * (each.q != 1)
            elif _divides(each):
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
        is_root = expression.is_Pow and expression.exp is sp.S.Half
        return self._print(expression) if is_root else self.base(expression)

    def _print_Mul(self, expression: sp.Mul) -> str:
        return self.product(expression.args)

    def _print_Pow(self, expression: sp.Pow) -> str:
        if _divides(expression):
            return self.product([expression])
        return self.power(*expression.args)

    def _print_Add(self, expression: sp.Add) -> str:
        return _summed([self._print(term) for term in expression.args])

    def _print_Cases(self, cases: Cases) -> str:
        group, *rest = map(self._print, cases.args)
        return self.cases(group, rest[::2], rest[1::2])

    def cases(self, group: str, values: list[str], bounds: list[str]) -> str:
        firsts = (f"{v} if {group} < {b}" for v, b in zip(values, bounds, strict=False))
        return self.enclosed(", ".join([*firsts, f"else {values[-1]}"]))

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

    def _print_NumberSymbol(self, symbol: sp.Symbol) -> str:
        return str(symbol.name)

    def _print_Ratio(self, ratio: Ratio) -> str:
        return self.enclosed(self._print(ratio.args[0]))

    def bare(self, expression: sp.Expr) -> str:
        """Where it needs no brackets of its own."""
        return self._print(expression.args[0] if isinstance(expression, Ratio) else expression)

    def _print_Function(self, call: sp.Function) -> str:
        return self.call(type(call).__name__.lower(), self.bare(call.args[0]))


class LatexPrinter(TextPrinter):
    times = r" \, "

    def enclosed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent is sp.S.Half:
            return rf"\sqrt{{{self.bare(base)}}}"
        text = f"{exponent.p}/{exponent.q}".removesuffix("/1") if exponent.is_Rational else None
        return f"{self.base(base)}^{{{text or self._print(exponent)}}}"

    def call(self, name: str, argument: str) -> str:
        if name == "abs":
            return rf"\left|{argument}\right|"
        command = {"log": "ln", "log10": "log_{10}", "sign": "sgn"}.get(name, name)
        command = re.sub("^a(?=sin|cos|tan)", "arc", command)
        command = (
            rf"\operatorname{{{command}}}" if command in ("erf", "erfc", "sgn") else "\\" + command
        )
        return command + self.enclosed(argument)

    def cases(self, group: str, values: list[str], bounds: list[str]) -> str:
        lows, highs = ["", *(rf"{b} \le " for b in bounds)], [*(f" < {b}" for b in bounds), ""]
        rows = (f"{v} & {a}{group}{b}" for v, a, b in zip(values, lows, highs, strict=True))
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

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

    def _print_NumberSymbol(self, symbol: sp.Symbol) -> str:
        return letter_latex(symbol.name)


def equation_text(left: sp.Expr, rise: sp.Expr, model: Model, origin: sp.Expr = sp.S.Zero) -> str:
    printer = TextPrinter()
    # On the left, a star cannot be taken for a product.
    is_word = left.is_Symbol and re.fullmatch(r"[^\W\d][\w ]*\*?", left.name)
    factors = "".join(f" * factor({name_text(each.name)})" for each in model.categories)
    right = printer.output(rise, origin, factors)
    return f"{left.name if is_word else printer.bare(left)} = {right}"


def equation_latex(left: sp.Expr, rise: sp.Expr, model: Model, origin: sp.Expr = sp.S.Zero) -> str:
    printer, factors = LatexPrinter(), factors_latex(each.name for each in model.categories)
    return f"{printer.bare(left)} = {printer.output(rise, origin, factors)}"
