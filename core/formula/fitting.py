"""Closed forms for a fitted law: the headline, and the forms listed beside it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.notation import simple_fraction
from ..base.sample import Sample
from ..law.formulas import Formula, Piece, Regime
from ..law.model import Model
from ..law.numbers import Numbers
from .adequacy import Judge, link_misfits
from .candidates import Candidate, beside, candidate_of, leader_of, power_law, searched, thresholded
from .digits import with_short_origins
from .expression import Writer
from .forms import Form
from .frame import Frame, frame_of, plain_numbers
from .pieces import Pieces, blend_of, pieces_of
from .polishing import values_of
from .printing import TextPrinter
from .search import search_forms
from .snapping import rounded
from .target import Target, target_of
from .writing import written

# How far the logarithm of an input is lowered, to see a form's limit at zero.
_TOWARDS_ZERO = 100.0


def fit_formulas(
    sample: Sample,
    model: Model,
    regimes: Sequence[Regime] = (),
    series: Integers | None = None,
    numbers: Numbers | None = None,
) -> tuple[Formula, ...]:
    """Shortest first. The headline is the first that is adequate.

    `sample` has no outliers, and its output is divided by the factors of the categories.
    `series` has each row's number. The forms are fitted in the `numbers`, or else in the Π.
    """
    if not sample.y.any():
        return ()
    with np.errstate(all="ignore"):
        seen, goal = link_misfits(sample, model, target_of(sample, model, series))
        model = with_short_origins(sample, model, seen**0.5)
        rows = _Rows(sample, model, target_of(sample, model, series), seen**0.5)
        numbers = numbers or plain_numbers(sample, model)
        frame, target = rows.in_frame(numbers)
        judge = Judge(target, seen, goal)
        candidates = list(searched(search_forms(target), judge))
        if regimes and (pieces := pieces_of(_spans(regimes, frame, model), target)):
            candidates.append(candidate_of(pieces, judge, "piecewise"))
            candidates.append(candidate_of(blend_of(pieces, target), judge, "blend"))
        candidates += thresholded(judge)
        candidates = [each for each in candidates if rows.holds_at_zero(each.form, frame, target)]
        of_power = _for_power_law(rows, numbers)
        power_frame, power_target = rows.in_frame(of_power)
        if power := power_law(power_target, [each.symbol for each in of_power.groups]):
            if of_power is not numbers and (target.groups or not _is_simple(model)):
                # It says the same as any other power law, in plainer numbers.
                candidates = [each for each in candidates if not each.is_power_law]
            if rows.holds_at_zero(power[0], power_frame, power_target):
                candidates.append(candidate_of(power[0], judge, "power_law", power_target))
        if (leader := leader_of(candidates)) is None:
            return ()
        others = [each for each in candidates if each.kind != "form" and each is not leader]
        formulas = []
        for each in (leader, *beside(leader, candidates), *others):
            if power and each.kind == "power_law":
                formula = rows.formula(each, leader, power_frame, power_target, of_power is numbers)
                formulas.append(formula and replace(formula, constants=power[1]))
            else:
                formulas.append(rows.formula(each, leader, frame, target, True))
    return _merged([each for each in formulas if each])


@dataclass(frozen=True, eq=False)
class _Rows:
    """`target` has the rows in the Π of the model, whose relative error is `error`."""

    sample: Sample
    model: Model
    target: Target
    error: float

    def in_frame(self, numbers: Numbers) -> tuple[Frame, Target]:
        frame = frame_of(self.sample, self.model, numbers, self.error)
        return frame, frame.target(self.target, self.sample, self.model)

    def holds_at_zero(self, form: Form | Pieces, frame: Frame, target: Target) -> bool:
        """Whether the form keeps its value where a tiny value has stood in for an input's zero."""
        zeros = (self.sample.x == 0) & [each.zero != 0 for each in self.sample.inputs]
        if not zeros.any():
            return True
        moves = -_TOWARDS_ZERO * frame.rows @ zeros.T
        moved = replace(target, design=target.design + np.vstack([0 * moves[0], moves[1:]]))
        values = _values(form, moved) * np.exp(moves[0])
        return target.misfit(values) < 1.5 * target.misfit(_values(form, target))

    def formula(
        self, candidate: Candidate, leader: Candidate, frame: Frame, target: Target, in_pi: bool
    ) -> Formula | None:
        """None if it cannot be printed. `in_pi`: the frame's groups are powers of the Π."""
        form, sample, model = candidate.form, self.sample, self.model
        if not isinstance(form, Pieces) and candidate.kind != "power_law":
            if (short_form := rounded(form, target)) is None:
                return None
            form = short_form
        full = Writer.in_variables(sample, model, frame)
        short = full.in_groups(model) if in_pi else full
        to_model = target.weights / self.target.weights
        formula = written(
            sample,
            model,
            self.target,
            (full, short, full.in_numbers(frame, sample)),
            lambda writer: writer.written(form),
            _values(form, target) * to_model * model.scale_values(sample.logs()),
            kind=candidate.kind,
            length=candidate.length,
            adequate=candidate.standing.near
            and leader.standing.near
            and (candidate is leader or candidate.length > leader.length),
        )
        if not isinstance(form, Pieces):
            return formula
        return replace(formula, pieces=_pieces(form, short, formula.ranges[0]))


