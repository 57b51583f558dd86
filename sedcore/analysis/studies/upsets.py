"""The usual upsets, each as a scenario that starts the moment it strikes."""

import math
from dataclasses import dataclass
from typing import Any

from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError, shorten, suggest
from ...model.plant.parts import sharing_of
from ...model.public import public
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
from ..steady.moments import mean_duty_ahead
from . import clarifier_upsets
from .clarifier_upsets import ClarifierChange, clarifier_rows, clarifier_story

_ROUND_HOURS = (1, 3, 6, 12, 24, 48, 96, 168, 336, 720)
_SURGE = 1.2
# As a share of the present settling velocity.
_CLAY_ORE = 0.55


@dataclass(frozen=True)
class Upset:
    title: str
    # In the name of its scenario.
    story: str
    # How long its story takes, in turnovers of the bed.
    turnovers: float = 0
    # A clarifier's upset, which is offered for a sludge, has its own length.
    clarifier: ClarifierChange | None = None
    needs_units: bool = False


UPSETS = {
    "pump-trip": Upset(N_("Pump trip"), N_("pump trip"), 10),
    "feed-surge": Upset(N_("Feed +20 %"), N_("feed +20 %"), 40),
    "feed-and-pump": Upset(N_("Feed and pump +20 %"), N_("feed and pump +20 %"), 40),
    "feed-loss": Upset(N_("Feed loss"), N_("feed loss"), 5),
    "flocculant-loss": Upset(N_("Flocculant loss"), N_("flocculant loss"), 10),
    "ore-change": Upset(N_("Clay ore"), N_("clay ore"), 20),
    "storm": Upset(N_("Storm"), N_("storm"), clarifier=clarifier_upsets.STORM),
    "storm-and-return": Upset(
        N_("Storm, more return"), N_("storm with more return"), clarifier=clarifier_upsets.STORM_AND_RETURN
    ),
    "return-trip": Upset(N_("Return trip"), N_("return pump trip"), clarifier=clarifier_upsets.RETURN_TRIP),
    "more-return": Upset(N_("Return +50 %"), N_("return +50 %"), clarifier=clarifier_upsets.MORE_RETURN),
    "higher-mlss": Upset(N_("MLSS +20 %"), N_("MLSS +20 %"), clarifier=clarifier_upsets.HIGHER_MLSS),
    "bulking": Upset(N_("Bulking"), N_("bulking sludge"), clarifier=clarifier_upsets.BULKING),
    "unit-out": Upset(N_("One unit out"), N_("one unit out"), 20, needs_units=True),
}


@public
def upset(
    scenario: Scenario,
    name: str,
    *,
    time: float | None = None,
    bed_level: float | None = None,
    units: str = "metric",
    progress: Progress | None = None,
) -> Scenario:
    """Make the scenario of a usual upset, which starts the moment it strikes.

    By default it strikes the steady state of the first row, under its timers and loops.

    Parameters
    ----------
    scenario : Scenario
        The plant, with at least one schedule row.
    name : str
        A thickener's upset is "pump-trip", "feed-surge", "feed-and-pump", "feed-loss", "flocculant-loss" or
        "ore-change". A surge is 20 %, and the new ore settles at 55 % of the present speed.
        A clarifier's is "storm", "storm-and-return", "return-trip", "more-return", "higher-mlss" or "bulking".
        These keep the feed flow at the influent plus the return, and the scenario's description says what changes.
        With units in parallel, "unit-out" takes the one with most feed out of service, and a pump trip is its pump's.
    time : float, optional
        Strike this moment of the scenario's run, in s, with its flows held.
    bed_level : float, optional
        Strike the first row's flows with the bed at this level, in m.
    units : {"metric", "us", "model"}
        The units in which new values are written.
    progress : callable, optional
        Called with a share from 0 to 1 during the run up to `time`.

    Returns
    -------
    Scenario
        With a duration that suits the upset.

    Raises
    ------
    InputError
        If the scenario is a batch, or has no such state to start from.

    Examples
    --------
    >>> import sedcore
    >>> sedcore.upset(sedcore.preset("tailings-pump-trip"), "feed-loss").name
    '40 m tailings thickener: feed loss'
    """
    from ...text.studies.upsets import upset_name

    if name not in UPSETS:
        cause = gettext('There is no upset "{name}". {advice}', name=shorten(name), advice=suggest(name, UPSETS))
        raise InputError.at((), cause)
    if not len(scenario.plan):
        raise InputError.at((), gettext("A batch has no flows to upset. Add a schedule row first."))
    chosen = UPSETS[name]
    if chosen.needs_units and len(scenario.units) < 2:
        raise InputError.at((), gettext("This upset needs two or more units in parallel."))
    shown = Display.of(scenario, units)
    if time is not None:
        base, timed = _at_moment(scenario, time, units, progress)
    else:
        timed = bool(standing_timers(scenario))
        base = (_units_running if scenario.units else _tank_running)(scenario, bed_level, shown)
    if chosen.clarifier and chosen.clarifier.mlss != 1 and base.basin:
        thicker = chosen.clarifier.mlss * (base.first_feed_concentration or 0.0)
        base = continue_from(base, 0, units=units).replace({"basin.initial": shown.typed("concentration", thicker)})
    base = base.replace({"operation.report_every": None, "operation.duration": _duration(scenario, chosen)})
    display = Display.of(base, units)
    if chosen.clarifier:
        rows = clarifier_rows(base, chosen.clarifier, display)
    else:
        rows = [{"at": display.typed("time", 0)} | _change(base, name, display)]
        rows += _pumps_at_their_most(base, rows[0], display) if name == "unit-out" else []
    description = paragraph(
        clarifier_story(base, chosen.clarifier) if chosen.clarifier else None,
        gettext("The flows that timers cycled are held at their means.") if timed else None,
        _rows_left_out(scenario, chosen, time, timed),
    )
    changes = {
        "name": upset_name(scenario, chosen, time, bed_level, shown),
        # The old description tells the old schedule's story.
        "description": description or None,
        "operation.schedule": [*base.to_dict()["operation"]["schedule"], *rows],
    }
    return base.replace(changes)


