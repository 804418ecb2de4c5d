"""A law that is taken to be true: one that the user typed, or one that was discovered."""

from dataclasses import dataclass, replace
from hashlib import sha256

import numpy as np

from ..algebra.spans import on_columns, sparsest_columns
from ..base.arrays import Floats
from ..base.notation import listed, product_text
from ..base.sample import Variable, log_inputs
from ..errors import InputError
from ..law.model import Model
from ..law.result import Law
from ..preparation.arithmetic import dimension_of, evaluate
from ..preparation.expression import Node, parse_expression
from .outcomes import form_of, form_of_law

_STEP = 1e-5
# A direction with less than this share of the slopes is an error of rounding, not a group.
_FLAT = 1e-6
_POINTS = 400


@dataclass(frozen=True, eq=False)
class Supposed:
    """`form` is as `outcomes.form_of` gives it."""

    inputs: tuple[Variable, ...]
    output: Variable
    function: Node | Model
    form: Floats

    def values(self, x: Floats) -> Floats:
        """(rows,) the output for (rows, inputs), all in SI; not finite where there is none."""
        return _values(self.function, self.inputs, x)

    def digest(self) -> str:
        dimensions = [(each.name, str(each.dimension), each.entry) for each in self.inputs]
        return sha256(repr((dimensions, self.function)).encode()).hexdigest()

    @property
    def statement(self) -> str:
        groups = self.form[1:, 1:]
        if not len(groups):
            return "The law taken as true is a product of powers, with no governing group."
        groups = on_columns(groups, sparsest_columns(groups))
        names = [variable.name for variable in self.inputs]
        texts = [product_text(dict(zip(names, _readable(row), strict=True))) for row in groups]
        return f"In the law taken as true, {self.output.name} is governed by {listed(texts)}."


def discovered(law: Law) -> Supposed:
    if law.verdict == "no_law":
        raise InputError(
            f"No law was found for {law.output.name}, so there is none to recover. "
            "Type the law that you suppose."
        )
    if (
        law.model.origin or law.model.base is not None
    ):  # The study recovers the law of the difference.
        output = replace(law.output, name=law.output_label, offset=0.0)
        law = replace(law, output=output, model=replace(law.model, origin=0.0, base=None))
    return Supposed(law.inputs, law.output, law.model, form_of_law(law))


def split_equation(text: str) -> tuple[str, str]:
    """The output's name, which may be left out, and the expression."""
    name, _, expression = text.rpartition("=")
    if not expression.strip():
        raise InputError("Give the law that you suppose, such as F = 0.2*rho*U^2*d^2 + 9*mu*U*d.")
    return name.strip(), expression.strip()


def typed(text: str, inputs: tuple[Variable, ...], x: Floats) -> Supposed:
    """The law in `text`. `x` is (rows, inputs) in SI, and shows where it will be used."""
    name, expression = split_equation(text)
    dimensions = {variable.name: variable.dimension for variable in inputs}
    if name in dimensions:
        raise InputError(f"{name} is both the law's output and an input. Rename one of them.")
    node = parse_expression(expression, dimensions)
    output = Variable(name or "the output", dimension_of(node, dimensions, expression))
    check_values(_values(node, inputs, x), inputs, x)
    if not node.names():
        raise InputError(f"'{expression}' holds no input. Write the law in terms of the inputs.")
    form = _form(node, inputs, x, bool(output.dimension))
    _check_closed(form, inputs, output, expression)
    return Supposed(inputs, output, node, form)


def check_values(values: Floats, inputs: tuple[Variable, ...], x: Floats) -> None:
    if not (usable := np.abs(values) < 1e150).all():
        row = zip(inputs, x[usable.argmin()], strict=True)
        raise InputError(
            f"The law has no finite value where {listed(f'{v.name} = {si:.3g}' for v, si in row)} "
            "(in SI). Narrow the ranges, or correct the law."
        )


def _values(function: Node | Model, inputs: tuple[Variable, ...], x: Floats) -> Floats:
    if isinstance(function, Node):
        return evaluate(function, {v.name: x[:, i] for i, v in enumerate(inputs)}, len(x))
    with np.errstate(all="ignore"):
        return function.predict(log_inputs(inputs, x))


def _form(node: Node, inputs: tuple[Variable, ...], x: Floats, scaled: bool) -> Floats:
    """The scale and groups of an expression, however it is written.

    For y = exp(a·L) f(ΓL), with L the log inputs, [y, ∂y/∂L] lies in the span of [1, a] and [0, Γ].
    """
    linear = np.array([variable.entry == "linear" for variable in inputs])
    size = np.where(linear, np.abs(x).max(axis=0), 0.0)
    size[linear & (size == 0)] = 1.0

    def at(points: Floats, shift: Floats) -> Floats:
        return np.where(linear, points + shift * size, points * np.exp(shift))

    # The shake shows what the law does along a group that the experiment never varies.
    random = np.random.default_rng(0)
    points = at(random.choice(x, _POINTS), random.normal(0, 0.1, (_POINTS, len(inputs))))

    def slopes(step: float) -> Floats:
        columns = [
            _values(node, inputs, at(points, shift)) - _values(node, inputs, at(points, -shift))
            for shift in step * np.eye(len(inputs))
        ]
        return np.column_stack(columns) / (2 * step)

    with np.errstate(all="ignore"):
        fine, coarse = slopes(_STEP), slopes(2 * _STEP)
        rows = np.column_stack([_values(node, inputs, points), (4 * fine - coarse) / 3])
        length = np.linalg.norm(rows, axis=1)
        # Where the two steps disagree, the point lies at a kink or a pole.
        smooth = np.linalg.norm(fine - coarse, axis=1) < _FLAT * length
        rows = (rows / length[:, None])[smooth & np.isfinite(length)]
    if len(rows) <= len(inputs):
        raise InputError(
            "The law is zero, or changes too abruptly, over most of these ranges. Check its "
            "constants, which are for SI values."
        )
    if not scaled:
        rows[:, 0] = 0
        rows = np.vstack([np.eye(1, len(inputs) + 1), rows])
    _, sizes, directions = np.linalg.svd(rows, full_matrices=False)
    span = directions[sizes > _FLAT * sizes[0]]
    first = span[:, 0] @ span / (span[:, 0] @ span[:, 0])
    groups = np.linalg.svd(span - np.outer(span[:, 0], first))[2][: len(span) - 1]
    return form_of(first[1:], groups[:, 1:])


def _check_closed(form: Floats, inputs: tuple[Variable, ...], output: Variable, text: str) -> None:
    """A number with a unit, as in 9.81 [m/s^2], is an input that the analysis would not have."""
    for label in {label for each in (*inputs, output) for label, _ in each.dimension.powers}:
        powers = [-output.dimension[label], *(variable.dimension[label] for variable in inputs)]
        if np.abs(form @ np.array(powers, dtype=float)).max() > 1e-3:
            raise InputError(
                f"'{text}' holds a constant with dimensions, which an analysis must be given. "
                "Name it in the law, and add it to the inputs with its one value."
            )


def _readable(group: Floats) -> list[float]:
    """The smallest whole exponents along a group, where there are such."""
    for factor in range(1, 13):
        if np.allclose(factor * group, np.round(factor * group), atol=1e-3):
            return np.round(factor * group).tolist()
    return np.round(group, 3).tolist()
