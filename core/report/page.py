"""The report: one HTML file that needs no network."""

from pathlib import Path

import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from .. import __version__
from ..base.mathml import mathml
from ..figures.overview import overview
from ..figures.points import points_by_series
from ..law import comparison
from ..law.discovery import Discovery
from ..law.display import VERDICTS, agreement_lines, sketch, verdict_sentence
from ..law.equations import law_equation, number_equation, typeset_sentence
from ..law.formulas import preferred
from ..law.symbols import caption, defined
from . import class_tables, formula_tables, tables
from .paper import law_latex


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
        sentence=typeset_sentence(law, verdict_sentence(law)),
        verdict=VERDICTS[law.verdict],
        formula_tables=formula_tables,
        numbers=[(number_equation(law, each), caption(each)) for each in defined(law)],
        agreement=agreement_lines(law),
        comparison=comparison,
        paper=law_latex(law),
        sketch=sketch(law),
        equation=law_equation(law),
        formula=preferred(law.formulas),
        plots=[(title, _drawn(figure)) for title, figure in _figures(discovery)],
        plotly=Markup(get_plotlyjs()),
        source=source,
        command=command,
        version=__version__,
    )


def _figures(discovery: Discovery) -> list[tuple[str, go.Figure]]:
    points = points_by_series(discovery)
    figures = overview(
        discovery.law, points, discovery.predicted[points.positions], discovery.whole
    )
    return list(figures.values())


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
