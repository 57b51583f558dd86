"""The usual upsets, each as a scenario that starts the moment it strikes."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError, shorten, suggest
from ...model.scenario import Scenario
from ...simulation.branching import continue_from
from ...simulation.loops import turnover_time
from ...simulation.simulation import Progress
from ...simulation.steady.bisection import edge
from ...simulation.steady.running import normal_duty, setpoints_in_force
from ...simulation.steady.state import SteadyState, steady_state
from ...simulation.steady.timers import mean_duty, standing_timers
from ..steady.capacity import Capacity
from ..steady.holding import held_at, held_row, with_rake_reference

_ROUND_HOURS = (1, 3, 6, 12, 24, 48, 96, 168, 336, 720)
SURGE, CLAY_ORE = 1.2, 0.55


@dataclass(frozen=True)
class Upset:
    title: str
    # How long its story takes, in turnovers of the bed.
    turnovers: float


UPSETS = {
    "pump-trip": Upset("Pump trip", 10),
    "feed-surge": Upset("Feed +20 %", 40),
    "feed-and-pump": Upset("Feed and pump +20 %", 40),
    "feed-loss": Upset("Feed loss", 5),
    "flocculant-loss": Upset("Flocculant loss", 10),
    "ore-change": Upset("Clay ore", 20),
}


def upset(
    scenario: Scenario,
    name: str,
    *,
    time: float | None = None,
    bed_level: float | None = None,
    units: str = "metric",
    progress: Progress | None = None,
) -> Scenario:
    """One of UPSETS, striking the steady state of the first row, under its timers and loops.

    With `time`, in s, it strikes that moment of the scenario's run instead. With `bed_level`, in m, it strikes the
    first row's flows with the bed at that level.
    """
    if name not in UPSETS:
        raise InputError.at((), f'There is no upset "{shorten(name)}". {suggest(name, UPSETS)}')
    if not len(scenario.plan):
        raise InputError.at((), "A batch has no flows to upset. Add a schedule row first.")
    shown = Display.of(scenario, units)
    if time is not None:
        base, timed = _at_moment(scenario, time, units, progress)
        origin = f" at {shown.text('time', time)}"
    else:
        timed = bool(standing_timers(scenario))
        base = _running_steadily(scenario, shown) if bed_level is None else at_bed_level(scenario, bed_level, units)
        origin = "" if bed_level is None else f" from a bed of {shown.text('length', bed_level)}"
    seconds = UPSETS[name].turnovers * turnover_time(scenario)
    hours = min(_ROUND_HOURS, key=lambda hours: abs(math.log(3600 * hours / seconds)))
    duration = f"{hours} h" if 1800 < seconds < 4e6 else f"{float(f'{seconds:.2g}'):g} s"
    base = base.replace({"operation.report_every": None, "operation.duration": duration})
    display = Display.of(base, units)
    strike = {"at": display.typed("time", 0)} | _change(base, name, display)
    changes = {
        # What follows a colon in a name, like the description, tells the old schedule's story.
        "name": f"{scenario.name.partition(':')[0][:140]}: {UPSETS[name].title.lower()}{origin}",
        "description": "The flows that timers cycled are held at their means." if timed else None,
        "operation.schedule": [*base.to_dict()["operation"]["schedule"], strike],
    }
    return base.replace(changes)


def _at_moment(scenario: Scenario, time: float, units: str, progress: Progress | None) -> tuple[Scenario, bool]:
    """The run from a moment with its flows held, and whether timers were cycling them."""
    going_on = continue_from(scenario, time, units=units, progress=progress)
    column = going_on.plan.columns
    timers = [int(row) for row in np.flatnonzero(column["at"] <= column["repeat_every"])]
    # A timer may have the pump stopped at this very moment, and that is not how it would stay.
    row = held_row(going_on, mean_duty(going_on, timers), Display.of(scenario, units))
    return going_on.replace({"operation.schedule": [row]}), bool(timers)


def _running(scenario: Scenario, display: Display) -> Scenario:
    """At the normal duty, and staying there."""
    duty = normal_duty(scenario)
    if not duty.underflow:
        raise InputError.at((), "The first row has the pump stopped, so it is no running state. Start from the cursor.")
    return with_rake_reference(held_at(scenario, duty, display), scenario)


def _running_steadily(scenario: Scenario, display: Display) -> Scenario:
    running = _running(scenario, display)
    state = steady_state(scenario)
    if not state.admissible:
        cause = "The first row overloads the unit, so it never runs steadily. Start from the cursor."
        raise InputError.at((), cause)
    if state.regime == "high-rate" and setpoints_in_force(scenario):
        return _starting_from(running, state)
    return running


def _starting_from(running: Scenario, state: SteadyState) -> Scenario:
    """For a bed above the feedwell. On the run's own grid, the same pump rate would hold it somewhere else."""
    heights, u = state.heights.round(9).tolist(), state.concentration.round(10).tolist()
    profile = {"height": {"unit": "m", "values": heights}, "concentration": {"values": u}}
    return running.replace({"operation.initial": profile})


