"""PI loops. They act on a fixed tick of plant time, so a result does not depend on how its run is cut up."""

import math
from typing import Any

from .arrays import IN_SERVICE, OWN, Controls, State
from .grid import Grid
from .jit import inner_kernel
from .tables import Tables
from .timeline import ramp_value, setting
from .trends import read_trend

_ON_THE_TICK = 1e-9
# Without a bed the underflow follows the pump at once, and an unfiltered loop would swing from tick to tick.
_FILTER_TICKS = 6.0


@inner_kernel
def next_tick(controls: Controls, state: State) -> float:
    """Infinite while no loop is in auto."""
    for index in range(state.loops.size):
        if state.loops[index].auto:
            return float(math.floor(state.clock[0].time / controls.tick + _ON_THE_TICK) + 1) * controls.tick
    return math.inf


@inner_kernel
def run_loops(tables: Tables, grid: Grid, controls: Controls, state: State, flows: Any) -> None:
    """If this moment is a new tick, move the output of each loop that is in auto."""
    clock = state.clock[0]
    ticks = math.floor(clock.time / controls.tick + 0.5)
    if abs(clock.time / controls.tick - ticks) > _ON_THE_TICK or ticks < clock.next_tick:
        return
    clock.next_tick = ticks + 1
    for index in range(state.loops.size):
        loop = state.loops[index]
        if clock.service != IN_SERVICE:
            loop.running = 0
        elif loop.auto:
            measured = read_trend(tables, grid, controls, state.u, flows, loop.trend) + loop.offset
            setpoint = ramp_value(state.ramps[loop.setpoint_channel], clock.time)
            output = state.ramps[loop.channel]
            present = setting(state, loop.channel, clock.time)
            output.target = _next_output(loop, measured, setpoint, present, flows.feed_solids, controls.tick)
            output.end = 0.0
            output.basis = OWN
            clock.smooth = 0


@inner_kernel
def _next_output(loop: Any, measured: float, setpoint: float, present: float, feed: float, tick: float) -> float:
    loop.filtered = loop.filtered + (measured - loop.filtered) / _FILTER_TICKS if loop.running else measured
    proportional = loop.gain * (loop.filtered / setpoint - 1)
    direct = proportional + loop.feed_forward * feed
    if not loop.running:
        loop.integral = present - direct
        loop.running = 1  # so that going to auto makes no bump
    step = proportional * tick / loop.integral_time
    wanted = direct + loop.integral + step
    allowed = min(max(wanted, loop.minimum), loop.maximum)
    allowed = min(max(allowed, present - loop.rate_limit * tick), present + loop.rate_limit * tick)
    if (wanted - allowed) * step <= 0:  # anti-windup: the integral never pushes further into a limit
        loop.integral += step
    return float(allowed)
