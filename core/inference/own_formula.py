"""A discovery with the user's own form among its formulas."""

from dataclasses import replace

import numpy as np

from ..base.threads import one_thread
from ..formula.own import fit_own
from ..formula.target import without_factors
from ..law.discovery import Discovery
from ..search.whitening import SEARCH_ROWS
from .describe.closing import Closed, with_constant_inputs


def with_own_formula(discovery: Discovery, text: str | None) -> Discovery:
    """It takes the place of an earlier one. With no text, there is none."""
    law = discovery.law
    formulas = tuple(each for each in law.formulas if each.kind != "own")
    settings = replace(law.settings, formula=text)
    if settings.formula:
        kept = np.flatnonzero(~discovery.outlying)
        kept = kept[discovery.sample.take(kept).draw(SEARCH_ROWS)]
        sample = without_factors(discovery.sample.take(kept), law.model)
        closed = Closed(law.groups, law.scale, law.model, law.unknown_constants)
        series = None if discovery.series is None else discovery.series[kept]
        with one_thread():
            formulas += (fit_own(settings.formula, *with_constant_inputs(sample, closed), series),)
    return replace(discovery, law=replace(law, formulas=formulas, settings=settings))
