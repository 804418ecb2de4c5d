"""One SymPy expression as a function in Python, MATLAB and C, and as a spreadsheet's formula."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import sympy as sp

from ..base.columns import column_letters
from ..base.sample import Sample
from ..law.model import Category, Model
from ..law.rotation import in_revolutions
from .expression import origin_of
from .identifiers import C_WORDS, MATLAB_WORDS, ascii_identifiers, python_identifiers
from .printing import TextPrinter


class _CodePrinter(TextPrinter):
    """`functions` has the names that differ from ours, or a template with {0} for the argument."""

    times, pi = " * ", "pi"
    functions: ClassVar[Mapping[str, str]] = {}

    def __init__(self, identifiers: Mapping[str, str]) -> None:
        super().__init__()
        self.identifiers = identifiers

    def call(self, name: str, argument: str) -> str:
        own = self.functions.get(name, name)
        return own.format(argument) if "{0}" in own else f"{own}({argument})"

    def fraction(self, above: list[str], below: list[str]) -> str:
        under, over = self.joined(below), self.times.replace("*", "/")
        return f"{self.joined(above)}{over}{self.enclosed(under) if len(below) > 1 else under}"

    def beside(self, first: str, second: str) -> str:
        return first + self.times + second

    def _print_Add(self, expression: sp.Add) -> str:
        # Written out, exp(u) − 1 loses all its digits where u is tiny.
        first, second = expression.args[0], expression.args[-1]
        if len(expression.args) == 2 and isinstance(first, sp.exp) and second is sp.S.NegativeOne:
            return self.call("expm1", self._print(first.args[0]))
        return super()._print_Add(expression)

    def _print_Pi(self, _: sp.Expr) -> str:
        return self.pi

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self.identifiers[symbol.name]

    def nested(self, template: str, group: str, values: list[str], bounds: list[str]) -> str:
        """`template` takes a condition, its value, and the value otherwise."""
        text = values[-1]
        for value, bound in zip(values[-2::-1], bounds[::-1], strict=True):
            text = template.format(f"{group} < {bound}", value, text)
        return text


class _Python(_CodePrinter):
    caret, pi = "**", "np.pi"

    def call(self, name: str, argument: str) -> str:
        own = "" if name.startswith("erf") else "np."
        return f"{own}{re.sub('^a(?=sin|cos|tan)', 'arc', name)}({argument})"

    def cases(self, group: str, values: list[str], bounds: list[str]) -> str:
        return self.nested("np.where({}, {}, {})", group, values, bounds)


class _Matlab(_CodePrinter):
    times, caret = " .* ", ".^"

    def cases(self, group: str, values: list[str], bounds: list[str]) -> str:
        return self.nested("choose({}, {}, {})", group, values, bounds)


class _C(_CodePrinter):
    pi = "3.141592653589793"
    functions: ClassVar = {"abs": "fabs", "sign": "copysign({0} != 0, {0})"}

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent is sp.S.Half:
            return self.call("sqrt", self._print(base))
        return f"pow({self._print(base)}, {self._print(exponent)})"

    def joined(self, factors: list[str]) -> str:
        """With no whole number, which would divide as one."""
        return self.times.join(f + ".0" * f.isdigit() for f in factors or ["1"])

    def _print_Rational(self, number: sp.Rational) -> str:
        return f"{number.p}.0" + f" / {number.q}.0" * (number.q != 1)

    def cases(self, group: str, values: list[str], bounds: list[str]) -> str:
        return self.nested("({} ? {} : {})", group, values, bounds)


class _Spreadsheet(_CodePrinter):
    times, pi = "*", "PI()"
    functions: ClassVar = {"log": "ln", "expm1": "exp({0})-1"}

    def call(self, name: str, argument: str) -> str:
        return super().call(name, "{}").upper().format(argument)

    def product(self, factors: Sequence[sp.Expr]) -> str:
        """A spreadsheet reads −a^2 as (−a)^2."""
        text = super().product(factors)
        return f"-({text[1:]})" if text[0] == "-" and "^" in text else text

    def cases(self, group: str, values: list[str], bounds: list[str]) -> str:
        return self.nested("IF({},{},{})", group, values, bounds)


class Code:
    """The functions take the inputs in the expression, then the constants, then the categories."""

    def __init__(self, sample: Sample, model: Model, rise: sp.Expr, remark: str = "") -> None:
        self.origin = origin_of(sample, model.origin, model.base)
        names = {symbol.name for symbol in rise.free_symbols | self.origin.free_symbols}
        used = (each for each in sample.inputs if each.name in names)
        self.inputs = sorted(used, key=lambda each: each.constant is not None)
        self.output, self.model, self.rise = sample.output, model, rise
        self.names = [each.name for each in self.inputs] + [each.name for each in model.categories]
        self.constants = {v.name: float(v.constant) for v in self.inputs if v.constant is not None}
        self.columns = tuple(name for name in self.names if name not in self.constants)
        self.remarks = [f"Gives {_comment(self.output.name)}. All values are in SI units."]
        turning = in_revolutions((*self.inputs, self.output))
        self.remarks += [f"{_comment(name)} is in revolutions per second." for name in turning]
        self.remarks += [remark] if remark else []

    def sources(self) -> dict[str, Any]:
        """The fields of a Formula that hold code."""
        return {
            "python": self.python(), "matlab": self.matlab(), "c": self.c(),
            "spreadsheet": self.spreadsheet(), "columns": self.columns,
        }  # fmt: skip

    def _body(self, printer: _CodePrinter, factor: Callable[[Category], str]) -> str:
        factors = "".join(printer.times + factor(each) for each in self.model.categories)
        return printer.output(self.rise, self.origin, factors)

    def python(self) -> str:
        names = python_identifiers(self.names)
        body = self._body(
            _Python(names), lambda c: f"np.vectorize({c.factors!r}.__getitem__)({names[c.name]})"
        )
        defaults = self.constants | {c.name: next(iter(c.factors)) for c in self.model.categories}
        parameters = (names[n] + (f"={defaults[n]!r}" if n in defaults else "") for n in self.names)
        lines = ["import numpy as np"]
        special = (each for each in (sp.erf, sp.erfc) if self.rise.has(each))
        lines += [f"from scipy.special import {each.__name__}" for each in special]
        # Every case is computed, also where it does not hold.
        lines += ["", "", '@np.errstate(invalid="ignore")'] if "np.where" in body else ["", ""]
        lines += [f"def law({', '.join(parameters)}):", *(f"    # {each}" for each in self.remarks)]
        for name, own in ((each.name, names[each.name]) for each in self.inputs):
            remark = "" if name == own else f"  # {name!r}"
            lines.append(f"    {own} = np.asarray({own}, dtype=float){remark}")
        return "\n".join([*lines, f"    return {body}", ""])

    def _remarks(self, names: Mapping[str, str]) -> list[str]:
        renamed = (f"{own} is {_comment(name)}." for name, own in names.items() if own != name)
        return [*self.remarks, *renamed]

    def matlab(self) -> str:
        names = ascii_identifiers(self.names, MATLAB_WORDS)

        def factor(category: Category) -> str:
            words = ", ".join(_matlab_text(word) for word in category.factors)
            sizes = ", ".join(map(repr, category.factors.values()))
            return f"factor_of({names[category.name]}, {{{words}}}, [{sizes}])"

        lines = [f"function result = law({', '.join(names[name] for name in self.columns)})"]
        lines += [f"    % {remark}" for remark in self._remarks(names)]
        lines += [f"    {names[name]} = {value!r};" for name, value in self.constants.items()]
        lines += [f"    result = {(body := self._body(_Matlab(names), factor))};", "end", ""]
        return "\n".join(lines + [text for call, text in _MATLAB_HELPERS.items() if call in body])

    def c(self) -> str:
        names = ascii_identifiers(self.names, C_WORDS)

        def factor(category: Category) -> str:
            cases = (
                f"!strcmp({names[category.name]}, {_c_text(word)}) ? {size!r} : "
                for word, size in category.factors.items()
            )
            return f"({''.join(cases)}NAN)"

        words = {each.name for each in self.model.categories}
        parameters = (
            ("const char *" if n in words else "double ") + names[n] for n in self.columns
        )
        lines = ["#include <math.h>", *["#include <string.h>"] * bool(words), ""]
        lines += [f"/* {remark} */" for remark in self._remarks(names)]
        lines += [f"double law({', '.join(parameters) or 'void'})", "{"]
        lines += [
            f"    const double {names[n]} = {value!r};" for n, value in self.constants.items()
        ]
        return "\n".join([*lines, f"    return {self._body(_C(names), factor)};", "}", ""])

    def spreadsheet(self) -> str:
        """For row 2, with `columns` from column A on."""
        cells = {name: f"{column_letters(place)}2" for place, name in enumerate(self.columns)}
        cells |= {n: repr(v) if v >= 0 else f"({v!r})" for n, v in self.constants.items()}

        def factor(category: Category) -> str:
            text = "NA()"
            for word, size in reversed(category.factors.items()):
                quoted = word.replace('"', '""')
                text = f'IF(EXACT({cells[category.name]},"{quoted}"),{size!r},{text})'
            return text

        return "=" + self._body(_Spreadsheet(cells), factor)


_MATLAB_HELPERS = {
    "choose(": """function result = choose(condition, yes, no)
    result = no + zeros(size(condition));
    yes = yes + zeros(size(condition));
    result(condition) = yes(condition);
end
""",
    "factor_of(": """function result = factor_of(given, words, factors)
    [~, places] = ismember(cellstr(given), words);
    factors = [NaN, factors];
    result = reshape(factors(places + 1), size(places));
end
""",
}


def _comment(name: str) -> str:
    """A quoted name that cannot end a comment, nor start one or a trigraph."""
    return re.sub(r"(?<=\*)/|(?<=/)\*|(?<=\?)\?", r" \g<0>", json.dumps(name))


def _c_text(word: str) -> str:
    plain = (
        chr(b) if b > 31 and b < 127 and b not in b'"\\?' else f"\\{b:03o}" for b in word.encode()
    )
    return f'"{"".join(plain)}"'


def _matlab_text(word: str) -> str:
    pieces = re.split(r"([\x00-\x1f])", word.replace("'", "''"))
    text = ", ".join(f"char({ord(p)})" if i % 2 else f"'{p}'" for i, p in enumerate(pieces))
    return f"[{text}]" if pieces[1:] else text
