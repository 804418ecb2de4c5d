"""The search through the library of forms, from the simple to the long."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

import numpy as np

from .bank import TERMS, Bank
from .forms import Form, free_count, released
from .polishing import FormFit, balanced, polished
from .products import constant, plain_pairs, power_times, thresholds, with_factor
from .snapping import snapped
from .sums import Sums
from .target import EXACT, MOST_EVIDENCE, Target

# Each stage, with the price of a form that it is unlikely to better.
# `benchmarks.formulas --ablation` shows what each earns.
STAGES = {"sums": 3, "pairs": 5, "thresholds": 14, "factors": 14, "roots": 24, "terms": 30}

_SCORE = attrgetter("score")
# Of each stage's forms, at most so many are snapped.
_MOST_SNAPPED = 3


def search_forms(target: Target) -> list[FormFit]:
    """Forms fitted to at most MOST_EVIDENCE rows."""
    search = _Search(target.thinned(MOST_EVIDENCE))
    for stage, short_enough in STAGES.items() if target.groups else ():
        if search.is_settled(short_enough):
            break
        search.keep(getattr(search, stage)())
    return search.fits


class _Search:
    """Each stage returns fitted forms. `fits` starts with a constant and a power law."""

    def __init__(self, target: Target) -> None:
        self.target, self.few = target, target.thinned(min(32 + 24 * target.groups, 112))
        self.goal = float(np.mean(target.levelled(np.nan_to_num(target.curve_misses)) ** 2))
        forms = [balanced((constant(target),), target)]
        if target.groups and target.one_signed():
            forms.append(power_times((), target))
        self.fits = [snapped(fit, target) for fit in self._polish(forms)]

    @cached_property
    def dictionary(self) -> Sums:
        return Sums(self.few)

    @cached_property
    def bank(self) -> Bank:
        return Bank(self.few)

    def is_settled(self, short_enough: float) -> bool:
        """Whether the best form is exact, or as accurate as the curve and short enough."""
        best = min(self.fits, key=_SCORE, default=None)
        if best is None:
            return False
        is_near = best.misfit <= 1.25 * self.goal
        return best.misfit < 100 * EXACT**2 or (is_near and best.price <= short_enough)

    def keep(self, fits: list[FormFit]) -> None:
        """Add the fits, snapping those that could then be the best of all."""
        snaps = 0
        for fit in sorted(fits, key=_SCORE):
            best = min((kept.score for kept in self.fits), default=np.inf)
            if snaps < _MOST_SNAPPED and fit.score - 5 * free_count(fit.form) < best:
                fit, snaps = snapped(fit, self.target), snaps + 1
            self.fits.append(fit)

    def sums(self) -> list[FormFit]:
        fits = self._polish(self.dictionary.plain(min(3 + self.target.groups, 7)))
        short = {len(fit.form): fit for fit in reversed(fits) if 1 < len(fit.form) <= 3}
        return fits + self._release(short.values())

    def pairs(self) -> list[FormFit]:
        return self._polish(plain_pairs(self.bank, 4))

    def thresholds(self) -> list[FormFit]:
        return self._polish(thresholds(self.target))

    def factors(self) -> list[FormFit]:
        """A power law times one function, and the best of those times another."""
        fits = self._polish(with_factor((), self.bank, 3))
        if fits and self.target.groups > 1:
            fits += self._polish(with_factor(fits[0].form[0].factors, self.bank, 1))
        return fits + self._release(sorted(fits, key=_SCORE)[:2])

    def terms(self) -> list[FormFit]:
        """Sums with functions among their terms."""
        forms = [*self.dictionary.plain(3, self.bank, *range(TERMS))]
        for entry in range(TERMS):  # The grid is too coarse to choose between the functions.
            forms += [*self.dictionary.plain(2, self.bank, entry)][2:3]
        fits = self._polish(form for form in forms if any(term.factors for term in form))
        return fits + self._release(fits[:2])

    def roots(self) -> list[FormFit]:
        """Reciprocals and roots of sums."""
        most = min(2 + self.target.groups, 4)
        forms = (form for power in (-1, -0.5, 0.5) for form in self.dictionary.raised(power, most))
        return self._polish(forms, steps=4)

    def _polish(self, forms: Iterable[Form], steps: int = 10) -> list[FormFit]:
        """Those of the forms that the rows can determine, fitted, best first."""
        most = max(1, self.target.rows // 3)
        fits = [polished(form, self.target, steps) for form in forms if free_count(form) <= most]
        return sorted((fit for fit in fits if fit.misfit < np.inf), key=_SCORE)

    def _release(self, fits: Iterable[FormFit]) -> list[FormFit]:
        """The forms with free exponents, where the simple ones were not enough."""
        forms = [
            released(fit.form, self.target.signs, zeros=zeros)
            for fit in fits
            if fit.misfit > 100 * EXACT**2
            for zeros in (False, True)
        ]
        return self._polish(dict.fromkeys(forms), steps=16)
