"""What a law says of its origins: their intervals, their worth, and where it would need one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.difference import OUTPUT, Difference
from ...base.notation import listed
from ...base.notice import Notice
from ...base.sample import Sample, as_counted
from ...formula.level import constant_term
from ...law.model import Model
from ...law.parts import Origin
from ...search.whitening import WhitenedData
from .. import rules
from ..candidates.candidate import Candidate
from ..candidates.estimate import interval_reach
from ..choice import Choice
from ..model.coordinates import fitted_differences, sorted_place
from ..model.fit import LinkFit
from ..model.link import for_prediction
from .export import model_of
from .reporting import arranged


def curve_hides_origin(leader: Candidate) -> bool:
    """Whether the scale never varies, so that the curve could take up any origin of the output."""
    data = leader.data
    if (
        np.ndim(data.given.origin)
        or not len(leader.groups)
        or leader.fit.response.design.categories
    ):
        return False
    logs = data.logs - data.centre
    groups, scale = logs @ leader.groups.T, logs @ leader.scale
    beside = scale - groups @ np.linalg.lstsq(groups, scale, rcond=None)[0]
    return bool(beside.std() < rules.ORDINARY_ERROR)


def origins_of(data: WhitenedData, answer: Candidate) -> tuple[Origin, ...]:
    """The fitted origins of the output and of the inputs that the law uses."""
    fit = answer.estimated
    block = fit.posterior.parameters.places.origins
    errors = np.sqrt(fit.posterior.covariance_of(block).diagonal().clip(0))
    reach, used = interval_reach(fit, 1), np.append(answer.used, True)
    moving = {each.part.place: (i, each) for i, each in enumerate(fit.response.origins)}
    origins = []
    for part in fitted_differences(data, fit.model.origins):
        if part.unknown and used[place := sorted_place(data, part)]:
            i, each = moving[place]
            parameter = np.resize(fit.model.origins, len(errors))[i]
            ends = (each.origin(parameter + side * reach * errors[i]) for side in (-1, 1))
            origins.append(origin_of(data.whole, part, *sorted(ends)))
    return tuple(origins)


def origin_of(sample: Sample, part: Difference, low: float, high: float) -> Origin:
    variable = (*sample.inputs, sample.output)[part.place]
    symbol = variable.name + "0"
    while symbol in (*sample.names, sample.output.name):
        symbol += "0"
    return Origin(variable.name, symbol, part.origin, (low, high), part.side == "below")


def base_labels(sample: Sample, model: Model) -> dict[str, str]:
    """What is written for each variable that counts from another, such as T-Tinf."""
    parts = [part for part in model.all_differences if part.base is not None]
    variables = as_counted((*sample.inputs, sample.output), parts)
    return {variables[p.place].name: variables[p.place].definition or "" for p in parts}


def vague_origins(sample: Sample, origins: tuple[Origin, ...]) -> Notice | None:
    """An origin whose interval is wider than the rows' range says nothing."""
    columns = dict(zip(sample.names, sample.x.T, strict=True)) | {sample.output.name: sample.y}
    for each in origins:
        if np.ptp(each.interval) > np.ptp(columns[each.name]):
            return Notice(
                "origin_vague",
                f"The data hardly tells the origin of {each.name}: other exponents, or another "
                "curve, make up for any change in it. Add rows near the origin, vary another "
                "input more widely, or do without the origin.",
            )
    return None


