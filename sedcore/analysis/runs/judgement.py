"""The one judgement of a run, and of a steady state. Every page, command and study asks here.

Both are held to the scenario's limits, and to two that need no setting: solids must not overflow, and the bed must
not reach the feedwell. The user's own limit on the overflow or on the bed takes the place of that one.
"""

from dataclasses import dataclass

import numpy as np

from ...model.equipment.section import PUMP_RANGE_KEYS
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...model.trends import LIMITS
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

_OWN_LIMITS = {SOLIDS_OVERFLOW: "max_overflow_concentration", BED_AT_FEED: "max_bed_level"}
# Shares of the vessel's height, and of the most that it held.
_LEAST_BED = 0.01
_EMPTY = 1e-3


@dataclass(frozen=True)
class RunJudgement:
    """Times are in s, and each table is in order of time."""

    breaches: dict[str, float]
    failings: dict[str, float]
    stopped_at: float | None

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
    found = []
    if scenario.material.compression and len(scenario.plan):
        found.append(BED_AT_FEED)
    if scenario.vessel.shape.feed_height is not None:
        found.append(SOLIDS_OVERFLOW)
    return [*found, *scenario.limit_conditions]


def criteria(scenario: Scenario) -> list[str]:
    """The milestones that count against this scenario."""
    own = scenario.limit_conditions
    return [key for key in watched_events(scenario) if _OWN_LIMITS.get(key) not in own]


def limit_values(scenario: Scenario) -> dict[str, float]:
    """The user's limits, in the SI of a `Display`."""
    densities = scenario.material.densities
    return {
        key: LIMITS[key].trend.for_display(condition.threshold(densities), densities)
        for key, condition in scenario.limit_conditions.items()
    }


def judge_run(result: Result) -> RunJudgement:
    counted = criteria(result.scenario)
    breaches = {key: moment for key, moment in result.record.milestones.items() if key in counted}
    stopped_at = float(result.times[-1]) if result.record.stop else None
    return RunJudgement(_in_order(breaches), _failings(result), stopped_at)


def _in_order(moments: dict[str, float]) -> dict[str, float]:
    return dict(sorted(moments.items(), key=lambda item: item[1]))


def _failings(result: Result) -> dict[str, float]:
    """The first that the run shows, if any: the others would only follow from it."""
    scenario = result.scenario
    series = result.series
    if not len(scenario.plan):
        return {}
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
    moments = {key: float(result.times[sign.argmax()]) for key, sign in signs.items() if sign.any()}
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
    if not scenario.equipment.pump.is_outside(key, state.duty.underflow):
        return False
    return LIMITS[key].is_upper or not (scenario.plan.columns["underflow"][standing_timers(scenario)] == 0).any()
