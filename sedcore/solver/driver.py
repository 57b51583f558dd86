"""The time loop of every scheme: rows, steps, conditions and reports.

Steps end on changes of schedule and nowhere else. Reports are interpolated inside them, so neither reporting nor
pausing changes the default scheme's answer.
"""

import math
from typing import Any

from .adaptive import adaptive_step
from .arrays import (
    ADAPTIVE,
    DISCHARGED,
    DOSED,
    DRAINING,
    DRY_FEED,
    FED,
    IN_SERVICE,
    MAKE_UP,
    OUT_OF_SERVICE,
    OVER_WEIR,
    OVERFLOWED,
    PACKED,
    PUMPED,
    RUNNING,
    STALLED,
    STEP_LIMIT,
    Controls,
    Records,
    Reports,
    Rows,
    State,
    Work,
)
from .basin import credit_basin
from .classic import classic_steps
from .control import next_tick, run_loops
from .factor import carry_factor
from .flux import set_slip_areas
from .grid import Grid
from .jit import inner_kernel, kernel
from .tables import Tables
from .timeline import feed_is_dry, next_due, next_ramp_end, record_makeup, set_flows, start_row
from .trends import BED_LEVEL, TRENDS, bed_level_in_step, blend, crossing_share, holds, read_trend

# A draining unit's pump stops once nothing in it is thicker than this share of the usual feed.
_DRAINED = 0.05


@kernel
def advance(
    tables: Tables,
    grid: Grid,
    rows: Rows,
    limits: Records,
    controls: Controls,
    state: State,
    work: Work,
    reports: Reports,
    until: float,
    budget: int,
) -> None:
    """Step until the state spans `until`, the run stops, or about `budget` steps are spent."""
    clock = state.clock[0]
    flows = work.flows[0]
    last_step = clock.steps + budget
    if clock.steps == 0:
        _start_rows(tables, grid, rows, controls, state, work)
    while True:
        while clock.next_report < reports.times.size and reports.times[clock.next_report] <= min(clock.time, until):
            report(tables, grid, controls, state, reports, clock.next_report)
            clock.next_report += 1
        if clock.time >= until or clock.status != RUNNING or clock.steps >= last_step:
            return
        if clock.service == DRAINING and _is_drained(controls, state):
            clock.service = OUT_OF_SERVICE
            clock.smooth = 0
        _start_rows(tables, grid, rows, controls, state, work)
        if grid.has_feedwell and feed_is_dry(state):
            clock.status = DRY_FEED
            return
        if clock.steps >= controls.most_steps:
            clock.status = STEP_LIMIT
            return
        if controls.tick:
            run_loops(tables, grid, controls, state, flows)
            set_flows(state, grid.has_feedwell, clock.time, flows)
        if controls.carries_factor:
            set_slip_areas(grid, state.u, state.factor, flows.settling_factor, work.slip_area)
        stop = min(controls.duration, next_due(rows, state)[1], next_ramp_end(state), next_tick(controls, state))
        if controls.scheme == ADAPTIVE:
            step, source = adaptive_step(tables, grid, controls, state, work, stop - clock.time)
        else:
            if clock.next_report < reports.times.size:
                stop = min(stop, reports.times[clock.next_report])
            step, source = classic_steps(tables, grid, controls, state, work, stop - clock.time)
        if step == 0:
            clock.status = clock.status or STALLED
            return
        _accept(grid, state, work, step, source, stop)
        _cut_at_event(tables, grid, rows, controls, state, work, source)
        if clock.service == IN_SERVICE:
            _note_crossings(tables, grid, limits, controls, state, work)
        if controls.carries_factor:
            carry_factor(grid, state, work, source)
        if grid.has_feedwell and clock.service == IN_SERVICE:
            record_makeup(state, flows)


@inner_kernel
def _start_rows(tables: Tables, grid: Grid, rows: Rows, controls: Controls, state: State, work: Work) -> None:
    """Start every row whose condition holds or whose time has come. Leaves the present flows in work.flows."""
    clock = state.clock[0]
    flows = work.flows[0]
    while True:
        set_flows(state, grid.has_feedwell, clock.time, flows)
        row, time = next_due(rows, state)
        if clock.next_row < rows.at.size:
            condition = rows.conditions[clock.next_row]
            met = condition.sign and holds(tables, grid, controls, state.u, flows, condition)
            if met or clock.triggered:
                row = clock.next_row
                time = clock.time
                clock.triggered = 0
        if time > clock.time * (1 + 1e-14):
            return
        start_row(rows, state, row, flows)


