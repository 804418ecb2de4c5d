"""The whitened coordinates in which every fit runs.

Basis groups are often almost collinear, which stalls an optimiser. A whitened direction v
stands for the group with exponents v @ to_exponents, whose centred logarithm is z @ v.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..algebra.basis import Basis, simplest_scale
from ..algebra.lattice import dimension_matrix, kernel
from ..algebra.spans import orthonormal
from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from ..settings import Settings

# More rows than this cost time and add little to the search for a span.
SEARCH_ROWS = 2000
# Of more series than this, some are fitted in full, since one row of each would hide their offsets.
_MOST_SERIES = 250
# Whitening is softened, so that a group that hardly varies is not blown up from rounding errors.
_SOFTENING = 0.01
_DIP_WEIGHT = 0.02
# A group that varies less than this share of the liveliest one counts as never varying.
_CONSTANT = 1e-3


@dataclass(frozen=True, eq=False)
class WhitenedData:
    """basis: that of the rows that the fits see, with the inputs sorted by size, and differenced.

    logs: (rows, inputs). z: (rows, basis groups).
    whole: the user's sample. places: where each of its inputs stands among the sorted ones.
    positions: where the fitted rows lie in `whole`. copies: its rows that repeat another in full.
    linear: the inputs that enter without a logarithm.
    variance: of each column of z; 1, or less where a group hardly varies.
    constant_directions: the columns of z that never vary.
    replicates: equal for rows with equal inputs.
    reference: exponents of the basis's scale. free_scale: the true scale is still to be found.
    """

    basis: Basis
    whole: Sample
    places: Integers
    positions: Integers
    copies: Integers
    linear: Flags
    logs: Floats
    centre: Floats
    z: Floats
    to_exponents: Floats
    from_exponents: Floats
    variance: Floats
    constant_directions: Flags
    replicates: Integers
    reference: Floats
    free_scale: bool

    @property
    def sample(self) -> Sample:
        return self.basis.sample

    @cached_property
    def given(self) -> Sample:
        """The fitted rows as the user gave them, and as a law takes them."""
        return self.whole.take(self.positions)

    def restored(self, outputs: Floats) -> Floats:
        """(rows,) outputs like those of `sample`, as the user's own."""
        return outputs * self.given.signs() + self.given.origin

    @property
    def signed(self) -> int | None:
        """The place of the input that keeps its sign in a group."""
        parts = self.whole.differences
        return next((int(self.places[p.place]) for p in parts if p.side == "signed"), None)

    @property
    def size(self) -> int:
        return self.basis.size

    @cached_property
    def to_gamma(self) -> Floats:
        return self.basis.gamma_of(self.to_exponents)

    @property
    def from_gamma(self) -> Floats:
        return self.basis.vectors @ self.from_exponents

    @property
    def one_signed(self) -> bool:
        return bool((self.sample.y > 0).all() or (self.sample.y < 0).all())

    @property
    def trend(self) -> Floats:
        """The slopes along z of a robust power law through the magnitude of the scaled output.

        For an outcome, it is the direction along which the means of the classes differ most.
        """
        if not self.classes:
            return self._power_law[0]
        members = self.members
        means = members @ self.z / np.sqrt(members.sum(axis=1, keepdims=True) + 1e-9)
        return np.linalg.eigh(means.T @ means)[1][:, -1:].ravel()

    @property
    def classes(self) -> int:
        """How many the output has; 0 for a number."""
        return len(self.sample.output.classes)

    @property
    def members(self) -> Floats:
        """(classes, rows): 1 where the row has that class."""
        return (self.sample.y == np.arange(self.classes)[:, None]).astype(float)

    @property
    def envelope(self) -> Floats:
        """(rows,) the logarithm of the output's magnitude by that power law."""
        return self._power_law[1]

    @cached_property
    def _power_law(self) -> tuple[Floats, Floats]:
        magnitude = np.abs(self.sample.y)
        usable = magnitude > 0
        offset = self.logs @ self.reference
        design = np.column_stack([self.z, np.ones(len(offset))])
        values = np.log(magnitude, out=offset.copy(), where=usable) - offset
        weights = usable.astype(float)
        for _ in range(4 if self.one_signed else 12):
            weighted = design.T * weights
            ridge = 1e-6 * np.eye(self.size + 1)
            slopes = np.linalg.solve(weighted @ design + ridge, weighted @ values)
            residual = values - design @ slopes
            reach = 4 * np.median(np.abs(residual[usable])) + 1e-9
            weights = usable / np.maximum(1, np.abs(residual) / reach) ** 2
            if not self.one_signed:  # The dips where the sign changes say nothing of the size.
                weights *= np.where(residual > 0, 1.0, _DIP_WEIGHT)
        return slopes[:-1], offset + design @ slopes

    def missing(self, groups: Floats, scale: Floats | None = None) -> int:
        """How many unknown constants would close these groups, and this scale."""
        defects = self._defects(
            groups if scale is None else np.vstack([groups, scale]), scale is not None
        )
        return int(np.linalg.matrix_rank(defects, tol=1e-6)) if defects.size else 0

    def unclosed(self, vectors: Floats | Integers) -> Flags:
        """For each product of the inputs (and last, the output), whether it needs one."""
        return np.abs(vectors @ self._dimensions[: vectors.shape[-1]]).sum(axis=-1) > 1e-6

    def _defects(self, products: Floats, last_is_scale: bool) -> Floats:
        defects = products @ self._dimensions[:-1]
        defects[-1:] -= last_is_scale * self._dimensions[-1]
        return defects

    @cached_property
    def _dimensions(self) -> Floats:
        """(inputs + 1, bases) the part of each dimension that no fixed input can cancel."""
        variables = (*self.sample.inputs, self.sample.output)
        matrix = (
            dimension_matrix([each.dimension for each in variables])[1] if self.basis.lifted else ()
        )
        powers = np.array(matrix, dtype=float).reshape(-1, len(variables)).T
        fixed = (
            powers[:-1][self.whole.fixed()[np.argsort(self.places)]] if powers.size else powers[:0]
        )
        return powers - powers @ np.linalg.pinv(fixed) @ fixed

    def folds(self, count: int, seed: int) -> Integers:
        """A fold for each row. Rows with equal inputs share one, so that none leaks."""
        order = np.random.default_rng(seed).permutation(int(self.replicates.max()) + 1)
        return order[self.replicates] % count


