import html
import re
import shlex
from pathlib import Path

from tests.reading.forms import VALUES, rows

LAW = VALUES.copy()
LAW[:, 2] = LAW[:, 1] / LAW[:, 0]


def test_several_files_with_their_lines_named_reproduce_from_the_report(run):
    for name, scale in (("a.csv", 1), ("b.csv", 2)):
        text = "U,L,t\nnote,note,note\nm/s,mm,ms\n" + rows(values=LAW * [scale, scale, 1])
        Path(name).write_text(text)
    flags = ["--header-line", 1, "--unit-line", 3, "--data-line", 4]
    found = run("discover", "a.csv", "b.csv", *flags, "--json", "--report", "r.html").json
    assert (found["output_scale"], found["series"]["by"]) == ({"L": 1, "U": -1}, ["file"])
    command = html.unescape(re.search(r"dimlearn (discover a[^<]*)", Path("r.html").read_text())[1])
    assert run(*shlex.split(command), "--json").json["groups"] == found["groups"]


def test_inspect_shows_the_role_of_each_line(run):
    Path("a.csv").write_text("Rig 2\nU,L,t\nm/s,mm,s\n" + rows())
    assert re.search(r"1\s+skipped\s+Rig 2\s+2\s+header", run("inspect", "a.csv", "--lines").out)
    assert run("inspect", "a.csv", "--json").json["lines"][2] == {"line": 3, "role": "unit"}


def test_the_flags_that_a_refusal_offers_work(run):
    text = "log10 U (m/s),R [ohm],t run 1 [s],t run 2 [s]\n" + rows("{0},{1}k,{2},{2}")
    Path("a.csv").write_text(text)
    flags = []
    for _ in range(3):
        flags += shlex.split(re.search(r": (--\S+ .*)", run("inspect", "a.csv", *flags).err)[1])
    assert flags[::2] == ["--suffix", "--shape", "--logarithm"]
    assert run("inspect", "a.csv", *flags, "--json").json["rows_used"] == 24


def test_a_law_undoes_the_logarithm_in_new_rows(run):
    Path("a.csv").write_text("U [m/s],L [mm],t [ms]\n" + rows(values=LAW))
    Path("new.csv").write_text("log10 U (m/s),L [mm]\n0.5,40\n")
    assert run("discover", "a.csv", "--save", "law.json").status == 0
    assert "12.649" in run("predict", "law.json", "new.csv").out
