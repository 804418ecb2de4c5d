"""Views as a Matplotlib figure that is legible in grey. No text stands among the points."""

import io
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import LogLocator, NullFormatter

from ...base.arrays import Floats
from ..titles import Title
from ..view import CROSSED, GREYED, Axis, Curve, Marks, View, wrapped

# Dark enough to print, and apart for those who confuse red with green.
_COLOURS = ("#0060a8", "#c24e00", "#00795a", "#a3467f", "#000000", "#8a6d00", "#6b6b6b")
_SHADES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.8, 256)))
_SHAPES, _DASHES = "os^Dv<>ph*", ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)))
# In inches, by the number of columns: 86 and 178 mm, which suit most journals.
_WIDTHS, _PANEL = {1: 3.39, 2: 7.0}, 2.6
# Characters in a line of a title, and in a line of the legend of one column.
_TITLE_WIDTH, _LEGEND_WIDTH = 40, 72
# Beside mathematics there is no second font, from which to take raised digits.
_POWERS = {ord(c): f"$^{{{d}}}$" for c, d in zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", strict=True)}


class _Figure(Figure):
    """A notebook shows it without pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png", dpi=150)
        return file.getvalue()


def new_figure(views: Sequence[View], columns: int) -> Figure:
    """The panels, above their legend."""
    figure, across = _Figure(layout="constrained"), min(columns, len(views))
    panels = figure.subplots(len(views) // across, across, squeeze=False).ravel()
    for axes, view, letter in zip(panels, views, "ab", strict=False):
        draw(axes, view)
        axes.set_title(f"({letter})" if views[1:] else "", loc="left", size=9)
    legend = figure.legend(**_legend(panels[-1], views[-1], columns), loc="outside lower center")
    height = _PANEL * (1.5 if columns > len(views) else len(views) // across)
    height += legend.get_window_extent().height / figure.dpi
    figure.set_size_inches(_WIDTHS[columns], height)
    figure.draw_without_rendering()  # Ticks take their style when they are first drawn.
    return figure


def draw_into(panels: Any, views: Sequence[View]) -> Any:
    """Into someone's own axes, each with its legend below it. Returns their figure."""
    for axes, view in zip(panels, views, strict=True):
        draw(axes, view)
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 6}
        axes.legend(**_legend(axes, view, 1), **below)
    return panels[0].figure


