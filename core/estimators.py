"""dimlearn as scikit-learn estimators."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import (
    BaseEstimator,
    ClassifierMixin,
    OneToOneFeatureMixin,
    RegressorMixin,
    TransformerMixin,
)
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import (
    check_array,
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
    validate_data,
)

from .base.arrays import Floats
from .base.notation import product_text
from .errors import InputError
from .law.prediction import Prediction, group_values, predict
from .pipeline import discover
from .reading import Table, read_table
from .reading.carriers import as_frame, has_columns, has_unit_or_mask
from .reading.cells import is_gap

__all__ = ["DimensionlessClassifier", "DimensionlessGroups", "DimensionlessRegressor"]

_OF_THE_ROWS = ("rows_unusable", "outside_range", "no_value", "category_unseen", "fluid_unusable")
_PARAMETERS = """
    Args:
        units: by column name, or a list in the order of the columns and then the output. They are
            not needed where the names hold them, as in "U [m/s]", or the columns carry them. The
            columns of an array are x0, x1 and so on. With no unit at all, they are plain numbers.
        constants: inputs that are not in the table, such as {"g": "9.81 m/s^2"}.
        seed: the same rows and seed give the same law.
        options: further keywords of `discover`, such as {"groups": 2}.

    Attributes:
        law_: the law that was found, with its verdict, groups and formulas.
"""


class _Dimensionless(BaseEstimator):
    def __init__(
        self,
        units: Mapping[str, str] | Sequence[str] | None = None,
        constants: Mapping[str, str] | None = None,
        seed: int = 0,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.units, self.constants, self.seed, self.options = units, constants, seed, options

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

    def _frame(self, X: Any, *, reset: bool) -> pd.DataFrame:
        """A table may hold words, gaps and units. A plain array holds finite numbers."""
        if has_columns(X) and not issparse(X):
            X = X if isinstance(X, pd.DataFrame) else as_frame(X, "X")
            validate_data(self, X, reset=reset, skip_check_array=True)
            return as_frame(X.set_axis(self._names(), axis=1), "X").reset_index(drop=True)
        is_plain = not (has_unit_or_mask(X) and X.ndim == 2)
        checks = {"dtype": float} if is_plain else {"skip_check_array": True}
        X = validate_data(self, X, reset=reset, **checks)
        return as_frame({name: X[:, i] for i, name in enumerate(self._names())}, "X")

    def _names(self, given: Any = None) -> NDArray[np.object_]:
        """Those of the columns of X, or x0, x1 and so on. Names that are `given` must agree."""
        return OneToOneFeatureMixin.get_feature_names_out(self, given)

    def _read(self, frame: pd.DataFrame) -> Table:
        """Each row of X stays one row of the table, whatever its columns are called."""
        return read_table(frame, decimal=(self.options or {}).get("decimal"), shape="plain")

    def _fit(self, X: pd.DataFrame, y: Any, label: Any) -> None:
        """`label` is the name that y came with."""
        check_consistent_length(X, y)
        if len(X) == 1:
            raise InputError("One row (1 sample) shows no law. Give at least 8.")
        columns = self._read(X).columns
        names, units = [each.name for each in columns], self.units or {}
        is_named = isinstance(label, str) and label != ""
        label = label if is_named else "y"
        if isinstance(units, Mapping):  # The one name that is no input's is the output's.
            known = {*names, *X.columns, *(self.constants or ()), "*"}
            spare = [name for name in units if name not in known]
            label = label if is_named else spare[0] if len(spare) == 1 else "y"
        table = pd.concat([X, as_frame({label + "_" * (label in names): y}, "y")], axis=1)
        output = self._read(table.iloc[:, -1:]).columns[0]
        if not isinstance(units, Mapping):
            if len(units) - len(names) not in (0, 1):
                raise InputError(
                    f"There are {len(names)} columns but {len(units)} units. Give one each."
                )
            units = dict(zip([*names, output.name], units, strict=False))
        if not (units or any(each.unit or each.cell_units for each in (*columns, output))):
            units = {"*": "1"}
        self.law_ = discover(
            table, output=output.name, units=units, constants=self.constants, seed=self.seed,
            **{"shape": "plain", **(self.options or {})},
        )  # fmt: skip
        if self.law_.verdict == "no_law":
            warnings.warn(self.law_.summary, stacklevel=3)

    def _new_rows(self, X: Any) -> tuple[Table, dict[str, str]]:
        """The table, and the units of the fit for the columns that came without one."""
        check_is_fitted(self)
        table = self._read(self._frame(X, reset=False))
        bare = {each.name for each in table.columns if not (each.unit or each.cell_units)}
        return table, {v.name: v.unit for v in self.law_.inputs if v.unit and v.name in bare}

    def _prediction(self, X: Any) -> Prediction:
        """Of the law's warnings, those that `law_` does not hold already are raised."""
        table, units = self._new_rows(X)
        found = predict(self.law_, table, units)
        for notice in found.notices:
            if notice.code in _OF_THE_ROWS:
                warnings.warn(notice.message, stacklevel=3)
        return found


