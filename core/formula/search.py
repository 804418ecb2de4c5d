"""The search through the library of forms, from the simple to the long."""

from collections.abc import Iterable
from operator import attrgetter, itemgetter

import numpy as np

from .bank import Bank
from .forms import Form, Term, free_count, monomial, released
from .growing import (
    Proposal,
    condensed,
    constant,
    power_times,
    products,
    with_term,
    without,
)
from .nested import logarithms_of_sums, thresholds
from .plain import plain_products
from .polishing import FormFit, balanced, polished
from .snapping import pruned, snapped
from .sums import Sums
from .target import EXACT, MOST_EVIDENCE, Target

_SCORE = attrgetter("score")


def search_forms(target: Target, goal: float) -> list[FormFit]:
    """Forms fitted to at most MOST_EVIDENCE rows. `goal` is the misfit of the link."""
    search = _Search(target.thinned(MOST_EVIDENCE), goal)
    search.powers()
    # Each stage, after the length of a form that it is unlikely to better.
    stages = (
        (3, search.sums),
        (5, search.plain),
        (14, search.with_thresholds),
        (14, search.factors),
        (24, search.raised_sums),
        (28, search.nested),
        (30, search.chains),
    )
    for short_enough, stage in stages if target.groups else ():
        if search.is_settled(short_enough):
            break
        stage()
    return search.fits


class _Search:
    """Each stage adds to `fits`, and leaves what the later stages start from."""

    dictionary: Sums
    best_sum: Form
    bank: Bank
    products: list[FormFit]
    offsets: list[FormFit]

    def __init__(self, target: Target, goal: float) -> None:
        self.target, self.goal = target, goal
        self.fits: list[FormFit] = []

    def is_settled(self, short_enough: float) -> bool:
        best = min(self.fits, key=_SCORE, default=None)
        if best is None:
            return False
        is_near = best.misfit <= 1.25 * self.goal
        return best.misfit < 100 * EXACT**2 or (is_near and best.length <= short_enough)

    def powers(self) -> None:
        forms = [balanced((constant(self.target),), self.target)]
        if self.target.groups and self.target.one_signed():
            forms.append(power_times((), self.target))
        self.fits += [snapped(fit, self.target) for fit in self._polish(forms)]

    def sums(self) -> None:
        self.dictionary = Sums(self.target)
        fits = self._polish(self.dictionary.plain(min(4 + self.target.groups, 9)))
        self.best_sum = fits[0].form if fits else ()
        short = {len(fit.form): fit for fit in reversed(fits) if 1 < len(fit.form) <= 3}
        self._keep(fits + self._release(short.values()))

    def factors(self) -> None:
        target, one = self.target, constant(self.target)
        largest = target.design[1:].max(axis=1)
        self.bank = Bank(target.thinned(min(16 + 24 * target.groups, 112)))
        self.products = self._fit(products((), self.bank, 4), 5)
        proposals = list(with_term((one,), one, self.bank, 2))
        if 1 < target.groups <= 3:
            plane = (
                one,
                *(Term(monomial(axis, -axis @ largest)) for axis in np.eye(target.groups)),
            )
            proposals += with_term(plane, one, self.bank, 2)
            proposals += condensed(self.best_sum, self.bank)
        if not self.products:
            axes = np.vstack([np.eye(target.groups), -np.eye(target.groups)])
            carriers = [one] + [Term(monomial(axis)) for axis in axes if target.groups == 1]
            alone = (p for carrier in carriers for p in with_term((), carrier, self.bank, 2))
            self.products = self._fit(alone, 2)
        self.offsets = self._fit(proposals, 3)
        self._keep(self.products + self.offsets)
        if 1 < target.groups <= 3 and target.one_signed() and not self.is_settled(24):
            # Whatever the basis of the groups, a free power law can follow a product of them.
            beside_a_power = with_term(power_times((), target), one, self.bank, 6)
            fits = self._polish((form for _, form in beside_a_power), steps=16)
            self.offsets = sorted(self.offsets + fits, key=_SCORE)
            self._keep(fits)
        if not self.is_settled(24):
            self._keep(self._release(self.products[:2] + self.offsets[:1]))

    def plain(self) -> None:
        self._keep(self._polish(plain_products(self.target.thinned(100))))

    def with_thresholds(self) -> None:
        self._keep(self._polish(thresholds(self.target)))

    def nested(self) -> None:
        fits = self._polish(logarithms_of_sums(self.bank.target))
        if fits and self._is_promising(fits[0]):
            fits += self._release(fits[:1])
        self._keep(fits)

    def raised_sums(self) -> None:
        most = min(2 + self.target.groups, 4)
        forms = [form for power in (-1, -0.5, 0.5) for form in self.dictionary.raised(power, most)]
        self._keep(self._polish(forms, steps=3))
        self._keep(self._polish(self.dictionary.resonances()))

    def chains(self) -> None:
        """Grow the best product and the best sum, a factor or a term at a time."""
        short_sums = [fit for fit in self.fits if len(fit.form) == 2 and not fit.form[1].factors]
        starts = self.products[:1] + self.offsets[:1]
        if self.target.groups <= 2:
            starts += sorted(short_sums, key=_SCORE)[:1]
        for fit in sorted(starts, key=_SCORE):
            if self.is_settled(18 + 12 * self.target.groups):
                break
            grown = self._chain(fit)
            self._keep(grown)
            if grown and self._is_promising(grown[-1]) and not self.is_settled(np.inf):
                self._keep(self._release(grown[-1:]))

    def _is_promising(self, fit: FormFit) -> bool:
        return fit.misfit < 3 * min(kept.misfit for kept in self.fits)

    def _chain(self, fit: FormFit) -> list[FormFit]:
        grown: list[FormFit] = []
        for _ in range(min(self.target.groups + 1, 7)):
            longer = self._fit(self._longer(fit.form), 2)
            if not longer or longer[0].score > fit.score + 8:
                break
            grown.append(fit := pruned(longer[0], self.target))
            is_noise = 0.8 * self.goal < fit.misfit < 1.05 * self.goal
            if is_noise or fit.misfit <= 100 * EXACT**2:
                break
        return grown

    def _longer(self, form: Form) -> Iterable[Proposal]:
        if len(form) == 1 and (found := list(products(form[0].factors, self.bank, 2))):
            return found
        found = list(with_term(form, constant(self.target), self.bank, 2))
        for index in range(len(form)) if self.target.groups <= 2 else ():
            if len(form) == 1 or form[index].factors or any(form[index].monomial.values[1:]):
                found += with_term(without(form, index), form[index], self.bank, 1)
        return found

    def _fit(self, proposals: Iterable[Proposal], count: int) -> list[FormFit]:
        return self._polish(form for _, form in sorted(proposals, key=itemgetter(0))[:count])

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

    def _keep(self, fits: list[FormFit]) -> None:
        """Add the fits, snapping those that could then be the best of all."""
        snaps = 0
        for fit in sorted(fits, key=_SCORE):
            best = min((kept.score for kept in self.fits), default=np.inf)
            if snaps < 3 and fit.score - 5 * free_count(fit.form) < best:
                self.fits.append(snapped(pruned(fit, self.target), self.target))
                snaps += 1
            else:
                self.fits.append(fit)
