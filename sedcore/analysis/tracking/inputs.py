"""The flows that drive a tracked tank."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...model.columns.plant_roles import INPUTS
from ...model.quantities.concentration import Floats
from ..calibration.plant.data import PlantData
from ..calibration.plant.flows import recorded_flows
from .tank import TICK, Tank

Flows = dict[str, Floats]

FEED_ROLES = ("feed_flow", "feed_solids", "influent")
# Shares of the feed: its error while it is metered, and once nothing has been heard of it for `_UNHEARD` seconds.
_METERED = 0.012
_UNMETERED = 0.1
_UNHEARD = 4 * 3600.0
_CHANGED = 0.08
# Of the normal rate.
_STOPPED = 0.03


def flows_between(data: PlantData, tank: Tank, edges: Floats) -> Flows:
    """Means between the edges, under the keys of a schedule.

    They are rounded, since a mean's last bits depend on which others are taken with it.
    """
    return {key: values.astype(np.float32).astype(float) for key, values in _means(data, tank, edges).items()}


def _means(data: PlantData, tank: Tank, edges: Floats) -> Flows:
    inputs = {role: signal for role, signal in data.signals.items() if role in INPUTS}
    if not tank.scenario.basin:
        return recorded_flows(replace(data, signals=inputs), edges)
    # With a basin the MLSS is a reading, and no forecast may know it.
    inputs.pop("feed_concentration", None)
    flows = recorded_flows(replace(data, signals=inputs), edges)
    mlss = flows.pop("feed_concentration")
    feed = flows.pop("feed_flow") if "feed_flow" in flows else flows.pop("feed_solids") / mlss
    returned = np.maximum(flows.pop("underflow") - flows["waste"], 0.0)
    made = (
        np.full(feed.size, tank.duty.sludge_production)
        if tank.duty.sludge_production
        else flows["waste"] * tank.usual_density
    )
    return flows | {"influent": np.maximum(feed - returned, 0.0), "return_flow": returned, "sludge_production": made}


def is_pumping(flows: Flows, tank: Tank) -> NDArray[np.bool_]:
    """Whether anything passes the density gauge."""
    drawn = sum(flows[key] for key in ("underflow", "return_flow", "waste", "recirculation") if key in flows)
    return np.asarray(drawn > _STOPPED * tank.duty.underflow)


def feed_doubt(data: PlantData, times: Floats) -> Floats:
    """The deviation of the feed's error at each time, by how old its meter's last sample is."""
    ages = [
        times - np.append(-np.inf, signal.times)[np.searchsorted(signal.times, times, "right")]
        for role in FEED_ROLES
        if (signal := data.signals.get(role))
    ]
    unheard = np.clip((np.min(ages, axis=0) - 900.0) / _UNHEARD, 0.0, 1.0) if ages else np.ones(times.size)
    return np.asarray(_METERED + (_UNMETERED - _METERED) * np.sqrt(unheard))


def present_flows(data: PlantData, tank: Tank, time: float) -> Flows:
    """One value of each: the last tick's mean, which has less noise, unless the last sample has left it."""
    flows = flows_between(data, tank, np.array([time - TICK, time, time + 1.0]))
    return {key: both[:1] if abs(both[1] - both[0]) < _CHANGED * both[0] else both[1:] for key, both in flows.items()}
