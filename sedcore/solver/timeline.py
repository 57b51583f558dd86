"""The schedule at run time: which row starts when, and the flows at any moment.

Dilution's solids return as a source, extrapolated from the step before, and the overflow's total is net of that very
amount. So they close to round-off with no further entry in Newton's matrix.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.quantities.concentration import Floats
from .arrays import (
    BASIN,
    CHANNELS,
    DOSE,
    DRAINING,
    FEED,
    FEED_CONCENTRATION,
    FLOW_HELD,
    IN_SERVICE,
    INFLUENT_HELD,
    MOST_MAKEUP_SPELLS,
    ORE_FACTOR,
    OUT_OF_SERVICE,
    OWN,
    PRODUCTION,
    RATIO,
    RECIRCULATION,
    SOLIDS_HELD,
    TOP_CONCENTRATION,
    TOP_HELD,
    UNDERFLOW,
    WASTE,
    Records,
    Rows,
    State,
)
from .jit import inner_kernel, kernel, rare_kernel

_SAME_FLOW = 1e-12


@kernel
def ramp_value(ramp: Any, time: float) -> float:
    if time >= ramp.end:
        return float(ramp.target)
    return float(ramp.origin + (ramp.target - ramp.origin) * max(time - ramp.start, 0.0) / (ramp.end - ramp.start))


@inner_kernel
def _dose_factor(curve: Floats, dose: float) -> float:
    for point in range(1, curve.shape[1]):
        if dose < curve[0, point]:
            share = max(dose - curve[0, point - 1], 0.0) / (curve[0, point] - curve[0, point - 1])
            return float((1 - share) * curve[1, point - 1] + share * curve[1, point])
    return float(curve[1, -1])


@inner_kernel
def _scale(state: State, channel: int, basis: int, time: float) -> float:
    """The flow that a channel gives for each unit of its value. A draining unit pumps as at its normal share."""
    if channel != UNDERFLOW and channel != RECIRCULATION:
        return 1.0
    clock = state.clock[0]
    if clock.service == OUT_OF_SERVICE or (clock.service == DRAINING and channel == RECIRCULATION):
        return 0.0
    share = 1.0 if basis == OWN or clock.service == DRAINING else float(clock.share)
    return share * ramp_value(state.ramps[FEED], time) if basis == RATIO else share


@kernel
def setting(state: State, channel: int, time: float) -> float:
    """A channel's value, and for a pump its flow."""
    ramp = state.ramps[channel]
    return ramp_value(ramp, time) * _scale(state, channel, ramp.basis, time)


@inner_kernel
def _basin_concentration(state: State, time: float) -> float:
    """Past the last step, that of its end."""
    clock = state.clock[0]
    concentration = float(state.totals[BASIN])
    if clock.previous_time <= time < clock.time:
        earlier = (clock.time - time) / (clock.time - clock.previous_time)
        concentration += earlier * (state.previous_totals[BASIN] - concentration)
    return max(concentration, 0.0)


