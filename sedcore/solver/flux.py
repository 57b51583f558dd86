"""The numerical flux of every scheme: Engquist and Osher's, on the whole flux Q·u + S·b(u).

With f′ = Q + S·b′ and the conductance d = S·a/Δz, the flux down through a face is

    F = f(u_upper) + ∫ g(u) du from u_upper to u_lower,    g = min(0, f′) − d.

The sharpened form g = min(0, f′, f′/2 − d) leaves out as much of upwinding's own diffusion as compression
replaces. It is as monotone as the plain form, and second order in the bed.

Bürger and Karlsen (2001) upwind the two terms separately, which smears a little more and has the same limit.
"""

from typing import Any

from numba import uint64

from ..model.quantities.concentration import Floats
from .arrays import Indices, Work
from .grid import Grid
from .jit import hot_kernel, inner_kernel, kernel
from .tables import Tables


@hot_kernel
def interval_of(knots: Floats, u: float, guess: int) -> int:
    """The table interval that holds u. Values move little between calls, so walking beats bisection."""
    while u >= knots[uint64(guess + 1)] and guess < knots.size - 2:
        guess += 1
    while u < knots[uint64(guess)] and guess > 0:
        guess -= 1
    return guess


@hot_kernel
def find_interval(tables: Tables, u: float) -> int:
    """The table interval that holds u, with no guess."""
    hint = uint64(min(max(int(u * tables.hints_per_unit), 0), tables.hints.size - 1))
    interval = int(tables.hints[hint])
    while u > tables.lines[uint64(interval)].end:
        interval += 1
    return interval


@kernel
def locate(knots: Floats, u: Floats, intervals: Indices) -> None:
    for i in range(u.size):
        intervals[i] = interval_of(knots, u[i], intervals[i])


@hot_kernel
def batch_flux(tables: Tables, u: float, interval: int) -> float:
    k = uint64(interval)
    flux: float = tables.flux[k] + tables.slope[k] * (u - tables.knots[k])
    return flux


@hot_kernel
def potential(tables: Tables, u: float, interval: int) -> float:
    """A(u), the integral of the diffusion coefficient."""
    k = uint64(interval)
    integral: float = tables.potential[k] + tables.diffusion[k] * (u - tables.knots[k])
    return integral


@hot_kernel
def lower_slope(tables: Tables, interval: int, flow: float, area: float, conductance: float, sharpen: bool) -> float:
    """g on one table interval: the derivative of a face's flux by the concentration under it."""
    k = uint64(interval)
    speed: float = flow + area * tables.slope[k]
    diffusion: float = conductance * tables.diffusion[k]
    if sharpen:
        return min(min(0.0, speed), 0.5 * speed - diffusion)
    return min(0.0, speed) - diffusion


@hot_kernel
def face_flux(
    tables: Tables,
    upper: float,
    upper_interval: int,
    lower: float,
    lower_interval: int,
    flow: float,
    area: float,
    conductance: float,
    sharpen: bool,
) -> tuple[float, float, float]:
    """The flux and its derivatives by the upper and the lower concentration. `conductance` is S/Δz."""
    at_upper = lower_slope(tables, upper_interval, flow, area, conductance, sharpen)
    at_lower = lower_slope(tables, lower_interval, flow, area, conductance, sharpen)
    flux = flow * upper + area * batch_flux(tables, upper, upper_interval)
    if upper_interval == lower_interval:
        flux += at_upper * (lower - upper)
    else:
        between = 0.0
        for k in range(min(upper_interval, lower_interval) + 1, max(upper_interval, lower_interval)):
            between += lower_slope(tables, k, flow, area, conductance, sharpen) * tables.widths[uint64(k)]
        rising = lower_interval > upper_interval
        flux += at_upper * (tables.knots[uint64(upper_interval + rising)] - upper)
        flux += at_lower * (lower - tables.knots[uint64(lower_interval + 1 - rising)])
        flux += between if rising else -between
    return flux, flow + area * tables.slope[uint64(upper_interval)] - at_upper, at_lower


@inner_kernel
def set_face_flows(grid: Grid, flows: Any, face_flow: Floats) -> None:
    """The bulk flow down through each face."""
    downward = flows.underflow + flows.recirculation
    above_feed = -(flows.overflow + flows.dilution) if grid.has_feedwell else downward
    feed_node = grid.feed_node
    for face in range(face_flow.size):
        face_flow[face] = above_feed if face > feed_node else downward


@inner_kernel
def return_solids(grid: Grid, work: Work, solids: float) -> None:
    """Recirculation, as a flux up through the faces under the feed: the fluxes stay net, and conservative."""
    for face in range(grid.feed_node + 1):
        work.flux[face] -= solids


@inner_kernel
def set_slip_areas(grid: Grid, u: Floats, factor: Floats, feed_factor: float, slip_area: Floats) -> None:
    """Each face's area times the settling factor of the solids beside it."""
    for below in range(u.size - 1):
        face = below + 1
        upper = abs(u[face]) + 1e-30
        lower = abs(u[below]) + 1e-30
        slip_area[face] = grid.face_areas[face] * (factor[face] * upper + factor[below] * lower) / (upper + lower)
    slip_area[u.size] = grid.face_areas[u.size] * feed_factor


@hot_kernel
def top_flux(tables: Tables, grid: Grid, work: Work, u: Floats, diffuse: bool, sharpen: bool) -> tuple[float, float]:
    """The flux down through the top, and its derivative by the top node's concentration."""
    top = u.size
    held = work.flows[0].top_concentration
    if held < 0:
        # Only overflow carries solids: make-up water is clear, and a top feed counts as a source.
        weir = min(work.face_flow[top], 0.0)
        return weir * u[top - 1], weir
    interval = work.intervals[top - 1]
    area = work.slip_area[top]
    held_interval = interval_of(tables.knots, held, interval)
    conductance = diffuse * area / grid.spacings[top]
    flux, _, by_lower = face_flux(
        tables, held, held_interval, u[top - 1], interval, work.face_flow[top], area, conductance, sharpen
    )
    return flux, by_lower


@kernel
def set_fluxes(tables: Tables, grid: Grid, work: Work, u: Floats, diffuse: bool, sharpen: bool) -> None:
    """Fill work.flux and its derivatives for all faces; work.intervals must match u."""
    work.flux[0] = work.face_flow[0] * u[0]
    work.by_upper[0] = work.face_flow[0]
    for index in range(1, u.size):
        face = uint64(index)
        below = uint64(index - 1)
        area = work.slip_area[face]
        conductance = area / grid.spacings[face] if diffuse else 0.0
        work.flux[face], work.by_upper[face], work.by_lower[face] = face_flux(
            tables,
            u[face],
            work.intervals[face],
            u[below],
            work.intervals[below],
            work.face_flow[face],
            area,
            conductance,
            sharpen,
        )
    work.flux[u.size], work.by_lower[u.size] = top_flux(tables, grid, work, u, diffuse, sharpen)
