"""The options of an analysis, after the table has been prepared."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, get_args

from .errors import InputError

BasisKind = Literal["integer", "unit"]
Grid = Literal["integers", "halves", "quarters"]
Optimizer = Literal["ensemble", "grid", "pattern"]
Method = Literal["exact", "tutorial"]

_CHOICES = {"basis": BasisKind, "grid": Grid, "optimizer": Optimizer, "method": Method}
_WHOLE = {
    "groups": (0, 50),
    "members": (1, 200),
    "epochs": (1, 100_000),
    "layers": (1, 12),
    "width": (1, 128),
    "batch": (1, 100_000),
    "degree": (1, 10),
    "row": (1, 50),
    "seed": (0, 2**63 - 1),
}
_REAL = {"quantization": (0.0, 100.0), "learning_rate": (1e-6, 1.0), "held_out": (0.05, 0.5)}
_AUTOMATIC = {"groups", "epochs", "batch", "learning_rate"}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """An option left at None is chosen from the data and the method.

    groups: how many governing groups; None counts them.
    basis, repeating: the basis in which gamma is reported, and its repeating variables.
    scale: exponents of the product of inputs that divides the output; None learns it.
    method: "exact" refines, counts and snaps. "tutorial" stops at the members' consensus.
    optimizer: what searches for gamma. "grid" and "pattern" use a polynomial of `degree` as link.
    quantization, grid: the penalty's λ and its targets.
    held_out: the share of rows on which members are ranked.
    numbers: the user's own, as definitions by symbol. A list of symbols has them looked up.
    row: which row of the comparison table is taken as the law, from 1 for the best.
    formula: a form of the user's own, such as "a*Pi^b + c", to fit beside ours. It may be
        "NAME: FORM for RANGE", or name a published correlation. Several are a list, or a dict by
        name, and are kept as a tuple of such texts.
    """

    groups: int | None = None
    basis: BasisKind = "integer"
    repeating: tuple[str, ...] = ()
    scale: dict[str, float] | None = None
    method: Method = "exact"
    optimizer: Optimizer = "ensemble"
    members: int = 20
    epochs: int | None = None
    layers: int = 4
    width: int = 10
    batch: int | None = None
    learning_rate: float | None = None
    quantization: float = 0.0
    grid: Grid = "halves"
    degree: int = 5
    held_out: float = 0.2
    device: str = "cpu"
    numbers: dict[str, str] | None = None
    row: int = 1
    seed: int = 0
    formula: str | Sequence[str] | Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "repeating", tuple(self.repeating))
        object.__setattr__(self, "numbers", self._numbers() or None)
        texts = self.formulas
        object.__setattr__(self, "formula", texts[0] if len(texts) == 1 else texts or None)
        for name, kind in _CHOICES.items():
            if getattr(self, name) not in get_args(kind):
                self._refuse(name, "one of " + ", ".join(get_args(kind)))
        for name, (low, high) in (_WHOLE | _REAL).items():
            value, whole = getattr(self, name), name in _WHOLE
            if value is None and name in _AUTOMATIC:
                continue
            number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
            if not (number and low <= value <= high and math.isfinite(value)):
                self._refuse(name, f"a {'whole ' if whole else ''}number from {low} to {high}")
            object.__setattr__(self, name, int(value) if whole else float(value))

    def _numbers(self) -> dict[str, str]:
        """The definitions by symbol, from a dict or from texts such as "Re" and "Pe=U*L/alpha"."""
        given: object = [self.numbers] if isinstance(self.numbers, str) else self.numbers or {}
        if isinstance(given, list | tuple):
            pairs = [str(each).partition("=")[::2] for each in given]
        elif isinstance(given, dict):
            pairs = [(str(symbol), str(text or "")) for symbol, text in given.items()]
        else:
            self._refuse("numbers", "a list of symbols, or a dict such as {'Re': 'rho*U*d/mu'}")
        numbers = {symbol.strip(): text.strip() for symbol, text in pairs}
        if len(numbers) < len(pairs):
            self._refuse("numbers", "name each symbol once")
        return numbers

    @property
    def formulas(self) -> tuple[str, ...]:
        """The text of each formula."""
        given: Any = self.formula
        if isinstance(given, Mapping):
            given = [f"{n}: {text}" if isinstance(text, str) else text for n, text in given.items()]
        texts = given if isinstance(given, list | tuple) else ["" if given is None else given]
        if not all(isinstance(each, str) for each in texts):
            self._refuse("formula", "text, such as 'a*Pi^b + c', or a list or a dict of texts")
        return tuple(each.strip() for each in texts if each.strip())

    def _refuse(self, name: str, allowed: str) -> None:
        raise InputError(f"The option {name} is {getattr(self, name)!r}. Make it {allowed}.")
