"""Fitting a link, and making it as flexible as the data asks."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from ..base.arrays import Floats
from . import rules
from .fit import LinkFit, refine
from .index_model import IndexModel, bare_model
from .neurons import first_neurons, most_neurons, with_neurons
from .residuals import capped_error, spread
from .response import Response
from .transfer import gain

# The fall in deviance that a neuron brings on pure noise, as the best of its pool, is 1 to 3.
_CHANCE_FALL = 3.2
_SCORE = attrgetter("score")


def fresh_fit(
    response: Response,
    span: Floats,
    trend: Floats,
    *,
    fit_span: bool,
    fit_scale: bool,
    steps: int,
) -> LinkFit:
    """A new link on `span`. `trend` is a first guess at the power law that the output follows."""
    model = bare_model(span, trend * fit_scale, trend)
    model = with_neurons(response, model, first_neurons(response, len(span)))
    return refine(response, model, fit_span=fit_span, fit_scale=fit_scale, steps=steps)


def shaped(fit: LinkFit, *, grow: bool = True) -> LinkFit:
    """With more neurons or with gentle ones, whichever the evidence prefers.

    A link that chases the noise, or the wiggles of each series, pulls the groups along.
    """
    in_series = bool(fit.response.held) and not (fit.response.classes or fit.perfect)
    if in_series and _transfers_worse(fit, fit.gentle):
        return fit.gentle
    larger = grown(fit) if grow else fit
    return fit.gentle if _prior_matters(larger) and fit.gentle.score < larger.score else larger


def _prior_matters(fit: LinkFit) -> bool:
    """False where the rows are so many or so precise that they alone shape the link."""
    response = fit.response
    if response.classes:
        return bool(fit.model.neurons)
    return fit.posterior.freedom > 0.02 * response.rows and fit.error > (0.02 * response.size) ** 2


def grown(fit: LinkFit, measure: Callable[[LinkFit], float] = _SCORE) -> LinkFit:
    """Add neurons while the score falls: a stiff link makes an extra group look useful."""
    response = fit.response
    most, first = most_neurons(response, fit.groups), fit
    while fit.groups and not fit.perfect and fit.model.neurons < most:
        count = min(
            max(2 if response.classes else 3, fit.model.neurons // 2), most - fit.model.neurons
        )
        start = with_neurons(response, fit.model, count, fit.posterior.shared)
        if measure is _SCORE and _gains_by_chance(fit, start):
            break
        larger = fit.refitted(start)
        if measure(larger) >= measure(fit):
            break
        if response.held and _transfers_worse(larger, first):
            break  # It has begun to follow each series' own wiggles.
        slight, fit = larger.error > 0.93 * fit.error, larger
        if slight:
            break
    return fit


def _gains_by_chance(fit: LinkFit, start: IndexModel) -> bool:
    """Whether the new neurons of `start` explain only what the best of many would of pure noise."""
    response = fit.response
    if response.classes or not _noisy(fit):
        return False
    left = response.values - start.predict(response) - fit.posterior.shared
    before, after = (capped_error(each, response.floor) for each in (fit.residuals, left))
    fall = response.rows * np.log(before / after)
    return bool(fall < _CHANCE_FALL * (start.neurons - fit.model.neurons))


def _transfers_worse(new: LinkFit, old: LinkFit) -> bool:
    ratio = new.held.transfer.typical / old.held.transfer.typical
    return _noisy(old) and bool(np.log(ratio) > 4 * rules.PRACTICAL_GAIN)


def _noisy(fit: LinkFit) -> bool:
    return fit.error > 100 * fit.response.floor**2


def for_prediction(fit: LinkFit) -> LinkFit:
    """The last polish, which asks for the least error on unseen rows rather than for evidence."""

    def guarded(one: LinkFit) -> float:
        return float(np.log(one.error)) + 4 * one.posterior.freedom / fit.response.distinct

    if fit.response.classes:
        return shaped(fit.preferred, grow=False)
    if fit.response.held and not fit.unbounded.error < 10 * fit.response.floor**2:
        better = gain(fit.preferred.transfer, fit.transferring.transfer).practical
        return fit.transferring if better else fit.preferred
    fit = grown(fit.preferred, guarded)
    # A gentle link gets some slack, since it strays less beyond the rows.
    if _prior_matters(fit) and guarded(fit.gentle) < guarded(fit) + rules.PRACTICAL_GAIN:
        fit = fit.gentle
    return _mended(fit)


def _mended(fit: LinkFit) -> LinkFit:
    """On almost noise-free rows the robust loss can give up on a hard corner. Try it once more."""
    reach = 10 * fit.response.floor

    def abandoned(one: LinkFit) -> int:
        return int((np.abs(one.residuals) > reach).sum())

    if not fit.groups or spread(fit.residuals) > reach / 5 or not abandoned(fit):
        return fit
    lenient = replace(fit, response=replace(fit.response, floor=3 * reach)).refitted()
    other = grown(fit.refitted(lenient.model, steps=60), attrgetter("error"))
    return other if abandoned(other) < abandoned(fit) and other.error < 1.5 * fit.error else fit


def widened(fit: LinkFit, way: Floats, shift: Floats | None = None) -> IndexModel:
    """A start with one more group, along `way`, and perhaps with another `shift`."""
    response = fit.response
    model = fit.model.moved(np.vstack([fit.model.span, way / np.linalg.norm(way)]), shift)
    count = min(4, most_neurons(response, model.groups) - model.neurons)
    if count < 1:
        model = replace(bare_model(model.span, model.shift, model.trend), origins=model.origins)
        count = first_neurons(response, model.groups)
    return with_neurons(response, replace(model, spreads=np.zeros(0)), count)