@inner_kernel
def _is_drained(controls: Controls, state: State) -> bool:
    thick = 0
    for i in range(state.u.size):
        thick += state.u[i] > _DRAINED * controls.typical_concentration
    return thick == 0


@inner_kernel
def _accept(grid: Grid, state: State, work: Work, step: float, source: float, stop: float) -> None:
    clock = state.clock[0]
    middle = work.flows[1]
    set_flows(state, grid.has_feedwell, clock.time + step / 2, middle)
    clock.previous_time = clock.time
    if step >= stop - clock.time:
        clock.time = stop
        clock.smooth = 0
    else:
        clock.time += step
    clock.steps += 1
    for i in range(state.u.size):
        state.previous_u[i] = state.u[i]
        state.u[i] = work.new_u[i]
    for face in range(state.mean_flux.size):
        state.mean_flux[face] = work.new_flux[face]
    for total in range(state.totals.size):
        state.previous_totals[total] = state.totals[total]
    _add_to_totals(state, step, source, middle)


@inner_kernel
def _add_to_totals(state: State, step: float, source: float, flows: Any) -> None:
    clock = state.clock[0]
    totals = state.totals
    fed = step * (source + clock.bypass + max(state.mean_flux[-1], 0.0))
    discharged = step * state.mean_flux[0]
    totals[FED] += fed
    totals[DISCHARGED] += discharged
    totals[OVERFLOWED] += step * (max(-state.mean_flux[-1], 0.0) + clock.bypass)
    totals[OVER_WEIR] += step * max(flows.overflow, 0.0)
    totals[MAKE_UP] += step * max(-flows.overflow, 0.0)
    totals[PUMPED] += step * flows.underflow
    totals[DOSED] += fed * flows.flocculant
    if clock.basin_volume:
        credit_basin(state, step, fed, discharged, flows)


@inner_kernel
def _cut_at_event(
    tables: Tables, grid: Grid, rows: Rows, controls: Controls, state: State, work: Work, source: float
) -> None:
    """End the last step early if the waiting row's condition came to hold, or a top-fed vessel packed, inside it."""
    clock = state.clock[0]
    flows = work.flows[0]
    share = 1.0
    if clock.next_row < rows.at.size:
        condition = rows.conditions[clock.next_row]
        if condition.sign and holds(tables, grid, controls, state.u, flows, condition):
            share = crossing_share(tables, grid, controls, state, flows, condition, work.change)
            clock.triggered = 1
    before = state.previous_u[-1]
    after = state.u[-1]
    if not grid.has_feedwell and source > 0 and after > max(tables.range_end * (1 + 1e-12), before):
        packed = max(tables.range_end - before, 0.0) / (after - before)
        if packed <= share:
            share = packed
            clock.status = PACKED
    if share < 1:
        blend(state.previous_u, state.u, share, state.u)
        blend(state.previous_totals, state.totals, share, state.totals)
        clock.time = clock.previous_time + share * (clock.time - clock.previous_time)


@inner_kernel
def _note_crossings(tables: Tables, grid: Grid, limits: Records, controls: Controls, state: State, work: Work) -> None:
    clock = state.clock[0]
    flows = work.flows[0]
    for index in range(limits.size):
        if math.isnan(state.first_crossings[index]) and holds(tables, grid, controls, state.u, flows, limits[index]):
            share = 0.0
            if not holds(tables, grid, controls, state.previous_u, flows, limits[index]):
                share = crossing_share(tables, grid, controls, state, flows, limits[index], work.change)
            state.first_crossings[index] = clock.previous_time + share * (clock.time - clock.previous_time)


@kernel
def report(tables: Tables, grid: Grid, controls: Controls, state: State, reports: Reports, index: int) -> None:
    """Fill one report, whose time must lie in the last step. At a change of schedule it shows the flows before."""
    clock = state.clock[0]
    time = reports.times[index]
    span = clock.time - clock.previous_time
    share = min(max((time - clock.previous_time) / span, 0.0), 1.0) if span > 0 else 1.0
    profile = reports.profiles[index]
    flows = reports.flows[index]
    blend(state.previous_u, state.u, share, profile)
    blend(state.previous_totals, state.totals, share, reports.totals[index])
    reports.outlet_factors[index] = state.factor[0]
    set_flows(state, grid.has_feedwell, time, flows)
    for trend in range(TRENDS):
        reports.trends[index, trend] = read_trend(tables, grid, controls, profile, flows, trend)
    if 0 < share < 1:
        reports.trends[index, BED_LEVEL] = bed_level_in_step(tables, grid, state, share, profile)