def _rows_left_out(scenario: Scenario, chosen: Upset, time: float | None, timed: bool) -> str | None:
    """A storm in the schedule is one of them, and its user may well expect it to come."""
    is_past = scenario.plan.columns["at"] <= (time or 0.0)
    is_in_a_mean = scenario.plan.names("repeat_every") & timed
    if (is_past | is_in_a_mean).all():
        return None
    return paragraph(
        gettext("The schedule's later changes are left out."),
        gettext("To keep them, take the unit out in a row of the original scenario.") if chosen.needs_units else None,
    )


def _duration(scenario: Scenario, chosen: Upset) -> str:
    if chosen.clarifier:
        return f"{chosen.clarifier.hours} h"
    seconds = chosen.turnovers * turnover_time(scenario.tanks[0])
    hours = min(_ROUND_HOURS, key=lambda hours: abs(math.log(3600 * hours / seconds)))
    return f"{hours} h" if 1800 < seconds < 4e6 else f"{float(f'{seconds:.2g}'):g} s"


def _at_moment(scenario: Scenario, time: float, units: str, progress: Progress | None) -> tuple[Scenario, bool]:
    """The run from a moment with its flows held, and whether timers were cycling them."""
    if scenario.units:
        return continue_from(scenario, time, keep_schedule=False, units=units, progress=progress), False
    going_on = continue_from(scenario, time, units=units, progress=progress)
    mean = mean_duty_ahead(going_on)
    row = held_row(going_on, mean or Duty.of_first_row(going_on), Display.of(scenario, units))
    return going_on.replace({"operation.schedule": [row]}), mean is not None


def _tank_running(scenario: Scenario, bed_level: float | None, display: Display) -> Scenario:
    return (
        _running_steadily(scenario, display) if bed_level is None else at_bed_level(scenario, bed_level, display.system)
    )


def _units_running(plant: Scenario, bed_level: float | None, display: Display) -> Scenario:
    """The first row alone, with each unit as it would run by itself. Their basin starts at the mean of theirs."""
    shares = sharing_of(plant)[0].shares.tolist()
    tanks = {index: _tank_running(tank, bed_level, display) for index, tank in enumerate(plant.tanks) if shares[index]}
    duties = {index: Duty.of_first_row(tank) for index, tank in tanks.items()}
    total = mean_duty(plant, standing_timers(plant)).pumping(sum(duty.underflow for duty in duties.values()))
    changes: dict[str, Any] = {"operation.initial": "steady", "operation.schedule": [held_row(plant, total, display)]}
    for index, tank in tanks.items():
        document = tank.to_dict()
        follows = math.isclose(duties[index].underflow, shares[index] * total.underflow, rel_tol=1e-5)
        own_pump = display.typed("flow", duties[index].underflow - duties[index].waste, 9)
        changes[f"units.{index}.underflow"] = None if follows else own_pump
        changes[f"units.{index}.initial"] = (
            None if tank.operation.initial == "steady" else document["operation"]["initial"]
        )
        if tank.control.to_dict() != plant.tanks[index].control.to_dict():
            changes[f"units.{index}.control"] = document["control"]
    if plant.basin:
        concentration = sum(shares[index] * duty.feed_concentration for index, duty in duties.items())
        changes["basin.initial"] = display.typed("concentration", concentration)
    return with_rake_reference(plant.replace(changes), plant)


def _running(scenario: Scenario, display: Display) -> Scenario:
    """At the normal duty, and staying there."""
    duty = normal_duty(scenario)
    if not duty.underflow:
        cause = gettext("The first row has the pump stopped, so it is no running state. Start from the cursor.")
        raise InputError.at((), cause)
    return with_rake_reference(held_at(scenario, duty, display), scenario)


