"""Steady states of the scheme, found directly.

In a steady state every face of a zone carries the same flux, and a face's flux rises with the concentration above
it and falls with the one below. So the profile can be marched face by face. A run from an empty vessel only ever
gains solids, so it ends on the least steady profile: the march takes the least value at each face.
"""

import math
from typing import NamedTuple

from ..model.quantities.concentration import Floats
from .flux import batch_flux, interval_of, lower_slope
from .grid import Grid
from .jit import hot_kernel, inner_kernel, kernel
from .tables import Tables

_BISECTIONS = 30


class Load(NamedTuple):
    """Constant flows in m³/s. `overflow` is zero without a feedwell, and negative for make-up water."""

    underflow: float
    overflow: float
    solids: float
    factor: float
    sharpen: bool
    recirculation: float = 0.0
    # Only with an overflow.
    dilution: float = 0.0


@hot_kernel
def _through(grid: Grid, load: Load, face: int, net_flux: float) -> tuple[float, float]:
    """The bulk flow and the solids down through a face. Both include what is returned to the feedwell."""
    if face > grid.feed_node:
        returned = load.dilution / load.overflow if load.dilution > 0 else 0.0
        return -(load.overflow + load.dilution), net_flux * (1 + returned)
    return load.underflow + load.recirculation, net_flux * (1 + load.recirculation / load.underflow)


@hot_kernel
def _solve_face(
    tables: Tables, grid: Grid, load: Load, face: int, known: float, interval: int, flux: float, up: bool
) -> tuple[float, int]:
    """Given the concentration under a face (`up`), the least above it that passes `flux`: infinite if none does.

    Given the one above it, the greatest under it that still passes `flux`: infinite if all do.
    """
    flow, flux = _through(grid, load, face, flux)
    area = grid.face_areas[face] * load.factor
    conductance = area / grid.spacings[face]
    k = interval
    u = known
    last = tables.slope.size - 1
    # `shortfall` falls as the unknown rises from `known`, where the flux is simply f(known).
    shortfall = (flux - flow * known - area * batch_flux(tables, known, k)) * (1.0 if up else -1.0)
    if abs(shortfall) < 1e-13 * abs(flux):
        shortfall = 0.0  # or round-off would decide whether a plateau goes on
    rising = shortfall > 0 or (shortfall == 0 and not up)
    while True:
        gain = -lower_slope(tables, k, flow, area, conductance, load.sharpen)
        if up:
            gain += flow + area * tables.slope[k]
        edge = tables.knots[k + 1] if rising else tables.knots[k]
        left = shortfall - gain * (edge - u)
        if gain > 0 and (left <= 0 if rising else left >= 0) and (left != 0 or rising == up):
            return max(u + shortfall / gain, 0.0), k
        if k == (last if rising else 0):
            return (math.inf if rising else 0.0), k
        u = edge
        shortfall = left
        k += 1 if rising else -1


@kernel
def march_up(tables: Tables, grid: Grid, load: Load, first: int, last: int, flux: float, u: Floats) -> int:
    """Fill u from node `first`, which is given, up to `last`. Returns the first node that no value serves, or -1."""
    if u[first] > tables.knots[-1]:
        return first
    interval = interval_of(tables.knots, u[first], 0)
    for face in range(first + 1, last + 1):
        u[face], interval = _solve_face(tables, grid, load, face, u[face - 1], interval, flux, True)
        if u[face] == math.inf:
            return face
    return -1


@inner_kernel
def _most_at_feed(tables: Tables, grid: Grid, load: Load, lost: float) -> float:
    """The greatest concentration at the feed for which no more than `lost` solids pass the weir."""
    if not grid.has_feedwell:
        return float(tables.range_end)
    if load.overflow <= 0 or lost / load.overflow >= tables.knots[-1]:
        return math.inf
    u = lost / load.overflow
    interval = interval_of(tables.knots, u, 0)
    for face in range(grid.heights.size - 1, grid.feed_node, -1):
        u, interval = _solve_face(tables, grid, load, face, u, interval, -lost, False)
        if u == math.inf:
            break
    return u


@kernel
def carries(tables: Tables, grid: Grid, load: Load, lost: float, u: Floats) -> bool:
    """Whether the underflow can take all the solids but `lost`, with no more than that passing the weir.

    Leaves the least profile up to the feed in u.
    """
    u[0] = (load.solids - lost) / load.underflow
    if march_up(tables, grid, load, 0, grid.feed_node, load.solids - lost, u) >= 0:
        return False
    return bool(u[grid.feed_node] <= _most_at_feed(tables, grid, load, lost))


@kernel
def least_loss(tables: Tables, grid: Grid, load: Load, u: Floats) -> float:
    """The solids rate that the underflow cannot take. Leaves the least profile up to the feed in u."""
    if carries(tables, grid, load, 0.0, u):
        return 0.0
    low = 0.0
    high = load.solids
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if carries(tables, grid, load, middle, u):
            high = middle
        else:
            low = middle
    carries(tables, grid, load, high, u)
    return high


@kernel
def bed_level(tables: Tables, grid: Grid, load: Load, lost: float, u: Floats) -> float:
    """The bed level of the steady state that loses `lost`, whose profile is left in u; nan if more must be lost."""
    if not carries(tables, grid, load, lost, u):
        return math.nan
    march_up(tables, grid, load, grid.feed_node, u.size - 1, -lost, u)
    node = u.size - 1
    while node >= 0 and u[node] < tables.gel_point:
        node -= 1
    if node < 0 or node == u.size - 1:
        return 0.0 if node < 0 else grid.heights[-1]
    # Inside the bed's last cell, integrate dz = S·a du / (f − flux) down to the gel point.
    flow, flux = _through(grid, load, node + 1, load.solids - lost if node < grid.feed_node else -lost)
    area = grid.face_areas[node + 1] * load.factor
    rise = 0.0
    top = u[node]
    k = interval_of(tables.knots, top, 0)
    while k >= 0 and tables.knots[k] >= tables.gel_point:
        middle = (top + tables.knots[k]) / 2
        surplus = flow * middle + area * batch_flux(tables, middle, k) - flux
        rise += area * tables.diffusion[k] * (top - tables.knots[k]) / surplus if surplus > 0 else math.inf
        top = tables.knots[k]
        k -= 1
    return float(grid.heights[node] + min(rise, grid.spacings[node + 1]))
