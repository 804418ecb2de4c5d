import tomllib

import numpy as np
import pytest

import core
from core.examples import find_example, list_examples
from core.reading import read_table
from datasets.compute import TABLES, as_csv

EXAMPLES = list_examples()
FOLDER = EXAMPLES[0].path.parent
CATALOGUE = tomllib.loads((FOLDER / "examples.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", TABLES)
def test_a_computed_table_is_what_the_script_gives(name):
    assert find_example(name).path.read_text() == as_csv(TABLES[name]())


def test_every_table_is_listed_with_its_origin():
    assert {example.path for example in EXAMPLES} == set(FOLDER.glob("*.csv"))
    readme = (FOLDER / "README.md").read_text(encoding="utf-8")
    for example in EXAMPLES:
        assert example.origin == ("computed" if example.name in TABLES else "measured")
        assert example.path.name in readme
        assert list(example.columns) == [each.name for each in read_table(example.path).columns]
        if example.origin == "measured":
            assert (FOLDER / "licenses" / f"{example.licence}.txt").is_file()


def test_an_unknown_example_is_refused_with_the_names():
    with pytest.raises(core.InputError, match="pendulum"):
        find_example("../pendulum")


def agrees(answer, expected, names):
    """The same span of groups, and the same scale up to a power of those groups."""

    def rows(products):
        table = [[product.get(name, 0) for name in names] for product in products]
        return np.reshape(table, (-1, len(names)))

    found, true = rows([each["exponents"] for each in answer["groups"]]), rows(expected["groups"])
    apart = rows([answer["output_scale"]]) - rows([expected.get("scale", {})])
    together = np.linalg.matrix_rank(np.vstack([found, true, apart]), tol=1e-9)
    return len(found) == len(true) == together


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_gives_its_stated_answer(example):
    expected = CATALOGUE[example.name]["expected"]
    law = core.discover(example.path, **example.options)
    answer = law.to_dict()
    assert answer["verdict"] == expected["verdict"]
    assert list(law.outliers) == expected.get("outliers", [])
    if law.verdict == "no_law":
        assert answer["groups"] == []
    else:
        offered = [answer, *answer["alternatives"]] if law.verdict == "ambiguous" else [answer]
        assert any(agrees(each, expected, answer["inputs"]) for each in offered)