@inner_kernel
def set_flows(state: State, has_feedwell: bool, time: float, flows: Any) -> None:
    """Fill one FLOWS record for a time between the last row's start and the next."""
    ramps = state.ramps
    clock = state.clock[0]
    held = clock.feed_held
    feed = ramp_value(ramps[FEED], time) * clock.share
    concentration = ramp_value(ramps[FEED_CONCENTRATION], time)
    flows.in_service = clock.service == IN_SERVICE
    flows.underflow = setting(state, UNDERFLOW, time)
    flows.recirculation = setting(state, RECIRCULATION, time)
    flows.flocculant = ramp_value(ramps[DOSE], time)
    flows.settling_factor = ramp_value(ramps[ORE_FACTOR], time) * _dose_factor(state.dose_curve, flows.flocculant)
    flows.top_concentration = ramp_value(ramps[TOP_CONCENTRATION], time) if held == TOP_HELD else -1.0
    flows.feed_flow = flows.feed_solids = 0.0
    flows.influent = flows.return_flow = flows.waste = flows.sludge_production = 0.0
    if held == FLOW_HELD:
        flows.feed_flow = feed
        flows.feed_solids = feed * concentration
    elif held == SOLIDS_HELD:
        flows.feed_flow = feed / concentration if concentration > 0 else 0.0
        flows.feed_solids = feed
    elif held == INFLUENT_HELD:
        concentration = _basin_concentration(state, time)
        flows.influent = feed
        flows.return_flow = flows.underflow
        flows.waste = ramp_value(ramps[WASTE], time) * clock.share
        flows.sludge_production = ramp_value(ramps[PRODUCTION], time) * clock.share
        flows.underflow += flows.waste
        flows.feed_flow = flows.in_service * (feed + flows.return_flow)
        flows.feed_solids = flows.feed_flow * concentration
    flows.feed_concentration = concentration
    surplus = flows.feed_flow - flows.underflow
    flows.overflow = surplus if has_feedwell and abs(surplus) > _SAME_FLOW * flows.underflow else 0.0
    flows.dilution = 0.0
    flows.overflow_floor = 0.0
    if flows.overflow > 0:
        wanted = flows.feed_solids / clock.diluted_to - flows.feed_flow if clock.diluted_to > 0 else math.inf
        flows.dilution = min(max(wanted, 0.0), clock.most_dilution)
        flows.overflow_floor = clock.non_settling_share * concentration


@inner_kernel
def bypassing_solids(flows: Any, at_weir: float) -> float:
    """What the feed brings, less what enters at the feedwell. `at_weir` is the dilution's concentration."""
    return float(flows.overflow_floor * flows.overflow - flows.dilution * at_weir)


@inner_kernel
def _apply(
    state: State,
    values: Floats,
    bases: NDArray[np.int8],
    held: int,
    modes: NDArray[np.int8],
    duration: float,
    flows: Any,
) -> None:
    """Put a row's values in force. `flows` holds the present flows, from which a change of feed quantity ramps."""
    clock = state.clock[0]
    if held >= 0 and held != clock.feed_held:
        feed = state.ramps[FEED]
        present = flows.feed_flow if held == FLOW_HELD else flows.feed_solids
        feed.target = present / clock.share if clock.share > 0 else 0.0
        feed.end = 0.0
        clock.feed_held = held
    for channel in range(CHANNELS):
        if not math.isnan(values[channel]):
            ramp = state.ramps[channel]
            origin = ramp_value(ramp, clock.time)
            if bases[channel] != ramp.basis:
                scale = _scale(state, channel, bases[channel], clock.time)
                origin = setting(state, channel, clock.time) / scale if scale > 0 else values[channel]
            ramp.origin = origin
            ramp.start = clock.time
            ramp.end = clock.time + duration
            ramp.target = values[channel]
            ramp.basis = bases[channel]
    for index in range(state.loops.size):
        loop = state.loops[index]
        if modes[index] >= 0 and loop.present:
            loop.running *= loop.auto == modes[index] and math.isnan(values[loop.channel])
            loop.auto = modes[index]
    clock.smooth = 0


@kernel
def steer(
    state: State,
    has_feedwell: bool,
    values: Floats,
    bases: NDArray[np.int8],
    held: int,
    modes: NDArray[np.int8],
    ramp: float,
    flows: Records,
) -> None:
    """Put values in force now, from outside the schedule. `flows` is scratch space."""
    set_flows(state, has_feedwell, state.clock[0].time, flows[0])
    _apply(state, values, bases, held, modes, ramp, flows[0])


@rare_kernel
def start_row(rows: Rows, state: State, row: int, flows: Any) -> None:
    """Put a row of the schedule in force, and move its timer or the sequence on."""
    _apply(state, rows.values[row], rows.bases[row], rows.feed_held[row], rows.modes[row], rows.ramp[row], flows)
    if not math.isnan(rows.shares[row]):
        state.clock[0].share = rows.shares[row]
    if rows.services[row] >= 0:
        state.clock[0].service = rows.services[row]
    if math.isnan(state.row_starts[row]):
        state.row_starts[row] = state.clock[0].time
    for timer in range(rows.timers.size):
        if rows.timers[timer] == row:
            state.timer_counts[timer] += 1
            return
    state.clock[0].next_row = rows.in_sequence[row + 1]


