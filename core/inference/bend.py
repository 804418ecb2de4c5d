"""A measured power law that bends is a function of one group, under a simpler scale."""

from fractions import Fraction

import numpy as np

from ..algebra.lattice import primitive
from ..search.whitening import WhitenedData
from .candidate import Candidate
from .evidence import Evidence
from .fit import LinkFit, refine
from .index_model import bare_model
from .link import first_neurons, smoothed, with_neurons
from .response import Response, log_response
from .scale import simple_shifts

# The group is fixed beforehand, so its bend needs less evidence than a group that was searched for.
_BENT = 8.0


def bent(data: WhitenedData, answer: Candidate, evidence: Evidence, seed: int) -> Candidate | None:
    """The answer with a group, where one with none is not straight on logarithmic axes.

    Where the noise is the same for all rows, the small outputs that show a threshold have little
    say in the count. The answer with the group is true whenever the one without it is.
    """
    if len(answer.groups) or not (data.free_scale and data.one_signed and evidence.in_series):
        return None
    shift = simple_shifts(data)[0][0]
    exponents = data.reference + shift @ data.to_exponents
    scale = np.array([float(Fraction(e).limit_denominator(100)) for e in exponents])
    leftover = answer.scale - scale
    if not answer.scale_exact or np.abs(leftover).max() < 1e-6:
        return None
    group = np.array([primitive(Fraction(e).limit_denominator(100) for e in leftover)], dtype=float)
    trend = (answer.scale - data.reference) @ data.from_exponents
    random = np.random.default_rng([seed, 6])

    def curve(response: Response) -> LinkFit:
        model = bare_model(group @ data.from_exponents, shift, trend)
        starts = (
            with_neurons(response, model, first_neurons(response, 1), random) for _ in range(3)
        )
        fits = (refine(response, start, fit_span=False, fit_scale=False) for start in starts)
        return smoothed(min(fits, key=lambda fit: fit.guarded_error), random)

    logarithm = log_response(data)
    line = with_neurons(logarithm, bare_model(answer.fit.model.span, trend, trend), 0, random)
    straight = refine(logarithm, line, fit_span=False, fit_scale=False)
    gain = np.log(straight.error / curve(logarithm).error)
    if gain * evidence.rows / evidence.dependence < _BENT:
        return None
    return Candidate(group, (True,), scale, True, curve(answer.fit.response))