def _running_steadily(scenario: Scenario, display: Display) -> Scenario:
    running = _running(scenario, display)
    state = steady_state(scenario)
    if not state.admissible:
        cause = gettext("The first row overloads the unit, so it never runs steadily. Start from the cursor.")
        raise InputError.at((), cause)
    if state.regime == "high-rate" and setpoints_in_force(scenario):
        return _starting_from(running, state)
    return running


def _starting_from(running: Scenario, state: SteadyState) -> Scenario:
    """For a bed above the feedwell. On the run's own grid, the same pump rate would hold it somewhere else."""
    heights = state.heights.round(9).tolist()
    fractions = state.concentration.round(10).tolist()
    profile = {"height": {"unit": "m", "values": heights}, "concentration": {"values": fractions}}
    return running.replace({"operation.initial": profile})


def at_bed_level(scenario: Scenario, bed_level: float, units: str = "metric") -> Scenario:
    """The normal flows, with the profile of the steady state that has its bed at this level, in m."""
    display = Display.of(scenario, units)
    running = _running(scenario, display)
    duty = Duty.of_first_row(running)
    capacity = Capacity(scenario.material, scenario.vessel.shape)

    def pumping(rate: float) -> Duty:
        return duty.pumping(rate)

    height = scenario.vessel.shape.height
    if bed_level > height:
        top = display.text("length", height)
        raise InputError.at((), gettext("Bed level: this is above the top of the vessel, {top}.", top=top))
    # Above the feedwell the bed is very sensitive to the pump rate.
    rates = 1e3 * duty.underflow, 1e-3 * duty.underflow
    rate, _ = edge(lambda rate: capacity.works(pumping(rate), bed_level), *rates, within=1e-13)
    if not abs((found := capacity.bed_level(pumping(rate))) - bed_level) < 0.01 * height:
        raise _no_such_bed(bed_level, found, display)
    if bed_level > (scenario.vessel.shape.feed_height or height):
        return _starting_from(running, steady_state(running, pumping(rate)))
    held = running.replace({"operation.schedule.0.underflow": f"{rate!r} m3/s"})
    return running.replace({"operation.initial": continue_from(held, 0).to_dict()["operation"]["initial"]})


def _no_such_bed(level: float, nearest: float, display: Display) -> InputError:
    cause = paragraph(
        gettext("Bed level: no steady bed stands at {level} with this feed.", level=display.text("length", level)),
        None if math.isnan(nearest) else gettext("The nearest is {level}.", level=display.text("length", nearest)),
        gettext("For any other, start from a profile in the editor."),
    )
    return InputError.at((), cause)


def _pumps_at_their_most(plant: Scenario, outage: dict[str, Any], display: Display) -> list[dict[str, Any]]:
    """The other units' pumps follow the feed that comes to them, but no further than they can go."""
    shares = [*sharing_of(plant).values()][-1].shares
    shares = shares * [unit.name != outage["unit"] for unit in plant.units]
    rows = []
    for unit, part, share in zip(plant.units, plant.parts, shares / (shares.sum() or 1.0), strict=True):
        tank = part.scenario
        most = tank.equipment.pump.maximum
        follows = unit.underflow is None and not tank.control.pump
        if most and follows and tank.normal_underflow * share / part.normal_share > most:
            rows.append({"at": outage["at"], "unit": unit.name, plant.pump_key: most.typed})
    return rows


def _feed(base: Scenario, duty: Duty, share: float, display: Display) -> dict[str, Any]:
    if duty.top_concentration is not None:
        return {"top_concentration": display.typed("concentration", duty.top_concentration * share)}
    if base.basin:
        return {"influent": display.typed("flow", duty.influent * share)}
    if base.plan.names("feed_flow")[0]:
        return {"feed_flow": display.typed("flow", duty.feed_flow * share)}
    return {"feed_solids": display.typed("solids_rate", duty.feed_solids * share)}


def _change(base: Scenario, name: str, display: Display) -> dict[str, Any]:
    duty = Duty.of_first_row(base)
    ore = base.plan.first_positive("settling_factor") or 1.0
    stopped = display.typed("flow", 0)
    busiest = {"unit": base.units[int([*sharing_of(base).values()][-1].shares.argmax())].name} if base.units else {}
    changes: dict[str, dict[str, Any]] = {
        "unit-out": busiest | {"service": "out"},
        "pump-trip": busiest | {base.pump_key: stopped} | ({"recirculation": stopped} if duty.recirculation else {}),
        "feed-surge": _feed(base, duty, _SURGE, display),
        "feed-and-pump": _feed(base, duty, _SURGE, display)
        | {base.pump_key: display.typed("flow", (duty.underflow - duty.waste) * _SURGE)},
        "feed-loss": _feed(base, duty, 0, display),
        "flocculant-loss": {"flocculant": display.typed("dose", 0)},
        "ore-change": {"settling_factor": round(ore * _CLAY_ORE, 6)},
    }
    return changes[name]
