"""Scoring groups that the user proposes, on the same footing as the ones found."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.threads import one_thread
from ..errors import InputError
from ..law.discovery import Discovery
from ..law.parts import Rival
from ..search.whitening import whiten
from .assemble import rival_of
from .comparison import Standing
from .design import design_of
from .groups import fit_groups
from .response import direct_response, first_response
from .signed import with_difference_apart
from .snap import Snapper, Span


def try_groups(discovery: Discovery, groups: Sequence[Mapping[str, float]]) -> Rival:
    """The best link and scale for these groups, with the error that they reach."""
    law, basis = discovery.law, discovery.basis
    exponents = _checked(discovery, groups)
    with one_thread():
        design = design_of(discovery.sample, law)
        data = whiten(basis, law.settings, design.series)
        order, design = np.argsort(data.places), design.take(data.positions)
        response = first_response(data, design)
        if not (law.model.link.logarithmic or law.classes):
            shape = law.model.scatter
            shape = replace(
                shape, envelope=tuple(np.array(shape.envelope)[order[: len(shape.envelope)]])
            )
            predicted = law.model.rise(data.given.logs())
            response = direct_response(data, design, shape, predicted)
        exact = tuple(bool(np.allclose(12 * row, np.round(12 * row))) for row in exponents)
        fit = fit_groups(data, exponents[:, order], response)
        span = Span(exponents[:, order], exact, fit, Standing(fit, 0.0))
        return rival_of(
            data,
            with_difference_apart(data, Snapper(data).with_scale(span)),
            discovery.outlying,
            law.scale.labels,
        )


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
