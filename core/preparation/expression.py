"""Parsing the arithmetic that users type, over names that need not be identifiers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError
from .names import hint

MAX_LENGTH = 500
MAX_NESTING = 20
MAX_OPERATIONS = 120
FUNCTIONS = ("sqrt", "abs", "exp", "ln", "log", "log10", "sin", "cos", "tan", "asin", "acos",
             "atan", "sinh", "cosh", "tanh", "erf", "erfc", "sign")  # fmt: skip

_NUMBER = re.compile(r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?:\s*\[([^\[\]]+)\])?")
_RAISED = re.compile("[⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_AFTER_VALUE = re.compile(r"\s*(?:$|[-−+*·⋅×/÷^)⁻⁰¹²³⁴⁵⁶⁷⁸⁹])")
_WORD = re.compile(r"[^\W⁰¹²³⁴⁵⁶⁷⁸⁹]+")


@dataclass(frozen=True)
class Node:
    """`kind` is "name", "number", an operator, "negative" or a function.

    `text` is a name, or the unit of a number.
    """

    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""
    value: float = 0.0

    def names(self) -> list[str]:
        found = [self.text] if self.kind == "name" else []
        return list(dict.fromkeys(found + [name for part in self.parts for name in part.names()]))


def parse_expression(text: str, names: Iterable[str]) -> Node:
    """Names may stand as they are, the longest first, or in backticks."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"'{text[:30]}…' is longer than {MAX_LENGTH} characters. Shorten it.")
    parser = _Parser(text, list(names))
    node = parser.sum(0)
    if parser.rest:
        raise parser.fault()
    return node


class _Parser:
    def __init__(self, text: str, names: list[str]) -> None:
        self.text = text
        self.rest = text.strip()
        self.names = names
        self.operations = 0

    def fault(self, cause: str = "") -> InputError:
        cause = cause or (
            f"'{self.rest[:20]}' is out of place" if self.rest else "it ends too soon"
        )
        return InputError(f"'{self.text}' cannot be read: {cause}. Write it like rho*U^2/(a - b).")

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        match = re.match(pattern, self.rest)
        if match:
            self.rest = self.rest[match.end() :].lstrip()
        return match

    def node(self, kind: str, *parts: Node) -> Node:
        self.operations += 1
        if self.operations > MAX_OPERATIONS:
            raise self.fault(f"it has more than {MAX_OPERATIONS} operations")
        return Node(kind, parts)

    def sum(self, depth: int) -> Node:
        node = self.product(depth)
        while sign := self.take(r"[-−+]"):
            node = self.node("+" if sign[0] == "+" else "-", node, self.product(depth))
        return node

    def product(self, depth: int) -> Node:
        node, divided = self.signed(depth), False
        while self.rest and self.rest[0] not in "-−+)":
            if self.take(r"[/÷]"):
                node, divided = self.node("/", node, self.signed(depth)), True
            elif self.take(r"[*·⋅×]") or not divided:
                node = self.node("*", node, self.signed(depth))
            else:
                raise self.fault(f"put * or brackets before '{self.rest[:20]}'")
        return node

    def signed(self, depth: int) -> Node:
        if depth > MAX_NESTING:
            raise self.fault(f"it nests more than {MAX_NESTING} deep")
        if not self.name_ahead() and (sign := self.take(r"[-−+]")):
            node = self.signed(depth + 1)
            return node if sign[0] == "+" else self.node("negative", node)
        node = self.value(depth)
        if raised := self.take(_RAISED):
            return self.node(
                "^", node, Node("number", value=float(raised[0].translate(_SUPERSCRIPTS)))
            )
        return self.node("^", node, self.signed(depth + 1)) if self.take(r"\^|\*\*") else node

    def name_ahead(self) -> str | None:
        found = []
        for name in self.names:
            after = self.rest[len(name) :]
            cut_word = _WORD.match(name[-1:]) and _WORD.match(after)
            is_call = name in FUNCTIONS and after.startswith("(")
            if name and self.rest.startswith(name) and not cut_word and not is_call:
                # With both e and e* in a table, e*d is a product and e**2 is a square.
                whole = bool(_AFTER_VALUE.match(after)) and not (name[-1] == "*" == after[:1])
                found.append((whole, len(name), name))
        number = _NUMBER.match(self.rest)
        best = max(found)[2] if found else None
        return None if best and number and len(number[0]) >= len(best) else best

    def value(self, depth: int) -> Node:
        if name := self.name_ahead():
            self.rest = self.rest[len(name) :].lstrip()
            return Node("name", text=name)
        if quoted := self.take(r"`((?:[^`]|``)+)`"):
            return self.known(quoted[1].replace("``", "`"))
        if number := self.take(_NUMBER):
            return Node("number", text=number[2] or "", value=float(number[1]))
        if self.take(r"√"):
            return self.node("sqrt", self.signed(depth + 1))
        call = self.take(rf"({'|'.join(FUNCTIONS)})\s*(?=\()")
        if self.take(r"\("):
            node = self.sum(depth + 1)
            if not self.take(r"\)"):
                raise self.fault("a bracket is not closed")
            return self.node(call[1], node) if call else node
        if word := self.take(_WORD):
            is_pi = word[0] in ("pi", "π")
            return Node("number", value=3.141592653589793) if is_pi else self.known(word[0])
        raise self.fault()

    def known(self, name: str) -> Node:
        if name not in self.names:
            raise InputError(
                f"'{self.text}' names {name}, which is unknown. {hint(name, self.names)}"
            )
        return Node("name", text=name)
