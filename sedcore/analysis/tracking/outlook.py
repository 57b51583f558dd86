"""The next hours of each tank, if nothing changes or after one move, and when it will meet a limit."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...language import N_
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.trends import LIMITS, PLANT_LIMITS
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ...solver.trends import INVENTORY, WATCHED_NAMES
from ..calibration.plant.data import PlantData
from ..ranges.spread import TAIL
from ..runs.judgement import limit_values, tank_criteria
from .forecast import Estimate, Forecast, forecast
from .inputs import FEED_ROLES, Flows, present_flows
from .tank import INSTRUMENTS, Tank
from .track import Track

HOURS_AHEAD = 8
TIMES = np.linspace(0.0, HOURS_AHEAD * 3600.0, 6 * HOURS_AHEAD + 1)
_PUMP = ("underflow", "return_flow")
_TRENDS = (*WATCHED_NAMES, "basin_concentration")
_SHARES = (TAIL, 0.5, 1 - TAIL)

Criteria = dict[str, float | None]


class Move(NamedTuple):
    """It multiplies whichever of its `keys` the tank has."""

    label: str
    keys: tuple[str, ...] = ()
    factor: float = 1.0

    def on(self, flows: Flows) -> Flows:
        return {key: values * (self.factor if key in self.keys else 1.0) for key, values in flows.items()}


NO_MOVE = Move(N_("Nothing changes"))
MOVES = {
    "none": NO_MOVE,
    "more-pump": Move(N_("Pump +10 %"), _PUMP, 1.1),
    "less-pump": Move(N_("Pump −10 %"), _PUMP, 0.9),
    "more-feed": Move(N_("Feed +10 %"), FEED_ROLES, 1.1),
    "less-feed": Move(N_("Feed −10 %"), FEED_ROLES, 0.9),
    "more-dose": Move(N_("Dose +20 %"), ("flocculant",), 1.2),
    "less-dose": Move(N_("Dose −20 %"), ("flocculant",), 0.8),
    "pump-trip": Move(N_("Pump stops"), (*_PUMP, "recirculation"), 0.0),
    "feed-trip": Move(N_("Feed stops"), FEED_ROLES, 0.0),
}


class Crossing(NamedTuple):
    """When a limit is met, in s from now, with its range. Infinity is not within the outlook.

    One that is broken now is `mended` at a time, or nan if that is not known.
    """

    key: str
    limit: float | None
    time: float
    earliest: float
    latest: float
    mended: float = math.nan


@dataclass(frozen=True, eq=False)
class Outlook:
    """`bands` are the low end, the value and the high end, by report and instrument, as it would read."""

    flows: Flows
    bands: Floats
    crossings: list[Crossing]


def outlook(tank: Tank, track: Track, data: PlantData, criteria: Criteria, move: Move = NO_MOVE) -> Outlook:
    """A move has the model's whole effect, even where its own drift has earned little weight."""
    estimate = track.estimate
    assert estimate
    flows = present_flows(data, tank, estimate.time)
    found = unmoved = forecast(tank, estimate, flows | {"at": np.zeros(1)}, TIMES)
    if move is not NO_MOVE:
        flows = move.on(flows)
        found = forecast(tank, estimate, flows | {"at": np.zeros(1)}, TIMES)
    value = unmoved.value + found.change - unmoved.change
    bands = np.clip([value - found.half_width, value, value + found.half_width], 0.0, _highest(tank, estimate))
    measured = {each.column: index for index, each in enumerate(INSTRUMENTS) if not math.isnan(estimate.held[index])}
    crossings = (
        _crossing(tank, key, limit, found, bands - estimate.heads, measured)
        for key, limit in criteria.items()
        if is_followed(key)
    )
    met = [each for each in crossings if each.earliest < math.inf]
    return Outlook(flows, bands, sorted(met, key=lambda each: (each.time, each.earliest)))


def _highest(tank: Tank, estimate: Estimate) -> Floats:
    """No level will read over the top, unless it already does."""
    tops = [tank.grid.heights[-1] if each.kind == "length" else math.inf for each in INSTRUMENTS]
    return np.asarray(np.maximum(tops, estimate.smoothed))


def criteria_of(tank: Scenario, plant: Scenario) -> Criteria:
    """What the tank is judged by, with each limit in SI."""
    shared = {key: value for key, value in limit_values(plant).items() if key in PLANT_LIMITS}
    limits = limit_values(tank) | shared
    return {key: limits.get(key) for key in (*tank_criteria(tank, plant), *shared)}


def is_followed(key: str) -> bool:
    """Whether the members' own runs can time it."""
    return key in (BED_AT_FEED, SOLIDS_OVERFLOW) or LIMITS[key].trend.name in _TRENDS


def _crossing(
    tank: Tank, key: str, limit: float | None, found: Forecast, bands: Floats, measured: dict[str, int]
) -> Crossing:
    """A limit on what is measured is met when the instrument would say so."""
    if limit is None:
        times = np.nan_to_num(found.runs.crossings[:, tank.restarts.setup.milestones.index(key)], nan=np.inf)
        earliest, time, latest = np.quantile(times, _SHARES, method="nearest").tolist()
        return Crossing(key, None, time, earliest, latest)
    trend = LIMITS[key].trend
    if trend.column in measured:
        paths = bands[:, :, measured[trend.column]]
    else:
        index = _TRENDS.index(trend.name)
        per_volume = tank.scenario.material.solids_density if index == INVENTORY else 1.0
        paths = np.quantile(found.runs.trends[:, :, index], _SHARES, axis=0) * per_volume
    excess = (paths - limit) * (1 if LIMITS[key].is_upper else -1)
    earliest, time, latest = sorted(map(_first_time, excess))
    return Crossing(key, limit, time, earliest, latest, _first_time(-excess[1]))


def _first_time(excess: Floats) -> float:
    over = np.flatnonzero(excess > 0)
    if not over.size or not over[0]:
        return 0.0 if over.size else math.inf
    around = slice(over[0] - 1, over[0] + 1)
    return float(np.interp(0.0, excess[around], TIMES[around]))
