"""The built wheel, installed outside the checkout. It borrows this environment's dependencies."""

import json
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import core


@pytest.fixture(scope="module")
def install(tmp_path_factory, clean_environment):
    def installed(*source):
        home = tmp_path_factory.mktemp("installed")
        venv.create(home, symlinks=True)
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

        def run(program, *words):
            done = subprocess.run(
                [home / "bin" / program, *words],
                cwd=home,
                env=clean_environment,
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, done.stderr
            return done.stdout

        offline = ("--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed")
        run("python", "-m", "pip", "install", *offline, *source)
        return SimpleNamespace(home=home, packages=packages, run=run)

    return installed


@pytest.fixture(scope="module")
def wheel(checkout, install, tmp_path_factory):
    """`build` makes the wheel from the source distribution, so this covers both."""
    folder = tmp_path_factory.mktemp("dist")
    command = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, checkout]
    subprocess.run(command, check=True, cwd=folder)
    return install(next(folder.glob("*.whl")))


def test_everything_lies_under_one_name(wheel):
    assert sorted(path.name for path in wheel.packages.iterdir()) == [
        "borrowed.pth",
        "dimlearn",
        f"dimlearn-{core.__version__}.dist-info",
    ]
    for name in (".streamlit/config.toml", "datasets/README.md", "datasets/licenses/GPL-3.0.txt"):
        assert (wheel.packages / "dimlearn" / name).is_file()


def test_the_public_names_load_lazily_on_dimlearn(wheel):
    script = """
import importlib.util, sys, dimlearn
assert "numpy" not in sys.modules and importlib.util.find_spec("core") is None
assert all(getattr(dimlearn, name) is getattr(dimlearn.core, name) for name in dimlearn.__all__)
print(*dimlearn.__all__)
"""
    assert wheel.run("python", "-c", script).split() == core.__all__


def test_discover_runs_an_example_and_writes_its_report(wheel):
    words = ["discover", "--example", "sphere-drag", "--json", "--report", "report.html"]
    law = json.loads(wheel.run("dimlearn", *words))
    assert [group["name"] for group in law["groups"]] == ["Reynolds number"]
    assert "Reynolds number" in (wheel.home / "report.html").read_text(encoding="utf-8")


def test_the_app_serves_on_loopback_whatever_the_folder_holds(
    wheel, serve, port, home_page, clean_environment, tmp_path
):
    (tmp_path / "streamlit.py").write_text("raise SystemExit('imported from the folder')")
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/config.toml").write_text("[server]\nmaxUploadSize = 1")
    command = [wheel.home / "bin/dimlearn", "app", "--port", str(port), "--headless"]
    with serve(command, cwd=tmp_path, env=clean_environment) as server:
        connections = psutil.Process(server.pid).net_connections()
        assert {each.laddr.ip for each in connections if each.status == "LISTEN"} == {"127.0.0.1"}
        assert "200MB" in home_page().replace(" ", "")


def test_an_editable_install_finds_the_checkout(checkout, install):
    assert str(checkout) in install("--editable", checkout).run("dimlearn", "examples")


def test_a_git_url_installs_the_examples_too(checkout, install):
    if not (checkout / ".git").exists():
        pytest.skip("this copy of the project is not a git repository")
    installed = install(f"git+{checkout.as_uri()}")
    words = ["-m", "dimlearn", "inspect", "--example", "pendulum", "--json"]
    assert json.loads(installed.run("python", *words))["rows"] == 40
