"""The way to a Space, against a local repository that refuses binary files as a Space does."""

import subprocess
import sys

import pytest

HOOK = """#!/bin/sh
while read old new ref; do
    if git log --format= --numstat "$new" --not --all | grep -q '^-'; then
        echo 'binary files are refused' >&2; exit 1
    fi
done
"""


def git(folder, *words):
    author = ["-c", "user.name=a", "-c", "user.email=a@localhost"]
    return subprocess.run(["git", "-C", folder, *author, *words], capture_output=True, text=True)


@pytest.fixture
def space(tmp_path):
    """With a first commit of its own."""
    bare, first = tmp_path / "space.git", tmp_path / "first"
    git(tmp_path, "init", "--bare", "-b", "main", bare)
    (bare / "hooks/pre-receive").write_text(HOOK)
    (bare / "hooks/pre-receive").chmod(0o755)
    git(tmp_path, "init", "-b", "main", first)
    for name in ("README.md", ".gitattributes", "old.py"):
        (first / name).write_text("# new\n")
    git(first, "add", "--all")
    git(first, "commit", "-m", "initial commit")
    assert git(first, "push", bare, "main").returncode == 0
    (first / "a.png").write_bytes(b"\0")
    git(first, "add", "--all")
    git(first, "commit", "-m", "a picture")
    assert "binary files are refused" in git(first, "push", bare, "main").stderr
    return bare


def test_one_command_fills_a_space_with_an_app_that_runs(checkout, space, tmp_path):
    if not (checkout / ".git").exists():
        pytest.skip("this is no git checkout")
    command = [sys.executable, checkout / "distribution/space.py", space]
    for said in ("Pushed", "already"):
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0 and said in done.stdout, done.stderr
    assert git(space, "log", "--format=%s").stdout == "Update dimlearn\ninitial commit\n"
    copy = tmp_path / "copy"
    git(tmp_path, "clone", space, copy)
    names = {path.name for path in copy.iterdir()}
    assert {"Dockerfile", "LICENSE", ".gitattributes"} < names and not {"old.py", "tests"} & names
    assert (copy / "README.md").read_text().startswith("---\ntitle: dimlearn\nsdk: docker")
    inspect = [sys.executable, "-m", "core", "inspect", "--example", "pendulum"]
    assert subprocess.run(inspect, cwd=copy, capture_output=True).returncode == 0
