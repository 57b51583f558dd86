"""A drill's start state, and the scenario that it makes of the plant."""

import math
from typing import Annotated, Any, Final

from pydantic import PlainValidator

from ..language import gettext
from ..model.duty import Duty
from ..model.errors import InputError, Place, Problem
from ..model.operating.control import Mode, Setpoint
from ..model.operating.schedule import Columns
from ..model.quantities.values import Concentration, Dose, Flow, SolidsRate
from ..model.scenario import Scenario
from ..model.section import Section
from ..simulation.engine import Engine
from .clock import TICK

CELLS = 120

# A shift holds the plant's first row from its first minute on, and its faceplates work the loops.
_TIMING_KEYS = ("when", "ramp", "repeat_every", "repeat_until")
_LOOP_KEYS = ("pump_mode", "pump_setpoint", "flocculant_mode", "flocculant_setpoint")
_FEED_KEYS = ("feed_solids", "feed_flow")
# What the start's keys are called in the row of a plant with a basin.
_WITH_A_BASIN = {"feed_flow": "influent", "underflow": "return_flow"}
# As `initial`: the vessel holds what the plant's own scenario starts with.
RECORDED: Final = "recorded"


def _read_initial(value: Any) -> Concentration | str:
    return RECORDED if value == RECORDED else Concentration.parse(value)


class Start(Section):
    """The state at handover. A key left out has its value in the plant's first schedule row."""

    initial: Annotated[Concentration | str, PlainValidator(_read_initial)] | None = None
    feed_solids: SolidsRate | None = None
    feed_flow: Flow | None = None
    feed_concentration: Concentration | None = None
    underflow: Flow | None = None
    flocculant: Dose | None = None
    pump_mode: Mode = "manual"
    pump_setpoint: Setpoint
    flocculant_setpoint: Setpoint | None = None


def plant_table(scenario: Scenario) -> dict[str, Any]:
    """As a drill holds it: with the first row alone, and without the ranges, evidence and prices that no shift uses."""
    plant = {key: value for key, value in scenario.to_dict().items() if key not in ("site", "sizing", "prices")}
    plant["material"].pop("ensemble", None)
    if len(schedule := scenario.operation.schedule):
        plant["operation"]["schedule"] = [schedule.row(0) if isinstance(schedule, Columns) else schedule[0].to_dict()]
    return plant


def scenario_at_start(plant: Scenario, handover: Start, ticks: int) -> Scenario:
    """A copy of the plant, at its start state and with a loop behind each faceplate. Raises InputError."""
    start = handover.to_dict()
    rows = plant.operation.to_dict().get("schedule")
    if plant.vessel.shape.feed_height is None or not isinstance(rows, list) or not rows:
        raise InputError.at(
            ("plant",), gettext("A drill needs a vessel with a feedwell, and a schedule written in rows.")
        )
    plant.as_one_tank("plant")
    row = _basin_row(plant, rows[0], start) if plant.basin else _start_row(rows[0], start)
    initial = start.get("initial", "steady")
    loops = plant.control.to_dict()
    pump = {"measure": "underflow_concentration"} | loops.get("pump", {})
    level = f"{0.7 * plant.vessel.shape.feed_height:.3g} m"
    dosing = {"measure": "interface_level", "setpoint": level} | loops.get("flocculant", {})
    dosing |= {"setpoint": start.get("flocculant_setpoint", dosing["setpoint"]), "mode": "manual"}
    changes = {
        "operation.duration": f"{ticks * TICK} s",
        "operation.report_every": f"{math.ceil(ticks / 360) * TICK} s",
        "operation.initial": plant.operation.to_dict().get("initial", 0) if initial == RECORDED else initial,
        "operation.schedule": [row],
        "control.tick": f"{TICK} s",
        "control.pump": pump | {"setpoint": start["pump_setpoint"], "mode": "manual"},
        "control.flocculant": dosing if "flocculant" in row else None,
        # A whole class runs live in the server, which a plant's own grid or scheme could hold up.
        "solver": {"cells": CELLS},
    }
    try:
        scenario = plant.replace(changes)
        Engine(scenario)  # only this finds a start that has no steady state
    except InputError as error:
        raise InputError(Problem(("start", _start_key(each.place)), each.message) for each in error.problems) from None
    if not Duty.of_first_row(scenario).feed_solids:
        raise InputError.at(("start", "feed_solids"), gettext("A drill needs a feed above zero."))
    return scenario


def _start_row(first_row: dict[str, Any], start: dict[str, Any]) -> dict[str, Any]:
    replaced = _FEED_KEYS if start.keys() & set(_FEED_KEYS) else ()
    row = {key: value for key, value in first_row.items() if key not in replaced} | start
    held = {key: value for key, value in row.items() if key not in (*_TIMING_KEYS, *_LOOP_KEYS, "initial")}
    # A fault can change the settling factor only if the schedule names it.
    return {"settling_factor": 1} | held | {"at": "0 s"}


def _basin_row(plant: Scenario, first_row: dict[str, Any], start: dict[str, Any]) -> dict[str, Any]:
    """The return is the trainee's to set, so it does not follow the influent."""
    row = _start_row(first_row, {_WITH_A_BASIN.get(key, key): value for key, value in start.items()})
    if row.pop("return_ratio", None) is not None and "return_flow" not in row:
        row["return_flow"] = f"{Duty.of_first_row(plant).return_flow!r} m3/s"
    return row


def _start_key(place: Place) -> str:
    """The key of the start state that a fault in the scenario made from it comes from."""
    if place[:1] == ("control",):
        return f"{place[1]}_setpoint" if place[-1] == "setpoint" else "underflow"
    keys = {key: key for key in Start.model_fields} | {theirs: ours for ours, theirs in _WITH_A_BASIN.items()}
    return keys.get(str(place[-1]), "initial") if place else "initial"
