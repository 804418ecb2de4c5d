"""The differences of like quantities that are worth a search, such as T − T∞ or ρs − ρf."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ...base.difference import OUTPUT, Difference, Side, difference_of
from ...base.sample import Sample
from ...preparation.own_numbers import own_numbers
from ...settings import Settings
from ...units.suggestions import says_difference
from .. import rules
from ..model.design import Design
from .guesses import quick_score, with_difference

# How many pairs other than temperatures get a quick fit, and on how many rows they are screened.
_PAIRS, _ROWS = 2, 500
_MATERIALS, _TIE = 3, 1.0


def with_differences(sample: Sample, design: Design, settings: Settings) -> list[Sample]:
    """The sample as it is and with differences: each way that may give the best law.

    Differences that the user's own numbers spell are always taken.
    """
    sample, free = _as_spelled(sample, settings)
    ways = [sample, *islice(_temperatures(sample, free), 1)]
    if options := _pairs(ways[-1], free):
        plain = quick_score(ways[-1], design, settings)
        scores = [
            quick_score(way, design, settings) + _needed_gain(sample, i) for i, way in options
        ]
        if min(scores) < plain:
            ways.append(options[int(np.argmin(scores))][1])
    return ways


def _needed_gain(sample: Sample, place: int) -> float:
    """By how much a quick fit must gain from an input's difference for that to get a search.

    Over two or three materials a free exponent fits as well, so there a tie will do.
    """
    return -_TIE if len(np.unique(sample.x[:, place])) <= _MATERIALS else rules.RIVAL_MARGIN


def _as_spelled(sample: Sample, settings: Settings) -> tuple[Sample, list[int]]:
    """With the user's own differences; and the places of the variables that may yet get one."""
    variables = (*sample.inputs, sample.output)
    places = dict(zip(sample.names, range(len(variables)), strict=False))
    places[sample.output.name] = OUTPUT
    numbers = own_numbers(settings.numbers, variables)
    for name, base in (pair for each in numbers for pair in each.bases.items()):
        if base in places:
            sample = _counted(sample, [places[name]], places[base])
    spelled = {name for each in numbers for name in each.exponents}
    if settings.scale is not None:
        spelled |= {*settings.scale, sample.output.name}
    taken = {place for part in sample.differences for place in (part.place, part.base)}
    free = [
        place
        for name, place in places.items()
        if name not in spelled and place not in taken and _is_level(sample, place)
    ]
    return sample, free if settings.method == "exact" else []


def _is_level(sample: Sample, place: int) -> bool:
    """Whether a variable is a positive quantity with a dimension, and no difference already."""
    variable = (*sample.inputs, sample.output)[place]
    is_difference = says_difference(variable.name) or "-" in (variable.definition or "")
    is_positive = variable.entry == "log" and sample.column(place).min() > 0
    return bool(variable.dimension and is_positive and not is_difference)


def _bases(sample: Sample, place: int) -> list[int]:
    """The other inputs of the same dimension from which a variable could count."""
    dimension = (*sample.inputs, sample.output)[place].dimension
    like = (i for i, each in enumerate(sample.inputs) if each.dimension == dimension)
    return [i for i in like if i != place and _is_level(sample, i)]


def _counted(sample: Sample, places: Sequence[int], base: int) -> Sample:
    """The sample with these variables counted from the `base`."""
    for place in sorted(places):
        values = sample.column(place) - sample.x[:, base]
        side: Side = "above" if values.min() >= 0 else "below" if values.max() <= 0 else "either"
        part = Difference(OUTPUT) if place == OUTPUT else difference_of(place, values, side=side)
        # Where the output lies below its base too, both differences read the same way round.
        is_first = all(each.place == OUTPUT for each in sample.differences)
        is_below = np.ndim(sample.origin) and np.median(sample.y - sample.origin) < 0
        if part.side == "below" and is_first and is_below:
            part = replace(part, side="either", odd=True)
        sample = with_difference(sample, replace(part, base=base))
    return sample


def _temperatures(sample: Sample, free: Sequence[int]) -> Iterator[Sample]:
    """With all temperatures counted from one of them, the steadiest first.

    For an output that is the one with the smallest range, as an ambient temperature has. Else it
    is the one with the fewest values, as a material's critical temperature has.
    """
    variables = (*sample.inputs, sample.output)
    places = [place for place in free if variables[place].dimension.is_temperature]
    bases = {base for place in places for base in _bases(sample, place)}
    levels = {base: 0 if OUTPUT in places else len(np.unique(sample.x[:, base])) for base in bases}
    for base in sorted(bases, key=lambda i: (levels[i], np.ptp(sample.x[:, i]), sample.x[0, i])):
        moving = [p for p in places if (sample.column(p) != sample.x[:, base]).any()]
        option = _counted(sample, moving, base)
        signed = [p for p in option.differences if p.place != OUTPUT and p.side == "either"]
        if moving and len(signed) < 2:  # One input at most may change its sign.
            yield option


def _pairs(sample: Sample, free: Sequence[int]) -> list[tuple[int, Sample]]:
    """Inputs that a power law takes as well from a smaller one: each place, and the sample so."""
    if not (pairs := list(_ordered(sample, free))):
        return []
    some = sample.take(np.argsort(sample.y, kind="stable")[:: -(-len(sample.y) // _ROWS)])
    plain = _power_misfit(some) + rules.RIVAL_MARGIN
    misfits = {pair: _power_misfit(_counted(some, pair[:1], pair[1])) for pair in pairs}
    best = sorted((pair for pair in misfits if misfits[pair] < plain), key=misfits.__getitem__)
    return [(place, _counted(sample, [place], base)) for place, base in best[:_PAIRS]]


def _ordered(sample: Sample, free: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each input with each smaller like one that changes it by more than an ordinary error."""
    for place in (i for i in free if i != OUTPUT and not sample.inputs[i].dimension.is_temperature):
        for base in _bases(sample, place):
            shares = sample.x[:, base] / sample.column(place)
            if shares.max() < 1 and np.log1p(-shares).std() > rules.ORDINARY_ERROR:
                yield place, base


def _power_misfit(sample: Sample) -> float:
    """The deviance of a power law, up to a constant."""
    counted = sample.differenced()
    rows = slice(None) if sample.output.classes else counted.y != 0
    values = counted.y if sample.output.classes else np.log(np.abs(counted.y[rows]))
    design = np.column_stack([counted.logs()[rows], np.ones(len(values))])
    misses = values - design @ np.linalg.lstsq(design, values, rcond=None)[0]
    return float(2 * len(values) * np.log(misses.std() + 1e-9))
