import ast
import json
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

OWN = {"core", "ui"}
EXTRAS = {"dask", "distributed"}


def absolute_imports(paths):
    names = set()
    for path in paths:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module)
    return {name.partition(".")[0] for name in names}


def test_core_imports_neither_streamlit_nor_itself_by_name(checkout):
    assert not absolute_imports(checkout.glob("core/**/*.py")) & {"streamlit", *OWN}


def test_every_imported_library_is_required(checkout):
    paths = [p for folder in ("core", "ui", "pages") for p in checkout.glob(f"{folder}/**/*.py")]
    modules = absolute_imports(paths) - sys.stdlib_module_names - OWN - EXTRAS
    homes = packages_distributions()
    lines = (checkout / "requirements.txt").read_text().splitlines()
    required = {
        Requirement(line.partition("#")[0]).name for line in lines if not line.startswith("#")
    }
    assert {canonicalize_name(homes[module][0]) for module in modules} <= required


def test_core_runs_where_streamlit_cannot_be_imported(checkout):
    script = """
import importlib, pkgutil, sys
sys.modules["streamlit"] = None
import core
for module in pkgutil.walk_packages(core.__path__, "core."):
    importlib.import_module(module.name)
core.cli.main(["discover", "--example", "resonance", "--json"])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=checkout, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert set(json.loads(done.stdout)["groups"][0]["exponents"]) == {"m", "k", "omega"}


def relative_imports(path, checkout):
    """The modules of `core` that a file imports, late imports and those for typing included."""
    package = path.relative_to(checkout).parts[:-1]
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            start = package[: len(package) - node.level + 1]
            for name in [node.module] if node.module else [each.name for each in node.names]:
                yield (*start, *name.split("."))


@pytest.mark.parametrize("depth", [2, 9], ids=["packages", "modules"])
def test_no_imports_run_in_a_circle(checkout, depth):
    graph = {}
    for path in checkout.glob("core/**/*.py"):
        own = path.relative_to(checkout).with_suffix("").parts[:depth]
        others = {each[:depth] for each in relative_imports(path, checkout)} - {own}
        graph.setdefault(own, set()).update(others)
    assert len(list(TopologicalSorter(graph).static_order())) > 15
