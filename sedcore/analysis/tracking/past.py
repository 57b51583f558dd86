"""Some past hours of a followed plant, as a scenario: the state that was tracked then, and the flows as they came."""

import math
from datetime import datetime
from itertools import chain

import numpy as np

from ...model.display import Display
from ...model.quantities.concentration import Floats
from ...model.quantities.units import DAY
from ...model.scenario import Scenario
from ...simulation.moment import typed_row
from .ensemble import SETTLING
from .inputs import FEED_ROLES, flows_between
from .present import Present
from .tank import TICK
from .tracker import Tracker, UnitData

# The filter is run from so long before, to learn the material and the meter.
_LEAD_IN = 3 * DAY


def past_hours(plant: Scenario, data: UnitData, origin: datetime, unit: str, start: float, end: float) -> Scenario:
    """Of one unit. Times are in s from `origin`. Raises InputError if the state at `start` is not known."""
    start = TICK * math.floor(start / TICK)
    edges = np.arange(start, end + 1, TICK)
    first = min((signal.times[0] for each in data.values() for signal in each.signals.values()), default=start)
    tracker = Tracker(plant, min(start, TICK * math.floor(max(first, start - _LEAD_IN) / TICK)), TICK)
    then = Present(tracker.caught_up(data, start), data, origin).scenario()
    tank = then.unit(unit) if unit else then

    ore, meter = _as_tracked(tracker, data, unit, edges)
    flows = flows_between(data[unit], tracker.tanks[unit], edges)
    flows |= {key: flows[key] * meter for key in FEED_ROLES if key in flows}
    flows["settling_factor"] = ore / ore[0] * (tank.plan.first_positive("settling_factor") or 1.0)
    flows["at"] = edges[:-1] - start
    display = Display.of(tank)
    rows = [typed_row(tank, display, {key: float(each[row]) for key, each in flows.items()}) for row in range(ore.size)]
    lasting = f"{edges[-1] - start:.0f} s"
    # A drill's instruments have no offsets, so the limits are those that the site knows.
    limits = tracker.tanks[unit].scenario.limits.to_dict()
    return tank.replace(
        {"name": plant.name, "limits": limits, "operation.duration": lasting, "operation.schedule": rows}
    )


def _as_tracked(tracker: Tracker, data: UnitData, unit: str, edges: Floats) -> tuple[Floats, Floats]:
    """From each edge to the next: the factor on settling, and the true feed over the metered one.

    With the meter as it was first judged, a small error would build up in the bed over the hours.
    """
    found = np.ones((2, edges.size - 1))
    for _ in chain([None], tracker.follow(data, float(edges[-2]))):
        if estimate := tracker.tracks[unit].estimate:
            ensemble = estimate.ensemble
            factors = [[math.exp(ensemble.unknowns[:, SETTLING].mean())], [ensemble.feeds(1.0).mean()]]
            found[:, round((tracker.time - edges[0]) / TICK) :] = factors
    return found[0], found[1]
