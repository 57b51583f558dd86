"""The one judgement of a run, and of a steady state. Every page, command and study asks here.

Both are held to the scenario's limits, and to two that need no setting: solids must not overflow, and the bed must
not reach the feedwell. The user's own limit on the overflow or on the bed takes the place of that one, and so does
a permit. Each of several units is judged by itself while it is in service, and the permit on their effluents together.
"""

from dataclasses import dataclass, field

import numpy as np

from ...model.equipment.section import PUMP_RANGE_KEYS
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...model.trends import LIMITS, PERMIT_LIMITS, PLANT_LIMITS
from ...simulation.resolution import ladder
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW, bed_at_feed_level, overflow_threshold
from ...simulation.steady.state import SteadyState
from ...simulation.steady.timers import standing_timers
from ...solver.grid import make_grid

# Ways for a run to stop thickening without crossing any limit.
BED_LOST = "bed_lost"
EMPTIED = "emptied"
DILUTES = "dilutes"

_OWN_LIMITS = {SOLIDS_OVERFLOW: {"max_overflow_concentration", *PERMIT_LIMITS}, BED_AT_FEED: {"max_bed_level"}}
# Shares of the vessel's height, and of the most that it held.
_LEAST_BED = 0.01
_EMPTY = 1e-3


@dataclass(frozen=True)
class RunJudgement:
    """Times are in s, and each table is in order of time."""

    breaches: dict[str, float]
    failings: dict[str, float]
    stopped_at: float | None
    units: "dict[str, RunJudgement]" = field(default_factory=dict)

    @property
    def inside_limits(self) -> bool:
        """What a sweep or a search asks of a run."""
        return not self.breaches and self.stopped_at is None

    @property
    def abnormal(self) -> bool:
        return not self.inside_limits or bool(self.failings)


@dataclass(frozen=True)
class SteadyJudgement:
    """`make_up` is the clear water that keeps the vessel full, in m³/s."""

    overloaded: bool
    breaches: tuple[str, ...]
    make_up: float

    @property
    def inside_limits(self) -> bool:
        return not self.overloaded and not self.breaches

    @property
    def abnormal(self) -> bool:
        return not self.inside_limits or self.make_up > 0


def watched_events(scenario: Scenario) -> list[str]:
    """The milestones that a run of this scenario is watched for."""
    if scenario.units:
        return _of_any_unit(scenario, [key for tank in scenario.tanks for key in watched_events(tank)])
    found = []
    if scenario.material.compression and len(scenario.plan):
        found.append(BED_AT_FEED)
    if scenario.vessel.shape.feed_height is not None:
        found.append(SOLIDS_OVERFLOW)
    return [*found, *scenario.limit_conditions]


def _of_any_unit(plant: Scenario, keys: list[str]) -> list[str]:
    return list(dict.fromkeys([*keys, *(key for key in plant.limit_conditions if key in PLANT_LIMITS)]))


def criteria(scenario: Scenario) -> list[str]:
    """The milestones that count against this scenario, or against any of its units."""
    if scenario.units:
        return _of_any_unit(scenario, [key for tank in scenario.tanks for key in tank_criteria(tank, scenario)])
    return tank_criteria(scenario, scenario)


def tank_criteria(tank: Scenario, plant: Scenario) -> list[str]:
    own = {*tank.limit_conditions, *(key for key in plant.limit_conditions if key in PLANT_LIMITS)}
    return [key for key in watched_events(tank) if own.isdisjoint(_OWN_LIMITS.get(key, ()))]


def limit_values(scenario: Scenario) -> dict[str, float]:
    """The user's limits, in the SI of a `Display`. Those that a unit has of its own are not among them."""
    densities = scenario.material.densities
    return {
        key: LIMITS[key].trend.for_display(condition.threshold(densities), densities)
        for key, condition in scenario.limit_conditions.items()
    }


def judge_run(result: Result) -> RunJudgement:
    if not result.units:
        return _judge_tank(result, result.scenario)
    units = {name: _judge_tank(unit, result.scenario) for name, unit in result.units.items()}
    of_plant = {key: moment for key, moment in result.record.milestones.items() if key in PLANT_LIMITS}
    breaches = _earliest([of_plant, *(unit.breaches for unit in units.values())])
    failings = dict(list(_earliest([unit.failings for unit in units.values()]).items())[:1])
    return RunJudgement(breaches, failings, _stopped_at(result), units)