def _legend(axes: Axes, view: View, columns: int) -> dict[str, Any]:
    """The arguments of a legend that has the view's caption as its title."""
    handles, texts = axes.get_legend_handles_labels()
    entries, width = dict(zip(texts, handles, strict=True)), _LEGEND_WIDTH * columns
    across = np.clip(width // (max(map(len, texts), default=0) + 5), 1, 4 * columns)
    return {
        "handles": [*entries.values()], "ncols": across, "frameon": False,
        "title": _plain(view.caption, width), "title_fontsize": 7, "fontsize": 7,
        "handlelength": 1.8, "handletextpad": 0.2, "columnspacing": 0.8, "labelspacing": 0.25,
    }  # fmt: skip


def draw(axes: Axes, view: View) -> None:
    _draw_axis(axes, "x", view.x)
    _draw_axis(axes, "y", view.y)
    if view.heading:
        axes.set_title(_typeset(view.heading), size=8)
    if view.x.errors is not None or view.y.errors is not None:
        bars: dict[str, Any] = {"fmt": "none", "ecolor": "0.5", "elinewidth": 0.4, "zorder": 1}
        axes.errorbar(view.x.values, view.y.values, view.y.errors, view.x.errors, **bars)
    for marks in view.marks:
        _draw_marks(axes, view, marks)
    for curve in view.curves:
        _draw_curve(axes, curve)
    for span in view.spans:
        axes.axvspan(span.low, span.high, color="#00000018", lw=0, label=_entry(span.name))
    if view.regions:
        _draw_regions(axes, *view.regions)
    if view.cells is not None:
        axes.imshow(view.cells, cmap="Greys", vmin=0, vmax=2.5 * view.cells.max(), aspect="auto")
        for (down, across), count in np.ndenumerate(view.cells):
            axes.text(across, down, f"{count:.0f}", ha="center", va="center", size=7)
        axes.invert_yaxis()
        axes.tick_params("x", labelrotation=40, labelrotation_mode="xtick")
        axes.tick_params(length=0)


def _draw_axis(axes: Axes, letter: str, axis: Axis) -> None:
    axes.set(**{f"{letter}scale": "log" if axis.logarithmic else "linear"})
    axes.set(**{f"{letter}lim": axis.limits, f"{letter}label": _typeset(axis.title)})
    ticks = getattr(axes, f"{letter}axis")
    if axis.classes:
        ticks.set_ticks(range(len(axis.classes)), [_plain(name, 16) for name in axis.classes])
    elif axis.has_steps and axis.decades > 0.7:
        ticks.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ticks.set_major_formatter("{x:g}")
        ticks.set_minor_formatter(NullFormatter())


def _draw_marks(axes: Axes, view: View, marks: Marks) -> None:
    look, own = marks.look, marks.members
    size = 13 if len(own) < 200 else 8 if len(own) < 800 else 3
    shape = {CROSSED: "x", GREYED: "."}.get(look, _SHAPES[look % len(_SHAPES)])
    in_legend = colour = _colour(look)
    if view.shades is not None and look != CROSSED:
        in_legend, colour = "k", _SHADES(view.shades[own])
    style: dict[str, Any] = {"marker": shape, "linewidths": 0.55, "zorder": 1.5 - look / 100}
    if 0 <= look < len(_SHAPES):
        style["facecolors"] = "none"
    axes.scatter(view.x.places[own], view.y.places[own], size, color=colour, **style)
    if marks.name != "rows":
        axes.scatter([], [], 13, color=in_legend, label=_entry(marks.name), **style)


def _draw_curve(axes: Axes, curve: Curve) -> None:
    colour = "k" if curve.look is None else _colour(curve.look)
    if curve.shade is not None:
        colour = _SHADES(curve.shade)
    if curve.band:
        axes.fill_between(curve.x, *curve.band, color=colour, alpha=0.25, lw=0, zorder=0.5)
    style: dict[str, Any] = {"ls": _DASHES[curve.dash % len(_DASHES)], "lw": 1}
    if curve.look == GREYED:
        style |= {"lw": 0.5, "zorder": 0.5}
    axes.plot(curve.x, curve.y, color=colour, label=_entry(curve.name), **style)


def _draw_regions(axes: Axes, x: Floats, y: Floats, classes: Floats) -> None:
    """A tint for each class, and lines between them."""
    tints: dict[str, Any] = {"cmap": ListedColormap(_COLOURS), "vmin": 0, "vmax": len(_COLOURS) - 1}
    axes.pcolormesh(x, y, classes % len(_COLOURS), **tints, alpha=0.14, zorder=0, rasterized=True)
    if len(classes) == 1:
        axes.vlines(x[1:-1][np.diff(classes[0]) != 0], y[0], y[1], color="k", lw=0.5)
        return
    for code in np.unique(classes[np.isfinite(classes)]):
        inside = np.where(np.isnan(classes), np.nan, classes == code)
        middles = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2
        axes.contour(*middles, inside, [0.5], colors="k", linewidths=0.5)


def _colour(look: int) -> Any:
    return "0.4" if look in (GREYED, CROSSED) else _COLOURS[look % len(_COLOURS)]


def _plain(text: str, width: int) -> str:
    return "\n".join(wrapped(text, width)).replace("$", r"\$")


def _entry(name: str) -> str:
    """Matplotlib would leave out of a legend a name that starts with an underscore."""
    return " " + _plain(name, _LEGEND_WIDTH - 10)


def _typeset(title: Title) -> str:
    """Its mathematics, if Matplotlib can read that; or else its plain text."""
    with suppress(ValueError, RecursionError):
        if (typeset := title.typeset.translate(_POWERS)) and MathTextParser("path").parse(typeset):
            return typeset
    return _plain(title.text, _TITLE_WIDTH)
