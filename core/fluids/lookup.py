"""One property for the rows of a table, and the grids in which a law keeps it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.sample import Grid, Label
from .library import PROPERTIES, ask
from .names import Fluid, find_fluid

# A grid reaches this many kelvins, and this share of the pressure, beyond the states seen.
MARGIN, PRESSURE_MARGIN = 20.0, 0.05
_TEMPERATURES, _PRESSURES = 121, 21
# The relative error that interpolation may make. Near a critical point it would make more.
_TOLERANCE = 1e-3
_UNKNOWN = (
    "is no fluid that CoolProp knows. Write a name like water, R134a or CO2, or a solution in "
    "water with its share by mass, like 'glycerol 40 %'. Or give the properties as columns."
)


class Found(NamedTuple):
    """values: (rows,) in SI, NaN for a gap or a fault. faults: the rows of each, by its text.

    grids: a new one for each fluid about which CoolProp was asked.
    """

    values: Floats
    faults: dict[str, Flags]
    grids: list[Grid]


def look_up(symbol: str, names: Label, t: Floats, p: Floats, stored: Sequence[Grid] = ()) -> Found:
    """A property of each row's fluid at (rows,) states: from `stored` grids, else from CoolProp."""
    found = Found(np.full(len(t), np.nan), {}, [])
    for code in dict.fromkeys(names.codes.tolist()):
        name, rows = names.values[code], (names.codes == code) & np.isfinite(t + p)
        if not (name and rows.any()):
            continue
        if (fluid := find_fluid(name)) is None:
            found.faults[f"'{name[:40]}' {_UNKNOWN}"] = rows
            continue
        for grid in stored:
            if grid.code == fluid.code and fluid.phase in ("", grid.phase):
                fluid = Fluid(grid.code, grid.phase)
                found.values[rows] = _interpolated(grid, t[rows], p[rows])
                rows = rows & np.isnan(found.values)
        if rows.any():
            _ask_for_rows(found, symbol, name, fluid, rows, np.array([t, p]))
    return found


def _ask_for_rows(
    found: Found, symbol: str, name: str, fluid: Fluid, rows: Flags, states: Floats
) -> None:
    """Add to `found` what CoolProp says of one fluid. `states` is (2, rows): T and p."""
    answers = ask(fluid.code, *states[:, rows])
    phases = answers["phase"]
    seen = [each for each in ("liquid", "gas") if each in phases] or ["supercritical"]
    phase = fluid.phase or max(seen, key=lambda each: (phases == each).sum())
    faults = {
        "lies beyond CoolProp's range. Check the units, the state and any share.": phases == "",
        f"is not {phase}, but across a phase boundary. Give the pressure in the state. If that "
        "phase is meant, add 'liquid' or 'vapour' to the name.": _across(phases, phase),
        f"has no {PROPERTIES[symbol][0]} in CoolProp. Give {symbol} as a column, or do without "
        "it.": (phases != "") & np.isnan(answers[symbol]),
    }
    found.values[rows] = answers[symbol]
    for fault, flags in faults.items():
        if flags.any():
            faulty = np.isin(np.arange(len(rows)), np.flatnonzero(rows)[flags])
            t, p = states[:, faulty.argmax()]
            first = f"first at {t - 273.15:.4g} °C and {p / 1e5:.4g} bar"
            found.faults[f"{name} ({first}) {fault}"] = faulty
            found.values[faulty] = np.nan
    if (usable := rows & np.isfinite(found.values)).any():
        found.grids.append(_grid(symbol, name, Fluid(fluid.code, phase), *states[:, usable]))


def _across(phases: np.ndarray, phase: str) -> Flags:
    """(rows,) true for a liquid or a gas, where `phase` is another."""
    return np.isin(phases, ("liquid", "gas")) & (phases != phase)


def _grid(symbol: str, name: str, fluid: Fluid, t: Floats, p: Floats) -> Grid:
    """The property around these states, with gaps where interpolation would not do."""
    kelvins = (max(t.min() - MARGIN, t.min() / 2), t.max() + MARGIN)
    pascals = (p.min() * (1 - PRESSURE_MARGIN), p.max() * (1 + PRESSURE_MARGIN))
    pressures = np.geomspace(*pascals, _PRESSURES if np.ptp(p) else 3)
    nodes = np.meshgrid(np.geomspace(*kelvins, _TEMPERATURES), pressures)
    answers = ask(fluid.code, *np.reshape(nodes, (2, -1)))
    unusable = (answers["phase"] == "") | _across(answers["phase"], fluid.phase)
    values = np.where(unusable, np.nan, answers[symbol]).reshape(-1, _TEMPERATURES)
    for axis, state in enumerate(reversed(nodes)):
        # A straight line errs by an eighth of the step, times the change of the slope.
        slopes = np.diff(values, axis=axis) / np.diff(state, axis=axis)
        bends = np.diff(slopes, axis=axis, prepend=np.nan, append=np.nan)
        values[np.abs(bends * np.gradient(state, axis=axis) / values) > 8 * _TOLERANCE] = np.nan
    kept = tuple(None if np.isnan(each) else float(f"{each:.7g}") for each in values.flat)
    return Grid(name, fluid.code, fluid.phase, kelvins, pascals, _TEMPERATURES, kept)


def _interpolated(grid: Grid, t: Floats, p: Floats) -> Floats:
    """(rows,) NaN for a state outside the grid, or beside one of its gaps."""
    from scipy.interpolate import interpn

    values = np.array(grid.values, dtype=float).reshape(-1, grid.width)
    axes = np.geomspace(*grid.pascals, len(values)), np.geomspace(*grid.kelvins, grid.width)
    return interpn(axes, values, (p, t), bounds_error=False)
