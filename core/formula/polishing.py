"""Evaluate a closed form, and fit its free values by SciPy's least squares."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.criterion import row_facts
from ..base.progress import beat
from .forms import SHAPES, Factor, Form, Monomial, Term, monomials, price
from .target import Target

# The residual that stands for a value that is not finite, so that the solver steps back from it.
_UNUSABLE = 1e3


class FormFit(NamedTuple):
    """`misfit` is the target's. `score` guides the search, and leaves nothing out."""

    form: Form
    misfit: float
    price: float
    score: float


def scored(form: Form, misfit: float, target: Target) -> FormFit:
    paid, facts = price(form), row_facts(target.rows, in_series=False)
    return FormFit(form, misfit, paid, facts * float(np.log(misfit)) + paid)


class Parameters:
    """A form's values as one table: a row for each monomial, then one for each factor's power.

    values, free, is_exponent: (monomials + factors, 1 + groups).
    """

    def __init__(self, form: Form, target: Target) -> None:
        self.form, self.target = form, target
        parts = list(monomials(form))
        factors = [factor for term in form for factor in term.factors]
        rest = (0.0,) * target.groups
        self.monomials = len(parts)
        self.values = np.array([p.values for p in parts] + [(f.power, *rest) for f in factors])
        self.free = np.array([p.free for p in parts] + [(f.free, *rest) for f in factors], bool)
        self.is_exponent = np.ones(self.free.shape, dtype=bool)
        self.is_exponent[: self.monomials, 0] = False
        parity = target.parity(self.values[: self.monomials, 1:])
        self._signs = np.array([[part.sign] for part in parts]) * parity

    def evaluate(self, values: Floats) -> tuple[Floats, Floats]:
        """The form, (rows,), and its derivatives by the first column of `values`."""
        products = self._signs * np.exp(values[: self.monomials] @ self.target.design)
        slopes, total = np.ones((len(values), self.target.rows)), np.zeros(self.target.rows)
        row, power_row = 0, self.monomials
        for term in self.form:
            first, first_power, size, row = row, power_row, products[row], row + 1
            for factor in term.factors:
                end, shape = row + len(factor.arguments), SHAPES[factor.shape]
                u, power = products[row:end].sum(axis=0), float(values[power_row, 0])
                value = shape.value(u)
                slopes[row:end] = products[row:end] * (power * shape.slope(u, value))
                slopes[power_row] = np.log(np.abs(value))
                size, row, power_row = size * value**power, end, power_row + 1
            slopes[first:row] *= size
            slopes[first_power:power_row] *= size
            total += size
        slopes[np.isnan(slopes)] = 0  # Where a factor vanishes.
        return total, slopes

    def jacobian(self, total: Floats, slopes: Floats, free: Flags) -> Floats:
        """(free values, rows) derivatives of the residuals, from what `evaluate` returns."""
        rows, columns = np.nonzero(free)
        weights = 1 / total if self.target.logarithmic else self.target.weights
        return slopes[rows] * self.target.design[columns] * weights

    def descend(self, values: Floats, free: Flags, steps: int = 12) -> tuple[Floats, float]:
        """The values after at most `steps` trials, and their misfit."""
        from scipy.optimize import leastsq  # Slow to import.

        target, start = self.target, np.zeros(free.sum())

        @lru_cache(maxsize=1)  # The solver asks for the residuals and their slopes in turn.
        def moved(change: bytes) -> tuple[Floats, Floats, Floats]:
            trial = values.copy()
            trial[free] += np.frombuffer(change)
            return trial, *self.evaluate(trial)

        def residuals(change: Floats) -> Floats:
            misses = target.levelled(target.residuals(moved(change.tobytes())[1]))
            return misses if misses @ misses < np.inf else np.full(target.rows, _UNUSABLE)

        def slopes(change: Floats) -> Floats:
            return target.levelled(self.jacobian(*moved(change.tobytes())[1:], free))

        beat()
        misfit = target.misfit(moved(start.tobytes())[1])
        if misfit == np.inf or not 0 < len(start) <= target.rows:
            return values, misfit
        change = leastsq(
            residuals, start, Dfun=slopes, col_deriv=True, full_output=True, ftol=1e-3, maxfev=steps
        )[0]
        best, total, _ = moved(change.tobytes())
        return best, target.misfit(total)

    def covariance(self, values: Floats, free: Flags) -> Floats:
        """That of the free values, for residuals of unit variance; NaN where there is none."""
        jacobian = self.target.levelled(self.jacobian(*self.evaluate(values), free))
        sizes = np.linalg.norm(jacobian, axis=1, keepdims=True) + 1e-100
        normal = (jacobian / sizes) @ (jacobian / sizes).T + 1e-14 * np.eye(len(sizes))
        return np.linalg.inv(normal) / sizes / sizes.T

    def rebuilt(self, values: Floats, free: Flags) -> Form:
        rows = list(zip(map(tuple, values.tolist()), map(tuple, free.tolist()), strict=True))
        products, powers = iter(rows), iter(rows[self.monomials :])

        def next_monomial(old: Monomial) -> Monomial:
            return Monomial(old.sign, *next(products))

        def next_factor(old: Factor) -> Factor:
            power, is_free = next(powers)
            return Factor(old.shape, tuple(map(next_monomial, old.arguments)), power[0], is_free[0])

        return tuple(
            Term(next_monomial(term.monomial), tuple(map(next_factor, term.factors)))
            for term in self.form
        )


def values_of(form: Form, target: Target) -> Floats:
    parameters = Parameters(form, target)
    return parameters.evaluate(parameters.values)[0]


def polished(form: Form, target: Target, steps: int = 12, most: float = np.inf) -> FormFit:
    """The fitted form. Its misfit is infinite if it has more than `most` free values."""
    parameters = Parameters(form, target)
    values, misfit = parameters.descend(parameters.values, parameters.free, steps)
    misfit = misfit if parameters.free.sum() <= most else np.inf
    return scored(parameters.rebuilt(values, parameters.free), misfit, target)


def least_squares(columns: Floats, values: Floats) -> Floats:
    """Coefficients of the (columns, rows), whatever their sizes; NaN where one is not finite."""
    sizes = np.abs(columns).max(axis=1)
    if not (np.isfinite(sizes).all() and sizes.all() and np.isfinite(values).all()):
        return np.full(len(columns), np.nan)
    return np.linalg.lstsq(columns.T / sizes, values, rcond=1e-14)[0] / sizes


def balanced(form: Form, target: Target) -> Form:
    """The form with free coefficients, whose values and signs are from linear least squares."""
    columns = np.array([values_of((term,), target) for term in form]) * target.weights
    multiples, terms = least_squares(columns, target.z * target.weights), []
    for ((sign, (size, *powers), free), factors), multiple in zip(form, multiples, strict=True):
        values = (size + float(np.log(abs(multiple))), *powers)
        sign *= float(np.sign(multiple))
        terms.append(Term(Monomial(sign, values, (True, *free[1:])), factors))
    return tuple(terms)
