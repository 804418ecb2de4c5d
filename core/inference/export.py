"""An answer's fit, rewritten in the user's own variables."""

import numpy as np

from ..base.arrays import Floats
from ..law.model import Link, Matrix, Model, Scatter, Vector
from ..search.whitening import Frame
from .answer import Answer
from .refine import capped_error


def model_of(frame: Frame, answer: Answer) -> Model:
    """Its scatter is the fit's own estimate; `validate` replaces that with one from unseen rows."""
    fit, groups = answer.fit, answer.groups
    ridge, target = fit.ridge, fit.target
    axes = ridge.span @ frame.to_exponents
    leftover = (frame.reference - answer.scale) @ frame.from_exponents + ridge.shift
    constant = target.level + float(frame.centre @ (frame.reference - answer.scale))
    factor = float(np.exp(constant)) if target.signed else 1.0
    link = Link(
        logarithmic=target.logarithmic,
        sign=-1.0 if not target.signed and frame.sample.y[0] < 0 else 1.0,
        centre=_vector(groups @ frame.centre),
        whitening=_matrix((axes @ np.linalg.pinv(groups)).T),
        weights=_matrix(ridge.weights[:-1]),
        biases=_vector(ridge.weights[-1]),
        heights=_vector(ridge.heights * factor),
        level=ridge.level * factor + constant * (not target.signed),
        tilt=_vector(ridge.tilt + ridge.span @ leftover),
        slopes=_vector(ridge.slopes * factor),
        one_signed=not target.signed,
    )
    scatter = scaled(target.shape, capped_error(fit.unseen, 1e-15) ** 0.5, 1.96)
    return Model(_vector(answer.scale), _matrix(groups), link, scatter)


def computable(frame: Frame, answer: Answer) -> bool:
    """False for a fit so wild that its scale or its constants overflow in SI."""
    with np.errstate(all="ignore"):
        model = model_of(frame, answer)
        sizes = np.abs(frame.logs @ answer.scale)
        return bool(sizes.max() < 600 and np.isfinite(model.predict(frame.logs)).all())


def constant_model(y: Floats, inputs: int) -> Model:
    """What is left to say where there is no law: the output's mean, and its scatter."""
    mean, sigma = float(y.mean()), float(y.std())
    link = Link(False, 1.0, (), (), (), (), (), mean, (), ())
    reach = float(np.quantile(np.abs(y - mean), 0.95, method="higher")) / (sigma or 1.0)
    return Model((0.0,) * inputs, (), link, Scatter(0.0, sigma, reach=reach))


def scaled(shape: Scatter, sigma: float, reach: float) -> Scatter:
    parts = (shape.relative * sigma, shape.absolute * sigma, shape.scaled * sigma)
    return Scatter(*parts, shape.envelope, reach)


def _vector(values: Floats) -> Vector:
    return tuple(values.tolist())


def _matrix(values: Floats) -> Matrix:
    return tuple(_vector(row) for row in values)
