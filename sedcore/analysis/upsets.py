"""The usual upsets, each as a scenario that starts the moment it strikes."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ..model.display import Display
from ..model.duty import Duty
from ..model.errors import InputError, shorten, suggest
from ..model.scenario import Scenario
from ..model.schedule import Columns
from ..simulation.branching import continue_from
from ..simulation.loops import turnover_time
from ..simulation.simulation import Progress
from ..simulation.steady import steady_state
from .capacity import Capacity, edge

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
    """One of UPSETS, striking the steady state of the first row.

    With `time`, in s, it strikes that moment of the scenario's run instead. With `bed_level`, in m, it strikes the
    first row's flows with the bed at that level.
    """
    if name not in UPSETS:
        raise InputError.at((), f'There is no upset "{shorten(name)}". {suggest(name, UPSETS)}')
    if not len(scenario.plan):
        raise InputError.at((), "A batch has no flows to upset. Add a schedule row first.")
    if time is not None:
        base = continue_from(scenario, time, keep_schedule=False, units=units, progress=progress)
        origin = f" at {Display.of(scenario, units).text('time', time)}"
    elif bed_level is not None:
        base = at_bed_level(scenario, bed_level, units)
        origin = f" from a bed of {Display.of(scenario, units).text('length', bed_level)}"
    else:
        base, origin = _running(scenario), ""
        if not steady_state(base).admissible:
            cause = "The first row overloads the unit, so it never runs steadily. Start from the cursor."
            raise InputError.at((), cause)
    seconds = UPSETS[name].turnovers * turnover_time(scenario)
    hours = min(_ROUND_HOURS, key=lambda hours: abs(math.log(3600 * hours / seconds)))
    document = base.to_dict()
    document["operation"].pop("report_every", None)
    document["operation"]["duration"] = f"{hours} h" if 1800 < seconds < 4e6 else f"{float(f'{seconds:.2g}'):g} s"
    display = Display.of(Scenario.from_dict(document), units)
    document["operation"]["schedule"].append({"at": display.typed("time", 0)} | _change(base, name, display))
    document.pop("description", None)
    # What follows a colon in a name tells the old schedule's story.
    return Scenario.from_dict(
        document | {"name": f"{scenario.name.partition(':')[0][:140]}: {UPSETS[name].title.lower()}{origin}"}
    )


def _running(scenario: Scenario) -> Scenario:
    """Steady at the first row, and staying there."""
    schedule = scenario.operation.schedule
    first = schedule.row(0) if isinstance(schedule, Columns) else schedule[0].to_dict()
    first = {key: value for key, value in first.items() if key not in ("when", "ramp", "repeat_every", "repeat_until")}
    if not Duty.of_first_row(scenario).underflow:
        raise InputError.at((), "The first row has the pump stopped, so it is no running state. Start from the cursor.")
    return scenario.replace({"operation.initial": "steady", "operation.schedule": [first | {"at": "0 h"}]})


def at_bed_level(scenario: Scenario, bed_level: float, units: str = "metric") -> Scenario:
    """The first row's flows, with the profile of the steady state that has its bed at this level, in m."""
    running, display = _running(scenario), Display.of(scenario, units)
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
        # On the run's own grid, that rate would hold the bed somewhere else.
        state = steady_state(running, pumping(rate))
        heights, u = state.heights.round(9).tolist(), state.concentration.round(10).tolist()
        profile = {"height": {"unit": "m", "values": heights}, "concentration": {"values": u}}
        return running.replace({"operation.initial": profile})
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
