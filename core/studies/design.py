"""The settings that a study runs through."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from math import prod
from typing import Any

from ..errors import InputError
from .catalogue import STUDIES, Study
from .parameters import PARAMETERS, Value, Values

Setting = dict[str, Value]

# Each case takes a row of the figure, or a colour.
_MOST_CASES = 8
_MOST_TABLES = 200_000


@dataclass(frozen=True)
class Design:
    """Every combination of `values` is a setting, and is run once for each of `seeds`.

    The first parameter is the `axis`. Each combination of the others is a case.
    """

    values: Mapping[str, Values]
    seeds: range

    @property
    def axis(self) -> str:
        return next(iter(self.values))

    @property
    def series(self) -> list[str]:
        """The other parameters that have several values."""
        return [name for name, each in self.values.items() if each[1:] and name != self.axis]

    @property
    def varied(self) -> list[str]:
        return [*self.series, self.axis]

    @property
    def steady(self) -> Setting:
        return {name: each[0] for name, each in self.values.items() if name not in self.varied}

    @property
    def size(self) -> int:
        return len(self.seeds) * prod(map(len, self.values.values()))

    def settings(self) -> Iterator[Setting]:
        """Case by case, along the axis."""
        for values in product(*(self.values[name] for name in self.varied)):
            yield dict(zip(self.varied, values, strict=True)) | self.steady


def find_study(name: str) -> Study:
    if name not in STUDIES:
        guess = "".join(f" Did you mean {near}?" for near in get_close_matches(name, STUDIES, 1))
        raise InputError(f"There is no study {name}.{guess} Choose among {', '.join(STUDIES)}.")
    return STUDIES[name]


def design_of(study: Study, changes: Mapping[str, Any], *, quick: bool, seed: Any = 0) -> Design:
    for name in changes:
        if name not in study.parameters:
            raise InputError(
                f"The study {study.name} has no option {name}. "
                f"Choose among {', '.join(study.parameters)}."
            )
    given = {**study.parameters, **(study.quick if quick else {}), **changes}
    seeds = given.pop("seeds")
    values = {name: PARAMETERS[name].read(each) for name, each in given.items()}
    first = PARAMETERS["seed"].read_one(seed)
    design = Design(values, range(first, first + PARAMETERS["seeds"].read_one(seeds)))
    cases = prod(len(values[name]) for name in design.series)
    if cases > _MOST_CASES:
        raise InputError(
            f"The values of {' and '.join(design.series)} make {cases} cases, and a figure "
            f"holds {_MOST_CASES}. Give fewer values, or run the study in parts."
        )
    if design.size > _MOST_TABLES:
        raise InputError(
            f"This study needs {design.size:,} tables, and the limit is {_MOST_TABLES:,}. "
            "Give fewer seeds or values."
        )
    return design
