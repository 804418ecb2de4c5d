import numpy as np
import pandas as pd
import pytest

import core
from core.law.prediction import predict
from core.planning.experiments import propose_runs, seen_ranges

WIDER = {"b": ("1 mm", "20 mm"), "c": (1, 20)}


def measured(runs, seed):
    a, b, _ = runs.to_numpy().T
    noise = np.random.default_rng(seed).normal(1, 0.01, len(runs))
    return runs.assign(**{"y [1]": (1 + np.tanh(a / b)) * noise})


@pytest.fixture(scope="module")
def table():
    """The output depends on a/b, but c has always been three times b."""
    a, b = np.exp(np.random.default_rng(0).uniform(0, 2, (2, 50)))
    return measured(pd.DataFrame({"a [mm]": a, "b [mm]": b, "c [mm]": 3 * b}), 1)


@pytest.fixture(scope="module")
def found(table):
    return core.analyse(core.prepare(table))


def test_the_proposed_runs_break_a_tie_and_settle_the_law(table, found):
    assert found.law.verdict == "ambiguous"
    plan = propose_runs(found.law, WIDER, sample=found.sample)
    assert "tells the law from y = f(" in plan.reasons[0] and len(set(plan.reasons)) == 8
    law = core.discover(pd.concat([table, measured(plan.to_frame(), 2)], ignore_index=True))
    assert law.verdict == "clear" and law.groups[0].exponents.keys() == {"a", "b"}


@pytest.mark.parametrize("with_sample", [True, False])
def test_runs_are_distinct_seeded_and_within_the_ranges(found, with_sample):
    options = {"count": 12, "sample": found.sample if with_sample else None, "seed": 3}
    plan = propose_runs(found.law, WIDER, **options)
    low, high = np.array([seen_ranges(found.law)["a"], (1, 20), (1, 20)]).T
    assert plan.values.shape == (12, 3) and len(np.unique(plan.values, axis=0)) == 12
    assert ((low <= plan.values) & (plan.values <= high)).all()
    assert np.array_equal(plan.values, propose_runs(found.law, WIDER, **options).values)
    assert predict(found.law, plan.to_frame()).values == pytest.approx(plan.predicted)


def test_ranges_that_cannot_break_a_tie_are_pointed_out(found):
    plan = propose_runs(found.law, {"b": (2, 2), "c": (6, 6)}, sample=found.sample)
    (notice,) = (notice for notice in plan.notices if notice.code == "tie_remains")
    assert "vary b or c by itself" in notice.message


@pytest.mark.parametrize(
    ("ranges", "count", "message"),
    [
        ({"b": (5, 1)}, 8, "Swap"),
        ({"b": (0, 1)}, 8, "above zero"),
        ({"b": (1, 2, 3)}, 8, "Write it like"),
        ({"z": (1, 2)}, 8, "z is not an input"),
        ({}, 0, "number of runs"),
    ],
)
def test_bad_requests_are_refused(found, ranges, count, message):
    with pytest.raises(core.InputError, match=message):
        propose_runs(found.law, ranges, count=count)
