"""Inputs given as numbers, in the form that the kernels take."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..language import gettext, paragraph
from ..model.errors import InputError, shorten, suggest
from ..model.operating.control import LOOPS
from ..model.operating.plan import misplaced_key
from ..model.operating.row import BASIN_KEYS, INPUT_KEYS, RETURN_KEYS, ROW_KINDS, SET_BY_BASIN
from ..model.quantities.concentration import Floats
from ..model.quantities.values import MOST_DOSE
from ..model.scenario import Scenario
from ..solver import arrays
from .setup import Setup

MODE_KEYS = {f"{name}_mode": index for index, name in enumerate(LOOPS)}
SETPOINT_KEYS = {f"{name}_setpoint": index for index, name in enumerate(LOOPS)}

_LOOP_OF_OUTPUT = {output: index for index, output in enumerate(LOOPS.values())}
_LOOP_OF_OUTPUT |= dict.fromkeys(RETURN_KEYS, _LOOP_OF_OUTPUT["underflow"])
_HELD_BY_KEY = {key: held for held, key in enumerate(arrays.FEED_KEYS)}
_ABOVE_ZERO = {"settling_factor", *SETPOINT_KEYS}
_MODES = {"manual": 0, "auto": 1}
# In m/s over the widest area: some hundred times what plants use.
_FASTEST_FLOW = 0.1
_UNCHANGED = np.full(arrays.CHANNELS, np.nan)
_PLAIN_BASES = np.full(arrays.CHANNELS, arrays.SHARED, np.int8)
_RATIO_BASES = np.where(np.arange(arrays.CHANNELS) == arrays.UNDERFLOW, arrays.RATIO, _PLAIN_BASES).astype(np.int8)
_SAME_MODES = np.full(len(LOOPS), -1, np.int8)


class Change(NamedTuple):
    """As one row of the solver's Rows."""

    values: Floats
    bases: NDArray[np.int8]
    feed_held: int
    modes: NDArray[np.int8]


def in_solver_units(inputs: Mapping[str, float | str], scenario: Scenario) -> dict[str, float | str]:
    """A user's inputs, with solids by volume. A flow in m³/h or a dose in g/t would otherwise run without a word."""
    converted = dict(inputs)
    for key, value in inputs.items():
        kind = ROW_KINDS.get(key)
        if kind == "solids_rate":
            converted[key] = finite_number(key, value) / scenario.material.solids_density
        elif kind == "flow" and finite_number(key, value) > _FASTEST_FLOW * scenario.vessel.shape.widest_area:
            raise InputError.at((key,), gettext("{value} is too much for this vessel. Flows are in m³/s.", value=value))
        elif kind == "dose" and finite_number(key, value) > MOST_DOSE:
            raise InputError.at(
                (key,), gettext("{value} is too much. A dose is in kg/kg: 20 g/t is 2e-5.", value=value)
            )
    return converted


def change_of(inputs: Mapping[str, float | str], setup: Setup, loops: arrays.Records, has_basin: bool) -> Change:
    """Refuses only what the kernels cannot take, which costs a comparison or two for each number."""
    values = _UNCHANGED.copy()
    modes = _SAME_MODES.copy()
    feed_held = -1
    _check_basin_keys(inputs, has_basin)
    for key, value in inputs.items():
        if key in MODE_KEYS or key in SETPOINT_KEYS:
            _check_loop(key, loops)
        if key in MODE_KEYS:
            modes[MODE_KEYS[key]] = _mode(key, value)
            continue
        number = _number(key, value, setup)
        values[arrays.CHANNEL_OF[key]] = number
        if key in _HELD_BY_KEY:
            if feed_held >= 0:
                raise InputError.at((key,), gettext("Give only one of feed_flow, feed_solids and top_concentration."))
            feed_held = _HELD_BY_KEY[key]
        # As in a schedule, setting a loop's output by hand puts the loop in manual.
        if key in _LOOP_OF_OUTPUT and modes[_LOOP_OF_OUTPUT[key]] < 0:
            modes[_LOOP_OF_OUTPUT[key]] = _MODES["manual"]
    return Change(values, _RATIO_BASES if "return_ratio" in inputs else _PLAIN_BASES, feed_held, modes)


def _check_basin_keys(inputs: Mapping[str, float | str], has_basin: bool) -> None:
    for key in SET_BY_BASIN if has_basin else BASIN_KEYS:
        if key in inputs:
            raise InputError.at((key,), misplaced_key(has_basin))
    if "return_ratio" in inputs and "return_flow" in inputs:
        raise InputError.at(("return_ratio",), gettext("Give the return as a flow or as a ratio, not both."))


def _check_loop(key: str, loops: arrays.Records) -> None:
    if not loops["present"][(MODE_KEYS | SETPOINT_KEYS)[key]]:
        raise InputError.at((key,), gettext("The scenario has no such loop."))


def _mode(key: str, value: float | str) -> int:
    if value not in _MODES:
        raise InputError.at((key,), gettext('A mode is "auto" or "manual".'))
    return _MODES[str(value)]


def _number(key: str, value: float | str, setup: Setup) -> float:
    if key not in arrays.CHANNEL_OF:
        cause = gettext('"{name}" is not an input.', name=shorten(key))
        raise InputError.at((key,), paragraph(cause, suggest(key, (*INPUT_KEYS, *MODE_KEYS))))
    number = finite_number(key, value, above_zero=key in _ABOVE_ZERO)
    if ROW_KINDS.get(key) == "concentration" and number > setup.tables.knots[-1]:
        raise InputError.at((key,), gettext("This volume fraction is above the material's packing limit."))
    if key == "top_concentration" and setup.grid.has_feedwell:
        raise InputError.at((key,), gettext("Only a vessel without a feedwell can hold this."))
    if key == "recirculation" and number and not setup.grid.has_feedwell:
        raise InputError.at((key,), gettext("Underflow can only be returned to a feedwell."))
    return number


def finite_number(place: str, value: float | str, above_zero: bool = False) -> float:
    if not isinstance(value, float | int | np.floating | np.integer):
        raise InputError.at((place,), gettext("Give a number in SI, not {value}.", value=shorten(repr(value))))
    if not 0 <= value < math.inf:
        raise InputError.at((place,), gettext("{value} is not a finite number of zero or more.", value=value))
    if above_zero and value == 0:
        raise InputError.at((place,), gettext("This must be above zero."))
    return float(value)
