"""How a typed or a published correlation does on the table's rows, beside the law."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

# In per cent, the bands within which the share of rows is given.
BANDS = (10, 20, 30)


@dataclass(frozen=True)
class Correlation:
    """Its figures are for the `rows` within its `range`, outliers aside.

    text: its equation. definitions: those of a published one's numbers, in the table's variables.
    error: as a formula's. Where constants were fitted, it is that on unseen series or rows.
    bias: the mean of predicted/measured − 1. within: the share of rows inside each of the BANDS.
    law_error: that of the law on the same rows, with which the `verdict` compares it.
    agrees: it is the published one that the answer names.
    """

    name: str
    text: str
    rows: int
    error: float
    bias: float
    within: dict[str, float]
    law_error: float
    verdict: Literal["better", "as good", "worse"]
    range: str = ""
    geometry: str = ""
    citation: str = ""
    definitions: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    agrees: bool = False

    def to_dict(self) -> dict[str, Any]:
        lists = {"definitions": list(self.definitions), "assumptions": list(self.assumptions)}
        return asdict(self) | lists