def _judge_tank(result: Result, plant: Scenario) -> RunJudgement:
    counted = tank_criteria(result.scenario, plant)
    breaches = {key: moment for key, moment in result.record.milestones.items() if key in counted}
    return RunJudgement(_in_order(breaches), _failings(result), _stopped_at(result))


def _stopped_at(result: Result) -> float | None:
    return float(result.times[-1]) if result.record.stop else None


def _earliest(tables: list[dict[str, float]]) -> dict[str, float]:
    keys = dict.fromkeys(key for table in tables for key in table)
    return _in_order({key: min(table[key] for table in tables if key in table) for key in keys})


def tank_in_question(result: Result) -> Result:
    """The unit that gets into trouble first, or else the one that stands fullest. For one tank, the run itself."""
    if not result.units:
        return result
    judged = judge_run(result).units

    def rank(name: str) -> tuple[float, ...]:
        unit = result.units[name]
        firsts = (min(moments.values(), default=np.inf) for moments in (judged[name].breaches, judged[name].failings))
        fullest = max(unit.series[column].max() for column in ("bed_level_m", "interface_level_m"))
        return (*firsts, -fullest / unit.heights[-1], -unit.series["bed_level_m"].max())

    return result.units[min(result.units, key=rank)]


def _in_order(moments: dict[str, float]) -> dict[str, float]:
    return dict(sorted(moments.items(), key=lambda item: item[1]))


def _failings(result: Result) -> dict[str, float]:
    """The first that the run shows, if any: the others would only follow from it."""
    if not len(result.scenario.plan):
        return {}
    # A unit that comes back into service starts anew.
    serving = np.pad(result.series.get("in_service", np.ones(result.times.size)), 1)
    for start, end in np.flatnonzero(np.diff(serving)).reshape(-1, 2):
        if found := _failings_in(result.scenario, {key: values[start:end] for key, values in result.series.items()}):
            return found
    return {}


def _failings_in(scenario: Scenario, series: dict[str, Floats]) -> dict[str, float]:
    pumping = series["underflow_m3_s"] > 0
    held = series["inventory_kg"]
    signs = {EMPTIED: pumping & (held < _EMPTY * np.maximum.accumulate(held))}
    # A clarifier's compacted bed comes and goes with the day's flow, and that harms nothing.
    if not is_sludge(scenario.material):
        had_bed = np.maximum.accumulate(series["bed_level_m"]) > _LEAST_BED * scenario.vessel.shape.height
        signs[BED_LOST] = pumping & had_bed & (series["bed_level_m"] == 0)
    if scenario.vessel.shape.feed_height is not None:
        overdrawn = (series["feed_solids_kg_s"] > 0) & (series["underflow_m3_s"] > series["feed_flow_m3_s"])
        thin = series["underflow_concentration"] < series["feed_concentration"]
        # A vessel that is filling is thin for a while, so only a spell that lasts to the end counts.
        signs[DILUTES] = np.logical_and.accumulate((overdrawn & thin)[::-1])[::-1]
    moments = {key: float(series["time_s"][sign.argmax()]) for key, sign in signs.items() if sign.any()}
    return dict(list(_in_order(moments).items())[:1])


def judge_steady(state: SteadyState) -> SteadyJudgement:
    scenario = state.scenario
    has_feedwell = scenario.vessel.shape.feed_height is not None
    make_up = max(-state.duty.overflow, 0.0) if has_feedwell else 0.0
    if not state.admissible:
        return SteadyJudgement(True, (), make_up)
    grid = make_grid(scenario.vessel.shape, ladder(scenario)[0].cells)
    broken = {
        BED_AT_FEED: state.bed_level >= bed_at_feed_level(grid),
        SOLIDS_OVERFLOW: state.overflow_concentration - state.duty.overflow_floor >= overflow_threshold(scenario),
    }
    for key, condition in scenario.limit_conditions.items():
        excess = state.trends[condition.trend] - condition.threshold(scenario.material.densities)
        broken[key] = excess > 0 if LIMITS[key].is_upper else excess < 0
    broken |= {key: _pump_is_outside(state, key) for key in PUMP_RANGE_KEYS}
    return SteadyJudgement(False, tuple(key for key in criteria(scenario) if broken[key]), make_up)


def _pump_is_outside(state: SteadyState, key: str) -> bool:
    """A timer that stops the pump can make its mean less than its least flow."""
    scenario = state.scenario
    if not scenario.equipment.pump.is_outside(key, state.duty.underflow - state.duty.waste):
        return False
    return LIMITS[key].is_upper or not (scenario.plan.columns[scenario.pump_key][standing_timers(scenario)] == 0).any()