@inner_kernel
def next_due(rows: Rows, state: State) -> tuple[int, float]:
    """The next row that its time will start, and that time. Rows of the sequence still waiting are then skipped."""
    row = rows.due[min(state.clock[0].next_row, rows.at.size)]
    time = rows.at[row] if row >= 0 else math.inf
    for timer in range(rows.timers.size):
        other = rows.timers[timer]
        repeat = rows.at[other] + state.timer_counts[timer] * rows.timer_every[timer]
        if repeat <= rows.timer_until[timer] and (repeat < time or (repeat == time and other < row)):
            row = other
            time = repeat
    return row, time


@inner_kernel
def next_ramp_end(state: State) -> float:
    end = math.inf
    for channel in range(CHANNELS):
        if state.ramps[channel].end > state.clock[0].time:
            end = min(end, state.ramps[channel].end)
    return end


@inner_kernel
def shortest_ramp(state: State) -> float:
    """The length of the shortest ramp under way; infinite while the flows are constant."""
    length = math.inf
    for channel in range(CHANNELS):
        ramp = state.ramps[channel]
        if ramp.end > state.clock[0].time and ramp.origin != ramp.target:
            length = min(length, ramp.end - ramp.start)
    return length


@inner_kernel
def feed_is_dry(state: State) -> bool:
    """Solids with no slurry to carry them, which a skipped row can leave behind."""
    solids = state.clock[0].feed_held == SOLIDS_HELD and state.ramps[FEED].target > 0
    return bool(solids and state.ramps[FEED_CONCENTRATION].target == 0)


@inner_kernel
def mean_feed_solids(state: State, start: float, step: float, flows: Any) -> float:
    """The solids that enter at the feed, averaged over a step; two Gauss points are exact for a product of ramps.

    The dilution's solids are extrapolated from the step before. The overflow's total is net of exactly those.
    """
    clock = state.clock[0]
    last_step = clock.time - clock.previous_time
    ahead = step / (2 * last_step) if clock.smooth and last_step > 0 else 0.0
    at_weir = max(state.u[-1] + ahead * (state.u[-1] - state.previous_u[-1]), 0.0)
    total = 0.0
    clock.bypass = 0.0
    for sign in (-1.0, 1.0):
        set_flows(state, True, start + step * (0.5 + sign / math.sqrt(12.0)), flows)
        total += flows.feed_solids / 2
        clock.bypass += bypassing_solids(flows, at_weir) / 2
    return float(total - clock.bypass)


@inner_kernel
def record_makeup(state: State, flows: Any) -> None:
    """Add the make-up water of the last step, and extend or open a spell. The last slot keeps the latest spell."""
    clock = state.clock[0]
    start = clock.previous_time
    step = clock.time - clock.previous_time
    # Just inside the step: at the very end of a ramp to zero the feed flow is 0/0.
    set_flows(state, True, start + 1e-6 * step, flows)
    first = -flows.overflow
    set_flows(state, True, clock.time - 1e-6 * step, flows)
    last = -flows.overflow
    if first <= 0 and last <= 0:
        return
    begin = start + step * first / (first - last) if first < 0 else start
    end = start + step * first / (first - last) if last < 0 else clock.time
    clock.makeup_volume += (end - begin) * (max(first, 0.0) + max(last, 0.0)) / 2
    slot = min(clock.makeup_spells, MOST_MAKEUP_SPELLS) - 1
    if slot < 0 or state.makeup_spells[slot, 1] < begin:
        clock.makeup_spells += 1
        slot = min(clock.makeup_spells, MOST_MAKEUP_SPELLS) - 1
        state.makeup_spells[slot, 0] = begin
    state.makeup_spells[slot, 1] = end


@kernel
def sample_flows(rows: Rows, state: State, has_feedwell: bool, times: Floats, flows: Records) -> None:
    """The flows at rising times, as if no condition ever held."""
    for index in range(times.size):
        row, time = next_due(rows, state)
        while time <= times[index]:
            state.clock[0].time = time
            set_flows(state, has_feedwell, time, flows[index])
            start_row(rows, state, row, flows[index])
            row, time = next_due(rows, state)
        set_flows(state, has_feedwell, times[index], flows[index])