def whiten(
    basis: Basis, settings: Settings, series: Integers | None = None, rows: int = SEARCH_ROWS
) -> WhitenedData:
    """At most `rows` rows. A row that repeats another in full is taken once, and a stray never.

    Rows and columns are put in an order of their own, so that no fit depends on the file's,
    or on the columns' names.
    series: (all rows,) the number of each row's series, if there are series.
    """
    whole = basis.sample
    order = np.lexsort((whole.names, np.arcsinh(whole.logs().max(axis=0)).round(6)))
    positions, copies = _drawn(whole, order, series, rows)
    sample = whole.take(positions).differenced()
    sample = replace(
        sample,
        inputs=tuple(sample.inputs[i] for i in order),
        x=np.ascontiguousarray(sample.x[:, order]),
    )
    learns_scale = settings.method == "exact" and settings.scale is None
    learns_scale = learns_scale and not sample.output.classes
    basis = replace(
        basis,
        sample=sample,
        matrix=tuple(tuple(row[i] for i in order) for row in basis.matrix),
        integer=basis.integer[:, order],
        vectors=basis.vectors[:, order],
        scale=simplest_scale(sample)
        if learns_scale and not basis.lifted
        else tuple(basis.scale[i] for i in order),
    )
    logs = sample.logs()
    centre = logs.mean(axis=0)
    variances, axes, liveliest = _principal_groups(basis, logs)
    softened = variances + _SOFTENING**2 * liveliest
    to_exponents = axes / np.sqrt(softened)[:, None]
    _, first, replicates = np.unique(
        whole.x[positions], axis=0, return_index=True, return_inverse=True
    )
    shifted = any(part.unknown or part.odd for part in whole.differences)
    return WhitenedData(
        basis=basis,
        whole=whole,
        places=np.argsort(order),
        positions=positions,
        copies=copies,
        linear=_linear(sample),
        logs=logs,
        centre=centre,
        z=(logs - centre) @ to_exponents.T,
        to_exponents=to_exponents,
        from_exponents=np.linalg.pinv(to_exponents),
        variance=variances / softened,
        constant_directions=variances < _CONSTANT**2 * liveliest,
        replicates=first.argsort().argsort()[replicates.ravel()],
        reference=np.array(basis.scale, dtype=float),
        free_scale=learns_scale and bool(sample.output.dimension or sample.plain or shifted),
    )


def _drawn(
    sample: Sample, order: Integers, series: Integers | None, rows: int
) -> tuple[Integers, Integers]:
    """The positions of the rows to fit, in a scrambled order, and those of all duplicates.

    A row's key is a scramble of its own values. A change of units hardly moves it.
    """
    keys, strays = np.zeros(len(sample.y)), sample.strays()
    for place, column in enumerate((*(sample.x[:, i] for i in order), sample.y * ~strays)):
        size = np.abs(column).max() or 1.0
        keys += np.arcsinh(column * (1e6 / size)) * (1e3 * np.sqrt(place + np.pi))
    for label in sorted(sample.labels, key=lambda label: label.name):
        keys = keys * np.sqrt(2) + label.codes * np.e
    keys %= 1
    ranked = np.argsort(keys)
    close = np.flatnonzero(np.diff(keys[ranked]) == 0)
    one, next_one = ranked[close], ranked[close + 1]
    same = (sample.x[one] == sample.x[next_one]).all(axis=1) & (sample.y[one] == sample.y[next_one])
    copies, ranked = next_one[same], np.delete(ranked, close[same] + 1)
    ranked = ranked[~strays[ranked]]
    if series is not None and series.max() >= _MOST_SERIES:
        first = np.sort(np.unique(series[ranked], return_index=True)[1])[:_MOST_SERIES]
        ranked = ranked[np.isin(series[ranked], series[ranked[first]])]
    return ranked[:rows], np.sort(copies)


def constant_groups(basis: Basis, logs: Floats) -> Floats:
    """(groups, inputs) exponents of the groups that never vary over these rows."""
    variances, axes, liveliest = _principal_groups(basis, logs)
    return axes[variances < _CONSTANT**2 * liveliest]


def _principal_groups(basis: Basis, logs: Floats) -> tuple[Floats, Floats, float]:
    """Uncorrelated groups: their variances, falling, their exponents, and the largest variance."""
    spread = logs.std(axis=0)
    lattice = kernel(basis.matrix, len(spread)).astype(float)
    axes = orthonormal(lattice) / np.where(_linear(basis.sample) & (spread > 0), spread, 1.0)
    scores = (logs - logs.mean(axis=0)) @ axes.T
    variances, rotation = np.linalg.eigh(scores.T @ scores / len(logs))
    variances, axes = np.maximum(variances[::-1], 0.0), rotation.T[::-1] @ axes
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    return variances, axes, max(variances.max(initial=0.0), 1e-12)


def _linear(sample: Sample) -> Flags:
    return np.array([variable.entry == "linear" for variable in sample.inputs])
