"""The report: one HTML file that needs no network."""

from pathlib import Path

import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from .. import __version__
from ..figures.collapse import collapse, effects, parity
from ..figures.data import most_telling, output_against
from ..figures.points import choose_points, points_by_series
from ..figures.regime_map import regime_map
from ..law.discovery import Discovery
from ..law.formulas import preferred
from ..law.onset import as_onset
from . import class_tables, formula_tables, tables
from .equations import group_equation, law_equation, typeset_sentence
from .mathml import mathml


def render_report(discovery: Discovery, *, source: str = "", command: str = "") -> str:
    """The report's text. `source` names the table, and `command` reproduces the analysis."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["mathml"] = mathml
    law = discovery.law
    return environment.get_template("report.html").render(
        law=law,
        tables=tables,
        class_tables=class_tables,
        sentence=typeset_sentence(law, tables.verdict_sentence(law)),
        formula_tables=formula_tables,
        groups=[(group_equation(law.groups, i), group) for i, group in enumerate(law.groups)],
        equation=law_equation(law),
        formula=preferred(law.formulas),
        plots=[(title, _drawn(figure)) for title, figure in _figures(discovery)],
        plotly=Markup(get_plotlyjs()),
        source=source,
        command=command,
        version=__version__,
    )


def _figures(discovery: Discovery) -> list[tuple[str, go.Figure]]:
    law = discovery.law
    points = points_by_series(discovery)
    telling = most_telling(points, [need.name for need in law.needs if need.needed])
    figures = [("Before: against one input", output_against(points, telling))]
    if law.verdict == "no_law":
        return figures
    if law.threshold and discovery.whole:
        rows = choose_points(as_onset(discovery.whole))
        figures.append(("Where the output is zero", regime_map(law.threshold, rows)))
    if law.classes:
        figures.append(("After: the map", collapse(law, points)))
    elif len(law.groups) <= 2:
        figures.append(("After: all inputs together", collapse(law, points)))
    if len(law.groups) >= 2 and not law.classes:
        figures += [(f"The effect of group {n}", f) for n, f in enumerate(effects(law, points), 1)]
    predicted = discovery.predicted[points.positions]
    return [*figures, ("Predictions for rows that the fit did not see", parity(points, predicted))]


def _drawn(figure: go.Figure) -> str:
    """The figure's JSON, styled for a page that may be light or dark."""
    grid = {"gridcolor": "rgba(139, 147, 161, 0.25)", "showline": False}
    figure.update_layout(
        paper_bgcolor="rgba(0, 0, 0, 0)",
        plot_bgcolor="rgba(0, 0, 0, 0)",
        font={"family": "system-ui, sans-serif", "color": "#7b8494"},
        xaxis=grid,
        yaxis=grid,
    )
    return figure.to_json()
