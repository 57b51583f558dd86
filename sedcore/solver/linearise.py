"""The flux of flux.py and its derivatives for the default scheme, in loops that the compiler can vectorise.

On most faces g keeps one of its three forms from the lower concentration to the upper. Its integral then follows
from the two nodes' own b and A. Only the few faces at fronts are integrated interval by interval.

Above the bed, upwinding takes a face's flux from half a cell upstream, and so smears waves. Half of what that cell
gains never reaches the face, and is taken off, as in Wendroff's box scheme. That is second order, and nothing in a
steady state. It is cut back wherever it would make the flux fall as its upstream concentration rises.

A small change can stop the compiler from vectorising, so run benchmarks/solver_speed.py after any.
"""

from numba import uint64

from .arrays import Work
from .flux import face_flux, find_interval, top_flux
from .grid import Grid
from .jit import hot_kernel
from .tables import Tables


@hot_kernel
def linearise(tables: Tables, grid: Grid, work: Work, weight: float, wet: int, sharpen: bool) -> None:
    """Fill work.flux and its derivatives at work.new_u, on the faces of the lowest `wet` nodes.

    `weight` is the length of the implicit part of the step, which starts from work.known.
    """
    u = work.new_u
    _look_up(tables, work, wet)
    _plain_faces(grid, work, 1 / weight, wet)
    for index in range(1, wet):
        face = uint64(index)
        if work.at_front[face] or not sharpen:
            below = uint64(index - 1)
            area = work.slip_area[face]
            work.flux[face], work.by_upper[face], work.by_lower[face] = face_flux(
                tables,
                u[face],
                find_interval(tables, u[face]),
                u[below],
                find_interval(tables, u[below]),
                work.face_flow[face],
                area,
                area / grid.spacings[face],
                sharpen,
            )
    work.flux[0] = work.face_flow[0] * u[0]
    work.by_upper[0] = work.face_flow[0]
    if wet == u.size:
        work.intervals[-1] = find_interval(tables, u[-1])
        work.flux[wet], work.by_lower[wet] = top_flux(tables, grid, work, u, True, sharpen)
    else:
        work.flux[wet] = 0.0
        work.by_lower[wet] = 0.0


@hot_kernel
def _look_up(tables: Tables, work: Work, wet: int) -> None:
    laws = work.laws
    for index in range(wet):
        i = uint64(index)
        u = work.new_u[i]
        line = tables.lines[uint64(find_interval(tables, u))]
        slope = line.slope
        diffusion = line.diffusion
        offset = u - line.start
        laws.flux[i] = line.flux + slope * offset
        laws.potential[i] = line.potential + diffusion * offset
        laws.slope[i] = slope
        laws.diffusion[i] = diffusion
        laws.stretch[i] = line.stretch
        laws.width[i] = line.width


@hot_kernel
def _plain_faces(grid: Grid, work: Work, rate: float, wet: int) -> None:
    u = work.new_u
    laws = work.laws
    for below in range(wet - 1):
        face = below + 1
        flow = work.face_flow[face]
        area = work.slip_area[face]
        conductance = area / grid.spacings[face]
        upper_speed = flow + area * laws.slope[face]
        lower_speed = flow + area * laws.slope[below]
        upper_diffusion = conductance * laws.diffusion[face]
        lower_diffusion = conductance * laws.diffusion[below]
        upper_flux = flow * u[face] + area * laws.flux[face]
        lower_flux = flow * u[below] + area * laws.flux[below]
        # In one stretch of the tables, f′ and d lie between their values at the two nodes.
        centred = 2 * _lesser(upper_diffusion, lower_diffusion) > _greater(abs(upper_speed), abs(lower_speed))
        compression = 2 * _greater(upper_diffusion, lower_diffusion)
        downward = _lesser(upper_speed, lower_speed) >= compression
        upward = _greater(upper_speed, lower_speed) <= -compression
        work.at_front[face] = (laws.stretch[face] != laws.stretch[below]) | (not (centred | downward | upward))
        # Weights in place of branches, which would become slow masked stores.
        compressed = 1.0 if centred else 0.0
        upper_share = 0.5 if centred else 1.0 if downward else 0.0
        lower_share = 1 - upper_share
        compression_flux = compressed * conductance * (laws.potential[face] - laws.potential[below])
        hindered = 1.0 if compression == 0 else 0.0
        slowest = hindered * _lesser(abs(upper_speed), abs(lower_speed))
        upper_box = upper_share * _lesser(slowest, rate * grid.half_volumes[face])
        lower_box = lower_share * _lesser(slowest, rate * grid.half_volumes[below])
        box_flux = lower_box * (u[below] - work.known[below]) - upper_box * (u[face] - work.known[face])
        work.flux[face] = upper_share * upper_flux + lower_share * lower_flux + compression_flux + box_flux
        work.by_upper[face] = upper_share * upper_speed + compressed * upper_diffusion - upper_box
        work.by_lower[face] = lower_share * lower_speed - compressed * lower_diffusion + lower_box


@hot_kernel
def _lesser(one: float, other: float) -> float:
    return one if one < other else other


@hot_kernel
def _greater(one: float, other: float) -> float:
    return one if one > other else other
