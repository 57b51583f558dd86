"""The papers' schemes: explicit Engquist-Osher, its second-order (MUSCL) form, and the semi-implicit one."""

import math

from ..model.quantities.concentration import Floats
from .arrays import MUSCL, SEMI_IMPLICIT, UNSTABLE, Controls, State, Work
from .basin import basin_feed
from .flux import face_flux, interval_of, locate, potential, return_solids, set_face_flows, set_fluxes
from .grid import Grid
from .jit import hot_kernel, rare_kernel
from .newton import VANISHING, ceiling_of, floor_of, linearised_fluxes, moved, solve_change
from .tables import Tables
from .timeline import bypassing_solids, set_flows, shortest_ramp

_COURANT = 0.98
# Steps run in bursts, so that the driver's bookkeeping does not weigh on these cheap steps.
_BURST = 32
_STEPS_PER_RAMP = 200
_REACH_MARGIN = 8
_MOST_ITERATIONS = 200


@rare_kernel
def classic_steps(
    tables: Tables, grid: Grid, controls: Controls, state: State, work: Work, room: float
) -> tuple[float, float]:
    """A burst of steps, at most `room` long, into work.new_u and work.new_flux.

    Returns its length, or 0 if no step succeeds, and the mean solids feed.
    """
    clock = state.clock[0]
    flows = work.flows[0]
    u = work.new_u
    ramp = shortest_ramp(state)
    room = min(room, ramp / _STEPS_PER_RAMP)
    _copy(state.u, u)
    locate(tables.knots, u, work.intervals)
    clock.reach = _highest_interval(work)
    while True:
        set_flows(state, grid.has_feedwell, clock.time + room / 2, flows)
        set_face_flows(grid, flows, work.face_flow)
        held = interval_of(tables.knots, flows.top_concentration, 0)
        clock.reach = min(max(clock.reach, held) + _REACH_MARGIN, tables.slope.size - 1)
        _split_throat_flow(tables, grid, work, clock.reach)
        step = controls.fixed_step or _safe_step(tables, grid, controls, work, clock.reach)
        count = math.ceil(min(room / step, 1e6) * (1 - 1e-12))
        if count > _BURST and ramp < math.inf:
            room = step * _BURST  # the flows must be those of the burst's middle
            continue
        length = room if count <= _BURST else step * _BURST
        count = min(count, _BURST)
        if clock.basin_volume:
            source, comes_round = basin_feed(state, length, work.flows[1])
            flows.feed_solids = source + comes_round * flows.underflow * state.u[0]
        outcome = _burst(tables, grid, controls, state, work, length / count, count)
        if outcome < 0:
            clock.status = UNSTABLE
            return 0.0, 0.0
        if outcome <= clock.reach or controls.fixed_step:
            clock.steps += count - 1
            return length, flows.feed_solids - clock.bypass
        # The concentration outgrew the range that the step was safe for: take the burst again.
        clock.reach = outcome
        _copy(state.u, u)
        locate(tables.knots, u, work.intervals)


@rare_kernel
def _burst(tables: Tables, grid: Grid, controls: Controls, state: State, work: Work, step: float, count: int) -> int:
    """Returns the highest table interval reached, or -1 if u left its bounds."""
    u = work.new_u
    highest = 0
    ceiling = ceiling_of(tables, grid, work)
    work.new_flux[:] = 0.0
    state.clock[0].bypass = 0.0
    for _ in range(count):
        if controls.scheme == MUSCL:
            _muscl_fluxes(tables, grid, work, controls.theta)
        elif controls.scheme == SEMI_IMPLICIT:
            set_fluxes(tables, grid, work, u, False, False)
        else:
            set_fluxes(tables, grid, work, u, True, False)
        bypass = bypassing_solids(work.flows[0], u[-1])
        state.clock[0].bypass += bypass / count
        _move(grid, work, step, 1.0 / count, work.flows[0].feed_solids - bypass)
        if controls.scheme == SEMI_IMPLICIT:
            if not _diffuse(tables, grid, work, step, 1.0 / count):
                return -1
        else:
            _drain_throat(grid, work, step, 1.0 / count)
            _copy(work.known, u)
            locate(tables.knots, u, work.intervals)
        highest = max(highest, _highest_interval(work))
        if highest > state.clock[0].reach and not controls.fixed_step:
            return highest
        outside = 0
        for i in range(u.size):
            outside += not -1e-13 <= u[i] <= ceiling * (1 + 1e-13)
        if outside:
            return -1
    return highest


