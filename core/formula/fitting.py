"""Closed forms for a fitted law: the front of accuracy against length."""

from collections.abc import Sequence
from dataclasses import replace
from math import floor, log10

import numpy as np

from ..base.arrays import Floats
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.formulas import Formula
from ..law.model import Model
from ..law.parts import Group, Scale
from .adequacy import is_long, is_near, link_misfits
from .expression import Writer
from .forms import Form, free_count, monomials, with_decimals
from .polishing import FormFit, values_of
from .printing import equation_latex, equation_text, python_function
from .search import search_forms
from .snapping import rounded, significant
from .target import EXACT, Target, target_of

_AS_GOOD = 1.05**2
_NOISELESS = 1e-5
_MOST_FORMULAS = 4


def fit_formulas(
    sample: Sample, model: Model, groups: Sequence[Group], scale: Scale
) -> tuple[Formula, ...]:
    """Shortest first, each more accurate than the one before. At most the last is adequate.

    `sample` has no outliers, and its output is divided by the factors of the categories.
    The exponents of `groups` and `scale` are those of `model`.
    """
    if not sample.y.any():
        return ()
    with np.errstate(all="ignore"):
        target = target_of(sample, model)
        seen, goal = link_misfits(sample, model, target)
        if model.origin or any(part.origin for part in model.differences):
            model = _with_short_origins(sample, model, seen**0.5)
            target = target_of(sample, model)
        found = search_forms(target, seen)
        fits = _front([fit for fit in found if _is_worth_showing(fit, goal, target)])
        if not fits:
            return ()
        if not (scale.exact and all(group.exact for group in groups) and _is_simple(model)):
            model, target = _with_short_exponents(sample, model, fits[-1], target)
        fits = [rounded(_plain_form(f, is_near(f, goal, target)), target) for f in fits]
        fits = [fit for fit in fits if fit.misfit < np.inf]
        writer = Writer(sample, model)
        formulas = [
            _formula(
                fit,
                fit is fits[-1] and is_near(fit, goal, target),
                sample,
                target,
                writer,
                model,
            )
            for fit in fits
        ]
    return _improving(formulas)


def _plain_form(fit: FormFit, near: bool) -> Form:
    """In an empirical formula, a constant such as π or 1/13 would claim a meaning that it lacks."""
    is_exact = fit.misfit < _NOISELESS**2 or not free_count(fit.form)
    return fit.form if near and is_exact else with_decimals(fit.form)


def _is_worth_showing(fit: FormFit, goal: float, target: Target) -> bool:
    """Not if it is long and inaccurate, nor if one of its powers would overflow as printed."""
    # A `linear` input near zero has a large logarithm, but its powers only vanish.
    sizes = [
        abs(row.max()) if i - 1 in target.signs else np.abs(row).max()
        for i, row in enumerate(target.design)
    ]
    reach = np.abs([part.values for part in monomials(fit.form)]) * sizes
    if max(reach[:, 0].max(), reach[:, 1:].sum(axis=1).max()) > 650:
        return False
    return not is_long(fit, target) or is_near(fit, goal, target)


def _improving(formulas: list[Formula]) -> tuple[Formula, ...]:
    """The last formula, after those that are still shorter and less accurate as printed."""
    front = formulas[-1:]
    for formula in reversed(formulas[:-1]):
        if formula.error > 1.03 * front[0].error and formula.length < front[0].length:
            front.insert(0, formula)
    return tuple(front)


def _front(fits: list[FormFit]) -> list[FormFit]:
    """The best form of all, after the few shorter ones that are the best for their length."""
    front: list[FormFit] = []
    for fit in sorted(fits, key=lambda fit: (round(fit.length), fit.score)):
        if not front or fit.score < front[-1].score - 1e-6:
            front.append(fit)
    # Measured data has systematic errors, which a few more symbols can always follow a little.
    while len(front) > 1 and front[-2].misfit <= _AS_GOOD * min(fit.misfit for fit in fits):
        front.pop()
    if len(front) > 1 and not any(front[0].form[0].monomial.values[1:]):
        del front[0]  # a constant explains nothing
    while len(front) > _MOST_FORMULAS:
        # Drop the form that is least better than the one before it, for the length that it adds.
        gains = -np.diff([fit.score for fit in front]) / np.diff([fit.length for fit in front])
        del front[1 + int(np.argmin(gains[:-1]))]
    return front


def _is_simple(model: Model) -> bool:
    rows = (model.scale, *model.groups)
    return all(value % 1 == 0 or simple_fraction(value) for row in rows for value in row)


def _with_short_origins(sample: Sample, model: Model, error: float) -> Model:
    """Each origin at the fewest digits that move no row by much of the relative `error`."""

    def short(origin: float, values: Floats) -> float:
        sizes = np.abs(values - origin)
        size = sizes.min() if not values.min() <= origin <= values.max() else np.median(sizes)
        return round(origin, -floor(log10(max(0.1 * error, 1e-12) * size or 1.0)))

    parts = (replace(p, origin=short(p.origin, sample.x[:, p.place])) for p in model.differences)
    return replace(model, origin=short(model.origin, sample.y), differences=tuple(parts))


def _with_short_exponents(
    sample: Sample, model: Model, best: FormFit, target: Target
) -> tuple[Model, Target]:
    """The model with estimated exponents at the fewest digits that keep the best form accurate."""
    allowed = 1.01 * target.misfit(values_of(best.form, target))
    for digits in range(4, 14):

        def shorten(row: Sequence[float], digits: int = digits) -> tuple[float, ...]:
            least = 1e-13 * max(map(abs, row))
            return tuple(
                0.0 if abs(e) <= least else e if simple_fraction(e) else significant(e, digits)
                for e in row
            )

        short = replace(model, scale=shorten(model.scale), groups=tuple(map(shorten, model.groups)))
        short_target = target_of(sample, short)
        ratio = target.z / short_target.z
        if target.misfit(values_of(best.form, short_target) * ratio) <= allowed:
            break
    return short, replace(short_target, weights=target.weights * ratio)


def _formula(
    fit: FormFit,
    adequate: bool,
    sample: Sample,
    target: Target,
    writer: Writer,
    model: Model,
) -> Formula:
    full, short = writer.in_variables(fit.form), writer.in_groups(fit.form)
    name, groups, categories = sample.output.name, target.groups, model.categories
    predicted = values_of(fit.form, target) * model.scale_values(sample.logs())
    r2, error = _accuracy(sample.y - model.origin, predicted, target.logarithmic)
    return Formula(
        text=equation_text(name, full, groups, categories),
        latex=equation_latex(name, full, groups, categories),
        short_text=equation_text(name, short, groups, categories),
        short_latex=equation_latex(name, short, groups, categories),
        python=python_function(sample.output, sample.inputs, full, categories),
        r2=r2,
        error=error,
        length=round(fit.length),
        adequate=adequate,
    )


def _accuracy(y: Floats, predicted: Floats, logarithmic: bool) -> tuple[float, float]:
    """R² and the relative error."""
    if logarithmic:
        seen, residuals, size = np.log(np.abs(y)), np.log(predicted / y), 1.0
    else:
        largest = np.abs(y).max()
        seen, residuals = y / largest, (predicted - y) / largest
        size = np.mean(seen**2)
    squares = np.mean(residuals**2)
    return float(1 - squares / max(seen.var(), EXACT**2)), float(np.sqrt(squares / size))
