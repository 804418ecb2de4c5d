"""From a study's table to one line for each setting. Shares run from 0 to 1; errors are degrees."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..search.targets import TARGETS
from .design import Setting
from .outcomes import EXACT, OUTCOMES

# Degrees within which an estimate counts as accurate.
ACCURATE = 5.0
# How far each entry of gamma may lie from a target of the penalty, and count as on it.
_ON_TARGET = 0.05

Line = dict[str, Any]


def split(table: pd.DataFrame, names: Sequence[str]) -> Iterator[tuple[Setting, pd.DataFrame]]:
    """The part of the table for each combination of `names`, in the table's order."""
    if not names:
        yield {}, table
        return
    for values, part in table.groupby(list(names), sort=False):
        yield dict(zip(names, values, strict=True)), part


def summarise(
    table: pd.DataFrame, names: Sequence[str], line: Callable[[pd.DataFrame], Line]
) -> pd.DataFrame:
    return pd.DataFrame([setting | line(part) for setting, part in split(table, names)])


def estimates(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    return table[table["estimate"] == kind]


def gammas(table: pd.DataFrame) -> Floats:
    """(rows, groups, 3), for the tutorial's three basis groups."""
    return table.filter(like="gamma_").to_numpy(dtype=float).reshape(len(table), -1, 3)


def on_target(members: pd.DataFrame) -> Any:
    """(members,) whether every entry lies on a target, and no group has shrunk to zero."""
    spacing, reach = np.array([TARGETS[grid] for grid in members["grid"]]).T[:, :, None, None]
    gamma = gammas(members)
    nearest = np.clip(np.round(gamma / spacing) * spacing, -reach, reach)
    return (np.abs(gamma - nearest) < _ON_TARGET).all(axis=(1, 2)) & nearest.any(axis=2).all(axis=1)


def gamma_line(part: pd.DataFrame) -> Line:
    members, default = estimates(part, "member"), estimates(part, "default")
    accurate = members["error"] < ACCURATE
    exact = default["exact"].astype(bool)
    return {
        "member_error": members["error"].median(),
        "members_accurate": accurate.mean(),
        "on_target": on_target(members).mean(),
        "both": (accurate & on_target(members)).mean(),
        "best_error": members["error"][members["rank"] == 1].median(),
        "consensus_error": estimates(part, "consensus")["error"].median(),
        "default_error": default["error"].median(),
        "default_exact": exact.mean(),
        "default_wrong": (~exact & (default["verdict"] == "clear")).mean(),
    }


def filtering_line(part: pd.DataFrame) -> Line:
    return {
        "first_share": part["first_share"].median(),
        "suggests_one": (part["count"] == 1).mean(),
        "suggests_two": (part["count"] == 2).mean(),
    }


def recovery_line(part: pd.DataFrame) -> Line:
    hits = int(part["outcome"].isin(EXACT).sum())
    low, high = wilson(hits, len(part))
    counts = {outcome: int((part["outcome"] == outcome).sum()) for outcome in OUTCOMES}
    return {"exact": hits / len(part), "low": low, "high": high, **counts}


def wilson(hits: int, trials: int) -> tuple[float, float]:
    """Wilson's 95 % interval for a rate, which unlike the usual one has a width at 0 and at 1."""
    z = 1.96
    middle = (hits + z**2 / 2) / (trials + z**2)
    reach = z * (hits * (trials - hits) / trials + z**2 / 4) ** 0.5 / (trials + z**2)
    return (middle - reach if hits else 0.0), (middle + reach if hits < trials else 1.0)
