"""Closed forms for a fitted law: the front of accuracy against length."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.formulas import Formula
from ..law.model import Category, Model
from ..law.parts import Group, Scale
from .expression import Writer
from .forms import Form, free_count, monomials, with_decimals
from .polishing import FormFit, values_of
from .printing import equation_latex, equation_text, python_function
from .search import search_forms
from .snapping import rounded, significant
from .target import EXACT, Target, target_of

# A form is near the link's accuracy if its error is at most 15 % larger.
_NEAR = 1.15**2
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
        floor = _link_misfit(sample, model, target)
        goal = max(floor, _unseen_misfit(sample, model, target))
        found = search_forms(target, floor)
        fits = _front([fit for fit in found if _is_worth_showing(fit, goal, target)])
        if not fits:
            return ()
        if not (scale.exact and all(group.exact for group in groups) and _is_simple(model)):
            model, target = _with_short_exponents(sample, model, fits[-1], target)
        fits = [rounded(_plain_form(f, _is_near(f, goal, target)), target) for f in fits]
        fits = [fit for fit in fits if fit.misfit < np.inf]
        exponents = np.reshape(model.groups, (len(model.groups), len(model.scale)))
        reach = np.abs(np.log(np.abs(sample.x).max(axis=0) + 1e-300))
        writer = Writer(sample.inputs, np.array(model.scale), exponents, reach)
        formulas = [
            _formula(
                fit,
                fit is fits[-1] and _is_near(fit, goal, target),
                sample,
                target,
                writer,
                model.categories,
            )
            for fit in fits
        ]
    return _improving(formulas)


def _link_misfit(sample: Sample, model: Model, target: Target) -> float:
    """The mean squared residual of the link, allowing for what it has fitted of the noise."""
    link = model.link
    misfit = target.misfit(link(model.log_groups(sample.logs())))
    fitted = 1 + target.groups + len(link.biases) * (target.groups + 2)
    # A link is smooth, so it spends fewer degrees of freedom than it has weights.
    return misfit / (1 - min(fitted / target.rows, 0.4))


def _unseen_misfit(sample: Sample, model: Model, target: Target) -> float:
    """The same from the model's scatter, which was measured on rows that the link did not see."""
    if target.logarithmic:
        return model.scatter.relative**2
    logs = sample.logs()
    sigma = model.scatter.sigma(logs, model.predict(logs)) / model.scale_values(logs)
    return float(np.mean((target.weights * sigma) ** 2))


def _plain_form(fit: FormFit, is_near: bool) -> Form:
    """In an empirical formula, a constant such as π or 1/13 would claim a meaning that it lacks."""
    is_exact = fit.misfit < _NOISELESS**2 or not free_count(fit.form)
    return fit.form if is_near and is_exact else with_decimals(fit.form)


def _is_long(fit: FormFit, target: Target) -> bool:
    """A long form is of use only if it is fully as accurate as the link."""
    return fit.length > 30 + 12 * target.groups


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
    return not _is_long(fit, target) or _is_near(fit, goal, target)


def _is_near(fit: FormFit, goal: float, target: Target) -> bool:
    unbiased = fit.misfit / (1 - min(free_count(fit.form) / target.rows, 0.4))
    return bool(unbiased <= (1 if _is_long(fit, target) else _NEAR) * goal + 100 * EXACT**2)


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
    categories: Sequence[Category],
) -> Formula:
    full, short = writer.in_variables(fit.form), writer.in_groups(fit.form)
    name, groups = sample.output.name, target.groups
    predicted = values_of(fit.form, target) * np.exp(sample.logs() @ writer.scale)
    r2, error = _accuracy(sample.y, predicted, target.logarithmic)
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
