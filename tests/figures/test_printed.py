import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import core
from core.examples import find_example
from core.figures.family import family
from core.figures.printed import KINDS, figure_bytes
from core.figures.printed.layout import draw

NAMES = ("$a_b$ <b>", r"\frac{", "速度", "_x")


@cache
def law_of(example):
    found = find_example(example)
    return core.discover(found.path, **found.options)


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
    (axes,) = (figure := draw(odd, odd.shown, "collapse")).axes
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
    before, after = draw(law := law_of("rough-pipe"), law.shown, "before-after").axes
    assert re.fullmatch(r"\$.+\$ \[.+\]", before.get_xlabel())
    assert "Curves of constant $\\mathrm{Re} = " in after.get_title() and len(after.lines) > 2


def test_curves_follow_the_levels_of_a_group_and_stay_with_their_rows():
    levels = np.log([0.01, 0.03, 0.1]).repeat(30)
    logs = np.column_stack([levels, levels + np.tile(np.linspace(0, 1, 30), 3)])
    across, curves = family(lambda places: places.sum(axis=1), logs, [])
    assert (across, [each.value for each in curves]) == (1, pytest.approx([0.01, 0.03, 0.1]))
    assert curves[0].grid[[0, -1]] == pytest.approx(np.log(0.01) + np.array([0, 1]))
    assert curves[0].heights == pytest.approx(curves[0].grid + np.log(0.01))


def test_what_cannot_be_drawn_is_refused_with_the_remedy(odd, tmp_path):
    for law, name, kind, words in [
        (odd, "a.jpg", "collapse", "End its name in"),
        (odd, "a.pdf", "pie", "Choose collapse"),
        (replace(odd, shown=None, draw=None), "a.pdf", "collapse", "holds no rows"),
    ]:
        with pytest.raises(core.InputError, match=words):
            law.figure(tmp_path / name, kind)
    assert not list(tmp_path.iterdir())
