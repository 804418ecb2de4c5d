"""A law's formula as a SymPy expression, from the Python that it is stored as.

That text may come from a file, so it is read as a tree and never run.
"""

import ast
import operator
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import sympy as sp

from ..errors import InputError
from .formulas import preferred
from .record import LawRecord

_LARGEST_POWER = 1000


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """In floating point where whole numbers would grow without bound."""
    is_huge = exponent.is_number and (base.is_number or abs(exponent) > _LARGEST_POWER)
    return base ** (sp.Float(exponent) if is_huge else exponent)


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: _power, ast.USub: operator.neg, ast.Lt: operator.lt,
}  # fmt: skip
_SAME = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "sign")
_FUNCTIONS: dict[str, Callable[..., Any]] = {name: getattr(sp, name) for name in _SAME} | {
    "arcsin": sp.asin, "arccos": sp.acos, "arctan": sp.atan, "abs": sp.Abs, "maximum": sp.Max,
    "expm1": lambda x: sp.exp(x) - 1,
    "log10": lambda x: sp.log(x, 10),
    "where": lambda test, first, second: sp.Piecewise((first, test), (second, True)),
}  # fmt: skip


def as_sympy(law: LawRecord) -> sp.Expr:
    if (formula := preferred(law.formulas)) is None:
        raise InputError(
            f"No closed form is adequate for {law.output.name}. Use predict, or see `formulas`."
        )
    try:
        function = next(n for n in ast.parse(formula.python).body if isinstance(n, ast.FunctionDef))
        last = function.body[-1]
        assert isinstance(last, ast.Return) and last.value
        return sp.piecewise_fold(_expression(last.value, _meanings(function.args, law)))
    except (SyntaxError, StopIteration, AssertionError, KeyError, TypeError, AttributeError):
        raise InputError("This law's formula cannot be read. Find the law again.") from None


def _meanings(arguments: ast.arguments, law: LawRecord) -> dict[str, sp.Expr]:
    """A symbol for each argument, with the name that it has in the table."""
    names = [each.name for each in law.inputs] + [each.name for each in law.model.categories]
    names += [source.name for each in law.inputs for source in each.sources]
    unknown = {each.name: sp.Float(each.reference) for each in law.unknown_constants}
    meanings = {}
    for argument in (each.arg for each in arguments.args):
        alike = [name for name in dict.fromkeys(names) if _letters(name) == _letters(argument)]
        name = alike[0] if len(alike) == 1 and argument not in names else argument
        meanings[argument] = unknown.get(argument, sp.Symbol(name))
    return meanings


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name))


def _expression(node: ast.expr, meanings: dict[str, sp.Expr]) -> Any:
    def of(each: ast.expr) -> Any:
        return _expression(each, meanings)

    match node:
        case ast.Constant(value=int(value)):
            return sp.Integer(value)
        case ast.Constant(value=float(value)):
            return sp.Float(value)
        case ast.Name(id=name):
            return meanings[name]
        case ast.Attribute(attr="pi"):
            return sp.pi
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATORS[type(op)](of(operand))
        case ast.BinOp(left=left, op=op, right=right):
            return _OPERATORS[type(op)](of(left), of(right))
        case ast.Compare(left=left, ops=[test], comparators=[right]):
            return _OPERATORS[type(test)](of(left), of(right))
        case ast.Call(func=ast.Call(), args=[category]):  # The factor of a category's value.
            return of(category)
        case ast.Call(func=ast.Attribute(attr=name) | ast.Name(id=name), args=args):
            return _FUNCTIONS[name](*map(of, args))
    raise KeyError(type(node))
