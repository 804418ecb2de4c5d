"""A discovery with the correlations that the user gave, and the published ones that fit it."""

from dataclasses import replace

import numpy as np

from ..base.notice import Notice
from ..base.threads import one_thread
from ..errors import InputError
from ..formula.code_threshold import with_threshold
from ..law.discovery import Discovery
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
        ours = scored(discovery, discovery.predicted, name="This work", text="")
        formulas = [each for each in law.formulas if each.kind != "own"]
        formulas += [each.formula for each in tried if each.formula]
        if law.threshold:
            whole, model = with_constants(law, discovery.whole or discovery.sample)
            formulas = [with_threshold(each, law, whole, model) for each in formulas]
    law = replace(
        law,
        formulas=tuple(formulas),
        compared=tuple(each.correlation for each in by_name.values()),
        ours=replace(ours, error=ours.law_error, verdict="as good") if by_name else None,
        notices=(*notices, *(each for each in law.notices if each.code != _FAILED)),
    )
    return replace(discovery, law=law, correlations={n: t.outputs for n, t in by_name.items()})
