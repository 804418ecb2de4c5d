from pathlib import Path

WORDS = ("groups", "F=N", "U=m/s", "d=m", "rho=kg/m3", "mu=Pa s", "--output", "F")


def test_the_groups_of_a_list(run):
    assert run(*WORDS, "--json").json["groups"][0]["name"] == "Reynolds number"
    assert "F = U^2*d^2*rho * f(Π)" in run(*WORDS).out
    assert run(*WORDS, "--repeating", "U,d,mu", "--json").json["output_scale"] == {
        "U": 1,
        "d": 1,
        "mu": 1,
    }


def test_an_empty_table_replaces_no_file(run):
    ranges = [w for r in ("U=1 to 5", "d=1 to 9 mm", "rho=998", "mu=0.001") for w in ("--range", r)]
    assert run(*WORDS, "--table", "runs.csv", *ranges, "--runs", 12).status == 0
    lines = Path("runs.csv").read_text(encoding="utf-8-sig").splitlines()
    assert (lines[0], len(lines)) == ("U [m/s],d [m],rho [kg/m3],mu [Pa s],F [N]", 13)
    assert "may hold measurements" in run(*WORDS, "--table", "runs.csv", *ranges).err
    assert "fails for mu" in run(*WORDS, "--table", "new.csv", *ranges[:-2]).err
