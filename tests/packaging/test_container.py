"""The image's files, environment, start command and health check, run without Docker."""

import json
import os
import shutil
import stat
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import psutil
import pytest


@pytest.fixture(scope="module")
def dockerfile(checkout):
    """Each instruction's arguments, by its keyword."""
    instructions = {}
    for line in (checkout / "Dockerfile").read_text().replace("\\\n", " ").splitlines():
        if line and not line.startswith("#"):
            keyword, arguments = line.split(" ", 1)
            instructions.setdefault(keyword, []).append(arguments)
    return instructions


def reachable(path):
    """Whether the user who runs the server can get to it."""
    path = Path(path).resolve()
    return os.geteuid() != 0 or all(p.stat().st_mode & stat.S_IXOTH for p in (path, *path.parents))


def link_or_copy(source, target):
    try:
        os.link(source, target)
    except OSError:
        shutil.copy(source, target)


@pytest.fixture(scope="module")
def container(checkout, dockerfile):
    """The options of `subprocess` that stand for the container."""
    version = sysconfig.get_python_version()
    pythons = filter(None, (sys.executable, shutil.which(f"python{version}", path=os.defpath)))
    python = next(filter(reachable, pythons), None)
    if python is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no Python {version} here can be run by a user other than root")

    with tempfile.TemporaryDirectory() as folder:
        root, packages = Path(folder), sysconfig.get_path("purelib")
        for line in (checkout / ".dockerignore").read_text().splitlines():
            if line.startswith("!"):
                source, target = checkout / line[1:], root / "app" / line[1:]
                target.parent.mkdir(parents=True, exist_ok=True)
                (shutil.copytree if source.is_dir() else shutil.copy)(source, target)
        for name in ("bin", "home"):
            (root / name).mkdir()
        subprocess.run(["chmod", "-R", "a+rX", root], check=True)
        (root / "bin/python").symlink_to(Path(python).resolve())
        if not reachable(packages):
            packages = shutil.copytree(packages, root / "packages", copy_function=link_or_copy)

        environment = dict(each.split("=", 1) for each in dockerfile["ENV"]) | {
            "HOME": str(root / "home"),
            "PATH": f"{root / 'bin'}:{os.defpath}",
            "PYTHONPATH": str(packages),
            "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
        }
        options = {"cwd": root / "app", "env": environment}
        if os.geteuid() == 0:
            user = int(dockerfile["USER"][-1])
            os.chown(root / "home", user, user)
            options |= {"user": user, "group": user, "extra_groups": []}
        yield options


def test_the_image_suits_a_space(dockerfile):
    assert (dockerfile["USER"], dockerfile["EXPOSE"]) == (["1000"], ["7860"])
    assert {"STREAMLIT_SERVER_ADDRESS=0.0.0.0", "STREAMLIT_SERVER_PORT=7860"} < {*dockerfile["ENV"]}
    assert "--torch-backend=cpu" in dockerfile["RUN"][0]


@pytest.mark.parametrize("in_a_space", [True, False])
def test_the_start_command_serves_without_root(
    in_a_space, container, dockerfile, serve, port, get, home_page
):
    environment = container["env"] | {"STREAMLIT_SERVER_PORT": str(port)}
    options = container | {"env": environment | ({"SPACE_ID": "owner/name"} if in_a_space else {})}
    health_check = json.loads(dockerfile["HEALTHCHECK"][0].partition("CMD")[2])
    with serve(json.loads(dockerfile["CMD"][0]), **options) as server:
        assert psutil.Process(server.pid).uids().effective != 0
        assert subprocess.run(health_check, **options).returncode == 0
        protected = "xsrf" in get("/_stcore/health").getheader("Set-Cookie", "")
        assert protected != in_a_space
        if in_a_space:
            assert "dimlearn" in home_page()
        server.terminate()
        assert server.wait(timeout=60) == 0
    assert subprocess.run(health_check, capture_output=True, **options).returncode != 0
