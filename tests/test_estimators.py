import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

from core.estimators import DimensionlessClassifier, DimensionlessGroups, DimensionlessRegressor
from core.examples import find_example

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DRAG = pd.read_csv(find_example("sphere-drag").path)
X, Y = DRAG.iloc[:, :-1], DRAG.iloc[:, -1]
NAMES, UNITS = zip(*(each[:-1].split(" [") for each in DRAG), strict=True)
DROPS = pd.read_csv(find_example("drop-impact").path)


@parametrize_with_checks(
    [DimensionlessRegressor(), DimensionlessClassifier(), DimensionlessGroups()]
)
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


def test_cross_validation_of_a_law():
    errors = cross_val_score(
        DimensionlessRegressor(), X, Y, cv=3, scoring="neg_mean_absolute_percentage_error"
    )
    assert errors.min() > -0.04


@pytest.mark.parametrize(
    ("inputs", "output", "units"),
    [
        (X.set_axis(NAMES[:-1], axis=1), Y.to_numpy(), dict(zip(NAMES, UNITS, strict=True))),
        (X.set_axis(NAMES[:-1], axis=1), Y.rename("F"), dict(zip(NAMES, UNITS, strict=True))),
        (X.to_numpy(), Y.to_numpy(), UNITS),
        (X.to_numpy(), Y.to_numpy(), dict(zip(["x0", "x1", "x2", "x3", "y"], UNITS, strict=True))),
        (X, Y.to_numpy() * u.Unit(UNITS[-1]), None),
        (X.set_index(X.index[::-1]), Y.to_numpy(), {"F": UNITS[-1]}),
    ],
)
def test_each_way_to_give_the_units(inputs, output, units):
    model = pickle.loads(pickle.dumps(clone(DimensionlessRegressor(units)).fit(inputs, output)))
    assert model.law_.verdict == "clear" and not model.law_.unknown_constants
    assert sorted(map(abs, model.law_.groups[0].exponents.values())) == [1, 1, 1, 1]
    assert model.predict(inputs) == pytest.approx(Y.to_numpy(), rel=0.1)


def test_the_groups_keep_their_names_and_give_the_scale():
    groups = DimensionlessGroups().set_output(transform="pandas").fit(X, Y)
    assert groups.feature_names_in_.tolist() == list(X)
    found = groups.transform(X)
    si = X * [each.factor for each in groups.law_.inputs]
    assert found.columns.tolist() == ["U*d*rho/mu"]
    assert found.iloc[:, 0].to_numpy() == pytest.approx(si.iloc[:, :3].prod(axis=1) / si.iloc[:, 3])
    powers = [groups.law_.scale.exponents.get(name, 0) for name in NAMES[:-1]]
    assert groups.scale(X) == pytest.approx((si**powers).prod(axis=1), rel=1e-9, abs=0)


def test_a_pipeline_in_a_grid_search():
    pipeline = make_pipeline(
        DimensionlessGroups(), FunctionTransformer(np.log), KNeighborsClassifier()
    )
    search = GridSearchCV(pipeline, {"kneighborsclassifier__n_neighbors": [3, 5]}, cv=2)
    assert search.fit(DROPS.iloc[:, :-1], DROPS.iloc[:, -1]).best_score_ > 0.85


@pytest.mark.parametrize("labels", [("bounce", "deposit", "splash"), (7, 0, 3), ("a", "A", "none")])
def test_a_classifier_gives_back_the_labels_that_it_got(labels):
    y = DROPS.iloc[:, -1].astype("category").cat.codes.map(dict(enumerate(labels))).to_numpy()
    model = DimensionlessClassifier().fit(DROPS.iloc[:, :-1], y)
    assert model.classes_.tolist() == sorted(labels) and len(model.law_.groups) == 2
    assert model.score(DROPS.iloc[:, :-1], y) > 0.9
    assert model.predict_proba(DROPS.iloc[:9, :-1]).sum(axis=1) == pytest.approx(1)


LENGTHS = np.geomspace(0.2, 3, 24)
PERIODS = 2 * np.pi * np.sqrt(LENGTHS / 9.80665) * np.random.default_rng(0).normal(1, 0.002, 24)
FAULTY = np.arange(24) % 4 == 1


@pytest.mark.parametrize(
    ("inputs", "output", "units", "rows"),
    [
        (LENGTHS[:, None], np.ma.array(PERIODS + 1e20 * FAULTY, mask=FAULTY), ["m", "s"], 18),
        (np.ma.array(LENGTHS + 9 * FAULTY, mask=FAULTY)[:, None], PERIODS, ["m", "s"], 18),
        (100 * LENGTHS[:, None] * u.cm, PERIODS[:, None] * u.s, None, 24),
        (
            pa.table({"L [m]": LENGTHS, "bob": ["lead", "steel"] * 12}),
            pd.DataFrame({"T [s]": PERIODS}),
            None,
            24,
        ),
    ],
    ids=["masked y", "masked X", "quantities", "Arrow, and y as a frame"],
)
def test_masks_and_units_reach_the_reader(inputs, output, units, rows):
    model = DimensionlessRegressor(units, constants={"g": "9.80665 m/s^2"}).fit(inputs, output)
    assert (model.law_.rows_used, model.law_.output.unit) == (rows, "s")
    assert not model.law_.unknown_constants
    assert model.predict(inputs)[~FAULTY] == pytest.approx(PERIODS[~FAULTY], rel=0.01)


def test_units_in_the_cells_of_new_rows_are_converted():
    model = DimensionlessRegressor({"L": "m", "T": "s"}, constants={"g": "9.80665 m/s^2"})
    model.fit(pd.DataFrame({"L": LENGTHS}), PERIODS)
    assert model.predict(pd.DataFrame({"L": ["100 cm"]})) == pytest.approx([2.006], rel=0.01)


def test_a_masked_class_is_no_class():
    inputs = pd.DataFrame({"L [m]": LENGTHS, "d [m]": np.tile([0.5, 1, 1.5], 8)})
    words = np.where(FAULTY, "lost", np.where(inputs["d [m]"] < LENGTHS, "long", "short"))
    model = DimensionlessClassifier().fit(inputs, np.ma.array(words, mask=FAULTY))
    assert (model.classes_.tolist(), model.law_.rows_used) == (["long", "short"], 18)
