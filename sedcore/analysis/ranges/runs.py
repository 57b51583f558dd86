"""The range of a run: of the times of its events, of its key figures and of its trends."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...model.trends import SHOWN
from ...simulation.refinement import part_of
from ...simulation.resolution import ladder
from ...simulation.result import Result
from ...simulation.simulation import Progress, preview, run_at
from ..runs.judgement import judge_run
from ..runs.key_figures import SERIES_FIGURES, measure
from .members import ask_members
from .next_tests import with_next_test
from .spread import TAIL, Figures, Range, band
from .starts import member_changes

# The event of a run that cannot go on.
STOPPED = "stopped"
TIME = "time_s"

_EVENTS = "milestones_s."
_MOST_BAND_POINTS = 1500
# Steps of a preview, over all the members. They are counted, so that the range does not depend on the machine.
_MOST_STEPS_ON_FIRST_GRID = 60_000

Solver = Callable[..., Result]


class _MemberRun(NamedTuple):
    figures: Figures
    inside_limits: bool
    trends: dict[str, Floats]


def event_key(event: str) -> str:
    """The key of an event's time in a `Range`."""
    return _EVENTS + event


def events_in(found: Range) -> dict[str, int]:
    """Each event that comes in any member's run, and in how many."""
    counts = {key: int(np.isfinite(times).sum()) for key, times in found.values.items() if key.startswith(_EVENTS)}
    return {key.removeprefix(_EVENTS): count for key, count in counts.items()}


def _figures(result: Result) -> Figures:
    judged = judge_run(result)
    stop = {} if judged.stopped_at is None else {STOPPED: judged.stopped_at}
    events = result.record.milestones | judged.failings | stop
    measured = {key: value for key, value in measure(result).items() if key in SERIES_FIGURES and value is not None}
    return {event_key(event): time for event, time in events.items()} | measured


def _on_first_grid(scenario: Scenario, progress: Progress | None = None) -> Result:
    return run_at(scenario, ladder(scenario)[0], progress)


def _affordable_solver(scenario: Scenario, progress: Progress | None) -> Solver:
    """The grid that a run starts on, unrefined; for a run of many steps, that of a preview."""
    steps = preview(scenario, progress=part_of(progress, 0.0, 0.0)).record.steps
    return _on_first_grid if steps * len(scenario.material.members) <= _MOST_STEPS_ON_FIRST_GRID else preview


def member_runs(scenario: Scenario, progress: Progress | None = None, solve: Solver | None = None) -> Range:
    """Runs every member. `range_around` then fits the outcome to the central run."""
    solver = solve or _affordable_solver(scenario, progress)
    reports = scenario.operation.report_times()
    times = reports if reports.size <= _MOST_BAND_POINTS else np.linspace(0, reports[-1], _MOST_BAND_POINTS)

    def run(member: Scenario, progress: Progress | None) -> _MemberRun:
        result = solver(member, progress=progress)
        columns = [trend.column for trend in SHOWN if trend.column in result.series]
        trends = {column: np.interp(times, result.times, result.series[column], right=np.nan) for column in columns}
        return _MemberRun(_figures(result), judge_run(result).inside_limits, trends)

    outcomes = ask_members(scenario, run, progress, member_changes(scenario))
    runs = [each for each in outcomes if each]
    never = {key: math.inf for each in runs for key in each.figures if key.startswith(_EVENTS)}
    found = Range.of([each and never | each.figures | {"inside_limits": each.inside_limits} for each in outcomes])
    columns = runs[0].trends if runs else ()
    bands = {column: _trend_band(np.array([each.trends[column] for each in runs])) for column in columns}
    return with_next_test(replace(found, bands={TIME: times} | bands), scenario, _main_figure(found))


def _main_figure(found: Range) -> str:
    """The time of the last event that comes for most members, since that is the least certain; or else the bed."""
    usual = [event_key(event) for event, count in events_in(found).items() if 2 * count > found.count]
    return max(usual, key=lambda key: float(np.median(found.values[key])), default="peak_bed_level")


def _trend_band(trends: Floats) -> Floats:
    """It ends where many runs have stopped, since those that go on are no longer a fair sample."""
    return np.where(np.isnan(trends).mean(axis=0) > TAIL, np.nan, band(trends))


def range_around(members: Range, result: Result) -> Range:
    """With every event of either, and with bands that take in the central run."""
    central = _figures(result)
    theirs = {key: math.inf for key in members.values if key.startswith(_EVENTS)}
    never = {key: np.full(members.count, math.inf) for key in central if key.startswith(_EVENTS)}
    found = replace(members, values=never | members.values)
    tallies = {f"milestones.{event}": count for event, count in events_in(found).items()}
    times = members.bands[TIME]
    bands = {TIME: times}
    for column in members.bands.keys() & result.series.keys() - {TIME}:
        low, high = members.bands[column]
        own = np.interp(times, result.times, result.series[column], right=np.nan)
        bands[column] = np.array([np.where(own < low, own, low), np.where(own > high, own, high)])
    return replace(found, tallies=members.tallies | tallies, bands=bands).around(theirs | central)


def run_range(result: Result) -> Range | None:
    """None if the material has no members, or if its scenario would not repeat the run."""
    record = result.record
    if not result.scenario.material.has_range or record.steered or record.unit or record.status == "paused":
        return None
    return range_around(member_runs(result.scenario), result)
