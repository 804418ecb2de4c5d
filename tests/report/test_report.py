from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from core.base.notice import Notice
from core.preparation import prepare
from core.report import law_latex, render_report, table_with_groups
from core.saving.analysis import File, revive, unpack

SAVED = Path(__file__).parents[1] / "saving" / "format-1.dimlearn"


@pytest.fixture(scope="module")
def drag():
    setup, result = unpack(File(SAVED.name, SAVED.read_bytes()))
    problem = prepare(setup.table.data)
    return problem.table, revive(result, problem.sample)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        if self.lasttag != "script":
            self.text += data


def test_the_report_holds_everything_refers_to_nothing_and_escapes_what_users_wrote(drag):
    discovery = drag[1]
    law = replace(discovery.law, notices=(Notice("odd", "<i>odd</i>"),))
    page = Page(render_report(replace(discovery, law=law), source="<b>a.csv", command="x </pre>"))
    for words in ("Clear.", "Reynolds number", "<i>odd</i>", "<b>a.csv", "x </pre>", law.digest):
        assert words in page.text
    assert not {"src", "href"} & page.attributes
    assert not {"b", "i"} & set(page.tags)
    assert (page.tags.count("figure"), page.tags.count("script")) == (3, 2)


def test_a_report_of_no_law_shows_no_equation(drag):
    law = replace(drag[1].law, verdict="no_law", groups=(), formulas=())
    assert "math" not in Page(render_report(replace(drag[1], law=law))).tags
    assert "equation" not in law_latex(law)


def test_the_groups_stand_beside_their_own_rows_and_unused_rows_stay_empty(drag):
    table, discovery = drag
    kept = np.arange(1, table.rows)
    basis = replace(discovery.basis, sample=discovery.sample.take(kept))
    partial = replace(discovery, basis=basis, outlying=discovery.outlying[kept])
    frame = table_with_groups(table.preview(table.rows), partial)
    speed, size, density, viscosity, _, group = frame.iloc[:, :6].to_numpy().T
    assert np.isnan(group[0])
    assert group[1:] == pytest.approx((density * speed * size / viscosity / 100)[1:])
    assert (frame["predicted F [mN]"] / frame["F [mN]"]).median() == pytest.approx(1, abs=0.02)


def test_the_latex_defines_the_group_and_states_the_law(drag):
    latex = law_latex(drag[1].law)
    assert r"\Pi = \frac{U\,d\,\rho}{\mu}" in latex
    assert latex.count(r"\begin{equation}") >= 2
