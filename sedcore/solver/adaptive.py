"""The default scheme: variable-step BDF2 in flux form, with backward Euler after each change of schedule.

A step moves solids by  step · (θ·F(u_new) + (1 − θ)·mean flux of the step before).  The second, known part is
cut back wherever it alone would empty or overfill a cell. The implicit part is monotone, so u stays in bounds.
"""

import math

from numba import uint64

from ..model.quantities.concentration import Floats
from .arrays import Controls, State, Work
from .basin import basin_feed
from .factor import longest_step
from .flux import lower_slope, set_face_flows
from .grid import Grid
from .jit import hot_kernel, inner_kernel
from .linearise import linearise
from .newton import ceiling_of, floor_of, linearised_fluxes, moved, solve_change
from .step_error import REJECTED_ERROR, step_error
from .tables import Tables
from .timeline import mean_feed_solids, set_flows, shortest_ramp

_MOST_ITERATIONS = 16
_MOST_GROWTH = 2.2
_MOST_ATTEMPTS = 60
_LEAST_STEPS_PER_RAMP = 16
# Newton's last update may move a node by one width of its table interval for each of these in the tolerance.
_TOLERANCE_PER_WIDTH = 2.5e-5
_LEAST_WIDTHS = 2.0
_MOST_WIDTHS = 16.0


@inner_kernel
def adaptive_step(
    tables: Tables, grid: Grid, controls: Controls, state: State, work: Work, room: float
) -> tuple[float, float]:
    """One accepted step of at most `room` into work.new_u and work.new_flux.

    Returns its length, or 0 if no step succeeds, and the mean solids feed.
    """
    clock = state.clock[0]
    last_step = clock.time - clock.previous_time
    wanted = min(clock.next_step, clock.longest_step, shortest_ramp(state) / _LEAST_STEPS_PER_RAMP)
    if controls.carries_factor:
        wanted = min(wanted, longest_step(grid, controls, state, work.flows[0]))
    growth = _MOST_GROWTH
    for _ in range(_MOST_ATTEMPTS):
        # Two even steps to a stop, in place of a long one and a sliver.
        step = room if wanted * 1.1 >= room else min(wanted, room / 2)
        if clock.time + step == clock.time:
            break
        ratio = step / last_step if last_step > 0 else 0.0
        theta = (1 + ratio) / (1 + 2 * ratio) if clock.smooth and ratio <= 1.2 * _MOST_GROWTH else 1.0
        source = mean_feed_solids(state, clock.time, step, work.flows[0])
        comes_round = 0.0
        if clock.basin_volume:
            source, comes_round = basin_feed(state, step, work.flows[0])
            source -= clock.bypass
        theta = _prepare(tables, grid, state, work, step, theta, source, comes_round)
        _predict(tables, state, work, ratio)
        if not _solve(tables, grid, controls, work, theta * step, comes_round * work.flows[0].underflow):
            wanted = step / 3
            growth = 1.0
            continue
        error = step_error(tables, grid, controls, state, work) * (1.0 if theta < 1 else 2.0)
        if error > REJECTED_ERROR:
            wanted = step * max(0.1, 0.9 / math.sqrt(error))
            growth = 1.0
            continue
        for face in range(work.flux.size):
            work.new_flux[face] = theta * work.flux[face] + work.carried[face] / step
        proposal = step * min(growth, 0.9 / math.sqrt(error + 1e-30))
        # A step that a stop cut short says little about the next.
        clock.next_step = max(proposal, wanted) if step < wanted and error < 0.8 else proposal
        clock.smooth = 1
        return step, source + comes_round * (theta * work.flux[0] + (1 - theta) * state.mean_flux[0])
    return 0.0, 0.0


@inner_kernel
def _prepare(
    tables: Tables, grid: Grid, state: State, work: Work, step: float, theta: float, source: float, comes_round: float
) -> float:
    """Set the flows and the known part of the step. Returns θ, which is 1 if the history cannot be used.

    Besides `source`, the feed has the share `comes_round` of the solids that leave the outlet.
    """
    time = state.clock[0].time
    flows = work.flows[0]
    while True:
        set_flows(state, grid.has_feedwell, time + step * (0.5 if theta == 1 else 1 - 1e-6), flows)
        for face in range(work.carried.size):
            work.carried[face] = (1 - theta) * step * state.mean_flux[face]
        for i in range(state.u.size):
            work.known[i] = state.u[i] + (work.carried[i + 1] - work.carried[i]) / grid.volumes[i]
        work.known[grid.feed_node] += (step * source + comes_round * work.carried[0]) / grid.volumes[grid.feed_node]
        if theta == 1 or _limit(tables, grid, state.u, work, theta * step * source):
            set_face_flows(grid, flows, work.face_flow)
            return theta
        theta = 1.0


