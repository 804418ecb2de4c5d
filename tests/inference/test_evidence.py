"""The fit's shortcuts against the same quantities worked out in full."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import core
from benchmarks.layouts import LABORATORY, LAYOUTS
from core.inference.model.design import find_design
from core.inference.model.fit import refine
from core.inference.model.link import fit_groups
from core.inference.model.offsets import prior_deviance
from core.inference.model.points import curve_of
from core.inference.model.response import first_response
from core.search.whitening import whiten


def fitted(table, groups, scale, **options):
    sample = core.prepare(table, **options).sample
    design = find_design(sample)
    data = whiten(core.find_basis(sample), core.Settings(), design.series)
    *groups, scale = (
        [each.get(name, 0.0) for name in data.sample.names] for each in (*groups, scale)
    )
    response = first_response(data, design.take(data.positions))
    return fit_groups(data, response, np.reshape(groups, (-1, len(scale))), np.array(scale))


BEAM = {"F": 1, "L": 3, "E": -1, "I": -1}


def test_the_deviance_is_that_of_the_linear_mixed_model(beams):
    table, material, specimen = beams()
    table["y [m]"] *= np.random.default_rng(1).normal(1, 0.05, 20)[5 * material + specimen]
    fit = fitted(table, (), BEAM).settled
    state, posterior = fit.posterior.state, fit.posterior
    z = state.offsets.matrix.toarray() / posterior.roots
    covariance = np.diag(state.deviations**2 * posterior.noise) + z.T / state.offsets.precision @ z
    density = multivariate_normal.logpdf(state.misses, cov=covariance)
    constants = 2 * np.log(fit.response.sigma).sum() - 120 * np.log(2 * np.pi)
    expected = -2 * density + constants + prior_deviance(state.offsets.spreads)
    assert posterior.deviance == pytest.approx(expected, abs=3)


@pytest.mark.parametrize("size", [0.0, 0.03, 0.2])
def test_the_variance_of_the_series_is_estimated(beams, size):
    table, material, specimen = beams()
    offsets = np.random.default_rng(1).normal(0, size, 20)
    table["y [m]"] *= np.exp(offsets[5 * material + specimen])
    law = core.discover(table)
    assert law.scale.exponents == BEAM
    assert law.series.offset == pytest.approx(offsets.std(), rel=0.3, abs=0.01)
    assert law.error.series == pytest.approx(np.hypot(offsets.std(), 0.02), rel=0.25)
    assert ("series_differ" in [notice.code for notice in law.notices]) == (size > 0.1)


def test_leaving_out_a_series_agrees_with_fitting_again():
    lab = LABORATORY[3]
    fit = fitted(LAYOUTS[2].table(lab, 0), lab.known.groups, lab.known.scale, units=lab.known.units)
    response, factor = fit.response, fit.transfer.factors[0]
    misses = np.zeros(response.rows)
    for level in range(factor.levels):
        seen, unseen = (np.flatnonzero((factor.codes == level) == flag) for flag in (False, True))
        again = refine(response.take(seen), fit.model, fit_span=False, fit_scale=False)
        misses[unseen] = (
            response.values[unseen] - curve_of(response.take(unseen), again.model).values
        )
    assert np.median(np.abs(fit.transfer.alone[0] - misses)) < 0.15 * misses.std()
