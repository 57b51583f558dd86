"""What is read off a profile, and when a reading crosses a threshold."""

import math
from typing import Any

from ..model.quantities.concentration import Floats
from .arrays import Controls, State
from .flux import find_interval, potential
from .grid import Grid
from .jit import hot_kernel, inner_kernel, kernel, rare_kernel
from .tables import Tables

# The trends of model/trends that have no formula.
WATCHED_NAMES = (
    "underflow_concentration",
    "overflow_concentration",
    "bed_level",
    "interface_level",
    "inventory",
    "bed_pressure",
    "rake_load",
)
TRENDS = len(WATCHED_NAMES)
UNDERFLOW_CONCENTRATION, OVERFLOW_CONCENTRATION, BED_LEVEL, INTERFACE_LEVEL = range(4)
INVENTORY, BED_PRESSURE, RAKE_LOAD = range(4, TRENDS)
# In one step, as a share of the height. A level that goes further has jumped to another layer.
_MOST_TRAVEL_OF_A_BED = 0.03


@kernel
def level(heights: Floats, u: Floats, threshold: float) -> float:
    """The greatest height at which u reaches the threshold; 0 if it nowhere does."""
    for i in range(u.size - 1, -1, -1):
        if u[i] >= threshold:
            if i == u.size - 1:
                return float(heights[i])
            return float(heights[i] + (heights[i + 1] - heights[i]) * (u[i] - threshold) / (u[i] - u[i + 1]))
    return 0.0


@kernel
def bed_level(tables: Tables, heights: Floats, u: Floats) -> float:
    """The greatest height at which u reaches the gel point; 0 if it nowhere does.

    u jumps at the bed's surface, so interpolating it would put the surface half a cell too low. A(u) falls evenly
    to zero there, and is extrapolated from the two nodes under it.
    """
    i = u.size - 1
    while i >= 0 and u[i] < tables.gel_point:
        i -= 1
    if not 0 < i < u.size - 1:
        return level(heights, u, tables.gel_point)
    interval = find_interval(tables, u[i])
    inside = potential(tables, u[i], interval)
    fall = potential(tables, u[i - 1], find_interval(tables, u[i - 1])) - inside
    rise = (heights[i] - heights[i - 1]) * inside / fall if fall > 0 else math.inf
    return float(min(heights[i] + rise, heights[i + 1] - 1e-9 * heights[-1]))


@inner_kernel
def read_trend(tables: Tables, grid: Grid, controls: Controls, u: Floats, flows: Any, trend: int) -> float:
    """One trend of a profile. The inventory is a volume of solids."""
    if trend == UNDERFLOW_CONCENTRATION:
        return float(u[0])
    if trend == OVERFLOW_CONCENTRATION:
        return float(u[-1] + flows.overflow_floor) if flows.overflow > 0 else 0.0
    if trend == BED_LEVEL:
        return bed_level(tables, grid.heights, u)
    if trend == INTERFACE_LEVEL:
        return level(grid.heights, u, controls.interface_threshold)
    if trend == RAKE_LOAD:
        return controls.rake_scale * rake_load(tables, grid, u)
    sizes = grid.volumes if trend == INVENTORY else grid.thicknesses
    total = _dot(sizes, u)
    return total if trend == INVENTORY else controls.buoyant_weight * total


@rare_kernel
def bed_level_in_step(tables: Tables, grid: Grid, state: State, share: float, blended: Floats) -> float:
    """A blend of two profiles has no bed where only one of them has, so its level would lag behind a rising bed."""
    before = bed_level(tables, grid.heights, state.previous_u)
    after = bed_level(tables, grid.heights, state.u)
    if abs(after - before) > _MOST_TRAVEL_OF_A_BED * grid.heights[-1]:
        return bed_level(tables, grid.heights, blended)
    return (1 - share) * before + share * after


@hot_kernel
def _dot(sizes: Floats, u: Floats) -> float:
    total = 0.0
    for i in range(u.size):
        total += sizes[i] * u[i]
    return total


@kernel
def rake_load(tables: Tables, grid: Grid, u: Floats) -> float:
    """The effective stress on the floor, weighted by r² dr, in Pa·m³. Only its ratios mean anything."""
    load = 0.0
    for i in range(u.size):
        if grid.rake_arms[i] > 0 and u[i] > tables.gel_point:
            k = find_interval(tables, u[i])
            share = (u[i] - tables.knots[k]) / tables.widths[k]
            load += grid.rake_arms[i] * ((1 - share) * tables.stress[k] + share * tables.stress[k + 1])
    return load


@inner_kernel
def holds(tables: Tables, grid: Grid, controls: Controls, u: Floats, flows: Any, watch: Any) -> bool:
    return _meets(read_trend(tables, grid, controls, u, flows, watch.trend), flows, watch)


@inner_kernel
def _meets(value: float, flows: Any, watch: Any) -> bool:
    threshold = watch.threshold + watch.above_floor * flows.overflow_floor
    excess = watch.sign * (value - threshold)
    return bool(excess > 0 if watch.strict else excess >= 0)


@inner_kernel
def blend(before: Floats, after: Floats, share: float, result: Floats) -> None:
    """Linear interpolation, which keeps both the solids balance and the bounds."""
    for i in range(result.size):
        result[i] = (1 - share) * before[i] + share * after[i]


@rare_kernel
def crossing_share(
    tables: Tables, grid: Grid, controls: Controls, state: State, flows: Any, watch: Any, scratch: Floats
) -> float:
    """How far into the last step a watch that holds at its end came to hold."""
    low = 0.0
    high = 1.0
    for _ in range(40):
        middle = (low + high) / 2
        blend(state.previous_u, state.u, middle, scratch)
        if watch.trend == BED_LEVEL:
            value = bed_level_in_step(tables, grid, state, middle, scratch)
        else:
            value = read_trend(tables, grid, controls, scratch, flows, watch.trend)
        if _meets(value, flows, watch):
            high = middle
        else:
            low = middle
    return high
