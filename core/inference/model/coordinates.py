"""Origins as parameters of a fit, and a group that keeps the sign of a difference.

Both only change the coordinate of an input, so the rest of a fit stays as it is. An origin moves
the logarithm of its difference s. For a signed s, let t = log |Π| for the group of the span that
holds s once. The coordinate log |s| then becomes log |s| + asinh Π − t, which makes the link a
smooth function of Π through zero. docs/collapsing-curves.md has more.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.difference import OUTPUT, Difference
from ...search.whitening import WhitenedData

# The prior on an origin, in the ranges of its variable, or in e-folds of its distance from them.
_ORIGIN_PRIOR = 3.0
# A span that follows the signed input less than this does not hold it.
_ABSENT = 1e-6


@dataclass(frozen=True, eq=False)
class Moving:
    """A difference whose coordinate a fit changes. `part.place` is among the sorted inputs.

    values: (rows,) from the first guess at its origin. unit: the SI size of its parameter.
    """

    part: Difference
    values: Floats
    unit: float
    prior: float

    @property
    def one_sided(self) -> bool:
        return self.part.side in ("above", "below")

    def step(self, parameter: float) -> tuple[float, float]:
        """What the parameter adds to the differences, and the derivative of that."""
        if not self.one_sided:
            return self.unit * parameter, self.unit
        growth = float(np.exp(min(max(parameter, -30.0), 30.0)))  # It never reaches the rows.
        return self.unit * (growth - 1), self.unit * growth

    def origin(self, parameter: float) -> float:
        step = self.step(float(parameter))[0]
        return self.part.origin + (step if self.part.side == "below" else -step)

    def take(self, rows: Integers) -> "Moving":
        return replace(self, values=self.values[rows])


def moving_differences(data: WhitenedData) -> tuple[Moving, ...]:
    """Those with an unknown origin come first, in the order of a model's `origins`."""
    given, found = data.given, []
    for part in sorted(given.differences, key=lambda part: not part.unknown):
        if not (part.unknown or part.side == "signed"):
            continue
        values = part.of(given.y if part.place == OUTPUT else part.column(given.x))
        if part.side in ("above", "below"):
            unit, prior = float(values.min()), _ORIGIN_PRIOR
        else:
            width = float(np.ptp(values)) or 1.0
            unit = float(np.quantile(np.abs(values), 0.25)) or width
            prior = _ORIGIN_PRIOR * width / unit
        found.append(Moving(replace(part, place=sorted_place(data, part)), values, unit, prior))
    return tuple(found)


def signed_axis(span: Floats, way: Floats) -> Floats | None:
    """The weights on a span's axes that give t, or None if it lacks the signed input.

    way: (directions,) how the whitened coordinates follow the logarithm of that input.
    """
    inside = span @ way
    if inside @ inside <= _ABSENT**2 * (way @ way):
        return None
    weights = np.linalg.solve(span @ span.T, inside)
    return weights / (weights @ inside)


class Coordinates:
    """The whitened coordinates at given origins and for a given span.

    z: (directions, rows). changes: {place: (rows,) what was added to that input's coordinate}.
    rates: (origins, rows) the derivative of each one's coordinate, or of the output, by its
        parameter. lift: what the output's origin adds to the output. flips: (rows,) or 1, −1 where
        an odd output's origin has passed the row.
    signed: the place of the signed input if the span holds it. Then `t` is log |Π|, `axis` gives
        it from the span, and `steepness` is the derivative of asinh Π by it.
    """

    def __init__(
        self, moving: tuple[Moving, ...], origins: Floats, z: Floats, ways: Floats, span: Floats
    ) -> None:
        self.changes: dict[int, Floats] = {}
        self.rates = np.zeros((len(origins), z.shape[1]))
        self.lift, self.signed = 0.0, None
        self.flips: Floats | float = 1.0
        order = sorted(range(len(moving)), key=lambda i: moving[i].part.side == "signed")
        for number in order:
            each, part = moving[number], moving[number].part
            step, rate = each.step(origins[number]) if part.unknown else (0.0, 0.0)
            if part.place == OUTPUT:
                self.lift, self.rates[number] = -step, -rate
                continue
            values, first = each.values + step, np.maximum(np.abs(each.values), part.least)
            way = ways[:, part.place]
            if part.side == "signed" and (axis := signed_axis(span, way)) is not None:
                self.signed, self.axis, self.t = part.place, axis, axis @ span @ z
                others = np.exp(np.minimum(self.t, 100.0)) / first
                root = np.hypot(1.0, values * others)
                self.steepness = values * others / root
                change, slope = np.arcsinh(values * others) - self.t, others / root
            else:
                sizes = np.maximum(np.abs(values), 1e-300 if each.one_sided else part.least)
                change, slope = np.log(sizes / first), values / sizes / sizes
            if part.odd:
                self.flips = np.where((values < 0) == (each.values < 0), 1.0, -1.0)
            if part.unknown:
                self.rates[number] = rate * slope
            self.changes[part.place] = change
            z = z + np.outer(way, change)
        self.z = z


def fitted_differences(data: WhitenedData, parameters: Floats) -> tuple[Difference, ...]:
    """Those of the user's sample, with each unknown origin at its fitted parameter."""
    pairs = zip(moving_differences(data), parameters.tolist(), strict=False)
    origins = {each.part.place: each.origin(parameter) for each, parameter in pairs}
    return tuple(
        replace(part, origin=origins.get(sorted_place(data, part), part.origin))
        for part in data.whole.differences
    )


def sorted_place(data: WhitenedData, part: Difference) -> int:
    return OUTPUT if part.place == OUTPUT else int(data.places[part.place])
