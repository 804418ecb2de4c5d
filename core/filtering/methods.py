"""The symmetric matrices whose eigenvectors are each method's directions."""

import numpy as np

from ..base.arrays import Floats, Integers


def covariance(values: Floats) -> Floats:
    """PCA's matrix, for (rows, coordinates) centred values."""
    return values.T @ values / len(values)


def slice_means(values: Floats, numbers: Integers) -> Floats:
    """SIR's matrix: the covariance of the slices' means, weighted by their sizes."""
    membership = (numbers == np.arange(numbers.max() + 1)[:, None]).astype(float)
    sums = membership @ values
    return sums.T @ (sums / membership.sum(axis=1, keepdims=True)) / len(values)


def slice_variances(white: Floats, numbers: Integers) -> Floats:
    """SAVE's matrix: the mean of (I − a slice's covariance)², for whitened values."""
    identity = np.eye(white.shape[1])
    total = np.zeros_like(identity)
    for number in range(numbers.max() + 1):
        inside = white[numbers == number]
        change = identity - covariance(inside - inside.mean(axis=0))
        total += len(inside) / len(white) * change @ change
    return total


def components(matrix: Floats, to_gamma: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, largest first, and (components, basis groups) unit directions in gamma."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    eigenvalues = np.where(eigenvalues > 1e-12, eigenvalues, 0.0)[::-1]
    gamma = np.where(np.abs(vectors) > 1e-12, vectors, 0.0).T[::-1] @ to_gamma
    length = np.linalg.norm(gamma, axis=1, keepdims=True)
    gamma /= np.where(length > 0, length, 1.0)
    largest = np.abs(gamma).round(9).argmax(axis=1, keepdims=True)
    return eigenvalues, gamma * np.sign(np.take_along_axis(gamma, largest, axis=1)) + 0.0


def sir_p_values(eigenvalues: Floats, rows: int, slices: int) -> Floats:
    """For each k, the chance of eigenvalues this large after the k-th if k directions are enough.

    Whitened SIR's eigenvalues are squared canonical correlations between groups and slices, so
    Bartlett's test applies. It keeps its level on fewer rows than the plain sum of eigenvalues.
    """
    from scipy.special import chdtrc

    size, enough = len(eigenvalues), np.arange(len(eigenvalues))
    # With too few rows, some correlations are 1 whatever the output is.
    if rows < size + slices:
        return np.ones(size)
    evidence = -np.log(np.maximum(1 - eigenvalues, 1e-12))
    statistic = (rows - 1 - (size + slices) / 2) * np.cumsum(evidence[::-1])[::-1]
    freedom = (size - enough) * (slices - 1 - enough)
    return np.where(freedom > 0, chdtrc(np.maximum(freedom, 1), statistic), 1.0)
