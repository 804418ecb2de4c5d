"""What a user can change in a study. Each parameter takes one value or several."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from types import MappingProxyType
from typing import Any, get_args

from ..base.checks import check_choice, checked_number
from ..errors import InputError
from ..settings import Grid

Value = int | float | str
Values = tuple[Value, ...]

_MOST_VALUES = 50


@dataclass(frozen=True)
class Parameter:
    """One of `choices`, or else a number from `low` to `high`. A `share` is shown in per cent."""

    name: str
    label: str
    meaning: str
    low: float = 0
    high: float = 1
    whole: bool = False
    share: bool = False
    choices: tuple[str, ...] = ()

    def read(self, given: Any) -> Values:
        """From one value, several, or text such as "0, 5%, 0.1". Numbers come back in order."""
        if isinstance(given, str):
            given = [word.strip() for word in given.split(",") if word.strip()]
        entries = given if isinstance(given, Iterable) else [given]
        values = list(dict.fromkeys(self.read_one(entry) for entry in entries))
        if not 1 <= len(values) <= _MOST_VALUES:
            raise InputError(
                f"The option {self.name} has {len(values)} values. Give from 1 to {_MOST_VALUES}."
            )
        return tuple(values if self.choices else sorted(values))

    def read_one(self, given: Any) -> Any:
        if self.choices:
            check_choice(self.name, given, self.choices)
            return given
        number = self._number(given) if isinstance(given, str) else given
        such = "0.5 or 50%" if self.share else ""
        return checked_number(
            self.name, number, self.low, self.high, whole=self.whole, example=such
        )

    def text(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        return f"{100 * value:g}%" if self.share else f"{value:g}"

    def listing(self, values: Values) -> str:
        """Text that `read` takes."""
        return ", ".join(map(self.text, values))

    def _number(self, text: str) -> Any:
        """The number that the text holds, or else the text."""
        try:
            if self.share and text.endswith("%"):
                # In decimal, so that 7% is the same run as 0.07.
                return float(Decimal(text[:-1]) / 100)
            return int(text) if self.whole else float(text)
        except (ValueError, ArithmeticError):
            return text


_ALL = (
    Parameter("noise", "Noise", "The level of noise.", share=True),
    Parameter(
        "noise_model",
        "Noise model",
        "How noise enters the output.",
        choices=("additive", "multiplicative", "bias", "mixed"),
    ),
    Parameter("quantization", "λ", "The penalty's pull towards simple gamma.", high=100),
    Parameter("grid", "Targets", "The penalty's targets.", choices=get_args(Grid)),
    Parameter("members", "Members", "Networks in each ensemble.", 1, 200, whole=True),
    Parameter("epochs", "Epochs", "Passes over the rows.", 1, 100_000, whole=True),
    Parameter(
        "example", "Example", "The tutorial's table.", choices=("tutorial-one", "tutorial-two")
    ),
    Parameter("rows", "Rows", "Rows in each table.", 10, 100_000, whole=True),
    Parameter("runs", "Runs", "How many runs are planned.", 8, 100_000, whole=True),
    Parameter("inputs", "Inputs", "Inputs in each table.", 3, 50, whole=True),
    Parameter("groups", "Groups", "Groups in the true law.", 1, 8, whole=True),
    Parameter("spare", "Spare inputs", "Further inputs that stand in no group.", 0, 40, whole=True),
    Parameter("factor", "Range", "Each input's highest value over its lowest.", 1.01, 10**6),
    Parameter(
        "sampling",
        "Distribution",
        "How inputs are drawn from their range.",
        choices=("log-uniform", "uniform", "normal", "skewed"),
    ),
    Parameter("correlation", "Correlation", "Between every two inputs.", high=0.9999),
    Parameter("levels", "Levels", "Distinct values of each input.", 2, 1000, whole=True),
    Parameter("share", "Rows kept", "The share of rows in a resample.", 0.05, 0.95, share=True),
    Parameter("seeds", "Seeds", "Tables drawn for each setting.", 1, 10_000, whole=True),
    Parameter("seed", "First seed", "The seed of the first table.", 0, 10**9, whole=True),
    Parameter("workers", "Workers", "Processes, of one thread each.", 1, 1024, whole=True),
)
PARAMETERS: Mapping[str, Parameter] = MappingProxyType({each.name: each for each in _ALL})


def setting_text(setting: Mapping[str, Value]) -> str:
    """Such as "noise = 5%, λ = 0.02"."""
    return ", ".join(
        f"{PARAMETERS[name].label.lower()} = {PARAMETERS[name].text(value)}"
        for name, value in setting.items()
    )
