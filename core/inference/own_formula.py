"""A discovery with the user's own form among its formulas."""

from dataclasses import replace

import numpy as np

from ..base.notice import Notice
from ..base.threads import one_thread
from ..errors import InputError
from ..formula.own import fit_own
from ..formula.own_text import Symbols
from ..formula.target import without_factors
from ..law.discovery import Discovery
from ..law.symbols import with_symbols
from ..search.whitening import SEARCH_ROWS
from .describe.closing import Closed, with_constant_inputs

_FAILED = "formula_failed"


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
        output = law.numbers.output if law.numbers else None
        symbols = Symbols(output, with_symbols(law), law.origins)
        sample, model = with_constant_inputs(sample, closed)
        with one_thread():
            formulas += (fit_own(settings.formula, sample, model, series, symbols),)
    notices = tuple(each for each in law.notices if each.code != _FAILED)
    law = replace(law, formulas=formulas, settings=settings, notices=notices)
    return replace(discovery, law=law)


def with_usable_formula(discovery: Discovery, text: str | None) -> Discovery:
    """The same, but a form that cannot be fitted gives a warning, and leaves the law as it is."""
    try:
        return with_own_formula(discovery, text)
    except InputError as error:
        notice = Notice(_FAILED, f"Your formula was not fitted. {error}")
        law = replace(discovery.law, notices=(notice, *discovery.law.notices))
        return replace(discovery, law=law)
