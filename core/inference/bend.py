"""A measured power law that bends is a function of one group, under a simpler scale."""

from fractions import Fraction

import numpy as np

from ..algebra.lattice import primitive
from ..search.whitening import Frame
from .answer import Answer
from .evidence import Evidence
from .link import calmed, first_units, with_units
from .refine import Fit, refine
from .ridge import bare_ridge
from .scale import simple_shifts
from .target import Target, log_target

# The group is fixed beforehand, so its bend needs less evidence than a group that was searched for.
_BENT = 8.0


def bent(frame: Frame, answer: Answer, evidence: Evidence, seed: int) -> Answer | None:
    """The answer with a group, where one with none is not straight on logarithmic axes.

    Where the noise is the same for all rows, the small outputs that show a threshold have little
    say in the count. The answer with the group is true whenever the one without it is.
    """
    if len(answer.groups) or not (frame.free_scale and frame.one_signed and evidence.in_series):
        return None
    shift = simple_shifts(frame)[0][0]
    exponents = frame.reference + shift @ frame.to_exponents
    scale = np.array([float(Fraction(e).limit_denominator(100)) for e in exponents])
    leftover = answer.scale - scale
    if not answer.scale_exact or np.abs(leftover).max() < 1e-6:
        return None
    group = np.array([primitive(Fraction(e).limit_denominator(100) for e in leftover)], dtype=float)
    trend = (answer.scale - frame.reference) @ frame.from_exponents
    random = np.random.default_rng([seed, 6])

    def curve(target: Target) -> Fit:
        ridge = bare_ridge(group @ frame.from_exponents, shift, trend)
        starts = (with_units(target, ridge, first_units(target, 1), random) for _ in range(3))
        fits = (refine(target, start, turn=False, slide=False) for start in starts)
        return calmed(min(fits, key=lambda fit: fit.guarded_error), random)

    logarithm = log_target(frame)
    line = with_units(logarithm, bare_ridge(answer.fit.ridge.span, trend, trend), 0, random)
    straight = refine(logarithm, line, turn=False, slide=False)
    gain = np.log(straight.error / curve(logarithm).error)
    if gain * evidence.rows / evidence.dependence < _BENT:
        return None
    return Answer(group, (True,), scale, True, curve(answer.fit.target))
