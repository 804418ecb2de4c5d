from dataclasses import replace

import numpy as np
import pytest

from core.algebra.basis import find_basis
from core.base.dimension import Dimension
from core.base.sample import Sample, Variable
from core.figures import basis as basis_figures
from core.figures import data
from core.figures.axes import variable_axis
from core.figures.collapse import effects, surface
from core.figures.points import MOST_POINTS, choose_points, labelled
from core.figures.screen import axis_layout, markup
from core.figures.style import plain
from core.figures.titles import Title, product_title
from core.figures.view import Axis
from core.figures.views import collapse_view
from core.law.model import Model, Scatter
from core.law.parts import Group, Rival, Scale

LENGTH = Dimension.of({"length": 1})


def sample_of(x, y, names="abc", **variable):
    inputs = tuple(Variable(name, Dimension(), **variable) for name in names[: x.shape[1]])
    return Sample(inputs, Variable("y", Dimension()), x, y, np.arange(len(y)) + 11)


def answer_of(link, count):
    """An answer whose groups are the first `count` inputs."""
    link.logarithmic = link.one_signed = link.signed = link.logits = False
    model = Model((0,) * count, np.eye(count).tolist(), link, Scatter(0.0))
    groups = tuple(Group({name: 1}, True, None, ()) for name in "abc"[:count])
    return Rival(groups, Scale({}), 1.0, model)


def test_a_large_table_is_sampled_says_so_and_keeps_its_outliers():
    x = np.random.default_rng(0).uniform(1, 2, (50_000, 1))
    outlying = np.isin(np.arange(50_000), [7, 49_999])
    figure = data.output_against(choose_points(sample_of(x, x[:, 0]), outlying), "a")
    rows, outliers = figure.data
    assert len(rows.x) <= MOST_POINTS
    assert list(outliers.customdata) == [18, 50_010]
    assert "of the 50,000 rows" in figure.layout.xaxis.title.text
    assert "Row %{customdata}" in rows.hovertemplate


def test_a_text_column_gives_a_colour_to_each_common_label():
    x = np.arange(1.0, 43)[:, None]
    labels = np.array(["<i>air"] * 12 + [f"oil {n}" for n in range(30)])
    figure = data.output_against(labelled(choose_points(sample_of(x, x[:, 0])), labels), "a")
    assert (figure.data[0].name, figure.data[-1].name) == ("&lt;i&gt;air", "all others")
    assert sum(len(trace.x) for trace in figure.data) == 42


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([1, 1000], "log"),
        ([1, 5], "linear"),
        ([-1, 1, 1e6], "linear"),
        ([0, 1, 100], "linear"),
        ([0, 1, 1e6], "log"),
    ],
)
def test_an_axis_is_logarithmic_where_positive_values_span_decades(values, kind):
    assert axis_layout(Axis(np.array(values, dtype=float), Title("")))["type"] == kind


def test_values_are_shown_in_the_unit_that_the_user_gave():
    axis = variable_axis(Variable("T", LENGTH, "°C", 1.0, 273.15), np.array([293.15]))
    assert (axis.title.text, axis.values[0]) == ("T [°C]", pytest.approx(20))


def test_names_cannot_act_as_markup_or_as_a_hover_template():
    assert not set(plain("<b>%{x}$a$")) & set("<>%$")
    assert markup(product_title({"U": 2, "d": -1, "mu": -0.5}).text) == "U²/(d·mu<sup>1/2</sup>)"


def test_a_histogram_counts_every_row_even_of_a_constant():
    x = np.column_stack([np.full(30, 9.81), np.geomspace(1e-9, 1e3, 30)])
    points = choose_points(sample_of(x, x[:, 1]))
    assert [sum(data.distribution(points, name).data[0].y) for name in "ab"] == [30, 30]
    assert data.most_telling(points) == "b"


def test_a_basis_group_is_plotted_at_its_value():
    x = np.array([[2.0, 1.0], [6.0, 2.0]])
    inputs = (Variable("a", LENGTH), Variable("b", LENGTH))
    sample = Sample(inputs, Variable("y", LENGTH), x, np.array([4.0, 18.0]), np.array([1, 2]))
    basis = find_basis(sample, scale={"a": 1})
    figure = basis_figures.output_against_group(basis, choose_points(sample), 0)
    assert (figure.layout.xaxis.title.text, figure.layout.yaxis.title.text) == (
        "B₁ = a/b",
        "y/a",
    )
    assert np.allclose([figure.data[0].x, figure.data[0].y], [[2, 3], [2, 3]])


