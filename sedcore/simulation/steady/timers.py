"""The mean flows of a schedule's repeating rows."""

import math
from dataclasses import replace

import numpy as np

from ...model.duty import Duty
from ...model.operating.schedule import Columns
from ...model.scenario import Scenario
from ..planned import planned_flows

# Cycles that share no short common period are averaged over this many repeats of the quickest.
_MOST_REPEATS = 20_000
_NOT_VALUES = ("when", "ramp", "repeat_every", "repeat_until")


def first_row(scenario: Scenario) -> dict[str, object]:
    """The values of the first row, in force from time zero."""
    schedule = scenario.operation.schedule
    row = schedule.row(0) if isinstance(schedule, Columns) else schedule[0].to_dict()
    return {key: value for key, value in row.items() if key not in _NOT_VALUES} | {"at": "0 h"}


def standing_timers(scenario: Scenario) -> list[int]:
    """The repeating rows that belong with the first row: they start before the next change, and go on to the end."""
    column = scenario.plan.columns
    duration = scenario.operation.duration
    repeating = scenario.plan.names("repeat_every")
    lasting = repeating & (column["at"] < duration) & ~(column["repeat_until"] + column["repeat_every"] < duration)
    changes = column["at"][1:][~repeating[1:]]
    next_change = changes[changes > 0].min(initial=duration)
    early = (column["at"] < next_change) | (column["at"] <= column["repeat_every"])
    return [int(row) for row in np.flatnonzero(lasting)] if (lasting & early).any() else []


def mean_duty(scenario: Scenario, timers: list[int]) -> Duty:
    """The first row's duty, averaged over the cycle of these repeating rows."""
    duty = Duty.of_first_row(scenario)
    schedule = scenario.operation.schedule
    if not timers or isinstance(schedule, Columns):
        return duty
    column = scenario.plan.columns
    periods = column["repeat_every"][timers]
    common = math.lcm(*(max(round(1000 * period), 1) for period in periods)) / 1000
    cycle = min(common, periods.max() * max(_MOST_REPEATS * periods.min() // periods.max(), 1))
    # Whole periods are taken off the starts, and by then each row has set its values and ended its ramp.
    begin = 3 * periods.max() + np.nan_to_num(column["ramp"][timers]).max()
    rows = [first_row(scenario)]
    for index, period in zip(timers, periods.tolist(), strict=True):
        start = float(column["at"][index]) % period or period
        row = {key: value for key, value in schedule[index].to_dict().items() if key != "repeat_until"}
        rows.append(row | {"at": f"{start!r} s"})
    operation = {"duration": f"{float(begin + cycle)!r} s", "initial": "steady", "schedule": rows}
    changes = {"operation": operation, "control.tick": operation["duration"]}
    times, flows = planned_flows(scenario.replace(changes), most_repeats=5 * _MOST_REPEATS, since=begin)

    def mean(values: np.ndarray) -> float:
        return float(np.trapezoid(values, times) / cycle)

    def mean_flow(name: str) -> float:
        # A flow that no timer touches keeps its very value.
        return mean(flows[name]) if np.ptp(flows[name]) else float(flows[name][0])

    solids = mean_flow("feed_solids")
    factor = mean_flow("settling_factor")
    if solids and np.ptp(flows["settling_factor"]):
        factor = mean(flows["settling_factor"] * flows["feed_solids"]) / solids
    return replace(
        duty,
        underflow=mean_flow("underflow"),
        feed_flow=mean_flow("feed_flow"),
        feed_solids=solids,
        top_concentration=None if duty.top_concentration is None else max(mean_flow("top_concentration"), 0.0),
        settling_factor=factor,
        recirculation=mean_flow("recirculation"),
        loop=duty.loop and replace(duty.loop, waste=mean_flow("waste"), production=mean_flow("sludge_production")),
    )
