"""The tracked state as an ordinary scenario, which starts now with the present flows."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import numpy as np

from ...language import gettext
from ...model.display import Display
from ...model.materials.material import Material
from ...model.plant.parts import SHARED_KEYS
from ...model.scenario import Scenario
from ...model.trends import LIMITS, PLANT_LIMITS
from ...simulation.moment import typed_row
from ..calibration.replay.scenario import Factors, holds_settling_factor, material_with
from ..runs.judgement import limit_values
from .ensemble import OFFSETS, SETTLING, STRENGTH
from .forecast import Estimate
from .inputs import FEED_ROLES, Flows, is_pumping
from .tank import INSTRUMENTS, MEMBERS, Tank
from .tracker import Tracker

Table = dict[str, Any]

_HOURS = 12
# A unit whose pump is stopped, and that takes less than this share of its normal feed, is out of service.
_UNFED = 0.3


def as_scenario(tracker: Tracker, flows: Mapping[str, Flows], start: datetime | None, units: str) -> Scenario:
    """The loops are left out, since the flows already hold their moves. Every unit must have an estimate."""
    plant = tracker.plant
    display = Display.of(plant, units)
    estimates = {name: track.estimate for name, track in tracker.tracks.items() if track.estimate}
    logs = np.mean([each.ensemble.unknowns[:, [SETTLING, STRENGTH]] for each in estimates.values()], axis=0)
    ore = 1.0 if holds_settling_factor(plant.material) else math.exp(logs[:, 0].mean())
    rows = {name: _true_flows(flows[name], each, ore) for name, each in estimates.items()}
    tanks = {name: _tank(tracker.tanks[name], each, display, ore) for name, each in estimates.items()}
    document = {key: value for key, value in plant.to_dict().items() if key not in ("control", "site", "source")}
    document["name"] = gettext("{plant}: now", plant=plant.name.partition(":")[0][:180])
    document["description"] = gettext(
        "The tracked state, with the present flows. Each limit is moved by its instrument's estimated offset."
    )
    document["material"] = _material(plant.material, logs)
    document["operation"] = {"duration": f"{_HOURS} h", "interface_threshold": plant.interface_threshold}
    document["operation"] |= {"start": f"{start:%Y-%m-%d %H:%M}"} if start else {}
    if plant.basin:
        mlss = np.mean([each.ensemble.basins for each in estimates.values()])
        document["basin"]["initial"] = display.typed("concentration", float(mlss), 5)
    if plant.units:
        for unit in document["units"]:
            unit.pop("control", None)
            unit.pop("underflow", None)
            own = tanks[unit["name"]]
            unit |= own | {"limits": unit.get("limits", {}) | own["limits"]}
        out = [name for name, each in estimates.items() if is_out_of_service(tracker.tanks[name], each, flows[name])]
        document["operation"]["schedule"] = _plant_rows(tracker, rows, out if len(out) < len(rows) else [], display)
    else:
        document["limits"] = document.get("limits", {}) | tanks[""].pop("limits")
        document["operation"] |= tanks[""] | {"schedule": [typed_row(plant, display, {"at": 0.0} | rows[""])]}
    return Scenario.from_dict(document)


def is_out_of_service(tank: Tank, estimate: Estimate, flows: Flows) -> bool:
    normal = {"feed_flow": tank.duty.feed_flow, "feed_solids": tank.duty.feed_solids, "influent": tank.duty.influent}
    row = _true_flows(flows, estimate, 1.0)
    return not is_pumping(flows, tank)[0] and all(row[key] < _UNFED * normal[key] for key in normal if key in row)


def _true_flows(flows: Flows, estimate: Estimate, ore: float) -> dict[str, float]:
    feed = float(estimate.ensemble.feeds(estimate.lasting).mean())
    row = {key: float(values[0]) * (feed if key in FEED_ROLES else 1.0) for key, values in flows.items()}
    row |= {"settling_factor": row.get("settling_factor", 1.0) * ore} if ore != 1 else {}
    return {key: float(f"{value:.4g}") for key, value in row.items()}


def _material(material: Material, logs: np.ndarray) -> Table:
    """Each member of the filter becomes a member of the material, so that answers keep their ranges."""

    def scaled(base: Material, settling: float, strength: float) -> Material:
        return Material.from_dict(material_with(base, Factors(math.exp(settling), math.exp(strength))))

    bases = material.members or (material,)
    members = [scaled(bases[index * len(bases) // MEMBERS], *own) for index, own in enumerate(logs.tolist())]
    return scaled(material, *logs.mean(axis=0).tolist()).with_ensemble(members).to_dict()


def _tank(tank: Tank, estimate: Estimate, display: Display, ore: float) -> Table:
    """Its contents, and what its limits are for the model. A mean of profiles would blur their fronts."""
    ensemble = estimate.ensemble
    middle = typical_member(estimate)
    columns = {"height": tank.grid.heights, "concentration": ensemble.profiles[middle]}
    if ore != 1 or tank.scenario.varies_settling:
        columns["settling_factor"] = ensemble.settling_factors[middle] * ore
    initial: Table = {key: {"values": np.round(values, 7).tolist()} for key, values in columns.items()}
    initial["height"] = {"unit": "m", "values": tank.grid.heights.tolist()}
    offsets = ensemble.unknowns[:, OFFSETS].mean(axis=0) * tank.scales
    by_column = {
        each.column: offset for each, offset, held in zip(INSTRUMENTS, offsets, estimate.held, strict=True) if held >= 0
    }
    limits = {
        key: display.typed(trend.kind, max(value - by_column[trend.column], 0.5 * value), 3)
        for key, value in limit_values(tank.scenario).items()
        if (trend := LIMITS[key].trend).column in by_column
        and getattr(tank.scenario.limits, key, None) is not None
        and key not in PLANT_LIMITS
    }
    reference = (
        {"rake_reference": 1 / tank.restarts.setup.controls.rake_scale} if tank.scenario.material.compression else {}
    )
    return {"initial": initial, "limits": limits, **reference}


def typical_member(estimate: Estimate) -> int:
    profiles = estimate.ensemble.profiles
    return int(np.abs(profiles - profiles.mean(axis=0)).sum(axis=1).argmin())


def _plant_rows(
    tracker: Tracker, rows: Mapping[str, dict[str, float]], out: list[str], display: Display
) -> list[Table]:
    """The totals, split as they are fed; and then each unit's own pump."""
    plant = tracker.plant
    pump = plant.pump_key
    keys = dict.fromkeys(key for row in rows.values() for key in row)
    first = {
        key: float((np.sum if key in SHARED_KEYS else np.mean)([row[key] for row in rows.values() if key in row]))
        for key in keys
    }
    feeds = {name: next(row[key] for key in FEED_ROLES if key in row) for name, row in rows.items()}
    total = sum(feeds.values())
    shares = {part.name: feeds[part.name] / total if total else part.normal_share for part in plant.parts}
    split = ":".join(
        f"{100 * (part.normal_share if part.name in out else shares[part.name]):.3g}" for part in plant.parts
    )
    typed = [typed_row(plant, display, {"at": 0.0} | first) | {"split": split}]
    for name, row in rows.items():
        own = {"service": "out"} if name in out else typed_row(plant, display, {pump: row[pump]})
        typed.append({"at": typed[0]["at"], "unit": name, **own})
    return typed
