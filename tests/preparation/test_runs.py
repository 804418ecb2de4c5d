"""A log of the runs, joined to the data."""

import pytest

from core import InputError, Settings, prepare
from core.saving.analysis import File, Setup, pack, unpack
from core.saving.command import discover_command

ROWS = "t [s],x [m]\n" + "".join(f"{t},{t * t}\n" for t in range(1, 10))
NUMBERED = b"Run,t [s],x [m]\n" + b"".join(b"%d,%d,%d\n" % (t % 3 + 1, t, t) for t in range(1, 13))


def said(problem, code):
    return [each.message for each in problem.notices if each.code == code]


def joined(log, *names):
    first, *others = (File(name, ROWS.encode()) for name in names)
    return Setup(first, more_tables=tuple(others), runs=File("log.csv", log.encode()))


@pytest.mark.parametrize("cells", [("b7", "a1"), ("B7.csv", "data/A1.CSV")])
def test_a_log_joins_by_the_names_of_the_files(cells):
    setup = joined("D [mm],name\n20,{}\n10,{}\n".format(*cells), "a1.csv", "b7.csv")
    problem = unpack(File("saved", pack(setup)))[0].prepare()
    assert (problem.inputs, problem.output) == (("D", "t"), "x")
    assert problem.sample.x[:, 0] == pytest.approx([0.01] * 9 + [0.02] * 9)
    assert not said(problem, "run_missing")
    assert setup.prepare(problem.table).inputs == problem.inputs


def test_a_run_that_either_side_lacks_is_named():
    problem = joined("run,D [mm]\n1,10\n3,30\n", "01.csv", "02.csv").prepare()
    assert said(problem, "run_missing") == [
        "Runs in the data, but not in log.csv: 02.",
        "Runs in log.csv, but not in the data: 3.",
    ]
    assert list(problem.sample.rows) == list(range(1, 10))


def test_a_log_joins_by_a_shared_column_and_leaves_the_datas_own():
    problem = prepare(NUMBERED, runs=b"t [s],run,D\n1,3,3 cm\n2,1,10 mm\n3,2,2 cm\n")
    assert problem.inputs == ("D", "t")
    assert problem.sample.x[:3].tolist() == [[0.02, 1], [0.03, 2], [0.01, 3]]
    assert "The data has t too" in said(problem, "runs_joined")[0]


def test_the_logs_temperature_is_not_the_datas_time():
    assert prepare(NUMBERED, runs=b"Run,T [K]\n1,300\n2,310\n3,320\n").inputs == ("T", "t")


@pytest.mark.parametrize(
    ("log", "fault"),
    [(b"Run,D [m]\n1,1\n2,2\n1,3\n", "data rows 1 and 3"), (b"day,D [m]\n5,1\n7,2\n", "No run of")],
)
def test_a_log_that_cannot_be_joined_is_refused(log, fault):
    with pytest.raises(InputError, match=fault):
        prepare(NUMBERED, runs=log)


def test_the_command_names_the_log():
    assert discover_command("a.csv", {"runs": "log.csv"}, Settings()).endswith("--runs log.csv")
