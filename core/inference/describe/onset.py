"""Joining the law of where an output is zero to the law of the other rows."""

from dataclasses import fields, replace
from math import log

from ...base.notation import listed
from ...base.notice import Notice
from ...law.classes import share_text
from ...law.onset import CLASSES
from ...law.record import LawRecord
from ...law.result import Law
from ...law.symbols import axes_of, boundaries_of


def with_onset(law: Law, onset: Law) -> Law:
    onset = _at_origin(onset, law)
    name, zeros = law.output.name, onset.rows_used - law.rows_used
    opening = f"{name} is zero in {zeros:,} of {onset.rows_used:,} rows"
    if onset.verdict == "no_law":
        message = (
            f"{opening}, and no group tells where. They may be gaps that were written as 0. The "
            "law and its predictions are for the other rows."
        )
    else:
        assert onset.classes is not None
        message = (
            f"{opening}: {_where(onset)}. That is right for {share_text(onset.classes.accuracy)} "
            "of new rows. The law, its error and its formulas are for the other rows."
        )
        symbols = {each.symbol for each in law.origins}
        needed = (each for each in onset.unknown_constants if each.name not in symbols)
        message += "".join(f" It needs {each.text}." for each in needed)
    return replace(
        law,
        rows_used=onset.rows_used,
        notices=(Notice("zeros_below_threshold", message), *law.notices),
        onset=LawRecord(**{each.name: getattr(onset, each.name) for each in fields(LawRecord)}),
    )


def _at_origin(onset: Law, law: Law) -> Law:
    """A threshold in one input, at which the law's origin for that input lies, is that origin."""
    if not (onset.classes and len(onset.classes.boundaries) == len(onset.unknown_constants) == 1):
        return onset
    (constant,), (boundary,), group = (
        onset.unknown_constants,
        onset.classes.boundaries,
        onset.groups[0],
    )
    for origin in law.origins:
        alone = len(onset.groups) == 1 and group.exponents.keys() == {origin.name, constant.name}
        if not (alone and min(origin.interval) > 0):
            continue
        power = group.exponents[origin.name]
        seen = [constant.reference * end ** (1 / power) for end in boundary.interval]
        if min(seen) < origin.interval[1] and origin.interval[0] < max(seen):
            low, high = sorted((end / origin.value) ** power for end in origin.interval)
            boundary = replace(boundary, value=1.0, interval=(low, high))
            same = replace(constant, name=origin.symbol, value=origin.value, reference=origin.value)
            return replace(
                onset,
                groups=(replace(group, exponents={origin.name: power, origin.symbol: -power}),),
                model=replace(onset.model, unknown=(0.0, -power * log(origin.value))),
                classes=replace(onset.classes, boundaries=(boundary,)),
                unknown_constants=(same,),
                numbers=None,
                summary=onset.summary.replace(constant.name, origin.symbol),
            )
    return onset


def _where(onset: Law) -> str:
    """Such as "where U*d/nu (the Reynolds number) is below 20.6 (19.5 to 22.6)"."""
    axes, boundaries = axes_of(onset), boundaries_of(onset)
    groups = [each.definition + (f" (the {each.name})" if each.name else "") for each in axes]
    if len(groups) > 1 or not boundaries:
        return f"in a region of {listed(groups)}" if groups else "everywhere alike"
    sides = (
        f"{'below' if each.below == CLASSES[0] else 'above'} {each.place.rpartition(' = ')[2]}"
        for each in boundaries
    )
    return f"where {groups[0]} is {listed(sides)}"
