"""What happened in a run: its events, its peak, its loss and its ending. Everything is in SI."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...model.sludge_words import is_sludge
from ...simulation.notices import Stop, Worded
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW, overflow_threshold
from ...simulation.steady.timers import standing_timers
from .judgement import RunJudgement, judge_run, limit_values, watched_events

# A share of the height: a few cells.
_LEAST_BLANKET = 0.01

PumpState = Literal["running", "paused", "off"]


@dataclass(frozen=True)
class Event:
    """A milestone or a failing, and when it first came. `limit` is the value of the user's limit that it crosses."""

    key: str
    time: float
    limit: float | None = None


@dataclass(frozen=True)
class Peak:
    """The highest that the bed, or a sludge's blanket, stood. Without a level, none formed."""

    of: Literal["bed", "blanket"]
    level: float | None


@dataclass(frozen=True)
class Loss:
    """The solids that went over the weir. Their share of the feed and their peak are None where they tell nothing."""

    mass: float
    share_of_feed: float | None
    peak_concentration: float | None


@dataclass(frozen=True)
class Ending:
    """The last report. A pump is paused if a timer will start it again."""

    time: float
    holds_solids: bool
    pump: PumpState
    outlet_concentration: float
    bed_level: float


@dataclass(frozen=True)
class Batch:
    """How a run without flows settled."""

    holds_solids: bool
    first_interface_level: float
    last_interface_level: float


@dataclass(frozen=True)
class RunFinding:
    """`leading` are the events that matter most, and `others` the rest in order of time.

    Some of the others may be no fault under the user's own limits.
    """

    abnormal: bool
    has_feedwell: bool
    has_limits: bool
    leading: tuple[Event, ...]
    others: tuple[Event, ...]
    peak: Peak
    loss: Loss | None
    ending: Ending
    batch: Batch | None
    stop: Stop | Worded | None
    # The mass that went over the weir, in a run that lost only the solids that do not settle.
    non_settling: float = 0.0


def run_finding(result: Result) -> RunFinding:
    scenario = result.scenario
    judged = judge_run(result)
    events = _events(result, judged)
    leading = _leading(judged)
    return RunFinding(
        abnormal=judged.abnormal,
        has_feedwell=scenario.vessel.shape.feed_height is not None,
        has_limits=bool(scenario.limit_conditions),
        leading=tuple(events[key] for key in leading),
        others=tuple(event for key, event in events.items() if key not in leading),
        peak=_peak(result),
        loss=_loss(result),
        ending=ending(result),
        batch=None if len(scenario.plan) else _batch(result),
        stop=result.record.stop,
        non_settling=_non_settling(result),
    )


def headline_time(result: Result) -> float:
    """The time of the first report that shows what the headline opens with; the end if all is well."""
    finding = run_finding(result)
    if finding.stop or not finding.leading:
        return finding.ending.time
    report = int(np.searchsorted(result.times, finding.leading[0].time))
    return float(result.times[min(report, result.times.size - 1)])


def _events(result: Result, judged: RunJudgement) -> dict[str, Event]:
    limits = limit_values(result.scenario)
    watched = watched_events(result.scenario)
    moments = {key: moment for key, moment in result.record.milestones.items() if key in watched} | judged.failings
    return {key: Event(key, moments[key], limits.get(key)) for key in sorted(moments, key=moments.__getitem__)}


def _leading(judged: RunJudgement) -> list[str]:
    """A limit that is crossed before anything else, then the overflow and the feedwell."""
    if not judged.breaches:
        return list(judged.failings)
    first = next(iter(judged.breaches))
    grave = [key for key in (SOLIDS_OVERFLOW, BED_AT_FEED) if key in judged.breaches]
    return grave if first in grave else [first, *grave]


def _peak(result: Result) -> Peak:
    scenario = result.scenario
    bed = float(result.series["bed_level_m"].max())
    if bed > 0:
        return Peak("bed", bed)
    thicker_than_feed = scenario.interface_threshold >= 0.999 * result.series["feed_concentration"].max()
    if not (is_sludge(scenario.material) and thicker_than_feed):
        return Peak("bed", None)
    blanket = float(result.series["interface_level_m"].max())
    return Peak("blanket", blanket if blanket > _LEAST_BLANKET * scenario.vessel.shape.height else None)


def _loss(result: Result) -> Loss | None:
    if SOLIDS_OVERFLOW not in result.record.milestones:
        return None
    lost = float(result.series["overflowed_kg"][-1])
    fed = float(result.series["fed_kg"][-1])
    peak = float(result.series["overflow_concentration"].max())
    return Loss(
        mass=lost,
        share_of_feed=lost / fed if 0 < lost < 0.995 * fed else None,
        peak_concentration=peak if peak >= overflow_threshold(result.scenario) else None,
    )


def _non_settling(result: Result) -> float:
    if not result.scenario.equipment.non_settling_share or SOLIDS_OVERFLOW in result.record.milestones:
        return 0.0
    return float(result.series["overflowed_kg"][-1])


def ending(result: Result) -> Ending:
    series = result.series
    return Ending(
        time=float(result.times[-1]),
        holds_solids=bool(series["inventory_kg"][-1] > 1e-6 * series["inventory_kg"].max()),
        pump=_last_pump_state(result),
        outlet_concentration=float(series["underflow_concentration"][-1]),
        bed_level=float(series["bed_level_m"][-1]),
    )


def _last_pump_state(result: Result) -> PumpState:
    if result.series["underflow_m3_s"][-1] > 0:
        return "running"
    timed_rates = result.scenario.plan.columns["underflow"][standing_timers(result.scenario)]
    return "paused" if (timed_rates > 0).any() else "off"


def _batch(result: Result) -> Batch:
    levels = result.series["interface_level_m"]
    return Batch(bool(result.series["inventory_kg"][0] != 0), float(levels[0]), float(levels[-1]))
