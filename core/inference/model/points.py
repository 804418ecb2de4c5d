"""A model evaluated at one vector of parameters: its value for each row, and the derivatives."""

from functools import cached_property

import numpy as np

from ...base.arrays import Floats
from ...base.difference import OUTPUT
from .coordinates import Coordinates
from .index_model import IndexModel, activations
from .parameters import Blocks, Parametrisation
from .response import Response


class Point:
    """What a curve and a map share: the coordinates, the groups and the neurons.

    u: (groups + 1, rows) the whitened groups, and a row of ones. neurons: (neurons, rows).
    A subclass sets these (rows,) arrays. values: what is fitted to the response. scale_slope,
    origin_slope: their derivatives by the logarithm of the scale, and by the output's origin.
    """

    values: Floats
    scale_slope: Floats
    origin_slope: Floats | float = 0.0

    def __init__(self, parameters: Parametrisation, vector: Floats) -> None:
        self.parameters, self.vector, self.response = parameters, vector, parameters.response
        response, self.blocks = parameters.response, parameters.split(vector)
        self.span, self.shift = parameters.span_at(self.blocks), parameters.shift_at(self.blocks)
        self.z, self.beside, self.moved = response.z, parameters.beside, None
        if response.moving:
            self.moved = Coordinates(
                response.moving, self.blocks.origins, response.z, response.to_exponents, self.span
            )
            self.z, self.beside = self.moved.z, parameters.across @ self.moved.z
        self.u = np.ones((len(self.span) + 1, response.rows))
        np.matmul(self.span, self.z, out=self.u[:-1])
        self.weights = self.blocks.weights.reshape(parameters.model.weights.shape)
        self.neurons = activations(self.weights, self.u)

    @cached_property
    def neuron_slopes(self) -> Floats:
        """(neurons, rows) the derivatives of the values by the argument of each neuron."""
        raise NotImplementedError

    @cached_property
    def group_slopes(self) -> Floats:
        """(groups, rows) the derivatives of the values by each whitened group."""
        raise NotImplementedError

    def _fill_link(self, jacobian: Blocks[Floats], roots: Floats) -> None:
        """Write the Jacobian's blocks from the heights to the categories."""
        raise NotImplementedError

    @cached_property
    def _coordinate_slopes(self) -> Floats:
        """(inputs + 1, rows) the derivatives by each input's coordinate, and last by the scale."""
        to_exponents = self.response.to_exponents
        exponents = np.zeros((len(self.u), to_exponents.shape[1] + 1))
        exponents[:-1, :-1] = self.span @ to_exponents
        exponents[-1, :-1] = self.response.reference + self.shift @ to_exponents
        exponents[-1, -1] = 1
        return exponents.T @ np.concatenate([self.group_slopes, self.scale_slope[None]])

    @cached_property
    def input_slopes(self) -> Floats:
        """(inputs + 1, rows) the derivatives by each log input, and last by the log output."""
        slopes, moved = self._coordinate_slopes, self.moved
        if moved is None or moved.signed is None:
            return slopes
        exponents = np.append(moved.axis @ self.span @ self.response.to_exponents, 0.0)
        return slopes + np.outer(exponents, slopes[moved.signed] * (moved.steepness - 1))

    def jacobian(self, roots: Floats) -> Floats:
        """(parameters, rows) the derivatives of the values, each row's multiplied by its root."""
        rows = self.response.rows
        jacobian = np.empty((len(self.vector), rows))
        blocks = self.parameters.split(jacobian)
        weights = blocks.weights.reshape(*self.weights.shape, rows)
        np.multiply((self.u * roots)[:, None], self.neuron_slopes, out=weights)
        self._fill_link(blocks, roots)
        if blocks.turn.size:
            turn = blocks.turn.reshape(len(self.span), -1, rows)
            np.multiply((self.group_slopes * roots)[:, None], self.beside, out=turn)
        if blocks.slide.size:
            slides = self.parameters.slides
            along = self.beside if slides is self.parameters.across else slides @ self.z
            np.multiply(along, self.scale_slope * roots, out=blocks.slide)
        if self.moved:
            self._fill_coordinates(blocks, self.moved, roots)
        return jacobian

    def _fill_coordinates(
        self, jacobian: Blocks[Floats], moved: Coordinates, roots: Floats
    ) -> None:
        """Write the block of the origins, and add what a turn does through the signed group."""
        slopes = self.input_slopes * roots
        slopes[OUTPUT] = self.origin_slope * roots
        if moved.signed is not None:
            slopes[moved.signed] = self._coordinate_slopes[moved.signed] * roots
        places = [each.part.place for each in self.response.origins]
        jacobian.origins[:] = slopes[places] * moved.rates
        if moved.signed is None or not jacobian.turn.size:
            return
        way, change = self.response.to_exponents[:, moved.signed], moved.changes[moved.signed]
        inside, outside = self.span @ way, self.parameters.across @ way
        # How t follows each entry of B, in the coordinates from before the sign was kept.
        others = (self.u[:-1] - np.outer(inside, change + moved.t)) / (inside @ inside)
        beside = self.beside - np.outer(outside, change + moved.t)
        rates = moved.axis[:, None, None] * beside + others[:, None] * outside[:, None]
        pull = slopes[moved.signed] * (moved.steepness - 1)
        jacobian.turn[:] += rates.reshape(jacobian.turn.shape) * pull


