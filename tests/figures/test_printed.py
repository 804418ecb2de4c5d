import io
import re
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import core
from core.examples import find_example
from core.figures.collapse import as_law, collapse
from core.figures.points import points_by_series
from core.figures.printed import KINDS, Edits, figure_bytes, views_of, with_figures
from core.inference.trial import try_groups
from core.report import render_report

NAMES = ("$a_b$ <b>", r"\frac{", "速度", "_x")
pytestmark = pytest.mark.filterwarnings("ignore:The font for print")


@cache
def law_of(example):
    found = find_example(example)
    return core.discover(found.path, **found.options)


@pytest.fixture(scope="module")
def tubes():
    """Computed: Nu = 0.023 Re^0.8 Pr^0.4 in three tubes and fluids, beside two correlations."""
    random = np.random.default_rng(0)
    fluids = {"air": (1.8e-5, 0.026, 1005), "water": (1e-3, 0.6, 4180), "oil": (5e-3, 0.13, 1900)}
    fluid, diameter = np.repeat(list(fluids), 30), np.tile(np.repeat([0.01, 0.02, 0.04], 10), 3)
    mu, k, cp = np.array([fluids[each] for each in fluid]).T
    reynolds, prandtl = np.exp(random.uniform(8, 12, 90)), mu * cp / k
    h = 0.023 * reynolds**0.8 * prandtl**0.4 * k / diameter
    table = {"fluid": fluid, "D [m]": diameter, "G [kg/(m^2*s)]": reynolds * mu / diameter}
    table |= {"mu [Pa*s]": mu, "k [W/(m*K)]": k, "cp [J/(kg*K)]": cp}
    table["h [W/(m^2*K)]"] = h * random.normal(1, 0.01, 90)
    found = core.analyse(core.prepare(pd.DataFrame(table)))
    given = {"Half <b>": np.where(reynolds > 1e4, h / 2, np.nan), "Nowhere": h * np.nan}
    return with_figures(replace(found, correlations=given))


def legend_of(figure):
    return [each.get_text().strip() for each in figure.legends[0].texts]


@pytest.fixture(scope="module")
def odd():
    """Four series with stated uncertainties, and names that look like markup."""
    random = np.random.default_rng(0)
    first, second, speed, output = NAMES
    a, b = np.exp(random.uniform(0, 3, (2, 60)))
    table = pd.DataFrame({f"{first} [m]": a, f"{second} [m]": b})
    table[speed] = np.repeat(["_one", "$two$", r"\three", "4"], 15)
    table[f"{output} [1]"] = (1 + np.sqrt(a / b)) * random.normal(1, 0.01, 60)
    return core.discover(table, series=[speed], uncertainties={output: "1 %", first: "2 %"})


def test_each_format_is_one_column_wide_and_the_same_each_time(odd, tmp_path):
    for name in ("a.pdf", "a.svg", "a.PNG"):
        odd.figure(tmp_path / name)
    pdf, png = (tmp_path / "a.pdf").read_bytes(), (tmp_path / "a.PNG").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(244, abs=1)
    assert b"/Type3" not in pdf and int.from_bytes(png[16:20]) / 400 == pytest.approx(3.39)
    assert figure_bytes(odd, "collapse", "pdf") == pdf
    assert figure_bytes(odd, "collapse", "svg") == (tmp_path / "a.svg").read_bytes()


def test_each_series_has_a_shape_and_stated_errors_have_bars(odd):
    (axes,) = (figure := odd.figure()).axes
    (bars,) = axes.containers
    assert bars.has_xerr and bars.has_yerr
    ends = np.array(bars.lines[2][1].get_segments())[..., 1]
    assert np.ptp(ends, axis=1) / ends.mean(axis=1) == pytest.approx(0.02, rel=1e-6)
    markers = [each for each in axes.collections if each.get_label().startswith(" ")]
    assert len({each.get_paths()[0].vertices.tobytes() for each in markers}) == 4
    assert len(figure.legends[0].texts) == 5


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("example", ["pendulum", "rough-pipe", "shuffled-drag"])
def test_every_kind_of_law_has_every_figure(example, kind):
    assert figure_bytes(law_of(example), kind, "png").startswith(b"\x89PNG")


def test_labels_are_typeset_with_their_units():
    before, after = law_of("rough-pipe").figure(kind="before-after").axes
    assert re.fullmatch(r"\$.+\$ \[.+\]", before.get_xlabel())
    assert after.get_xlabel().startswith("$\\mathrm{Re} = ") and len(after.lines) > 2
    assert after.get_title() == "Shaded by $\\varepsilon/D$" and not after.texts


def test_a_map_has_the_numbers_symbols_on_its_axes():
    law = law_of("drop-impact")
    (view,) = views_of(law, "collapse", Edits())
    axes = {axis.title.text[:2]: axis.values for axis in (view.x, view.y)}
    v = dict(zip(law.shown.sample.names, law.shown.sample.x.T, strict=True))
    assert axes["We"] == pytest.approx(v["rho"] * v["U"] ** 2 * v["d"] / v["sigma"])
    assert axes["Re"] == pytest.approx(v["rho"] * v["U"] * v["d"] / v["mu"])


