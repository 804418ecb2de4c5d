"""A formula's code, made to give 0 below the law's threshold as a prediction does."""

from dataclasses import replace

import numpy as np
import sympy as sp

from ..base.sample import Sample
from ..errors import InputError
from ..law.formulas import Formula
from ..law.model import Model
from ..law.onset import CLASSES
from ..law.record import LawRecord
from ..law.values import zero_chances
from .code import Code
from .own import as_expression
from .own_text import read_form
from .symbolic import Cases, applied, multiply, raised

# A boundary stands for the fitted map if it puts this share of the rows on the same side.
_SAME_SIDE = 0.95


def with_threshold(formula: Formula, law: LawRecord, whole: Sample, model: Model) -> Formula:
    """`whole` has the rows with zeros too, and the unknown constants as inputs."""
    try:
        right = read_form(formula.text, whole.inputs, whole.output).node
    except InputError:  # It is longer than a formula that may be typed.
        return formula
    # The formula's own zero lies a little beside the threshold, and it has no root below that.
    rise = as_expression(right, {})
    powers = {each: each.exp.doit() for each in rise.atoms(sp.Pow) if each.base.is_Add}
    roots = (each for each, power in powers.items() if power.is_positive and power % 1)
    clamped = {each: Cases(each.base, 0, 0, each, evaluate=False) for each in roots}
    with sp.evaluate(False):
        rise = rise.xreplace(clamped)
    cases = _cases(law, whole, rise)
    remark = "" if cases else "It holds where the output is not zero. The saved law tells where."
    return replace(formula, **Code(whole, model, cases or rise, remark).sources())


def _cases(law: LawRecord, whole: Sample, rise: sp.Expr) -> sp.Expr | None:
    """0 or the rise, by one product of the inputs; None where no product tells which."""
    onset = law.threshold
    assert onset and onset.classes
    if len({each.powers for each in onset.classes.boundaries}) != 1:
        return None
    boundaries = sorted(onset.classes.boundaries, key=lambda each: each.value)
    powers = np.array(boundaries[0].powers)
    exponents = powers @ onset.model.groups
    size = np.exp(powers @ onset.model.unknown[1:]) if onset.model.unknown else 1.0
    bounds = [float(f"{each.value / size:.6g}") for each in boundaries]
    zeros = [boundaries[0].below == CLASSES[0], *(each.above == CLASSES[0] for each in boundaries)]
    x, factors = whole.x[:, : len(exponents)].copy(), []
    for place, (variable, power) in enumerate(zip(onset.inputs, exponents, strict=True)):
        base = sp.Symbol(variable.name)
        if variable.entry == "magnitude":
            x[:, place], base = np.abs(x[:, place]), applied(sp.Abs)(base)
        factors.append(raised(base, round(power, 9)))
    sides = np.array(zeros)[np.searchsorted(bounds, np.prod(x**exponents, axis=1))]
    if np.mean(sides == (zero_chances(law, whole.x[:, : len(exponents)]) > 0.5)) < _SAME_SIDE:
        return None
    first, *others = (sp.S.Zero if is_zero else rise for is_zero in zeros)
    rest = (part for pair in zip(map(sp.Float, bounds), others, strict=True) for part in pair)
    return Cases(multiply(*factors), first, *rest, evaluate=False)
