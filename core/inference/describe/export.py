"""An answer's fit, rewritten in the user's own variables."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.difference import OUTPUT, Difference
from ...law.model import Category, Link, Logits, Matrix, Model, Scatter, SignedGroup, Vector
from ...search.whitening import WhitenedData
from ..candidates.candidate import Candidate
from ..model.coordinates import fitted_differences, signed_axis
from ..model.fit import LinkFit
from ..model.margins import Margins
from ..model.residuals import capped_error


def model_of(data: WhitenedData, answer: Candidate) -> Model:
    """Its scatter is the fit's own estimate; `validate` replaces that with one from unseen rows."""
    fit, groups = answer.fit, answer.groups
    model, response = fit.model, fit.response
    axes = model.span @ data.to_exponents
    leftover = (data.reference - answer.scale) @ data.from_exponents + model.shift
    constant = response.level + float(data.centre @ (data.reference - answer.scale))
    categories, level = _categories(fit)
    constant += level
    factor, logits = float(np.exp(constant)) if response.signed else 1.0, None
    if isinstance(state := fit.posterior.state, Margins):
        logits = Logits(_matrix(model.logits), state.stray, response.shares)
        heights, slopes = np.zeros(model.neurons), np.zeros(model.groups)
        model = replace(model, heights=heights, slopes=slopes, level=np.zeros(()))
    link = Link(
        logarithmic=response.logarithmic,
        sign=response.sign,
        centre=_vector(groups @ data.centre),
        whitening=_matrix((axes @ np.linalg.pinv(groups)).T),
        weights=_matrix(model.weights[:-1]),
        biases=_vector(model.weights[-1]),
        heights=_vector(model.heights * factor),
        level=float(model.level) * factor + constant * (not response.signed),
        tilt=_vector(model.tilt + model.span @ leftover),
        slopes=_vector(model.slopes * factor),
        one_signed=not response.signed,
        signed=_signed_group(data, answer),
        logits=logits,
    )
    scatter = scaled(response.shape, capped_error(fit.posterior.unseen, 1e-15) ** 0.5, 1.96)
    if scatter.envelope:
        scatter = replace(scatter, envelope=_vector(np.array(scatter.envelope)[data.places]))
    scale, groups = answer.scale[data.places], groups[:, data.places]
    parts, used = fitted_differences(data, fit.model.origins), answer.used[data.places]
    differences = tuple(
        part if used[part.place] else replace(part, side="either")
        for part in parts
        if part.place != OUTPUT and (used[part.place] or part.base is None or part.odd)
    )
    output = next((part for part in parts if part.place == OUTPUT), Difference(OUTPUT))
    found = Model(_vector(scale), _matrix(groups), link, scatter, categories, (), differences)
    return replace(found, origin=float(output.origin), base=output.base)


def _signed_group(data: WhitenedData, answer: Candidate) -> SignedGroup | None:
    """`answer` has the signed input in one group alone."""
    place, span = data.signed, answer.fit.model.span
    if place is None or not answer.groups[:, place].any():
        return None
    if (axis := signed_axis(span, data.to_exponents[:, place])) is None:
        return None
    exponents, own = axis @ span @ data.to_exponents, int(np.abs(answer.groups[:, place]).argmax())
    mix = np.delete(exponents @ np.linalg.pinv(answer.groups), own)
    return SignedGroup(own, _vector(mix), -float(exponents @ data.centre))


def _categories(fit: LinkFit) -> tuple[tuple[Category, ...], float]:
    """With the commonest value of each at 1, or the lowest of those; and the level that is left."""
    categories, level, start = [], 0.0, 0
    for label in fit.response.design.categories:
        sizes = fit.model.categories[start : (start := start + len(label.values))]
        counts = np.bincount(label.codes, minlength=len(sizes))
        order = np.lexsort((sizes, -counts))
        factors = {label.values[i]: float(np.exp(sizes[i] - sizes[order[0]])) for i in order}
        categories.append(Category(label.name, factors))
        level += float(sizes[order[0]])
    return tuple(categories), level


def constant_model(y: Floats, inputs: int) -> Model:
    """What is left to say where there is no law: the output's mean, and its scatter."""
    mean, sigma = float(y.mean()), float(y.std())
    link = Link(False, 1.0, (), (), (), (), (), mean, (), ())
    reach = float(np.quantile(np.abs(y - mean), 0.95, method="higher")) / (sigma or 1.0)
    return Model((0.0,) * inputs, (), link, Scatter(0.0, sigma, reach=reach))


def constant_classes(shares: Floats, inputs: int) -> Model:
    """The same for an outcome: each class's share of the rows."""
    logits = Logits((_vector(np.log(shares)),), 0.0, _vector(shares))
    link = Link(False, 1.0, (), (), (), (), (), 0.0, (), (), logits=logits)
    return Model((0.0,) * inputs, (), link, Scatter(0.0, 1.0))


def scaled(shape: Scatter, sigma: float, reach: float) -> Scatter:
    parts = (shape.relative * sigma, shape.absolute * sigma, shape.scaled * sigma)
    return Scatter(*parts, shape.envelope, reach)


def _vector(values: Floats) -> Vector:
    return tuple(values.tolist())


def _matrix(values: Floats) -> Matrix:
    return tuple(_vector(row) for row in values)
