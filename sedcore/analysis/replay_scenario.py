"""The scenario that runs recorded flows, with the plant factors in it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.concentration import Floats
from ..model.numbers import split_number
from ..model.scenario import Scenario
from ..simulation.result import Result
from .plant_data import MEASUREMENTS, Meter, PlantData
from .plant_quality import recorded_flows
from .replay_start import FIRST_HOUR, StartingBed

REPLAY_CELLS = 100
_MOST_REPORTS = 4000
_MAIN_FLOWS = {"feed_flow", "feed_solids", "underflow"}
_SCHEDULE_UNITS = {"feed_flow": "m3/s", "feed_solids": "m3/s", "underflow": "m3/s", "feed_concentration": ""}


@dataclass(frozen=True)
class Factors:
    """Multipliers on the settling velocity, the bed's strength and one meter; and the bed sensor's offset in m."""

    settling: float = 1.0
    strength: float = 1.0
    bed_offset: float = 0.0
    meter: Meter = "none"
    meter_factor: float = 1.0


def _scaled(law: dict[str, Any], keys: tuple[str, ...], factor: float) -> bool:
    """Multiply those of a law's parameters that it has; False if it has none."""
    for key in law.keys() & keys if factor != 1 else ():
        number, unit = split_number(law[key])
        law[key] = f"{number * factor:.6g} {unit}"
    return bool(law.keys() & keys)


def replay_scenario(
    data: PlantData, bed: StartingBed | None, base: Scenario, factors: Factors, step: float
) -> Scenario:
    count = max(round(data.duration / min(step, data.duration)), 1)
    edges = np.linspace(0, data.duration, count + 1)
    flows, material = recorded_flows(data, base, edges), base.material.to_dict()
    for key in flows.keys() & {"feed": {"feed_flow", "feed_solids"}, "underflow": {"underflow"}}.get(factors.meter, ()):
        flows[key] = flows[key] * factors.meter_factor
    # One more row at time zero holds the first hour's mean, for a steady start to be steady at.
    first = slice(max(round(FIRST_HOUR / edges[1]), 1))
    if any(flows[key][first].mean() < 0.2 * flows[key].mean() for key in flows.keys() & _MAIN_FLOWS):
        first = slice(None)  # an hour of standstill would start the vessel packed, or empty
    flows = {key: np.concatenate(([values[first].mean()], values)) for key, values in flows.items()}
    columns = {key: {"unit": unit, "values": flows[key]} for key, unit in _SCHEDULE_UNITS.items() if key in flows}
    columns["at"] = {"unit": "s", "values": np.concatenate(([0.0], edges[:-1]))}
    if "flocculant" in flows and base.material.dose_response:
        columns["flocculant"] = {"unit": "g/t", "values": flows["flocculant"] * 1e6}
    if not _scaled(material["settling"], ("v0", "v_max"), factors.settling) and factors.settling != 1:
        columns["settling_factor"] = {"unit": "", "values": np.full(count + 1, factors.settling)}
    _scaled(material.get("compression", {}), ("sigma0", "alpha"), factors.strength)
    run: dict[str, Any] = {
        "duration": f"{data.duration!r} s",
        "report_every": f"{float(edges[1]) * math.ceil(count / _MOST_REPORTS)!r} s",
        "initial": (bed and bed.rows(factors.bed_offset)) or "steady",
        "schedule": columns,
    }
    if data.start:
        run["start"] = f"{data.start:%Y-%m-%d %H:%M:%S}"
    if threshold := base.operation.interface_threshold:
        run["interface_threshold"] = threshold.typed
    solver = {"cells": base.solver.cells or REPLAY_CELLS, "tolerance": base.solver.tolerance}
    name = f"Replay of {base.name}"[:200]
    return Scenario.from_dict(
        {"name": name, "material": material, "vessel": base.vessel.to_dict(), "operation": run, "solver": solver}
    )


def instrument_reading(result: Result, role: str, factors: Factors) -> Floats:
    return result.series[MEASUREMENTS[role][2]] + factors.bed_offset * (role == "bed_level")
