"""A law's verdict in words: what is settled, then what is open, then its error."""

from collections.abc import Sequence

import numpy as np

from ..base.notation import listed, product_text
from .classes import share_text
from .numbers import Number
from .parts import accuracy_text
from .record import LawRecord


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
        sentences = [_statement(law, ours)]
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


def _further(ours: Sequence[Number], theirs: Sequence[Number]) -> list[str]:
    """The first of their numbers that is no product of ours, in a list of its own."""
    for other in theirs:
        names = list({name for each in (*ours, other) for name in each.exponents})
        rows = [[each.exponents.get(name, 0) for name in names] for each in (*ours, other)]
        if np.linalg.matrix_rank(rows, tol=1e-6) > len(ours):
            is_taken = other.symbol in [each.symbol for each in ours]
            return [other.definition if is_taken else other.symbol]
    return []
