"""Run the four methods on the log basis groups."""

from types import MappingProxyType

import numpy as np

from ..algebra.basis import Basis
from ..base.arrays import Floats, frozen
from ..base.checks import checked_number
from ..base.notice import Notice
from ..errors import InputError
from . import methods
from .coordinates import Coordinates, compressed, slice_numbers, standardised, whitened
from .result import Filtering, Spectrum, check_threshold

ROW_LIMIT = 20_000
_MOST_SLICES = 100


def filter_groups(
    basis: Basis,
    *,
    threshold: float = 0.75,
    slices: int | None = None,
    include_output: bool = True,
    seed: int = 0,
) -> Filtering:
    """PCA, the tutorial's SIR, whitened SIR and SAVE of the basis groups and the scaled output.

    Args:
        basis: what `find_basis` returned.
        threshold: the share of the spectrum that the suggested groups must hold.
        slices: of the output; by default from the number of rows, or one for each class.
        include_output: without it, PCA sees only how the inputs were sampled.
        seed: thins a large sample.

    Example:
        filter_groups(find_basis(prepare("runs.csv"))).counts()
    """
    _check(basis, threshold, slices)
    sample = basis.sample.thinned(ROW_LIMIT, seed).differenced()
    logs, rows = sample.logs(), len(sample.y)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        output = np.clip(np.nan_to_num(basis.scaled_output(sample)), -1e300, 1e300)

    # An input that enters without a logarithm can have any size; put it on the others' footing.
    linear = np.array([variable.entry == "linear" for variable in sample.inputs])
    size = np.where(linear & logs.any(axis=0), np.abs(logs).max(axis=0), 1.0)
    standard = standardised(logs / size, basis.vectors * size)
    white = whitened(logs / size, basis.vectors * size)

    if classes := sample.output.classes:
        slices, include_output = len(classes), include_output and len(classes) == 2
    numbers = slice_numbers(output, slices or int(np.clip(rows // 5, 2, 10)))
    used = int(numbers.max()) + 1
    # A covariance needs more rows than a mean does.
    wide = slice_numbers(output, slices or int(np.clip(rows // max(20, 5 * white.size), 2, 10)))
    notices = _notices(basis, rows, white.size, used)

    def spectrum(title: str, matrix: Floats, seen: Coordinates, tested: bool = False) -> Spectrum:
        eigenvalues, directions = methods.components(matrix, seen.to_gamma)
        p_values = methods.sir_p_values(eigenvalues, rows, used) if tested else None
        return Spectrum(title, eigenvalues, directions, threshold, white.size, p_values)

    principal = standard
    if include_output and used > 1:
        logarithm = compressed(output)
        principal = _with_output(standard, output if logarithm is None else logarithm)
        if logarithm is not None:
            message = "The scaled output spans many decades, so PCA used it on a logarithmic scale."
            notices.append(Notice("filtering_log_output", message))
    spectra = {
        "pca": spectrum("PCA", methods.covariance(principal.values), principal),
        "sir": spectrum("SIR", methods.slice_means(standard.values, numbers), standard),
        "whitened_sir": spectrum(
            "Whitened SIR", methods.slice_means(white.values, numbers), white, tested=True
        ),
        "save": spectrum("SAVE", methods.slice_variances(white.values, wide), white),
    }
    return Filtering(
        spectra=MappingProxyType(spectra),
        threshold=threshold,
        slices=used,
        rows=sample.rows,
        log_groups=frozen(logs @ basis.vectors.T),
        output=frozen(output),
        notices=tuple(notices),
    )


def _check(basis: Basis, threshold: float, slices: int | None) -> None:
    check_threshold(threshold)
    if slices is not None:
        checked_number("slices", slices, 2, _MOST_SLICES, whole=True)
    if not basis.size:
        raise InputError(
            "The inputs form no dimensionless group, so there is nothing to filter. "
            "Go on to the optimization, or add an input."
        )


def _with_output(groups: Coordinates, output: Floats) -> Coordinates:
    bounded = output / np.abs(output).max()
    column = (bounded - bounded.mean()) / bounded.std()
    return Coordinates(
        np.column_stack([groups.values, column]), np.pad(groups.to_gamma, ((0, 1), (0, 0)))
    )


def _notices(basis: Basis, rows: int, varying: int, slices: int) -> list[Notice]:
    notices = []
    if rows < len(basis.sample.y):
        message = f"Filtering used {rows:,} of the {len(basis.sample.y):,} rows, drawn at random."
        notices.append(Notice("filtering_thinned", message))
    if varying < basis.size:
        message = (
            f"Only {varying} of the {basis.size} basis groups vary independently in these rows. "
            "Filtering cannot see a group that never varies."
        )
        notices.append(Notice("filtering_tied", message))
    if slices == 1:
        message = "The scaled output is constant, so no direction governs it."
        notices.append(Notice("filtering_constant", message))
    elif rows < 5 * (varying + 1):
        message = f"With only {rows} rows, the shares are largely a matter of chance."
        notices.append(Notice("filtering_few_rows", message))
    return notices
