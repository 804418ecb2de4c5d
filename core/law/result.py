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
from .display import as_html, as_text
from .document import describe
from .encoding import to_bytes
from .record import LawRecord
from .rows import Rows

_NO_ROWS = (
    "A law file holds no rows to draw. Make the figure from the law that discover returns, or "
    "open the saved analysis in the app."
)


@dataclass(frozen=True, repr=False)
class Law(LawRecord):
    """A law's record, with the ways to use it.

    shown, draw, plot: the rows for its figures, and what makes those. None is saved with the law.
    """

    shown: Rows | None = field(default=None, compare=False, repr=False, kw_only=True)
    draw: Callable[..., Any] | None = field(default=None, compare=False, kw_only=True)
    plot: Callable[["Law"], dict[str, Any]] | None = field(
        default=None, compare=False, kw_only=True
    )

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dimlearn discover`."""
        return describe(self)

    def predict(self, table: Any, *, units: Mapping[str, str] | None = None) -> NDArray[Any]:
        """The output for each row: in its own unit, or its class. NaN where a row is unusable.

        Args:
            table: anything that `discover` takes, with the law's inputs in any units.
            units: by column, where the header gives none.

        Example:
            law.predict({"U": [0.5, 2.0], "d": [3, 3]}, units={"U": "m/s", "d": "mm"})
        """
        from .prediction import warned  # It loads the reader and the units.

        return warned(self, table, units).values.copy()

    def predict_proba(self, table: Any, *, units: Mapping[str, str] | None = None) -> Floats:
        """For an outcome, (rows, classes) probabilities, in the order of `classes.names`.

        Args:
            table, units: as for `predict`.

        Example:
            law.predict_proba("new.csv")[:, law.classes.names.index("splash")]
        """
        from .prediction import warned

        if self.classes is None:
            raise InputError(f"{self.output.name} is a number, and has no classes. Use predict.")
        return np.column_stack([*warned(self, table, units).probabilities.values()])

    def figure(
        self,
        path: str | PathLike[str] | None = None,
        kind: str = "collapse",
        *,
        axes: Any = None,
        **edits: Any,
    ) -> Any:
        """The Matplotlib figure for print.

        Args:
            path: a file to write it to. Its name ends in .pdf, .svg or .png, or in .csv for the
                plotted points and curves.
            kind: "collapse", "before-after" or "parity".
            axes: Matplotlib axes of your own to draw into; a pair for "before-after".
            edits: `x_scale` and `y_scale`, "linear" or "log"; `x_label` and `y_label`; `columns`
                of the page, 1 or 2; `markers`, the names of the table's columns that they stand
                for; and `hide`, the names of curves to leave out.

        Example:
            law.figure("collapse.pdf", y_scale="log", markers=["fluid"])
        """
        if self.draw is None:
            raise InputError(_NO_ROWS)
        for key in ("markers", "hide"):
            if isinstance(edits.get(key), str):
                edits[key] = [edits[key]]
        return self.draw(self, path, kind, axes, **edits)

    def plots(self) -> dict[str, Any]:
        """The Plotly figures of the report, by name.

        They are "before", "collapse" (for up to two groups), "effect 1" and so on, and "parity".

        Example:
            law.plots()["collapse"].show()
        """
        if self.plot is None:
            raise InputError(_NO_ROWS)
        return self.plot(self)

    def to_sympy(self) -> Any:
        """The headline formula as a SymPy expression for the output, in SI units.

        Its symbols have the inputs' names. Unknown constants have their values, and a category
        is a symbol for its factor.

        Example:
            sympy.diff(law.to_sympy(), sympy.Symbol("U"))
        """
        from .symbolic import as_sympy

        return as_sympy(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the law as JSON, for `load`. It holds no rows.

        Args:
            path: the file. An earlier one is replaced, unless it is read-only.

        Example:
            law.save("law.json")
        """
        write_file(path, to_bytes(self))
