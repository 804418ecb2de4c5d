import numpy as np
import pytest

import core
from benchmarks.laws import TEXTBOOK, not_simple
from core.inference.design import Design
from core.inference.groups import simplest_basis, span_price
from core.inference.link import fresh_fit, grown
from core.inference.response import first_response
from core.inference.snap import Snapper
from core.search.whitening import whiten


def whitened(known, noise):
    problem = core.prepare(known.table(300, noise, 0), units=known.units)
    return whiten(core.find_basis(problem), core.Settings())


def vectors(data, products):
    return np.array([[each.get(name, 0.0) for name in data.sample.names] for each in products])


def snapped(known, noise):
    """From a start that is a little off the truth."""
    data = whitened(known, noise)
    span = vectors(data, known.groups) @ data.from_exponents
    span += 0.05 * np.linalg.norm(span) * np.random.default_rng(0).normal(size=span.shape)
    response, free = first_response(data, Design()), data.free_scale
    fit = fresh_fit(response, span, data.trend, fit_span=True, fit_scale=free, steps=40)
    snapper = Snapper(data)
    return data, [snapper.law(grown(fit)), *snapper.other_groups(lambda _: True)]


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
    data = whitened(known, 0.02)
    truth = vectors(data, known.groups)
    mixed = np.array(mixing) @ truth
    forms = [np.abs(simplest_basis(data, each, data.reference)) for each in (truth, mixed)]
    assert forms[0] == pytest.approx(forms[1])
    assert span_price(data, mixed) == span_price(data, truth) == 12