def test_a_rival_has_the_numbers_symbols_too(tubes):
    rival = try_groups(tubes, [{"G": 2, "D": 2, "mu": -2}])
    figure = collapse(as_law(rival, tubes.law, tubes.sample), points_by_series(tubes))
    assert figure.layout.xaxis.title.text.startswith("Re = ")


def test_the_legend_names_fluids_and_tubes_or_what_is_asked_for(tubes):
    assert "water, D = 0.02 m" in legend_of(tubes.law.figure())
    assert legend_of(tubes.law.figure(markers="fluid"))[:3] == ["air", "oil", "water"]


def test_a_correlation_is_drawn_within_its_range_and_the_csv_has_what_is_drawn(tubes):
    table = pd.read_csv(io.BytesIO(figure_bytes(tubes.law, "collapse", "csv")), index_col="what")
    x, y = (next(name for name in table if name.startswith(axis)) for axis in ("x: ", "y: "))
    half, points = table.loc["curve: Half <b>"], table[table.index.str.startswith("points")]
    assert sorted(points["row"]) == list(range(1, 91)) and "curve: Nowhere" not in table.index
    in_range = np.flatnonzero(np.isfinite(tubes.correlations["Half <b>"])) + 1
    above = points[points["row"].isin(in_range)].sort_values(x)
    assert half.sort_values(x)[x].tolist() == pytest.approx(above[x].tolist())
    assert half.sort_values(x)[y].tolist() == pytest.approx((above[y] / 2).tolist(), rel=0.04)
    lines = [each for each in tubes.law.figure().axes[0].lines if "Half" in each.get_label()]
    assert np.concatenate([each.get_ydata() for each in lines]) == pytest.approx(half[y].tolist())


def test_the_parity_plot_has_each_correlations_rows_and_bands(tubes):
    traces = tubes.law.plots()["parity"].data
    half = next(each for each in traces if each.name == "Half &lt;b&gt;")
    assert half.y / half.x == pytest.approx(0.5, rel=0.04)
    assert len(half.x) == np.isfinite(tubes.correlations["Half <b>"]).sum()
    bands = [each.y[0] / each.x[0] for each in traces if each.name.startswith("±20")]
    assert bands == pytest.approx([0.8, 1.2])
    assert render_report(tubes).count("Half ") >= 2


def test_a_figure_is_edited(tubes):
    labels = {"x_label": r"$\mathrm{Re}_D$", "y_label": r"$\nonsense$"}
    figure = tubes.law.figure(x_scale="linear", columns=2, hide=["Half <b>"], **labels)
    (axes,) = figure.axes
    assert (axes.get_xscale(), axes.get_yscale(), figure.get_figwidth()) == ("linear", "log", 7)
    assert (axes.get_xlabel(), axes.get_ylabel()) == (labels["x_label"], r"\$\nonsense\$")
    assert "Half <b>" not in legend_of(figure) and figure._repr_png_().startswith(b"\x89PNG")


def test_a_figure_is_drawn_into_given_axes(tubes):
    figure = Figure(figsize=(9, 4))
    left, right = figure.subplots(1, 2)
    assert tubes.law.figure(axes=right) is figure and figure.get_figwidth() == 9
    assert right.lines and right.get_legend() and not left.has_data()


def test_powers_in_a_unit_are_typeset(tubes):
    label = tubes.law.figure(x_label="$U$ [m s⁻¹]").axes[0].get_xlabel()
    assert label == "$U$ [m s$^{-}$$^{1}$]"


def test_letters_that_the_font_lacks_are_named(odd):
    with pytest.warns(UserWarning, match="lacks the letters 速度"):
        odd.figure()
    with warnings.catch_warnings(action="error"):
        odd.figure(markers=[], x_label="Скорость μ₂")


def test_what_cannot_be_drawn_is_refused_with_the_remedy(odd, tmp_path):
    for law, name, options, words in [
        (odd, "a.jpg", {}, "End its name in"),
        (odd, "a.pdf", {"kind": "pie"}, "Choose collapse"),
        (odd, "a.pdf", {"x_scale": "ln"}, "Choose linear or log"),
        (odd, "a.pdf", {"columns": 3}, "Choose 1 or 2"),
        (odd, "a.pdf", {"markers": ["colour"]}, "cannot stand for 'colour'"),
        (odd, "a.pdf", {"hide": ["fit"]}, "Choose fitted curve"),
        (odd, "a.pdf", {"axes": Figure().subplots(2)}, "Give 1 axes"),
        (replace(odd, shown=None, draw=None), "a.pdf", {}, "holds no rows"),
    ]:
        with pytest.raises(core.InputError, match=words):
            law.figure(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
