import numpy as np
import pytest

import core
from benchmarks.laws import NOISE_FREE, TEXTBOOK
from core.base.progress import silent
from core.inference.candidates.count import fit_counts
from core.inference.candidates.space import Space
from core.inference.model.design import find_design


def fits(table, units=None, **settings):
    basis = core.find_basis(core.prepare(table, units=units))
    return fit_counts(Space(basis, find_design(basis.sample), core.Settings(**settings), silent))


@pytest.mark.parametrize("known", [NOISE_FREE[4], TEXTBOOK[0], TEXTBOOK[6], TEXTBOOK[15]])
def test_the_true_count_has_the_most_evidence(known):
    found = fits(known.table(200, 0.02, 0), known.units)
    assert found[0].groups == len(known.groups)


def test_a_given_count_is_the_only_one_left_open():
    found = fits(TEXTBOOK[0].table(100, 0.02, 0), TEXTBOOK[0].units, groups=2)
    assert {fit.groups for fit in found} == {2}


def test_offsets_alone_are_no_law(beams):
    table, material, specimen = beams()
    random = np.random.default_rng(0)
    offsets = random.normal(0, 0.5, 20)[5 * material + specimen]
    table["y [m]"] = np.exp(offsets + random.normal(0, 0.05, 120))
    assert core.discover(table).verdict == "no_law"


def test_the_rule_for_the_noise_is_chosen_with_the_count():
    known = TEXTBOOK[4]
    table = known.table(300, 0, 0)
    assert fits(known.table(300, 0.02, 0), known.units)[0].response.logarithmic
    table["y"] += np.random.default_rng(0).normal(0, 0.01, 300)
    assert not fits(table, known.units)[0].response.logarithmic


def test_the_ensemble_trains_longest_where_the_other_starts_find_nothing():
    known = TEXTBOOK[0]
    table = known.table(200, 0.02, 0)
    plain = core.analyse(core.prepare(table, units=known.units))
    table["y"] = np.random.default_rng(0).permutation(table["y"])
    lawless = core.analyse(core.prepare(table, units=known.units))
    assert (plain.law.verdict, lawless.law.verdict) == ("clear", "no_law")
    assert lawless.ensemble.epochs[-1] >= 3 * plain.ensemble.epochs[-1]
