"""Giving a model its units, and more of them while they help."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from .fit import LinkFit, refine, spread
from .index_model import IndexModel, Parametrisation, bare_model
from .response import Response

_CANDIDATES = 48
_MOST_UNITS = 48
_PARAMETERS_PER_ROW = 0.7


def most_neurons(response: Response, groups: int) -> int:
    """The units that the rows can pay for. With more, a fit could pass through the noise."""
    others = (groups + 1) * (len(response.z) - groups + 1) + groups * response.signed
    affordable = int((_PARAMETERS_PER_ROW * response.distinct - others) / (groups + 2))
    return min(affordable, 8 + 10 * groups, _MOST_UNITS) if groups else 0


def first_neurons(response: Response, groups: int) -> int:
    return min(1 + 3 * groups, max(most_neurons(response, groups), 1)) if groups else 0


def fresh_fit(
    response: Response,
    span: Floats,
    trend: Floats,
    random: np.random.Generator,
    *,
    fit_span: bool,
    fit_scale: bool,
    steps: int,
) -> LinkFit:
    """A new link on `span`. `trend` is a first guess at the power law that the output follows."""
    model = bare_model(span, trend * fit_scale, trend)
    model = with_neurons(response, model, first_neurons(response, len(span)), random)
    return refine(response, model, fit_span=fit_span, fit_scale=fit_scale, steps=steps)


def with_neurons(
    response: Response, model: IndexModel, count: int, random: np.random.Generator
) -> IndexModel:
    """Add `count` units, chosen greedily among random ones, and solve for all the heights."""
    parameters = Parametrisation(response, model, fit_span=False, fit_scale=False)
    predicted = parameters.predict(parameters.start)
    gain = parameters.gain
    u = np.vstack([model.span @ response.z, np.ones(response.rows)])
    residuals = response.values - predicted
    centred = residuals - (np.median(residuals) if response.logarithmic else 0)
    root_weights = (1 + (centred / (4 * spread(centred) + response.floor)) ** 2) ** -0.3

    pool = _random_neurons(u, np.abs(centred) * root_weights, _CANDIDATES + count, random)
    weights = np.hstack([model.weights, pool])
    columns = np.vstack([u, np.tanh(weights.T @ u)]) * (gain * root_weights)
    held = len(u) + model.neurons
    normal = columns @ columns.T
    penalty = (0.3 * spread(centred) / response.size) ** 2 + 1e-10 * normal.trace() / len(normal)
    normal[np.diag_indices_from(normal)] += penalty
    moments = columns @ (residuals * root_weights)

    chosen = list(range(held))
    explained = np.linalg.solve(normal[:held, :held], normal[:held]).T
    rest, left = normal - explained @ normal[:held], moments - explained @ moments[:held]
    for _ in range(count):
        merit = left**2 / np.maximum(rest.diagonal(), penalty)
        merit[chosen] = -1
        best = int(merit.argmax())
        share = rest[best] / max(rest[best, best], penalty)
        rest, left = rest - np.outer(share, rest[best]), left - share * left[best]
        chosen.append(best)
    change = np.linalg.solve(normal[np.ix_(chosen, chosen)], moments[chosen])
    linear = change[: model.groups]
    return replace(
        model,
        tilt=model.tilt + linear * (not response.signed),
        slopes=model.slopes + linear * response.signed,
        level=model.level + float(change[model.groups]),
        weights=weights[:, np.array(chosen[len(u) :], dtype=int) - len(u)],
        gentle=model.gentle and not count,
        heights=np.append(model.heights, np.zeros(count)) + change[len(u) :],
    )


def _random_neurons(u: Floats, misfit: Floats, count: int, random: np.random.Generator) -> Floats:
    """(groups + 1, count) weights of units that bend near the rows that are fitted worst."""
    directions = random.standard_normal((len(u) - 1, count))
    directions *= np.exp(
        random.uniform(-0.9, 1.2 + 1.3 / max(len(u) - 1, 1) ** 2, count)
    ) / np.linalg.norm(directions, axis=0).clip(1e-9)
    odds = np.cumsum(misfit**2 + 1e-300)
    rows = np.searchsorted(odds, random.uniform(0, odds[-1], count)).clip(max=len(odds) - 1)
    biases = random.normal(0, 0.5, count) - np.sum(directions * u[:-1, rows], axis=0)
    return np.vstack([directions, biases])


def smoothed(fit: LinkFit, random: np.random.Generator, slack: float = 1.0) -> LinkFit:
    """Prefer a gentle link if it does as well: one that chases noise pulls the groups along."""
    response, model = fit.response, fit.model
    if (
        not fit.groups
        or fit.freedom < 0.02 * response.rows
        or fit.error < (0.02 * response.size) ** 2
    ):
        return fit
    units = 1 + 3 * fit.groups
    start = replace(
        model,
        weights=random.normal(0, 0.5, (fit.groups + 1, units)),
        heights=np.zeros(units),
        gentle=True,
    )
    gentle = refine(
        response,
        with_neurons(response, start, 0, random),
        fit_span=fit.fit_span,
        fit_scale=fit.fit_scale,
    )
    if gentle.freedom > _PARAMETERS_PER_ROW * response.distinct:
        return fit
    return gentle if gentle.guarded_error < slack * fit.guarded_error else fit


def for_prediction(fit: LinkFit, seed: int) -> LinkFit:
    """The last polish. A gentle link gets some slack, since it strays less beyond the rows."""
    random = np.random.default_rng([seed, 7])
    return _mended(smoothed(fit.pooled(), random, slack=1.15), random)


def _mended(fit: LinkFit, random: np.random.Generator) -> LinkFit:
    """On almost noise-free rows the robust loss can give up on a hard corner. Try it once more."""
    response = fit.response
    reach = 10 * response.floor

    def abandoned(one: LinkFit) -> int:
        return int((np.abs(one.residuals) > reach).sum())

    if not fit.groups or spread(fit.residuals) > reach / 5 or not abandoned(fit):
        return fit
    lenient = replace(response, floor=3 * reach)
    model = refine(lenient, fit.model, fit_span=fit.fit_span, fit_scale=fit.fit_scale).model
    other = grown(
        refine(response, model, fit_span=fit.fit_span, fit_scale=fit.fit_scale, steps=60), random
    )
    return other if abandoned(other) < abandoned(fit) and other.error < 1.5 * fit.error else fit


def grown(fit: LinkFit, random: np.random.Generator) -> LinkFit:
    """Add units while the held-out error falls: a stiff link makes an extra group look useful."""
    response = fit.response
    most = most_neurons(response, fit.groups)
    while fit.groups and not fit.perfect and fit.model.neurons < most:
        count = min(max(3, fit.model.neurons // 2), most - fit.model.neurons)
        model = with_neurons(response, fit.model, count, random)
        larger = refine(response, model, fit_span=fit.fit_span, fit_scale=fit.fit_scale)
        ratio = larger.guarded_error / fit.guarded_error
        if ratio < 1 - 2 / response.rows:
            fit = larger
        if ratio > 0.93:
            break
    return fit
