"""Some past hours of a followed plant, as a scenario: the state that was tracked then, and the flows as they came."""

import math
from datetime import datetime

import numpy as np

from ...model.display import Display
from ...model.quantities.units import DAY
from ...model.scenario import Scenario
from ...simulation.moment import typed_row
from .ensemble import METER, SETTLING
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

    def logs() -> np.ndarray:
        estimate = tracker.tracks[unit].estimate
        return estimate.ensemble.unknowns.mean(axis=0) if estimate else at_start

    at_start = logs()
    settling = np.ones(edges.size - 1)
    for _ in tracker.follow(data, float(edges[-2])):
        settling[round((tracker.time - start) / TICK) :] = math.exp(logs()[SETTLING] - at_start[SETTLING])
    flows = flows_between(data[unit], tracker.tanks[unit], edges)
    flows |= {key: flows[key] * math.exp(at_start[METER]) for key in FEED_ROLES if key in flows}
    flows["settling_factor"] = settling * (tank.plan.first_positive("settling_factor") or 1.0)
    flows["at"] = edges[:-1] - start
    display = Display.of(tank)
    rows = [
        typed_row(tank, display, {key: float(each[row]) for key, each in flows.items()}) for row in range(settling.size)
    ]
    lasting = f"{edges[-1] - start:.0f} s"
    # A drill's instruments have no offsets, so the limits are those that the site knows.
    limits = tracker.tanks[unit].scenario.limits.to_dict()
    return tank.replace(
        {"name": plant.name, "limits": limits, "operation.duration": lasting, "operation.schedule": rows}
    )
