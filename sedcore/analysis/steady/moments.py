"""The duty at a moment of a run, with the flows that timers cycle at their means.

A timer may have the pump stopped at that very moment, and that is not how it would stay.
"""

from typing import Any

import numpy as np

from ...model.display import Display
from ...model.duty import Duty
from ...model.scenario import Scenario
from ...simulation.planned import planned_flows
from ...simulation.result import Result
from ...simulation.steady.basin import balanced
from ...simulation.steady.timers import first_row, mean_duty
from .holding import held_row


def mean_duty_at(result: Result, time: float) -> Duty | None:
    """From the values that a run reports at a time in s. None if no timer is running."""
    scenario = result.scenario
    if not _running_timers(scenario, time):
        return None
    duty = result.duty_at(time)
    row = held_row(scenario, duty, Display.of(scenario))
    if not (duty.feed_flow or duty.loop) and duty.top_concentration is None:
        # A feed that a timer has stopped comes back at its scheduled density.
        times, planned = planned_flows(scenario)
        row["feed_concentration"] = float(np.interp(time, times, planned["feed_concentration"]))
    return _mean_under_timers(scenario, time, row)


def mean_duty_ahead(scenario: Scenario) -> Duty | None:
    """For a scenario that goes on from a moment: the mean over the timers that are due within their period, if any."""
    column = scenario.plan.columns
    due = column["at"][column["at"] <= column["repeat_every"]]
    return _mean_under_timers(scenario, float(due.min()), first_row(scenario)) if due.size else None


def _mean_under_timers(scenario: Scenario, time: float, row: dict[str, Any]) -> Duty | None:
    """The mean duty at a time in s, when the values in force are those of `row`. None if no timer is running."""
    timers = _running_timers(scenario, time)
    if not timers:
        return None
    schedule = scenario.without_clock_times().to_dict()["operation"]["schedule"]
    changes: dict[str, Any] = {"operation.schedule": [row, *(schedule[timer] for timer in timers)]}
    if scenario.control.pump:
        changes["control.pump.normal"] = f"{scenario.normal_underflow!r} m3/s"  # the pump may be stopped just now
    return mean_duty(scenario.replace(changes), list(range(1, len(timers) + 1)))


def lasting_duty(result: Result, time: float, duty: Duty) -> Duty:
    """A duty of this moment of a run, at the concentration that its basin would end on."""
    if not duty.loop:
        return duty
    now = result.index_at(time)
    held = result.series["inventory_kg"][now] / result.scenario.material.solids_density
    return balanced(result.scenario, duty, held + duty.loop.volume * result.series["basin_concentration"][now])


def _running_timers(scenario: Scenario, time: float) -> list[int]:
    """Once one has started, those that start within their period belong to its cycle."""
    column = scenario.plan.columns
    lasting = scenario.plan.names("repeat_every") & ~(column["repeat_until"] < time)
    if not (lasting & (column["at"] <= time)).any():
        return []
    return [int(row) for row in np.flatnonzero(lasting & (column["at"] <= time + column["repeat_every"]))]
