"""Evaluate a closed form, and fit its free values by Levenberg–Marquardt."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from ..base.arrays import Flags, Floats
from ..base.progress import beat
from .forms import Factor, Form, Monomial, Term, length, monomials
from .shapes import SHAPES
from .target import EXACT, Target


class FormFit(NamedTuple):
    """`misfit` is the mean squared residual. The form with the lowest `score` is the best."""

    form: Form
    misfit: float
    length: float
    score: float


def scored(form: Form, misfit: float, target: Target) -> FormFit:
    price = length(form)
    return FormFit(form, misfit, price, target.evidence * float(np.log(misfit)) + price)


class Parameters:
    """A form's values as one table: a row for each monomial, then one for each factor's power.

    values, free: (monomials + factors, 1 + groups).
    """

    def __init__(self, form: Form, target: Target) -> None:
        self.form, self.target = form, target
        parts = list(monomials(form))
        factors = [factor for term in form for factor in term.factors]
        rest = (0.0,) * target.groups
        self.monomials = len(parts)
        sizes = [1 + sum(len(factor.arguments) for factor in term.factors) for term in form]
        self.term_rows = np.cumsum([0, *sizes[:-1]])
        self.values = np.array([p.values for p in parts] + [(f.power, *rest) for f in factors])
        self.free = np.array([p.free for p in parts] + [(f.free, *rest) for f in factors], bool)
        parity = target.parity(self.values[: self.monomials, 1:])
        self._signs = np.array([[part.sign] for part in parts]) * parity

    def evaluate(self, values: Floats) -> tuple[Floats, Floats]:
        """The form, (rows,), and its derivatives by the first column of `values`."""
        products = self._signs * np.exp(values[: self.monomials] @ self.target.design)
        if len(values) == self.monomials:
            return products.sum(axis=0), products
        slopes = np.zeros((len(values), self.target.rows))
        total, row, power_row = np.zeros(self.target.rows), 0, self.monomials
        for term in self.form:
            first, first_power = row, power_row
            slopes[first], row = products[first], row + 1
            for factor in term.factors:
                end, shape = row + len(factor.arguments), SHAPES[factor.shape]
                u = products[row] if end == row + 1 else products[row:end].sum(axis=0)
                value, power = shape.value(u), float(values[power_row, 0])
                slope = shape.slope(u, value)
                if factor.free:
                    slopes[power_row] = slopes[first] * np.log(np.abs(value))
                if power != 1:
                    lowered = value ** (power - 1)
                    value, slope = lowered * value, power * lowered * slope
                slopes[row:end] = products[row:end] * (slopes[first] * slope)
                slopes[first:row] *= value
                if self.free[first_power : power_row + 1, 0].any():
                    slopes[first_power : power_row + 1] *= value
                row, power_row = end, power_row + 1
            total += slopes[first]
        return total, slopes

    def jacobian(self, total: Floats, slopes: Floats, free: Flags) -> Floats:
        """(free values, rows) derivatives of the residuals."""
        rows, columns = np.nonzero(free)
        weights = 1 / total if self.target.logarithmic else self.target.weights
        return slopes[rows] * self.target.design[columns] * weights

    def centring(self, free: Flags) -> Floats:
        """(free, free). Its rows are moves that change an exponent about the middle of the data.

        In SI a group may lie near 1e30, where its exponent and its coefficient act almost alike.
        """
        rows, columns = np.nonzero(free)
        moves = np.eye(len(rows))
        if columns.any():
            middle = self.target.design.sum(axis=1) / self.target.rows
            paired = (rows[:, None] == rows) & (columns[:, None] > 0) & (columns == 0)
            moves -= paired * middle[columns][:, None]
        return moves

    def descend(self, values: Floats, free: Flags, steps: int = 12) -> tuple[Floats, float]:
        """The values after at most `steps` trials, and their misfit."""
        target = self.target
        total, slopes = self.evaluate(values)
        misfit = target.misfit(total)
        if misfit == np.inf or not free.any():
            return values, misfit
        moves, damping, moved = self.centring(free), 1e-7, True
        for _ in range(steps):
            beat()
            if moved:
                jacobian = moves @ self.jacobian(total, slopes, free)
                normal, gradient = jacobian @ jacobian.T, jacobian @ target.residuals(total)
                diagonal = np.diag(normal.diagonal() + 1e-12)
            _, step, failed = dposv(normal + damping * diagonal, gradient)
            negligible = max(0.05 * misfit, target.rows * EXACT**2 / 100)
            if failed or not step @ gradient > negligible:
                break
            trial = values.copy()
            trial[free] -= step @ moves
            trial_total, trial_slopes = self.evaluate(trial)
            trial_misfit = target.misfit(trial_total)
            if moved := trial_misfit < misfit:
                values, total, slopes, misfit = trial, trial_total, trial_slopes, trial_misfit
                damping = max(damping / 20, 1e-14)
            else:
                damping = max(damping * 20, 1e-5)
        return values, misfit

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


def polished(form: Form, target: Target, steps: int = 12) -> FormFit:
    parameters = Parameters(form, target)
    values, misfit = parameters.descend(parameters.values, parameters.free, steps)
    return scored(parameters.rebuilt(values, parameters.free), misfit, target)


def term_values(form: Form, target: Target) -> Floats:
    """(terms, rows)."""
    if not form:
        return np.zeros((0, target.rows))
    parameters = Parameters(form, target)
    return parameters.evaluate(parameters.values)[1][parameters.term_rows]


def least_squares(columns: Floats, values: Floats) -> Floats:
    """Coefficients of the (columns, rows), whatever their sizes; NaN where one is not finite."""
    sizes = np.abs(columns).max(axis=1)
    if not (np.isfinite(sizes).all() and sizes.all() and np.isfinite(values).all()):
        return np.full(len(columns), np.nan)
    return np.linalg.lstsq(columns.T / sizes, values, rcond=1e-14)[0] / sizes


def rescaled(form: Form, coefficients: Floats) -> Form:
    """The form with each term multiplied by its coefficient, which is then free."""
    terms = []
    for ((sign, values, free), factors), sign_change, change in zip(
        form, np.sign(coefficients).tolist(), np.log(np.abs(coefficients)).tolist(), strict=True
    ):
        changed = Monomial(sign * sign_change, (values[0] + change, *values[1:]), (True, *free[1:]))
        terms.append(Term(changed, factors))
    return tuple(terms)


def balanced(form: Form, target: Target) -> Form:
    """The form with the terms' coefficients and signs from linear least squares."""
    columns = term_values(form, target) * target.weights
    return rescaled(form, least_squares(columns, target.z * target.weights))
