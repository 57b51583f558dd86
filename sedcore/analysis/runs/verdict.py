"""What happened in a run: its events, its peak, its loss and its ending. Everything is in SI."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ...model.sludge_words import is_sludge
from ...model.trends import LIMITS, PERMIT_LIMITS, PLANT_LIMITS
from ...simulation.notices import Stop, Worded
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW, overflow_threshold
from ...simulation.steady.timers import standing_timers
from .judgement import RunJudgement, judge_run, limit_values, watched_events

# A share of the height: a few cells.
_LEAST_BLANKET = 0.01
# The least gain that counts as rising, as a share of the level and of the height.
_RISING_OF_LEVEL = 0.02
_RISING_OF_HEIGHT = 0.005
# Events of several units count as one within this share of the run.
_TOGETHER = 0.002

PumpState = Literal["running", "paused", "off"]


@dataclass(frozen=True)
class Event:
    """A milestone or a failing, and when it first came. `limit` is the value of the user's limit that it crosses."""

    key: str
    time: float
    limit: float | None = None
    # Those of several units to which it comes at this time.
    units: tuple[str, ...] = ()


@dataclass(frozen=True)
class Peak:
    """The highest that the bed, or a sludge's blanket, stood. Without a level, none formed."""

    of: Literal["bed", "blanket"]
    level: float | None
    # Then the run ended too soon to show how high it would go.
    is_rising: bool = False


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
    has_effluent_floor: bool = True
    # The basin's volume fraction at the start, at its lowest and at the end.
    basin: tuple[float, float, float] | None = None
    # The highest of each of the permit's averages, by its limit's key.
    permit: dict[str, float] = field(default_factory=dict)


def run_finding(result: Result) -> RunFinding:
    scenario = result.scenario
    judged = judge_run(result)
    events = _events(result, judged)
    leading = [_first(events, key, judged) for key in _leading(judged)]
    mlss = result.series.get("basin_concentration")
    averages = {key: result.series.get(LIMITS[key].trend.column) for key in PERMIT_LIMITS}
    return RunFinding(
        abnormal=judged.abnormal,
        has_feedwell=scenario.vessel.shape.feed_height is not None,
        has_limits=any(each.limit_conditions for each in (scenario, *scenario.tanks)),
        leading=tuple(leading),
        others=tuple(event for event in events if event not in leading),
        peak=_peak(result),
        loss=_loss(result),
        ending=ending(result),
        batch=None if len(scenario.plan) else _batch(result),
        stop=result.record.stop,
        non_settling=_non_settling(result),
        has_effluent_floor=any(tank.equipment.non_settling_share for tank in result.scenario.tanks),
        basin=None if mlss is None else (float(mlss[0]), float(mlss.min()), float(mlss[-1])),
        permit={key: float(values.max()) for key, values in averages.items() if values is not None},
    )


def headline_time(result: Result) -> float:
    """The time of the first report that shows what the headline opens with; the end if all is well."""
    finding = run_finding(result)
    if finding.stop or not finding.leading:
        return finding.ending.time
    report = int(np.searchsorted(result.times, finding.leading[0].time))
    return float(result.times[min(report, result.times.size - 1)])


def _events(result: Result, judged: RunJudgement) -> list[Event]:
    """In order of time."""
    limits = limit_values(result.scenario)
    watched = PLANT_LIMITS if result.units else watched_events(result.scenario)
    moments = {key: moment for key, moment in result.record.milestones.items() if key in watched}
    moments |= {} if result.units else judged.failings
    events = [Event(key, moment, limits.get(key)) for key, moment in moments.items()]
    for name, unit in result.units.items():
        for event in _events(unit, judged.units[name]):
            _join(events, replace(event, units=(name,)), _TOGETHER * result.times[-1])
    return sorted(events, key=lambda event: event.time)


def _join(events: list[Event], new: Event, within: float) -> None:
    for index, old in enumerate(events):
        if (old.key, old.limit) == (new.key, new.limit) and abs(old.time - new.time) <= within:
            events[index] = replace(old, time=min(old.time, new.time), units=old.units + new.units)
            return
    events.append(new)


def _first(events: list[Event], key: str, judged: RunJudgement) -> Event:
    """One unit's own limit may make harmless what counts against another."""
    counted = {name for name, unit in judged.units.items() if key in unit.breaches | unit.failings}
    return next(
        event for event in events if event.key == key and (not event.units or counted.intersection(event.units))
    )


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
        return Peak("bed", bed, _is_rising(result, "bed_level_m"))
    thicker_than_feed = scenario.interface_threshold >= 0.999 * result.series["feed_concentration"].max()
    if not (is_sludge(scenario.material) and thicker_than_feed):
        return Peak("bed", None)
    blanket = float(result.series["interface_level_m"].max())
    if blanket <= _LEAST_BLANKET * scenario.vessel.shape.height:
        return Peak("blanket", None)
    return Peak("blanket", blanket, _is_rising(result, "interface_level_m"))


def _is_rising(result: Result, column: str) -> bool:
    """Whether a level ends at its highest, and has gained over the last tenth of the run more than a settling one."""
    levels, times = result.series[column], result.times
    least = max(_RISING_OF_LEVEL * levels[-1], _RISING_OF_HEIGHT * result.scenario.vessel.shape.height)
    gain = levels[-1] - levels[times <= 0.9 * times[-1]].max()
    return bool(gain > least and levels[-1] > levels[:-1].max())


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
    timed_rates = result.scenario.plan.columns[result.scenario.pump_key][standing_timers(result.scenario)]
    return "paused" if (timed_rates > 0).any() else "off"


def _batch(result: Result) -> Batch:
    levels = result.series["interface_level_m"]
    return Batch(bool(result.series["inventory_kg"][0] != 0), float(levels[0]), float(levels[-1]))
