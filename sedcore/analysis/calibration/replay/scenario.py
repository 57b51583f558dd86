"""The scenario that runs recorded flows: a copy of the user's, with the plant factors in it."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....language import gettext
from ....model.columns.plant_roles import READINGS
from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.quantities.numbers import split_number
from ....model.scenario import Scenario
from ....simulation.result import Result
from ....simulation.setup import run_rake_reference
from ..plant.data import Meter, PlantData
from ..plant.flows import as_loop, recorded_flows
from ..plant.gaps import Spell
from .start import FIRST_HOUR

REPLAY_CELLS = 100
_MAIN_FLOWS = {"feed_flow", "feed_solids", "underflow", "influent", "return_flow"}
_METERED = {"feed": {"feed_flow", "feed_solids", "influent"}, "underflow": {"underflow", "return_flow"}}
# The unit in which each key of the schedule is written, and the size of that unit in SI.
_WRITTEN = dict.fromkeys((*_MAIN_FLOWS, "recirculation", "waste", "sludge_production"), ("m3/s", 1.0)) | {
    "at": ("s", 1.0),
    "flocculant": ("g/t", 1e-6),
}

Schedule = dict[str, Floats]


@dataclass(frozen=True)
class Factors:
    """Multipliers on the settling velocity, the bed's strength and one meter; and what the bed's sensors read high.

    The offsets are in m and Pa. The `water_head`, in Pa, is not fitted: the pressure gauge reads it, or does not.
    """

    settling: float = 1.0
    strength: float = 1.0
    bed_offset: float = 0.0
    meter: Meter = "none"
    meter_factor: float = 1.0
    pressure_offset: float = 0.0
    water_head: float = 0.0


def _scale(law: dict[str, Any], keys: tuple[str, ...], factor: float) -> None:
    for key in law.keys() & keys if factor != 1 else ():
        number, unit = split_number(law[key])
        law[key] = f"{number * factor:.6g} {unit}"


def holds_settling_factor(material: Material) -> bool:
    """Whether the settling law has a velocity to multiply. If not, the factor goes into the schedule."""
    return bool(material.settling.scale_keys)


def material_with(material: Material, factors: Factors) -> dict[str, Any]:
    """A material that the factors change is no longer the one that its label and its members vouched for."""
    document = material.to_dict()
    if factors.settling == factors.strength == 1:
        return document
    document.pop("ensemble", None)
    _scale(document["settling"], material.settling.scale_keys, factors.settling)
    if material.compression:
        _scale(document["compression"], material.compression.scale_keys, factors.strength)
    return document | {"label": "illustrative"}


def metered_keys(flows: Schedule, meter: Meter) -> set[str]:
    """Those of the flows that a correction of this meter multiplies."""
    return flows.keys() & _METERED.get(meter, ())


def recorded_schedule(data: PlantData, factors: Factors, stretch: Spell, step: float) -> Schedule:
    """In SI, with times from the export's start. One more row in front is for a steady start to be steady at."""
    count = max(round((stretch[1] - stretch[0]) / step), 1)
    edges = np.linspace(*stretch, count + 1)
    flows = recorded_flows(data, edges)
    if data.scenario.basin:
        flows = as_loop(flows, data, edges)
    for key in metered_keys(flows, factors.meter):
        flows[key] = flows[key] * factors.meter_factor
    if factors.settling != 1 and not holds_settling_factor(data.scenario.material):
        flows["settling_factor"] = flows.get("settling_factor", np.ones(count)) * factors.settling
    first = slice(max(round(FIRST_HOUR / (edges[1] - edges[0])), 1))
    if any(flows[key][first].mean() < 0.2 * flows[key].mean() for key in flows.keys() & _MAIN_FLOWS):
        first = slice(None)  # an hour of standstill would start the vessel packed, or empty
    schedule = {key: np.concatenate(([values[first].mean()], values)) for key, values in flows.items()}
    return schedule | {"at": np.concatenate((edges[:1], edges[:-1]))}


def without_flows(scenario: Scenario) -> dict[str, Any]:
    """The changes that leave a scenario with no flows and no start. A basin cannot be without a row."""
    return {"operation.schedule": [{"at": "0 s"}] if scenario.basin else None, "operation.initial": None}


def replay_base(data: PlantData, factors: Factors) -> Scenario:
    """All that a replay changes, but for its times and flows. The loops' moves are already in those flows."""
    base = data.scenario
    changes: dict[str, Any] = {
        "name": gettext("Replay of {name}", name=base.name)[:200],
        "material": material_with(base.material, factors),
        "control": None,
        "operation.start": data.start and f"{data.start:%Y-%m-%d %H:%M:%S}",
        **without_flows(base),
        "solver.cells": base.solver.cells or REPLAY_CELLS,
        # The classic schemes would take hours over weeks of data.
        "solver.scheme": None,
        "solver.time_step": None,
    }
    if base.limits.max_rake_load is not None and base.material.compression:
        # The limit is a multiple of the load at the user's first row, which the replay's own would replace.
        changes["operation.rake_reference"] = run_rake_reference(base)
    if base.equipment.pump.minimum is not None:
        # The mean of a step in which the pump stops or starts lies under any flow that it ran at.
        changes["equipment.pump.minimum"] = None
    return base.replace(changes)


def replay_scenario(base: Scenario, schedule: Schedule, stretch: Spell, report_every: float, initial: Any) -> Scenario:
    """Runs one stretch of a schedule, from time zero. `base` comes from `replay_base`."""
    start, end = stretch
    columns = {}
    schedule = schedule | {"at": schedule["at"] - start}
    mlss = {"basin.initial": float(schedule.pop("feed_concentration")[0])} if base.basin else {}
    for key, values in schedule.items():
        unit, size = _WRITTEN.get(key, ("", 1.0))
        columns[key] = {"unit": unit, "values": values / size}
    changes = {
        "operation.duration": f"{end - start!r} s",
        "operation.report_every": f"{report_every!r} s",
        "operation.initial": initial,
        "operation.schedule": columns,
    }
    if start and (clock := base.operation.start_time):
        changes["operation.start"] = f"{clock + dt.timedelta(seconds=round(start)):%Y-%m-%d %H:%M:%S}"
    return base.replace(changes | mlss)


def instrument_reading(result: Result, role: str, factors: Factors) -> Floats:
    offsets = {"bed_level": factors.bed_offset, "bed_pressure": factors.pressure_offset + factors.water_head}
    return result.series[READINGS[role].trend] + offsets.get(role, 0.0)
