"""The plots that tell a law's story, from the raw rows to the predictions."""

import plotly.graph_objects as go

from ..base.arrays import Floats
from ..base.sample import Sample
from ..law.onset import as_onset
from ..law.result import Law
from .collapse import collapse, effects, parity
from .data import most_telling, output_against
from .points import Points, choose_points


def overview(
    law: Law, points: Points, predicted: Floats, whole: Sample | None = None
) -> dict[str, tuple[str, go.Figure]]:
    """Each with its title, by name. `whole` has the rows below a threshold too."""
    telling = most_telling(points, [need.name for need in law.needs if need.needed])
    figures = {"before": ("Before: against one input", output_against(points, telling))}
    if law.verdict == "no_law":
        return figures
    if law.threshold and whole:
        rows = choose_points(as_onset(whole))
        figures["threshold"] = "Where the output is zero", collapse(law.threshold, rows)
    if law.classes or len(law.groups) <= 2:
        title = "After: the map" if law.classes else "After: all inputs together"
        figures["collapse"] = title, collapse(law, points)
    if len(law.groups) >= 2 and not law.classes:
        for number, figure in enumerate(effects(law, points), 1):
            figures[f"effect {number}"] = f"The effect of group {number}", figure
    title = "Predictions for rows that the fit did not see"
    return figures | {"parity": (title, parity(points, predicted))}
