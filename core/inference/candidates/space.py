"""One way to take the variables, in which laws are looked for."""

from dataclasses import dataclass
from functools import cached_property

from ...algebra.basis import Basis
from ...base.difference import OUTPUT
from ...base.progress import Progress
from ...filtering import filter_groups
from ...search.ensembles import Ensembles
from ...search.result import Ensemble
from ...search.whitening import SEARCH_ROWS, WhitenedData, whiten
from ...settings import Settings
from .. import rules
from ..model.design import Design
from ..model.response import Response, first_response
from .prices import Prices

# The rows of a series share their errors, so more than these cost time and tell little.
_ROWS_IN_SERIES = 1000


@dataclass(frozen=True, eq=False)
class Space:
    """The basis is closed or lifted, and its sample says which origins and signs are taken.

    All the spaces of one table fit the same rows, so their scores can be compared.
    """

    basis: Basis
    design: Design
    settings: Settings
    progress: Progress

    @cached_property
    def data(self) -> WhitenedData:
        rows = _ROWS_IN_SERIES if self.design.factors else SEARCH_ROWS
        return whiten(self.basis, self.settings, self.design.series, rows)

    @cached_property
    def response(self) -> Response:
        """The output under the first rule for the noise that is tried."""
        return first_response(self.data, self.design.take(self.data.positions))

    @cached_property
    def prices(self) -> Prices:
        return Prices(self.data, self.settings.numbers)

    @cached_property
    def ensembles(self) -> Ensembles:
        filtering = filter_groups(self.basis, seed=self.settings.seed) if self.basis.size else None
        return Ensembles(self.data, self.settings, filtering, self.progress)

    def ensemble_for(self, groups: int) -> Ensemble | None:
        """The one to show beside a law. With only one span it has nothing to find, but is shown."""
        if groups == self.data.size > 1:
            self.ensembles.trained(groups)
        return self.ensembles.nearest(groups)

    @property
    def price(self) -> float:
        """That of the output's fitted origin, of a sign kept in a group, and of a difference.

        A difference of temperatures is as likely as the temperatures themselves.
        """
        sample, price = self.basis.sample, 0.0
        for part in sample.differences:
            if (part.place == OUTPUT and part.unknown) or part.side == "signed":
                price += rules.TERM_PRICE
            if part.base is not None and not sample.inputs[part.base].dimension.is_temperature:
                price += rules.DIFFERENCE_PRICE
        return price
