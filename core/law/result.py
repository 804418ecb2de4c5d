"""The law that an analysis finds, as users hold it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.files import write_file
from ..errors import InputError
from .document import describe
from .encoding import to_bytes
from .record import LawRecord
from .rows import Rows


@dataclass(frozen=True)
class Law(LawRecord):
    """A law's record, with the ways to use it.

    shown, draw: the rows for its figures, and what writes those. Neither is saved with the law.
    """

    shown: Rows | None = field(default=None, compare=False, repr=False, kw_only=True)
    draw: Callable[["Law", str | PathLike[str], str], None] | None = field(
        default=None, compare=False, repr=False, kw_only=True
    )

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dimlearn discover`."""
        return describe(self)

    def predict(self, table: Any, *, units: Mapping[str, str] | None = None) -> NDArray[Any]:
        """The output for each row of a file or DataFrame: in its own unit, or its class."""
        from .prediction import warned  # It loads the reader and the units.

        return warned(self, table, units).values.copy()

    def predict_proba(self, table: Any, *, units: Mapping[str, str] | None = None) -> Floats:
        """For an outcome, (rows, classes) probabilities, in the order of `classes.names`."""
        from .prediction import warned

        if self.classes is None:
            raise InputError(f"{self.output.name} is a number, and has no classes. Use predict.")
        return np.column_stack([*warned(self, table, units).probabilities.values()])

    def figure(self, path: str | PathLike[str], kind: str = "collapse") -> None:
        """Write a figure for print: "collapse", "before-after" or "parity", as PDF, SVG or PNG."""
        if self.draw is None:
            raise InputError(
                "A law file holds no rows to draw. Make the figure from the law that discover "
                "returns, or open the saved analysis in the app."
            )
        self.draw(self, path, kind)

    def save(self, path: str | PathLike[str]) -> None:
        write_file(path, to_bytes(self))
