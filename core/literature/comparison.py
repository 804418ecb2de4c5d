"""A discovery with the correlations that the user gave, and the published ones that fit it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base.notice import Notice
from ..base.threads import one_thread
from ..errors import InputError
from ..formula.code_threshold import with_threshold
from ..formula.own import own_outputs
from ..formula.own_text import Symbols
from ..law.correlations import Correlation
from ..law.discovery import Discovery
from ..law.formulas import preferred
from .recognition import asked_for, recognised
from .scores import scored
from .typed import fitted, read_typed, with_constants

_FAILED = "formula_failed"


def with_comparisons(discovery: Discovery, *, strict: bool = False) -> Discovery:
    """With those of `law.settings.formula` and the published ones, in place of earlier ones.

    One that cannot be used gives a warning; or if `strict`, an InputError.
    """
    law, tried, notices = discovery.law, [], []
    if law.classes:
        return discovery
    with one_thread(), np.errstate(all="ignore"):
        for typed in read_typed(law.settings, discovery.sample):
            try:
                tried.append((asked_for if typed.entries else fitted)(discovery, typed))
            except InputError as error:
                if strict:
                    raise
                notices.append(Notice(_FAILED, f"Your formula was not fitted. {error}"))
        # A published one keeps the place in which it was asked for, and gives way to a typed one.
        typed_ones = [each for each in tried if each.formula]
        by_name = {t.correlation.name: t for t in (*tried, *recognised(discovery), *typed_ones)}
        ours = tuple(_ours(discovery)) if by_name else ()
        formulas = [each for each in law.formulas if each.kind != "own"]
        formulas += [each.formula for each in tried if each.formula]
        if law.threshold:
            whole, model = with_constants(law, discovery.whole or discovery.sample)
            formulas = [with_threshold(each, law, whole, model) for each in formulas]
    law = replace(
        law,
        formulas=tuple(formulas),
        compared=tuple(each.correlation for each in by_name.values()),
        ours=ours,
        notices=(*notices, *(each for each in law.notices if each.code != _FAILED)),
    )
    return replace(discovery, law=law, correlations={n: t.outputs for n, t in by_name.items()})


def _ours(discovery: Discovery) -> Iterator[Correlation]:
    """The figures of the fitted curve, and of the headline, which is what a paper would quote."""
    curve = scored(discovery, discovery.predicted, name="This work, fitted curve", text="")
    yield replace(curve, error=curve.law_error, verdict="as good")
    if headline := preferred(discovery.law.formulas):
        sample, model = with_constants(discovery.law, discovery.sample)
        fixed, rows = replace(headline, constants=()), np.arange(len(sample.y))
        with suppress(InputError):  # It is longer than a formula that may be typed.
            outputs = own_outputs(fixed.text, fixed, sample, model, Symbols(), rows, None)[0]
            yield scored(discovery, outputs, name="This work, formula", text=headline.shown)
