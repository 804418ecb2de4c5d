"""A model's free parameters as one vector with named blocks, and their normal priors."""

from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...algebra.spans import complement, orthonormal
from ...base.arrays import Floats
from .index_model import IndexModel
from .response import Response

# Prior standard deviations. They keep a link smooth where rows are few or noisy.
_WEIGHT_PRIOR, _GENTLE_PRIOR, _MAP_PRIOR = 2.0, 0.5, 1.0
_TURN_PRIOR, _CATEGORY_PRIOR, _LOOSE_PRIOR = 1.0, 1.0, 30.0
# That of a logit's slopes and heights, for each class. With two classes, it allows a boundary that
# is blurred by a fiftieth of its group's spread.
SHARPNESS = 20.0

_Block = TypeVar("_Block")


class Blocks(NamedTuple, Generic[_Block]):
    """The parts of an `IndexModel`, in the order of the vector.

    turn: B, which moves the span to span + B @ across. slide: b, which moves the scale by
    b @ slides. `across` is the complement of the span, and `slides` is that or the given `powers`.
    """

    weights: _Block
    heights: _Block
    level: _Block
    slopes: _Block
    tilt: _Block
    categories: _Block
    origins: _Block
    turn: _Block
    slide: _Block


class Parametrisation:
    """start: the vector that gives `model`. precision: of each entry's prior, whose mean is 0.

    places: where each block lies. A block that the model does not use, or that is held, is empty.
    integrated: how many of the first entries the evidence integrates out; the rest are estimated.
    unit: the size of a logit's coefficient whose entry is 1, so that one damping suits them all.
    """

    def __init__(
        self,
        response: Response,
        model: IndexModel,
        *,
        fit_span: bool,
        fit_scale: bool,
        powers: Floats | None = None,
    ) -> None:
        self.response, self.model = response, model
        self.across = complement(model.span) if fit_span or fit_scale else model.span[:0]
        self.beside = self.across @ response.z
        self.slides = self.across if powers is None else powers
        self.unit = SHARPNESS * response.classes if response.classes else 1.0
        values = Blocks[ArrayLike](
            weights=model.weights.ravel(),
            heights=model.heights.ravel() / self.unit,
            level=np.ravel(model.level) / self.unit,
            slopes=model.slopes.ravel() / self.unit if response.signed or response.classes else [],
            tilt=[] if response.classes else model.tilt,
            categories=_or_zeros(model.categories, len(response.members)),
            origins=_or_zeros(model.origins, len(response.origins)),
            turn=np.zeros(model.groups * len(self.across) if fit_span else 0),
            slide=np.zeros(len(self.slides) if fit_scale else 0),
        )
        self.start: Floats = np.concatenate(values)
        ends = accumulate(map(np.size, values), initial=0)
        self.places = Blocks(*(slice(*pair) for pair in pairwise(ends)))
        self.precision = np.empty(len(self.start))
        for place, prior in zip(self.places, _priors(response, model), strict=True):
            self.precision[place] = prior
        self.precision **= -2
        self.integrated = (self.places.slopes if response.classes else self.places.heights).stop

    def split(self, vector: Floats) -> Blocks[Floats]:
        """Views of a vector's blocks, or of those of a matrix's rows."""
        return Blocks(*[vector[place] for place in self.places])

    def span_at(self, blocks: Blocks[Floats]) -> Floats:
        span = self.model.span
        return span + blocks.turn.reshape(len(span), -1) @ self.across if blocks.turn.size else span

    def shift_at(self, blocks: Blocks[Floats]) -> Floats:
        shift = self.model.shift
        return shift + blocks.slide @ self.slides if blocks.slide.size else shift

    def model_at(self, vector: Floats) -> IndexModel:
        """The model that a vector stands for, with its span orthonormal again."""
        blocks, model = self.split(vector), self.model
        turned = self.span_at(blocks)
        span = orthonormal(turned) if blocks.turn.size else turned
        change, weights = span @ turned.T, blocks.weights.reshape(model.weights.shape)
        slopes = self.unit * _or_zeros(blocks.slopes, model.slopes.size)
        return replace(
            model,
            span=span,
            shift=self.shift_at(blocks),
            tilt=change @ _or_zeros(blocks.tilt, model.groups),
            slopes=change @ slopes.reshape(model.slopes.shape),
            weights=np.vstack([change @ weights[:-1], weights[-1:]]),
            heights=self.unit * blocks.heights.reshape(model.heights.shape),
            level=self.unit * blocks.level.reshape(np.shape(model.level)),
            categories=blocks.categories,
            origins=blocks.origins,
        )


def _priors(response: Response, model: IndexModel) -> Blocks[Floats | float]:
    """The prior standard deviations of each block."""
    weights: Floats | float = _MAP_PRIOR if response.classes else _GENTLE_PRIOR
    if not (response.classes or model.gentle):
        # A neuron that is steep already may stay so: the prior has heavy tails.
        steepness = np.sqrt(_WEIGHT_PRIOR**2 + 0.49 * np.square(model.weights).sum(axis=0))
        weights = np.concatenate([steepness] * (model.groups + 1))
    return Blocks(
        weights=weights,
        heights=response.size,
        level=response.size if response.classes else _LOOSE_PRIOR,
        slopes=response.size,
        tilt=_WEIGHT_PRIOR if response.signed else _LOOSE_PRIOR,
        categories=_CATEGORY_PRIOR,
        origins=np.array([each.prior for each in response.origins]),
        turn=_TURN_PRIOR,
        slide=_LOOSE_PRIOR,
    )


def _or_zeros(values: Floats, size: int) -> Floats:
    return values if len(values) == size else np.zeros(size)
