"""Whether an analysis found a given law."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from ..algebra.spans import largest_angle
from ..base.arrays import Floats
from ..base.notation import product_text
from ..law.result import Law

OUTCOMES: Mapping[str, str] = MappingProxyType(
    {
        "found": "exact, and called clear",
        "doubted": "exact, but called ambiguous",
        "close": "an estimate within 3°",
        "missed": "missed, and said so",
        "wrong": "wrong, yet called clear",
    }
)
EXACT = ("found", "doubted")

# Degrees. The span of a typed law comes from numerical slopes; distinct simple spans lie
# much further apart than this.
SAME = 0.01
CLOSE = 3.0


def form_of(scale: Floats, groups: Floats) -> Floats:
    """(1 + groups, 1 + inputs) rows [1, scale] and [0, group].

    Their span is the same for every way of writing one law: it allows any basis of the groups,
    and any powers of them in the scale.
    """
    rows = np.vstack([scale, np.reshape(groups, (-1, len(scale)))])
    return np.column_stack([np.arange(len(rows)) == 0, rows])


def form_of_law(law: Law) -> Floats:
    return form_of(np.array(law.model.scale), np.array(law.model.groups))


def is_exact(law: Law) -> bool:
    return law.scale.exact and all(group.exact for group in law.groups)


def answer_text(law: Law) -> str:
    """Such as rho*U^2 × f(rho*U*d/mu)."""
    if law.verdict == "no_law":
        return "no law"
    groups = ", ".join(product_text(group.written) for group in law.groups)
    link = f"f({groups})" if groups else "constant"
    return f"{product_text(law.scale.written)} × {link}" if law.scale.exponents else link


def judged(law: Law, truth: Floats) -> dict[str, Any]:
    """A row of the table. `truth` is from `form_of`. The error is 90° where the count is wrong."""
    error = 90.0 if law.verdict == "no_law" else largest_angle(form_of_law(law), truth)
    if error < SAME and is_exact(law):
        outcome = "found" if law.verdict == "clear" else "doubted"
    elif law.verdict == "clear":
        outcome = "wrong"
    else:
        outcome = "close" if error < CLOSE and not is_exact(law) else "missed"
    return {
        "outcome": outcome,
        "verdict": law.verdict,
        "groups_found": len(law.groups),
        "error": round(error, 4),
        "r2": round(law.r2, 6),
        "answer": answer_text(law),
    }
