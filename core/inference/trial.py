"""Scoring groups that the user proposes, on the same footing as the ones found."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.dimension import Dimension
from ..base.notation import group_symbol, name_text
from ..base.progress import silent
from ..base.sample import Variable
from ..base.threads import one_thread
from ..errors import InputError
from ..law.discovery import Discovery
from ..law.parts import Rival
from ..law.record import LawRecord
from ..law.symbols import with_symbols
from ..preparation.groups import read_group
from .candidates.signed import with_difference_apart
from .candidates.snap import add_scales
from .candidates.space import Space
from .candidates.table import Table
from .describe.assemble import rival_of
from .model.design import design_of
from .model.link import fit_groups
from .model.response import direct_response


def read_own_group(text: str, law: LawRecord) -> dict[str, float]:
    """The exponents of the inputs in a product that may name whatever the law's answer does.

    That is its numbers, its groups as Pi, its unknown constants, and differences such as (T-T0).
    """
    meanings = {n.symbol: n.exponents for n in with_symbols(law) if n.symbol.isidentifier()}
    for index, group in enumerate(law.groups):
        typed = "Pi" if len(law.groups) == 1 else f"Pi{index + 1}"
        meanings |= dict.fromkeys((typed, group_symbol(index, len(law.groups))), group.exponents)
    meanings |= {each.name: {each.name: 1} for each in law.inputs}
    variables = {name: Variable(name, Dimension()) for name in meanings}
    variables |= {each.name: each for each in law.inputs}
    variables |= {each.name: Variable(each.name, each.dimension) for each in law.unknown_constants}
    for name, label in law.scale.labels.items():
        text = text.replace(name_text(label), name_text(name))
    exponents = dict.fromkeys((each.name for each in law.inputs), 0.0)
    for symbol, power in read_group(text, list(variables.values())).items():
        for name in exponents:
            exponents[name] += power * meanings.get(symbol, {}).get(name, 0)
    return {name: power for name, power in exponents.items() if power}


def try_groups(discovery: Discovery, groups: Sequence[Mapping[str, float]]) -> Rival:
    """The best link and scale for these groups, with the error that they reach."""
    law, exponents = discovery.law, _checked(discovery, groups)
    with one_thread():
        space = Space(discovery.basis, design_of(discovery.sample, law), law.settings, silent)
        data, response, table = space.data, space.response, Table()
        order = np.argsort(data.places)
        if not (law.model.link.logarithmic or law.classes):
            envelope = law.model.scatter.envelope
            envelope = tuple(np.array(envelope)[order[: len(envelope)]])
            shape = replace(law.model.scatter, envelope=envelope)
            predicted = law.model.rise(data.given.logs())
            response = direct_response(data, response.design, shape, predicted)
        rows = exponents[:, order]
        exact = tuple(bool(np.allclose(12 * row, np.round(12 * row))) for row in rows)
        fit = fit_groups(data, response, rows, None if data.free_scale else data.reference)
        add_scales(table, space, rows, exact, 0.0, fit)
        return rival_of(with_difference_apart(data, table.leader), discovery.outlying, law.origins)


def _checked(discovery: Discovery, groups: Sequence[Mapping[str, float]]) -> Floats:
    sample = discovery.sample
    for name in {name for group in groups for name in group}.difference(sample.names):
        raise InputError(f"{name} is not an input. Use only {', '.join(sample.names)}.")
    exponents = np.array(
        [[group.get(name, 0.0) for name in sample.names] for group in groups], dtype=float
    )
    if not len(groups) or np.linalg.matrix_rank(exponents) < len(groups):
        raise InputError("Give at least one group, and none that is a product of the others.")
    matrix = np.array(discovery.basis.matrix, dtype=float).reshape(-1, len(sample.names))
    if np.abs(matrix @ exponents.T).max(initial=0.0) > 1e-6:
        raise InputError("That product has dimensions. Change its exponents so that they cancel.")
    for variable, column in zip(sample.inputs, exponents.T, strict=True):
        used = exponents[column != 0]
        if variable.entry == "linear" and (np.abs(used).sum(axis=1) != 1).any():
            raise InputError(
                f"{variable.name} is zero or changes sign, so it can only be a group by itself."
            )
    return exponents
