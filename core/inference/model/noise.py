"""Whether the noise grows with the output, is the same everywhere, or lies between."""

import numpy as np

from ...base.arrays import Floats
from ...law.model import Scatter
from ...search.whitening import WhitenedData
from .fit import LinkFit, refine
from .residuals import capped_error
from .response import Response, direct_response, envelope_shape

# The deviance that another rule for the noise must win: Akaike's, for its level and its size.
PRICE_OF_A_RULE = 4.0
# A rule that is no more than this behind on the logarithm's residuals gets a fit of its own.
_NEAR_MISS = 12.0


def output_from(response: Response, residuals: Floats) -> Floats:
    """(rows,) the predicted outputs, in SI, that leave these residuals."""
    predicted = response.values - residuals
    if response.logarithmic:
        return response.sign * np.exp(np.clip(predicted, -700, 700))
    return response.sign * predicted * response.sigma


def likelier_response(data: WhitenedData, fit: LinkFit) -> Response | None:
    """A response with another rule for the noise, if the fit's span does clearly better under it.

    Residuals flatter the rule that they were fitted under, so a near miss gets a fit of its own.
    """
    if fit.error < 10 * fit.response.floor**2:
        return None
    present = _unlikeliness(fit.residuals, fit.response.sigma)
    response, score = _likeliest(data, fit, even=fit.response.logarithmic)
    if score > present + (_NEAR_MISS if fit.response.logarithmic else -PRICE_OF_A_RULE):
        return None
    pilot = refine(response, fit.model, fit_span=True, fit_scale=fit.fit_scale)
    response, score = _likeliest(data, pilot, even=False)
    return response if score < present - PRICE_OF_A_RULE else None


def _likeliest(data: WhitenedData, fit: LinkFit, *, even: bool) -> tuple[Response, float]:
    """With `even`, leave out the rules that differ little from that of the logarithm."""
    predicted = output_from(fit.response, fit.residuals)
    typical = float(np.median(np.abs(predicted))) or float(np.abs(data.sample.y).mean())
    shapes = [
        Scatter(0.0, typical),
        *(Scatter(1.0, typical * 3.0**i) for i in range(0 if even else -2, 2)),
    ]
    if not data.one_signed:
        shapes += [envelope_shape(data, 1.0), *(envelope_shape(data, s, 1.0) for s in (0.1, 0.5))]
    misses = data.sample.y - predicted
    sigmas = [shape.sigma(data.logs, predicted) for shape in shapes]
    scores = [_unlikeliness(misses / sigma, sigma) for sigma in sigmas]
    return direct_response(
        data, fit.response.design, shapes[int(np.argmin(scores))], predicted
    ), min(scores)


def _unlikeliness(residuals: Floats, sigma: Floats) -> float:
    return float(len(sigma) * np.log(capped_error(residuals, 1e-100)) + 2 * np.log(sigma).sum())
