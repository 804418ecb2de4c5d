"""A law as a function: output = origin + scale × link(groups)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.difference import OUTPUT, Difference
from ..base.sample import Label, Variable

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]


@dataclass(frozen=True)
class SignedGroup:
    """A group Π that changes sign. A link is given Π itself, in place of its logarithm.

    With w = level + L @ mix over the other groups, it takes asinh(Π exp w) − w as that logarithm.
    """

    group: int
    mix: Vector
    level: float

    def logs(self, values: Floats) -> Floats:
        logs = np.array(values)
        others = self.level + np.delete(values, self.group, axis=1) @ np.array(self.mix)
        logs[:, self.group] = np.arcsinh(values[:, self.group] * np.exp(others)) - others
        return logs


@dataclass(frozen=True)
class Logits:
    """For an outcome: each class's logit is linear in 1, in u and in the neurons of its link.

    coefficients: (1 + groups + neurons, classes). A share `stray` of the rows has a class at
    random, in the proportions `shares`.
    """

    coefficients: Matrix
    stray: float
    shares: Vector

    def probabilities(self, features: Floats) -> Floats:
        logits = features @ np.array(self.coefficients)
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        plain = odds / odds.sum(axis=1, keepdims=True)
        return (1 - self.stray) * plain + self.stray * np.array(self.shares)


@dataclass(frozen=True)
class Link:
    """The fitted curve from the log groups L to the scaled output.

    With u = (L − centre) @ whitening and h = level + tanh(u @ weights + biases) @ heights, it is
    sign × exp(u @ tilt + h) for a `one_signed` output, else exp(u @ tilt) × (h + u @ slopes).
    A `logarithmic` link was fitted to the output's logarithm, and so is one-signed too.
    With `logits` it gives the place of the likeliest class.
    """

    logarithmic: bool
    sign: float
    centre: Vector
    whitening: Matrix
    weights: Matrix
    biases: Vector
    heights: Vector
    level: float
    tilt: Vector
    slopes: Vector
    one_signed: bool = False
    signed: SignedGroup | None = None
    logits: Logits | None = None

    def __call__(self, log_groups: Floats) -> Floats:
        """(rows, groups) natural logarithms of the groups to (rows,) scaled outputs."""
        if self.logits:
            chances = self.probabilities(log_groups)
            return np.where(np.isnan(chances[:, 0]), np.nan, chances.argmax(axis=1))
        u, neurons = self._layers(log_groups)
        h = self.level + neurons @ np.array(self.heights)
        with np.errstate(over="ignore"):
            if self.logarithmic or self.one_signed:
                return self.sign * np.exp(u @ np.array(self.tilt) + h)
            return np.exp(u @ np.array(self.tilt)) * (h + u @ np.array(self.slopes))

    def probabilities(self, log_groups: Floats) -> Floats:
        """(rows, classes), for an outcome."""
        assert self.logits is not None
        features = np.column_stack([np.ones(len(log_groups)), *self._layers(log_groups)])
        return self.logits.probabilities(features)

    def _layers(self, log_groups: Floats) -> tuple[Floats, Floats]:
        size = len(self.centre)
        log_groups = self.signed.logs(log_groups) if self.signed else log_groups
        u = (log_groups - np.array(self.centre)) @ np.reshape(self.whitening, (size, size))
        weights = np.reshape(self.weights, (size, len(self.biases)))
        return u, np.tanh(u @ weights + np.array(self.biases))


@dataclass(frozen=True)
class Scatter:
    """How far rows lie from a law, in standard deviations `sigma`.

    Where the link is logarithmic, sigma is that of log(output / prediction), and is `relative`.
    Otherwise it is in SI: sigma² = absolute² + (relative × prediction)² + (scaled × envelope)²,
    where log envelope = log inputs @ `envelope`. 95 % of unseen rows lie within `reach` × sigma.
    """

    relative: float
    absolute: float = 0.0
    scaled: float = 0.0
    envelope: Vector = ()
    reach: float = 1.96

    def sigma(self, logs: Floats, predicted: Floats) -> Floats:
        """(rows,) standard deviations in SI, for a link that is not logarithmic."""
        spread = np.hypot(self.absolute, self.relative * predicted)
        if not self.scaled:
            return spread
        return np.hypot(spread, self.scaled * np.exp(logs @ np.array(self.envelope)))


@dataclass(frozen=True)
class Category:
    """A text column that is part of the law: what each of its values multiplies the output by."""

    name: str
    factors: dict[str, float]

    @property
    def mean(self) -> float:
        """The factor of a value that the law has not seen."""
        return float(np.exp(np.log(list(self.factors.values())).mean()))

    @property
    def reach(self) -> float:
        """How far the logarithm of such a value's factor may lie from the mean's."""
        logs = np.log(list(self.factors.values()))
        return float(1.96 * logs.std(ddof=1) * np.sqrt(1 + 1 / len(logs)))

    def of(self, label: Label) -> tuple[Floats, Flags]:
        """(rows,) each row's factor, and whether its value is one that the law has not seen."""
        factors = np.array([self.factors.get(value, np.nan) for value in label.values])[label.codes]
        return np.where(np.isnan(factors), self.mean, factors), np.isnan(factors)