@rare_kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(source.size):
        target[i] = source[i]


@rare_kernel
def _highest_interval(work: Work) -> int:
    highest = 0
    for i in range(work.intervals.size):
        highest = max(highest, work.intervals[i])
    return highest


@rare_kernel
def _split_throat_flow(tables: Tables, grid: Grid, work: Work, reach: int) -> None:
    """Near an apex the bulk velocity is unbounded. Its excess goes into work.carried, to be stepped implicitly."""
    widest = 0.0
    for face in range(grid.face_areas.size):
        widest = max(widest, grid.face_areas[face])
    for face in range(work.face_flow.size):
        flow = work.face_flow[face]
        area = grid.face_areas[face]
        explicit = max(max(area, work.slip_area[face]) * tables.most_slope[reach], 4 * flow * area / widest)
        work.carried[face] = max(flow - explicit, 0.0) if face <= grid.feed_node else 0.0
        work.face_flow[face] -= work.carried[face]


@rare_kernel
def _safe_step(tables: Tables, grid: Grid, controls: Controls, work: Work, reach: int) -> float:
    """The longest step that keeps the scheme monotone, cell by cell, for concentrations up to `reach`."""
    diffusion = 0.0 if controls.scheme == SEMI_IMPLICIT else tables.most_diffusion[reach]
    steepening = 1 + controls.theta / 2 if controls.scheme == MUSCL else 1.0
    nodes = grid.volumes.size
    rate = 1e-300
    for i in range(nodes):
        below = work.slip_area[i] if i > 0 else 0.0
        above = work.slip_area[i + 1] if i < nodes - 1 or work.flows[0].top_concentration >= 0 else 0.0
        bulk = max(work.face_flow[i], 0.0) + max(-work.face_flow[i + 1], 0.0)
        settling = max(below, above) * tables.most_slope[reach]
        spreading = diffusion * (below / grid.spacings[i] + above / grid.spacings[i + 1])
        rate = max(rate, (steepening * (bulk + settling) + spreading) / grid.volumes[i])
    return _COURANT / rate


@rare_kernel
def _move(grid: Grid, work: Work, step: float, share: float, source: float) -> None:
    """Put the result of the explicit fluxes and the feed into work.known."""
    known = work.known
    flux = work.flux
    if work.flows[0].recirculation > 0:
        return_solids(grid, work, work.flows[0].recirculation * work.new_u[0])
    for i in range(known.size):
        moved = work.new_u[i] + step * (flux[i + 1] - flux[i]) / grid.volumes[i]
        known[i] = moved if abs(moved) > VANISHING else 0.0
    known[grid.feed_node] += step * source / grid.volumes[grid.feed_node]
    for face in range(flux.size):
        work.new_flux[face] += share * flux[face]


@rare_kernel
def _drain_throat(grid: Grid, work: Work, step: float, share: float) -> None:
    """Step the throat's share of the bulk flow implicitly, which takes one sweep downward."""
    known = work.known
    inflow = 0.0
    for i in range(grid.feed_node, -1, -1):
        if inflow != 0 or work.carried[i] > 0:
            known[i] = (grid.volumes[i] * known[i] + step * inflow) / (grid.volumes[i] + step * work.carried[i])
            inflow = work.carried[i] * known[i]
            work.new_flux[i] += share * inflow


@hot_kernel
def _diffusive_fluxes(tables: Tables, grid: Grid, work: Work) -> None:
    """Fill work.flux with −S·A(u)_z alone, and its derivatives."""
    u = work.new_u
    intervals = work.intervals
    held = work.flows[0].top_concentration
    work.flux[0] = 0.0
    work.by_upper[0] = 0.0
    lower = potential(tables, u[0], intervals[0])
    for face in range(1, u.size):
        conductance = work.slip_area[face] / grid.spacings[face]
        upper = potential(tables, u[face], intervals[face])
        work.flux[face] = conductance * (upper - lower)
        work.by_upper[face] = conductance * tables.diffusion[intervals[face]]
        work.by_lower[face] = -conductance * tables.diffusion[intervals[face - 1]]
        lower = upper
    work.flux[-1] = 0.0
    work.by_lower[-1] = 0.0
    if held >= 0:
        conductance = work.slip_area[-1] / grid.spacings[-1]
        work.flux[-1] = conductance * (potential(tables, held, interval_of(tables.knots, held, intervals[-1])) - lower)
        work.by_lower[-1] = -conductance * tables.diffusion[intervals[-1]]


