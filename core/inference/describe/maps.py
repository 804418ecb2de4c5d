"""Scoring a map on rows and series that its fit did not see."""

import numpy as np
from scipy.special import softmax

from ...base.arrays import Floats, Integers, frozen
from ...law.classes import Classes
from ...law.model import Model
from ...law.parts import Error
from ...search.whitening import WhitenedData
from ..candidates.candidate import Candidate
from ..model.fit import refine
from ..model.points import map_of
from .export import constant_classes, model_of
from .validation import Validation, skill

_FOLDS, _SERIES_FOLDS = 5, 8
_CHUNK = 50_000


def validate_classes(data: WhitenedData, answer: Candidate | None) -> Validation:
    """Without an `answer`, it is the score of always guessing the commonest class."""
    whole, series = data.whole, None
    chances: Floats
    if answer is None:
        shares = np.bincount(whole.y.astype(int)) / len(whole.y)
        model = constant_classes(shares, len(whole.inputs))
        chances = np.tile(shares[:, None], len(data.z))
    else:
        model, chances = model_of(data, answer), _crossed(answer, data.replicates % _FOLDS)
        wrong = (
            np.mean(_crossed(answer, each.codes % _SERIES_FOLDS).argmax(axis=0) != data.sample.y)
            for each in answer.fit.transfer.factors
        )
        series = max(map(float, wrong), default=None)
    predicted = _predicted(model, data)
    predicted[data.positions] = chances.argmax(axis=0)
    scored = np.delete(np.arange(len(whole.y)), data.copies)
    pairs = (whole.y[scored] * data.classes + predicted[scored]).astype(int)
    confusion = np.bincount(pairs, minlength=data.classes**2).reshape(data.classes, -1)
    classes = Classes(
        whole.output.classes,
        tuple(map(tuple, confusion.tolist())),
        None if series is None else 1 - series,
    )
    r2 = skill(np.sum(chances * data.members, axis=0), data.sample.y)
    outlying = frozen(np.zeros(len(whole.y), dtype=bool))
    error = Error("share", 1 - classes.accuracy, series)
    return Validation(model, frozen(predicted), outlying, r2, r2, error, classes)


def _crossed(answer: Candidate, folds: Integers) -> Floats:
    """(classes, rows) probabilities by the map fitted to the other folds."""
    response, free = answer.fit.response, not all(answer.exact)
    chances = np.zeros((response.classes, response.rows))
    for fold in np.unique(folds):
        seen, unseen = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
        model = answer.fit.model
        if len(seen):
            model = refine(response.take(seen), model, fit_span=free, fit_scale=False).model
        chances[:, unseen] = softmax(map_of(response.take(unseen), model).logits, axis=0)
    return chances


def _predicted(model: Model, data: WhitenedData) -> Floats:
    rows = np.arange(len(data.whole.y))
    parts = np.array_split(rows, 1 + len(rows) // _CHUNK)
    return np.concatenate([model.predict(data.whole.take(part).logs()) for part in parts])
