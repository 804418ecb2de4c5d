"""The JSON of `dimlearn discover`."""

import re
from dataclasses import asdict
from typing import Any

from ..base.notation import name_text, product_text
from .formulas import Formula, preferred
from .record import LawRecord
from .symbols import axes_of

FORMAT = 1


def describe(law: LawRecord) -> dict[str, Any]:
    formula = preferred(law.formulas)
    document = {
        "format": FORMAT,
        "inputs": [variable.name for variable in law.inputs],
        "output": law.output.name,
        "rows_used": law.rows_used,
        "output_scale": dict(law.scale.exponents),
        "scale_exact": law.scale.exact,
        "scale_interval": {name: list(ends) for name, ends in law.scale.interval.items()},
        "groups": [group.to_dict() for group in law.groups],
        "numbers": law.numbers and law.numbers.to_dict(),
        "verdict": law.verdict,
        "summary": law.summary,
        "alternatives": [rival.to_dict() for rival in law.rivals],
        "candidates": [each.to_dict() for each in law.candidates],
        "error": law.error and law.error.to_dict(),
        "series": law.series and law.series.to_dict(),
        "corrections": [correction.to_dict() for correction in law.corrections],
        "factors": {each.name: dict(each.factors) for each in law.model.categories},
        "unknown_constants": [each.to_dict() for each in law.unknown_constants],
        "offsets": {each.name: each.to_dict() for each in law.origins},
        "written": dict(law.scale.labels),
        "classes": law.classes and law.classes.to_dict(),
        "onset": law.onset and describe(law.onset),
        "r2": law.r2,
        "r2_of": law.r2_of,
        "formula": formula.text if formula else _open_form(law),
        "correlation": formula and _correlation(law, formula),
        "formulas": [each.to_dict() for each in law.formulas],
        "compared": [each.to_dict() for each in law.compared],
        "regimes": [asdict(regime) for regime in law.regimes],
        "needs": [asdict(need) for need in law.needs],
        "outliers": list(law.outliers),
        "warnings": [notice.to_dict() for notice in law.notices],
    }
    if law.scale.exact:
        del document["scale_interval"]
    return document


def _correlation(law: LawRecord, formula: Formula) -> str | None:
    """With a group that is none of the law's numbers written out, so that it needs no more."""
    own = {each.symbol: f"({each.definition})" for each in axes_of(law) if not each.parts}
    return re.sub(r"`[^`]*`|\w+", lambda m: own.get(m[0], m[0]), formula.correlation) or None


def _open_form(law: LawRecord) -> str | None:
    """Where no closed form is as accurate as the fitted curve, that curve is called f."""
    if law.verdict == "no_law":
        return None
    factors = [product_text(law.scale.written)] if law.scale.exponents else []
    factors.append(f"f({', '.join(product_text(group.written) for group in law.groups)})")
    factors += [f"factor({name_text(each.name)})" for each in law.model.categories]
    return f"{name_text(law.output_label)} = {' * '.join(factors)}"