@rare_kernel
def _diffuse(tables: Tables, grid: Grid, work: Work, step: float, share: float) -> bool:
    """The implicit half of a semi-implicit step. In the bed, the old values are the better start for Newton."""
    u = work.new_u
    for i in range(u.size):
        if u[i] < tables.gel_point:
            u[i] = work.known[i]
            work.intervals[i] = interval_of(tables.knots, u[i], work.intervals[i])
    ceiling = ceiling_of(tables, grid, work)
    for _ in range(_MOST_ITERATIONS):
        _diffusive_fluxes(tables, grid, work)
        for face in range(grid.feed_node + 1):
            work.flux[face] += work.carried[face] * u[face]
            work.by_upper[face] += work.carried[face]
        solve_change(grid, work, step, 0.0, 0.0, u.size)
        if _apply_change(tables, work, ceiling):
            linearised_fluxes(work, u.size)
            for face in range(work.flux.size):
                work.new_flux[face] += share * work.flux[face]
            return True
    return False


@rare_kernel
def _apply_change(tables: Tables, work: Work, ceiling: float) -> bool:
    """Move work.new_u by work.change. True if no node went past a neighbouring table interval."""
    u = work.new_u
    converged = True
    for i in range(u.size):
        u[i], settled = moved(u[i], work.change[i], tables.gel_point, floor_of(tables), ceiling)
        interval = interval_of(tables.knots, u[i], work.intervals[i])
        converged &= settled and abs(interval - work.intervals[i]) <= 1
        work.intervals[i] = interval
    return converged


@hot_kernel
def _limited_slope(grid: Grid, u: Floats, i: int, theta: float) -> float:
    """The θ-minmod slope of Bürger and Karlsen (2001); zero at the ends, and at the feed, where the flux jumps."""
    if i == 0 or i == u.size - 1 or i == grid.feed_node:
        return 0.0
    below = (u[i] - u[i - 1]) / grid.spacings[i]
    above = (u[i + 1] - u[i]) / grid.spacings[i + 1]
    if below * above <= 0:
        return 0.0
    central = (u[i + 1] - u[i - 1]) / (grid.spacings[i] + grid.spacings[i + 1])
    # On uneven cells, θ near 2 could carry a face value past its neighbour.
    most = 2 * min(abs(u[i] - u[i - 1]), abs(u[i + 1] - u[i])) / max(grid.spacings[i], grid.spacings[i + 1])
    return math.copysign(min(theta * min(abs(below), abs(above)), abs(central), most), central)


@rare_kernel
def _muscl_fluxes(tables: Tables, grid: Grid, work: Work, theta: float) -> None:
    """Convection from reconstructed face values, and diffusion from the nodes."""
    u = work.new_u
    held = work.flows[0].top_concentration
    _diffusive_fluxes(tables, grid, work)
    work.flux[0] = work.face_flow[0] * u[0]
    slope_below = 0.0
    for face in range(1, u.size + (held >= 0)):
        inside = face < u.size
        slope_above = _limited_slope(grid, u, face, theta) if inside else 0.0
        upper = u[face] - slope_above * grid.spacings[face] / 2 if inside else held
        lower = u[face - 1] + slope_below * grid.spacings[face] / 2
        upper_interval = interval_of(tables.knots, upper, work.intervals[min(face, u.size - 1)])
        lower_interval = interval_of(tables.knots, lower, work.intervals[face - 1])
        flow = work.face_flow[face]
        area = work.slip_area[face]
        work.flux[face] += face_flux(tables, upper, upper_interval, lower, lower_interval, flow, area, 0.0, False)[0]
        slope_below = slope_above
    if held < 0:
        work.flux[-1] = min(work.face_flow[-1], 0.0) * u[-1]
