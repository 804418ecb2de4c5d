"""A law's verdict in words: what is settled, then what is open, then its error."""

from collections.abc import Sequence

import numpy as np

from ..base.notation import listed, name_text, product_text
from .classes import share_text
from .numbers import Number
from .parts import accuracy_text
from .record import LawRecord

_MOST_IDLE = 3


def summary(
    law: LawRecord,
    reasons: Sequence[str],
    theirs: Sequence[Number],
    unexplained: float | None,
    *,
    undecided: bool,
) -> str:
    """The `summary` of a law that has its numbers, its rivals and its notices.

    reasons: the doubts, the gravest first. theirs: the governing numbers of the rivals.
    undecided: the first reason leaves open what governs at all.
    """
    assert law.numbers and law.error
    ours = law.numbers.governing
    settled = [each for each in ours if each.settled]
    unsure = [each.symbol for each in ours if not each.settled] or _further(ours, theirs)
    best = f"In the best law so far, {_statement(law, ours)}"
    if undecided:
        sentences, reasons = [f"The data cannot decide, because {reasons[0]}", best], reasons[1:]
    elif ours and not settled:
        sentences = ["The data cannot decide which numbers govern", best]
    elif unsure:
        verb = "matter" if unsure[1:] else "matters"
        opening = _statement(law, settled)
        sentences = [f"{opening}; the data cannot tell whether {listed(unsure)} {verb} too"]
    else:
        sentences = [_statement(law, ours) + _without(law)]
        if law.rivals:
            reasons = [*reasons, "other forms of the law are not ruled out"]
    if slips := [each.variable for each in law.notices if each.unit]:
        sentences.insert(0, f"The unit of {listed(slips, 'or')} may be mistyped")
    sentences += [reason[0].upper() + reason[1:] for reason in reasons[:2]]
    if unexplained is not None:
        sentences.append(f"{unexplained:.0%} of the variation stays unexplained")
    accuracy = accuracy_text(law.error, law.series, law.output.unit)
    if law.classes:
        accuracy += (
            f", and always guessing the commonest class for {share_text(law.classes.commonest)}"
        )
    return ". ".join([*sentences, f"The {'map' if law.classes else 'law'} is {accuracy}."])


def _statement(law: LawRecord, numbers: Sequence[Number]) -> str:
    """Such as "Nu depends on Re and Pr"."""
    assert law.numbers
    names = [each.name for each in law.model.categories]
    factors = f", with a factor for each {listed(names)}" if names else ""
    if not numbers:
        scale = f"a constant times {product_text(law.scale.written)}"
        return f"{law.output_label} is {scale if law.scale.exponents else 'constant'}{factors}"
    verb = "depends on" if law.groups else "follows a power law in"
    return f"{law.numbers.output.symbol} {verb} {listed(each.symbol for each in numbers)}{factors}"


def has_effect(law: LawRecord, number: Number) -> bool:
    """Whether a number that the law does without has a measurable effect all the same."""
    slight = {each.name for each in law.needs if each.effect}
    corrections = [each.exponents.keys() for each in law.corrections]
    return bool(slight & number.exponents.keys()) or number.exponents.keys() in corrections


def _without(law: LawRecord) -> str:
    """Such as ", and not on L/D": the user's numbers, or else the inputs, that have no effect."""
    assert law.numbers
    idle = [each.symbol for each in law.numbers.idle if not has_effect(law, each)]
    idle = idle or [name_text(each.name) for each in law.needs if each.bound and not each.needed]
    if law.rivals or not (law.groups and 0 < len(idle) <= _MOST_IDLE):
        return ""
    return f", and not on {listed(idle, 'or')}"


def _further(ours: Sequence[Number], theirs: Sequence[Number]) -> list[str]:
    """The first of their numbers that is no product of ours, in a list of its own."""
    for other in theirs:
        names = list({name for each in (*ours, other) for name in each.exponents})
        rows = [[each.exponents.get(name, 0) for name in names] for each in (*ours, other)]
        if np.linalg.matrix_rank(rows, tol=1e-6) > len(ours):
            is_taken = other.symbol in [each.symbol for each in ours]
            return [other.definition if is_taken else other.symbol]
    return []
