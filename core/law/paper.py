"""LaTeX for a paper: the law with its intervals and ranges, the comparison, and the methods."""

import re

from .. import __version__
from ..base.notation import listed, name_latex, number_text
from .comparison import comparison_caption, comparison_notes, comparison_rows
from .display import sketch, verdict_sentence
from .equations import law_latex
from .formulas import preferred
from .record import LawRecord
from .rotation import in_revolutions
from .symbols import defined, symbol_latex

_CITATION = "Z. Gan and X. Xie, A Tutorial on Dimensionless Learning, arXiv:2512.15760, 2025"
_SIGNS = {"≤": r"$\le$", "≥": r"$\ge$", "%": r"\%", "Π": r"$\Pi$", "<": "$<$", ">": "$>$"}


def paper_latex(law: LawRecord) -> str:
    """Text to paste into a paper, and to edit there. It needs amsmath."""
    if law.verdict == "no_law":
        return law_latex(law)
    return "\n".join(filter(None, [law_latex(law), _validity(law), _table(law), _methods(law)]))


def _validity(law: LawRecord) -> str:
    """The ranges of the numbers, the intervals of the constants, and what else the law needs."""
    ranges = [
        rf"{_prose(number_text(each.range[0]))}~$\le {symbol_latex(each, law)} \le$~"
        + _prose(number_text(each.range[1]))
        for each in defined(law)
        if each.range
    ]
    sentences = [f"The data cover {listed(ranges)}."] if ranges else []
    for formula in filter(None, (preferred(law.formulas), sketch(law))):
        if formula.constants:
            intervals = (f"{each.name} {each.interval_text}" for each in formula.constants)
            words = _prose(f"the 95 % intervals are: {'; '.join(intervals)}.")
            sentences.append(f"In ${formula.shown_latex}$, {words}")
    if law.error and law.error.kind == "relative" and law.model.link.logarithmic:
        reach = law.error.text(law.model.scatter.reach * law.model.scatter.relative, "")
        sentences.append(
            _prose(f"95 % of new rows are expected within {reach} of the fitted curve.")
        )
    turning = in_revolutions((*law.inputs, law.output))
    sentences += [f"${name_latex(name)}$ is in revolutions per second." for name in turning]
    sentences += [_prose(n.message) for n in law.notices if n.code == "zeros_below_threshold"]
    return "".join(f"{each}\n" for each in sentences)


def _table(law: LawRecord) -> str:
    if not law.compared:
        return ""
    heading, *rows = (" & ".join(map(_prose, row)) + r" \\" for row in comparison_rows(law))
    return "\n".join([
        r"\begin{table}", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{_prose(comparison_caption(law))}}}",
        r"\begin{tabular}{p{0.2\linewidth}p{0.2\linewidth}rrrrrrl}",
        r"\hline", heading, r"\hline", *rows, r"\hline", r"\end{tabular}",
        r"\par\smallskip\raggedright", "\\par\n".join(map(_prose, comparison_notes(law))),
        r"\end{table}", "",
    ])  # fmt: skip


def _methods(law: LawRecord) -> str:
    data = f"{law.rows_used:,} rows" + (f" in {law.series.text}" if law.series else "")
    aside = f" Of these, {len(law.outliers):,} were set aside as outliers." if law.outliers else ""
    text = (
        f"The dimensionless groups and their relation were found with dimlearn {__version__} (seed "
        f"{law.settings.seed}), which builds on dimensionless learning ({_CITATION}). The data were "
        f"{data}, with {len(law.inputs)} inputs.{aside} Candidate laws were compared by their "
        f"simplicity and by their error on {'series' if law.series else 'rows'} left out of the "
        f"fit. {verdict_sentence(law)}"
    )
    return f"% Methods\n{_prose(text)}\n"


def _prose(text: str) -> str:
    """For text mode, with powers of ten typeset. No character acts as markup."""

    def written(match: re.Match[str]) -> str:
        if match[1]:
            factor = "" if match[1] == "1" else rf"{match[1]}\times"
            return f"${factor}10^{{{int(match[2])}}}$"
        symbol = name_latex(match[0]).removeprefix("(").removesuffix(")")
        return _SIGNS.get(match[0], f"${symbol}$")

    plain = r"A-Za-z0-9À-ÖØ-öø-ÿ .,;:()/=+\-–"
    return re.sub(rf"\b(\d[.\d]*)e([-+]?\d+)|[^{plain}]", written, text).replace(r" \%", r"~\%")
