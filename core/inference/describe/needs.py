"""Which inputs the law needs, and how good the best law without each of them is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...algebra.spans import complement
from ...base.arrays import Flags, Integers
from ...law.parts import Need
from ...search.whitening import WhitenedData
from ..candidates.candidate import Candidate
from ..candidates.trends import Trend, exponent_features, free_exponents
from ..model.fit import LinkFit
from ..model.link import fresh_fit
from ..model.noise import output_from
from .validation import effect_size, r_squared, unseen_skill

_ROWS = 400


def input_needs(
    answer: Candidate, corrections: Sequence[Trend], outlying: Flags, r2: float
) -> tuple[Need, ...]:
    """In the order of the user's inputs. `answer` is the leader in its final form."""
    data, fit = answer.data, answer.fit
    rows = np.flatnonzero(~outlying[data.positions])[:_ROWS]
    free = free_exponents(data, fit.settled, link_held=False)
    features = exponent_features(data, fit)
    needs = []
    for column in data.places.tolist():
        name = data.sample.names[column]
        if answer.used[column]:
            other = fit_without(data, fit, column, rows)
            score = min(r2, _score(data, other, rows)) if other else None
            needs.append(Need(name, True, score))
            continue
        change, error = abs(free.change[column]), free.error[column]
        trends = [each.changes for each in corrections if each.exponents[column]]
        if trends:
            needs.append(Need(name, True, r2, effect_size(data, fit, np.sum(trends, axis=0))))
        elif free.real[column]:
            needs.append(Need(name, True, r2, effect_size(data, fit, change * features[column])))
        else:
            most = (change + 2 * error) * features[column] if error < np.inf else None
            bound = None if most is None else effect_size(data, fit, most)
            needs.append(Need(name, False, r2, bound=bound))
    return tuple(needs)


def fit_without(data: WhitenedData, fit: LinkFit, column: int, rows: Integers) -> LinkFit | None:
    """The best fit among the groups that lack an input; None if no scale is left."""
    normal, exponent = data.to_exponents[:, column], data.reference[column]
    in_a_group = data.basis.integer[:, column].any()
    if not in_a_group or (exponent and not data.free_scale):
        return None
    allowed = complement(normal[None])
    response = fit.response.take(rows)
    removal = -exponent * normal / (normal @ normal)
    response = replace(
        response,
        z=allowed @ response.z,
        offset=response.offset + removal @ response.z,
        reference=response.reference + removal @ response.to_exponents,
        to_exponents=allowed @ response.to_exponents,
        design=replace(response.design, factors=(), main=0),
    )
    span = np.linalg.svd(fit.model.span @ allowed.T)[2][: fit.groups]
    trend = allowed @ fit.model.trend
    return fresh_fit(response, span, trend, fit_span=True, fit_scale=data.free_scale, steps=7)


def _score(data: WhitenedData, fit: LinkFit, rows: Integers) -> float:
    if data.classes:
        return unseen_skill(fit)
    predicted = output_from(fit.response, fit.posterior.unseen)
    return r_squared(data.sample.y[rows], predicted, fit.response.logarithmic)
