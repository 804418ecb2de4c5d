"""Tables in memory: frames, masked arrays, and Pint's and Astropy's quantities.

They are known by what they can do, so that none of these libraries need be installed.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from ..base.dimension import Dimension
from ..errors import InputError
from ..units import UnitError, read_unit, si_unit

if TYPE_CHECKING:
    import pandas as pd

_BASES = {
    "kg": "mass", "m": "length", "s": "time", "K": "temperature", "A": "current", "mol": "amount",
    "cd": "luminous", "rad": "", "sr": "",
}  # fmt: skip
_PINT_BASES = {"[substance]": "amount", "[luminosity]": "luminous"}


def has_columns(source: Any) -> bool:
    """Whether this is a table with named columns, which `as_frame` takes."""
    is_frame = hasattr(source, "__arrow_c_stream__") and hasattr(source, "columns")
    return is_frame or isinstance(source, Mapping) or bool(_names(source))


def has_unit_or_mask(array: Any) -> bool:
    """Whether `np.asarray` would lose something of it."""
    is_pint = str(getattr(array, "dtype", "")).startswith("pint[")
    is_masked = isinstance(getattr(array, "mask", None), np.ndarray | np.bool_)
    return is_pint or is_masked or _unit_of(array) is not None


def as_frame(source: Any, name: str) -> "pd.DataFrame":
    """A pandas DataFrame, with each carried unit in its header and a gap for each masked value."""
    import pandas as pd

    if isinstance(source, pd.DataFrame):
        if not any(str(dtype).startswith("pint[") for dtype in source.dtypes):
            return source
        frame = _frame(list(source.items()), name)
        return frame.set_axis(source.index)
    if isinstance(source, Mapping):
        return _frame(list(source.items()), name)
    if names := _names(source):
        return _frame([(each, source[each]) for each in names], name)
    if has_columns(source):
        return pa.table(source).to_pandas()
    kind = f"{type(source).__module__.partition('.')[0]}.{type(source).__name__}"
    raise InputError(
        "A table must be a path, a table of pandas, Polars, Arrow or Astropy, or a dict of arrays, "
        f"not a {kind.removeprefix('builtins.')}. Convert it to one of those."
    )


def _names(source: Any) -> Any:
    """Those of the columns of an Astropy table or a structured array; else None."""
    return getattr(source, "colnames", None) or getattr(getattr(source, "dtype", 0), "names", None)


def _frame(columns: list[tuple[Any, Any]], name: str) -> "pd.DataFrame":
    """A single value holds for each row."""
    import pandas as pd

    parts = [(key, *_parted(column)) for key, column in columns]
    rows = max((len(values) for _, values, _ in parts if values.ndim), default=1)
    for key, values, _ in parts:
        if values.shape not in ((), (rows,)):
            raise InputError(
                f"In {name}, {key} has the shape {values.shape}, but other columns have {rows} "
                "rows. Give each column one value for each row."
            )
    frame = pd.DataFrame({i: np.broadcast_to(each, rows) for i, (_, each, _) in enumerate(parts)})
    return frame.set_axis([f"{key} [{unit}]" if unit else key for key, _, unit in parts], axis=1)


def _parted(column: Any) -> tuple[np.ndarray, str]:
    """The values, with gaps for the masked ones, and the unit."""
    import pandas as pd

    if str(getattr(column, "dtype", "")).startswith("pint["):
        array = getattr(column, "array", column)
        values = pd.Series(array.quantity.magnitude).to_numpy(dtype=float, na_value=np.nan)
        return values, _unit_text(array.units)
    if isinstance(column, list | tuple) and column and hasattr(column[0], "to"):
        unit = _unit_of(column[0])
        return np.array([_parted(each.to(unit))[0] for each in column]), _unit_text(unit)
    unit, mask = _unit_of(column), getattr(column, "mask", None)
    plain = (
        column.magnitude if hasattr(column, "magnitude") else getattr(column, "unmasked", column)
    )
    values = np.asarray(plain, dtype=object if isinstance(plain, list | tuple) else None)
    values = np.char.decode(values, errors="replace") if values.dtype.kind == "S" else values
    if isinstance(mask, np.ndarray) and mask.any():
        values = pd.Series(values.ravel()).mask(mask.ravel()).to_numpy().reshape(values.shape)
    return values, "" if unit is None else _unit_text(unit)


def _unit_of(column: Any) -> Any:
    unit = getattr(column, "units" if hasattr(column, "magnitude") else "unit", None)
    # A pandas column has an attribute for each of its labels, and dates have a unit too.
    return unit if hasattr(unit, "dimensionality") or hasattr(unit, "to_string") else None


def _unit_text(unit: Any) -> str:
    """As its library writes it, if we read that in the same way; else as a multiple of SI."""
    text = (format(unit, "~") if hasattr(unit, "dimensionality") else str(unit)).strip() or "1"
    if (measured := _measured(unit)) is None:
        return text
    size, dimension = measured
    with suppress(UnitError):
        ours = read_unit(text)
        # Here a revolution counts as 1.
        own = ours.factor * (2 * math.pi if ours.turn == "revolution" else 1)
        if ours.dimension == dimension and (ours.offset or math.isclose(own, size, rel_tol=1e-4)):
            return text
    return f"{size:.14e} ({si_unit(dimension)})"


def _measured(unit: Any) -> tuple[float, Dimension] | None:
    """Its size in SI by its own library. None for a logarithm, or a base that SI lacks."""
    try:
        if hasattr(unit, "dimensionality"):
            powers = {_PINT_BASES.get(k, k.strip("[]")): v for k, v in unit.dimensionality.items()}
            quantity = type(1 * unit**2)
            size = quantity(1.0, unit).to_base_units().magnitude
            # A registry's base units may be those of another system, such as centimetre and gram.
            for symbol, label in _BASES.items():
                if label in powers:
                    size /= quantity(1.0, symbol).to_base_units().magnitude ** powers[label]
        else:
            parts = unit.decompose()
            powers = {_BASES[str(b)]: p for b, p in zip(parts.bases, parts.powers, strict=True)}
            size = parts.scale
    except (AttributeError, KeyError, TypeError, ValueError):
        return None
    exact = {
        label: Fraction(power).limit_denominator(12) for label, power in powers.items() if label
    }
    return float(size), Dimension.of(exact)