def test_each_effect_is_that_groups_own_term_even_where_groups_are_correlated():
    random = np.random.default_rng(0)
    logs = random.normal(size=(500, 1)) + 0.5 * random.normal(size=(500, 3))
    terms = (np.tanh, np.square, np.negative)
    answer = answer_of(lambda g: sum(term(g[:, i]) for i, term in enumerate(terms)), 3)
    points = choose_points(sample_of(np.exp(logs), answer.model.link(logs)))
    for term, figure in zip(terms, effects(answer, points), strict=True):
        curve = figure.data[-1]
        assert np.ptp(curve.y - term(np.log(curve.x))) < 1e-9


def test_the_surface_of_two_groups_stays_where_there_are_rows():
    logs = np.random.default_rng(0).uniform(0, 4, (300, 2))
    logs = logs[logs.sum(axis=1) < 4]
    answer = answer_of(lambda g: g[:, 0] - g[:, 1], 2)
    mesh = surface(answer, choose_points(sample_of(np.exp(logs), answer.model.link(logs)))).data[-1]
    assert (np.log(mesh.x) + np.log(mesh.y)).max() < 4
    assert np.allclose(mesh.z, np.log(mesh.x) - np.log(mesh.y))


def test_outliers_do_not_stretch_the_axes():
    x = np.linspace(1, 2, 40)[:, None]
    outlying = np.arange(40) == 7
    points = choose_points(sample_of(x, np.where(outlying, 1000, x[:, 0])), outlying)
    figure = data.output_against(points, "a")
    assert figure.layout.yaxis.type == "linear"
    assert figure.layout.yaxis.range == pytest.approx((1, 2), abs=0.1)
    assert "Outliers off the axes: 1." in figure.layout.xaxis.title.text


def test_a_row_at_zero_is_drawn_at_zero_or_is_counted_as_off_the_axes():
    x = np.array([[0.0], [0.1], [1.0], [10.0]])
    answer = answer_of(lambda g: np.exp(g[:, 0]), 1)
    points = choose_points(sample_of(x, x[:, 0] + 1, zero=1e-4))
    view = collapse_view(answer, points)
    assert view.x.values == pytest.approx(x[:, 0]) and not view.x.logarithmic and not view.caption
    assert replace(view, x=replace(view.x, scale="log")).caption == "Rows off the axes: 1."


def test_a_family_has_a_curve_for_each_level_and_each_stays_with_its_rows():
    levels = np.repeat([0, 0.01, 0.03], 30)
    x = np.column_stack([levels, np.tile(np.linspace(1, 2, 30), 3) + 100 * levels])
    answer = answer_of(lambda g: np.exp(g).sum(axis=1), 2)
    view = collapse_view(answer, choose_points(sample_of(x, x.sum(axis=1), zero=1e-9)))
    assert [each.name for each in view.curves] == ["Π₁ = 0", "Π₁ = 0.01", "Π₁ = 0.03"]
    assert view.curves[1].x[[0, -1]] == pytest.approx([2, 3])
    assert view.curves[1].y == pytest.approx(view.curves[1].x + 0.01)


def test_a_correlation_that_depends_on_more_than_the_axis_is_a_band_around_all_its_values():
    x = np.exp(np.random.default_rng(0).uniform(0, 3, (80, 1)))
    y, second = np.sqrt(x[:, 0]), np.resize([0.8, 1.0, 1.3], 80)
    points = replace(choose_points(sample_of(x, y)), correlations={"mine": y * second})
    view = collapse_view(answer_of(lambda g: np.exp(g[:, 0] / 2), 1), points)
    (low, high), given = view.curves[1].band, (y * second)[np.argsort(x[:, 0])]
    assert (low <= given * (1 + 1e-9)).all() and (given <= high * (1 + 1e-9)).all()
    assert high / low == pytest.approx(1.3 / 0.8, rel=0.2) and "band" in view.caption


def test_long_names_are_written_out():
    names = [f"The measured value of quantity {letter}" for letter in "abc"]
    text = markup(product_title(dict(zip(names, (1, 2, -1), strict=True))).text)
    assert all(name in text.replace("<br>", " ").replace("· ", "·") for name in names)
    assert "`" not in text and max(map(len, text.split("<br>"))) < 50
