"""The two ways in which an analysis stops without an answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Choice:
    """One way out of an InputError: set `option` (or its entry `key`) to `value`, and run again.

    `option` is a keyword of `prepare`. The app shows each choice as a button.
    """

    label: str
    option: str
    key: str | None
    value: str

    def taken(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options, with this way out."""
        if self.key is None:
            return {**options, self.option: self.value}
        return {**options, self.option: {**options.get(self.option, {}), self.key: self.value}}


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""

    def __init__(self, message: str, choices: tuple[Choice, ...] = ()) -> None:
        super().__init__(message)
        self.choices = choices


class Cancelled(Exception):
    """Raise this from a progress callback to stop the analysis."""
