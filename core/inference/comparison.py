"""The one rule by which laws are compared: which leads, and which are its rivals.

The leading law is the simplest that transfers as well as any other. To displace it, a law needs
evidence that pays for its price, and a lower error on unseen series.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from . import rules
from .evidence import AKAIKE
from .fit import LinkFit
from .transfer import Gain, gain

_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Standing:
    """What a law is judged by.

    fit: with whatever exponents were estimated still free. price: of its exact exponents.
    estimates: how many of its two parts, the groups and the scale, are not exact.
    ordinary: its exponents are small enough that a slight misfit is forgiven.
    constants: how many unknown constants it needs.
    """

    fit: LinkFit
    price: float
    estimates: int = 0
    ordinary: bool = True
    constants: int = 0

    @property
    def kind(self) -> tuple[int, int]:
        """Fewer groups are simpler than more, and then exact exponents than estimates."""
        return self.fit.groups, self.estimates

    @property
    def misfit(self) -> float:
        """−2 log evidence."""
        return self.fit.misfit

    @property
    def score(self) -> float:
        return self.misfit + self.price

    def gain_over(self, other: "Standing") -> Gain:
        return gain(other.fit.transferring.transfer, self.fit.transferring.transfer)

    def may_gain_over(self, other: "Standing") -> bool:
        """Without evidence, a law is tried with other links only if its own shows promise."""
        return gain(other.fit.transfer, self.fit.transfer).size > rules.PRACTICAL_GAIN / 2


def displaces(new: Standing, old: Standing) -> bool:
    """Whether `new` takes the lead from `old`, which is of the same kind or a simpler one."""
    richer, in_series = new.kind > old.kind, bool(new.fit.response.held)
    dearer = new.kind == old.kind and new.price > old.price
    if dearer and in_series and gain(new.fit.transfer, old.fit.transfer).convincing:
        return False  # It would need to transfer better, so its evidence is not worked out.
    # A price that only breaks a tie must not yield to the luck of a fit.
    luck = AKAIKE * (dearer and new.price < old.price + 1)
    likelier, evidence = new.score < old.score - luck, old.misfit - new.misfit
    assumes = new.constants > old.constants
    if assumes and not _needs_constant(new, old):
        return False
    if richer and in_series and _explains_offsets(new, old):
        return True
    if not (likelier and (not richer or evidence > rules.EVIDENCE * bool(old.fit.groups))):
        # What differs only between a few series is hardly told from their offsets by evidence. It
        # shows when a series that was left out is predicted.
        if not in_series or (richer and not likelier and evidence < 0):
            return False
        if not (likelier or new.may_gain_over(old)):
            return False
        transfer = new.gain_over(old)
        return transfer.decisive or (likelier and transfer.practical and transfer.strong)
    # A curve is no more than a power law with odd exponents, nor two groups than an estimate.
    if (
        new.price <= old.price
        and not assumes
        and (not richer or not old.fit.groups or old.estimates)
    ):
        return not (in_series and old.gain_over(new).convincing)
    if not (assumes or (old.ordinary and (richer or new.price > old.price + rules.LIKE_PRICE))):
        return not in_series or new.gain_over(old).significant
    transfer = new.gain_over(old)
    if new.estimates > old.estimates:  # Free exponents can always follow a systematic error.
        within = np.log(old.fit.unbounded.error / new.fit.unbounded.error) / 2
        return transfer.decisive or (transfer.practical and within > 4 * rules.PRACTICAL_GAIN)
    # An effect within the ordinary errors may be one of them, however strong its evidence.
    credit = evidence / rules.EVIDENCE_PER_ERROR * (not in_series or _beyond_ordinary(new, old))
    return transfer.practical and transfer.t + credit > rules.UNSUPPORTED_ERRORS


def leading(items: Sequence[_Item], standing: Callable[[_Item], Standing]) -> _Item:
    """From the simplest upwards, each law takes the lead if it displaces the one that has it."""

    def simplicity(item: _Item) -> tuple[object, ...]:
        own = standing(item)
        return own.kind, round(own.price, 6), round(own.fit.score, 3)

    leader, *others = sorted(items, key=simplicity)
    for item in others:
        if displaces(standing(item), standing(leader)):
            leader = item
    return leader


def is_rival(other: Standing, leader: Standing, *, model_holds: bool = True) -> bool:
    """Whether the data leaves `other` standing beside the leading law.

    Evidence assumes the model of the errors. Where that does not hold, because something unrecorded
    differs between the series, only transfer can rule out a law of like simplicity.
    """
    close = other.score < leader.score + rules.RIVAL_ODDS
    like = other.price < leader.price + rules.LIKE_PRICE
    untold = abs(other.misfit - leader.misfit) < rules.RIVAL_ODDS / 2
    if other.kind > leader.kind or not like:
        # A richer law can always fit as well. It must do better.
        if not (close or (other.fit.response.held and other.may_gain_over(leader))):
            return False
        transfer = other.gain_over(leader)
        return transfer.practical and (close or transfer.strong)
    if close or (untold and other.kind == leader.kind):
        transfer = leader.gain_over(other)
        # Much more evidence with a worse transfer is the mark of a correction, not of a rival.
        return not (transfer.practical and (transfer.strong or _far_likelier(other, leader)))
    if not other.fit.response.held:
        return False
    if not model_holds and other.kind == leader.kind:
        transfer = other.gain_over(leader)
        return transfer.size > -3 * rules.PRACTICAL_GAIN and transfer.t > -rules.DECISIVE_ERRORS
    if not other.may_gain_over(leader):
        return False
    transfer = other.gain_over(leader)
    return transfer.practical and transfer.strong


def _far_likelier(one: Standing, other: Standing) -> bool:
    return one.misfit < other.misfit - rules.EVIDENCE_PER_ERROR


def _beyond_ordinary(new: Standing, old: Standing) -> bool:
    fall = old.fit.transferring.transfer.typical - new.fit.transferring.transfer.typical
    return fall > old.fit.ordinary_error


def _explains_offsets(new: Standing, old: Standing) -> bool:
    """Plainer exponents that are as likely, and take away most of what the series shared.

    The error on unseen series cannot show this where the first and the last are extrapolated.
    """
    if (
        new.price > old.price
        or new.constants > old.constants
        or new.score > old.score + rules.RIVAL_ODDS / 2
    ):
        return False
    before, after = (np.mean(each.fit.unbounded.posterior.shared**2) for each in (old, new))
    return bool(before > max(rules.EXCESS_OFFSET**2 * after, old.fit.ordinary_error))


def _needs_constant(new: Standing, old: Standing) -> bool:
    """A further unknown constant must explain more than an ordinary error.

    Among a few series, some product of plain numbers always fits, so the evidence must be great.
    """
    if old.fit.transferring.transfer.typical < old.fit.ordinary_error:
        return False
    return not new.fit.response.held or _far_likelier(new, old)