class DimensionlessRegressor(RegressorMixin, _Dimensionless):
    __doc__ = f"""Predicts a number by the law of its governing dimensionless groups.
{_PARAMETERS}
    Example:
        model = DimensionlessRegressor(units={{"U": "m/s", "d": "mm", "nu": "cSt", "f": "Hz"}})
        cross_val_score(model, table[["U", "d", "nu"]], table["f"])
    """

    def fit(self, X: Any, y: Any) -> Self:
        """Find the law. The name that y comes with, such as "F [N]", may give its unit."""
        frame, (y, label) = self._frame(X, reset=True), _target(self, y)
        self._fit(frame, _numbers(y), label)
        return self

    def predict(self, X: Any) -> Floats:
        """In the unit of y. A row that the law cannot take gets NaN, with a warning."""
        return self._prediction(X).values.astype(float)


class DimensionlessClassifier(ClassifierMixin, _Dimensionless):
    __doc__ = f"""Predicts a class by a regime map in its governing dimensionless groups.
{_PARAMETERS}
    Example:
        model = DimensionlessClassifier().fit(table.drop(columns="regime"), table["regime"])
        model.law_.groups, model.predict_proba(new)
    """

    def fit(self, X: Any, y: Any) -> Self:
        """Find the map, of up to 12 classes."""
        frame, (y, label) = self._frame(X, reset=True), _target(self, y)
        classes = column_or_1d(y, warn=True)
        known = ~np.ma.getmaskarray(y).ravel() if has_unit_or_mask(y) else slice(None)
        check_classification_targets(classes[known])
        self.classes_, codes = np.unique(classes[known], return_inverse=True)
        words = np.full(len(classes), "", dtype=object)
        words[known] = np.array(self._words(), dtype=object)[codes]
        self._fit(frame, words, label)
        return self

    def predict_proba(self, X: Any) -> Floats:
        """(rows, classes), in the order of `classes_`. NaN for a row that the law cannot take."""
        found = self._prediction(X)
        never = np.zeros(len(found.values))
        return np.column_stack([found.probabilities.get(word, never) for word in self._words()])

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class of each row."""
        chances = self.predict_proba(X)
        if (rows := np.flatnonzero(np.isnan(chances).any(axis=1))).size:
            raise InputError(
                f"The law gives no class for data row {rows[0] + 1}. Correct or drop it."
            )
        return self.classes_[chances.argmax(axis=1)]

    def _words(self) -> list[str]:
        """The classes as words that the reader keeps apart, and takes for no number or gap."""
        words = [str(each) for each in self.classes_]
        if all(word.isalpha() and not is_gap(word) for word in words) and len(
            {each.casefold() for each in words}
        ) == len(words):
            return words
        return [
            f"class {chr(97 + i % 26) * (1 + i // 26)} ({word})" for i, word in enumerate(words)
        ]


class DimensionlessGroups(TransformerMixin, _Dimensionless):
    __doc__ = f"""Turns a table into the values of the groups that govern y.

    Where y has a dimension, the groups give it only up to its scale; see `scale`.
{_PARAMETERS}
    Example:
        make_pipeline(DimensionlessGroups(), RandomForestClassifier()).fit(X, y)
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the groups. y may be numbers or classes."""
        frame, (y, label) = self._frame(X, reset=True), _target(self, y)
        is_words = not has_unit_or_mask(y) and any(
            isinstance(each, str) for each in np.asarray(y).flat[:100]
        )
        self._fit(frame, column_or_1d(y) if is_words else _numbers(y), label)
        return self

    def transform(self, X: Any) -> Floats:
        """(rows, groups), the strongest first. A law without a group gives no column."""
        return self._values(X)[:, 1:]

    def scale(self, X: Any) -> Floats:
        """(rows,) the product that divides y, in SI. y over it is a function of the groups."""
        return self._values(X)[:, 0]

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Each group as a product, such as "U*d*rho/mu"."""
        check_is_fitted(self)
        self._names(input_features)
        return np.array([product_text(each.written) for each in self.law_.groups], dtype=object)

    def _values(self, X: Any) -> Floats:
        table, units = self._new_rows(X)
        values, notices = group_values(self.law_, table, units)
        for notice in notices:
            warnings.warn(notice.message, stacklevel=3)
        return values


def _target(model: BaseEstimator, y: Any) -> tuple[Any, Any]:
    """The values of y, and the name that it came with. A table must have one column."""
    if y is None:
        raise InputError(
            f"{type(model).__name__} requires y to be passed, but the target y is None."
        )
    if has_columns(y):
        frame = as_frame(y, "y")
        if frame.shape[1] != 1:
            raise InputError(f"y has {frame.shape[1]} columns. Fit one output at a time.")
        y = frame.iloc[:, 0]
    elif has_unit_or_mask(y) and y.shape[1:] == (1,):
        y = y[:, 0]
    return y, getattr(y, "name", None)


def _numbers(y: Any) -> Any:
    """y for the reader. Only a plain array is held to scikit-learn's rule of finite numbers."""
    if has_unit_or_mask(y):
        return y
    kind = np.asarray(y).dtype.kind
    if kind == "m" or (hasattr(y, "name") and kind != "b"):
        return y
    return check_array(column_or_1d(y, dtype=float, warn=True), ensure_2d=False, input_name="y")
