"""The planner's response to a drill.

It is told what no operator is: the true state when the trouble begins, and the whole course of it. It keeps to the
drill's bounds, and within them seeks its usual goal.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis.planning.plan import ShiftPlan
from ..analysis.planning.planner import plan_shift
from ..language import gettext
from ..model.errors import InputError
from ..model.scenario import Scenario
from ..model.trends import LIMITS
from ..simulation.simulation import Progress
from .actions import Action, most_pumped
from .clock import TICK
from .drill import Drill, Mark
from .instruments import QUANTITIES, RAKE_READINGS, idle_reading
from .recorded import as_steps
from .responses import doing_nothing
from .shift import Shift, delivered

_STEPS = 4
_LEAST_PLAN = 3600.0
# As multiples of the value at handover: a change that is worth a row of the schedule, or a new setting.
_CHANGE = 0.02
_SHORTEST_ROW = 10
# A plan for marks that hold only late in the shift is given up if it must cut the feed by more than this.
_MOST_CUT = 0.1


@dataclass(frozen=True)
class Planned:
    """`actions` are None if no plan was found, and `refusal` then says why, if the planner did.

    A plan that `ignores_late_marks` was made without those that hold only from some time on.
    """

    actions: list[Action] | None = None
    feed_cut: float = 0.0
    refusal: str = ""
    ignores_late_marks: bool = False


def planned_response(drill: Drill, seed: int, injected: list[Action], progress: Progress | None = None) -> Planned:
    untouched = doing_nothing(drill, seed, injected)
    begins = [*(onset.tick for onset in untouched.onsets), *filter(None, [drill.first_trouble(seed)])]
    start = min(begins, default=0)
    if not untouched.true("bed_pressure")[0] and not start:
        return Planned(refusal=gettext("It plans for a running plant, and not for a start-up."))
    held = [mark for mark in drill.marks if mark.kind == "hold"]
    throughout = [mark for mark in held if not mark.since]
    try:
        plan = _plan(untouched, held, start, progress)
        ignoring = len(throughout) < len(held) and (not plan.result or plan.feed_cut > _MOST_CUT)
        plan = _plan(untouched, throughout, start, progress) if ignoring else plan
    except InputError as error:
        return Planned(refusal=error.problems[0].message)
    if not plan.result:
        return Planned()
    return Planned(_actions(untouched, plan, start), plan.feed_cut, ignores_late_marks=ignoring)


def _plan(untouched: Shift, marks: list[Mark], start: int, progress: Progress | None) -> ShiftPlan:
    changes = {"operation.schedule": _rows(untouched), "limits": {}, **_limits(untouched, marks)}
    scenario = untouched.drill.scenario.replace(changes)
    left = (untouched.drill.ticks - start) * TICK
    steps = _STEPS
    if [onset.fault.kind for onset in untouched.onsets] == ["stiff-bed"]:
        # A limit that is broken at the start need only hold at a plan's end, so the plan ends when the bed is stiffest.
        left = min(left, max(untouched.onsets[0].fault.ramp or 0.0, _LEAST_PLAN))
        steps = 1
    return plan_shift(scenario, f"{start * TICK} s", f"{left} s", steps=steps, progress=progress, dose=True)


def _rows(shift: Shift) -> list[dict[str, Any]]:
    """What arrives, and the pump's trips."""
    scenario = shift.drill.scenario
    effects = [shift.effects(tick) for tick in range(shift.drill.ticks)]
    arrivals = np.array([shift.arriving(tick, each) for tick, each in enumerate(effects)]).T
    series = {shift.outputs["feed"]: arrivals[0], "settling_factor": arrivals[2]}
    series |= {} if scenario.basin else {"feed_concentration": arrivals[1]}
    normal = {key: values.mean() or 1.0 for key, values in series.items()}
    steps = as_steps({key: values / normal[key] for key, values in series.items()}, _CHANGE, _SHORTEST_ROW)
    rows = {tick: {key: value * normal[key] for key, value in row.items()} for tick, row in steps.items()}
    runs = np.array([True, *(delivered("pump", each) > 0 for each in effects)])
    for tick in np.flatnonzero(np.diff(runs)).tolist():
        rows.setdefault(tick, {})[scenario.pump_key] = scenario.normal_underflow * runs[tick + 1]
    first = scenario.operation.to_dict()["schedule"][0]
    return [first, *({"at": f"{tick * TICK} s", **_typed(row)} for tick, row in sorted(rows.items()))]


def _typed(row: dict[str, float]) -> dict[str, Any]:
    bare = ("settling_factor", "feed_concentration")
    return {key: float(value) if key in bare else f"{float(value)!r} m3/s" for key, value in row.items()}


def _limits(shift: Shift, marks: list[Mark]) -> dict[str, Any]:
    """Changes to the scenario. A stiffer bed is planned for as a lower limit on the rake."""
    drill = shift.drill
    display = drill.display()
    stiffest = max(shift.effects(tick).get("stiff-bed", 1.0) for tick in range(drill.ticks))
    changes: dict[str, Any] = {}
    for mark in marks:
        condition = drill.condition(mark.what, list(QUANTITIES))
        for side, bound in (("min", condition.low), ("max", condition.high)):
            key = f"{side}_{condition.key}"
            if key not in LIMITS or not 0 < bound < np.inf:
                continue
            if condition.key in RAKE_READINGS:
                idle = idle_reading(drill.scenario, condition.key)
                bound = idle + (bound - idle) / stiffest * (1 - _CHANGE)
            value = bound if condition.key == "rake_load" else display.typed(condition.quantity.kind, bound)
            if condition.key.startswith("rake_torque"):
                changes["equipment.rake.max_torque"] = value
            elif LIMITS[key].declared.value:
                changes[f"limits.{key}"] = value
    return changes


def _actions(untouched: Shift, plan: ShiftPlan, start: int) -> list[Action]:
    """A worn pump is asked for more, so that it delivers the plan's flow; and a failed dosing pump is changed over."""
    scenario: Scenario = untouched.drill.scenario
    normal = {name: float(untouched.true(key)[0]) for name, key in untouched.outputs.items()}
    steps = {start + round(step.time / TICK): step for step in plan.steps}
    losses = sorted(onset.tick for onset in untouched.onsets if onset.fault.kind == "flocculant-loss")
    actions = [Action(tick + 1, "dosing_pump", "BA"[index % 2]) for index, tick in enumerate(losses)]
    wanted = dict(normal)
    is_in_auto = untouched.drill.start.pump_mode == "auto"
    in_force = normal | {"feed": np.inf} | ({"pump": np.inf} if is_in_auto else {})
    for tick in range(start, untouched.drill.ticks):
        effects = untouched.effects(tick)
        share = delivered("pump", effects)
        if step := steps.get(tick):
            wanted |= {"pump": step.pump} if step.pump is not None and share else {}
            wanted |= {"flocculant": step.dose} if step.dose is not None else {}
        settings = wanted | {"pump": min(wanted["pump"] / (share or 1.0), most_pumped(scenario))}
        settings["feed"] = (1 - plan.feed_cut) * untouched.arriving(tick, effects).feed
        for name, value in settings.items():
            least = 0.0 if step and name != "feed" else _CHANGE * normal[name]
            if (plan.feed_cut or name != "feed") and abs(value - in_force[name]) > least + 1e-9 * normal[name]:
                in_force[name] = value
                actions.append(Action(tick, name, float(value)))
    return sorted(actions, key=lambda action: action.tick)
