"""Runs the stretches of an export that have data, one after another, and joins them into one result."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from ....model.scenario import Scenario
from ....model.trends import RUNNING_TOTALS
from ....simulation.notices import InStretch, Notice, OfUnits
from ....simulation.refinement import part_of, refine
from ....simulation.resolution import fixed_resolution
from ....simulation.result import ErrorEstimate, Record, Result
from ....simulation.setup import run_rake_reference
from ....simulation.simulation import Progress, run_at
from ..plant.data import PlantData
from ..plant.gaps import Spell, length
from .scenario import Factors, Schedule, recorded_schedule, replay_base, replay_scenario, without_flows
from .start import StartingBed

_MOST_REPORTS = 4000

Origin = Literal["level", "pressure", "steady", "carried"]
Beds = Mapping[Spell, StartingBed | None]


@dataclass(frozen=True)
class Stretch:
    """A time with data. Its bed starts as `initial`, from what `origin` names. `rows` are its part of the schedule."""

    start: float
    end: float
    origin: Origin
    initial: Any
    rows: Sequence[int]
    # The volume fraction that any basin starts at.
    mlss: float = 0.0


def run_stretches(
    data: PlantData, beds: Beds, factors: Factors, step: float, progress: Progress | None = None
) -> tuple[list[Stretch], list[Result], list[Schedule]]:
    """Runs the stretches that are the keys of `beds`, each from its own time zero, until one cannot go on."""
    common = replay_base(data, factors)
    known = length(beds)
    stretches: list[Stretch] = []
    results: list[Result] = []
    schedules = []
    done = 0.0
    for spell, bed in beds.items():
        schedule = recorded_schedule(data, factors, spell, step)
        origin, initial = _start(bed, factors, results[-1] if results else None)
        scenario = stretch_scenario(common, schedule, spell, known, initial)
        share = length([spell]) / known
        # The stretches are joined, so all have one grid: the one on which the factors were fitted.
        stage = part_of(progress, done, done + share)
        results.append(refine(partial(run_at, scenario), [fixed_resolution(scenario)], stage))
        first_row = stretches[-1].rows[1] if stretches else 0
        rows = (first_row, first_row + schedule["at"].size)
        stretches.append(Stretch(*spell, origin, initial, rows, scenario.first_feed_concentration or 0.0))
        schedules.append(schedule)
        done += share
        if results[-1].record.stop_reason:
            break
        if len(results) == 1 and len(beds) > 1:
            common = common.replace(references(scenario))
    return stretches, results, schedules


def stretch_scenario(common: Scenario, schedule: Schedule, spell: Spell, known: float, initial: Any) -> Scenario:
    """It reports at its rows' times, and so seldom that all the `known` time stays within the limit of reports."""
    interval = length([spell]) / (schedule["at"].size - 1)
    report_every = interval * math.ceil(known / interval / _MOST_REPORTS - 1e-9)
    return replay_scenario(common, schedule, spell, report_every, initial)


def initial_rows(bed: StartingBed, factors: Factors) -> list[dict[str, Any]]:
    """The bed as `operation.initial` takes it."""
    profile = bed.profile(factors.bed_offset, factors.pressure_offset)
    return [{"height": f"{height!r} m", "concentration": u} for height, u in profile]


def references(first: Scenario) -> dict[str, Any]:
    """What a scenario takes from its first row, written out so that every stretch measures alike."""
    written = {"operation.interface_threshold": first.interface_threshold}
    if first.material.compression:
        written["operation.rake_reference"] = run_rake_reference(first)
    return written


def _start(bed: StartingBed | None, factors: Factors, before: Result | None) -> tuple[Origin, Any]:
    if bed:
        return ("pressure" if bed.level is None else "level"), initial_rows(bed, factors)
    if before is None:
        return "steady", "steady"
    profile = np.clip(before.concentration[-1], 0, before.scenario.material.u_max * (1 - 1e-9))
    heights = {"unit": "m", "values": before.heights.tolist()}
    return "carried", {"height": heights, "concentration": {"values": profile.tolist()}}


def _worst_error(records: list[Record]) -> ErrorEstimate | None:
    errors = [record.error for record in records if record.error]
    if len(errors) < len(records):
        return None
    close_calls = dict.fromkeys(key for error in errors for key in error.close_calls)
    return replace(max(errors, key=lambda error: error.share), close_calls=tuple(close_calls))


def joined(data: PlantData, stretches: list[Stretch], results: list[Result], schedules: list[Schedule]) -> Result:
    """One result on the export's clock, with no report in a gap. Its totals count the times with data alone."""
    if len(results) == 1 and not data.unknown:
        return results[0]
    series = {key: np.concatenate([result.series[key] for result in results]) for key in results[0].series}
    sizes = [result.times.size for result in results]
    series["time_s"] += np.repeat([stretch.start for stretch in stretches], sizes)
    for key in series.keys() & RUNNING_TOTALS:
        series[key] += np.repeat(np.cumsum([0.0, *(result.series[key][-1] for result in results[:-1])]), sizes)
    milestones: dict[str, float] = {}
    notices: dict[str, Notice] = {}
    counts = Counter(notice.kind for result in results for notice in result.record.notices)
    for stretch, result in zip(stretches, results, strict=True):
        for name, moment in result.record.milestones.items():
            milestones.setdefault(name, stretch.start + moment)
        for notice in result.record.notices:
            if not isinstance(notice, InStretch | OfUnits):
                start = data.stamp(stretch.start)
                placed = InStretch(kind=notice.kind, notice=notice, start=start, count=counts[notice.kind])
                notices.setdefault(notice.kind, placed)
    records = [result.record for result in results]
    record = replace(
        records[-1],
        steps=sum(each.steps for each in records),
        solve_seconds=sum(each.solve_seconds for each in records),
        mass_balance_error=max((each.mass_balance_error for each in records), key=abs),
        error=_worst_error(records),
        notices=tuple(notices.values()),
        milestones=milestones,
        row_starts=tuple(
            None if moment is None else stretch.start + moment
            for stretch, each in zip(stretches, records, strict=True)
            for moment in each.row_starts
        ),
    )
    last = results[-1].scenario
    clock = data.start and f"{data.start:%Y-%m-%d %H:%M:%S}"
    common = last.replace({"operation.start": clock, **without_flows(last)})
    schedule = {key: np.concatenate([each[key] for each in schedules]) for key in schedules[0]}
    report_every = max(float(last.operation.report_every or 0), data.duration / _MOST_REPORTS)
    whole = replay_scenario(common, schedule, (0.0, data.duration), report_every, stretches[0].initial)
    return Result(whole, results[0].heights, np.concatenate([each.concentration for each in results]), series, record)


def scenario_of(stretch: Stretch, whole: Scenario) -> Scenario:
    """The scenario that ran one stretch of a joined result."""
    if (stretch.start, stretch.end) == (0, whole.operation.duration):
        return whole
    schedule = {key: values[slice(*stretch.rows)] for key, values in whole.plan.columns.items() if values[0] >= 0}
    schedule.setdefault("feed_concentration", np.full(schedule["at"].size, stretch.mlss))
    common = whole.replace(without_flows(whole))
    report_every = float(whole.operation.report_every or stretch.end - stretch.start)
    return replay_scenario(common, schedule, (stretch.start, stretch.end), report_every, stretch.initial)
