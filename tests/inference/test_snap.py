import numpy as np
import pytest

import core
from benchmarks.laws import TEXTBOOK, not_simple
from core.base.progress import silent
from core.inference.candidates.snap import snap
from core.inference.candidates.space import Space
from core.inference.candidates.table import Table
from core.inference.choice import choose
from core.inference.model.design import Design
from core.inference.model.link import fresh_fit, grown


def space_of(known, noise):
    problem = core.prepare(known.table(300, noise, 0), units=known.units)
    return Space(core.find_basis(problem), Design(), core.Settings(), silent)


def vectors(data, products):
    return np.array([[each.get(name, 0.0) for name in data.sample.names] for each in products])


def snapped(known, noise):
    """From a start that is a little off the truth."""
    space, table = space_of(known, noise), Table()
    data = space.data
    span = vectors(data, known.groups) @ data.from_exponents
    span += 0.05 * np.linalg.norm(span) * np.random.default_rng(0).normal(size=span.shape)
    free = data.free_scale
    fit = fresh_fit(space.response, span, data.trend, fit_span=True, fit_scale=free, steps=40)
    snap(table, space, grown(fit))
    choice = choose(table.candidates)
    return data, [choice.leader, *choice.rivals]


@pytest.mark.parametrize("known", [TEXTBOOK[0], TEXTBOOK[2], TEXTBOOK[10]], ids=lambda k: k.name)
def test_an_estimate_snaps_to_the_true_exponents_with_no_rival(known):
    data, (leader, *rivals) = snapped(known, 0.02)
    assert leader.wholly_exact
    assert not rivals
    assert np.abs(leader.groups) == pytest.approx(np.abs(vectors(data, known.groups)))


def test_an_irrational_exponent_stays_an_estimate():
    data, (leader, *_) = snapped(not_simple(2**0.5 - 1, in_scale=False), 0.005)
    exponents = dict(zip(data.sample.names, leader.groups[0], strict=True))
    assert leader.exact == (False,)
    assert exponents["L"] / exponents["U"] == pytest.approx(2**0.5 - 1, abs=0.01)


@pytest.mark.parametrize("mixing", [[[1, 1], [0, 1]], [[2, 1], [1, 1]], [[3, -1], [1, 1]]])
def test_every_basis_of_a_span_gives_the_same_form_and_price(mixing):
    known = TEXTBOOK[1]
    space = space_of(known, 0.02)
    truth = vectors(space.data, known.groups)
    (form, price), (same_form, same_price) = map(
        space.prices.cheapest, (truth, np.array(mixing) @ truth)
    )
    assert np.abs(form) == pytest.approx(np.abs(same_form))
    assert price == same_price == pytest.approx(8, abs=0.1)
