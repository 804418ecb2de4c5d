"""Fitting a link, and making it as flexible as the data asks."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from ...base.arrays import Floats
from ...search.whitening import WhitenedData
from .fit import LinkFit, refine
from .index_model import IndexModel, bare_model
from .neurons import PARAMETERS_PER_ROW, first_neurons, gentle_start, most_neurons, with_neurons
from .points import curve_of
from .residuals import capped_error
from .response import Response

# The fall in deviance that a neuron brings on pure noise, as the best of its pool, is 1 to 3.
_CHANCE_FALL = 3.2
# A gentle link strays less beyond the rows, so it may have this much more log mean square.
_GENTLE_SLACK = 0.1
# So many of the outermost rows are an end of the range.
_END_ROWS = 6
MISFIT = attrgetter("misfit")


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
    model = bare_model(span, trend if fit_scale else 0 * trend, trend, response.classes)
    model = with_neurons(response, model, first_neurons(response, len(span)))
    return refine(response, model, fit_span=fit_span, fit_scale=fit_scale, steps=steps)


def fit_groups(
    data: WhitenedData,
    response: Response,
    groups: Floats,
    scale: Floats | None,
    origins: Floats | None = None,
) -> LinkFit:
    """A new link for given groups. Without a `scale`, that is fitted too. `origins` are a start."""
    shift = data.trend if scale is None else (scale - data.reference) @ data.from_exponents
    model = bare_model(groups @ data.from_exponents, shift, data.trend, response.classes)
    model = model if origins is None else replace(model, origins=origins)
    model = with_neurons(response, model, first_neurons(response, len(groups)))
    return shaped(refine(response, model, fit_span=False, fit_scale=scale is None, steps=40))


def with_groups(data: WhitenedData, fit: LinkFit, groups: Floats) -> LinkFit:
    """The fit again with its span held on these exponents."""
    model = fit.model.moved(groups @ data.from_exponents)
    return refine(fit.response, model, fit_span=False, fit_scale=fit.fit_scale, steps=15)


def with_scale(data: WhitenedData, fit: LinkFit, scale: Floats) -> LinkFit:
    """The fit again with its span held as it is, and its scale on these exponents."""
    model = fit.model.moved(shift=(scale - data.reference) @ data.from_exponents)
    if fit.response.signed:  # Its tilt has a prior, which must not depend on the choice.
        along = model.tilt - fit.model.tilt
        model = replace(model, shift=model.shift + along @ model.span, tilt=fit.model.tilt)
    return refine(fit.response, model, fit_span=False, fit_scale=False, steps=15)


def shaped(fit: LinkFit, *, grow: bool = True) -> LinkFit:
    """The fit with more neurons or with gentle ones, whichever has the lowest misfit.

    A link that chases the noise, or the wiggles of each series, pulls the groups along.
    """
    larger = grown(fit) if grow else fit
    return min(larger, _gentle(fit), key=MISFIT) if _prior_matters(larger) else larger


def _gentle(fit: LinkFit) -> LinkFit:
    """The fit again with a link that has only wide bends, if the rows can pay for one."""
    response = fit.response
    if fit.model.gentle or not fit.groups:
        return fit
    other = fit.refitted(gentle_start(response, fit.model, fit.posterior.shared))
    return other if other.posterior.freedom < PARAMETERS_PER_ROW * response.distinct else fit


def _prior_matters(fit: LinkFit) -> bool:
    """False where independent rows are so many or so precise that they alone shape the link."""
    response = fit.response
    if response.classes or response.held:
        return bool(fit.model.neurons) and not fit.perfect
    return fit.posterior.freedom > 0.02 * response.rows and fit.error > (0.02 * response.size) ** 2


def grown(fit: LinkFit, measure: Callable[[LinkFit], float] | None = None) -> LinkFit:
    """The fit with neurons added while its misfit, or another `measure`, falls.

    A link that is too stiff makes a further group look useful.
    """
    response, loss = fit.response, measure or MISFIT
    most = most_neurons(response, fit.groups)
    while fit.groups and not fit.perfect and fit.model.neurons < most:
        count = max(2 if response.classes else 3, fit.model.neurons // 2)
        count = min(count, most - fit.model.neurons)
        start = with_neurons(response, fit.model, count, fit.posterior.shared)
        if measure is None and _gains_by_chance(fit, start):
            break
        larger = fit.refitted(start)
        if loss(larger) >= loss(fit):
            break
        slight, fit = larger.error > 0.93 * fit.error, larger
        if slight:
            break
    return fit


def _gains_by_chance(fit: LinkFit, start: IndexModel) -> bool:
    """Whether the new neurons of `start` explain only what the best of many would of pure noise."""
    response = fit.response
    if response.classes or fit.error <= 100 * response.floor**2:
        return False
    left = response.values - curve_of(response, start).values - fit.posterior.shared
    before, after = (capped_error(each, response.floor) for each in (fit.residuals, left))
    fall = response.rows * np.log(before / after)
    return bool(fall < _CHANCE_FALL * (start.neurons - fit.model.neurons))


def for_prediction(fit: LinkFit) -> LinkFit:
    """The fit with the link that has the least error on unseen rows. Series keep theirs."""

    def guarded(one: LinkFit) -> float:
        return float(np.log(one.error)) + 4 * one.posterior.freedom / fit.response.distinct

    if fit.response.classes or (fit.response.held and fit.error > 10 * fit.response.floor**2):
        return _with_ends(shaped(fit, grow=False))
    fit = grown(fit, guarded)
    gentle = _gentle(fit) if _prior_matters(fit) else fit
    return _with_ends(gentle if guarded(gentle) < guarded(fit) + _GENTLE_SLACK else fit)


def _with_ends(fit: LinkFit) -> LinkFit:
    """The fit with more neurons, if those win back a sparse end that it took for outliers."""
    if fit.response.classes or not fit.groups or fit.precise:
        return fit
    order = np.argsort(fit.model.span @ fit.response.z)
    ends = np.vstack([order[:, :_END_ROWS], order[:, -_END_ROWS:]])

    def lost(one: LinkFit) -> int:
        return int(np.sum(one.posterior.trust[ends] < 0.5, axis=1).max())

    if lost(fit) < _END_ROWS / 2 or fit.model.neurons + 3 > most_neurons(fit.response, fit.groups):
        return fit
    larger = fit.refitted(with_neurons(fit.response, fit.model, 3, fit.posterior.shared))
    return larger if lost(larger) < lost(fit) and larger.error < fit.error else fit


def widened(fit: LinkFit, way: Floats, shift: Floats | None = None) -> IndexModel:
    """A start with one more group, along `way`, and perhaps with another `shift`."""
    response = fit.response
    model = fit.model.moved(np.vstack([fit.model.span, way / np.linalg.norm(way)]), shift)
    count = min(4, most_neurons(response, model.groups) - model.neurons)
    if count < 1:
        bare = bare_model(model.span, model.shift, model.trend, response.classes)
        model, count = replace(bare, origins=model.origins), first_neurons(response, model.groups)
    return with_neurons(response, replace(model, spreads=np.zeros(0)), count)
