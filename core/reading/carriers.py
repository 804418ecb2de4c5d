"""Tables that carry their units: Pint's and Astropy's quantities, in any container.

They are known by what they can do, so that neither library need be installed.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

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


def as_frame(source: Any, name: str) -> "pd.DataFrame":
    """With each carried unit in its header."""
    import pandas as pd

    if isinstance(source, pd.DataFrame):
        if not any(str(dtype).startswith("pint[") for dtype in source.dtypes):
            return source
        frame = _frame(list(source.items()), name)
        return frame.set_axis(source.index)
    if isinstance(source, Mapping):
        return _frame(list(source.items()), name)
    names = getattr(source, "colnames", None) or getattr(getattr(source, "dtype", 0), "names", None)
    if not names:
        raise InputError(
            "A table must be a path, a pandas DataFrame, an Astropy table or a dict of arrays, not "
            f"a {type(source).__name__}."
        )
    return _frame([(each, source[each]) for each in names], name)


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
        values = np.where(mask, np.nan if values.dtype.kind in "iuf" else "", values)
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
            size = type(1 * unit**2)(1.0, unit).to_base_units().magnitude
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