@dataclass(frozen=True)
class Model:
    """scale: one exponent for each input. groups: (groups, inputs) exponents.

    Methods take `logs`, (rows, inputs), from `sample.log_inputs`, and answer in SI. Without a
    `factor` from `factors`, they answer for the value of each category whose factor is 1.
    unknown: what the unknown constants add to the logarithm of the scale, and then of each group.
    differences: how each `difference` input is taken. origin: that of the output, in SI.
    base: the place of the input from which the output counts, in place of an origin.
    """

    scale: Vector
    groups: Matrix
    link: Link
    scatter: Scatter
    categories: tuple[Category, ...] = ()
    unknown: Vector = ()
    differences: tuple[Difference, ...] = ()
    origin: float = 0.0
    base: int | None = None

    @property
    def all_differences(self) -> tuple[Difference, ...]:
        """Those of the inputs, after that of the output if it has one."""
        if not self.origin and self.base is None:
            return self.differences
        output = Difference(OUTPUT, self.origin, unknown=self.base is None, base=self.base)
        return output, *self.differences

    def origins(self, logs: Floats) -> Floats | float:
        """What the output counts from, in SI: one value, or (rows,) those of its base."""
        return self.origin if self.base is None else np.exp(logs[:, self.base])

    def factors(self, labels: Sequence[Label]) -> Floats | float:
        """(rows,) the product of the categories' factors, by the labels of their names."""
        by_name = {label.name: label for label in labels}
        product: Floats | float = 1.0
        for category in self.categories:
            label = by_name.get(category.name)
            product = product * (category.of(label)[0] if label else category.mean)
        return product

    def magnitudes(self, logs: Floats) -> Floats:
        """`logs` with the logarithm of each difference; NaN on the wrong side of its origin."""
        sizes = np.array(logs) if self.differences else logs
        for part in self.differences:
            values = _values(part, logs)
            sizes[:, part.place] = np.where(
                part.beyond(values), np.nan, np.log(part.magnitudes(values))
            )
        return sizes

    def log_groups(self, logs: Floats) -> Floats:
        """(rows, groups). A signed group, or one `linear` input, gives its value, no logarithm."""
        exponents = np.reshape(self.groups, (len(self.groups), len(self.scale)))
        values = self.magnitudes(logs) @ exponents.T
        values = values + self.unknown[1:] if self.unknown else values
        if signed := self.link.signed:
            part = next(each for each in self.differences if each.side == "signed")
            given = _values(part, logs)
            shares = part.of(given) / part.magnitudes(given)
            values[:, signed.group] = shares * np.exp(values[:, signed.group])
        return values

    def signed_groups(self, inputs: Sequence[Variable]) -> list[int]:
        """The indices of the groups that change sign, for which `log_groups` gives the value."""
        linear = [i for i, variable in enumerate(inputs) if variable.entry == "linear"]
        linear += [part.place for part in self.differences if part.side == "signed"]
        return [g for g, exponents in enumerate(self.groups) if any(exponents[i] for i in linear)]

    def scale_values(self, logs: Floats) -> Floats:
        sizes = np.exp(self.magnitudes(logs) @ np.array(self.scale) + sum(self.unknown[:1]))
        return sizes * next((p.signs(_values(p, logs)) for p in self.differences if p.odd), 1.0)

    def scaled(self, logs: Floats, outputs: Floats, factor: Floats | float = 1.0) -> Floats:
        """(rows,) outputs in SI as values of the link."""
        return (outputs - self.origins(logs)) / (factor * self.scale_values(logs))

    def rise(self, logs: Floats, factor: Floats | float = 1.0) -> Floats:
        """(rows,) the prediction less the output's origin."""
        return factor * self.scale_values(logs) * self.link(self.log_groups(logs))

    def predict(self, logs: Floats, factor: Floats | float = 1.0) -> Floats:
        return self.origins(logs) + self.rise(logs, factor)

    def sigma(self, logs: Floats, rise: Floats) -> Floats:
        """(rows,) standard deviations in SI."""
        return self.scatter.sigma(self.magnitudes(logs), rise)

    def interval(
        self, logs: Floats, factor: Floats | float = 1.0, doubt: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """The ends of the 95 % prediction interval. `doubt` is the reach of the log factor."""
        origin, rise = self.origins(logs), self.rise(logs, factor)
        if self.link.logarithmic:
            reach = np.hypot(self.scatter.reach * self.scatter.relative, doubt)
            ratio = np.exp(np.sign(rise) * reach)
            return origin + rise / ratio, origin + rise * ratio
        width = np.hypot(self.scatter.reach * self.sigma(logs, rise), np.expm1(doubt) * rise)
        return origin + rise - width, origin + rise + width


def _values(part: Difference, logs: Floats) -> Floats:
    """(rows,) in SI. An input with a base stands in `logs` by its logarithm, as that base does."""
    if part.base is None:
        return logs[:, part.place]
    return np.exp(logs[:, part.place]) - np.exp(logs[:, part.base])
