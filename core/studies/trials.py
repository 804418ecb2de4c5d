"""The runs of the ready-made studies. Each draws one table from its seed and analyses it."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from ..algebra.basis import find_basis
from ..algebra.spans import largest_angle
from ..base.arrays import Floats
from ..base.progress import Progress
from ..filtering import filter_groups
from ..generation import Generated, Recipe, compare, generate
from ..pipeline import analyse
from ..search import search_groups
from ..settings import Settings
from .catalogue import Study
from .design import Setting
from .outcomes import form_of, judged
from .runs import Rows, Run

_TRAINING = ("quantization", "grid", "members", "epochs")
# Where spare inputs are counted, this many others are shared among the groups.
_SHARED_INPUTS = 4


def runs_of(study: Study, setting: Setting, seed: int) -> list[Run]:
    """The default method has no penalty, so its run is shared by all settings of the training."""
    settings = {**study.fixed, **setting, "seed": seed}
    if study.kind == "recovery":
        return [Run("recovery", settings, recovery)]
    if study.kind == "filtering":
        return [Run("filtering", settings, filtering)]
    table = {name: value for name, value in settings.items() if name not in _TRAINING}
    return [Run("ensemble", settings, ensemble), Run("default", table, default)]


def table_of(settings: Mapping[str, Any]) -> Generated:
    recipe = {each.name: settings[each.name] for each in fields(Recipe) if each.name in settings}
    if "factor" in settings:
        recipe |= {"low": settings["factor"] ** -0.5, "high": settings["factor"] ** 0.5}
    if "spare" in settings:
        recipe["inputs"] = settings["groups"] + _SHARED_INPUTS + settings["spare"]
    return generate(preset=settings.get("example", "planted"), **recipe)


def ensemble(settings: Mapping[str, Any], progress: Progress) -> Rows:
    """The tutorial's method, with the count given: each member by rank, then their consensus."""
    made = table_of(settings)
    chosen = {name: settings[name] for name in (*_TRAINING, "seed")}
    trained = search_groups(
        find_basis(made.sample, basis="unit"),
        Settings(method="tutorial", basis="unit", **chosen),
        groups=len(made.truth.gamma),
        progress=progress,
    )

    def row(estimate: str, gamma: Floats, lost: bool = False) -> dict[str, Any]:
        error = 90.0 if lost else largest_angle(gamma, made.truth.gamma)
        return {"estimate": estimate, "error": round(error, 4), **_gamma_columns(gamma)}

    members = [
        row("member", member.gamma, np.linalg.matrix_rank(member.gamma) < len(member.gamma))
        | {"rank": rank, "r2": round(member.r2, 6), "collapsed": member.collapsed}
        for rank, member in enumerate(trained.members, start=1)
    ]
    return [*members, row("consensus", trained.consensus)]


def default(settings: Mapping[str, Any], progress: Progress) -> Rows:
    """The default method on the tutorial's table. It counts the groups for itself."""
    made = table_of(settings)
    law = analyse(made.sample, Settings(basis="unit", seed=settings["seed"]), progress=progress).law
    comparison = compare(law, made.truth)
    row = {"estimate": "default", "error": round(comparison.gamma_angle, 4)}
    if comparison.same_count:
        row |= _gamma_columns(np.array([group.gamma for group in law.groups], dtype=float))
    row |= {"r2": round(law.r2, 6), "groups_found": len(law.groups)}
    return [row | {"exact": comparison.exact, "verdict": law.verdict}]


def filtering(settings: Mapping[str, Any], progress: Progress) -> Rows:
    basis = find_basis(table_of(settings).sample, basis="unit")
    spectra = filter_groups(basis, seed=settings["seed"]).spectra
    return [
        {"method": each.title, "first_share": round(float(each.shares[0]), 6), "count": each.count}
        for each in (spectra["pca"], spectra["sir"], spectra["whitened_sir"])
    ]


def recovery(settings: Mapping[str, Any], progress: Progress) -> Rows:
    made = table_of(settings)
    law = analyse(made.sample, Settings(seed=settings["seed"]), progress=progress).law
    return [judged(law, form_of(np.zeros(len(made.truth.inputs)), made.truth.exponents))]


def _gamma_columns(gamma: Floats) -> dict[str, float]:
    """gamma_2_3 is the second group's power of the third basis group."""
    return {
        f"gamma_{group + 1}_{place + 1}": round(float(value), 6) + 0.0
        for (group, place), value in np.ndenumerate(gamma)
    }
