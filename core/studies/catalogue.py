"""The ready-made studies."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Literal

from .parameters import PARAMETERS

Kind = Literal["gamma", "filtering", "errors", "line", "plane", "recovery", "stability"]


@dataclass(frozen=True)
class Study:
    """parameters: what can be changed, with its defaults. The first lies along the figure's axis.

    quick: the values that differ in the quick setting. fixed: options of the generator.
    """

    name: str
    title: str
    kind: Kind
    parameters: Mapping[str, Any]
    quick: Mapping[str, Any]
    fixed: Mapping[str, str]


def _tutorial(
    name: str,
    title: str,
    kind: Kind,
    own: dict[str, Any],
    quick: dict[str, Any],
    **fixed: str,
) -> Study:
    usual = {"noise": 0, "noise_model": "additive", "quantization": 0, "grid": "halves"}
    usual |= {"rows": 100, "members": 20, "epochs": 1000, "seeds": 20}
    return Study(name, title, kind, own | usual | own, quick, {"example": "tutorial-one"} | fixed)


def _recovery(
    name: str, against: str, own: dict[str, Any], quick: dict[str, Any], **fixed: str
) -> Study:
    usual = {"rows": 60, "groups": 2, "inputs": 8, "factor": 4, "sampling": "log-uniform"}
    usual |= {"noise": 0.02, "noise_model": "multiplicative", "seeds": 20}
    decided = {*fixed, "inputs"} if "spare" in own else set(fixed)
    free = {key: value for key, value in (own | usual | own).items() if key not in decided}
    return Study(name, f"Exact recovery against {against}", "recovery", free, quick, fixed)


_MODELS = PARAMETERS["noise_model"].choices

_ALL = (
    _tutorial(
        "noise",
        "Gamma against noise, for each noise model",
        "gamma",
        {"noise": (0, 0.02, 0.05, 0.1, 0.2), "noise_model": _MODELS, "seeds": 10},
        {"noise": (0, 0.1, 0.2), "seeds": 2},
    ),
    Study(
        "filtering",
        "The first share of PCA and of SIR against noise",
        "filtering",
        {
            "noise": (0, 0.02, 0.05, 0.1, 0.15, 0.2),
            "noise_model": _MODELS,
            "example": "tutorial-one",
            "rows": 100,
            "seeds": 100,
        },
        {"seeds": 20},
        {},
    ),
    _tutorial(
        "penalty",
        "Gamma against the penalty, at 12 % noise",
        "gamma",
        {"quantization": (0, 0.01, 0.03, 0.05, 0.08, 0.12), "noise": 0.12},
        {"quantization": (0, 0.01, 0.05, 0.12), "seeds": 5},
    ),
    _tutorial(
        "extreme-noise",
        "Errors and R² of members, at 20 % noise",
        "errors",
        {"quantization": (0, 0.12), "noise": 0.2, "seeds": 30},
        {"seeds": 8},
    ),
    _tutorial(
        "line",
        "Members on the line of equivalent gamma",
        "line",
        {"quantization": (0, 0.02, 0.05)},
        {"seeds": 5},
    ),
    _tutorial(
        "three-levels",
        "Gamma against the penalty, with three levels per input",
        "gamma",
        {"quantization": (0, 0.02, 0.04, 0.08, 0.16), "levels": 3},
        {"quantization": (0, 0.04, 0.16), "seeds": 6},
        sampling="levels",
    ),
    _tutorial(
        "two-groups",
        "The plane of gamma and its errors, for two groups",
        "plane",
        {"quantization": (0, 0.01, 0.02, 0.03, 0.04, 0.05), "noise": 0.05}
        | {"members": 30, "seeds": 15},
        {"quantization": (0, 0.02, 0.05), "seeds": 4},
        example="tutorial-two",
    ),
    _recovery(
        "rows",
        "the number of rows",
        {"rows": (15, 30, 60, 120, 240), "groups": (1, 2, 3)},
        {"rows": (15, 30, 60, 120), "groups": 2, "seeds": 6},
    ),
    _recovery(
        "range",
        "the range of the inputs",
        {"factor": (1.2, 1.5, 2, 4, 10, 100)},
        {"factor": (1.2, 2, 4, 10), "seeds": 6},
    ),
    _recovery(
        "distribution",
        "the distribution of the inputs",
        {"sampling": PARAMETERS["sampling"].choices},
        {"seeds": 6},
    ),
    _recovery(
        "correlation",
        "the correlation of the inputs",
        {"correlation": (0, 0.5, 0.8, 0.9, 0.95, 0.99)},
        {"correlation": (0, 0.8, 0.95, 0.99), "seeds": 6},
        sampling="correlated",
    ),
    _recovery(
        "levels",
        "the number of levels of each input",
        {"levels": (2, 3, 5, 10)},
        {"seeds": 6},
        sampling="levels",
    ),
    _recovery(
        "spare",
        "the number of spare inputs",
        {"spare": (0, 2, 4, 8, 16)},
        {"spare": (0, 4, 16), "seeds": 6},
    ),
    _recovery(
        "groups",
        "the number of groups",
        {"groups": (1, 2, 3, 4, 5), "rows": (100, 400), "inputs": 12, "seeds": 10},
        {"rows": 200, "seeds": 3},
    ),
)
STUDIES: Mapping[str, Study] = MappingProxyType({study.name: study for study in _ALL})

# These two take a user's own problem as well, and have functions of their own.
EXPERIMENT = Study(
    "experiment",
    "Would my experiment find it?",
    "recovery",
    {
        "runs": (20, 40, 80),
        "noise": 0.02,
        "noise_model": "multiplicative",
        "sampling": "log-uniform",
        "seeds": 20,
    },
    {"seeds": 8},
    {},
)
STABILITY = Study(
    "stability",
    "The answer on resamples of the rows",
    "stability",
    {"share": 0.8, "seeds": 30},
    {"seeds": 10},
    {},
)
