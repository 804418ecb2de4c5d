"""The search through the library of forms, from the simple to the long."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

import numpy as np

from .forms import Form, released
from .polishing import FormFit, balanced, polished
from .snapping import snapped
from .starts import Bank, constant, plain_pairs, power_times, with_factor, with_term
from .sums import logarithms_of_sums, plain_sums, raised_sums
from .target import EXACT, Target

# Each stage, with the price of a form that it is unlikely to better.
# `benchmarks.formulas --ablation` shows what each earns.
STAGES = {"sums": 3, "pairs": 5, "factors": 14, "terms": 18, "roots": 24, "logarithms": 28}

# Measured data has systematic errors, so more rows than this are no further evidence for a form.
_MOST_ROWS = 300
_SCORE = attrgetter("score")
# Of each stage's forms, at most so many are snapped.
_MOST_SNAPPED = 5


def search_forms(target: Target) -> list[FormFit]:
    """Forms fitted to some of the rows."""
    search = _Search(target.thinned(_MOST_ROWS))
    for stage, short_enough in STAGES.items() if target.groups and search.fits else ():
        if search.is_settled(short_enough):
            break
        search.keep(getattr(search, stage)())
    return search.fits


class _Search:
    """Each stage returns fitted forms. `fits` starts with a constant and a power law."""

    def __init__(self, target: Target) -> None:
        self.target, self.few = target, target.thinned(min(32 + 24 * target.groups, 112))
        self.goal = float(np.mean(target.levelled(target.curve_misses) ** 2))
        forms = [balanced((constant(target),), target), power_times(None, target)]
        self.fits = [snapped(fit, target) for fit in self._polish(forms)]

    @cached_property
    def bank(self) -> Bank:
        return Bank(self.few)

    def is_settled(self, short_enough: float) -> bool:
        """Whether the best form is exact, or as accurate as the curve and short enough."""
        best = min(self.fits, key=_SCORE)
        is_near = best.misfit <= 1.25 * self.goal
        return best.misfit < 100 * EXACT**2 or (is_near and best.price <= short_enough)

    def keep(self, fits: list[FormFit]) -> None:
        """Add the fits, the best of them with simple values where those will do."""
        for place, fit in enumerate(sorted(fits, key=_SCORE)):
            self.fits.append(snapped(fit, self.target) if place < _MOST_SNAPPED else fit)

    def sums(self) -> list[FormFit]:
        fits = self._polish(plain_sums(self.few, min(3 + self.target.groups, 7)))
        short = {len(fit.form): fit for fit in reversed(fits) if 1 < len(fit.form) <= 3}
        return fits + self._release(short.values())

    def pairs(self) -> list[FormFit]:
        return self._polish(plain_pairs(self.bank, 4))

    def factors(self) -> list[FormFit]:
        """A power law times one function."""
        fits = self._polish(with_factor(self.bank, 5))
        return fits + self._release(fits[:2])

    def terms(self) -> list[FormFit]:
        """One function: alone, beside a constant, and beside each power of the best sum so far."""
        sums = [fit for fit in self.fits if not any(term.factors for term in fit.form)]
        powers = released(min(sums, key=_SCORE).form, self.target.signs, zeros=True)
        # The grid is too coarse to choose well, so more functions are fitted beside a constant.
        starts = [((), 4), ((constant(self.target),), 9), *(((term,), 4) for term in powers[:3])]
        forms = (form for start, count in starts for form in with_term(start, self.bank, count))
        fits = self._polish(forms)
        return fits + self._release(fits[:1])

    def roots(self) -> list[FormFit]:
        """Reciprocals and roots of sums."""
        most = min(2 + self.target.groups, 4)
        forms = (form for power in (-1, -0.5, 0.5) for form in raised_sums(self.few, power, most))
        return self._polish(forms, steps=4)

    def logarithms(self) -> list[FormFit]:
        """Powers of the logarithm of a sum, as in the friction of rough pipes."""
        fits = self._polish(logarithms_of_sums(self.few))
        return fits + self._release(fits[:1])

    def _polish(self, forms: Iterable[Form], steps: int = 10) -> list[FormFit]:
        """Those of the forms that the rows can determine, fitted, best first."""
        most = max(1, self.target.rows // 3)
        fits = [polished(form, self.target, steps, most) for form in forms]
        return sorted((fit for fit in fits if fit.misfit < np.inf), key=_SCORE)

    def _release(self, fits: Iterable[FormFit]) -> list[FormFit]:
        """The forms with free exponents, where the simple ones were not enough."""
        signed = self.target.signs
        forms = (released(fit.form, signed, zeros=zeros) for fit in fits for zeros in (False, True))
        return self._polish(dict.fromkeys(forms), steps=16)
