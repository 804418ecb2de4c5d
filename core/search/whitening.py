"""The whitened coordinates in which every fit runs.

Basis groups are often almost collinear, which stalls an optimiser. A direction v of the data
stands for the group with exponents v @ to_exponents, whose centred logarithm is z @ v.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..algebra.basis import Basis
from ..algebra.spans import orthonormal
from ..base.arrays import Flags, Floats, Integers
from ..base.sample import Sample
from ..settings import Settings
from .series import find_series

# More rows than this cost time and add little to the search for a span.
SEARCH_ROWS = 2000
# Whitening is softened, so that a group that hardly varies is not blown up from rounding errors.
_SOFTENING = 0.01
# A group that varies less than this share of the liveliest one counts as never varying.
_STILL = 1e-3


@dataclass(frozen=True, eq=False)
class WhitenedData:
    """sample: the rows that the fits see. logs: (rows, inputs). z: (rows, basis groups).

    positions: where those rows lie in the basis's sample. copies: rows left out as duplicates.
    linear: the inputs that enter without a logarithm.
    variance: of each column of z; 1, or less where a group hardly varies.
    constant_directions: the columns of z that never vary.
    replicates: equal for rows with equal inputs.
    series: equal for rows on one rig or material; all 0 where the rows do not come in series.
    reference: exponents of the basis's scale. free_scale: the true scale is still to be found.
    """

    basis: Basis
    sample: Sample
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
    series: Integers
    reference: Floats
    free_scale: bool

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
        """The slopes along z of a robust power law through the magnitude of the scaled output."""
        return self._power_law[0]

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
        for _ in range(4):
            weighted = design.T * weights
            ridge = 1e-6 * np.eye(self.size + 1)
            slopes = np.linalg.solve(weighted @ design + ridge, weighted @ values)
            residual = values - design @ slopes
            reach = 4 * np.median(np.abs(residual[usable])) + 1e-9
            weights = usable / np.maximum(1, np.abs(residual) / reach) ** 2
        return slopes[:-1], offset + design @ slopes

    def folds(self, count: int, seed: int) -> Integers:
        """A fold for each row. Rows with equal inputs share one, so that none leaks."""
        order = np.random.default_rng(seed).permutation(int(self.replicates.max()) + 1)
        return order[self.replicates] % count


def whiten(basis: Basis, settings: Settings, rows: int = SEARCH_ROWS) -> WhitenedData:
    """The data of at most `rows` rows. A row that repeats another in full is taken once."""
    whole = basis.sample
    drawn = whole.draw(rows, settings.seed)
    learns_scale = settings.method == "exact" and settings.scale is None
    table = np.column_stack([whole.x[drawn], whole.y[drawn]])
    positions = drawn[np.sort(np.unique(table, axis=0, return_index=True)[1])]
    sample = whole.take(positions)
    logs = sample.logs()
    centre = logs.mean(axis=0)
    variances, axes, liveliest = _principal_groups(basis, logs)
    softened = variances + _SOFTENING**2 * liveliest
    to_exponents = axes / np.sqrt(softened)[:, None]
    return WhitenedData(
        basis=basis,
        sample=sample,
        positions=positions,
        copies=np.setdiff1d(drawn, positions),
        linear=_linear(whole),
        logs=logs,
        centre=centre,
        z=(logs - centre) @ to_exponents.T,
        to_exponents=to_exponents,
        from_exponents=np.linalg.pinv(to_exponents),
        variance=variances / softened,
        constant_directions=variances < _STILL**2 * liveliest,
        replicates=np.unique(sample.x, axis=0, return_inverse=True)[1].ravel(),
        series=find_series(logs),
        reference=np.array(basis.scale, dtype=float),
        free_scale=learns_scale and bool(sample.output.dimension),
    )


def constant_groups(basis: Basis, logs: Floats) -> Floats:
    """(groups, inputs) exponents of the groups that never vary over these rows."""
    variances, axes, liveliest = _principal_groups(basis, logs)
    return axes[variances < _STILL**2 * liveliest]


def _principal_groups(basis: Basis, logs: Floats) -> tuple[Floats, Floats, float]:
    """Uncorrelated groups: their variances, falling, their exponents, and the largest variance."""
    spread = logs.std(axis=0)
    axes = orthonormal(basis.vectors) / np.where(_linear(basis.sample) & (spread > 0), spread, 1.0)
    scores = (logs - logs.mean(axis=0)) @ axes.T
    variances, rotation = np.linalg.eigh(scores.T @ scores / len(logs))
    variances, axes = np.maximum(variances[::-1], 0.0), rotation.T[::-1] @ axes
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    return variances, axes, max(variances.max(initial=0.0), 1e-12)


def _linear(sample: Sample) -> Flags:
    return np.array([variable.entry == "linear" for variable in sample.inputs])
