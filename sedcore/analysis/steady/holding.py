"""A copy of a scenario that runs steadily at a duty. Only the schedule and what must follow it are changed."""

import math
from typing import Any, Literal

import numpy as np

from ...model.display import Display, Kind
from ...model.duty import Duty
from ...model.operating.control import LOOPS
from ...model.scenario import Scenario
from ...model.trends import TRENDS
from ...simulation.setup import run_rake_reference
from ...simulation.steady.running import ore_factor, setpoints_in_force, under_loops
from ...simulation.steady.state import steady_state
from ...simulation.steady.timers import first_row, standing_timers
from .safe_side import Side, printable

LoopChange = Literal["manual", "setpoint"]

_DIGITS = 6


def steady_copy(scenario: Scenario, duty: Duty, units: str = "metric") -> Scenario:
    """`held_at`, in the same vessel and with the same rake. New values are written in `units`."""
    return with_rake_reference(held_at(scenario, duty, Display.of(scenario, units)), scenario)


def held_at(scenario: Scenario, duty: Duty, display: Display) -> Scenario:
    """The scenario, starting steady at `duty` and staying there.

    A loop that would leave that state takes it as its setpoint, or goes to manual if it could not hold it.
    """
    changes: dict[str, Any] = {"operation.initial": "steady", "operation.schedule": [held_row(scenario, duty, display)]}
    for name, loop in scenario.control.loops().items():
        if loop.mode == "auto" and scenario.plan.sets(LOOPS[name])[standing_timers(scenario)].any():
            changes[f"operation.schedule.0.{name}_mode"] = "manual"  # as the timer had it
    if duty.loop:
        # What the clarifier stores goes back to it within hours.
        concentration = duty.feed_concentration + duty.loop.stored / duty.loop.volume
        changes["basin.initial"] = display.typed("concentration", concentration, _DIGITS)
    held = scenario.replace(changes)
    return held.replace(_settled_loops(held, duty, display))


def with_rake_reference(derived: Scenario, source: Scenario) -> Scenario:
    """`derived`, with the rake's index reading as it does in its source, so that a limit on it means the same."""
    if not source.material.compression or Duty.of_first_row(derived) == Duty.of_first_row(source):
        return derived
    if source.units:
        tanks = enumerate(source.tanks)
        return derived.replace({f"units.{index}.rake_reference": run_rake_reference(tank) for index, tank in tanks})
    return derived.replace({"operation.rake_reference": run_rake_reference(source)})


def held_row(scenario: Scenario, duty: Duty, display: Display) -> dict[str, Any]:
    """The first row, with new values only where `duty` differs. Flows are rounded away from overload."""
    today = Duty.of_first_row(scenario)
    row: dict[str, Any] = first_row(scenario) if len(scenario.plan) else {}
    row["at"] = display.typed("time", 0)

    def write(key: str, kind: Kind, side: Side) -> None:
        value = getattr(duty, key)
        if not math.isclose(value, getattr(today, key) or 0.0, rel_tol=1e-12):
            row[key] = display.typed(kind, printable(display, kind, value, side, _DIGITS), 12)

    if scenario.basin:
        write("influent", "flow", "down")
        write("waste", "flow", "nearest")
        write("sludge_production", "solids_rate", "nearest")
        if "return_ratio" not in row:
            write("return_flow", "flow", "up")
        elif not math.isclose(duty.return_flow, duty.influent * scenario.plan.columns["return_ratio"][0]):
            del row["return_ratio"]
            row["return_flow"] = display.typed("flow", printable(display, "flow", duty.return_flow, "up", _DIGITS), 12)
    elif duty.top_concentration is not None:
        write("top_concentration", "concentration", "nearest")
    else:
        row.pop("top_concentration", None)
        write("feed_concentration", "concentration", "nearest")
        if "feed_flow" in row:
            write("feed_flow", "flow", "down")
        else:
            write("feed_solids", "solids_rate", "down")
    if not scenario.basin:
        write("underflow", "flow", "up")
    write("recirculation", "flow", "nearest")
    return row | _settling(scenario, row, duty.settling_factor, display)


def _settling(scenario: Scenario, row: dict[str, Any], factor: float, display: Display) -> dict[str, Any]:
    """The dose, or else the ore's factor, that gives the feed this settling factor."""
    curve = scenario.material.dose_curve
    changes: dict[str, Any] = {}
    ore = ore_factor(scenario)
    dosed = 1.0
    if scenario.uses_flocculant:
        dose = float(np.nan_to_num(scenario.plan.columns["flocculant"][0], nan=curve.normal))
        varies = scenario.control.flocculant or scenario.plan.names("flocculant")[standing_timers(scenario)].any()
        if varies and not math.isclose(factor, ore * curve.factor(dose)):
            dose = curve.dose_for(factor / ore)
            changes["flocculant"] = display.typed("dose", dose, 9)
        elif "flocculant" not in row:
            changes["flocculant"] = display.typed("dose", dose, 9)
        dosed = curve.factor(dose)
    if not math.isclose(factor / dosed, ore):
        changes["settling_factor"] = float(f"{factor / dosed:.9g}")
    return changes


def _settled_loops(held: Scenario, duty: Duty, display: Display) -> dict[str, Any]:
    """The changes that keep the loops from leaving `duty`."""
    loops = setpoints_in_force(held)
    if not loops or _stays(held, duty):
        return {}
    state = steady_state(held, duty)
    changes: dict[str, Any] = {}
    for name in loops:
        measure = held.control.loops()[name].measure
        if state.admissible and state.trends[measure] > 0:
            changes[f"control.{name}.setpoint"] = display.typed(TRENDS[measure].kind, state.trends[measure])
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


def loop_changes(source: Scenario, derived: Scenario) -> dict[str, LoopChange]:
    """What `held_at` did to each loop that it changed: put it in manual, or moved its setpoint."""
    after = setpoints_in_force(derived)
    return {
        name: "setpoint" if name in after else "manual"
        for name, setpoint in setpoints_in_force(source).items()
        if after.get(name) != setpoint
    }
