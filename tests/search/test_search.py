import numpy as np
import pytest

import core
from core.algebra.spans import largest_angle, on_columns, sparsest_columns


def search(preset, groups, **options):
    made = core.generate(preset=preset, seed=0)
    basis = core.find_basis(made.sample, basis="unit")
    settings = core.Settings(**{"method": "tutorial", "basis": "unit"} | options)
    return core.search_groups(basis, settings, groups=groups), made.truth


@pytest.mark.parametrize("optimizer", ["ensemble", "grid", "pattern"])
def test_the_tutorials_line_within_two_degrees(optimizer):
    ensemble, _ = search("tutorial-one", 1, optimizer=optimizer)
    assert largest_angle(ensemble.consensus, [[1, 1, 0]]) < 2
    assert ensemble.consensus[0] == pytest.approx([1, 1, 0], abs=0.05)
    scores = [member.r2 for member in ensemble.members]
    assert len(scores) == 20
    assert scores == sorted(scores, reverse=True)
    assert scores[0] > 0.99


@pytest.mark.parametrize("optimizer", ["ensemble", "grid", "pattern"])
def test_the_tutorials_plane_within_five_degrees(optimizer):
    ensemble, _ = search("tutorial-two", 2, optimizer=optimizer)
    assert largest_angle(ensemble.consensus, [[1, 1, 0], [2, 0, 1]]) < 5


def test_hopeless_members_stop_early_and_stay_listed():
    ensemble, _ = search("tutorial-one", 1, method="exact")
    stopped = [member for member in ensemble.members if member.stopped_early]
    assert sorted(member.number for member in ensemble.members) == list(range(1, 21))
    assert len(stopped) == 10
    assert all(len(member.losses) < len(ensemble.epochs) for member in stopped)


def test_given_epochs_train_every_member_in_full():
    ensemble, _ = search("tutorial-one", 1, method="exact", epochs=30)
    assert ensemble.epochs[-1] == 30
    assert not any(member.stopped_early for member in ensemble.members)


def test_an_overwhelming_penalty_collapses_members_and_says_so():
    ensemble, _ = search("tutorial-one", 1, quantization=20, grid="integers", epochs=300)
    collapsed = [member for member in ensemble.members if member.collapsed]
    assert collapsed
    assert all(member.cluster == -1 and abs(member.gamma).max() < 0.05 for member in collapsed)


def test_an_absent_device_is_refused():
    with pytest.raises(core.InputError, match="cannot use the device 'abacus'"):
        search("tutorial-one", 1, device="abacus")


def test_the_sparsest_basis_of_a_span():
    sparse = np.array([[1.0, 1, 0, 0, 0], [0, 0, 1, -2, 0], [1, 0, 0, 0, 3]])
    mixed = np.random.default_rng(0).standard_normal((3, 3)) @ sparse
    reduced = on_columns(mixed, sparsest_columns(mixed))
    assert largest_angle(reduced, sparse) < 1e-6
    assert (abs(reduced) > 1e-9).sum() == 6


def test_a_line_is_divided_by_its_first_clear_entry():
    line = np.array([[0.001, 2.0, -1.0]])
    assert on_columns(line, sparsest_columns(line))[0] == pytest.approx([0, 1, -0.5], abs=1e-3)