@inner_kernel
def _limit(tables: Tables, grid: Grid, u: Floats, work: Work, implicit_source: float) -> bool:
    """Cut the carried transfers back until work.known is in bounds; False if that is not possible."""
    known = work.known
    nodes = work.known.size
    u_max = tables.knots[-1]
    # The share of the feed that the implicit flux will carry away does not count against the bounds.
    feed = implicit_source / grid.volumes[grid.feed_node]
    known[grid.feed_node] -= feed
    emptied = 0
    overfilled = 0
    for i in range(nodes):
        emptied += known[i] < 0
        overfilled += known[i] > u_max
    # Behind a front that ends just short of the gel point, extrapolation would overshoot into a false bed.
    gel = tables.gel_point
    false_beds = 0
    for below in range(nodes - 2):
        false_beds += (known[below + 1] >= gel) & (u[below] < gel) & (u[below + 1] < gel) & (u[below + 2] < gel)
    possible = false_beds == 0
    if emptied:
        for i in range(nodes - 1, -1, -1):
            if known[i] < 0 and work.carried[i] > 0:
                _take_back(grid.volumes, work, i, min(work.carried[i], -known[i] * grid.volumes[i]))
        for i in range(nodes):
            if known[i] < 0 and work.carried[i + 1] < 0:
                _take_back(grid.volumes, work, i + 1, max(work.carried[i + 1], known[i] * grid.volumes[i]))
    if overfilled:
        for i in range(nodes):
            if known[i] > u_max and work.carried[i + 1] > 0:
                _take_back(grid.volumes, work, i + 1, min(work.carried[i + 1], (known[i] - u_max) * grid.volumes[i]))
            possible &= known[i] <= u_max * (1 + 1e-15)
    known[grid.feed_node] += feed
    return possible


@inner_kernel
def _take_back(volumes: Floats, work: Work, face: int, solids: float) -> None:
    work.carried[face] -= solids
    if face < volumes.size:
        work.known[face] += solids / volumes[face]
    if face > 0:
        work.known[face - 1] -= solids / volumes[face - 1]


@hot_kernel
def _predict(tables: Tables, state: State, work: Work, ratio: float) -> None:
    gel = tables.gel_point
    u_max = tables.knots[-1]
    for i in range(state.u.size):
        u = state.u[i]
        ahead = u + ratio * (u - state.previous_u[i])
        ahead = ahead if ahead > 0 else 0.0
        ahead = ahead if ahead < u_max else u_max
        work.predicted[i] = ahead
        work.new_u[i] = gel * (1 + 1e-11) if (u < gel) & (gel < ahead) else ahead


@hot_kernel
def _solve(tables: Tables, grid: Grid, controls: Controls, work: Work, weight: float, returning: float) -> bool:
    widths = min(max(controls.tolerance / _TOLERANCE_PER_WIDTH, _LEAST_WIDTHS), _MOST_WIDTHS)
    ceiling = ceiling_of(tables, grid, work)
    nodes = work.new_u.size
    wet = _wet_nodes(tables, grid, work, nodes)
    for _ in range(_MOST_ITERATIONS):
        linearise(tables, grid, work, weight, wet, controls.sharpen)
        solve_change(grid, work, weight, work.flows[0].recirculation, returning, wet)
        if _apply_change(tables, work, ceiling, widths, wet):
            linearised_fluxes(work, wet)
            for face in range(wet, nodes):
                work.flux[face + 1] = 0.0
            return True
        wet = max(wet, _wet_nodes(tables, grid, work, wet))
    return False


@hot_kernel
def _wet_nodes(tables: Tables, grid: Grid, work: Work, below: int) -> int:
    """How many nodes from the outlet up an update can change. From `below` up, the water is known to be clear."""
    nodes = work.new_u.size
    flows = work.flows[0]
    highest = below - 1
    lowest = grid.feed_node if flows.recirculation + flows.return_flow > 0 else 1
    while highest > lowest and work.new_u[uint64(highest)] == 0 and work.known[uint64(highest)] == 0:
        highest -= 1
    wet = highest + 2
    if wet >= nodes or flows.top_concentration >= 0:
        return nodes
    # Solids enter clear water only if the upflow outruns a single floc.
    holds_back = lower_slope(tables, 0, work.face_flow[wet], work.slip_area[wet], 0.0, True) == 0
    return wet if holds_back and tables.diffusion[0] == 0 else nodes


@hot_kernel
def _apply_change(tables: Tables, work: Work, ceiling: float, widths: float, wet: int) -> bool:
    """Move work.new_u by work.change. True if it has converged: no node went more than `widths` intervals.

    The tables are linear between knots, so such an update is exact, or off by a small change of slope.
    """
    floor = floor_of(tables)
    unsettled = 0
    for i in range(wet):
        after, settled = moved(work.new_u[i], work.change[i], tables.gel_point, floor, ceiling)
        unsettled += not (settled & (abs(work.change[i]) <= widths * work.laws.width[i]))
        work.new_u[i] = after
    return unsettled == 0
