"""Colours, labels and axes that all figures share."""

import html
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Floats
from ..base.notation import exponent_text, name_text
from ..base.sample import Variable

# Mid-tones, which stand out from both a white and a near-black page.
BLUE, ORANGE, GREEN, RED, GREY = "#3b82e0", "#f08c1e", "#1fa888", "#e5484d", "#8b93a1"
CATEGORIES = (BLUE, GREEN, "#a66ee0", "#d9a514", "#e06fae", "#27b4d6", "#a9774d", "#7fae2e")
CLASS_COLOURS = (BLUE, ORANGE, GREEN, "#a66ee0", RED, *CATEGORIES[3:], GREY, "#5b4bc4")
FAINT = "rgba(139, 147, 161, 0.18)"
DIVERGING = [[0, "#f0a24f"], [0.5, "#dfe3e9"], [1, "#6ba3ee"]]
SHADES = ["#5b4bc4", "#3b82e0", "#1fa888", "#9bb52a", "#f0a21e"]
INK = "#1c2430"


def plain(text: str) -> str:
    """Text that Plotly shows as it is: no tags, no TeX, no hover template."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def product_label(exponents: Mapping[str, float]) -> str:
    """A product of powers in Plotly's markup, such as rho·U<sup>2</sup> / (d·mu)."""
    above, below = (
        [_power(name, abs(power)) for name, power in exponents.items() if side * power > 1e-12]
        for side in (1, -1)
    )
    label = "·".join(above) or "1"
    if len(below) > 1:
        return f"{label} / ({'·'.join(below)})"
    return f"{label} / {below[0]}" if below else label


def _power(name: str, power: float) -> str:
    exponent = exponent_text(power)
    return plain(name_text(name)) + ("" if exponent == "1" else f"<sup>{exponent}</sup>")


@dataclass(frozen=True, eq=False)
class Axis:
    """Values with their title, which is already in Plotly's markup.

    classes: the names of the values 0, 1, 2, …, on the axis of an outcome.
    """

    values: Floats
    title: str
    classes: tuple[str, ...] = ()

    @classmethod
    def of(cls, variable: Variable, si: Floats) -> "Axis":
        """SI values of a variable, shown in the unit that the user gave."""
        unit = variable.unit or ("SI" if variable.dimension else "")
        title = variable.name if unit in ("", "1", "-") else f"{variable.name} [{unit}]"
        return cls((si - variable.offset) / variable.factor, plain(title), variable.classes)

    @property
    def decades(self) -> float:
        """How many powers of ten the values span; 0 unless all are positive."""
        finite = self.values[np.isfinite(self.values)]
        if not len(finite) or finite.min() <= 0:
            return 0.0
        return float(np.log10(finite.max()) - np.log10(finite.min()))

    @property
    def logarithmic(self) -> bool:
        return self.decades > 1.3 and not self.classes

    @property
    def spread_out(self) -> Floats:
        """The values; those of classes moved a little apart, so that each row can be seen."""
        return self.values + 0.6 * (np.arange(len(self.values)) * 0.618034 % 1 - 0.5) * bool(
            self.classes
        )

    def layout(self) -> dict[str, Any]:
        layout = {"title": {"text": self.title}, "exponentformat": "power", "zeroline": False}
        if self.classes:
            ticks = [plain(name[:24]) for name in self.classes]
            places = {"tickvals": list(range(len(ticks))), "ticktext": ticks, "showgrid": False}
            return layout | places | {"type": "linear", "range": [-0.5, len(ticks) - 0.5]}
        if not self.logarithmic:
            return layout | {"type": "linear"}
        if self.decades < 2.1:
            everyday = np.nanmin(self.values) > 1e-4 and np.nanmax(self.values) < 1e6
            return layout | {"type": "log", "dtick": "D2", "tickformat": "~r" if everyday else "~e"}
        return layout | {"type": "log", "dtick": max(1, round(self.decades / 6))}


def blank(*, height: int = 360, note: str = "", **layout: Any) -> go.Figure:
    """An empty figure with the legend above it, where it costs no width. `note` stands below."""
    figure = go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 36, "b": 70 if note else 10},
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
            "hovermode": "closest",
            **layout,
        }
    )
    figure.update_layout(xaxis_automargin=True, yaxis_automargin=True)
    if note:
        figure.add_annotation(
            text=note, xref="paper", yref="paper", x=1, y=0, yshift=-52, xanchor="right",
            yanchor="top", showarrow=False, font={"size": 11, "color": GREY},
        )  # fmt: skip
    return figure


def scene(x: dict[str, Any], y: dict[str, Any], z: dict[str, Any]) -> dict[str, Any]:
    """The layout of a three-dimensional view, from those of its axes."""
    walls = {"showbackground": False, "gridcolor": "#a9b0bb", "nticks": 5, "tickfont": {"size": 10}}
    return {
        "xaxis": x | walls,
        "yaxis": y | walls,
        "zaxis": z | walls,
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.45, "y": -1.6, "z": 0.7}, "center": {"z": -0.15}},
    }
