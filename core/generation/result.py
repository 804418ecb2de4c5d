"""A synthetic table, and the truth behind it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import plain_number
from ..base.sample import Sample
from ..law.values import shown_outputs
from ..settings import BasisKind
from .links import TrueLink, symbols
from .matrix import matrix_frame
from .recipe import Recipe

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Truth:
    """gamma: (groups, basis groups), in the basis of kind `basis`.

    vectors: (basis groups, inputs), that basis. exponents: (groups, inputs), gamma times it.
    clean: (rows,) the output before noise. edges: its values at which the class changes.
    """

    inputs: tuple[str, ...]
    output: str
    basis: BasisKind
    vectors: Floats
    gamma: Floats
    exponents: Floats
    link: TrueLink
    clean: Floats
    edges: tuple[float, ...] = ()

    @property
    def law(self) -> str:
        """The output in terms of the groups Π, as plain text."""
        cuts = ", ".join(f"{each:.4g}" for each in self.edges)
        return f"{self.output} = {self.link}" + f", cut into classes at {cuts}" * bool(cuts)

    @property
    def symbols(self) -> list[str]:
        """What `law` calls each group."""
        return symbols(len(self.gamma))

    @property
    def groups(self) -> tuple[dict[str, int | float], ...]:
        """Each group's exponents by name, zeros left out."""
        return tuple(
            {name: plain_number(e) for name, e in zip(self.inputs, row, strict=True) if e}
            for row in self.exponents.tolist()
        )

    @property
    def spare(self) -> tuple[str, ...]:
        """The inputs that stand in no group."""
        used = np.count_nonzero(self.exponents, axis=0).tolist()
        return tuple(name for name, needed in zip(self.inputs, used, strict=True) if not needed)

    def evaluate(self, x: Floats) -> Floats:
        """(rows,) the clean output for (rows, inputs) positive values."""
        return self.link(np.log(x) @ self.exponents.T)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON, without the rows."""
        return {
            "format": 1,
            "inputs": list(self.inputs),
            "output": self.output,
            "basis": self.basis,
            "groups": [
                {"exponents": exponents, "gamma": [plain_number(entry) for entry in gamma]}
                for exponents, gamma in zip(self.groups, self.gamma.tolist(), strict=True)
            ],
            "spare": list(self.spare),
            "law": self.law,
        }


@dataclass(frozen=True, eq=False)
class Generated:
    """`sample` can be analysed as it is. `table` and `dimensions` are fresh copies at each use."""

    recipe: Recipe
    sample: Sample
    truth: Truth

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        sample, table = (
            self.sample,
            pd.DataFrame(np.array(self.sample.x), columns=self.sample.names),
        )
        table[sample.output.name] = shown_outputs(sample.y, sample.output)
        return table

    @property
    def dimensions(self) -> "pd.DataFrame":
        return matrix_frame(self.sample)
