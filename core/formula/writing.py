"""A form and its values on the rows, as a Formula."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from ..base.arrays import Floats
from ..base.sample import Sample
from ..law.formulas import Formula, FormulaKind
from ..law.model import Model
from .code import Code
from .expression import Writer
from .printing import equation_latex, equation_text
from .symbolic import NumberSymbol
from .target import EXACT, Target

# Characters. A law with no classical number reads best in its variables, if it is this short.
_ONE_LINE = 64


def written(
    sample: Sample,
    model: Model,
    target: Target,
    writers: Sequence[Writer],
    expression: Callable[[Writer], sp.Expr],
    predicted: Floats,
    *,
    kind: FormulaKind,
    length: float,
    adequate: bool,
    with_origin: bool = False,
) -> Formula:
    """`expression` and `predicted` give the output less its origin, or all of it `with_origin`.

    writers: in the variables, in the Π and in the numbers.
    """
    full, short, spoken = map(expression, writers)
    name, left = writers[0].left, writers[2].left
    is_named = any(each.name[0] not in "ΠX" for each in sp.Tuple(left, spoken).atoms(NumberSymbol))
    origin = sp.S.Zero if with_origin else writers[0].origin
    if not is_named and len(equation_text(name, full, model, origin)) <= _ONE_LINE:
        left, spoken = name, full
    y, of_left = sample.y - model.origins(sample.logs()), origin if left == name else sp.S.Zero
    code = Code(sample, replace(model, origin=0.0, base=None) if with_origin else model, full)
    if target.logarithmic and (predicted / y > 0).all():
        seen, residuals, size = np.log(np.abs(y)), np.log(predicted / y), 1.0
        worst = np.abs(predicted / y - 1).max()
        if worst**2 < np.mean(residuals**2):  # Too low a value misses by 100 % at most.
            worst = np.abs(residuals).max()
    else:
        largest = np.abs(y).max()
        seen, residuals = y / largest, (predicted - y) / largest
        size = float(np.sqrt(np.mean(seen**2)))
        worst = np.abs(residuals).max() / size
    squares = min(np.mean(residuals**2), 1e100)
    error = np.sqrt(squares) / size
    if target.logarithmic and not model.link.logarithmic:  # R² is on the footing of the law's.
        seen = y / np.abs(y).max()
        squares = min(np.mean((predicted / np.abs(y).max() - seen) ** 2), 1e100)
    values = np.exp(np.clip(target.design[1:], -700, 700))
    for group, signs in target.signs.items():
        values[group] *= signs
    return Formula(
        text=equation_text(name, full, model, origin),
        latex=equation_latex(name, full, model, origin),
        short_text=equation_text(name, short, model, origin),
        short_latex=equation_latex(name, short, model, origin),
        python=code.python(),
        r2=float(1 - squares / max(seen.var(), EXACT**2)),
        error=float(error),
        length=round(length),
        adequate=adequate,
        kind=kind,
        worst=float(min(worst, 1e100)),
        ranges=tuple((float(each.min()), float(each.max())) for each in values),
        matlab=code.matlab(),
        c=code.c(),
        spreadsheet=code.spreadsheet(),
        columns=code.columns,
        correlation=equation_text(left, spoken, model, of_left),
        correlation_latex=equation_latex(left, spoken, model, of_left),
    )
