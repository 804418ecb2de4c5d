"""The level from which a curve starts, as its closed form has it."""

from dataclasses import replace

import numpy as np

from ..base.sample import Sample
from ..law.model import Model
from .adequacy import Judge, link_misfits
from .candidates import candidate_of
from .polishing import Parameters, balanced
from .search import search_forms
from .target import target_of


def constant_term(sample: Sample, model: Model) -> tuple[float, float] | None:
    """In SI, and half its 95 % interval; None unless a constant plus one term fits the rows.

    The model's scale is taken into the curve, so it must follow from the groups.
    """
    with np.errstate(all="ignore"):
        scaled = target_of(sample, model)
        weights = scaled.weights / model.scale_values(sample.logs())
        target = replace(scaled, z=sample.y, weights=weights, logarithmic=False)
        judge = Judge(target, *link_misfits(sample, model, scaled))
        for fit in sorted(search_forms(target), key=lambda fit: fit.score):
            level, *others = sorted(fit.form, key=lambda term: not term.is_constant)
            is_level = level.is_constant and len(others) == 1
            if is_level and candidate_of(fit.form, judge).standing.near:
                parameters = Parameters(balanced((level, *others), target), target)
                values, misfit = parameters.descend(parameters.values, parameters.free)
                variance = parameters.covariance(values, parameters.free)[0, 0] * misfit
                size = float(np.exp(values[0, 0]))
                return level.monomial.sign * size, 2 * size * float(np.sqrt(variance))
    return None
