"""The user's own form, fitted and scored like ours."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import log10

from ..base.arrays import Flags, Floats, Integers
from ..base.notation import group_symbol, listed
from ..base.sample import Sample
from ..errors import InputError
from ..law.formulas import FittedConstant, Formula
from ..law.model import Model
from ..preparation.arithmetic import evaluate
from ..preparation.expression import Node
from .adequacy import Judge, link_misfits
from .digits import with_short_origins
from .expression import Writer
from .forms import TERM_PRICE
from .frame import frame_of, plain_numbers
from .own_constants import Curve, linear_constants, misses_of, refined, start_for
from .own_text import OwnForm, Symbols, meanings_of, read_form, values_of
from .printing import equation_latex, equation_text
from .simple_values import FREE_CONSTANT
from .snapping import significant
from .symbolic import Cases, NumberSymbol, add, applied, multiply, number, raised
from .target import Target, target_of
from .unseen import left_out, units_of
from .writing import written

_STARTING_ROWS, _FOLDS = 120, 10
# A factor mends a form if it halves its error, and brings it within twice the fitted curve's.
_MENDED = 4
_FUNCTIONS = {"abs": sp.Abs, "ln": sp.log, "log10": log10}


def fit_own(
    text: str,
    sample: Sample,
    model: Model,
    series: Integers | None,
    symbols: Symbols | None = None,
) -> Formula:
    """`sample` and `model` are as for `fit_formulas`."""
    symbols = symbols or Symbols()
    form = read_form(text, sample.inputs, sample.output, symbols)
    _check(form, sample, model)
    with np.errstate(all="ignore"):
        seen, goal = link_misfits(sample, model, target_of(sample, model, series))
        model = with_short_origins(sample, model, seen**0.5)
        target, curve = target_of(sample, model, series), _curve(form, sample, model)
        best, jacobian = _fitted(form, sample, model, target)
        constants = _rounded(best, curve, target)
        if not np.isfinite(values := curve(constants)).all():
            raise InputError(
                f"'{text}' has no value in row {sample.rows[np.argmin(np.isfinite(values))]}. "
                "Look for a root or a logarithm of a negative number, or a division by zero."
            )
        halves = left_out(jacobian, misses_of(curve(best), target), target.series).half_widths
        size = FREE_CONSTANT * len(constants) + TERM_PRICE * _operations(form.node) + 1
        standing = Judge(target, seen, goal).standing(values, jacobian, size, long=False)
        frame = frame_of(sample, model, plain_numbers(sample, model), seen**0.5)
        full = Writer.in_variables(sample, model, frame)
        short = full.in_groups(model)
        fixed = dict(zip(form.constants, constants.tolist(), strict=True))
        node = _with_values(form.node, fixed)
        formula = written(
            sample,
            model,
            target,
            (full, short, short),
            lambda writer: _output(form, node, writer),
            values * model.scale_values(sample.logs()),
            kind="own",
            length=size,
            adequate=standing.near,
            with_origin=form.whole,
        )
    fitted = (
        FittedConstant(name, value, (min(b - h, value), max(b + h, value)) if h < np.inf else None)
        for name, (value, b, h) in zip(
            form.constants, np.column_stack([constants, best, halves]).tolist(), strict=True
        )
    )
    left, right = _as_typed(form, fixed, short, symbols)
    return replace(
        formula,
        constants=tuple(fitted),
        correlation=equation_text(left, right, model),
        correlation_latex=equation_latex(left, right, model),
        remark="" if standing.near else _remedy(values, target, sample, model, symbols, goal),
    )


def _as_typed(
    form: OwnForm, fixed: Mapping[str, float], writer: Writer, symbols: Symbols
) -> tuple[sp.Expr, sp.Expr]:
    """Both sides with their symbols. The left is what the form was taken to equal."""
    names = {name: writer.group(index) for name, index in form.groups.items()}
    numbers = (*symbols.numbers, *filter(None, [symbols.output]))
    names |= {n.symbol: NumberSymbol(n.symbol) for n in numbers if n.symbol != n.definition}
    right = as_expression(_with_values(form.right, fixed), names)
    if form.left:
        return as_expression(_with_values(form.left, {}), names), right
    return writer.left if form.whole else writer.scaled_output(), right


def _remedy(
    values: Floats,
    target: Target,
    sample: Sample,
    model: Model,
    symbols: Symbols,
    goal: float,
) -> str:
    """The factor, with a power of one number if need be, by which the form is off; else empty.

    `goal` is the mean squared error of the fitted curve.
    """
    kept = values * target.z > 0
    if kept.mean() < 0.9:
        return ""
    misses, logs = np.log(target.z[kept] / values[kept]), model.magnitudes(sample.logs())[kept]
    options: list[tuple[str, Floats]] = [("", np.zeros(len(misses)))]
    for each in symbols.numbers:
        row = [each.exponents.get(name, 0) for name in sample.names]
        symbol = each.symbol if each.symbol.isidentifier() or "Π" in each.symbol else None
        options.append((symbol or f"({each.symbol})", logs @ row + np.log(each.factor)))
    for symbol, column in options:
        size, power = np.linalg.lstsq(np.column_stack([np.ones(len(column)), column]), misses)[0]
        left = np.mean((misses - size - power * column) ** 2)
        if left < min(_MENDED * goal, np.mean(misses**2) / _MENDED):
            factor = f"{np.exp(size):.3g}" + f"*{symbol}^{power:.2g}" * bool(symbol)
            return (
                f"It is off only by a factor: times {factor}, its error is "
                f"{100 * np.sqrt(left):.2g} %. Check its left side and its definitions."
            )
    return ""


def _check(form: OwnForm, sample: Sample, model: Model) -> None:
    count = len(model.groups)
    for name, index in form.groups.items():
        if not 0 <= index < count or (count > 1 and not name[-1].isdigit()):
            names = listed(f"Pi{i + 1}" for i in range(count)) if count > 1 else "Pi"
            has = f"The law's groups are {names}" if count else "The law found has no group"
            raise InputError(
                f"'{form.text}' names {name}. {has}. You may also write it in the inputs, "
                f"as in '{sample.output.name} = a*{sample.names[0]}^b'."
            )
    if len(form.constants) >= len(sample.y):
        raise InputError(f"'{form.text}' has more constants than the rows can give. Fix some.")


def named_values(sample: Sample, model: Model, symbols: Symbols) -> dict[str, Floats]:
    """(rows,) the SI values of each input, origin, group and number, by its name or symbol."""
    rows, values = len(sample.y), dict[str, Floats]()
    logs, signed = model.log_groups(sample.logs()).T, model.signed_groups(sample.inputs)
    for index, column in enumerate(logs):
        names = (f"Pi{index + 1}" if logs[1:].size else "Pi", group_symbol(index, len(logs)))
        values |= dict.fromkeys(names, column if index in signed else np.exp(column))
    values |= dict(zip(sample.names, sample.x.T, strict=True))
    values |= {each.symbol: np.full(rows, each.value) for each in symbols.origins}
    meanings = meanings_of(symbols.numbers, sample.inputs, values)
    return values | {symbol: evaluate(node, values, rows) for symbol, node in meanings.items()}


def own_outputs(
    text: str,
    formula: Formula,
    sample: Sample,
    model: Model,
    symbols: Symbols,
    fitted: Integers,
    series: Integers | None,
) -> tuple[Floats, Floats]:
    """(rows,) in SI: by the formula that `fit_own` gave for the rows `fitted`; and by fits that
    leave out the row's series, or the row where series are too few.
    """
    form = read_form(text, sample.inputs, sample.output, symbols)
    constants = np.array([each.value for each in formula.constants])
    if series is None or units_of(series[fitted]) is None:
        series = np.arange(len(sample.y))
    curve, folds = _curve(form, sample, model), series % _FOLDS
    values = curve(constants)
    unseen, seen = values.copy(), sample.take(fitted)
    misses = partial(_misses, _curve(form, seen, model), target_of(seen, model))
    for fold in np.unique(folds) if len(constants) else ():
        others = refined(partial(misses, folds[fitted] != fold), constants)[0]
        unseen[folds == fold] = curve(others)[folds == fold]
    # A row for which the others' constants give no value is missed in full.
    unseen = np.where(np.isnan(unseen), 0 * values, unseen)
    scale = model.scale_values(sample.logs()) * model.factors(sample.labels)
    origins = model.origins(sample.logs())
    return origins + scale * values, origins + scale * unseen


def _misses(curve: Curve, target: Target, rows: Flags | slice, constants: Floats) -> Floats:
    return misses_of(curve(constants), target)[rows]


def _columns(form: OwnForm, sample: Sample, model: Model) -> dict[str, Floats]:
    logs, signed = model.log_groups(sample.logs()).T, model.signed_groups(sample.inputs)
    groups = {n: logs[i] if i in signed else np.exp(logs[i]) for n, i in form.groups.items()}
    return dict(zip(sample.names, sample.x.T, strict=True)) | groups


def _curve(form: OwnForm, sample: Sample, model: Model) -> Curve:
    columns, rows = _columns(form, sample, model), len(sample.y)
    scale, origins = model.scale_values(sample.logs()), model.origins(sample.logs())

    def curve(constants: Floats) -> Floats:
        own = {n: np.full(rows, v) for n, v in zip(form.constants, constants, strict=True)}
        values = values_of(form.node, columns | own, rows)
        return (values - origins) / scale if form.whole else values

    return curve


def _fitted(form: OwnForm, sample: Sample, model: Model, target: Target) -> tuple[Floats, Floats]:
    """The constants, and the (constants, rows) derivatives of the residuals."""
    if not form.constants:
        return np.zeros(0), np.zeros((0, target.rows))
    few = sample.draw(_STARTING_ROWS)
    columns = _columns(form, sample, model)
    known = [columns[name] for name in form.node.names() if name in columns]
    known.append(sample.y if form.whole else target.z)
    sizes = np.log(np.quantile(np.abs(known), [0.05, 0.5, 0.95], axis=1).ravel() + 1e-300)
    start = start_for(
        _curve(form, sample.take(few), model),
        len(form.constants),
        linear_constants(form.node, form.constants),
        sizes,
        target.take(few),
    )
    return refined(partial(_misses, _curve(form, sample, model), target, slice(None)), start)


def _rounded(constants: Floats, curve: Curve, target: Target) -> Floats:
    def squares(values: Floats) -> float:
        return float(np.mean(misses_of(curve(values), target) ** 2))

    allowed = 1.01 * squares(constants) + 1e-20
    trials = (
        np.array([significant(each, digits) for each in constants]) for digits in range(3, 14)
    )
    return next((trial for trial in trials if squares(trial) <= allowed), constants)


def _operations(node: Node) -> int:
    return bool(node.parts) + sum(map(_operations, node.parts))


def _output(form: OwnForm, node: Node, writer: Writer) -> sp.Expr:
    curve = as_expression(node, {name: writer.group(index) for name, index in form.groups.items()})
    return curve if form.whole else writer.scaled(curve)


def _with_values(node: Node, constants: Mapping[str, float]) -> Node:
    """With each constant, and each number with its unit or its sign, as a number in SI."""
    if node.kind == "name":
        return Node("number", value=constants[node.text]) if node.text in constants else node
    node = replace(node, parts=tuple(_with_values(part, constants) for part in node.parts))
    if node.kind == "number" or (node.kind, node.parts[0].kind) == ("negative", "number"):
        return Node("number", value=float(evaluate(node, {}, 1)[0]))
    return node


def as_expression(node: Node, groups: Mapping[str, sp.Expr]) -> sp.Expr:
    """With each name in `groups` replaced, and any other as a symbol."""
    if node.kind == "name":
        return groups.get(node.text, sp.Symbol(node.text))
    if node.kind == "number":
        size = sp.pi if abs(node.value) == np.pi else number(abs(node.value), exact=False)
        return multiply(sp.S.NegativeOne, size) if node.value < 0 else size
    first, *others = (as_expression(part, groups) for part in node.parts)
    match node.kind:
        case "+":
            return add(first, *others)
        case "-":
            return add(first, multiply(sp.S.NegativeOne, *others))
        case "negative":
            return multiply(sp.S.NegativeOne, first)
        case "*":
            return multiply(first, *others)
        case "/":
            return multiply(first, raised(others[0], -1))
        case "cases":
            return Cases(first, *others, evaluate=False)
        case "sqrt":
            return raised(first, 0.5)
        case "^" if node.parts[1].kind == "number":
            return raised(first, node.parts[1].value, exact=False)
        case "^":
            return sp.Pow(first, others[0], evaluate=False)
    return applied(_FUNCTIONS.get(node.kind) or getattr(sp, node.kind))(first)