def difference_notices(
    data: WhitenedData, answer: Candidate, model: Model, origins: tuple[Origin, ...]
) -> Iterator[Notice]:
    whole, used = data.whole, answer.used[data.places]
    variables = {each.name: each for each in (*whole.inputs, whole.output)}
    for each in origins:
        yield Notice("origin_fitted", each.sentence(variables[each.name]))
    labels = base_labels(whole, model)
    output = labels.get(whole.output.name, whole.output.name)
    if counted := list(labels.values()):
        yield Notice("differences_used", f"Differences fit best: the law uses {listed(counted)}.")
    for part in whole.differences:
        if part.place == OUTPUT or (
            part.base is not None and np.ptp(part.signs(part.column(whole.x))) == 0
        ):
            continue
        name = whole.names[part.place]
        if part.unknown and not used[part.place]:
            yield Notice(
                "origin_unused", f"The law does without {name}, and so has no origin for it."
            )
        elif not part.unknown and used[part.place]:
            how = "Only its magnitude has a measurable effect"
            if part.odd:
                how = f"{output} changes sign with it, and the rest is its magnitude's"
            elif part.side == "signed":
                how = "It keeps its sign in its group"
            yield Notice("sign_changes", f"{labels.get(name, name)} changes sign. {how}.")


def wanted_origin(data: WhitenedData, fit: LinkFit) -> Notice | None:
    """The variable whose origin, if it were free, would explain much of what the law leaves."""
    if data.classes or fit.precise:
        return None
    sample, response = data.sample, fit.response
    taken = {sorted_place(data, part) for part in data.whole.differences}
    features = {
        i: fit.slopes[i] / np.exp(data.logs[:, i] - data.logs[:, i].min())
        for i, each in enumerate(sample.inputs)
        if each.logged and not each.zero and len(np.unique(sample.x[:, i])) > rules.FEW_VALUES
    }
    if data.free_scale:  # Without a scale, the curve takes up any origin of the output.
        # A logarithm's sigma is the table's value, which holds the residual.
        own = np.exp(fit.residuals.clip(-5, 5) * response.logarithmic)
        features[OUTPUT] = own * response.sigma.min() / response.sigma
    if not (places := [place for place in features if place not in taken]):
        return None
    information, score = fit.posterior.extension(np.array([features[i] for i in places]))
    sizes = information.diagonal()
    falls = np.where(sizes > 1e-9 * sizes.max(), score**2 / np.maximum(sizes, 1e-300), 0.0)
    share = min(falls.max() / fit.posterior.spare, 1.0)
    if not (falls.max() > rules.EVIDENCE + rules.TERM_PRICE and share > rules.MATERIAL_SHARE):
        return None
    name = (*sample.names, sample.output.name)[places[falls.argmax()]]
    return Notice(
        "origin_suggested",
        f"{share:.0%} of what is left unexplained would go if {name} counted from another origin, "
        "such as a threshold or an ambient value. If that makes sense, name it among the offsets.",
        name,
    )


def origin_for_a_constant(choice: Choice) -> Notice | None:
    """Where an unknown constant only sets the size of one input, it may be that input's origin."""
    leader, closed = choice.leader, choice.closed
    if closed is None or not leader.data.basis.lifted:
        return None
    wanted = wanted_origin(closed.data, closed.fit)
    names, groups = leader.data.sample.names, leader.groups
    alone = [names[row.nonzero()[0][0]] for row in groups if np.count_nonzero(row) == 1]
    if not (wanted and wanted.variable in alone):
        return None
    message = (
        f"The unknown constant may be an origin from which {wanted.variable} counts, such as a "
        "threshold. If that makes sense, name it among the offsets."
    )
    return replace(wanted, message=message)


def origin_from_curve(leader: Candidate) -> Origin | None:
    """The constant term of the curve's closed form: the level from which the output starts."""
    data, answer = leader.data, arranged(leader)
    model = model_of(data, replace(answer, fit=for_prediction(answer.fit)))
    level = constant_term(data.given, model)
    if level is None:
        return None
    value, reach = level
    return origin_of(data.whole, Difference(OUTPUT, value), value - reach, value + reach)


def hidden_origin_notice(sample: Sample) -> Notice:
    return Notice(
        "origin_unused",
        f"The data cannot tell the origin of {sample.output.name}: no input scales it, and its "
        "curve has no simple form that starts from a level. The law is given without one.",
    )
