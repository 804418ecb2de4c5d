"""What the data supports beyond a law: further simple groups, and the effect of each input."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from ...search.whitening import WhitenedData
from .. import rules
from ..model.evidence import AKAIKE
from ..model.fit import LinkFit
from .space import Space

_MOST = 3
# The prior sizes that are tried for an effect, in standard deviations of a row's own error.
_SIZES = np.array([0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0])


@dataclass(frozen=True, eq=False)
class Trend:
    """A group that the law lacks.

    changes: (rows,) what it explains of the rows' own errors.
    """

    exponents: Floats
    changes: Floats


def further_groups(space: Space, fit: LinkFit) -> list[Trend]:
    """The simple groups whose effect is real, each beside those before it.

    A group may tilt the law, bend it, or shift it along the law's own groups. These effects are
    added to the linearised fit, with a normal prior of the best among several sizes.
    """
    data = space.data
    if not data.size or fit.perfect or not fit.slopes[-1].any():
        return []
    groups, prices = space.prices.simple_groups
    span = fit.model.span
    ways = groups @ data.from_exponents
    beside = ways - ways @ span.T @ span
    lengths = np.linalg.norm(beside * np.sqrt(data.variance), axis=1)
    new = lengths > 1e-3 * np.linalg.norm(ways, axis=1)
    if not new.any():
        return []
    groups, prices, beside = groups[new], prices[new], beside[new] / lengths[new, None]
    values = beside @ data.z.T
    shapes = _shapes(fit)
    features = np.concatenate(
        [values[:, None] * shapes, ((values**2 - 1) / 2**0.5 * shapes[0])[:, None]], axis=1
    )
    count, width, _ = features.shape
    information, score = fit.posterior.extension(features.reshape(count * width, -1))
    blocks = np.arange(count * width).reshape(count, width)
    noise = np.mean(fit.posterior.state.deviations**2) * fit.posterior.noise
    variances = _SIZES**2 * noise / np.mean(shapes[0] ** 2)

    real = list[Trend]()
    for _ in range(_MOST):
        sizes, axes = np.linalg.eigh(information[blocks[:, :, None], blocks[:, None]])
        sizes, pulls = sizes.clip(0)[:, None], np.einsum("gij,gi->gj", axes, score[blocks])[:, None]
        shrunk = 1 / (sizes + 1 / variances[:, None])
        gains = np.sum(pulls**2 * shrunk - np.log1p(sizes * variances[:, None]), axis=2)
        chosen, evidence = gains.argmax(axis=1), gains.max(axis=1) - prices / 2
        first = int(evidence.round(6).argmax())
        coefficients = axes[first] @ (pulls[first, 0] * shrunk[first, chosen[first]])
        changes = fit.posterior.beyond(coefficients @ features[first])
        if evidence[first] <= rules.EVIDENCE or changes.std() < 2 * fit.response.floor:
            break
        real.append(Trend(groups[first], changes))
        taken = information[blocks[first]]
        inner = axes[first] * shrunk[first, chosen[first]] @ axes[first].T
        score = score - taken.T @ inner @ score[blocks[first]]
        information = information - taken.T @ inner @ taken
        prices = np.where(
            np.abs(np.abs(values @ values[first]) / len(data.z) - 1) < 1e-6, np.inf, prices
        )
    return real


def _shapes(fit: LinkFit) -> Floats:
    """(1 + groups, rows) what a factor on the output does, and a shift along each group."""
    level, shifts = fit.slopes[-1], fit.group_slopes
    shifts = shifts - np.outer(shifts @ level / (level @ level or 1.0), level)
    sizes = np.linalg.norm(shifts, axis=1, keepdims=True)
    # A shift that is the level itself leaves only rounding errors.
    shifts = shifts * (sizes > 1e-9 * np.linalg.norm(level))
    return np.vstack([level, shifts * np.linalg.norm(level) / np.maximum(sizes, 1e-300)])


@dataclass(frozen=True, eq=False)
class FreeExponents:
    """What the data says of each input's exponent when it alone is freed from the dimensions.

    All are (inputs,). assumed: the law's mean slope along the input. change, error: what the data
    would add to that, and its standard error; infinite where it has no say.
    """

    assumed: Floats
    change: Floats
    error: Floats

    @property
    def real(self) -> Flags:
        return (self.change / self.error) ** 2 > rules.EVIDENCE + AKAIKE


def exponent_features(data: WhitenedData, fit: LinkFit) -> Floats:
    """(inputs, rows) what one more power of each input would add to the response."""
    return (data.logs - data.centre).T * fit.slopes[-1]


def free_exponents(data: WhitenedData, fit: LinkFit, *, link_held: bool) -> FreeExponents:
    *slopes, level = fit.slopes
    information, score = fit.posterior.extension(exponent_features(data, fit), link_held=link_held)
    known = information.diagonal() > 1e-9 * np.maximum(information.diagonal().max(), 1.0)
    precision = np.where(known, information.diagonal(), 1.0)
    return FreeExponents(
        assumed=np.array(slopes) @ level / (level @ level or 1.0),
        change=np.where(known, score / precision, 0.0),
        error=np.where(known, precision**-0.5, np.inf),
    )