class CurvePoint(Point):
    """The values of a number; `Response` has their equations.

    link_slope: (rows,) their derivative by the link h.
    """

    link_slope: Floats

    def __init__(self, parameters: Parametrisation, vector: Floats) -> None:
        super().__init__(parameters, vector)
        response, blocks, moved = self.response, self.blocks, self.moved
        link = blocks.heights @ self.neurons + blocks.level
        exponent = response.offset + (self.shift + blocks.tilt @ self.span) @ self.z
        if blocks.categories.size:
            exponent += blocks.categories @ response.members
        for place, change in moved.changes.items() if moved else ():
            exponent += response.reference[place] * change
        if response.logarithmic:
            self.values = exponent + link
            self.link_slope = self.scale_slope = np.ones(response.rows)
        elif response.signed:
            self.link_slope = np.exp(np.minimum(exponent, 50.0)) * (moved.flips if moved else 1.0)
            self.values = self.scale_slope = self.link_slope * (link + blocks.slopes @ self.u[:-1])
        else:
            self.values = np.exp(np.minimum(exponent + link, 50.0))
            self.link_slope = self.scale_slope = self.values
        if moved:
            self._add_to_output(moved.lift)

    def _add_to_output(self, lift: float) -> None:
        response = self.response
        if response.logarithmic:
            law = np.exp(self.values.clip(-300, 300))
            total = np.maximum(law + lift * response.sign, 1e-9 * law)
            self.values, self.origin_slope = np.log(total), response.sign / total
            self.link_slope = self.scale_slope = law / total
        else:
            self.origin_slope = response.sign / response.sigma
            self.values = self.values + lift * self.origin_slope

    @cached_property
    def neuron_slopes(self) -> Floats:
        slopes = np.square(self.neurons)
        slopes -= 1
        slopes *= -self.blocks.heights[:, None]
        return slopes * self.link_slope

    @cached_property
    def group_slopes(self) -> Floats:
        slopes = self.weights[:-1] @ self.neuron_slopes
        slopes += self.blocks.tilt[:, None] * self.scale_slope
        if self.response.signed:
            slopes += self.blocks.slopes[:, None] * self.link_slope
        return slopes

    def _fill_link(self, jacobian: Blocks[Floats], roots: Floats) -> None:
        by_link, by_scale = self.link_slope * roots, self.scale_slope * roots
        np.multiply(self.neurons, by_link, out=jacobian.heights)
        jacobian.level[:] = by_link
        if self.response.signed:
            np.multiply(self.u[:-1], by_link, out=jacobian.slopes)
        np.multiply(self.u[:-1], by_scale, out=jacobian.tilt)
        np.multiply(self.response.members, by_scale, out=jacobian.categories)


class MapPoint(Point):
    """The values of an outcome are margins: the logit of a row's class less the others' log-sum.

    A row's likelihood depends on nothing else, so classes are fitted as one number for each row.
    logits: (classes, rows). contrasts: the derivatives of the margins by those.
    """

    def __init__(self, parameters: Parametrisation, vector: Floats) -> None:
        super().__init__(parameters, vector)
        blocks, own = self.blocks, self.response.own_class
        features = np.vstack([self.neurons, self.u[-1:], self.u[:-1]])
        coefficients = np.concatenate([blocks.heights, blocks.level, blocks.slopes])
        self._coefficients = parameters.unit * coefficients.reshape(-1, len(own))
        self.logits = self._coefficients.T @ features
        others = np.where(own, -np.inf, self.logits)
        top = others.max(axis=0)
        odds = np.exp(others - top)
        total = odds.sum(axis=0)
        self.contrasts = own - odds / total
        self.values = np.sum(self.logits * own, axis=0) - top - np.log(total)
        self.scale_slope = np.zeros(self.response.rows)

    @cached_property
    def neuron_slopes(self) -> Floats:
        heights = self._coefficients[: len(self.neurons)]
        return (1 - self.neurons**2) * (heights @ self.contrasts)

    @cached_property
    def group_slopes(self) -> Floats:
        slopes = self._coefficients[len(self.neurons) + 1 :]
        return slopes @ self.contrasts + self.weights[:-1] @ self.neuron_slopes

    def _fill_link(self, jacobian: Blocks[Floats], roots: Floats) -> None:
        contrasts, rows = self.contrasts * (self.parameters.unit * roots), len(roots)
        jacobian.heights[:] = (self.neurons[:, None] * contrasts).reshape(-1, rows)
        jacobian.level[:] = contrasts
        jacobian.slopes[:] = (self.u[:-1, None] * contrasts).reshape(-1, rows)


def curve_of(response: Response, model: IndexModel) -> CurvePoint:
    """A model of a number, as it stands, on the rows of a response."""
    parameters = Parametrisation(response, model, fit_span=False, fit_scale=False)
    return CurvePoint(parameters, parameters.start)


def map_of(response: Response, model: IndexModel) -> MapPoint:
    """A model of an outcome, as it stands, on the rows of a response."""
    parameters = Parametrisation(response, model, fit_span=False, fit_scale=False)
    return MapPoint(parameters, parameters.start)