def at_bed_level(scenario: Scenario, bed_level: float, units: str = "metric") -> Scenario:
    """The normal flows, with the profile of the steady state that has its bed at this level, in m."""
    display = Display.of(scenario, units)
    running = _running(scenario, display)
    duty, capacity = Duty.of_first_row(running), Capacity(scenario.material, scenario.vessel.shape)

    def pumping(rate: float) -> Duty:
        return replace(duty, underflow=rate)

    height = scenario.vessel.shape.height
    if bed_level > height:
        raise InputError.at((), f"Bed level: this is above the top of the vessel, {display.text('length', height)}.")
    # Above the feedwell the bed is very sensitive to the pump rate.
    rates = 1e3 * duty.underflow, 1e-3 * duty.underflow
    rate, _ = edge(lambda rate: capacity.works(pumping(rate), bed_level), *rates, within=1e-13)
    if not abs((found := capacity.bed_level(pumping(rate))) - bed_level) < 0.01 * height:
        nearest = "" if math.isnan(found) else f" The nearest is {display.text('length', found)}."
        cause = f"Bed level: no steady bed stands at {display.text('length', bed_level)} with this feed.{nearest}"
        raise InputError.at((), f"{cause} For any other, start from a profile in the editor.")
    if bed_level > (scenario.vessel.shape.feed_height or height):
        return _starting_from(running, steady_state(running, pumping(rate)))
    held = running.replace({"operation.schedule.0.underflow": f"{rate!r} m3/s"})
    return running.replace({"operation.initial": continue_from(held, 0).to_dict()["operation"]["initial"]})


def _feed(base: Scenario, duty: Duty, share: float, display: Display) -> dict[str, Any]:
    if duty.top_concentration is not None:
        return {"top_concentration": display.typed("concentration", duty.top_concentration * share)}
    if base.plan.names("feed_flow")[0]:
        return {"feed_flow": display.typed("flow", duty.feed_flow * share)}
    return {"feed_solids": display.typed("solids_rate", duty.feed_solids * share)}


def _change(base: Scenario, name: str, display: Display) -> dict[str, Any]:
    duty, ore = Duty.of_first_row(base), base.plan.first_positive("settling_factor") or 1.0
    stopped = display.typed("flow", 0)
    changes: dict[str, dict[str, Any]] = {
        "pump-trip": {"underflow": stopped} | ({"recirculation": stopped} if duty.recirculation else {}),
        "feed-surge": _feed(base, duty, SURGE, display),
        "feed-and-pump": _feed(base, duty, SURGE, display)
        | {"underflow": display.typed("flow", duty.underflow * SURGE)},
        "feed-loss": _feed(base, duty, 0, display),
        "flocculant-loss": {"flocculant": display.typed("dose", 0)},
        "ore-change": {"settling_factor": round(ore * CLAY_ORE, 6)},
    }
    return changes[name]
