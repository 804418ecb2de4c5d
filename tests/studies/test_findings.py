import io

import numpy as np
import pandas as pd
import pytest

import core
from core.algebra.spans import largest_angle
from core.studies import run_study
from core.studies.summaries import estimates, gammas, on_target

BRIEF = {"seeds": 1, "members": 3, "epochs": 5, "workers": 1}


@pytest.fixture(scope="module")
def line():
    return run_study("line", quantization=(0, 0.02), seeds=2, workers=1)


def test_with_the_penalty_members_gather_at_half_integer_points_of_the_line(line):
    def gathered(quantization):
        table = line.table[line.table["quantization"] == quantization]
        gamma = gammas(estimates(table, "member"))[:, 0]
        points = np.outer([-1.5, -1, -0.5, 0.5, 1, 1.5], [1, 1, 0])
        return (np.abs(gamma[:, None] - points).max(axis=2).min(axis=1) < 0.05).mean()

    assert gathered(0) < 0.3 and gathered(0.02) > 0.6
    assert line.summary["both"].tolist() == pytest.approx([gathered(0), gathered(0.02)], abs=0.03)


def test_the_table_is_tidy_and_errors_are_angles_to_the_truth(line):
    table = pd.read_csv(io.BytesIO(line.to_csv()))
    counts = table["estimate"].value_counts().to_dict()
    assert counts == {"member": 80, "consensus": 4, "default": 4}
    angles = [largest_angle(gamma, [[1, 1, 0]]) for gamma in gammas(table)]
    assert table["error"].tolist() == pytest.approx(angles, abs=0.02)
    assert line.summary["default_exact"].tolist() == [1, 1]
    # The default method has no penalty, so it runs once for each table.
    assert line.runs == 6


def test_a_run_is_the_tutorials_method_on_that_seeds_table():
    found = run_study("two-groups", quantization=0.03, seed=4, **BRIEF)
    made = core.generate(preset="tutorial-two", noise=0.05, seed=4)
    settings = core.Settings(
        method="tutorial", basis="unit", quantization=0.03, members=3, epochs=5, seed=4
    )
    trained = core.search_groups(core.find_basis(made.sample, basis="unit"), settings, groups=2)
    expected = np.array([member.gamma for member in trained.members])
    assert gammas(estimates(found.table, "member")) == pytest.approx(expected, abs=1e-4)
    assert {trace.type for trace in found.figure.data} == {"scatter3d", "mesh3d", "bar"}


def test_a_member_that_shrank_to_zero_is_on_no_target():
    members = pd.DataFrame(
        [[0.51, 0.5, 0], [0.01, 0.01, 0], [0.3, 0.3, 0], [3.5, 0, 0]],
        columns=["gamma_1_1", "gamma_1_2", "gamma_1_3"],
    ).assign(grid="halves")
    assert on_target(members).tolist() == [True, False, False, False]


def test_figures_draw_the_tables_numbers():
    found = run_study("penalty", quantization=(0, 0.1), **BRIEF)
    members = next(trace for trace in found.figure.data if trace.name == "members")
    assert list(members.x) == [0, 0.1]
    assert list(members.y) == pytest.approx(found.summary["member_error"].tolist())

    found = run_study("extreme-noise", **BRIEF)
    sums = [sum(trace.y) for trace in found.figure.data if trace.type == "bar"]
    assert sums == pytest.approx([1, 1])


def test_filtering_gives_the_tutorials_shares_without_noise():
    found = run_study("filtering", noise=(0, 0.2), noise_model="additive", seeds=15, workers=1)
    shares = found.summary.set_index(["method", "noise"])["first_share"]
    assert shares["PCA", 0] == pytest.approx(0.835, abs=0.04)
    assert shares["SIR", 0] == pytest.approx(0.987, abs=0.04)
    assert shares["PCA", 0.2] < shares["PCA", 0]
    assert [shape.y0 for shape in found.figure.layout.shapes] == [0.75]


def test_recovery_rises_with_rows_and_the_page_needs_no_network(tmp_path):
    found = run_study("rows", rows=(10, 120), groups=2, seeds=2, workers=1)
    assert found.summary["exact"].tolist() == [0, 1]
    assert found.readable()["Exact"].tolist() == ["0%", "100%"]
    table, page = found.save(tmp_path / "new")
    assert len(pd.read_csv(table)) == 4
    assert "<script src" not in page.read_text() and "Plotly.newPlot" in page.read_text()
