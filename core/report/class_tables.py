"""An outcome's details as plain text, the same in the app, the terminal and the report."""

import pandas as pd

from ..law.classes import Boundary, Classes, share_text
from ..law.record import LawRecord
from ..law.symbols import boundaries_of

_PAIRS_NAMED = 3


def boundary_text(boundary: Boundary) -> str:
    """Such as "splash above We = 57.7 (55 to 61), deposit below"."""
    return f"{boundary.above} above {boundary.place}, {boundary.below} below"


def boundary_table(law: LawRecord) -> pd.DataFrame:
    rows = [(each.below, each.place, each.above) for each in boundaries_of(law)]
    return pd.DataFrame(rows, columns=["Below", "Boundary (95 % interval)", "Above"])


def confusion_table(classes: Classes) -> pd.DataFrame:
    rows = [
        (name, f"{sum(row):,}", share_text(row[i] / max(sum(row), 1)), _mistaken(classes, i))
        for i, (name, row) in enumerate(zip(classes.names, classes.confusion, strict=True))
    ]
    return pd.DataFrame(rows, columns=["Class", "Rows", "Right", "Taken for"])


def _mistaken(classes: Classes, place: int) -> str:
    pairs = zip(classes.confusion[place], classes.names, strict=True)
    others = sorted((-n, name) for n, name in pairs if n and name != classes.names[place])
    return ", ".join(f"{name} ({-count:,})" for count, name in others)


def accuracy_sentence(classes: Classes) -> str:
    text = f"Right for {share_text(classes.accuracy)} of unseen rows"
    if classes.series_accuracy is not None:
        text += f", and for {share_text(classes.series_accuracy)} in unseen series"
    text += f". Always guessing the commonest class is right for {share_text(classes.commonest)}."
    counts, names = classes.confusion, classes.names
    pairs = sorted(
        (-counts[i][j] - counts[j][i], names[j], names[i])
        for i in range(len(names))
        for j in range(i)
    )
    worst = [f"{one} with {other} ({-n:,})" for n, one, other in pairs[:_PAIRS_NAMED] if n]
    return text + f" Most often confused: {', '.join(worst)}." * bool(worst and names[2:])
