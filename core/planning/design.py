"""The runs that leave the least expected error over a region (Bayesian I-optimal design).

The truth is taken as the law plus a sum of terms of unknown sizes: a change of its exponents, of
its curve, a dependence on further groups, and a step towards each rival. How well the runs fix
those sizes does not depend on their results, so it can be worked out beforehand.
"""

import numpy as np

from ..algebra.lattice import dimension_matrix, kernel
from ..base.arrays import Flags, Floats
from ..law.result import Law

# The prior size of each kind of term, in standard deviations of a measurement. They were set on
# the computed tables of `benchmarks/experiments.py`, with other seeds than it reports.
_LEVEL, _CURVE, _EXPONENTS, _FURTHER, _RIVAL = 100.0, 30.0, 20.0, 15.0, 3.0
# The fit is robust, so a run tells no more against a rival that misses it by more than this.
_WIDEST_GAP = 6.0
# Without noise any run would settle everything, so a plan assumes at least this relative scatter.
_LEAST_SCATTER = 1e-3
# Runs count as the same if no input differs by more than this share of its range.
_NEAR = 0.03
_NEURONS, _CASES = 60, 300


def choose_runs(law: Law, done: Floats, offered: Floats, region: Flags, count: int) -> list[int]:
    """Places among the `offered` runs: each in turn cuts the mean variance over `region` most.

    done, offered: (runs, inputs) log inputs. region: (offered,) true for an even sample of it.
    A run is repeated, even nearly, only when there is no other left.
    """
    terms = _terms(law, np.vstack([done, offered]), offered[region])
    known, terms = np.split(terms, [len(done)])
    covariance = np.linalg.inv(np.eye(terms.shape[1]) + known.T @ known)
    # (offered, region) the covariance between a run's result and the truth at each case.
    cases = terms[region][:_CASES]
    shared = terms @ covariance @ cases.T
    variances = 1 + np.sum(terms @ covariance * terms, axis=1)
    taken, chosen = np.zeros(len(terms)), []
    for _ in range(count):
        gains = np.einsum("ij,ij->i", shared, shared) / variances
        chosen.append(best := int(np.where(taken == taken.min(), gains, -1).argmax()))
        taken += np.all(np.abs(offered - offered[best]) <= _NEAR * np.ptp(offered, axis=0), axis=1)
        pull = covariance @ terms[best] / np.sqrt(variances[best])
        covariance -= np.outer(pull, pull)
        shared -= np.outer(terms @ pull, cases @ pull)
        variances -= (terms @ pull) ** 2
    return chosen


def rival_gaps(law: Law, logs: Floats) -> Floats:
    """(runs, rivals) how far each rival lies from the law, in standard deviations of a run."""
    model, gaps = law.model, np.zeros((len(logs), len(law.rivals)))
    for place, rival in enumerate(each.model for each in law.rivals):
        if law.classes:
            ours, theirs = (m.link.probabilities(m.log_groups(logs)) for m in (model, rival))
            gaps[:, place] = np.sqrt(np.sum((theirs - ours) ** 2 / ours, axis=1))
        elif model.link.logarithmic:
            ratios = np.abs((rival.predict(logs) - model.origins(logs)) / model.rise(logs))
            gaps[:, place] = np.log(ratios) / max(model.scatter.relative, _LEAST_SCATTER)
        else:
            rise = model.rise(logs)
            sigma = np.maximum(model.sigma(logs, rise), _LEAST_SCATTER * np.median(np.abs(rise)))
            gaps[:, place] = (rival.predict(logs) - model.predict(logs)) / sigma
    return np.nan_to_num(gaps)


def _terms(law: Law, logs: Floats, region: Floats) -> Floats:
    """(runs, terms) what each term adds at its prior size, in standard deviations of a run."""
    model, random = law.model, np.random.default_rng(0)
    groups, usual = model.log_groups(logs), model.log_groups(region)
    in_groups = (groups - usual.mean(axis=0)) / usual.std(axis=0).clip(1e-3)
    matrix = dimension_matrix([variable.dimension for variable in law.inputs])[1]
    axes = np.linalg.qr(kernel(matrix, len(law.inputs)).T.astype(float))[0]
    products, usual = model.magnitudes(logs) @ axes, model.magnitudes(region) @ axes
    spread = np.sqrt(usual.var(axis=0).sum() / max(axes.shape[1], 1))
    products = (products - usual.mean(axis=0)) / max(spread, 1e-3)
    terms = [
        np.full((len(logs), 1), _LEVEL),
        _CURVE * _neurons(in_groups, random),
        _EXPONENTS * products,
        _FURTHER * _neurons(np.hstack([in_groups, products]), random),
        _RIVAL * rival_gaps(law, logs).clip(-_WIDEST_GAP, _WIDEST_GAP),
    ]
    weights = np.ones((len(logs), 1))
    if law.classes:  # A run whose class is sure teaches nothing.
        likeliest = model.link.probabilities(groups).max(axis=1, keepdims=True)
        weights = likeliest * (1 - likeliest)
    return np.nan_to_num(np.hstack(terms) * weights)


def _neurons(values: Floats, random: np.random.Generator) -> Floats:
    """(runs, neurons) random bends of the kind that a law's curve is made of."""
    weights = random.normal(size=(values.shape[1], _NEURONS)) / np.sqrt(max(values.shape[1], 1))
    return np.tanh(values @ weights + random.uniform(-2.5, 2.5, _NEURONS)) / np.sqrt(_NEURONS)