def _pieces(form: Pieces, writer: Writer, ends: tuple[float, float]) -> tuple[Piece, ...]:
    """In the law's Π and for its scaled output, by rising Π. `writer` writes in that Π."""
    power, (of_scale, factor) = float(writer.rows[1, -1]), writer.factors.tolist()
    bounds = [float(f"{(bound / factor) ** (1 / power):.12g}") for bound in form.bounds]
    parts = (p._replace(values=(p.values[0] + np.log(of_scale), p.values[1])) for p in form.parts)
    texts = [TextPrinter().doprint(writer.piece(part)) for part in parts]
    spans = pairwise((ends[0], *sorted(bounds), ends[1]))
    return tuple(Piece(t, *e) for t, e in zip(texts[:: 1 if power > 0 else -1], spans, strict=True))


def _spans(regimes: Sequence[Regime], frame: Frame, model: Model) -> Floats:
    """(stretches, 2) the logarithm of the frame's group at the ends of each power law, rising."""
    ends = np.log([(each.low, each.high) for each in regimes if each.kind == "power_law"])
    power = frame.rows[1] @ model.groups[0] / np.sum(np.square(model.groups[0]))
    return np.sort(power * ends + np.log(frame.factors[1]), axis=None).reshape(-1, 2)


def _for_power_law(rows: _Rows, numbers: Numbers) -> Numbers:
    """The governing numbers as groups, where the law's own are odd or products of plain ones."""
    assert numbers.scaled is not None
    axes, plain = (numbers.scaled, *numbers.groups), (numbers.output, *numbers.governing)
    is_same = [each.exponents for each in axes] == [each.exponents for each in plain]
    is_better = all(each.parts for each in axes) or not _is_simple(rows.model)
    if is_same or not is_better or rows.target.signs:
        return numbers
    output = numbers.output
    scaled = replace(output, parts={output.symbol: 1}) if output.is_plain else output
    governing = replace(numbers, scaled=scaled, groups=numbers.governing)
    design = rows.in_frame(governing)[1].design
    is_determined = np.linalg.matrix_rank(design, 1e-6) == len(design) <= rows.target.rows / 3
    return governing if is_determined else numbers


def _merged(formulas: list[Formula]) -> tuple[Formula, ...]:
    """By length, and each text once: a form that is also of another kind is given as that."""
    by_text: dict[str, Formula] = {}
    for each in formulas:
        first = by_text.setdefault(each.text, each)
        if each.kind != "form":
            by_text[each.text] = replace(first, kind=each.kind, constants=each.constants)
    return tuple(sorted(by_text.values(), key=lambda each: each.length))


def _values(form: Form | Pieces, target: Target) -> Floats:
    return form.evaluate(target)[0] if isinstance(form, Pieces) else values_of(form, target)


def _is_simple(model: Model) -> bool:
    rows = (model.scale, *model.groups)
    return all(value % 1 == 0 or simple_fraction(value) for row in rows for value in row)
