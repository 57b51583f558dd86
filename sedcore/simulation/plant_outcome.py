"""From the engines of several units to one result: the plant's totals, with each unit's own result inside."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.plant.parts import UnitPart
from ..model.quantities.concentration import Floats
from ..model.scenario import Scenario
from ..model.trends import BY_COLUMN, PLANT_LIMITS
from ..model.trends.plant import PERMIT_WINDOWS, moving_average
from ..solver.arrays import BASIN, Reports
from .engine import Engine
from .mixing import basin_gain
from .notices import InStretch, LoopPutInManual, Notice, OfUnits, RowsNotStarted, Steered
from .outcome import balance_error, crossings_between_reports, result_of
from .result import Record, Result

Series = dict[str, Floats]


def plant_result(scenario: Scenario, engines: Sequence[Engine]) -> Result:
    reports = _common_reports(engines)
    if scenario.basin:
        gains = sum(basin_gain(each.totals) for each in reports)
        concentration = (scenario.first_feed_concentration or 0.0) + gains / float(scenario.basin.volume)
        for each in reports:
            each.totals[:, BASIN] = each.flows["feed_concentration"] = np.maximum(concentration, 0.0)
    results = {engine: result_of(engine, own) for engine, own in dict(zip(engines, reports, strict=True)).items()}
    units = {part.name: _as_unit(results[engine], part) for part, engine in zip(scenario.parts, engines, strict=True)}
    series = _totals(scenario, [unit.series for unit in units.values()])
    records = [unit.record for unit in units.values()]
    milestones = crossings_between_reports(scenario, series, PLANT_LIMITS)
    for record in records:
        milestones |= {key: min(time, milestones.get(key, time)) for key, time in record.milestones.items()}
    ending = next((record for record in records if record.stop), records[0])
    record = Record(
        steps=sum(record.steps for record in records),
        solve_seconds=sum(engine.solve_seconds for engine in results),
        mass_balance_error=balance_error(scenario, sum(engine.solids_given for engine in engines), reports),
        status=ending.status,
        stop=ending.stop,
        notices=tuple(by_unit({name: unit.record.notices for name, unit in units.items()})),
        milestones=milestones,
        row_starts=_row_starts(scenario, records),
    )
    first = next(iter(units.values()))
    return Result(scenario, first.heights, first.concentration, series, record, units)


def _common_reports(engines: Sequence[Engine]) -> list[Reports]:
    """Copies of what may be written to. If a unit has stopped, only the reports that all have made."""
    reports = [engine.reports() for engine in engines]
    in_step = len({engine.time for engine in engines}) == 1
    count = None if in_step else min(engine.reports_made for engine in engines)
    reports = [Reports(*(values[:count] for values in each)) for each in reports]
    return [each._replace(totals=each.totals.copy(), flows=each.flows.copy()) for each in reports]


def _as_unit(result: Result, part: UnitPart) -> Result:
    notices = tuple(_renumbered(notice, part) for notice in result.record.notices)
    return replace(result, scenario=part.scenario, record=replace(result.record, notices=notices, unit=part.name))


def _renumbered(notice: Notice, part: UnitPart) -> Notice:
    """With the rows of the plant's schedule."""
    if isinstance(notice, RowsNotStarted):
        return replace(notice, first_rows=tuple(int(part.rows[row]) for row in notice.first_rows))
    return replace(notice, row=int(part.rows[notice.row])) if isinstance(notice, LoopPutInManual) else notice


def by_unit(notices: dict[str, Sequence[Notice]]) -> list[Notice]:
    """Each notice once, with the units that have it."""
    names: dict[Notice, list[str]] = {}
    for name, own in notices.items():
        for notice in own:
            names.setdefault(notice, []).append(name)
    return [
        notice
        if isinstance(notice, Steered | RowsNotStarted | InStretch | OfUnits)
        else OfUnits(kind=notice.kind, notice=notice, units=tuple(units))
        for notice, units in names.items()
    ]


def _row_starts(scenario: Scenario, records: Sequence[Record]) -> tuple[float | None, ...]:
    starts = np.full(len(scenario.plan), np.nan)
    for part, record in zip(scenario.parts, records, strict=True):
        starts[part.rows] = np.fmin(starts[part.rows], np.array(record.row_starts, dtype=float))
    return tuple(None if np.isnan(start) else start for start in starts.tolist())


def _totals(scenario: Scenario, units: Sequence[Series]) -> Series:
    series = {}
    for column, trend in BY_COLUMN.items():
        having = [unit for unit in units if column in unit]
        if trend.over_units and having:
            series[column] = _combined(having, column, trend.over_units)
    lost = series["overflowed_kg"] / scenario.material.solids_density
    weir = (lost, series["water_recovered_m3"] + lost, series["overflow_m3_s"][0], series["overflow_concentration"][0])
    for name, window in PERMIT_WINDOWS.items():
        if getattr(scenario.limits, f"max_{name}") is not None:
            series[name] = moving_average(series["time_s"], *weir, window)
    return series


def _combined(units: Sequence[Series], column: str, rule: str) -> Floats:
    """A highest value is that of the units in service, and a mean is plain while nothing flows."""
    values = np.array([unit[column] for unit in units])
    if rule == "sum":
        return np.asarray(values.sum(axis=0))
    serving = np.array([unit["in_service"] > 0 for unit in units])
    serving |= ~serving.any(axis=0)
    if rule == "highest":
        return np.asarray(values.max(axis=0, where=serving, initial=0.0))
    weights = np.array([unit[rule] for unit in units]) * serving
    weights = np.where(weights.any(axis=0), weights, serving)
    return np.asarray((np.where(weights > 0, values, 0.0) * weights).sum(axis=0) / weights.sum(axis=0))
