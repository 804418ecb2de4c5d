"""Whether the noise grows with the output, is the same everywhere, or lies between."""

import numpy as np

from ..base.arrays import Floats
from ..law.model import Scatter
from ..search.whitening import Frame
from .refine import Fit, capped_error, own_errors, refine
from .target import Target, direct_target, envelope_shape

# The deviance that another rule for the noise must win.
PRICE_OF_A_RULE = 4.0
# How far behind a rule may be and still get a fit of its own, and then count as level.
_NEAR_MISS, _TIE = 12.0, 16.0


def output_from(frame: Frame, target: Target, residuals: Floats) -> Floats:
    """(rows,) the predicted outputs, in SI, that leave these residuals."""
    predicted = target.values - residuals
    sign = 1.0 if target.signed else np.sign(frame.sample.y[0])
    if target.logarithmic:
        return sign * np.exp(np.clip(predicted, -700, 700))
    return sign * predicted * target.sigma


def likelier_target(frame: Frame, fit: Fit) -> Target | None:
    """A target with another rule for the noise, if the fit's span does clearly better under it.

    Residuals flatter the rule that they were fitted under, so a near miss gets a fit of its own.
    """
    if fit.error < 10 * fit.target.floor**2:
        return None
    present = _unlikeliness(own_errors(fit.target, fit.residuals), fit.target.sigma)
    target, score = _likeliest(frame, fit, even=fit.target.logarithmic)
    # In a measured table the rule can change which groups are found at all, so a tie is tried too.
    measured = bool(frame.series.any()) and fit.target.logarithmic
    near_miss = _NEAR_MISS if fit.target.logarithmic else -PRICE_OF_A_RULE
    if score > present + (4 * _NEAR_MISS if measured else near_miss):
        return None
    pilot = refine(target, fit.ridge, turn=True, slide=fit.slide)
    target, score = _likeliest(frame, pilot, even=measured)
    return target if score < present + (_TIE if measured else -PRICE_OF_A_RULE) else None


def _likeliest(frame: Frame, fit: Fit, *, even: bool) -> tuple[Target, float]:
    """With `even`, leave out the rules that differ little from that of the logarithm."""
    predicted = output_from(frame, fit.target, fit.residuals)
    typical = float(np.median(np.abs(predicted))) or float(np.abs(frame.sample.y).mean())
    shapes = [
        Scatter(0.0, typical),
        *(Scatter(1.0, typical * 3.0**i) for i in range(0 if even else -2, 2)),
    ]
    if not frame.one_signed:
        shapes += [envelope_shape(frame, 1.0), *(envelope_shape(frame, s, 1.0) for s in (0.1, 0.5))]
    misses = frame.sample.y - predicted
    sigmas = [shape.sigma(frame.logs, predicted) for shape in shapes]
    scores = [_unlikeliness(own_errors(fit.target, misses / sigma), sigma) for sigma in sigmas]
    return direct_target(frame, shapes[int(np.argmin(scores))], predicted), min(scores)


def _unlikeliness(residuals: Floats, sigma: Floats) -> float:
    return float(len(sigma) * np.log(capped_error(residuals, 1e-100)) + 2 * np.log(sigma).sum())
