"""A copy of a scenario that runs steadily at a duty. Only the schedule and what must follow it are changed."""

import math
from typing import Any

import numpy as np

from ...model.display import Display, Kind
from ...model.duty import Duty
from ...model.operating.control import LOOPS
from ...model.scenario import Scenario
from ...simulation.branching import MEASURE_KINDS
from ...simulation.planned import planned_flows
from ...simulation.result import Result
from ...simulation.setup import run_rake_reference
from ...simulation.steady.running import ore_factor, setpoints_in_force, under_loops
from ...simulation.steady.state import steady_state
from ...simulation.steady.timers import first_row, mean_duty, standing_timers
from .safe_side import Side, printed

_DIGITS = 6


def held_at(scenario: Scenario, duty: Duty, display: Display) -> Scenario:
    """The scenario, starting steady at `duty` and staying there.

    A loop that would leave that state takes it as its setpoint, or goes to manual if it could not hold it.
    """
    changes: dict[str, Any] = {"operation.initial": "steady", "operation.schedule": [held_row(scenario, duty, display)]}
    for name, loop in scenario.control.loops().items():
        if loop.mode == "auto" and scenario.plan.names(LOOPS[name])[standing_timers(scenario)].any():
            changes[f"operation.schedule.0.{name}_mode"] = "manual"  # as the timer had it
    held = scenario.replace(changes)
    return held.replace(_loop_changes(held, duty, display))


def with_rake_reference(derived: Scenario, source: Scenario) -> Scenario:
    """`derived`, with the rake's index reading as it does in its source, so that a limit on it means the same."""
    if not source.material.compression or Duty.of_first_row(derived) == Duty.of_first_row(source):
        return derived
    return derived.replace({"operation.rake_reference": run_rake_reference(source)})


def held_row(scenario: Scenario, duty: Duty, display: Display) -> dict[str, Any]:
    """The first row, with new values only where `duty` differs. Flows are rounded away from overload."""
    today = Duty.of_first_row(scenario)
    row: dict[str, Any] = first_row(scenario) if len(scenario.plan) else {}
    row["at"] = display.typed("time", 0)

    def write(key: str, kind: Kind, side: Side) -> None:
        value = getattr(duty, key)
        if not math.isclose(value, getattr(today, key) or 0.0, rel_tol=1e-12):
            row[key] = display.typed(kind, printed(display, kind, value, side, _DIGITS), 12)

    if duty.top_concentration is not None:
        write("top_concentration", "concentration", "nearest")
    else:
        row.pop("top_concentration", None)
        write("feed_concentration", "concentration", "nearest")
        if "feed_flow" in row:
            write("feed_flow", "flow", "down")
        else:
            write("feed_solids", "solids_rate", "down")
    write("underflow", "flow", "up")
    write("recirculation", "flow", "nearest")
    return row | _settling(scenario, row, duty.settling_factor, display)


def mean_duty_at(result: Result, time: float) -> Duty | None:
    """The flows at a moment of a run, with those that timers cycle at their means. None if no timer is running."""
    scenario = result.scenario
    column = scenario.plan.columns
    lasting = scenario.plan.names("repeat_every") & ~(column["repeat_until"] < time)
    if not (lasting & (column["at"] <= time)).any():
        return None
    timers = np.flatnonzero(lasting & (column["at"] <= time + column["repeat_every"]))
    schedule = scenario.to_dict()["operation"]["schedule"]
    duty = result.duty_at(time)
    now = held_row(scenario, duty, Display.of(scenario))
    if not duty.feed_flow and duty.top_concentration is None:
        # A feed that a timer has stopped comes back at its scheduled density.
        times, planned = planned_flows(scenario)
        now["feed_concentration"] = float(np.interp(time, times, planned["feed_concentration"]))
    rows = [now, *(schedule[row] for row in timers)]
    changes: dict[str, Any] = {"operation.schedule": rows}
    if scenario.control.pump:
        changes["control.pump.normal"] = f"{scenario.normal_underflow!r} m3/s"  # the pump may be stopped just now
    return mean_duty(scenario.replace(changes), list(range(1, len(rows))))


def _settling(scenario: Scenario, row: dict[str, Any], factor: float, display: Display) -> dict[str, Any]:
    """The dose, or else the ore's factor, that gives the feed this settling factor."""
    curve = scenario.material.dose_curve
    changes: dict[str, Any] = {}
    dosed = 1.0
    if scenario.uses_flocculant:
        dose = float(np.nan_to_num(scenario.plan.columns["flocculant"][0], nan=curve.normal))
        ore = ore_factor(scenario)
        varies = scenario.control.flocculant or scenario.plan.names("flocculant")[standing_timers(scenario)].any()
        if varies and not math.isclose(factor, ore * curve.factor(dose)):
            dose = curve.dose_for(factor / ore)
            changes["flocculant"] = display.typed("dose", dose, 9)
        elif "flocculant" not in row:
            changes["flocculant"] = display.typed("dose", dose, 9)
        dosed = curve.factor(dose)
    if not math.isclose(
        factor / dosed, float(np.nan_to_num(scenario.plan.columns["settling_factor"][:1], nan=1).prod())
    ):
        changes["settling_factor"] = float(f"{factor / dosed:.9g}")
    return changes


def _loop_changes(held: Scenario, duty: Duty, display: Display) -> dict[str, Any]:
    loops = setpoints_in_force(held)
    if not loops or _stays(held, duty):
        return {}
    state = steady_state(held, duty)
    changes: dict[str, Any] = {}
    for name in loops:
        measure = held.control.loops()[name].measure
        if state.admissible and state.trends[measure] > 0:
            changes[f"control.{name}.setpoint"] = display.typed(MEASURE_KINDS[measure], state.trends[measure])
            changes[f"operation.schedule.0.{name}_setpoint"] = None
    if len(changes) == 2 * len(loops) and _stays(held.replace(changes), duty, within=0.01):
        return changes
    return {f"control.{name}.mode": "manual" for name in loops} | {
        f"operation.schedule.0.{name}_mode": None for name in loops
    }


def _stays(held: Scenario, duty: Duty, within: float = 1e-3) -> bool:
    settled = under_loops(held, duty).duty
    pairs = ((settled.underflow, duty.underflow), (settled.settling_factor, duty.settling_factor))
    return all(math.isclose(*pair, rel_tol=within) for pair in pairs)


def loop_changes_text(source: Scenario, derived: Scenario) -> str:
    """What `held_at` did to the loops, in sentences."""
    sentences = []
    before, after = setpoints_in_force(source), setpoints_in_force(derived)
    for name, setpoint in before.items():
        if name not in after:
            sentences.append(f"The {name} loop is in manual, since it would not hold this state.")
        elif after[name] != setpoint:
            sentences.append(f"The {name} loop's setpoint is moved to this state.")
    return " ".join(sentences)
